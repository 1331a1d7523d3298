"""Counting a root's selections and finding the k-th, without listing them (SPEC.md section 3.4).

Sizes are tallied only where `max_size` can cut a rule off. Otherwise every context weighs 0,
and a tally is a single number.
"""

from __future__ import annotations

from abc import ABC, abstractmethod

from .selections import Conditions, Selection


class Counter(ABC):
    """Counts the selections of one pack, up to one size."""

    def __init__(self, conditions: Conditions, max_size: int | None) -> None:
        self.conditions = conditions
        #: The contexts that weigh 1, and the weight that a rule may have beside its root.
        self.weighed: frozenset[int] = frozenset()
        self.room = 0
        if max_size is not None and max_size <= len(conditions.sized):
            self.weighed, self.room = conditions.sized, max_size - 1

    @abstractmethod
    def count(self, root: int) -> int:
        """How many selections the root has."""

    @abstractmethod
    def select(self, root: int, k: int) -> Selection:
        """The root's selection number `k`, from 0, which must exist."""
