"""All the selections of one pack, as a sequence that can be counted and entered anywhere."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from .counting import Counter
from .parallel import ParallelCounter, shared_tree
from .selections import Conditions, Selection
from .tangled import TangledCounter

#: A rule's place in its pack.
Place = tuple[int, Selection]


class Unpacking:
    """The roots and selections of a pack's rules up to `max_size`, in order."""

    def __init__(self, conditions: Conditions, max_size: int | None) -> None:
        check_max_size(max_size)
        self.conditions = conditions
        self.max_size = max_size
        # Not cached properties: under Python 3.11 those make all threads wait for one count.
        self._made_counter: Counter | None = None
        self._made_starts: list[int] | None = None

    def count(self) -> int:
        return self._starts[-1]

    def place(self, k: int) -> Place:
        """Where rule `k` is, for `k` from 0 to the count less one."""
        index = bisect_right(self._starts, k) - 1
        root = self.conditions.roots[index]
        return root, self._counter.select(root, k - self._starts[index])

    def places(self, start: Place | None = None) -> Iterator[Place]:
        """Where each rule is, from the first or from `start`. Nothing is counted."""
        for root in self.conditions.roots:
            if start is None or root >= start[0]:
                first = start[1] if start and root == start[0] else None
                for selection in self.conditions.selections(root, self.max_size, first):
                    yield root, selection

    @property
    def _counter(self) -> Counter:
        if self._made_counter is None:
            above = shared_tree(self.conditions)
            if above is None:
                self._made_counter = TangledCounter(self.conditions, self.max_size)
            else:
                self._made_counter = ParallelCounter(self.conditions, self.max_size, above)
        return self._made_counter

    @property
    def _starts(self) -> list[int]:
        """The number of rules before each root, and after the last."""
        if self._made_starts is None:
            self._made_starts = [0, *accumulate(map(self._counter.count, self.conditions.roots))]
        return self._made_starts


def check_max_size(max_size: int | None) -> None:
    if max_size is not None and max_size < 1:
        raise ValueError(f"max_size is at least 1, the size of the smallest rule, not {max_size}")
