"""Numbering a tree's words by what they are, so that nothing can depend on the order given."""

from __future__ import annotations

from collections.abc import Sequence
from hashlib import blake2b

from packedfmt.structures.graph import NO_HEAD, Features, Graph


def canonical_order(tree: Graph, known: Sequence[Features]) -> list[int]:
    """The words in preorder, with each one's dependents sorted by digests of their subtrees.

    A word's `known` features come first. Its others only part subtrees that are otherwise alike.
    """
    keys = [(b"", b"")] * len(known)
    below: list[list[int]] = [[] for _ in known]
    for word in reversed(tree.preorder):
        below[word] = sorted(tree.dependents[word], key=keys.__getitem__, reverse=True)
        own = tree.predicates[word], tree.relations[word], known[word]
        keys[word] = (
            _digest(own, [keys[d][0] for d in below[word]]),
            _digest(sorted(tree.features[word]), [keys[d][1] for d in below[word]]),
        )
    order, waiting = [], tree.preorder[:1]
    while waiting:
        order.append(waiting.pop())
        waiting += below[order[-1]]
    return order


def rearranged(tree: Graph, order: Sequence[int], features: Sequence[Features]) -> Graph:
    """The bare tree with its words in `order`, and with these `features` for its own."""
    places = {word: place for place, word in enumerate(order)} | {NO_HEAD: NO_HEAD}
    return Graph(
        id=tree.id,
        lines=[tree.lines[word] for word in order],
        heads=[places[tree.heads[word]] for word in order],
        relations=[tree.relations[word] for word in order],
        predicates=[tree.predicates[word] for word in order],
        features=[features[word] for word in order],
    )


def _digest(own: object, below: list[bytes]) -> bytes:
    return blake2b(b"".join([ascii(own).encode(), *below]), digest_size=16).digest()
