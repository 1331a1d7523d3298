"""Named arrays in one checked file, which is mapped into memory rather than read.

The file holds a magic number, the length and CRC-32 of its head, and the head as JSON. The arrays
follow, little-endian and aligned. The head gives the CRC-32 of all that follows it.
"""

from __future__ import annotations

import json
import math
import mmap
import os
import struct
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import DTypeLike, NDArray

from packedfmt._base.errors import PackedError

_MAGIC = b"PKARRAY1"
_PREFIX = struct.Struct("<8sII")
_ALIGNMENT = 64
_CHUNK_BYTES = 1 << 20


def write_arrays(
    path: str | os.PathLike[str], kind: str, arrays: Mapping[str, NDArray[Any]]
) -> None:
    """Write arrays of plain numbers. `kind` names what they are and its version: `n-grams 1`."""
    entries, parts, offset, checksum = {}, [], 0, 0
    for name, array in arrays.items():
        stored = np.asarray(array, array.dtype.newbyteorder("<"), order="C")
        entries[name] = [stored.dtype.str, stored.shape, offset]
        for part in stored.reshape(-1).view(np.uint8).data, bytes(-stored.nbytes % _ALIGNMENT):
            parts.append(part)
            offset, checksum = offset + len(part), zlib.crc32(part, checksum)
    head = json.dumps({"kind": kind, "arrays": entries, "bytes": offset, "crc": checksum}).encode()
    head += b" " * (-(_PREFIX.size + len(head)) % _ALIGNMENT)
    with Path(path).open("wb") as file:
        file.writelines([_PREFIX.pack(_MAGIC, len(head), zlib.crc32(head)), head, *parts])


def encode_strings(strings: Iterable[str]) -> NDArray[np.uint8]:
    """Any strings as an array, for `MappedArrays.strings`."""
    text = json.dumps(list(strings), ensure_ascii=False, separators=(",", ":"))
    return np.frombuffer(text.encode(errors="surrogatepass"), np.uint8)


class MappedArrays:
    """What `write_arrays` wrote. It needs no closing: the map lasts as long as any of its arrays.

    A checksum shows damage, but not that the numbers make sense: C must still check each index.
    With `verify` off, only the head and the size are checked.
    """

    def __init__(self, path: str | os.PathLike[str], kind: str, *, verify: bool = True) -> None:
        self._path = os.fspath(path)
        with Path(path).open("rb") as file:
            try:
                self._entries, self._start = self._read_head(file, kind, verify)
            except PackedError:
                raise
            except (ValueError, TypeError, KeyError, RecursionError, struct.error):
                raise self.damaged("its head cannot be read") from None
            self._map = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)

    def _read_head(self, file: BinaryIO, kind: str, verify: bool) -> tuple[dict[str, Any], int]:
        size = os.fstat(file.fileno()).st_size
        magic, length, checksum = _PREFIX.unpack(file.read(_PREFIX.size))
        text = file.read(min(length, size))
        if magic != _MAGIC or zlib.crc32(text) != checksum or file.tell() % _ALIGNMENT:
            raise self.damaged("its head cannot be read")
        head, start = json.loads(text), file.tell()
        if head["kind"] != kind:
            raise self.damaged(f"it holds {head['kind']!r}, not {kind!r}")
        if size != start + head["bytes"]:
            raise self.damaged(f"it has {size:,} bytes, not {start + head['bytes']:,}")
        if verify:
            # Read rather than mapped, so that pages nobody needs do not stay in this process.
            checksum = 0
            while chunk := file.read(_CHUNK_BYTES):
                checksum = zlib.crc32(chunk, checksum)
            if checksum != head["crc"]:
                raise self.damaged("its checksum is wrong")
        return dict(head["arrays"]), start

    def array(self, name: str, dtype: DTypeLike, dimensions: int = 1) -> NDArray[Any]:
        """A read-only array, which must have this type and this many dimensions."""
        wanted = np.dtype(dtype).newbyteorder("<")
        try:
            stored, shape, offset = self._entries[name]
            fits = stored == wanted.str and len(shape) == dimensions
            if fits and min([offset, *shape]) >= 0 and offset % _ALIGNMENT == 0:
                flat = np.frombuffer(self._map, wanted, math.prod(shape), self._start + offset)
                return flat.reshape(shape)
        except (KeyError, ValueError, TypeError, OverflowError):
            pass
        raise self.damaged(f"it has no proper array {name!r}")

    def strings(self, name: str) -> list[str]:
        """The strings that `encode_strings` made an array of."""
        data = self.array(name, np.uint8).tobytes()
        try:
            found = json.loads(data)
        except (ValueError, RecursionError):
            found = None
        if not isinstance(found, list) or not set(map(type, found)) <= {str}:
            raise self.damaged(f"its array {name!r} holds no strings")
        return found

    def damaged(self, why: str) -> PackedError:
        """The error for this file, also for callers who find that its arrays do not agree."""
        return PackedError("bad-model", f"this file cannot be used: {why}", path=self._path)
