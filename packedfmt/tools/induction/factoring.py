"""Atomic features under optional contexts of their own, and back under their words'."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from packedfmt.core.model.pack import Pack, trusted_pack
from packedfmt.core.model.parts import Constraint, Dep, Side


def factored(pack: Pack, names: Collection[str]) -> Pack:
    """An induced pack with a new leaf for each word and feature named, numbered after the words.

    A leaf stands in both trees, below the same shared context, so a parallel pack stays parallel.
    """
    sides = pack.source, pack.target
    features = {
        (word, name)
        for side in sides
        for _, name, word, value in side.constraints
        if name in names and isinstance(value, str)
    }
    if not features:
        return pack
    left, right = trees = [_parents(side) for side in sides]
    shared = left.keys() & right.keys()
    leaves = {key: leaf for leaf, key in enumerate(sorted(features), max(*left, *right) + 1)}
    # Induction numbers a word that only one side has after its head.
    anchors = {word: word for word in shared}
    for word in sorted(left.keys() ^ right.keys()):
        anchors[word] = anchors[left[word] if word in left else right[word]]

    def grown(side: Side, words: Collection[int]) -> Side:
        below = {
            parent: ([*optional], tuple(obligatory)) for parent, optional, obligatory in side.deps
        }
        for (word, _), leaf in leaves.items():
            below.setdefault(word if word in words else anchors[word], ([], ()))[0].append(leaf)
        deps = [Dep(parent, tuple(free), bound) for parent, (free, bound) in sorted(below.items())]
        constraints = [
            Constraint(leaves[c.subject, c.relation], *c[1:])
            if c.relation in names and isinstance(c.value, str)
            else c
            for c in side.constraints
        ]
        return Side(tuple(deps), tuple(constraints))

    source, target = map(grown, sides, trees)
    return trusted_pack(pack.id, source, target, tuple(sorted(shared)))


def unfactored(pack: Pack) -> Pack:
    """A pack whose rules have every factored feature of their words. Others come back as they are.

    The leaves are known by their shape, as a set need not record its options.
    """
    if not (pack.roots and pack.target.deps) or pack.features:
        return pack
    sides = pack.source, pack.target
    left, right = trees = [_parents(side) for side in sides]
    leaves = (left.keys() & right.keys()).difference(pack.roots)
    for side, parents, other in zip(sides, trees, trees[::-1], strict=True):
        for dep in side.deps:
            leaves.difference_update([dep.parent], dep.obligatory)
        for label, _, subject, value in side.constraints:
            assert isinstance(label, int), "the pack needs no feature"
            leaves.difference_update((subject, value))
            beside = subject not in other or other.get(label) == subject
            if not (isinstance(value, str) and parents[label] == subject and beside):
                leaves.discard(label)
    if not leaves:
        return pack

    def pruned(side: Side) -> Side:
        deps = [d._replace(optional=[c for c in d.optional if c not in leaves]) for d in side.deps]
        constraints = [
            c._replace(label=c.subject) if c.label in leaves else c for c in side.constraints
        ]
        return Side(deps, constraints)

    return Pack(pack.id, pruned(pack.source), pruned(pack.target), pack.roots)


def _parents(side: Side) -> Mapping[int, int]:
    """Each context's parent. The top is its own."""
    parents = {dep.parent: dep.parent for dep in side.deps}
    for parent, optional, obligatory in side.deps:
        parents.update(dict.fromkeys([*optional, *obligatory], parent))
    return parents
