"""Archives, as spec 7.1 to 7.3 lay them out. Digests are made after any fault."""

from __future__ import annotations

import hashlib
import json
import struct
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import google_crc32c

from ..packs import RawPack
from . import zstd
from .remarks import remark_row
from .rows import Coding, Rows, segment_rows

METADATA, SHARD = "zarr.json", "c.0.0"
TYPES = {"uint8": "B", "int8": "b", "uint16": "H", "int16": "h", "uint32": "I", "int32": "i"}
#: As a member's value, leaves the member out.
ABSENT = object()

Files = dict[str, bytes]
Blocks = Sequence[Sequence[RawPack]]
#: New values for members, by their paths, such as "arrays.ids.width". A function gets the old one.
Changes = Mapping[str, object]


def digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False)


def signed(start: bytes) -> bytes:
    """A manifest, from all but its last 49 bytes."""
    return start + b',"checksum":"' + digest(start).encode() + b'"}}}'


@dataclass(frozen=True, kw_only=True)
class Layout:
    coding: Coding = field(default_factory=Coding)
    #: The type of each array that can have it. The others take the narrowest.
    data_type: str = "uint8"
    #: The zeros that each array has after its longest row.
    padding: Mapping[str, int] = field(default_factory=dict)
    chunk: Callable[[bytes], bytes] = zstd.frame
    #: What takes the place of `chunk` in single arrays.
    chunks: Mapping[str, Callable[[bytes], bytes]] = field(default_factory=dict)
    #: Rows that take the place of those that the packs give.
    rows: Rows = field(default_factory=dict)
    manifest: Changes = field(default_factory=dict)
    description: Changes = field(default_factory=dict)
    manifest_text: Callable[[object], str] = compact
    description_text: Callable[[object], str] = compact

    def files(self, *segments: Blocks) -> Files:
        files: Files = {}
        listed: list[dict[str, object]] = []
        for blocks in segments:
            own = self._segment(blocks)
            name = digest(own[METADATA])
            files |= {f"{name}/{path}": data for path, data in own.items()}
            listed.append({"name": name, "packs": sum(map(len, blocks))})
            if f"remarks/{SHARD}" in own:
                listed[-1]["remarks"] = True
        header = {"magic": "packedfmt archive", "version": 1, "features": [], "options": {}}
        text = self.manifest_text(_group(header | {"segments": listed}, self.manifest))
        for _ in range(3):
            text = text[: text.rindex("}")]
        return files | {METADATA: signed(text.encode(errors="surrogateescape"))}

    def _segment(self, blocks: Blocks) -> Files:
        files, arrays = {}, {}
        given = segment_rows(blocks, self.coding)
        if any(pack.scores or pack.notes for block in blocks for pack in block):
            given["remarks"] = list(map(remark_row, blocks))
        for name, rows in (given | self.rows).items():
            wanted = "uint8" if name in ("symbols", "ids", "remarks") else self.data_type
            data_type = next(t for t in (wanted, *TYPES) if all(_fits(row, t) for row in rows))
            width = max(1, *map(len, rows)) + self.padding.get(name, 0)
            compress = self.chunks.get(name, self.chunk)
            chunks = [compress(_row_bytes(row, data_type, width)) for row in rows]
            files[f"{name}/{METADATA}"] = metadata = _array_metadata(len(rows), width, data_type)
            files[f"{name}/{SHARD}"] = _shard(chunks)
            arrays[name] = {
                "data_type": data_type,
                "width": width,
                "metadata": digest(metadata),
                "chunks": [[len(chunk), digest(chunk)] for chunk in chunks],
            }
        members = {"blocks": list(map(len, blocks)), "arrays": arrays}
        return files | {METADATA: self.description_text(_group(members, self.description)).encode()}


def _group(members: dict[str, Any], changes: Changes) -> object:
    for path, value in changes.items():
        *steps, last = (int(step) if step.isdigit() else step for step in path.split("."))
        holder: Any = members
        for step in steps:
            holder = holder[step]
        if value is ABSENT:
            del holder[last]
        else:
            holder[last] = value(holder[last]) if callable(value) else value
    return {"zarr_format": 3, "node_type": "group", "attributes": {"packedfmt": members}}


def _fits(row: Sequence[int], data_type: str) -> bool:
    if isinstance(row, bytes) and data_type == "uint8":
        return True
    span = 1 << 8 * struct.calcsize(TYPES[data_type])
    lowest = 0 if data_type.startswith("u") else -span // 2
    return all(lowest <= item < lowest + span for item in set(row))


def _row_bytes(row: Sequence[int], data_type: str, width: int) -> bytes:
    code = TYPES[data_type]
    data = bytes(row) if code == "B" else struct.pack(f"<{len(row)}{code}", *row)
    return data.ljust(width * struct.calcsize(code), b"\0")


def _shard(chunks: Sequence[bytes]) -> bytes:
    body = index = b""
    for chunk in chunks:
        index += struct.pack("<2Q", len(body), len(chunk))
        body += chunk
    return body + index + struct.pack("<I", google_crc32c.value(index))


def _array_metadata(rows: int, width: int, data_type: str) -> bytes:
    def named(name: str, **configuration: object) -> object:
        return {"name": name, "configuration": configuration}

    little = named("bytes", endian="little")
    sharding = named(
        "sharding_indexed",
        chunk_shape=[1, width],
        codecs=[little, named("zstd", level=3, checksum=True)],
        index_codecs=[little, {"name": "crc32c"}],
        index_location="end",
    )
    metadata = {
        "zarr_format": 3,
        "node_type": "array",
        "shape": [rows, width],
        "data_type": data_type,
        "chunk_grid": named("regular", chunk_shape=[rows, width]),
        "chunk_key_encoding": named("default", separator="."),
        "fill_value": 0,
        "codecs": [sharding],
    }
    return compact(metadata).encode()
