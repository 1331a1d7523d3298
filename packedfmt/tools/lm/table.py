"""A language model as a hash table of word ids, which is mapped from a file and read by C.

ngrams.h has the layout and the lookups. Scores are logarithms to base 10.

>>> table = NgramTable.of_strings([["a", "dog", "barks"], ["a", "cat"]], order=3)
>>> table.sentence(["a", "cat"]) > table.sentence(["cat", "a"])
True
>>> table.score(table.id("dog"), [START_ID, table.id("a")]).matched
3
"""

from __future__ import annotations

import ctypes
import os
from array import array
from collections.abc import Iterable, Sequence
from ctypes import c_double, c_float, c_int32, c_int64, c_void_p
from functools import cache
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from packedfmt.core.kernel.native import address, load_library
from packedfmt.structures.graph import Graph
from packedfmt.structures.reading_options import ReadingOptions
from packedfmt.tools.learning.arrays import MappedArrays, encode_strings, write_arrays
from packedfmt.tools.learning.hashing import hash_pairs

from .paths import word_tree
from .smoothing import END_ID, MARKERS, START_ID, UNKNOWN_ID, NgramLevel, WordTree, estimate

__all__ = ["END_ID", "START_ID", "UNKNOWN_ID", "NgramModelStruct", "NgramTable", "WordScore"]

MAX_TABLE_ORDER = 6
_KIND = "n-grams 1"
_BUCKETS_AN_NGRAM = 1.5
_EMPTY = 2**64 - 1
_SIGNATURES = {
    "pk_ngram_score": (c_float, c_void_p, c_void_p, c_int64, c_int32, c_void_p),
    "pk_ngram_total": (c_double, c_void_p, c_void_p, c_int64, c_void_p, c_int64),
}


class NgramModelStruct(ctypes.Structure):
    """`NgramModel` of ngrams.h."""

    _fields_ = (
        *((name, c_void_p) for name in ("unigrams", "slots")),
        *((name, c_int64) for name in ("words", "slot_count", "buckets", "order")),
    )


class WordScore(NamedTuple):
    """A word's score, and the length of the longest listed n-gram that ends in it."""

    log10: float
    matched: int


