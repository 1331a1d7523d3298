"""A stream of tree pairs, cut into blocks that fit in memory, and each pair's links."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Iterator, Sequence
from math import isqrt
from typing import NamedTuple, Protocol

import numpy as np

from .dictionary import Dictionary, headword
from .grid import Floats, Grid, Sentence
from .model import Model

BLOCK_CELLS = 2**21
PIECE_CELLS = 2**18
# What holding a word costs, in cells. It bounds a block of very short sentences.
_WORD_CELLS = 4
_UNUSED_DICTIONARY = (
    "the dictionary has no pair of lemmas from any sentence pair, so it changed no link; "
    "is it for these two languages?"
)

Links = list[tuple[int, int]]


class Tree(Protocol):
    @property
    def heads(self) -> Sequence[int]: ...
    @property
    def relations(self) -> Sequence[str]: ...
    @property
    def predicates(self) -> Sequence[str | None]: ...
    @property
    def features(self) -> Sequence[tuple[tuple[str, str], ...]]: ...


class _Piece(NamedTuple):
    """A sentence pair or, of a very long one, a stretch that starts at these two words."""

    source: Sentence
    target: Sentence
    source_start: int
    target_start: int
    is_last: bool


def align(
    pairs: Iterable[tuple[Tree, Tree]], dictionary: Dictionary | None = None
) -> Iterator[Links]:
    """Each pair's links, in order. It reads a block of some thousand pairs ahead.

    At the end, it warns of a dictionary that was of no use.
    """
    model = Model()
    links: Links = []
    helped = False
    for block in _blocks(piece for pair in pairs for piece in _pieces(*pair)):
        aligned, listed = _align_block(block, model, dictionary)
        helped |= listed
        for piece, found in zip(block, aligned, strict=True):
            links += found
            if piece.is_last:
                yield links
                links = []
    if dictionary and not helped:
        warnings.warn(_UNUSED_DICTIONARY, stacklevel=1)


def _pieces(source: Tree, target: Tree) -> Iterator[_Piece]:
    left, right = len(source.heads), len(target.heads)
    count = isqrt((left * right - 1) // PIECE_CELLS) + 1
    for at in range(count):
        rows, columns = (slice(n * at // count, n * (at + 1) // count) for n in (left, right))
        sentences = _sentence(source, rows), _sentence(target, columns)
        yield _Piece(*sentences, rows.start, columns.start, at == count - 1)


def _sentence(tree: Tree, words: slice) -> Sentence:
    return Sentence(
        [lemma or "" for lemma in tree.predicates[words]],
        # A reader that knows the part of speech gives it first.
        [f[0][1] if f and f[0][0] == "upos" else "" for f in tree.features[words]],
        [relation.partition(":")[0] for relation in tree.relations[words]],
        [head - words.start for head in tree.heads[words]],
    )


def _blocks(pieces: Iterable[_Piece]) -> Iterator[list[_Piece]]:
    block: list[_Piece] = []
    cells = 0
    for piece in pieces:
        block.append(piece)
        left, right = len(piece.source.heads), len(piece.target.heads)
        cells += left * right + _WORD_CELLS * (left + right)
        if cells >= BLOCK_CELLS:
            yield block
            block, cells = [], 0
    if block:
        yield block


def _align_block(
    block: list[_Piece], model: Model, dictionary: Dictionary | None
) -> tuple[list[Links], bool]:
    """Each piece's links, and whether the dictionary has any of the block's pairs of words."""
    grid = Grid([(piece.source, piece.target) for piece in block])
    listed = _listed(block, grid, dictionary)
    any_listed = bool(listed.any())
    cells = model.links(grid, listed)
    rows, columns = grid.rows[cells], grid.columns[cells]
    found = grid.source.sentence[rows], grid.source.position[rows], grid.target.position[columns]
    links: list[Links] = [[] for _ in block]
    for at, i, j in zip(*(part.tolist() for part in found), strict=True):
        links[at].append((block[at].source_start + i, block[at].target_start + j))
    return links, any_listed


def _listed(block: list[_Piece], grid: Grid, dictionary: Dictionary | None) -> Floats:
    """For each cell that the dictionary has, its share of the source word's translations."""
    shares = np.zeros(grid.size)
    if dictionary:
        row_starts = iter(grid.row_starts.tolist())
        for piece in block:
            columns: dict[str, list[int]] = {}
            for column, lemma in enumerate(piece.target.lemmas):
                columns.setdefault(headword(lemma), []).append(column)
            for lemma, start in zip(piece.source.lemmas, row_starts, strict=False):
                translations = set(dictionary.get(headword(lemma), ()))
                for word in translations.intersection(columns):
                    for column in columns[word]:
                        shares[start + column] = 1 / len(translations)
    return shares
