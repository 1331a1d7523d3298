"""The names and shapes of what an archive stores."""

from __future__ import annotations

import hashlib
import json
import struct
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from packedfmt.core.blocks.arrays import TYPECODES

METADATA = "zarr.json"
#: An array's one shard, relative to the array.
SHARD = "c.0.0"
#: Ends the name of a file that a tool derives from a segment. It is no part of the rule set.
INDEX_SUFFIX = ".index"
#: Relative to its segment. Zarr libraries warn of strange files in a group, but not in an array.
LOOKUP_INDEX = f"constraints/lookup{INDEX_SUFFIX}"


class Chunk(NamedTuple):
    """One row of an array, as it is stored."""

    size: int
    digest: str


class Array(NamedTuple):
    """What a segment's metadata says of one of its arrays."""

    data_type: str
    width: int
    #: The digest of the array's own zarr.json.
    metadata: str
    chunks: Sequence[Chunk]

    @property
    def item_bytes(self) -> int:
        return struct.calcsize(TYPECODES[self.data_type])

    @property
    def row_bytes(self) -> int:
        return self.width * self.item_bytes


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def to_json(value: object) -> bytes:
    return json.dumps(value, separators=(",", ":")).encode()


def group_metadata(members: dict[str, Any], notes: Mapping[str, str]) -> dict[str, Any]:
    """Our members come last, as a checksum among them has to end the file."""
    return {"zarr_format": 3, "node_type": "group", "attributes": {**notes, "packedfmt": members}}


def array_metadata(data_type: str, rows: int, width: int, level: int) -> dict[str, Any]:
    little = {"name": "bytes", "configuration": {"endian": "little"}}
    sharding = {
        "chunk_shape": [1, width],
        "codecs": [little, {"name": "zstd", "configuration": {"level": level, "checksum": True}}],
        "index_codecs": [little, {"name": "crc32c"}],
        "index_location": "end",
    }
    return {
        "zarr_format": 3,
        "node_type": "array",
        "shape": [rows, width],
        "data_type": data_type,
        "chunk_grid": {"name": "regular", "configuration": {"chunk_shape": [rows, width]}},
        "chunk_key_encoding": {"name": "default", "configuration": {"separator": "."}},
        "fill_value": 0,
        "codecs": [{"name": "sharding_indexed", "configuration": sharding}],
    }


def shard_index(chunks: Sequence[Chunk]) -> bytes:
    """What follows the chunks in a shard, for Zarr's own readers."""
    import google_crc32c

    index, offset = bytearray(), 0
    for size, _ in chunks:
        index += struct.pack("<QQ", offset, size)
        offset += size
    return bytes(index) + struct.pack("<I", google_crc32c.value(bytes(index)))
