"""The compiled library of this folder."""

from __future__ import annotations

import ctypes
from ctypes import c_char_p, c_double, c_int32, c_int64, c_uint64, c_void_p
from functools import cache

from packedfmt.core.kernel.native import load_library

_SIGNATURES = {
    "pk_hash_text": (c_uint64, c_char_p, c_int64),
    "pk_linear_scores": (None, c_void_p, c_void_p, c_int32, c_void_p),
    "pk_linear_train": (
        *(c_double, c_void_p, c_void_p, c_void_p, c_int64),
        *(c_void_p, c_int32, c_double, c_double),
    ),
    "pk_weighted_sums": (None, c_void_p, c_int64, c_int64, c_void_p, c_void_p),
    "pk_upper_envelopes": (c_int64, *[c_void_p] * 3, c_int64, c_double, *[c_void_p] * 4),
}


@cache
def library() -> ctypes.CDLL:
    return load_library(__file__, _SIGNATURES)
