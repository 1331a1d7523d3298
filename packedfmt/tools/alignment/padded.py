"""Sentence pairs in batches of like lengths, padded so that a batch is one array."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from packedfmt.structures.links import Link

from .grid import AlignerTree, Floats, sums
from .markov import jump_kinds

_BATCH_CELLS = 2**16
#: Longer sentences are linked in stretches, as the work grows with the cube of the length.
_LONGEST = 200

TreePair = tuple[AlignerTree, AlignerTree]
_Item = TypeVar("_Item", bound=np.generic)


class PairStretch(NamedTuple):
    """A sentence pair, or a part of a long one, and the number of the pair."""

    number: int
    trees: TreePair

    def length(self) -> int:
        return max(len(tree.heads) for tree in self.trees)


class PaddedSide:
    """One language's sentences of a batch. Its arrays run over sentences and their words."""

    def __init__(self, trees: Sequence[AlignerTree], first_word: int) -> None:
        lengths = np.array([len(tree.heads) for tree in trees])
        self.present = np.arange(lengths.max()) < lengths[:, None]
        self.next_word = first_word + int(lengths.sum())
        #: Each word's number among those of all batches. Padding has 0.
        self.words = np.zeros(self.present.shape, np.intp)
        self.words[self.present] = np.arange(first_word, self.next_word)
        self.heads = np.full(self.present.shape, -1)
        self.heads[self.present] = [head for tree in trees for head in tree.heads]
        self.heads[(self.heads < 0) | (self.heads >= lengths[:, None])] = -1
        self.jumps = jump_kinds(self.heads, self.present)
        #: Each word's chance so far that some word of the other sentence explains it.
        self.explained = np.zeros(self.present.shape)


class PaddedBatch:
    """Its arrays of cells run over pairs, source words and target words."""

    def __init__(self, stretches: Sequence[PairStretch], first_words: Sequence[int]) -> None:
        self.stretches = stretches
        self.sides = [PaddedSide([s.trees[n] for s in stretches], first_words[n]) for n in (0, 1)]
        self.present = self.sides[0].present[:, :, None] & self.sides[1].present[:, None, :]
        #: How much each cell counts as a link so far.
        self.agreed = np.zeros(self.present.shape, np.float32)

    def spread(self, values: Sequence[NDArray[_Item]]) -> tuple[NDArray[_Item], NDArray[_Item]]:
        """Values for each language's words, shaped to combine into cells."""
        source, target = self.sides
        return values[0][source.words][:, :, None], values[1][target.words][:, None, :]

    def cells_of(self, links: Sequence[Sequence[Link]]) -> NDArray[np.bool_]:
        """Which cells are among the links, which are given for all pairs of the corpus."""
        cells = np.zeros_like(self.present)
        for at, (number, (source, target)) in enumerate(self.stretches):
            rows, columns = source.link_names, target.link_names
            for i, j in links[number]:
                if i in rows and j in columns:
                    cells[at, rows.index(i), columns.index(j)] = True
        return cells

    def links_in_tree(self) -> tuple[Floats, Floats]:
        """For each cell, how much its words' heads are linked, and how much their dependents."""
        count, rows, columns = self.present.shape
        source, target = self.sides[0].heads[:, :, None], self.sides[1].heads[:, None, :]
        above = (np.arange(count)[:, None, None] * rows + source) * columns + target
        above[(source < 0) | (target < 0)] = above.size
        below = sums(above.ravel(), self.agreed.ravel().astype(np.float64), above.size + 1)
        return np.append(self.agreed, 0)[above], below[:-1].reshape(above.shape)


def padded_batches(pairs: Sequence[TreePair]) -> Iterator[PaddedBatch]:
    """The pairs, shortest first."""
    stretches = sorted(_stretches(pairs), key=lambda s: (s.length(), len(s.trees[0].heads)))
    first_words, start = [0, 0], 0
    for end, stretch in enumerate(stretches, 1):
        if (end - start) * stretch.length() ** 2 >= _BATCH_CELLS or end == len(stretches):
            batch = PaddedBatch(stretches[start:end], first_words)
            first_words, start = [side.next_word for side in batch.sides], end
            yield batch


def _stretches(pairs: Sequence[TreePair]) -> Iterator[PairStretch]:
    for number, pair in enumerate(pairs):
        parts = (max(len(tree.heads) for tree in pair) - 1) // _LONGEST + 1
        for at in range(parts):
            source, target = pair if parts == 1 else (tree.part(at, parts) for tree in pair)
            if source.heads and target.heads:
                yield PairStretch(number, (source, target))
