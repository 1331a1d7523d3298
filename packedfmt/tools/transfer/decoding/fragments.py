"""A pack as trees of words, and as the smallest rules of which its others are joined."""

from __future__ import annotations

from collections.abc import Iterator, Set
from typing import NamedTuple

from packedfmt._base.cancellation import check_cancelled
from packedfmt.core.model.pack import Pack
from packedfmt.core.model.parts import Side, label_contexts
from packedfmt.core.model.selections import Conditions, Selection, reach
from packedfmt.core.model.tree import Tree
from packedfmt.structures.graph import NO_HEAD, Features

#: The relation of a word of which nothing better is known.
SOME_RELATION = "dep"


class Item(NamedTuple):
    """A node or a variable of a fragment. `head` is an earlier item."""

    context: int
    head: int
    relation: str
    lemma: str | None
    features: Features
    variable: bool


class Fragment(NamedTuple):
    """One side of a rule as a tree, and the edges that the tree has no room for."""

    items: list[Item]
    extra_edges: list[tuple[int, str, int]]
    #: False if no edge leads from the root to some node.
    connected: bool

    def variables(self) -> set[int]:
        return {item.context for item in self.items if item.variable}


class Unit(NamedTuple):
    """A root's smallest rule that has the same variables on both sides."""

    root: int
    selection: Selection
    source: Fragment
    target: Fragment
    #: The variables at which the pack has larger rules.
    joints: frozenset[int]
    #: True if the pack does not list the root, so that this is only the rest of a larger rule.
    inner: bool
    #: True if it also has the optional contexts that stand on one side only, and so are no roots.
    full: bool


class _Reader:
    """One side's constraints by their label."""

    def __init__(self, side: Side, name: str) -> None:
        self.tree = Tree(side.deps, name)
        self._constraints = side.constraints
        self._labelled: dict[int, list[int]] = {}
        for index, constraint in enumerate(side.constraints):
            for context in label_contexts(constraint.label):
                self._labelled.setdefault(context, []).append(index)

    def fragment(self, root: int, selection: Set[int]) -> Fragment:
        lemmas: dict[int, str] = {}
        features: dict[int, list[tuple[str, str]]] = {}
        edges: dict[int, list[tuple[str, int]]] = {}
        for index in sorted({i for label in selection for i in self._labelled.get(label, ())}):
            _, relation, subject, value = self._constraints[index]
            if isinstance(value, int):
                edges.setdefault(subject, []).append((relation, value))
            elif not isinstance(value, str):
                raise TypeError(f"a transfer rule holds nodes and atoms, not {value}")
            elif relation == "pred" and subject not in lemmas:
                lemmas[subject] = value
            else:
                features.setdefault(subject, []).append((relation, value))

        items: list[Item] = []
        seen: set[int] = set()
        others: list[tuple[int, str, int]] = []
        parent = self.tree.parent

        def grow(head: int, relation: str, top: int) -> None:
            waiting = [(head, relation, top)]
            seen.add(top)
            for head, relation, node in waiting:
                own, place = tuple(features.get(node, ())), len(items)
                variable = node not in selection
                items.append(Item(node, head, relation, lemmas.get(node), own, variable))
                for label, value in edges.get(node, ()):
                    if value not in seen and parent.get(value, node) == node:
                        seen.add(value)
                        waiting.append((place, label, value))
                    else:
                        others.append((place, label, value))

        # Edges that follow the relation statements come first, so that reentrancy is left over.
        grow(NO_HEAD, "", root)
        extra = []
        for head, relation, value in others:
            if value not in seen and (value in selection or parent.get(value) in selection):
                grow(head, relation, value)
            else:
                extra.append((items[head].context, relation, value))
        strays = sorted((lemmas.keys() | features.keys() | edges.keys()) - seen)
        for node in strays:
            if node not in seen and node in selection:
                grow(0, SOME_RELATION, node)
        return Fragment(items, extra, not strays)


class Anatomy:
    """What the decoder needs of a pack that has a target side. No rule is enumerated."""

    def __init__(self, pack: Pack) -> None:
        self._sides = _Reader(pack.source, "source"), _Reader(pack.target, "target")
        self._conditions = Conditions([side.tree for side in self._sides], pack.roots)
        self._roots = frozenset(self._conditions.roots)
        self.shared = self._conditions.shared
        self._unshared = self._conditions.sized - self.shared

    def whole(self) -> tuple[Fragment, Fragment]:
        source, target = (s.fragment(s.tree.contexts[0], s.tree.members) for s in self._sides)
        return source, target

    def size(self, root: int, selection: Set[int]) -> int:
        return self._conditions.size(root, selection)

    def units(self) -> Iterator[Unit]:
        trees = self._conditions.trees
        for root in sorted(self.shared):
            check_cancelled()
            useful = root in self._roots or not any(root in tree.obligatory for tree in trees)
            if not useful:
                continue
            if unit := self.unit(root, False):
                yield unit
            full = self.unit(root, True) if self._unshared else None
            if full and (unit is None or full.selection != unit.selection):
                yield full

    def unit(self, root: int, full: bool) -> Unit | None:
        conditions = self._conditions
        if (choices := conditions.choices(root)) is None:
            return None
        selection, free = choices
        while True:
            source, target = (side.fragment(root, selection) for side in self._sides)
            variables = source.variables()
            one_sided = variables ^ target.variables()
            if full:
                optional = self._unshared & free - selection
                one_sided |= {c for c in optional if self._parents(c) <= selection}
            if not one_sided:
                break
            if not one_sided & free:
                return None
            selection |= reach(one_sided & free, conditions.needs, free)
        # A variable stands for a whole subtree, so the rule can put nothing below it.
        if not source.connected or any(
            side.items[item.head].variable for side in (source, target) for item in side.items[1:]
        ):
            return None
        joints = frozenset(
            context
            for context in variables & free & self.shared
            if self._parents(context) <= selection
        )
        return Unit(root, selection, source, target, joints, root not in self._roots, full)

    def _parents(self, context: int) -> set[int]:
        return {tree.parent[context] for tree in self._conditions.trees if context in tree.parent}
