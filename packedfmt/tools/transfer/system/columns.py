"""The words of many sentences as columns of hashes, from which the models' features are made."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from packedfmt.structures.graph import NO_HEAD, Features, Graph
from packedfmt.tools.learning.hashing import hash_text

from .units import forms_of, lemmas_of

Hashes = NDArray[np.uint64]
Integers = NDArray[np.int64]
Scores = NDArray[np.float32]
Column = NDArray[np.uint64] | NDArray[np.int64] | NDArray[np.bool_]

_ODD = np.uint64(0x9E3779B97F4A7C15)
_HALF = np.uint64(32)
#: How many of a word's atomic features, and of its dependents, are seen one by one.
_FEATURES, _DEPENDENTS = 6, 4
_PART = 8192


def mixed(*columns: Column) -> Hashes:
    """A hash of each row of the columns."""
    hashes = columns[0].astype(np.uint64) * _ODD
    for column in columns[1:]:
        hashes ^= hashes >> _HALF
        hashes = (hashes + column.astype(np.uint64, copy=False)) * _ODD
    return hashes


def feature_rows(templates: Sequence[Sequence[Column]]) -> Hashes:
    """A matrix with a column for each template, which is the columns that it conjoins."""
    rows = np.empty((len(templates), len(templates[0][0])), np.uint64)
    for number, columns in enumerate(templates):
        rows[number] = mixed(*columns)
    rows += np.arange(1, len(templates) + 1, dtype=np.uint64)[:, None]
    rows *= _ODD
    rows ^= rows >> _HALF
    return np.ascontiguousarray(rows.T)


def counting_up(sizes: Integers) -> Integers:
    """0, 1, 0, 1, 2 for the sizes 2, 3."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def starts_of(sizes: Sequence[int] | Integers) -> Integers:
    """0, 2, 5 for the sizes 2, 3."""
    return np.concatenate([[0], np.cumsum(sizes, dtype=np.int64)])


def distance_class(distances: Integers) -> Integers:
    """Signed distances, with the long ones in a few classes."""
    return np.sign(distances) * np.searchsorted([1, 2, 3, 4, 5, 7, 11], abs(distances), "right")


def word_class(features: Features) -> str:
    return next((value for name, value in features if name == "upos"), "")


@lru_cache(maxsize=2**14)
def _feature_hashes(features: Features) -> tuple[int, ...]:
    """Of all the features, of the word class, and of each feature."""
    each = [f"{name}={value}" for name, value in features]
    texts = ["|".join(each), word_class(features), *(each + [""] * _FEATURES)[:_FEATURES]]
    return tuple(map(hash_text, texts))


class WordColumns:
    """Words are numbered through all the sentences. Each column has one more row, for no word.

    So a column of words, such as `head`, may hold -1 and still index any other.
    """

    def __init__(self, graphs: Sequence[Graph]) -> None:
        self.lengths = np.array([len(graph.heads) for graph in graphs], np.int64)
        self.starts = starts_of(self.lengths)
        self.count = int(self.starts[-1])
        self.words = np.arange(self.count)

        forms = [form.lower() for graph in graphs for form in forms_of(graph)]
        self.form = hashed(forms)
        self.ending = hashed(form[-2:] for form in forms)
        self.lemma = hashed(lemma.lower() for graph in graphs for lemma in lemmas_of(graph))
        bundles = [_feature_hashes(features) for graph in graphs for features in graph.features]
        tags = np.array([*bundles, (0,) * (2 + _FEATURES)], np.uint64).T.copy()
        self.tag: Hashes = tags[0]
        self.word_class: Hashes = tags[1]
        self.features: list[Hashes] = list(tags[2:])

        position = counting_up(self.lengths)
        is_last = position == np.repeat(self.lengths - 1, self.lengths)
        self.previous = np.append(np.where(position == 0, -1, self.words - 1), -1)
        self.following = np.append(np.where(is_last, -1, self.words + 1), -1)

    def pairs(self) -> tuple[Integers, Integers]:
        """For each sentence, -1 and then each word, each with each word: a matrix by rows."""
        cells = self.lengths * (self.lengths + 1)
        first = np.repeat(self.starts[:-1], cells)
        rows, others = np.divmod(counting_up(cells), np.repeat(self.lengths, cells))
        return np.where(rows > 0, first + rows - 1, -1), first + others

    def matrices(self, scores: Scores) -> list[Scores]:
        """Each sentence's matrix, from a score for each of `pairs`."""
        parts = np.split(scores, np.cumsum(self.lengths * (self.lengths + 1))[:-1])
        return [part.reshape(-1, n) for part, n in zip(parts, self.lengths, strict=True)]


