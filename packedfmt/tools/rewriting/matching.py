"""Finding where a rule matches, by unification."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.parts import Pattern
from packedfmt.structures.grammar import MrsPattern, PredicationPattern, RewriteRule
from packedfmt.structures.hierarchy import QUOTE, constant, folded, text_of
from packedfmt.structures.mrs import Mrs, Predication, Term, VariableConstraint, VariableSort

from .rule_types import RuleTypes
from .work import WorkBudget

# Unifying an EP, in steps of work.
_UNIFYING = 4


@dataclass(slots=True)
class RuleMatch:
    """What each of a rule's nodes stands for, and what unification has added to variables.

    `rels` and `hcons` hold what the context matched, and then what the input did.
    """

    bound: dict[int, Term] = field(default_factory=dict)
    sorts: dict[int, VariableSort] = field(default_factory=dict)
    rels: tuple[Predication, ...] = ()
    hcons: tuple[VariableConstraint, ...] = ()

    def copy(self) -> RuleMatch:
        return RuleMatch(dict(self.bound), dict(self.sorts), self.rels, self.hcons)


def compiled(pattern: Pattern, rule: RewriteRule) -> re.Pattern[str]:
    try:
        return re.compile(pattern.text)
    except (re.error, RecursionError, OverflowError) as error:
        cause = f"the rule {excerpt(rule.name)} has a bad pattern {excerpt(pattern.text)}: {error}"
        raise PackedError("bad-pattern", cause) from None


class RuleMatcher:
    """One rule's context, input and filter."""

    def __init__(self, rule: RewriteRule, hierarchy: RuleTypes, work: WorkBudget) -> None:
        self.rule = rule
        self._hierarchy, self._work = hierarchy, work
        self._required = {*rule.equal, *rule.subsume}
        self._in_rule = cache(hierarchy.in_rule)
        self._admits = cache(lambda node, value: self._meet(node, value) is not None)
        values = [value for node in rule.nodes for value in node.properties.values()]
        self._has_agreement = len(set(values)) < len(values)

    def matches(self, mrs: Mrs) -> Iterator[RuleMatch]:
        """Every match, in the order of the EPs that the rule's first, second, ... EP takes."""
        rule = self.rule
        for match in self._extend(RuleMatch(), mrs, rule.context, rule.input):
            if self._has_agreement and not self._agree(match):
                continue
            if rule.filter is None or not self._filtered(match, mrs, rule.filter):
                yield match

    def _agree(self, match: RuleMatch) -> bool:
        """Give the value of a shared property to the variables that were matched before it."""
        for node, variable in match.bound.items():
            if isinstance(variable, int):
                type_, old = match.sorts[variable]
                properties = dict(old)
                for feature, inner in self.rule.nodes[node].properties.items():
                    value = self._hierarchy.meet(properties[feature], str(match.bound[inner]))
                    if value is None:
                        return False
                    properties[feature] = value
                match.sorts[variable] = VariableSort.of(type_, properties)
        return True

    def _filtered(self, match: RuleMatch, mrs: Mrs, part: MrsPattern) -> bool:
        start = RuleMatch(dict(match.bound), dict(match.sorts), match.rels)
        return any(self._extend(start, mrs, part))

    def _extend(self, match: RuleMatch, mrs: Mrs, *parts: MrsPattern) -> Iterator[RuleMatch]:
        rels = [wanted for part in parts for wanted in part.rels]
        candidates = []
        for wanted in rels:
            candidates.append(self._candidates(wanted, mrs))
            if not candidates[-1]:
                return
        for part in parts:
            for node, variable in ((part.top, mrs.top), (part.index, mrs.index)):
                if variable is None and node in self._required:
                    return
                if node is None or variable is None:
                    continue
                if not self._unify(node, variable, match, mrs):
                    return
        hcons = [wanted for part in parts for wanted in part.hcons]
        # Depth first, without recursion: a step is an EP, or after those a handle constraint.
        steps = [iter([match])]
        while steps:
            found, done = next(steps[-1], None), len(steps) - 1
            if found is None:
                steps.pop()
            elif done < len(rels):
                steps.append(self._with_ep(found, mrs, rels[done], candidates[done]))
            elif done < len(rels) + len(hcons):
                steps.append(self._with_link(found, mrs, hcons[done - len(rels)]))
            else:
                yield found

    def _candidates(self, wanted: PredicationPattern, mrs: Mrs) -> Sequence[Predication]:
        node = wanted.roles.get("PRED")
        if node is None:
            return mrs.rels
        value = self.rule.nodes[node].value
        if isinstance(value, str):
            return mrs.by_spelling.get(folded(QUOTE + value), [])
        self._work.spend(len(mrs.rels) // 4)
        return [relation for relation in mrs.rels if self._admits(node, relation.spelling)]

    def _with_ep(
        self, match: RuleMatch, mrs: Mrs, wanted: PredicationPattern, eps: Sequence[Predication]
    ) -> Iterator[RuleMatch]:
        roles = wanted.roles.items()
        known = [(r, match.bound[n]) for r, n in roles if isinstance(match.bound.get(n), int)]
        self._work.spend(1 + len(eps) // 2)
        for relation in eps:
            has = relation.roles
            if relation in match.rels or any(has.get(r, term) != term for r, term in known):
                continue
            if any(node in self._required and role not in has for role, node in roles):
                continue
            self._work.spend(_UNIFYING)
            found = match.copy()
            if all(self._unify(node, has[r], found, mrs) for r, node in roles if r in has):
                found.rels += (relation,)
                yield found

    def _with_link(
        self, match: RuleMatch, mrs: Mrs, wanted: VariableConstraint
    ) -> Iterator[RuleMatch]:
        self._work.spend(1 + len(mrs.hcons) // 2)
        for link in mrs.hcons:
            ends = ((wanted.high, link.high), (wanted.low, link.low))
            if any(match.bound.get(n, h) != h for n, h in ends):
                continue
            if self._hierarchy.for_lkb:
                # A constraint may be matched twice, but gives a bound handle no second name.
                if any(n not in match.bound and h in match.sorts for n, h in ends):
                    continue
            elif link in match.hcons:
                continue
            self._work.spend(_UNIFYING)
            found = match.copy()
            if self._hierarchy.meet(wanted.relation, link.relation) and all(
                self._unify(node, handle, found, mrs) for node, handle in ends
            ):
                found.hcons += (link,)
                yield found

    def _unify(self, node: int, term: Term, match: RuleMatch, mrs: Mrs) -> bool:
        known = match.bound.get(node)
        if isinstance(term, str):
            if known is None:
                match.bound[node] = term
                return self._admits(node, term)
            return isinstance(known, str) and self._hierarchy.meet(known, term) is not None
        if known is not None:
            return known == term
        sort = self._unified(node, match.sorts.get(term) or mrs.sorts[term], match)
        if sort is None:
            return False
        match.bound[node], match.sorts[term] = term, sort
        return True

    def _meet(self, node: int, value: str) -> str | None:
        wanted = self.rule.nodes[node].value
        if isinstance(wanted, Pattern):
            return value if compiled(wanted, self.rule).search(text_of(value)) else None
        return self._meet_as(node, constant(wanted), value)

    def _meet_as(self, node: int, name: str, value: str) -> str | None:
        if node in self.rule.equal:
            return value if folded(value) == folded(name) else None
        if node in self.rule.subsume:
            return value if self._hierarchy.subsumes(name, value) else None
        return self._hierarchy.meet(value, name)

    def _unified(self, node: int, sort: VariableSort, match: RuleMatch) -> VariableSort | None:
        wanted = self.rule.nodes[node]
        if isinstance(wanted.value, str | Pattern):
            return None
        name = self._in_rule(wanted.value.name)
        if name == self._hierarchy.variable and node not in self.rule.equal:
            name = self._hierarchy.top  # Even a sort that the grammar lacks is a variable.
        type_ = self._meet_as(node, name, sort.type)
        if type_ is None:
            return None
        implied = self._hierarchy.features(wanted.value.name)
        properties = dict(sort.properties)
        for feature, inner in wanted.properties.items():
            if feature not in properties and inner in self._required:
                return None
            value = self._meet(inner, properties.get(feature, self._hierarchy.top))
            if value is not None and inner in match.bound:
                value = self._hierarchy.meet(value, str(match.bound[inner]))
            if value is None:
                return None
            properties[feature] = match.bound[inner] = value
        return VariableSort.of(type_, implied | properties)
