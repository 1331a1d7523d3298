"""Links for translation: a target word has at most one, and a source word may have several."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from packedfmt.structures.graph import Graph
from packedfmt.structures.links import Link
from packedfmt.tools.alignment.aligner import BLOCK_CELLS
from packedfmt.tools.alignment.grid import AlignerTree, Grid
from packedfmt.tools.alignment.model import LinkModel

#: How much likelier a link is for being one of the user's.
_GIVEN_ODDS = 10.0
_LEAST_CHANCE = 0.5


def link(
    pairs: Sequence[tuple[Graph, Graph]], given: Sequence[Sequence[Link]] | None
) -> list[list[Link]]:
    """Each pair's links between nodes, with each source word's main link first."""
    model = LinkModel()
    links: list[list[Link]] = [[] for _ in pairs]
    for block in _blocks(pairs):
        grid = Grid([(AlignerTree.of(pairs[n][0]), AlignerTree.of(pairs[n][1])) for n in block])
        odds = np.ones(grid.size)
        if given is not None:
            starts = grid.row_starts[grid.source.starts].tolist()
            for n, start in zip(block, starts, strict=True):
                width = len(pairs[n][1].heads)
                odds[[start + i * width + j for i, j in given[n]]] = _GIVEN_ODDS
        cells = np.flatnonzero(model.chances(grid, np.zeros(grid.size), odds) > _LEAST_CHANCE)
        rows, columns = grid.rows[cells], grid.columns[cells]
        found = (
            grid.source.sentence[rows],
            grid.source.position[rows],
            grid.target.position[columns],
        )
        for at, i, j in zip(*(part.tolist() for part in found), strict=True):
            links[block[at]].append((i, j))
    return links


def _blocks(pairs: Sequence[tuple[Graph, Graph]]) -> Iterator[range]:
    start = cells = 0
    for end, (source, target) in enumerate(pairs, 1):
        cells += len(source.heads) * len(target.heads)
        if cells >= BLOCK_CELLS or end == len(pairs):
            yield range(start, end)
            start, cells = end, 0
