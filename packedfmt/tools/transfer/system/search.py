"""Calling the search, which is in C (see search.h)."""

from __future__ import annotations

import ctypes
import struct
from array import array
from collections.abc import Sequence
from ctypes import c_char_p, c_int32, c_int64, c_void_p
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packedfmt.core.kernel.native import address, load_library
from packedfmt.tools.lm.table import NgramTable

from .columns import Scores
from .features import SEARCH_WEIGHTS
from .index import MAX_WORDS
from .ordering import OrderScores
from .treelets import MAX_SIZE

#: The most source words that are searched at once.
MAX_SOURCE = 64
TOKEN = struct.Struct("<4i2f")
_BEAM, _POPS = 16, 140
_FEWEST_POPS = 32
_DERIVATION = np.dtype(
    [
        ("key", "u8"),
        ("features", "f4", len(SEARCH_WEIGHTS)),
        ("step_count", "i4"),
        ("steps", "i4", (MAX_SOURCE * MAX_WORDS, 3)),
    ],
    align=True,
)
_NO_MEMORY = -1
_SIGNATURES = {
    "pk_translate": (c_int64, c_void_p, c_void_p, c_int64),
    "pk_best_heads": (c_int64, c_void_p, c_int32, c_void_p),
}


class _ProblemStruct(ctypes.Structure):
    _fields_ = (
        *((name, c_int64) for name in ("words", "option_count", "token_count", "beam", "pops")),
        *((name, c_void_p) for name in ("heads", "options")),
        ("tokens", c_char_p),
        *((name, c_void_p) for name in ("option_scores", "swaps", "successors", "weights")),
        *((name, c_void_p) for name in ("string", "tags", "deep")),
    )


class SearchProblem(NamedTuple):
    """One sentence as the search sees it. Nothing in it depends on the weights."""

    heads: Sequence[int]
    #: A row for each option, as `option_row` gives it.
    options: NDArray[np.int32]
    #: A `TOKEN` for each target word of each option.
    tokens: bytes
    #: A row for each option.
    features: NDArray[np.float64]
    order: OrderScores


class Derivation(NamedTuple):
    """A translation as the search finds it."""

    #: From left to right, an option and the range of its target words that is put out.
    steps: list[list[int]]
    features: list[float]
    score: float


def option_row(members: Sequence[int], length: int) -> tuple[int, ...]:
    return len(members), length, *members, *[0] * (MAX_SIZE - len(members))


def search(
    problem: SearchProblem,
    models: Sequence[NgramTable | None],
    weights: list[float],
    nbest: int,
    beam: int | None = None,
) -> list[Derivation]:
    """The best derivations with different words, under the string, tag and deep syntax models."""
    scale = np.array(weights)
    own = scale[: len(SEARCH_WEIGHTS)].astype(np.float32)
    scores = (problem.features * scale[len(own) :]).sum(1).astype(np.float32)
    heads = array("i", problem.heads)
    beam = beam or _BEAM
    pops = max(beam * _POPS // _BEAM, _FEWEST_POPS)
    given = _ProblemStruct(
        *(len(heads), len(scores), len(problem.tokens) // TOKEN.size, beam, pops),
        *(address(heads), problem.options.ctypes.data, problem.tokens),
        *(numbers.ctypes.data for numbers in (scores, *problem.order, own)),
        *(model and ctypes.addressof(model.struct) for model in models),
    )
    results = np.empty(nbest, _DERIVATION)
    count = _checked(_library().pk_translate(ctypes.byref(given), results.ctypes.data, nbest))
    found = []
    for number in range(count):
        _, searched, step_count, all_steps = results[number]
        steps = all_steps[:step_count]
        features = np.append(searched, problem.features[steps[steps[:, 1] == 0, 0]].sum(0))
        found.append(Derivation(steps.tolist(), features.tolist(), float((features * scale).sum())))
    return sorted(found, key=lambda derivation: -derivation.score)


def best_heads(scores: Scores) -> list[int]:
    """The best projective tree. `scores` has a row for being the top, and one for each head."""
    heads = np.empty(scores.shape[1], np.int32)
    _checked(_library().pk_best_heads(scores.ctypes.data, len(heads), heads.ctypes.data))
    return [int(head) for head in heads]


def _checked(status: int) -> int:
    if status == _NO_MEMORY:
        raise MemoryError
    if status < 0:
        raise ValueError("the search was given a word or an option that does not exist")
    return status


@cache
def _library() -> ctypes.CDLL:
    return load_library(__file__, _SIGNATURES)