class NgramTable:
    """A Kneser-Ney model. C reads it through `struct`, which is valid as long as this object lives.

    The markers have ids but no spelling: a word `<s>` in a text is a word like any other.
    """

    def __init__(
        self,
        words: list[str],
        unigrams: NDArray[np.float32],
        slots: NDArray[np.uint64],
        buckets: int,
        order: int,
    ) -> None:
        #: By id, from the markers on.
        self.words = words
        self.order = order
        self._ids = dict(zip(words[len(MARKERS) :], range(len(MARKERS), len(words)), strict=True))
        self._unigrams, self._slots = unigrams, slots
        self.struct = NgramModelStruct(
            unigrams.ctypes.data, slots.ctypes.data, len(unigrams), len(slots), buckets, order
        )

    @classmethod
    def of_strings(cls, sentences: Iterable[Sequence[str]], order: int = 5) -> Self:
        """Estimate a model of sentences, whose words are taken as they are."""
        return cls.of_trees((([*s, None], range(-1, len(s))) for s in sentences), order)

    @classmethod
    def of_paths(
        cls,
        graphs: Iterable[Graph],
        order: int = 3,
        *,
        options: ReadingOptions | None = None,
        end_markers: bool = True,
    ) -> Self:
        """Estimate the deep syntax model that `train` does. `model_word` spells its words."""
        return cls.of_trees((word_tree(graph, options, end_markers) for graph in graphs), order)

    @classmethod
    def of_trees(cls, trees: Iterable[WordTree], order: int) -> Self:
        """Estimate a model of any words, each of which follows one other or the start."""
        if not 1 <= order <= MAX_TABLE_ORDER:
            raise ValueError(f"the order is {order}, but must be from 1 to {MAX_TABLE_ORDER}")
        words, levels = estimate(trees, order)
        return cls(words, _entries(levels[0]), *_hash_table(levels), order)

    @classmethod
    def open(cls, path: str | os.PathLike[str], *, verify: bool = True) -> Self:
        """Map the table that `save` wrote."""
        file = MappedArrays(path, _KIND, verify=verify)
        words, sizes = file.strings("words"), file.array("sizes", np.int64).tolist()
        unigrams, slots = file.array("unigrams", np.float32, 2), file.array("slots", np.uint64, 2)
        if not (
            len(words) >= len(MARKERS)
            and (unigrams.shape, slots.shape[1], len(sizes)) == ((len(words), 2), 2, 2)
            and 0 <= sizes[0] <= len(slots)
            and 1 <= sizes[1] <= MAX_TABLE_ORDER
        ):
            raise file.damaged("the sizes of its arrays do not agree")
        return cls(words, unigrams, slots, *sizes)

    def save(self, path: str | os.PathLike[str]) -> None:
        sizes = np.array([self.struct.buckets, self.order], np.int64)
        arrays: dict[str, NDArray[Any]] = {"unigrams": self._unigrams, "slots": self._slots}
        write_arrays(path, _KIND, {"sizes": sizes, "words": encode_strings(self.words), **arrays})

    def id(self, word: str) -> int:
        return self._ids.get(word, UNKNOWN_ID)

    def ids(self, words: Iterable[str]) -> NDArray[np.int32]:
        """The ids of some words, such as those of another vocabulary, to map it to this one."""
        return np.array([self._ids.get(word, UNKNOWN_ID) for word in words], np.int32)

    def score(self, word: int, context: Iterable[int] = ()) -> WordScore:
        """Score a word after a context of any length, whose nearest word is last."""
        before, matched = array("i", context), c_int32()
        log10 = _library().pk_ngram_score(
            ctypes.byref(self.struct), address(before), len(before), word, ctypes.byref(matched)
        )
        return WordScore(log10, matched.value)

    def total(self, words: Iterable[int], context: Iterable[int] = ()) -> float:
        """The sum of the scores of some words in a row, after a context."""
        before, row = array("i", context), array("i", words)
        model = ctypes.byref(self.struct)
        return float(
            _library().pk_ngram_total(model, address(before), len(before), address(row), len(row))
        )

    def sentence(self, words: Iterable[str]) -> float:
        """The score of a whole sentence, with its end."""
        return self.total([*map(self.id, words), END_ID], [START_ID])


def _entries(level: NgramLevel) -> NDArray[np.float32]:
    return np.column_stack([level.log10, np.nan_to_num(level.backoffs)]).astype(np.float32)


def _keys(levels: Sequence[NgramLevel]) -> NDArray[np.uint64]:
    """The keys of the last level."""
    keys, rows = levels[-1].words.astype(np.uint64), levels[-1].contexts
    for level in reversed(levels[:-1]):
        keys, rows = hash_pairs(keys, level.words[rows]), level.contexts[rows]
    return keys


def _hash_table(levels: Sequence[NgramLevel]) -> tuple[NDArray[np.uint64], int]:
    """The slots and the number of buckets. Sorted keys need no probing to find their slots."""
    if len(levels) == 1:
        return np.empty((0, 2), np.uint64), 0
    keys = np.concatenate([_keys(levels[:length]) for length in range(2, len(levels) + 1)])
    entries = np.concatenate([_entries(level) for level in levels[1:]]).view(np.uint64)[:, 0]
    ranks = keys.argsort()
    keys, entries = keys[ranks], entries[ranks]
    buckets, half, steps = int(_BUCKETS_AN_NGRAM * len(keys)), np.uint64(32), np.arange(len(keys))
    homes = ((keys >> half) * np.uint64(buckets) >> half).astype(np.int64)
    places = np.maximum.accumulate(homes - steps) + steps
    slots = np.zeros((max(buckets, places[-1] + 1), 2), np.uint64)
    slots[:, 0] = _EMPTY
    slots[places, 0], slots[places, 1] = keys, entries
    return slots, buckets


@cache
def _library() -> ctypes.CDLL:
    return load_library(__file__, _SIGNATURES)
