"""Building the MRS that a match leads to."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.parts import Pattern, Type
from packedfmt.structures.grammar import (
    CONSTANT_ROLES,
    DOWNCASE,
    UPCASE,
    MrsPattern,
    PredicationPattern,
    RewriteRule,
    RuleNode,
    Value,
)
from packedfmt.structures.hierarchy import QUOTE, constant, text_of
from packedfmt.structures.mrs import Mrs, Predication, Term, VariableConstraint, VariableSort

from .matching import RuleMatch, compiled
from .rule_types import RuleTypes

_CASES = {UPCASE: str.upper, DOWNCASE: str.lower}
_DITCHED = ("DITCH", "+")


def without_ditched(
    rels: Iterable[Predication], sorts: Iterable[VariableSort]
) -> list[Predication]:
    """The EPs, less each argument whose variable has DITCH +."""
    ditched = {variable for variable, sort in enumerate(sorts) if _DITCHED in sort.properties}
    if not ditched:
        return list(rels)
    kept = []
    for relation in rels:
        roles = {r: t for r, t in relation.roles.items() if t not in ditched or r == "LBL"}
        kept.append(relation if roles == relation.roles else replace(relation, roles=roles))
    return kept


def with_fresh_hooks(rules: Sequence[RewriteRule]) -> Sequence[RewriteRule]:
    """Let a rule that does not hand on the top and the index make new ones, where most rules do.

    In the LKB any OUTPUT has both by its type, which is why its grammars hand them on by tags.
    In a grammar that does not, they just stay.
    """
    if 2 * sum(rule.output.index is not None for rule in rules) <= len(rules):
        return rules
    return [_with_fresh_hook(rule) for rule in rules]


def _with_fresh_hook(rule: RewriteRule) -> RewriteRule:
    output, count = rule.output, len(rule.nodes)
    if (output.top, output.index) != (None, None) or output == MrsPattern():
        return rule
    nodes = (*rule.nodes, RuleNode(Type("h")), RuleNode(Type("u")))
    return replace(rule, nodes=nodes, output=replace(output, top=count, index=count + 1))


class RuleApplication:
    """One rule at one match."""

    def __init__(self, rule: RewriteRule, match: RuleMatch, mrs: Mrs, hierarchy: RuleTypes) -> None:
        self._rule, self._match, self._mrs, self._hierarchy = rule, match, mrs, hierarchy
        self._bound = dict(match.bound)
        self._consumed = match.rels[len(rule.context.rels) :]
        self._sorts = list(mrs.sorts)
        for variable, sort in match.sorts.items():
            self._sorts[variable] = sort
        self._touched = set(match.sorts)

    def result(self) -> Mrs:
        rule, mrs = self._rule, self._mrs
        # A role goes once its variable was ditched before this rule, so that the rule can test it.
        before = list(self._sorts)
        top = self._end(rule.output.top, mrs.top)
        index = self._end(rule.output.index, mrs.index)
        rels = [relation for relation in mrs.rels if relation not in self._consumed]
        rels += [self._relation(place, wanted) for place, wanted in enumerate(rule.output.rels)]
        removed = self._match.hcons[len(rule.context.hcons) :]
        hcons = [link for link in mrs.hcons if link not in removed]
        for relation, *ends in rule.output.hcons:
            handles = (self._variable(end, self._hierarchy.handle) for end in ends)
            hcons.append(VariableConstraint(relation, *handles))
        for variable in self._touched:
            type_, properties = self._sorts[variable]
            kept = tuple(pair for pair in properties if pair[0] != "SCRATCH")
            self._sorts[variable] = VariableSort(type_, kept)
        rels, sorts = without_ditched(rels, before), tuple(self._sorts)
        return Mrs(top, index, tuple(rels), tuple(hcons), mrs.icons, sorts, mrs.spend)

    def _end(self, node: int | None, old: int | None) -> int | None:
        """The new top or index. One that the rule only hands on stays absent."""
        sides = (self._rule.context, self._rule.input)
        handed_on = any(node in (side.top, side.index) for side in sides)
        if node is None or (handed_on and node not in self._bound):
            return old
        return self._variable(node)

    def _relation(self, place: int, wanted: PredicationPattern) -> Predication:
        roles: dict[str, Term] = {}
        if wanted.copy:
            if place >= len(self._consumed):
                raise self._fault(f"copies EP {place + 1} of an input that has no such EP")
            roles.update(self._consumed[place].roles)
        for role, node in wanted.roles.items():
            copied = roles.get(role)
            value = self._bound.get(node, self._rule.nodes[node].value)
            if role in CONSTANT_ROLES or isinstance(value, str | Pattern):
                if (written := self._constant(role, node, copied)) is not None:
                    roles[role] = written
            elif isinstance(copied, int) and node not in self._bound and node not in self._tags:
                self._bound[node] = copied
                self._overwrite(copied, self._own_properties(node))
                self._variable(node)
            else:
                roles[role] = self._variable(
                    node, self._hierarchy.handle if role == "LBL" else None
                )
        if "PRED" not in roles:
            raise self._fault(f"gives EP {place + 1} of its output no predicate")
        if "LBL" not in roles:
            roles["LBL"] = self._fresh(VariableSort(self._hierarchy.handle))
        return Predication(roles, _span(self._consumed))

    @cached_property
    def _tags(self) -> set[int]:
        return {node for node, count in self._rule.references().items() if count > 1}

    def _constant(self, role: str, node: int, copied: Term | None) -> str | None:
        """A predicate or constant, or None if the rule says nothing of it."""
        wanted = self._rule.nodes[node]
        value = self._bound.get(node)
        if value is None and copied is None and wanted.value in _CASES:
            raise self._fault(f"changes the case of a {role}, but has no tag that says of which")
        if value is None:
            if isinstance(wanted.value, Type):
                name = wanted.value.name
                vague = wanted.value in _CASES or self._hierarchy.subsumes(name, "string")
            else:
                vague = isinstance(wanted.value, Pattern) and node in self._patterns
            value = copied if vague else self._written(wanted.value)
        if not isinstance(value, str):
            return None
        for operator, change in _CASES.items():
            if operator in (wanted.value, wanted.written_type) and value.startswith(QUOTE):
                return change(value)
        return value

    def _written(self, value: Value) -> str:
        if not isinstance(value, Pattern):
            return constant(value)
        groups = self._groups()

        def group(found: re.Match[str]) -> str:
            if not 1 <= int(found[1]) <= len(groups):
                raise self._fault(f"writes {found[0]}, but its patterns capture no such group")
            captured = groups[int(found[1]) - 1]
            self._mrs.spend(len(captured) // 8)  # A string may double each time.
            return captured

        return QUOTE + re.sub(r"\$([0-9])", group, value.text)

    def _groups(self) -> list[str]:
        """What the patterns captured. That of a role which the EP lacks has empty groups."""
        groups: list[str] = []
        for node, pattern in self._patterns.items():
            expression, term = compiled(pattern, self._rule), self._match.bound.get(node)
            found = None if term is None else expression.search(text_of(str(term)))
            groups += found.groups("") if found else [""] * expression.groups
        return groups

    @cached_property
    def _patterns(self) -> dict[int, Pattern]:
        """Those that are matched, from the context's first EP to the input's last."""
        rule = self._rule
        roles = (node for ep in rule.matched for node in ep.roles.values())
        nodes = (node for role in roles for node in (role, *rule.nodes[role].properties.values()))
        return {n: value for n in nodes if isinstance(value := rule.nodes[n].value, Pattern)}

    def _variable(self, node: int, default: str | None = None) -> int:
        """The node's variable, fresh if it has none, with what the output writes on it."""
        wanted, hierarchy = self._rule.nodes[node], self._hierarchy
        if node not in self._bound:
            type_ = hierarchy.in_rule(self._written(wanted.value))
            if type_ == hierarchy.top:
                type_ = default or hierarchy.variable
            self._bound[node] = self._fresh(VariableSort.of(type_, self._own_properties(node)))
        variable = self._bound[node]
        if not isinstance(variable, int):
            raise self._fault("puts a constant where a variable must be")
        written = {feature: self._written(value) for feature, value in wanted.overwrites.items()}
        if wanted.written_type is not None:
            written = hierarchy.features(wanted.written_type.name) | written
        if written:
            self._overwrite(variable, written)
        return variable

    def _own_properties(self, node: int) -> dict[str, str]:
        wanted = self._rule.nodes[node]
        properties = dict(self._hierarchy.features(self._written(wanted.value)))
        for feature, inner in wanted.properties.items():
            # The LKB's results show that a tag on a property carries no value to the output.
            if inner in self._bound and not self._hierarchy.for_lkb:
                properties[feature] = str(self._bound[inner])
            else:
                properties[feature] = self._written(self._rule.nodes[inner].value)
        return properties

    def _overwrite(self, variable: int, written: dict[str, str]) -> None:
        type_, old = self._sorts[variable]
        says_nothing = self._hierarchy.says_nothing
        meant = {f: value for f, value in written.items() if not says_nothing(f, value)}
        self._sorts[variable] = VariableSort.of(type_, written | dict(old) | meant)
        self._touched.add(variable)

    def _fresh(self, sort: VariableSort) -> int:
        self._touched.add(len(self._sorts))
        self._sorts.append(sort)
        return len(self._sorts) - 1

    def _fault(self, what: str) -> PackedError:
        return PackedError("bad-rule", f"the rule {excerpt(self._rule.name)} {what}")


def _span(rels: Iterable[Predication]) -> tuple[int, int] | None:
    spans = [relation.span for relation in rels if relation.span]
    return (min(s[0] for s in spans), max(s[1] for s in spans)) if spans else None
