"""Packed text to columns and back, for packs that use no feature."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from ctypes import byref, c_char_p, c_int64

from .batch import Batch
from .builder import NativeBuilder
from .native import address, checked, library, zeros
from .remarks import RECORD_END

_FIRST_ROOM = 2**19
# Well under the limit of a term, near which a pack is laid out in another way.
_MAX_ROOM = 2**25


class _PacksToWrite(ctypes.Structure):
    _fields_ = (
        ("next", c_int64),
        ("end", c_int64),
        ("ids", c_char_p),
        ("ids_length", c_int64),
        ("ids_used", c_int64),
        ("records", c_char_p),
        ("records_used", c_int64),
    )


def read_packs(builder: NativeBuilder, text: bytes, start: int) -> tuple[int, int]:
    """Add the facts from `start` on. Gives the end of the last, and the reason for stopping."""
    offset = c_int64(start)
    reason = library().pk_prolog_read(builder.address, text, len(text), byref(offset))
    return offset.value, reason


class PackPrinter:
    """Writes the text of packs into one buffer, over and over."""

    def __init__(self) -> None:
        self._buffer = zeros("B", _FIRST_ROOM)

    def texts(self, batch: Batch) -> Iterator[bytes | int]:
        """The packs' text in order, or the index of one that uses a feature or is very large."""
        first = 0
        for index in range(len(batch)) if batch.extras else ():
            if any(any(records[index]) for records in batch.extras.values()):
                yield from self._plain_texts(batch, first, index)
                yield index
                first = index + 1
        yield from self._plain_texts(batch, first, len(batch))

    def _plain_texts(self, batch: Batch, first: int, end: int) -> Iterator[bytes | int]:
        if first == end:
            return
        ids = "\n".join([*batch.ids[first:end], ""]).encode()
        records = RECORD_END.join([*batch.remarks[first:end], b""]) if batch.remarks else None
        packs, struct = _PacksToWrite(first, end, ids, len(ids), 0, records, 0), batch.struct()
        write = library().pk_prolog_write
        while packs.next < end:
            start, room = address(self._buffer), len(self._buffer)
            if length := checked(write(byref(struct), byref(packs), start, room)):
                yield ctypes.string_at(start, length)
            elif room < _MAX_ROOM:
                self._buffer = zeros("B", 4 * room)
            else:
                yield packs.next
                packs.next += 1
                packs.ids_used = ids.index(b"\n", packs.ids_used) + 1
                if records:
                    packs.records_used = records.index(RECORD_END, packs.records_used) + 1
