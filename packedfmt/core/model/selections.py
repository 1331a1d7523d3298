"""Which selections a pack has, and in what order (SPEC.md sections 3.1 to 3.3)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from packedfmt._base.cancellation import check_cancelled

from .tree import Tree

Selection = frozenset[int]


class Choices(NamedTuple):
    """What is settled, and what is open, under a root that has rules."""

    #: In every rule, and a rule itself: the root's first.
    smallest: Selection
    #: In some rules and not in others.
    free: frozenset[int]


class Conditions:
    """The conditions on a pack's selections, as implications between two contexts."""

    def __init__(self, trees: Sequence[Tree], roots: Sequence[int]) -> None:
        self.trees = trees
        self.contexts = frozenset.union(*(tree.members for tree in trees))
        self.shared = frozenset.intersection(*(tree.members for tree in trees))
        self.roots = sorted(roots or self.shared)
        #: The contexts that add one to a rule's size.
        self.sized = self.contexts.difference(*(tree.obligatory for tree in trees))

        self.needs: dict[int, list[int]] = {context: [] for context in self.contexts}
        self.needed_by: dict[int, list[int]] = {context: [] for context in self.contexts}
        for tree in trees:
            for dependent, parent in tree.parent.items():
                self._imply(dependent, parent)
                if dependent in tree.obligatory:
                    self._imply(parent, dependent)

    def _imply(self, context: int, needed: int) -> None:
        self.needs[context].append(needed)
        self.needed_by[needed].append(context)

    def size(self, root: int, selection: Set[int]) -> int:
        return 1 + len(self.sized & selection - {root})

    def choices(self, root: int) -> Choices | None:
        """None if the root's conditions contradict each other."""
        subtrees = [frozenset(tree.subtree(root)) for tree in self.trees]
        below = frozenset.union(*subtrees)
        # Below the root on one side, but elsewhere in the other side's tree.
        strays = [
            context
            for tree, subtree in zip(self.trees, subtrees, strict=True)
            for context in (below - subtree) & tree.members
        ]
        # The root does not need its parents, so nothing is passed on from the root or through it.
        within = below - {root}
        excluded = reach(strays, self.needed_by, within)
        obligatory = [context for context in self.needs[root] if self._obliges(root, context)]
        included = reach(obligatory, self.needs, within)
        if included & excluded:
            return None
        return Choices(included | {root}, within - included - excluded)

    def _obliges(self, parent: int, context: int) -> bool:
        return any(context in t.obligatory and t.parent[context] == parent for t in self.trees)

    def selections(
        self, root: int, max_size: int | None, start: Selection | None = None
    ) -> Iterator[Selection]:
        """A root's selections in order, from its first or from `start`."""
        choices = self.choices(root)
        if choices is None or not self._fits(root, choices.smallest, max_size):
            return
        smallest, free = choices
        selection = start or smallest
        while True:
            yield selection
            # As in adding one to a binary number: set the last bit that can be set, keep the
            # bits before it, and clear those after it that nothing needs.
            for bit in reversed(self._settable(free - selection)):
                if bit not in free:
                    continue
                least = smallest | reach([bit], self.needs, free)
                if not self._fits(root, least, max_size):
                    free -= reach([bit], self.needed_by, free)  # In no rule that fits.
                    continue
                kept = [context for context in selection & free if context < bit]
                following = least | reach(kept, self.needs, free)
                if self._fits(root, following, max_size):
                    selection = following
                    break
            else:
                return

    def _settable(self, left_out: frozenset[int]) -> list[int]:
        """The contexts of `left_out` that need no lower one of them, ascending."""
        found, unseen = [], set(left_out)
        for context in sorted(left_out):
            if context in unseen:
                found.append(context)
                unseen -= reach([context], self.needed_by, unseen)
        return found

    def _fits(self, root: int, selection: Selection, max_size: int | None) -> bool:
        return max_size is None or self.size(root, selection) <= max_size


def reach(
    starts: Iterable[int], edges: Mapping[int, Sequence[int]], within: Set[int]
) -> frozenset[int]:
    """`starts`, and all that `edges` lead to from them without leaving `within`."""
    check_cancelled()  # Every search over a pack's contexts comes by here.
    found = set(starts)
    pending = list(found)
    while pending:
        for context in edges[pending.pop()]:
            if context in within and context not in found:
                found.add(context)
                pending.append(context)
    return frozenset(found)
