"""Data-Oriented Translation: the fragment pairs whose roots and frontiers are linked nodes."""

from __future__ import annotations

import os
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import count, zip_longest

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.input import open_input
from packedfmt.core.model import Pack
from packedfmt.structures.links import Link, parse_links
from packedfmt.structures.phrase import PhraseTree, mothers, tree_side

from .penn import Located


def pair_packs(
    sources: Iterable[Located], targets: Iterable[Located], links: str | os.PathLike[str]
) -> Iterator[Pack]:
    """A pack for each pair of trees. The file `links` has a line for each pair."""
    with open_input(links) as file:
        rows = zip_longest(sources, targets, text_lines(file))
        number = 0
        try:
            for number, (source, target, line) in enumerate(rows, 1):
                if source is None and target is None:
                    if line.strip():
                        cause = "there are links on this line, but the trees have ended"
                        raise PackedError("count-mismatch", cause)
                elif source is None or target is None:
                    _, path, start = source or target
                    cause = f"tree {number:,} has no partner, as the other side has ended"
                    raise PackedError("count-mismatch", cause, path=path, line=start)
                elif line is None:
                    raise PackedError("count-mismatch", f"there is no line for pair {number:,}")
                else:
                    yield pair_pack(str(number), source.tree, target.tree, parse_links(line))
        except PackedError as error:
            if error.path is None:
                error.locate(path=file.label, line=number)
            raise


def pair_pack(pack_id: str, source: PhraseTree, target: PhraseTree, links: Sequence[Link]) -> Pack:
    """Linked nodes share a context. Any other node goes wherever its mother has her daughters."""
    forward, backward = _one_to_one(source, target, links)
    _check_dominance(source, target, forward, backward)
    fresh = count(len(source))
    contexts = [backward[node] if node in backward else next(fresh) for node in range(len(target))]
    return Pack(pack_id, tree_side(source, cuts=forward), tree_side(target, contexts, backward))


def _one_to_one(
    source: PhraseTree, target: PhraseTree, links: Sequence[Link]
) -> tuple[dict[int, int], dict[int, int]]:
    forward: dict[int, int] = {}
    backward: dict[int, int] = {}
    for i, j in links:
        if i >= len(source) or j >= len(target):
            cause = (
                f"the link {i}-{j} is out of range: the source has {len(source):,} nodes and the "
                f"target {len(target):,}, counted from 0 as 'fragments TREES --numbers' shows"
            )
            raise PackedError("bad-link", cause)
        for other in (i, forward.setdefault(i, j)), (backward.setdefault(j, i), j):
            if other != (i, j):
                cause = f"the links {other[0]}-{other[1]} and {i}-{j} share a node; keep only one"
                raise PackedError("bad-link", cause)
    return forward, backward


def _check_dominance(
    source: PhraseTree, target: PhraseTree, forward: dict[int, int], backward: dict[int, int]
) -> None:
    """A cut at a pair must take the same links off both trees, or a frontier loses its partner."""
    sides = ("source", source, forward, target), ("target", target, backward, source)
    for side, tree, partners, other in sides:
        ends = _subtree_ends(other)
        for node, ancestor in _linked_ancestors(tree, partners).items():
            if node in partners and not (
                partners[ancestor] < partners[node] < ends[partners[ancestor]]
            ):
                upper, lower = (
                    f"{n}-{partners[n]}" if side == "source" else f"{partners[n]}-{n}"
                    for n in (ancestor, node)
                )
                cause = (
                    f"the links {upper} and {lower} cross: {excerpt(tree[ancestor].category)} is "
                    f"above {excerpt(tree[node].category)} in the {side}, but their partners are "
                    "not so; keep only one"
                )
                raise PackedError("bad-link", cause)


def _linked_ancestors(tree: PhraseTree, linked: Container[int]) -> dict[int, int]:
    """The nearest linked ancestor of each node that has one."""
    found: dict[int, int] = {}
    for node, mother in mothers(tree).items():
        if mother in linked:
            found[node] = mother
        elif mother in found:
            found[node] = found[mother]
    return found


def _subtree_ends(tree: PhraseTree) -> list[int]:
    """For each node, the number that follows those of its descendants."""
    ends = list(range(1, len(tree) + 1))
    for node, mother in reversed(mothers(tree).items()):
        ends[mother] = max(ends[mother], ends[node])
    return ends
