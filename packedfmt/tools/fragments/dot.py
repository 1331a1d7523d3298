"""Data-Oriented Translation: the fragment pairs whose roots and frontiers are linked nodes."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, zip_longest

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.input import open_input
from packedfmt.core.model import Pack
from packedfmt.structures.links import Link, parse_links
from packedfmt.structures.phrase import PhraseTree, mothers, phrase_numbers, tree_side

from .files import LocatedTree


def pair_packs(
    sources: Iterable[LocatedTree], targets: Iterable[LocatedTree], links: str | os.PathLike[str]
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
    left, right = phrase_numbers(source), phrase_numbers(target)
    _check_one_to_one(links, len(left), len(right))
    sources, targets = list(left), list(right)
    forward = {sources[i]: targets[j] for i, j in links}
    backward = {partner: node for node, partner in forward.items()}
    _check_dominance("source", source, target, forward, {sources[i]: (i, j) for i, j in links})
    _check_dominance("target", target, source, backward, {targets[j]: (i, j) for i, j in links})
    fresh = count(len(left))
    contexts = {node: left[backward[node]] if node in backward else next(fresh) for node in right}
    return Pack(pack_id, tree_side(source, left, forward), tree_side(target, contexts, backward))


def _check_one_to_one(links: Sequence[Link], sources: int, targets: int) -> None:
    forward: dict[int, int] = {}
    backward: dict[int, int] = {}
    for i, j in links:
        if i >= sources or j >= targets:
            cause = (
                f"the link {i}-{j} is out of range: the source has {sources:,} nodes and the "
                f"target {targets:,}, counted from 0 as 'fragments TREES --numbers' shows"
            )
            raise PackedError("bad-link", cause)
        for other in (i, forward.setdefault(i, j)), (backward.setdefault(j, i), j):
            if other != (i, j):
                cause = f"the links {other[0]}-{other[1]} and {i}-{j} share a node; keep only one"
                raise PackedError("bad-link", cause)


def _check_dominance(
    side: str, tree: PhraseTree, other: PhraseTree, partners: dict[int, int], links: dict[int, Link]
) -> None:
    """A cut at a pair must take the same links off both trees, or a frontier loses its partner."""
    # In preorder, a node's descendants are those after it up to its last.
    last = list(range(len(other)))
    for node in last[::-1]:
        if daughters := other[node].daughters:
            last[node] = last[daughters[-1]]
    linked_above: dict[int, int | None] = {}
    for node, mother in mothers(tree).items():
        above = linked_above[node] = mother if mother in partners else linked_above.get(mother)
        if above is None or node not in partners:
            continue
        if not partners[above] < partners[node] <= last[partners[above]]:
            upper, lower = ("{}-{}".format(*links[each]) for each in (above, node))
            cause = (
                f"the links {upper} and {lower} cross: {excerpt(tree[above].label)} is above "
                f"{excerpt(tree[node].label)} in the {side}, but their partners are not so; "
                "keep only one"
            )
            raise PackedError("bad-link", cause)
