"""Taking an MRS through the rules, in their order, along every branch."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.grammar import RewriteRule
from packedfmt.structures.mrs import Mrs, VariableSort, unbounded

from .applying import RuleApplication
from .index import RuleIndex
from .matching import RuleMatch, RuleMatcher
from .rule_types import RuleTypes
from .work import WorkBudget

# With fewer matches than this, trying every order costs less than finding out which matter.
_FEW_MATCHES = 3
# Applying a rule, in steps of work, besides copying the MRS.
_APPLYING = 15

Steps = tuple[tuple[int, int], ...]
"""A derivation: the place of each rule that fired, and which of its matches was taken."""


def rank(steps: Steps) -> tuple[int, Steps]:
    """The LKB's order: most rules first, and then the earlier rule or match."""
    return -len(steps), steps


class Branches(dict[Mrs, tuple[Mrs, Steps]]):
    """Distinct MRSs, each with its first derivation in the order of `rank`."""

    def add(self, mrs: Mrs, steps: Steps) -> None:
        known = self.get(mrs)
        if known is None or rank(steps) < rank(known[1]):
            self[mrs] = mrs, steps

    def ordered(self) -> list[tuple[Mrs, Steps]]:
        return sorted(self.values(), key=lambda branch: rank(branch[1]))


class _Successor(NamedTuple):
    choice: int
    match: RuleMatch
    mrs: Mrs


class RewriteSearch:
    """All branches pass one rule before any meets the next, so that equal ones merge early."""

    def __init__(
        self, rules: Sequence[RewriteRule], hierarchy: RuleTypes, limit: int, fan_out: int | None
    ) -> None:
        self._rules, self._hierarchy = rules, hierarchy
        self._limit, self._fan_out = limit, fan_out
        self._index = RuleIndex(rules, hierarchy)
        self._matchers: dict[int, RuleMatcher] = {}
        self._work = WorkBudget(limit)

    def run(self, mrs: Mrs) -> list[tuple[Mrs, Steps]]:
        end, mrs = len(self._rules), replace(mrs, spend=self._work.spend)
        waiting = {self._index.next_rule(mrs, 0): Branches({mrs: (mrs, ())})}
        while waiting and (place := min(waiting)) < end:
            for passed, steps in self._through(place, waiting.pop(place)).values():
                following = self._index.next_rule(passed, place + 1)
                waiting.setdefault(following, Branches()).add(passed, steps)
            self._trim(waiting.values())
            waiting = {following: group for following, group in waiting.items() if group}
            if sum(map(len, waiting.values())) > self._limit:
                raise self._too_many(place)
        found = waiting.get(end, Branches()).ordered()
        return [(replace(result, spend=unbounded), steps) for result, steps in found]

    def _trim(self, groups: Iterable[Branches]) -> None:
        if self._fan_out is not None:
            branches = [(group, *branch) for group in groups for branch in group.values()]
            branches.sort(key=lambda branch: rank(branch[2]))
            for group, mrs, _ in branches[self._fan_out :]:
                del group[mrs]

    def _through(self, place: int, wave: Branches) -> Branches:
        """What is left once the rule has been tried on these MRSs, and on all that it makes."""
        rule = self._rules[place]
        if place not in self._matchers:
            self._matchers[place] = RuleMatcher(rule, self._hierarchy, self._work)
        self._work.start(rule.name)
        flags = dict(rule.flags)
        # A rule that runs away is told sooner by one branch's length and choices than by all.
        longest = max(self._limit // 20, 10 + max(len(mrs.rels) for mrs in wave) ** 2)
        passed, made, fired, choices = Branches(), 0, 0, 0
        while fired < longest and choices <= self._limit:
            following, widest = Branches(), 0
            for mrs, steps in wave.values():
                matches = self._matches(place, mrs)
                if rule.optional or not matches:
                    passed.add(mrs, steps)
                if matches and "BLOCK" not in flags:
                    chosen = matches[:1] if flags.get("PERMUTE") == "-" else matches
                    successors = self._successors(place, mrs, chosen)
                    widest = max(widest, len(successors))
                    for choice, _, result in successors:
                        following.add(result, (*steps, (place, choice)))
                if self._fan_out is None and made + len(following) > self._limit:
                    raise self._too_many(place)
            self._trim([following])
            if not following:
                return passed
            wave, made = following, made + len(following)
            fired, choices = fired + 1, choices + widest
        cause = f"the rule {excerpt(rule.name)} runs away: it fired {fired:,} times in a row"
        raise PackedError("limit-exceeded", cause)

    def _matches(self, place: int, mrs: Mrs) -> list[RuleMatch]:
        matches = list(islice(self._matchers[place].matches(mrs), self._limit + 1))
        if len(matches) > self._limit:
            raise self._too_many(place)
        return matches

    def _successors(self, place: int, mrs: Mrs, matches: list[RuleMatch]) -> list[_Successor]:
        rule = self._rules[place]
        size = len(mrs.rels) + len(mrs.hcons) + len(mrs.sorts)
        self._work.spend(len(matches) * (_APPLYING * (1 + len(rule.output.rels)) + size // 6))
        successors = [
            _Successor(choice, match, RuleApplication(rule, match, mrs, self._hierarchy).result())
            for choice, match in enumerate(matches)
        ]
        if rule.optional or len(successors) < _FEW_MATCHES:
            return successors
        return self._rivals_of_first(place, mrs, successors)

    def _rivals_of_first(
        self, place: int, mrs: Mrs, successors: list[_Successor]
    ) -> list[_Successor]:
        """The first match of an obligatory rule, and those that compete with it, at any remove.

        The others will still be there afterwards, and taking them first would lead to the same
        results by 2 ** n ways. That holds only if no match makes a new one or undoes another.
        """
        keys = [_identity(successor.match) for successor in successors]
        every = set(keys)
        changed: dict[int, VariableSort] = {}
        lost = []
        for _, _, result in successors:
            left = set(map(_identity, self._matches(place, result)))
            if not left < every or (result.top, result.index) != (mrs.top, mrs.index):
                return successors
            for variable, (old, new) in enumerate(zip(mrs.sorts, result.sorts, strict=False)):
                if old != new and changed.setdefault(variable, new) != new:
                    return successors
            lost.append(every - left)
        rivals, count = {keys[0]}, 0
        while count < len(rivals):
            count = len(rivals)
            for key, gone in zip(keys, lost, strict=True):
                if key in rivals or gone & rivals:
                    rivals |= gone | {key}
        if self._others_make_a_match(place, mrs, [s.match for s in successors], rivals):
            return successors
        return [successor for key, successor in zip(keys, successors, strict=True) if key in rivals]

    def _others_make_a_match(
        self, place: int, mrs: Mrs, matches: list[RuleMatch], rivals: set[Hashable]
    ) -> bool:
        """Several may do what none does alone, such as taking away all that a filter matches."""
        while other := next((match for match in matches if _identity(match) not in rivals), None):
            before = set(map(_identity, matches))
            mrs = RuleApplication(self._rules[place], other, mrs, self._hierarchy).result()
            matches = self._matches(place, mrs)
            if not set(map(_identity, matches)) < before:
                return True
        return False

    def _too_many(self, place: int) -> PackedError:
        name = excerpt(self._rules[place].name)
        cause = f"the rule {name} leads to more than {self._limit:,} MRSs, which is the limit"
        return PackedError("limit-exceeded", cause)


def _identity(match: RuleMatch) -> Hashable:
    return match.rels, match.hcons, tuple(match.bound.items())
