"""Counting for any pack, by splitting the free contexts into independent parts."""

from __future__ import annotations

from collections.abc import Generator

from packedfmt._base.errors import TooTangledError
from packedfmt._base.limits import ALWAYS_COUNTED_CONTEXTS, MAX_COUNTING_STEPS

from .counting import Counter
from .selections import Conditions, Selection, reach
from .tally import Tally, add, grow, multiply

Part = frozenset[int]


class TangledCounter(Counter):
    """Decides one context of a part both ways, and remembers the count of every part it meets."""

    def __init__(self, conditions: Conditions, max_size: int | None) -> None:
        super().__init__(conditions, max_size)
        self.known: dict[Part, Tally] = {}
        self.steps = 0
        self.neighbours = {
            context: conditions.needs[context] + conditions.needed_by[context]
            for context in conditions.contexts
        }
        # Contexts that many hang from are decided first, which makes parts fall apart soonest.
        self.hanging = dict.fromkeys(conditions.contexts, 0)
        for tree in conditions.trees:
            sizes = dict.fromkeys(tree.contexts, 1)
            for context in reversed(tree.contexts[1:]):
                sizes[tree.parent[context]] += sizes[context]
            for context, size in sizes.items():
                self.hanging[context] = max(self.hanging[context], size)

    def count(self, root: int) -> int:
        self._spend(self.hanging[root])
        choices = self.conditions.choices(root)
        if choices is None:
            return 0
        return self._completions(root, choices.smallest, choices.free)

    def select(self, root: int, k: int) -> Selection:
        choices = self.conditions.choices(root)
        assert choices is not None
        selection, free = choices
        self.steps = 0
        while free:
            context = min(free)
            rest = free - reach([context], self.conditions.needed_by, free)
            without = self._completions(root, selection, rest)
            if k < without:
                free = rest
            else:
                k -= without
                taken = reach([context], self.conditions.needs, free)
                selection, free = selection | taken, free - taken
        return selection

    def _completions(self, root: int, selection: Selection, free: Part) -> int:
        room = self.room - len(self.weighed & selection - {root})
        return sum(self._tally(free)[: room + 1]) if room >= 0 else 0

    def _tally(self, free: Part) -> Tally:
        """Run `_split` with a stack of its own, as trees may be deeper than Python's."""
        stack = [self._split(free)]
        result: Tally | None = None
        while stack:
            try:
                needed = next(stack[-1]) if result is None else stack[-1].send(result)
            except StopIteration as done:
                stack.pop()
                result = done.value
            else:
                stack.append(self._split(needed))
                result = None
        assert result is not None
        return result

    def _split(self, free: Part) -> Generator[Part, Tally, Tally]:
        """The ways to choose among `free`. `yield part` stands for a recursive call."""
        self._spend(len(free))
        ways = [1]
        for part in self._parts(free):
            if part not in self.known:
                context = max(part, key=self.hanging.__getitem__)
                taken = reach([context], self.conditions.needs, part)
                left_out = yield part - reach([context], self.conditions.needed_by, part)
                put_in = grow((yield part - taken), len(taken & self.weighed), self.room)
                self.known[part] = add(left_out, put_in)
            self._spend(len(ways) * len(self.known[part]) // 8)
            ways = multiply(ways, self.known[part], self.room)
        return ways

    def _parts(self, free: Part) -> list[Part]:
        """`free`, cut into sets with no implication between them."""
        parts, unseen = [], set(free)
        while unseen:
            parts.append(reach([unseen.pop()], self.neighbours, free))
            unseen -= parts[-1]
        return parts

    def _spend(self, steps: int) -> None:
        self.steps += steps
        contexts = len(self.conditions.contexts)
        if self.steps > MAX_COUNTING_STEPS and contexts > ALWAYS_COUNTED_CONTEXTS:
            raise TooTangledError(
                "too-tangled",
                f"its two trees disagree so much that counting takes over {MAX_COUNTING_STEPS:,} "
                "steps; its rules can still be unpacked in order",
            )
