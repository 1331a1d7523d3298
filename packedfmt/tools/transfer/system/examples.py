"""Matrices of features as examples for a chooser."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from typing import TypeVar

import numpy as np

from packedfmt.tools.learning.linear import Chooser, FlatExamples, train_chooser

from .columns import Hashes, Integers, Scores, starts_of

_Item = TypeVar("_Item")
_NOTHING = np.empty(0, np.uint64)
_FEWEST_BITS, _EPOCHS, _RATE = 10, 3, 0.1


def labelled(
    contexts: Hashes, labels: Sequence[Sequence[int]], answers: Sequence[int] = ()
) -> FlatExamples:
    """An example for each row of `contexts`, whose candidates are one label each."""
    starts = starts_of(list(map(len, labels)))
    return FlatExamples(
        contexts.ravel(),
        np.arange(len(contexts) + 1) * contexts.shape[1],
        starts,
        np.fromiter(chain.from_iterable(labels), np.uint64, starts[-1]),
        np.arange(starts[-1] + 1),
        _NOTHING,
        np.zeros(starts[-1] + 1, np.int64),
        np.array(answers or [0] * len(labels), np.int64),
    )


def ranked(rows: Hashes, sizes: Integers, answers: Integers) -> FlatExamples:
    """Examples of so many candidates, each of which has a row of features of its own."""
    return _with_own(rows, np.full(len(rows), rows.shape[1]), sizes, answers)


def yes_or_no(rows: Hashes, answers: Integers) -> FlatExamples:
    """An example for each row, whose sum of weights becomes the log odds of the answer 1."""
    return _with_own(rows, np.tile([0, rows.shape[1]], len(rows)), np.full(len(rows), 2), answers)


def _with_own(rows: Hashes, widths: Integers, sizes: Integers, answers: Integers) -> FlatExamples:
    return FlatExamples(
        _NOTHING,
        np.zeros(len(sizes) + 1, np.int64),
        starts_of(sizes),
        _NOTHING,
        np.zeros(len(widths) + 1, np.int64),
        rows.ravel(),
        starts_of(widths),
        answers,
    )


def row_sums(chooser: Chooser, rows: Hashes) -> Scores:
    """Each row's sum of weights."""
    return chooser.scores(
        ranked(rows, np.array([len(rows)]), np.zeros(1, np.int64)), normalise=False
    )


def trained(examples: FlatExamples, most_bits: int) -> Chooser:
    """A chooser with as many weights as the examples call for."""
    bits = (len(examples.context) * 4 + len(examples.own)).bit_length() - 1
    bits = min(max(bits, _FEWEST_BITS), most_bits)
    return train_chooser(examples, bits=bits, epochs=_EPOCHS, rate=_RATE)


def spread(items: Sequence[_Item], cost: int, budget: int) -> Sequence[_Item]:
    """Evenly spaced items, as many as the budget allows if all of them have that cost."""
    count = max(len(items) * budget // max(cost, 1), 1)
    return items if count >= len(items) else [items[n * len(items) // count] for n in range(count)]
