"""Finding where a rule matches, by unification."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.parts import Pattern
from packedfmt.structures.grammar import HandleConstraint, PartialMrs, Predication, Rewrite
from packedfmt.structures.hierarchy import QUOTE, Hierarchy, Sort, constant, folded, text_of

from .state import Link, Relation, State, Term
from .work import Work

# Unifying an EP, in steps of work.
_UNIFYING = 4


@dataclass(slots=True)
class Match:
    """What each of a rule's nodes stands for, and what unification has added to variables.

    `rels` and `hcons` hold what the context matched, and then what the input did.
    """

    bound: dict[int, Term] = field(default_factory=dict)
    sorts: dict[int, Sort] = field(default_factory=dict)
    rels: tuple[Relation, ...] = ()
    hcons: tuple[Link, ...] = ()

    def copy(self) -> Match:
        return Match(dict(self.bound), dict(self.sorts), self.rels, self.hcons)


def compiled(pattern: Pattern, rule: Rewrite) -> re.Pattern[str]:
    try:
        return re.compile(pattern.text)
    except (re.error, RecursionError, OverflowError) as error:
        cause = f"the rule {excerpt(rule.name)} has a bad pattern {excerpt(pattern.text)}: {error}"
        raise PackedError("bad-pattern", cause) from None


class Matcher:
    """One rule's context, input and filter."""

    def __init__(self, rule: Rewrite, hierarchy: Hierarchy, work: Work) -> None:
        self.rule = rule
        self._hierarchy, self._work = hierarchy, work
        self._required = {*rule.equal, *rule.subsume}
        self._rels = [*rule.context.rels, *rule.input.rels]
        self._hcons = [*rule.context.hcons, *rule.input.hcons]
        self._in_rule = cache(hierarchy.in_rule)
        self._admitted: dict[tuple[int, str], bool] = {}
        values = [value for node in rule.nodes for value in node.properties.values()]
        self._has_agreement = len(set(values)) < len(values)

    def matches(self, state: State) -> Iterator[Match]:
        """Every match, in the order of the EPs that the rule's first, second, ... EP takes."""
        rule = self.rule
        ends = (rule.context, rule.input)
        for match in self._extend(Match(), state, ends, self._rels, self._hcons):
            if self._has_agreement and not self._agree(match):
                continue
            if rule.filter is None or not self._filtered(match, state, rule.filter):
                yield match

    def _agree(self, match: Match) -> bool:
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
                match.sorts[variable] = Sort.of(type_, properties)
        return True

    def _filtered(self, match: Match, state: State, part: PartialMrs) -> bool:
        start = Match(dict(match.bound), dict(match.sorts), match.rels)
        return any(self._extend(start, state, [part], part.rels, part.hcons))

    def _extend(
        self,
        match: Match,
        state: State,
        parts: Iterable[PartialMrs],
        rels: Sequence[Predication],
        hcons: Sequence[HandleConstraint],
    ) -> Iterator[Match]:
        candidates = []
        for wanted in rels:
            candidates.append(self._candidates(wanted, state))
            if not candidates[-1]:
                return
        for part in parts:
            for node, variable in ((part.top, state.top), (part.index, state.index)):
                if variable is None and node in self._required:
                    return
                if node is None or variable is None:
                    continue
                if not self._unify(node, variable, match, state):
                    return
        # Depth first, without recursion: a step is an EP, or after those a handle constraint.
        steps = [iter([match])]
        while steps:
            found, done = next(steps[-1], None), len(steps) - 1
            if found is None:
                steps.pop()
            elif done < len(rels):
                steps.append(self._with_relation(found, state, rels[done], candidates[done]))
            elif done < len(rels) + len(hcons):
                steps.append(self._with_link(found, state, hcons[done - len(rels)]))
            else:
                yield found

    def _candidates(self, wanted: Predication, state: State) -> Sequence[Relation]:
        node = wanted.roles.get("PRED")
        if node is None:
            return state.rels
        value = self.rule.nodes[node].value
        if isinstance(value, str):
            return state.predicates.get(folded(QUOTE + value), [])
        self._work.spend(len(state.rels) // 4)
        return [relation for relation in state.rels if self._admits(node, relation.predicate)]

    def _with_relation(
        self, match: Match, state: State, wanted: Predication, candidates: Sequence[Relation]
    ) -> Iterator[Match]:
        roles = wanted.roles.items()
        known = [(r, match.bound[n]) for r, n in roles if isinstance(match.bound.get(n), int)]
        self._work.spend(1 + len(candidates) // 2)
        for relation in candidates:
            has = relation.roles
            if relation in match.rels or any(has.get(r, term) != term for r, term in known):
                continue
            if any(node in self._required and role not in has for role, node in roles):
                continue
            self._work.spend(_UNIFYING)
            found = match.copy()
            if all(self._unify(node, has[r], found, state) for r, node in roles if r in has):
                found.rels += (relation,)
                yield found

    def _with_link(self, match: Match, state: State, wanted: HandleConstraint) -> Iterator[Match]:
        self._work.spend(1 + len(state.hcons) // 2)
        for link in state.hcons:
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
                self._unify(node, handle, found, state) for node, handle in ends
            ):
                found.hcons += (link,)
                yield found

    def _unify(self, node: int, term: Term, match: Match, state: State) -> bool:
        known = match.bound.get(node)
        if isinstance(term, str):
            if known is None:
                match.bound[node] = term
                return self._admits(node, term)
            return isinstance(known, str) and self._hierarchy.meet(known, term) is not None
        if known is not None:
            return known == term
        sort = self._unified(node, match.sorts.get(term) or state.sorts[term], match)
        if sort is None:
            return False
        match.bound[node], match.sorts[term] = term, sort
        return True

    def _admits(self, node: int, value: str) -> bool:
        if (node, value) not in self._admitted:
            self._admitted[node, value] = self._meet(node, value) is not None
        return self._admitted[node, value]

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

    def _unified(self, node: int, sort: Sort, match: Match) -> Sort | None:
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
        return Sort.of(type_, implied | properties)
