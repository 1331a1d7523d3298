"""Many sentence pairs as flat arrays, with a cell for each source word and target word."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from packedfmt.structures.graph import Graph

from .spelling import code

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Keys = NDArray[np.int64]
_Item = TypeVar("_Item", bound=np.generic)


class AlignerTree(NamedTuple):
    """What the aligner reads of a graph. A lemma or tag may be empty; a head out of range is none.

    Workers send these, as a `Graph` takes over twice as long to unpickle (64 against 26 µs a pair
    of PUD's sentences), and the one process that aligns sets the pace.
    """

    lemmas: Sequence[str]
    tags: Sequence[str]
    relations: Sequence[str]
    heads: Sequence[int]
    link_names: Sequence[int]

    @classmethod
    def of(cls, graph: Graph) -> AlignerTree:
        lemmas = [lemma or "" for lemma in graph.predicates]
        # A reader that knows the part of speech gives it first.
        tags = [f[0][1] if f and f[0][0] == "upos" else "" for f in graph.features]
        relations = [relation.partition(":")[0] for relation in graph.relations]
        return cls(lemmas, tags, relations, graph.heads, graph.link_names())

    def part(self, number: int, parts: int) -> AlignerTree:
        """One of so many stretches of equal length."""
        own = slice(len(self.heads) * number // parts, len(self.heads) * (number + 1) // parts)
        labels = self.lemmas[own], self.tags[own], self.relations[own]
        return AlignerTree(*labels, [h - own.start for h in self.heads[own]], self.link_names[own])


def numbered(texts: Sequence[str]) -> tuple[list[str], Indices]:
    """The distinct texts, and each text's place among them."""
    numbers = {text: number for number, text in enumerate(dict.fromkeys(texts))}
    return list(numbers), np.array([numbers[text] for text in texts], np.intp)


def codes(texts: Sequence[str]) -> Keys:
    distinct, places = numbered(texts)
    return np.array([code(text) for text in distinct], np.int64)[places]


class GridSide:
    """One language's sentences, end to end."""

    def __init__(self, sentences: Sequence[AlignerTree]) -> None:
        self.lengths = np.array([len(sentence.heads) for sentence in sentences], np.intp)
        self.starts = np.cumsum(self.lengths) - self.lengths
        self.sentence = np.repeat(np.arange(len(sentences)), self.lengths)
        self.count = len(self.sentence)
        self.position = np.arange(self.count) - self.starts[self.sentence]
        self.length = self.lengths[self.sentence]
        self.lemmas = [lemma for sentence in sentences for lemma in sentence.lemmas]
        self.tags = codes([tag for sentence in sentences for tag in sentence.tags])
        self.relations = codes([name for sentence in sentences for name in sentence.relations])
        self.heads = np.array([head for sentence in sentences for head in sentence.heads], np.intp)

    def has(self, position: Indices) -> NDArray[np.bool_]:
        """For each word, whether its sentence has a word at that position."""
        return (position >= 0) & (position < self.length)


class Grid:
    """Each pair's cells, row after row: a row is a source word and a column a target word."""

    def __init__(self, pairs: Sequence[tuple[AlignerTree, AlignerTree]]) -> None:
        self.source = source = GridSide([left for left, _ in pairs])
        self.target = target = GridSide([right for _, right in pairs])
        self._widths = target.lengths[source.sentence]
        self.row_starts = np.cumsum(self._widths) - self._widths
        self.rows = np.repeat(np.arange(source.count), self._widths)
        self.size = len(self.rows)
        cells = np.arange(self.size)
        self.columns = cells + self.by_row(target.starts[source.sentence] - self.row_starts)

        def moved(row: Indices, column: Indices) -> Indices:
            down = self.by_row((row - source.position) * self._widths)
            inside = self.by_row(source.has(row)) & target.has(column)[self.columns]
            across = (column - target.position)[self.columns]
            return np.where(inside, cells + down + across, self.size)

        # Other cells for each cell. Where there is none, `size` stands for a spare that holds 0.
        self.heads = moved(source.heads, target.heads)
        self._above = moved(source.position - 1, target.position)
        self._below = moved(source.position + 1, target.position)
        self._has_left = target.position[self.columns] > 0

    def by_row(self, values: NDArray[_Item]) -> NDArray[_Item]:
        """For each cell, the value of its source word."""
        return np.repeat(values, self._widths)

    def row_sums(self, values: Floats) -> Floats:
        return np.repeat(sums(self.rows, values, self.source.count), self._widths)

    def column_sums(self, values: Floats) -> Floats:
        totals: Floats = sums(self.columns, values, self.target.count)[self.columns]
        return totals

    def left(self, values: Floats) -> Floats:
        return np.append(0.0, values[:-1] * self._has_left[1:])

    def right(self, values: Floats) -> Floats:
        return np.append(values[1:] * self._has_left[1:], 0.0)

    def above(self, values: Floats) -> Floats:
        return np.append(values, 0.0)[self._above]

    def below(self, values: Floats) -> Floats:
        return np.append(values, 0.0)[self._below]

    def at_heads(self, values: Floats) -> Floats:
        return np.append(values, 0.0)[self.heads]

    def at_dependents(self, values: Floats) -> Floats:
        return sums(self.heads, values, self.size + 1)[:-1]


def sums(groups: Indices, values: Floats, count: int) -> Floats:
    """Each group's sum, added strictly in order, so that every machine rounds alike."""
    return np.bincount(groups, values, count).astype(np.float64, copy=False)
