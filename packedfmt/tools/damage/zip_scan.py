"""A zip's entries, found without its directory."""

from __future__ import annotations

import mmap
import re
import zlib
from typing import IO, NamedTuple

from packedfmt.core.archive.layout import METADATA
from packedfmt.core.archive.store import Store, missing

# An entry's own header: its method, and the lengths of its name and of its extra field.
_HEADER = re.compile(rb"PK\x03\x04(?=.{4}([\x00\x08])\x00.{16}(..)(..))", re.DOTALL)
_HEADER_BYTES = 30
_NAME = re.compile(
    rb"(?:[^/]+/)??((?:[0-9a-f]{32}/(?:[a-z]+/)?)?(?:zarr\.json|c\.0\.0))", re.DOTALL
)
_MAX_NAME_BYTES = 512
# Any record of a zip starts so, and JSON cannot hold such a byte.
_RECORD = re.compile(rb"PK[\x01-\x07]")
# One step inflates to at most about a thousand times this.
_INFLATE_STEP_BYTES = 2**12


class _ZipEntry(NamedTuple):
    start: int
    deflated: bool


class ScannedZip(Store):
    """Borrows a file. Stated sizes and CRCs are ignored, as digests vouch for what is used.

    So a shard seems to run on into whatever follows it.
    """

    def __init__(self, file: IO[bytes]) -> None:
        file.flush()
        self._data = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        self._places: dict[str, _ZipEntry] = {}
        for found in _HEADER.finditer(self._data):
            name_bytes, extra_bytes = (int.from_bytes(found[n], "little") for n in (2, 3))
            start = found.start() + _HEADER_BYTES
            end = start + name_bytes
            if name_bytes <= _MAX_NAME_BYTES and (name := _NAME.fullmatch(self._data[start:end])):
                self._places[name[1].decode()] = _ZipEntry(end + extra_bytes, found[1] != b"\0")

    def folders(self) -> list[str]:
        return list(dict.fromkeys(name.partition("/")[0] for name in self._places if "/" in name))

    def up_to(self, name: str, start: int, size: int) -> bytes:
        place = self._places.get(name)
        if place is None:
            raise missing(name)
        if place.deflated:
            return self._inflated(place.start, start, size)
        first = min(place.start + start, len(self._data))
        end = first + size
        if name.endswith(METADATA) and (record := _RECORD.search(self._data, place.start, end)):
            end = record.start()
        return self._data[first:end]

    def stored_bytes(self) -> int:
        return len(self._data)

    def close(self) -> None:
        self._data.close()

    def _inflated(self, offset: int, skip: int, size: int) -> bytes:
        inflater, kept = zlib.decompressobj(-zlib.MAX_WBITS), bytearray()
        for at in range(offset, len(self._data), _INFLATE_STEP_BYTES):
            try:
                piece = inflater.decompress(self._data[at : at + _INFLATE_STEP_BYTES])
            except zlib.error:
                break
            kept += piece[skip : skip + size - len(kept)]
            skip = max(skip - len(piece), 0)
            if inflater.eof or len(kept) == size:
                break
        return bytes(kept)
