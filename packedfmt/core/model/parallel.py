"""Counting in linear time, for a pack whose two trees agree (SPEC.md section 3.4)."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Set
from itertools import pairwise

from .counting import Counter
from .selections import Conditions, Selection, reach
from .tally import Tally, add, divide, grow, multiply
from .tree import Tree

_STEPS_BEFORE_BISECTING = 16


def shared_tree(conditions: Conditions) -> dict[int, int | None] | None:
    """Each shared context's nearest shared ancestor, top first. None if the pack is tangled."""
    shared = conditions.shared
    for tree in conditions.trees:
        if not tree.parent.keys() - tree.obligatory <= shared:
            return None
    source, *others = (_nearest_shared(tree, shared) for tree in conditions.trees)
    return source if all(other == source for other in others) else None


def _nearest_shared(tree: Tree, shared: frozenset[int]) -> dict[int, int | None]:
    above: dict[int, int | None] = {tree.contexts[0]: None}
    for context in tree.contexts[1:]:
        parent = tree.parent[context]
        above[context] = parent if parent in shared else above[parent]
    return {context: ancestor for context, ancestor in above.items() if context in shared}


class ParallelCounter(Counter):
    """The shared contexts form one tree, in which each branch is chosen on its own."""

    def __init__(
        self, conditions: Conditions, max_size: int | None, above: dict[int, int | None]
    ) -> None:
        super().__init__(conditions, max_size)
        self.above = above
        #: The ways to choose below a context that is selected.
        self.below, _ = self._tally(above.keys(), 0)
        #: The nearest ancestor that is a choice. Obligatory contexts go with theirs.
        self.chooser: dict[int, int | None] = {}
        for context, ancestor in above.items():
            if ancestor is not None and ancestor not in conditions.sized:
                ancestor = self.chooser[ancestor]
            self.chooser[context] = ancestor

    def _tally(self, free: Set[int], room: int) -> tuple[dict[int, Tally], Tally]:
        """The ways below each shared context of `free`, and those of all its branches together."""
        below: dict[int, Tally] = {context: [1] for context in self.above if context in free}
        together = [1]
        for context, ways in reversed(below.items()):
            if context in self.conditions.sized:
                ways = self.optional(context, ways)
            if (ancestor := self.above[context]) in below:
                below[ancestor] = multiply(below[ancestor], ways, self.room)
            else:
                together = multiply(together, ways, room)
        return below, together

    def optional(self, context: int, below: Tally) -> Tally:
        """Leave the context out, or take it with one of the ways below it."""
        return add([1], grow(below, context in self.weighed, self.room))

    def count(self, root: int) -> int:
        return sum(self.below[root])

    def select(self, root: int, k: int) -> Selection:
        conditions = self.conditions
        choices = conditions.choices(root)
        assert choices is not None
        selection, free = set(choices.smallest), set(choices.free)
        below = dict(self.below)
        # The product of the ways of the topmost free branches, and the room that is left to them.
        ways, room = below[root], self.room
        steps = 0

        for context in sorted(choices.free):
            # One by one, the contexts at the foot of a long path take quadratic time.
            if steps > _STEPS_BEFORE_BISECTING * len(self.above):
                free = self._after_leaving_out(free, room, k)
                (below, ways), steps = self._tally(free, room), 0
            if context not in free:
                continue
            taken = reach([context], conditions.needs, free)
            path = self._choices_above(context, taken)
            steps += len(path)
            # Leaving the context out changes the ways of each choice above it, and of no other.
            without: dict[int, Tally] = {}
            branch = [1]
            for child, parent in pairwise(path):
                siblings = divide(below[parent], self.optional(child, below[child]))
                without[parent] = multiply(siblings, branch, self.room)
                branch = self.optional(parent, without[parent])
            others = divide(ways, self.optional(path[-1], below[path[-1]]))
            ways_without = multiply(others, branch, room)

            if k < sum(ways_without):
                ways = ways_without
                below.update(without)
                free -= reach([context], conditions.needed_by, free)
            else:
                k -= sum(ways_without)
                weight = len(taken & self.weighed)
                ways = add(ways, [-n for n in ways_without])[weight:]
                room -= weight
                selection |= taken
                free -= taken
        return frozenset(selection)

    def _after_leaving_out(self, free: set[int], room: int, k: int) -> set[int]:
        """What is still free after the lowest contexts, as many as selection `k` leaves out."""
        ascending = sorted(free)

        def rest(n: int) -> set[int]:
            return free - reach(ascending[:n], self.conditions.needed_by, free)

        def too_many(n: int) -> bool:
            return sum(self._tally(rest(n), room)[1]) <= k

        return rest(bisect_left(range(len(free) + 1), True, key=too_many) - 1)

    def _choices_above(self, context: int, taken: frozenset[int]) -> list[int]:
        """The open choices that taking `context` settles, from the lowest up."""
        choices = taken & self.conditions.sized
        (lowest,) = choices - {self.chooser[choice] for choice in choices}
        path = [lowest]
        while (parent := self.chooser[path[-1]]) is not None and parent in choices:
            path.append(parent)
        return path
