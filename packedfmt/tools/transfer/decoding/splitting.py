"""A pack as trees of words, and as the smallest rules of which its others are joined."""

from __future__ import annotations

from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from packedfmt._base.cancellation import check_cancelled
from packedfmt.core.model.pack import Pack
from packedfmt.core.model.parts import Side, label_contexts
from packedfmt.core.model.rule import Rule, instantiate
from packedfmt.core.model.selections import Conditions, Selection, reach
from packedfmt.core.model.tree import Tree
from packedfmt.structures.graph import NO_HEAD, Graph

#: The relation of a word of which nothing better is known.
SOME_RELATION = "dep"


class RuleSide(NamedTuple):
    """One side of a rule. Each node of its tree comes after its head."""

    tree: Graph
    #: The context of each node, and those of them that are variables.
    contexts: Sequence[int]
    variables: set[int]
    #: The edges that the tree has no room for, between contexts. They may lead out of the rule.
    extra_edges: list[tuple[int, str, int]]
    #: False if no edge leads from the root to some node.
    connected: bool


class SmallestRule(NamedTuple):
    """A root's smallest rule that has the same variables on both sides."""

    root: int
    selection: Selection
    source: RuleSide
    target: RuleSide
    #: The variables at which the pack has larger rules.
    joints: frozenset[int]
    #: True if the pack does not list the root, so that this is only the rest of a larger rule.
    inner: bool
    #: True if it also has the optional contexts that stand on one side only, and so are no roots.
    full: bool


class _SideIndex:
    """One side's constraints by their label."""

    def __init__(self, side: Side, name: str) -> None:
        self.tree = Tree(side.deps, name)
        self._constraints = side.constraints
        self._labelled: dict[int, list[int]] = {}
        for index, constraint in enumerate(side.constraints):
            for context in label_contexts(constraint.label):
                self._labelled.setdefault(context, []).append(index)

    def rule_side(self, root: int, selection: Set[int]) -> RuleSide:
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

        rows: list[tuple[int, str, int]] = []
        seen: set[int] = set()
        others: list[tuple[int, str, int]] = []
        parent = self.tree.parent

        def grow(head: int, relation: str, top: int) -> None:
            waiting = [(head, relation, top)]
            seen.add(top)
            for place, (_, _, node) in enumerate(waiting, len(rows)):
                for label, value in edges.get(node, ()):
                    if value not in seen and parent.get(value, node) == node:
                        seen.add(value)
                        waiting.append((place, label, value))
                    else:
                        others.append((place, label, value))
            rows.extend(waiting)

        # Edges that follow the relation statements come first, so that reentrancy is left over.
        grow(NO_HEAD, "", root)
        extra = []
        for head, relation, value in others:
            if value not in seen and (value in selection or parent.get(value) in selection):
                grow(head, relation, value)
            else:
                extra.append((rows[head][2], relation, value))
        strays = sorted((lemmas.keys() | features.keys() | edges.keys()) - seen)
        for node in strays:
            if node not in seen and node in selection:
                grow(0, SOME_RELATION, node)
        heads, relations, contexts = zip(*rows, strict=True)
        own = [tuple(features.get(context, ())) for context in contexts]
        tree = Graph.of(list(map(lemmas.get, contexts)), heads, relations, own)
        return RuleSide(tree, contexts, seen - selection, extra, not strays)


class PackSplitter:
    """Splits a pack that has a target side into its smallest rules, and joins them again."""

    def __init__(self, pack: Pack) -> None:
        self.pack = pack
        self._sides = _SideIndex(pack.source, "source"), _SideIndex(pack.target, "target")
        self._conditions = Conditions([side.tree for side in self._sides], pack.roots)
        self._roots = frozenset(self._conditions.roots)
        self.shared = self._conditions.shared
        self._unshared = self._conditions.sized - self.shared

    def whole(self) -> tuple[RuleSide, RuleSide]:
        source, target = (s.rule_side(s.tree.contexts[0], s.tree.members) for s in self._sides)
        return source, target

    def joined(self, roots: Sequence[tuple[int, bool]]) -> Rule:
        """The rule that joins the smallest ones with these `root` and `full`, the top one first."""
        parts = filter(None, (self._smallest(*root) for root in roots))
        top, selection = roots[0][0], {c for part in parts for c in part.selection}
        sides = self.pack.source.constraints, self.pack.target.constraints
        return instantiate(*sides, top, selection, self._conditions.size(top, selection))

    def smallest_rules(self) -> Iterator[SmallestRule]:
        trees = self._conditions.trees
        for root in sorted(self.shared):
            check_cancelled()
            if root in self._roots or not any(root in tree.obligatory for tree in trees):
                if bare := self._smallest(root, False):
                    yield bare
                full = self._smallest(root, True) if self._unshared else None
                if full and (bare is None or full.selection != bare.selection):
                    yield full

    def _smallest(self, root: int, full: bool) -> SmallestRule | None:
        conditions = self._conditions
        if (choices := conditions.choices(root)) is None:
            return None
        selection, free = choices
        while True:
            source, target = (side.rule_side(root, selection) for side in self._sides)
            one_sided = source.variables ^ target.variables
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
            s.contexts[head] in s.variables for s in (source, target) for head in s.tree.heads[1:]
        ):
            return None
        candidates = source.variables & free & self.shared
        joints = frozenset(c for c in candidates if self._parents(c) <= selection)
        return SmallestRule(root, selection, source, target, joints, root not in self._roots, full)

    def _parents(self, context: int) -> set[int]:
        return {tree.parent[context] for tree in self._conditions.trees if context in tree.parent}
