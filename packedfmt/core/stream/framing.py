"""The checksummed frames of a stream.

    stream = magic, Header frame, PackBatch frames, End frame
    frame  = kind (1 byte), payload length (4), check (4), payload, check (4)

A check is the CRC-32 of all that came before it, other checks aside, so it also notices a frame
that was dropped, moved or repeated.
"""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import BinaryIO

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import MAX_FRAME_BYTES

_MAGIC = b"\x89PKD\r\n\x1a\n"
HEADER, BATCH, END, TABLES, BLOCK = 1, 2, 3, 4, 5
#: Declared by a stream of Tables and Block frames. It is no feature of the rule set itself.
COMPACT = "compact"
_KINDS = {HEADER: "Header", BATCH: "PackBatch", END: "End", TABLES: "Tables", BLOCK: "Block"}
_START = struct.Struct("<BI")
_CHECK = struct.Struct("<I")
_READ_BYTES = 2**20


def sniff(head: bytes) -> bool:
    """Whether a file begins as a stream does. `read` explains a cut or mangled magic mark."""
    return bool(head) and _MAGIC.startswith(head[:4])


class FrameReader:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._offset = 0
        self._frame_offset = 0
        self._crc = zlib.crc32(_MAGIC)

    def magic(self) -> None:
        found = self._up_to(len(_MAGIC))
        if not found:
            raise PackedError("not-packedfmt", "is empty, so not a stream")
        if not _MAGIC.startswith(found):
            hint = "; was it copied as text?" if sniff(found) else ""
            raise PackedError("not-packedfmt", f"has no stream's magic mark at byte 0{hint}")
        if found != _MAGIC:
            raise self._truncated()

    def frame(self, *expected: int) -> tuple[int, bytes]:
        """The next frame's kind and payload, once both of its checks have passed."""
        self._frame_offset = self._offset
        kind, length = _START.unpack(self._checked(_START.size))
        _check_length(length)
        payload = self._checked(length)
        if kind not in _KINDS:
            raise PackedError("malformed", f"there is no frame of kind {kind}")
        if kind not in expected:
            wanted = " or ".join(_KINDS[k] for k in expected)
            raise PackedError("malformed", f"expected {wanted}, but found {_KINDS[kind]}")
        return kind, payload

    def end(self, count: int) -> None:
        offset = self._offset
        if rest := self._up_to(len(_MAGIC)):
            cause = f"the stream ends at byte {offset} with a pack count of {count:,}, but "
            if rest == _MAGIC:
                cause += "another follows; `packedfmt convert A B -o OUT` joins streams"
            else:
                cause += "more bytes follow"
            raise PackedError("trailing-data", cause)

    @contextmanager
    def placed(self) -> Iterator[None]:
        """Put the current frame's offset into any error that is raised inside."""
        try:
            yield
        except PackedError as error:
            error.cause += f" (frame at byte {self._frame_offset})"
            raise

    def _checked(self, size: int) -> bytes:
        data = self._exactly(size)
        self._crc = zlib.crc32(data, self._crc)
        if self._exactly(_CHECK.size) != _CHECK.pack(self._crc):
            raise PackedError("checksum-mismatch", "the stream is damaged: a checksum fails")
        return data

    def _exactly(self, size: int) -> bytes:
        data = self._up_to(size)
        if len(data) < size:
            raise self._truncated()
        return data

    def _up_to(self, size: int) -> bytes:
        # In pieces: a pipe may give less than is asked, and a length may claim more than there is.
        pieces = []
        while size and (piece := self._file.read(min(size, _READ_BYTES))):
            pieces.append(piece)
            size -= len(piece)
            self._offset += len(piece)
        return b"".join(pieces)

    def _truncated(self) -> PackedError:
        return PackedError("truncated", f"the stream is cut short at byte {self._offset}")


class FrameWriter:
    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._crc = zlib.crc32(_MAGIC)
        self._put(_MAGIC)

    def frame(self, kind: int, payload: bytes | bytearray) -> None:
        _check_length(len(payload))
        for data in (_START.pack(kind, len(payload)), payload):
            self._crc = zlib.crc32(data, self._crc)
            self._put(data)
            self._put(_CHECK.pack(self._crc))
        self._file.flush()

    def _put(self, data: bytes | bytearray) -> None:
        rest = memoryview(data)
        while rest:  # An unbuffered pipe or socket may take only a part.
            rest = rest[self._file.write(rest) :]


def check_count(stated: int, found: int) -> None:
    if stated != found:
        raise PackedError("malformed", f"the End counts {stated:,} packs, but {found:,} came")


def _check_length(length: int) -> None:
    if length > MAX_FRAME_BYTES:
        raise over_limit("bytes in a frame", length, MAX_FRAME_BYTES)
