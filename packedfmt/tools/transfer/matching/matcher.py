"""The rules of one pack that fit a sentence.

A rule that fits still does with fewer contexts. So selections are grown from each root's
smallest, and one that fails is never grown further. This is the reference for the C code, and
does the roots that it gives up.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from functools import cache
from typing import NamedTuple

from packedfmt._base.cancellation import check_cancelled
from packedfmt.core.model.pack import Pack, unpacking
from packedfmt.core.model.parts import Constraint
from packedfmt.core.model.rule import Rule, instantiate
from packedfmt.core.model.selections import Selection, reach
from packedfmt.core.model.unpacking import check_max_size

from .embedding import embed
from .query import Query


class FittingRule(NamedTuple):
    """A rule that fits."""

    root: int
    selection: Selection
    #: One of the maps that show it: the word of each context that its source side names.
    words: dict[int, int]


class PackMatcher:
    """One pack, ready for any number of sentences."""

    def __init__(self, pack: Pack) -> None:
        self.pack = pack
        self.conditions = unpacking(pack, None).conditions
        self.choices = cache(self.conditions.choices)
        self._labelled: dict[int, list[Constraint]] = {c: [] for c in self.conditions.contexts}
        # For each context, the places of the constraints that it labels along with others.
        self._or_labelled: dict[int, list[int]] = {}
        for place, constraint in enumerate(pack.source.constraints):
            if isinstance(label := constraint.label, int):
                self._labelled[label].append(constraint)
            else:
                for context in label:
                    self._or_labelled.setdefault(context, []).append(place)

    def matches(
        self, query: Query, max_size: int | None = None, roots: Iterable[int] | None = None
    ) -> Iterator[FittingRule]:
        """Each rule that fits, once, in the pack's order.

        `roots`, ascending, are the only ones to try.
        """
        check_max_size(max_size)
        for root in self.conditions.roots if roots is None else roots:
            yield from _RootSearch(self, query, root, max_size).matches()

    def usable(self, query: Query, root: int, max_size: int | None = None) -> Selection:
        """The contexts that are in some rule of a root that fits. No rule is listed."""
        check_max_size(max_size)
        return _RootSearch(self, query, root, max_size).usable()

    def rule(self, match: FittingRule) -> Rule:
        root, selection, _ = match
        source, target = self.pack.source.constraints, self.pack.target.constraints
        return instantiate(source, target, root, selection, self.conditions.size(root, selection))

    def constraints(self, selection: Collection[int]) -> list[Constraint]:
        """The source constraints that some contexts label."""
        found = [constraint for label in selection for constraint in self._labelled[label]]
        if self._or_labelled:
            places = {place for label in selection for place in self._or_labelled.get(label, ())}
            found += [self.pack.source.constraints[place] for place in sorted(places)]
        return found


class _RootSearch:
    """Under one root."""

    def __init__(self, matcher: PackMatcher, query: Query, root: int, max_size: int | None) -> None:
        self._matcher, self._query, self._root, self._max_size = matcher, query, root, max_size
        self._conditions = matcher.conditions
        choices = matcher.choices(root)
        self._first = self._match(choices.smallest) if choices else None
        self._free = self._possible(choices.free) if choices and self._first else frozenset()

    def matches(self) -> Iterator[FittingRule]:
        if self._first is None:
            return
        yield self._first
        stack = [self._grown(self._first.selection, sorted(self._free, reverse=True))]
        while stack:
            if (step := next(stack[-1], None)) is None:
                stack.pop()
            else:
                match, higher = step
                yield match
                stack.append(self._grown(match.selection, higher))

    def usable(self) -> Selection:
        if self._first is None:
            return frozenset()
        found = smallest = self._first.selection
        untried = set(self._free)
        for context in sorted(self._free):
            if context in untried:
                needed = reach([context], self._conditions.needs, self._free)
                if self._match(smallest | needed):
                    found |= needed
                    untried -= needed
                else:
                    untried -= reach([context], self._conditions.needed_by, untried)
        return found

    def _grown(
        self, selection: Selection, contexts: list[int]
    ) -> Iterator[tuple[FittingRule, list[int]]]:
        """For each of `contexts`, which descend, the first rule in which it is the lowest added.

        With it come the higher contexts that may yet be added to that rule.
        """
        higher: list[int] = []
        left = self._free - selection
        if self._conditions.size(self._root, selection) == self._max_size:
            left -= reach(left & self._conditions.sized, self._conditions.needed_by, left)
        for context in contexts:
            if context in left:
                added = reach([context], self._conditions.needs, left)
                if min(added) == context:
                    if (match := self._match(selection | added)) is None:
                        continue
                    yield match, higher.copy()
                higher.append(context)

    def _possible(self, free: frozenset[int]) -> frozenset[int]:
        """`free` without the contexts that need something that the sentence has nowhere."""
        subjects, constraints = self._query.subjects, self._matcher.constraints
        lacking = [context for context in free if not all(map(subjects, constraints([context])))]
        return free - reach(lacking, self._conditions.needed_by, free)

    def _match(self, selection: Selection) -> FittingRule | None:
        check_cancelled()
        if self._max_size and self._conditions.size(self._root, selection) > self._max_size:
            return None
        words = embed(self._matcher.constraints(selection), self._query)
        return None if words is None else FittingRule(self._root, selection, words)
