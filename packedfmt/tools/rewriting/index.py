"""Finding the next rule that an MRS's predicates allow, without looking at the others."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from packedfmt.core.model.parts import Pattern, Type
from packedfmt.structures.grammar import RewriteRule, Value
from packedfmt.structures.hierarchy import QUOTE, constant, folded, text_of
from packedfmt.structures.mrs import Mrs, Term

from .matching import compiled
from .rule_types import RuleTypes


class _NeededEp(NamedTuple):
    """An EP that a rule must find. Strings are folded."""

    predicate: Value
    constant: str | None


class RuleIndex:
    """Files each rule under one EP that it needs: the one that fewest rules do.

    Rules for names differ only in their constants, so those count too.
    """

    def __init__(self, rules: Sequence[RewriteRule], hierarchy: RuleTypes) -> None:
        self._rules, self._hierarchy = rules, hierarchy
        needs = [list(self._needs(rule)) for rule in rules]
        uses = Counter(need for some in needs for need in some)
        self._always: list[int] = []
        self._filed: dict[Value, dict[str | None, list[int]]] = {}
        for place, some in enumerate(needs):
            if some:
                key = min(some, key=lambda need: (not isinstance(need.predicate, str), uses[need]))
                self._filed.setdefault(key.predicate, {}).setdefault(key.constant, []).append(place)
            else:
                self._always.append(place)
        self._tests = [key for key in self._filed if not isinstance(key, str)]
        self._allowed = lru_cache(2**16)(self._find)

    def _needs(self, rule: RewriteRule) -> Iterator[_NeededEp]:
        for wanted in rule.matched:
            said = {role: rule.nodes[node].value for role, node in wanted.roles.items()}
            predicate, name = said.get("PRED", Type(self._hierarchy.top)), said.get("CARG")
            name = folded(constant(name)) if isinstance(name, str) else None
            if isinstance(predicate, str):
                yield _NeededEp(folded(constant(predicate)), name)
            elif isinstance(predicate, Pattern):
                compiled(predicate, rule)
                yield _NeededEp(predicate, name)
            elif name or not self._hierarchy.subsumes(predicate.name, "string"):
                yield _NeededEp(predicate, name)

    def next_rule(self, mrs: Mrs, start: int) -> int:
        """The first rule from `start` on that may match, or the number of rules."""
        first = len(self._rules)
        allowed = (self._allowed(r.spelling, r.roles.get("CARG")) for r in mrs.rels)
        for places in (self._always, *allowed):
            at = bisect_left(places, start)
            if at < len(places) and places[at] < first:
                first = places[at]
        return first

    def _find(self, predicate: str, name: Term | None) -> list[int]:
        places: list[int] = []
        for key in (folded(predicate), *(t for t in self._tests if self._passes(t, predicate))):
            by_name = self._filed.get(key, {})
            # An EP without a constant unifies with any.
            is_named = isinstance(name, str) and name.startswith(QUOTE)
            for some in (None, folded(str(name))) if is_named else by_name:
                places += by_name.get(some, ())
        return sorted(places)

    def _passes(self, test: Type | Pattern, predicate: str) -> bool:
        if isinstance(test, Type):
            return self._hierarchy.meet(test.name, predicate) is not None
        return re.search(test.text, text_of(predicate)) is not None
