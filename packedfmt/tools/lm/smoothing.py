"""Interpolated modified Kneser-Ney smoothing (Chen and Goodman, 1998), of strings and of paths.

The total of a context is the sum over what follows it. It is never the context's own count, as a
word that occurs once may have many dependents.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packedfmt._base.errors import PackedError

from .arpa import END, NEVER, START, UNKNOWN

UNKNOWN_ID, START_ID, END_ID = range(3)
MARKERS = (UNKNOWN, START, END)

#: Words, and for each the position of the one before or above it, which is -1 for the start.
#: None is the end marker.
WordTree = tuple[Sequence[str | None], Iterable[int]]
Integers = NDArray[np.int64]

# For counts of 1, 2 and more, where there is too little data to estimate them.
_FIXED_DISCOUNTS = (0.5, 1.0, 1.5)


class NgramLevel(NamedTuple):
    """The n-grams of one length. Those of length 1 are all the words, by id."""

    #: Where each n-gram without its last word is, in the level below.
    contexts: Integers
    words: Integers
    log10: NDArray[np.float64]
    #: NaN for an n-gram that nothing follows.
    backoffs: NDArray[np.float64]


class _CountedLevel(NamedTuple):
    contexts: Integers
    words: Integers
    #: Where each n-gram without its first word is, in the level below.
    suffixes: Integers
    counts: Integers


def estimate(trees: Iterable[WordTree], order: int) -> tuple[list[str], list[NgramLevel]]:
    """The words by id, of which `MARKERS` are the first, and the n-grams of each length."""
    vocabulary, words, previous = _numbered(trees)
    if len(words) == 1:
        raise PackedError("no-sentences", "there are no words to train on")
    counted = _counted(words, previous, len(vocabulary), order)
    uniform = 1 / (np.count_nonzero(counted[0].counts) + 1)
    shorter = np.array([uniform])
    levels: list[NgramLevel] = []
    for level in counted:
        shorter, weights = _interpolated(level, shorter)
        log10 = np.log10(shorter)
        if levels:
            levels[-1].backoffs[:] = np.log10(weights)
        else:
            # Readers expect both markers, even where they are never predicted.
            log10[[marker for marker in (START_ID, END_ID) if not level.counts[marker]]] = NEVER
        levels.append(NgramLevel(level.contexts, level.words, log10, np.full(len(log10), np.nan)))
    return vocabulary, levels


def _numbered(trees: Iterable[WordTree]) -> tuple[list[str], Integers, Integers]:
    """The vocabulary, and each token's word and predecessor. Token 0 starts all the trees."""
    seen: dict[str | None, int] = {None: END_ID}
    words, previous = array("q", [START_ID]), array("q", [0])
    for tokens, above in trees:
        first = len(words)
        words.extend([seen.setdefault(token, len(seen) + END_ID) for token in tokens])
        previous.extend([first + position if position >= 0 else 0 for position in above])
    # Sorted, so that the order of the sentences does not matter.
    ordinary = sorted(word for word in seen if word is not None)
    ids = np.arange(len(MARKERS) + len(ordinary))
    ids[[seen[word] for word in ordinary]] = ids[len(MARKERS) :].copy()
    return [*MARKERS, *ordinary], ids[np.asarray(words)], np.asarray(previous)


def _counted(words: Integers, previous: Integers, size: int, order: int) -> list[_CountedLevel]:
    """An n-gram counts the different words that stand before it, or if none can, itself."""
    nothing = np.zeros(size, np.int64)
    counts = np.bincount(words[1:], minlength=size)
    levels = [_CountedLevel(nothing, np.arange(size), nothing, counts)]
    # By token, the n-gram of the last level that ends there, or -1 if the start is too near.
    ending = words
    for _ in range(1, order):
        tokens = np.flatnonzero(ending[previous] >= 0)
        tokens = tokens[tokens > 0]
        keys = ending[previous[tokens]] * size + words[tokens]
        keys, found, counts = np.unique(keys, return_inverse=True, return_counts=True)
        suffixes = np.empty(len(keys), np.int64)
        suffixes[found] = ending[tokens]
        before = np.bincount(suffixes, minlength=len(levels[-1].counts))
        np.copyto(levels[-1].counts, before, where=before > 0)
        levels.append(_CountedLevel(keys // size, keys % size, suffixes, counts))
        ending = np.full(len(words), -1)
        ending[tokens] = found
    return levels


def _discounts(counts: Integers) -> tuple[float, ...]:
    having = np.bincount(counts.clip(max=5), minlength=5).tolist()
    if not all(having[1:5]):
        return _FIXED_DISCOUNTS
    scale = having[1] / (having[1] + 2 * having[2])
    discounts = tuple(k - (k + 1) * scale * having[k + 1] / having[k] for k in (1, 2, 3))
    # One of 0, give or take rounding, would leave nothing for the words not seen in a context.
    return discounts if min(discounts) > 1e-9 else _FIXED_DISCOUNTS


def _interpolated(
    level: _CountedLevel, shorter: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The probabilities of one length's n-grams, and the weight each context gives to `shorter`."""
    contexts, counts = level.contexts, level.counts
    taken = np.array([0, *_discounts(counts)])[counts.clip(max=3)]
    totals = np.bincount(contexts, counts, len(shorter))
    weights = np.bincount(contexts, taken, len(shorter)) / np.where(totals > 0, totals, np.nan)
    own = (counts - taken) / totals[contexts]
    return own + weights[contexts] * shorter[level.suffixes], weights
