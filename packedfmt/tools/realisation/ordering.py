"""The order of a tree's words: training the model, and calling the search (see ordering.h)."""

from __future__ import annotations

import ctypes
import re
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from ctypes import byref, c_double, c_int64, c_void_p
from functools import cache, lru_cache
from itertools import accumulate

import numpy as np

from packedfmt._base.reporting import progress
from packedfmt.core.kernel.native import address, checked, load_library, zeros
from packedfmt.structures.graph import NO_HEAD, Features, Graph
from packedfmt.tools.learning.hashing import hash_pairs, hash_text
from packedfmt.tools.learning.linear import Chooser, ChooserTraining, FlatExamples
from packedfmt.tools.lm.table import NgramTable

from .casing import folded, tag_of
from .inflection import RankedForms

#: Of the string model's logarithms to base 10, against the natural ones of the other models.
STRING_WEIGHT = 1.0
_EPOCHS = 4
_RATE = 0.05
_L2 = 1e-3
_MOST_BITS = 22
_WEIGHTS_A_WORD = 64
#: As in ordering.h.
_WORD_FEATURES = 7
#: The features of a batch of examples. Those of the largest family fit.
_ROOM = 2**21
_LEAST_FEATURES_A_CANDIDATE = 16
_DIGIT = re.compile(r"\d")

_SIGNATURES = {
    "pk_order_examples": (c_int64, c_void_p, c_void_p, c_int64, c_void_p),
    "pk_realise": (c_int64, c_void_p, c_void_p, c_void_p, c_void_p, c_double, c_void_p),
}


class _ForestStruct(ctypes.Structure):
    _fields_ = (
        ("count", c_int64),
        *((name, c_void_p) for name in ("words", "heads", "item_starts", "items", "extents")),
    )


class _OrderExamplesStruct(ctypes.Structure):
    _fields_ = (
        *((name, c_int64) for name in ("room", "examples")),
        *((name, c_void_p) for name in ("candidate_starts", "feature_starts", "features")),
    )


class _HashedForest:
    """Trees as C sees them. A word's items are in the order of their numbers."""

    def __init__(self, trees: Iterable[Graph]) -> None:
        words, heads, starts = array("Q"), array("i"), array("i", [0])
        items, extents = array("i"), array("i")
        for tree in trees:
            offset = len(heads)
            words.frombytes(b"".join(map(_hashes, tree.predicates, tree.relations, tree.features)))
            heads.extend([head if head == NO_HEAD else head + offset for head in tree.heads])
            for word, below in enumerate(tree.dependents):
                if below:
                    items.extend([item + offset for item in sorted([word, *below])])
                starts.append(len(items))
            for first, last, size in _extents(tree):
                extents.extend((first + offset, last + offset, size))
        self.item_starts = starts
        self._arrays = words, heads, starts, items, extents
        self.struct = _ForestStruct(len(heads), *map(address, self._arrays))


def learn_order(graphs: Iterable[Graph]) -> Chooser:
    """Learn from trees whose words are in sentence order."""
    forest = _HashedForest(graphs)
    heads = np.flatnonzero(np.diff(forest.item_starts)).astype(np.int32)
    bits = min((_WEIGHTS_A_WORD * forest.struct.count).bit_length(), _MOST_BITS)
    training, done = ChooserTraining(bits=bits, rate=_RATE, l2=_L2), 0
    with progress("learning word order", lambda: (done, _EPOCHS * len(heads))):
        for epoch in range(_EPOCHS):
            shuffled = heads[hash_pairs(np.arange(len(heads)), epoch).argsort()]
            for count, examples in _example_batches(forest, shuffled):
                training.learn(examples)
                done += count
    return training.chooser()


def best_order(
    tree: Graph, forms: Sequence[RankedForms], model: Chooser, strings: NgramTable | None
) -> list[tuple[int, str]]:
    """The words in sentence order, each with one of its `forms`. Heads must precede dependents."""
    forest = _HashedForest([tree])
    spellings = [form for own in forms for form, _ in own]
    starts = array("i", accumulate(map(len, forms), initial=0))
    ids = array("i", [strings.id(form.lower()) if strings else 0 for form in spellings])
    scores = array("f", [score for own in forms for _, score in own])
    choices = (c_void_p * 3)(address(starts), address(ids), scores.buffer_info()[0])
    chosen = zeros("i", len(forms))
    models = byref(model.struct), byref(strings.struct) if strings else None
    checked(
        _library().pk_realise(
            byref(forest.struct), choices, *models, STRING_WEIGHT, address(chosen)
        )
    )
    return [(bisect_right(starts, form) - 1, spellings[form]) for form in chosen]


def _example_batches(
    forest: _HashedForest, heads: np.typing.NDArray[np.int32]
) -> Iterator[tuple[int, FlatExamples]]:
    """How many heads each batch covers, and its examples, which the next overwrites.

    A corpus's features would fill gigabytes, and are quickly made again.
    """
    features = np.empty(_ROOM, np.uint64)
    candidates, starts, nothing = np.zeros((3, _ROOM // _LEAST_FEATURES_A_CANDIDATE), np.int64)
    out = _OrderExamplesStruct(_ROOM, 0, *(a.ctypes.data for a in (candidates, starts, features)))
    while len(heads):
        count = _library().pk_order_examples(
            byref(forest.struct), heads.ctypes.data, len(heads), byref(out)
        )
        heads, rows = heads[count:], candidates[out.examples]
        examples = FlatExamples(
            context=features[:0],
            context_starts=nothing[: out.examples + 1],
            candidate_starts=candidates[: out.examples + 1],
            labels=features[:0],
            label_starts=nothing[: rows + 1],
            own=features[: starts[rows]],
            own_starts=starts[: rows + 1],
            answers=nothing[: out.examples],
        )
        yield count, examples


def _extents(tree: Graph) -> list[list[int]]:
    """The first and last word of each subtree, and its size."""
    extents = [[word, word, 1] for word in range(len(tree.heads))]
    for word in tree.preorder[:0:-1]:
        (first, last, size), above = extents[word], extents[tree.heads[word]]
        above[:] = min(first, above[0]), max(last, above[1]), size + above[2]
    return extents


@lru_cache(2**16)
def _hashes(lemma: str | None, relation: str, features: Features) -> bytes:
    """A `WordHashes`."""
    word = folded(lemma or "")
    # All the digits of a number tell its kind, such as a year.
    ending = _DIGIT.sub("0", word) if word[:1].isdigit() else word[-2:]
    each = sorted(f"{name}={value}" for name, value in features if name != "upos")
    tag = tag_of(features)
    texts = [relation, tag, word, "|".join([tag, *each]), ending, *each[:_WORD_FEATURES]]
    unused = [0] * max(_WORD_FEATURES - len(each), 0)
    return array("Q", [*map(hash_text, texts), *unused]).tobytes()


@cache
def _library() -> ctypes.CDLL:
    return load_library(__file__, _SIGNATURES)
