"""Making a pack of some of another's rules."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence, Set
from functools import cached_property
from typing import NamedTuple

from packedfmt.core.model import Constraint, Dep, Pack, Rule, Side
from packedfmt.core.model.pack import trusted_pack, unpacking, with_remarks
from packedfmt.core.model.parts import NO_PROPERTIES, label_contexts
from packedfmt.core.model.rule import instantiate
from packedfmt.core.model.selections import reach
from packedfmt.core.model.tree import Tree


class RootBranch(NamedTuple):
    """The rules of one root that select all of `taken`, and nothing else but some of `free`.

    Both `taken` and `taken | free` are selections themselves.
    """

    root: int
    taken: frozenset[int]
    free: frozenset[int]
    #: Those of `taken` that the pack itself leaves open.
    chosen: frozenset[int] = frozenset()


class Splitter:
    """Divides one pack's rules by root, and then by whether they select a context."""

    def __init__(self, pack: Pack) -> None:
        self.pack = pack
        self.conditions = unpacking(pack, None).conditions
        context, filters = pack.properties[:2]
        #: The pack's lists of constraints.
        self.groups = [pack.source.constraints, pack.target.constraints, context, *filters]

    def branch(self, root: int) -> RootBranch | None:
        """All the rules of a root, if it has any."""
        choices = self.conditions.choices(root)
        return None if choices is None else RootBranch(root, *choices)

    def roots(self) -> Iterator[RootBranch]:
        return filter(None, map(self.branch, self.conditions.roots))

    def taking(self, branch: RootBranch, context: int) -> RootBranch:
        root, taken, free, chosen = branch
        added = reach([context], self.conditions.needs, free)
        return RootBranch(root, taken | added, free - added, chosen | added)

    def leaving(self, branch: RootBranch, contexts: Iterable[int]) -> RootBranch:
        root, taken, free, chosen = branch
        return RootBranch(
            root, taken, free - reach(contexts, self.conditions.needed_by, free), chosen
        )

    def rule(self, root: int, selection: Set[int]) -> Rule:
        source, target, *_ = self.constraints(selection)
        size = self.conditions.size(root, selection)
        return instantiate(source, target, root, selection, size, self.pack.properties)

    def constraints(self, contexts: Set[int]) -> list[tuple[Constraint, ...]]:
        """Each group's constraints that `contexts` label, with no other context in a label."""
        kept = []
        for group, by_label in zip(self.groups, self._places, strict=True):
            places = {place for context in contexts for place in by_label.get(context, ())}
            rows = map(group.__getitem__, sorted(places))
            kept.append(tuple([c if type(c[0]) is int else _narrowed(c, contexts) for c in rows]))
        return kept

    def pack_of(self, branch: RootBranch, further_roots: Sequence[int] = ()) -> Pack:
        """A pack of just these rules, in their order. Chosen contexts no longer add to a size."""
        pack, contexts = self.pack, branch.taken | branch.free
        source, target, context, *filters = self.constraints(contexts)
        deps = [_deps(tree, branch, contexts) for tree in self.conditions.trees]
        sides = Side(deps[0], source), Side(deps[1], target) if len(deps) > 1 else Side()
        roots = (branch.root, *further_roots)
        if pack.properties is NO_PROPERTIES:
            part = trusted_pack(pack.id, *sides, roots)
        else:
            properties = pack.properties._replace(
                context=context, filters=[f for f in filters if f]
            )
            part = Pack(pack.id, *sides, roots, properties)
        return with_remarks(part, pack.scores, pack.notes) if pack.scores or pack.notes else part

    @cached_property
    def _places(self) -> list[dict[int, list[int]]]:
        found: list[dict[int, list[int]]] = [defaultdict(list) for _ in self.groups]
        for group, by_label in zip(self.groups, found, strict=True):
            for place, constraint in enumerate(group):
                for context in label_contexts(constraint.label):
                    by_label[context].append(place)
        return found


def _narrowed(constraint: Constraint, contexts: Set[int]) -> Constraint:
    label = tuple(context for context in label_contexts(constraint.label) if context in contexts)
    return constraint._replace(label=label if len(label) > 1 else label[0])


def _deps(tree: Tree, branch: RootBranch, contexts: frozenset[int]) -> tuple[Dep, ...]:
    below: dict[int, tuple[list[int], list[int]]] = {}
    for context in sorted(contexts & tree.members):
        if context != branch.root:
            obligatory = context in tree.obligatory or context in branch.chosen
            below.setdefault(tree.parent[context], ([], []))[obligatory].append(context)
    deps = [Dep(parent, tuple(may), tuple(must)) for parent, (may, must) in sorted(below.items())]
    return tuple(deps or [Dep(branch.root)])