class TreeColumns(WordColumns):
    """The words with their places in the trees."""

    def __init__(self, graphs: Sequence[Graph]) -> None:
        super().__init__(graphs)
        self.relation = hashed(relation for graph in graphs for relation in graph.relations)
        first = np.repeat(self.starts[:-1], self.lengths)
        shapes = np.concatenate([_tree_shape(graph) for graph in graphs])
        shapes = np.where(shapes < 0, -1, shapes + first[:, None])
        columns = np.append(shapes, np.full((1, shapes.shape[1]), -1), 0).T.copy()
        self.head: Integers = columns[0]
        self.top: Integers = columns[1]
        #: The first and last word of each word's subtree.
        self.leftmost: Integers = columns[2]
        self.rightmost: Integers = columns[3]
        #: Its place in the preorder, and that of its subtree's last word there.
        self.rank: Integers = columns[4]
        self.last_rank: Integers = columns[5]
        #: Its outermost dependents, alternately from the left and from the right.
        self.dependents: list[Integers] = list(columns[6:])

    def dominates(self, above: Integers, below: Integers) -> NDArray[np.bool_]:
        rank = self.rank[below]
        return (self.rank[above] <= rank) & (rank <= self.last_rank[above])

    def branch(self, word: Integers, other: Integers) -> Integers:
        """The highest word at or above `word` that is not above `other`, or else `word`."""
        branch, rising = word.copy(), np.flatnonzero((word >= 0) & (other >= 0))
        while len(rising):
            heads = self.head[branch[rising]]
            rises = (heads >= 0) & ~self.dominates(heads, other[rising])
            rising = rising[rises]
            branch[rising] = heads[rises]
        return branch

    def kinship(self, one: Integers, other: Integers) -> Integers:
        """A number for how two words stand to each other in the tree."""
        head, other_head = self.head[one], self.head[other]
        kinds = [
            (one < 0) | (other < 0),
            one == other,
            head == other,
            other_head == one,
            head == other_head,
            self.head[head] == other,
            self.head[other_head] == one,
            self.dominates(other, one),
            self.dominates(one, other),
            self.head[head] == other_head,
            self.head[other_head] == head,
            np.ones(len(one), np.bool_),
        ]
        return np.asarray(np.argmax(kinds, 0), np.int64)


def hashed(texts: Iterable[str]) -> Hashes:
    return np.array([*map(hash_text, texts), 0], np.uint64)


def _tree_shape(graph: Graph) -> Integers:
    heads, count = graph.heads, len(graph.heads)
    leftmost, rightmost, ranks = list(range(count)), list(range(count)), [0] * count
    for rank, word in enumerate(graph.preorder):
        ranks[word] = rank
    last_ranks = ranks.copy()
    for word in reversed(graph.preorder):
        if (head := heads[word]) != NO_HEAD:
            leftmost[head] = min(leftmost[head], leftmost[word])
            rightmost[head] = max(rightmost[head], rightmost[word])
            last_ranks[head] = max(last_ranks[head], last_ranks[word])
    dependents = [
        [below[place] if len(below) > number else -1 for below in graph.dependents]
        for number, place in enumerate((0, -1, 1, -2)[:_DEPENDENTS])
    ]
    tops = [graph.preorder[0]] * count
    return np.array([heads, tops, leftmost, rightmost, ranks, last_ranks, *dependents], np.int64).T


def in_parts(
    features: Callable[[Integers, Integers], Hashes], ones: Integers, others: Integers
) -> Hashes:
    """The features of many pairs of words, made in parts that fit the processor's cache."""
    first = features(ones[:_PART], others[:_PART])
    rows = np.empty((len(ones), first.shape[1]), np.uint64)
    rows[:_PART] = first
    for start in range(_PART, len(ones), _PART):
        part = slice(start, start + _PART)
        rows[part] = features(ones[part], others[part])
    return rows
