"""A stream of tree pairs, cut into blocks that fit in memory, and each pair's links."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator
from math import isqrt
from typing import NamedTuple

import numpy as np

from packedfmt.structures.links import Link

from .dictionary import Dictionary, headword
from .grid import AlignerTree, Floats, Grid
from .model import LinkModel

BLOCK_CELLS = 2**21
PIECE_CELLS = 2**18
# What holding a word costs, in cells. It bounds a block of very short sentences.
_WORD_CELLS = 4
_UNUSED_DICTIONARY = (
    "the dictionary has no pair of lemmas from any sentence pair, so it changed no link; "
    "is it for these two languages?"
)


class _PairPart(NamedTuple):
    """A sentence pair or, of a very long one, a stretch."""

    source: AlignerTree
    target: AlignerTree
    is_last: bool


def align(
    pairs: Iterable[tuple[AlignerTree, AlignerTree]], dictionary: Dictionary | None = None
) -> Iterator[list[Link]]:
    """Each pair's links, as a file would name them. It reads some thousand pairs ahead.

    At the end, it warns of a dictionary that was of no use.
    """
    model = LinkModel()
    links: list[Link] = []
    helped = False
    for block in _blocks(pairs):
        aligned, listed = _align_block(block, model, dictionary)
        helped |= listed
        for part, found in zip(block, aligned, strict=True):
            links += found
            if part.is_last:
                yield links
                links = []
    if dictionary and not helped:
        warnings.warn(_UNUSED_DICTIONARY, stacklevel=1)


def _blocks(pairs: Iterable[tuple[AlignerTree, AlignerTree]]) -> Iterator[list[_PairPart]]:
    block: list[_PairPart] = []
    cells = 0
    for pair in pairs:
        parts = isqrt((len(pair[0].heads) * len(pair[1].heads) - 1) // PIECE_CELLS) + 1
        for at in range(parts):
            source, target = pair if parts == 1 else (tree.part(at, parts) for tree in pair)
            block.append(_PairPart(source, target, at == parts - 1))
            left, right = len(source.heads), len(target.heads)
            cells += left * right + _WORD_CELLS * (left + right)
            if cells >= BLOCK_CELLS:
                yield block
                block, cells = [], 0
    if block:
        yield block


def _align_block(
    block: list[_PairPart], model: LinkModel, dictionary: Dictionary | None
) -> tuple[list[list[Link]], bool]:
    """Each part's links, and whether the dictionary has any of the block's pairs of words."""
    grid = Grid([(part.source, part.target) for part in block])
    listed = _listed(block, grid, dictionary)
    cells = model.links(grid, listed)
    rows, columns = grid.rows[cells], grid.columns[cells]
    found = grid.source.sentence[rows], grid.source.position[rows], grid.target.position[columns]
    links: list[list[Link]] = [[] for _ in block]
    for at, i, j in zip(*(part.tolist() for part in found), strict=True):
        links[at].append((block[at].source.link_names[i], block[at].target.link_names[j]))
    return links, bool(listed.any())


def _listed(block: list[_PairPart], grid: Grid, dictionary: Dictionary | None) -> Floats:
    """For each cell that the dictionary has, its share of the source word's translations."""
    shares = np.zeros(grid.size)
    if dictionary:
        row_starts = iter(grid.row_starts.tolist())
        for part in block:
            columns: dict[str, list[int]] = {}
            for column, lemma in enumerate(part.target.lemmas):
                columns.setdefault(headword(lemma), []).append(column)
            for lemma, start in zip(part.source.lemmas, row_starts, strict=False):
                translations = set(dictionary.get(headword(lemma), ()))
                for word in translations.intersection(columns):
                    for column in columns[word]:
                        shares[start + column] = 1 / len(translations)
    return shares
