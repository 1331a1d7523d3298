"""The compiled library, and the structs that it shares with Python (see kernel.h)."""

from __future__ import annotations

import ctypes
import os
import sys
from array import array
from collections.abc import Mapping
from ctypes import c_char_p, c_int, c_int32, c_int64, c_void_p
from functools import cache
from typing import Any

NONE, NO_MEMORY = -1, -2
#: Stands for no bound on the size or the number of rules.
UNBOUNDED = 2**62
#: For the kernel's hash tables. The hash of a string differs from process to process.
HASH_SEED = hash(__name__)


class BatchStruct(ctypes.Structure):
    #: Arrays that it points to and that nothing else keeps alive.
    owned: tuple[array[int], ...]

    _fields_ = (
        ("packs", c_int64),
        ("symbol_count", c_int64),
        *((name, c_void_p) for name in ("starts", "numbers", "links", "listed", "constraints")),
        *((name, c_void_p) for name in ("symbols", "symbol_starts", "or_labels", "or_starts")),
    )


class Column(ctypes.Structure):
    _fields_ = (("data", c_char_p), ("length", c_int64), ("type", c_int64), ("used", c_int64))


class DecodeFault(ctypes.Structure):
    _fields_ = (("pack", c_int64), ("column", c_int64))


class Totals(ctypes.Structure):
    _fields_ = tuple(
        (name, c_int64) for name in ("contexts", "constraints", "most_contexts", "most_constraints")
    )


class Filled(ctypes.Structure):
    _fields_ = (("rules", c_int64), ("bytes", c_int64), ("pack", c_int64))


class SplitConstraints(ctypes.Structure):
    _fields_ = (
        *((name, c_void_p) for name in ("keys", "uses", "key_of", "labels", "nodes")),
        *((name, c_int64) for name in ("key_count", "label_count", "node_count")),
    )


class BatchLimits(ctypes.Structure):
    _fields_ = (("items", c_int64), ("bytes", c_int64), ("packs", c_int64))


# A pack's contexts (how many, numbers, links, listed) and constraints (source's, all, rows).
_PACK = (c_int64, c_void_p, c_void_p, c_void_p, c_int64, c_int64, c_void_p)

_SIGNATURES = {
    "pk_new_builder": (c_void_p, c_void_p, c_int64),
    "pk_free_builder": (None, c_void_p),
    "pk_clear_builder": (None, c_void_p),
    "pk_view_batch": (None, c_void_p, c_void_p),
    "pk_view_ids": (c_void_p, c_void_p, c_void_p),
    "pk_view_remarks": (c_void_p, c_void_p, c_void_p),
    "pk_add_remarks": (c_int, c_void_p, c_char_p, c_int64),
    "pk_packs_built": (c_int64, c_void_p),
    "pk_is_full": (c_int, c_void_p),
    "pk_intern": (c_int32, c_void_p, c_char_p, c_int64),
    "pk_append_pack": (c_int, c_void_p, c_char_p, c_int64, *_PACK, c_int64),
    "pk_change_symbols": (c_int, c_void_p, c_char_p, c_void_p, c_int64),
    "pk_copy_pack": (c_int, c_void_p, c_char_p, c_char_p),
    "pk_copy_packs": (c_int64, c_void_p, c_void_p, c_int64, c_void_p, c_char_p),
    "pk_line_feeds": (c_int64, c_char_p, c_int64, c_int64),
    "pk_prolog_read": (c_int, c_void_p, c_char_p, c_int64, c_void_p),
    "pk_prolog_write": (c_int64, c_void_p, c_void_p, c_void_p, c_int64),
    "pk_split_constraints": (c_int, c_void_p, c_void_p, c_int64),
    "pk_split": (c_int64, c_char_p, c_int64, c_void_p),
    "pk_terms": (c_int64, c_void_p, c_int64, c_void_p),
    "pk_decode": (c_int, c_void_p, c_void_p, c_void_p, c_void_p, c_int64, c_void_p),
    "pk_starts": (c_int, c_void_p, c_int64, c_void_p, c_void_p, c_void_p),
    "pk_validate": (c_int64, c_void_p, c_void_p),
    "pk_string_bytes": (None, c_void_p, c_void_p),
    "pk_enumerated_read": (c_int, c_void_p, c_char_p, c_int64, c_void_p, c_void_p),
    "pk_enumerated_lines": (c_int, c_char_p, c_int64, c_void_p, c_void_p, c_void_p),
    "pk_count": (c_int, c_void_p, c_int64, c_void_p),
    "pk_count_sizes": (c_int, c_void_p, c_void_p, c_void_p),
    "pk_open": (c_void_p, c_void_p, c_int64, c_int64, c_int32, c_char_p),
    "pk_split_off": (c_void_p, c_void_p, c_int64, c_int64, c_void_p),
    "pk_text": (c_int64, c_void_p, c_void_p, c_int64, c_int64, c_void_p),
    "pk_masks": (c_int64, c_void_p, c_void_p, c_int64, c_void_p, c_int64, c_void_p),
    "pk_close": (None, c_void_p),
    "pk_wire_read": (c_int, c_void_p, c_char_p, c_int64, c_void_p),
    "pk_wire_write": (
        *(c_int64, c_void_p, c_char_p, c_void_p, c_char_p, c_void_p, c_int64, c_int64, c_int),
        *(c_void_p, c_int64, c_void_p),
    ),
}


@cache
def library() -> ctypes.CDLL:
    """The kernel. Its calls release the interpreter's lock."""
    return load_library(__file__, _SIGNATURES)


def load_library(beside: str, signatures: Mapping[str, tuple[Any, ...]]) -> ctypes.CDLL:
    """The library in the folder of a module's file. A signature is a result and its arguments."""
    if sys.byteorder != "little":
        raise OSError("packedfmt's kernel reads columns in place, so needs a little-endian machine")
    with os.scandir(beside.rpartition(os.sep)[0]) as entries:
        built = sorted(
            entry.path
            for entry in entries
            if entry.name.startswith("_native")
            and entry.name.endswith((".so", ".dylib", ".dll", ".pyd"))
        )
    if not built:
        raise OSError("packedfmt's kernel is not built; run `pip install .` in the checkout")
    loaded = ctypes.CDLL(built[0])
    for name, (result, *arguments) in signatures.items():
        function = getattr(loaded, name)
        function.restype, function.argtypes = result, arguments
    return loaded


def zeros(typecode: str, length: int) -> array[int]:
    return array(typecode, [0]) * length


def address(items: array[int]) -> int:
    """Where an array's items are. The caller keeps the array alive and at its length."""
    return items.buffer_info()[0]


def checked(status: int) -> int:
    if status == NO_MEMORY:
        raise MemoryError
    return status
