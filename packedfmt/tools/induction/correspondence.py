"""Which source and target words translate each other, with all that is below them."""

from __future__ import annotations

from collections.abc import Sequence

from packedfmt.structures.graph import Graph
from packedfmt.structures.links import Link


def counterparts(source: Graph, target: Graph, links: Sequence[Link]) -> dict[int, int]:
    """For each target word that corresponds to a source word, that word.

    No set of links is built. A set is summed up by its size and by the first and last of its
    source ends in preorder. If a target word's summary is a source word's, all its links end in
    that word's subtree, which is one stretch of the preorder; being as many, they are the same.
    """
    ranks = [0] * len(source.preorder)
    for rank, node in enumerate(source.preorder):
        ranks[node] = rank
    lowest_source = _lowest_words(source, [(i, ranks[i]) for i, _ in links], len(ranks))
    lowest_target = _lowest_words(target, [(j, ranks[i]) for i, j in links], len(ranks))
    found = {
        node: lowest_source[summary]
        for summary, node in lowest_target.items()
        if summary in lowest_source
    }
    found[target.preorder[0]] = source.preorder[0]
    return found


def _lowest_words(
    graph: Graph, ends: Sequence[tuple[int, int]], past_ranks: int
) -> dict[tuple[int, int, int], int]:
    """The lowest word below the top for each summary. A link is its word here and its rank."""
    heads = graph.heads
    sizes, firsts, lasts = [0] * len(heads), [past_ranks] * len(heads), [0] * len(heads)
    # Comparisons are written out, as min and max cost three times as much.
    for node, rank in ends:
        sizes[node] += 1
        if rank < firsts[node]:
            firsts[node] = rank
        if rank > lasts[node]:
            lasts[node] = rank

    lowest: dict[tuple[int, int, int], int] = {}
    for node in graph.preorder[:0:-1]:
        if size := sizes[node]:
            head, first, last = heads[node], firsts[node], lasts[node]
            lowest.setdefault((size, first, last), node)
            sizes[head] += size
            if first < firsts[head]:
                firsts[head] = first
            if last > lasts[head]:
                lasts[head] = last
    return lowest
