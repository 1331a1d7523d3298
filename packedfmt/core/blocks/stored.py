"""Tables and blocks while they are compressed, and what can be checked of them in that state."""

from __future__ import annotations

import struct
from collections.abc import Collection, Mapping
from threading import local
from typing import NamedTuple

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import MAX_BLOCK_BYTES, MAX_BLOCK_PACKS, MAX_TABLE_BYTES
from packedfmt.core.kernel.extras import EXTRAS
from packedfmt.core.model.header import check_declared

from .arrays import BLOCK_ARRAYS, STRING_ARRAYS, TABLES, TYPECODES
from .decode import ArrayRow

# Where a zstd frame says that it ends in a checksum (RFC 8878, section 3.1.1).
_DESCRIPTOR, _CHECKSUM_FLAG, _CHECKSUM_BYTES = 4, 4, 4

_thread = local()


class StoredRow(NamedTuple):
    data_type: str
    width: int
    #: One zstd frame, which is an archive's chunk.
    frame: bytes

    @property
    def row_bytes(self) -> int:
        return self.width * struct.calcsize(TYPECODES[self.data_type])

    def decompressed(self, name: str) -> ArrayRow:
        """`name` is what an error calls the array. The caller has held the width to its limit."""
        data = _decompressed(self.frame, self.row_bytes)
        if data is None:
            cause = f"a chunk of {name} is not one zstd frame of {self.row_bytes:,} bytes"
            raise PackedError("malformed", cause)
        return ArrayRow(data, TYPECODES[self.data_type])


class StoredTables(NamedTuple):
    """A segment's tables. They serve the blocks that follow, up to the next tables."""

    #: By the name of their array.
    rows: Mapping[str, StoredRow]

    def check_shape(self) -> None:
        _check_rows(self.rows, TABLES)


class StoredBlock(NamedTuple):
    packs: int
    #: By the name of their array.
    rows: Mapping[str, StoredRow]

    def check_shape(self, features: Collection[str]) -> None:
        """`features` are those that the rule set declares."""
        if self.packs < 1:
            raise PackedError("malformed", "a block has no packs")
        if self.packs > MAX_BLOCK_PACKS:
            raise over_limit("packs in a block", self.packs, MAX_BLOCK_PACKS)
        check_declared(features_among(self.rows), features)
        _check_rows(self.rows, BLOCK_ARRAYS)


#: A rule set is a series of these, in which tables come before the first block.
StoredPart = StoredTables | StoredBlock


def has_checksums(part: StoredPart) -> bool:
    """Whether each of a valid part's frames has zstd's checksum, as Zarr's readers expect."""
    return all(row.frame[_DESCRIPTOR] & _CHECKSUM_FLAG for row in part.rows.values())


def without_checksums(part: StoredPart) -> StoredPart:
    """A part that `has_checksums`, without them."""
    rows = {}
    for name, row in part.rows.items():
        frame = bytearray(row.frame[:-_CHECKSUM_BYTES])
        frame[_DESCRIPTOR] &= ~_CHECKSUM_FLAG
        rows[name] = row._replace(frame=bytes(frame))
    return part._replace(rows=rows)


def features_among(arrays: Collection[str]) -> list[str]:
    return [feature for feature, extra in EXTRAS.items() if extra.ARRAY in arrays]


def check_row_bytes(row_bytes: Mapping[str, int]) -> None:
    """Hold the uncompressed size of each array's row to the limits."""
    tables = sum(row_bytes.get(name, 0) for name in TABLES)
    for what, size, limit in (
        ("bytes in a segment's tables", tables, MAX_TABLE_BYTES),
        ("bytes in a block", sum(row_bytes.values()) - tables, MAX_BLOCK_BYTES),
    ):
        if size > limit:
            raise over_limit(what, size, limit)


def most_frame_bytes(row_bytes: int) -> int:
    return row_bytes + row_bytes // 64 + 1024


def _check_rows(rows: Mapping[str, StoredRow], needed: Collection[str]) -> None:
    for name in needed:
        if name not in rows:
            raise PackedError("malformed", f"the row of {name} is missing")
    for name, row in rows.items():
        if row.data_type not in (("uint8",) if name in STRING_ARRAYS else TYPECODES):
            raise PackedError(
                "malformed", f"the row of {name} has a data type that it may not have"
            )
        if row.width < 1:
            raise PackedError("malformed", f"the row of {name} has a width of 0")
    check_row_bytes({name: row.row_bytes for name, row in rows.items()})
    for name, row in rows.items():
        if len(row.frame) > most_frame_bytes(row.row_bytes):
            raise PackedError("malformed", f"a chunk of {name} is far larger than its row")


def _decompressed(frame: bytes, size: int) -> bytes | None:
    import zstandard

    if not hasattr(_thread, "decompressor"):
        _thread.decompressor = zstandard.ZstdDecompressor()
    try:
        # A frame that states its size is given that much memory, so the claim is checked first.
        if zstandard.frame_content_size(frame) not in (size, -1):
            return None
        data = _thread.decompressor.decompress(frame, size, allow_extra_data=False)
    except zstandard.ZstdError:
        return None
    return data if len(data) == size else None
