"""Finding the next rule that an MRS's predicates allow, without looking at the others."""

from __future__ import annotations

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence

from ..model.parts import Pattern, Type
from .grammar import Rewrite, Value
from .hierarchy import Hierarchy, constant, folded, text_of
from .matching import compiled
from .state import State


def needed_predicates(rule: Rewrite) -> list[Value]:
    rels = (*rule.context.rels, *rule.input.rels)
    return [rule.nodes[wanted.roles["PRED"]].value for wanted in rels if "PRED" in wanted.roles]


class RuleIndex:
    """Files each rule under one predicate that it needs: the one that fewest rules do."""

    def __init__(self, rules: Sequence[Rewrite], hierarchy: Hierarchy) -> None:
        self._rules, self._hierarchy = rules, hierarchy
        needs = [self._needs(rule) for rule in rules]
        uses = Counter(need for some in needs for need in some)
        self._always: list[int] = []
        self._by_string: dict[str, list[int]] = {}
        self._by_test: dict[Type | Pattern, list[int]] = {}
        for place, some in enumerate(needs):
            key = min(some, key=lambda n: (isinstance(n, Pattern), uses[n]), default=None)
            if key is None:
                self._always.append(place)
            elif isinstance(key, str):
                self._by_string.setdefault(key, []).append(place)
            else:
                self._by_test.setdefault(key, []).append(place)
        self._found: dict[str, list[int]] = {}

    def _needs(self, rule: Rewrite) -> list[Value]:
        needs: list[Value] = []
        for value in needed_predicates(rule):
            if isinstance(value, str):
                needs.append(folded(constant(value)))
            elif isinstance(value, Pattern):
                compiled(value, rule)
                needs.append(value)
            elif not self._hierarchy.subsumes(value.name, "string"):
                needs.append(value)
        return needs

    def next_rule(self, state: State, start: int) -> int:
        """The first rule from `start` on that may match, or the number of rules."""
        first = len(self._rules)
        for places in (self._always, *(self._allowed(r.predicate) for r in state.rels)):
            at = bisect_left(places, start)
            if at < len(places) and places[at] < first:
                first = places[at]
        return first

    def _allowed(self, predicate: str) -> list[int]:
        if predicate not in self._found:
            places = list(self._by_string.get(folded(predicate), ()))
            for test, some in self._by_test.items():
                if isinstance(test, Type):
                    if self._hierarchy.meet(test.name, predicate):
                        places += some
                elif compiled(test, self._rules[some[0]]).search(text_of(predicate)):
                    places += some
            self._found[predicate] = sorted(places)
        return self._found[predicate]
