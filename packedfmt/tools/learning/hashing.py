"""Hashes of 64 bits that are the same on every machine and in every run, and in hashing.h."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .native import library

_MASK = 2**64 - 1
_FIRST_FACTOR, _SECOND_FACTOR = 0x9E3779B97F4A7C15, 0xD6E8FEB86659FD93


@lru_cache(maxsize=1 << 17)
def hash_text(text: str) -> int:
    """The hash of a text."""
    data = text.encode(errors="surrogatepass")
    return int(library().pk_hash_text(data, len(data)))


def hash_pair(first: int, second: int) -> int:
    """The hash of a pair, in order. Either may be a hash or a small number."""
    mixed = (first + 1) * _FIRST_FACTOR & _MASK
    mixed = ((mixed ^ mixed >> 32) + second) * _SECOND_FACTOR & _MASK
    return mixed ^ mixed >> 32


def hash_pairs(first: ArrayLike, second: ArrayLike) -> NDArray[np.uint64]:
    """`hash_pair` of arrays, which are broadcast. It makes a feature for all examples at once."""
    left, right = (np.atleast_1d(np.asarray(side, np.uint64)) for side in (first, second))
    half = np.uint64(32)
    mixed = (left + np.uint64(1)) * np.uint64(_FIRST_FACTOR)
    mixed = ((mixed ^ mixed >> half) + right) * np.uint64(_SECOND_FACTOR)
    hashes: NDArray[np.uint64] = mixed ^ mixed >> half
    return hashes
