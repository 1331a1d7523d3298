"""A log-linear model that chooses among candidates, with hashed features.

An example has a *context*, which is some features, and candidates. A candidate has *labels*, each
of which is crossed with every feature of the context, and may have features of its *own*. Its
score is the sum of the weights of both kinds. A feature or label is a hash (see hashing.py) or a
string. A context needs a constant feature if labels are to have weights by themselves.

>>> examples = ChoiceExamples()
>>> examples.add(["next=owl"], [["a"], ["an"]], answer=1)
>>> examples.add(["next=cat"], [["a"], ["an"]], answer=0)
>>> chooser = train_chooser(examples, bits=10)
>>> int(chooser.choose(["next=owl"], [["a"], ["an"]]).argmax())
1
"""

from __future__ import annotations

import ctypes
import os
from array import array
from collections.abc import Iterable, Sequence
from itertools import repeat
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from packedfmt._base.reporting import progress

from .arrays import MappedArrays, write_arrays
from .hashing import hash_pairs, hash_text
from .native import library

Features = Iterable[int | str]

_KIND = "log-linear weights 1"
_MAX_BITS = 30
# Between calls of C, Ctrl-C is heard and the bar moves.
_EXAMPLES_A_CALL = 20_000


class FlatExamples(NamedTuple):
    """Examples as flat arrays, for those who make them with numpy. `Examples` is the easy way.

    Example `e` has the context `context[context_starts[e]:context_starts[e + 1]]`, and so on.
    `label_starts` and `own_starts` go by candidate. An answer counts from its example's first
    candidate.
    """

    context: NDArray[np.uint64]
    context_starts: NDArray[np.int64]
    candidate_starts: NDArray[np.int64]
    labels: NDArray[np.uint64]
    label_starts: NDArray[np.int64]
    own: NDArray[np.uint64]
    own_starts: NDArray[np.int64]
    answers: NDArray[np.int64]


_TYPECODES = "QqqQqQqq"


class ChoiceExamples:
    """Examples that are added one by one, to train on or to score."""

    def __init__(self) -> None:
        self._columns = [
            array(typecode, [0] * name.endswith("starts"))
            for name, typecode in zip(FlatExamples._fields, _TYPECODES, strict=True)
        ]

    def __len__(self) -> int:
        return len(self._columns[-1])

    def add(
        self,
        context: Features,
        labels: Sequence[Features],
        answer: int = 0,
        own: Sequence[Features] | None = None,
    ) -> None:
        """Add an example. `labels` and `own` have an entry for each candidate; it may be empty."""
        if own is not None and len(own) != len(labels):
            raise ValueError(f"labels for {len(labels)} candidates, but features for {len(own)}")
        contexts, context_starts, candidate_starts, *rest, answers = self._columns
        all_labels, label_starts, all_own, own_starts = rest
        _add_rows(contexts, context_starts, [context])
        _add_rows(all_labels, label_starts, labels)
        if own is None:
            own_starts.extend(repeat(len(all_own), len(labels)))
        else:
            _add_rows(all_own, own_starts, own)
        candidate_starts.append(len(label_starts) - 1)
        answers.append(answer)

    def flat(self) -> FlatExamples:
        """Views of the examples. No more can be added while these are alive."""
        return FlatExamples(*(np.frombuffer(column, column.typecode) for column in self._columns))


def _add_rows(items: array[int], starts: array[int], rows: Iterable[Features]) -> None:
    for row in rows:
        items.extend([hash_text(item) if isinstance(item, str) else item for item in row])
        starts.append(len(items))


class _ExampleStruct(ctypes.Structure):
    #: What it points to.
    arrays: FlatExamples

    _fields_ = (("count", ctypes.c_int64), *((n, ctypes.c_void_p) for n in FlatExamples._fields))


def _example_struct(examples: ChoiceExamples | FlatExamples) -> _ExampleStruct:
    if isinstance(examples, ChoiceExamples):
        flat = examples.flat()
    else:
        flat = FlatExamples(*map(np.ascontiguousarray, examples, _TYPECODES))
        count, candidates = len(flat.answers), len(flat.label_starts) - 1
        _check_starts("context_starts", flat.context_starts, count, len(flat.context))
        _check_starts("candidate_starts", flat.candidate_starts, count, candidates)
        _check_starts("label_starts", flat.label_starts, candidates, len(flat.labels))
        _check_starts("own_starts", flat.own_starts, candidates, len(flat.own))
    struct = _ExampleStruct(len(flat.answers), *(column.ctypes.data for column in flat))
    struct.arrays = flat
    return struct


def _check_starts(name: str, starts: NDArray[Any], rows: int, items: int) -> None:
    if starts.shape != (rows + 1,) or starts[0] or starts[-1] != items or _falls(starts):
        raise ValueError(f"{name} must be {rows + 1:,} numbers that rise from 0 to {items:,}")


