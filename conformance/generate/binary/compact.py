"""Compact streams, as spec/compact.md section 17 lays them out."""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import zstandard

from ..draft import Input
from ..packs import RawHeader
from . import compression, stream
from .archive import METADATA, SHARD
from .stream import Frame
from .wire import delimited, integer

TABLES, BLOCK = 4, 5
FEATURE = "compact"
_LONG_FRAME_BYTES = 2**15


class RawRow(NamedTuple):
    array: str
    data_type: str
    width: int
    frame: bytes

    def fields(self) -> list[bytes]:
        names = delimited(1, self.array.encode()), delimited(2, self.data_type.encode())
        return [*names, integer(3, self.width), delimited(4, self.frame)]


def tables(rows: Sequence[RawRow]) -> Frame:
    return TABLES, b"".join(delimited(1, b"".join(row.fields())) for row in rows)


def block(packs: int, rows: Sequence[RawRow]) -> Frame:
    stored = [delimited(2, b"".join(row.fields())) for row in rows]
    return BLOCK, b"".join([integer(1, packs), *stored])


def archive_rows(archive: Input) -> Iterator[tuple[int, list[RawRow]]]:
    """Each segment's tables, with 0 for their packs, and then each block's packs and rows."""
    files = _files(archive)
    for segment in _members(files[METADATA])["segments"]:
        description = _members(files[f"{segment['name']}/{METADATA}"])
        parts: list[list[RawRow]] = [[] for _ in range(1 + len(description["blocks"]))]
        for name, array in description["arrays"].items():
            shard = io.BytesIO(files[f"{segment['name']}/{name}/{SHARD}"])
            for place, (size, _) in enumerate(array["chunks"], name not in ("symbols", "terms")):
                parts[place].append(
                    RawRow(name, array["data_type"], array["width"], shard.read(size))
                )
        yield from zip([0, *description["blocks"]], parts, strict=True)


def of_archive(archive: Input) -> bytes:
    """The stream with an archive's features, types, tables and rows, right or wrong."""
    members = _members(_files(archive)[METADATA])
    declared = members.get("types", ()), members.get("tables", ())
    stated = RawHeader((FEATURE, *members["features"]), *declared)
    options = members["options"].items()
    header = stream.stated_header(stated, version=members["version"], options=options)
    parts = [(packs, list(map(_shrunk, rows))) for packs, rows in archive_rows(archive)]
    frames = [block(packs, rows) if packs else tables(rows) for packs, rows in parts]
    return stream.join(header, *frames, stream.end(sum(packs for packs, _ in parts)))


def _shrunk(row: RawRow) -> RawRow:
    """A zip shrinks the long rows that zstd's runs do not, but a stream has only zstd."""
    if len(row.frame) <= _LONG_FRAME_BYTES:
        return row
    return row._replace(frame=compression.zstd_frame(zstandard.decompress(row.frame)))


def _files(archive: Input) -> dict[str, bytes]:
    if isinstance(archive, Mapping):
        return dict(archive)
    assert isinstance(archive, bytes)
    with zipfile.ZipFile(io.BytesIO(archive)) as file:
        return {name: file.read(name) for name in file.namelist()}


def _members(metadata: bytes) -> Any:
    return json.loads(metadata)["attributes"]["packedfmt"]
