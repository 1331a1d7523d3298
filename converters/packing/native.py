"""The compiled part of the search (see packing.h)."""

from __future__ import annotations

import ctypes
import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager
from ctypes import c_char_p, c_int, c_int64, c_uint64, c_void_p
from functools import cache

from packedfmt.core.kernel.native import load_library

_SIGNATURES = {
    "pp_open_pending": (c_void_p, c_int, c_int, c_int, c_int64, c_uint64),
    "pp_close_pending": (None, c_void_p),
    "pp_add": (c_int64, c_void_p, c_char_p, c_int64),
    "pp_claim_count": (c_int64, c_void_p),
    "pp_exchange": (c_int64, c_void_p, c_char_p, c_int64),
    "pp_open_search": (c_void_p, c_void_p, c_int64),
    "pp_close_search": (None, c_void_p),
    "pp_grow": (c_int64, c_void_p),
    "pp_record": (c_int64, c_void_p, c_int, c_void_p),
}


@cache
def library() -> ctypes.CDLL:
    return load_library(__file__, _SIGNATURES)


def checked(result: int) -> int:
    if result == -errno.ENOMEM:
        raise MemoryError
    if result < 0:
        raise no_room(os.strerror(-result))
    return result


def no_room(cause: object) -> OSError:
    return OSError(f"cannot keep the rules in a temporary file: {cause}; set TMPDIR")


@contextmanager
def closing_with(close: str, address: int | None) -> Iterator[int]:
    """What the library has opened, until the function of that name frees it."""
    if not address:
        raise MemoryError
    try:
        yield address
    finally:
        getattr(library(), close)(address)