def _falls(numbers: NDArray[Any]) -> bool:
    return bool((numbers[1:] < numbers[:-1]).any())


class LinearModelStruct(ctypes.Structure):
    """`LinearModel` of linear.h."""

    _fields_ = (("weights", ctypes.c_void_p), ("mask", ctypes.c_uint64))


class Chooser:
    """Trained weights. C scores with `struct`, which is valid as long as this object lives."""

    def __init__(self, weights: NDArray[np.float32]) -> None:
        self.weights = np.ascontiguousarray(weights, np.float32)
        if len(weights).bit_count() != 1:
            raise ValueError(f"{len(weights):,} weights, which is no power of two")
        self.struct = LinearModelStruct(self.weights.ctypes.data, len(weights) - 1)

    @classmethod
    def open(cls, path: str | os.PathLike[str], *, verify: bool = True) -> Self:
        """Map the weights that `save` wrote."""
        file = MappedArrays(path, _KIND, verify=verify)
        weights = file.array("weights", np.float32)
        try:
            return cls(weights)
        except ValueError as error:
            raise file.damaged(f"it has {error}") from None

    def save(self, path: str | os.PathLike[str]) -> None:
        write_arrays(path, _KIND, {"weights": self.weights})

    def scores(
        self, examples: ChoiceExamples | FlatExamples, *, normalise: bool = True
    ) -> NDArray[np.float32]:
        """For all candidates in turn, their natural log probabilities, or else the bare sums."""
        struct = _example_struct(examples)
        scores = np.empty(len(struct.arrays.label_starts) - 1, np.float32)
        model, batch = ctypes.byref(self.struct), ctypes.byref(struct)
        library().pk_linear_scores(model, batch, normalise, scores.ctypes.data)
        return scores

    def choose(
        self, context: Features, labels: Sequence[Features], own: Sequence[Features] | None = None
    ) -> NDArray[np.float32]:
        """The log probabilities of one example's candidates. `scores` is faster for many."""
        examples = ChoiceExamples()
        examples.add(context, labels, own=own)
        return self.scores(examples)


def train_chooser(
    examples: ChoiceExamples | FlatExamples,
    *,
    bits: int = 20,
    epochs: int = 4,
    rate: float = 0.2,
    l2: float = 1e-3,
    damping: float = 0.1,
    seed: int = 0,
) -> Chooser:
    """Minimise the softmax loss with AdaGrad (Duchi, Hazan and Singer, 2011). It is repeatable.

    There are `2 ** bits` weights. Each step draws those that it touches towards 0 by `l2`.
    `damping` is where the sums of squared gradients start: without it, a feature's first step
    would be as long as `rate`, however slight the error.
    """
    training = ChooserTraining(bits=bits, rate=rate, l2=l2, damping=damping)
    struct = _example_struct(examples)
    count = struct.count
    with progress("learning", lambda: (training.steps, epochs * count), "examples"):
        for epoch in range(epochs):
            # numpy does not promise that its shuffles stay the same from version to version.
            order = hash_pairs(np.arange(count), hash_pairs(seed, epoch)).argsort()
            training.learn(struct.arrays, order)
    return training.chooser()


class ChooserTraining:
    """The steps of `train_chooser`, for examples that are too many to hold at once."""

    def __init__(self, *, bits: int, rate: float, l2: float, damping: float = 0.1) -> None:
        if not (0 <= bits <= _MAX_BITS and damping > 0):
            raise ValueError(f"bits must be from 0 to {_MAX_BITS}, and damping above 0")
        self.steps = 0
        self._settings = bits, rate, l2
        self._tables = np.zeros((2, 1 << bits), np.float32)
        self._tables[1] = damping

    def learn(self, examples: FlatExamples, order: NDArray[np.intp] | None = None) -> None:
        """Take a step for each example. `order` is a permutation of their numbers."""
        struct = _example_struct(examples)
        answers, sizes = struct.arrays.answers, np.diff(struct.arrays.candidate_starts)
        if len(wrong := np.flatnonzero((answers < 0) | (answers >= sizes))):
            raise ValueError(f"the answer of example {wrong[0]} is not among its candidates")
        scores = np.empty(sizes.max(initial=1), np.float32)
        order = np.arange(len(answers)) if order is None else order
        for start in range(0, len(order), _EXAMPLES_A_CALL):
            chosen = order[start : start + _EXAMPLES_A_CALL].astype(np.int64)
            library().pk_linear_train(
                *(self._tables.ctypes.data, ctypes.byref(struct), chosen.ctypes.data, len(chosen)),
                *(scores.ctypes.data, *self._settings),
            )
            self.steps += len(chosen)

    def chooser(self) -> Chooser:
        return Chooser(self._tables[0].copy())
