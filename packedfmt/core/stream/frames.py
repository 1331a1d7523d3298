"""The `.packed` stream: protobuf messages in checksummed frames.

    stream = magic, Header frame, PackBatch frames, End frame
    frame  = kind (1 byte), payload length (4), check (4), payload, check (4)

A check is the CRC-32 of all that came before it, other checks aside, so it also notices a frame
that was dropped, moved or repeated. Protobuf is imported late, as every job calls `sniff`.
"""

from __future__ import annotations

import struct
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import BinaryIO

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import MAX_FRAME_BYTES
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header, declared_packs

from .large_frames import check_header, split_batch

NAME = "stream"
SUFFIXES = (".packed",)
KEEPS_OPTIONS = True

_MAGIC = b"\x89PKD\r\n\x1a\n"
_HEADER, _BATCH, _END = 1, 2, 3
_KINDS = {_HEADER: "Header", _BATCH: "PackBatch", _END: "End"}
_START = struct.Struct("<BI")
_CHECK = struct.Struct("<I")
_BATCH_BYTES = 64 * 2**10
_READ_BYTES = 2**20


def sniff(head: bytes) -> bool:
    """Whether a file begins as a stream does. `read` explains a cut or mangled magic mark."""
    return bool(head) and _MAGIC.startswith(head[:4])


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """The header at once, and the packs as they arrive."""
    from packedfmt.v1 import rules_pb2

    from .messages import header_from_message, parse

    frames = _FrameReader(file)
    frames.magic()
    with frames.placed():
        _, payload = frames.frame(_HEADER)
        check_header(payload)
        header = header_from_message(parse(rules_pb2.Header, payload))
    return header, _packs(frames, header)


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    """Write a stream. If `packs` raises, it has no End, so no reader takes it for whole."""
    from packedfmt.v1 import rules_pb2, stream_pb2

    from .messages import pack_to_message

    frames = _FrameWriter(file)
    frames.frame(_HEADER, _header_bytes(header))
    batch = bytearray()
    count = 0
    for pack in declared_packs(header, packs):
        # Batches laid end to end are one batch.
        piece = rules_pb2.PackBatch(packs=[pack_to_message(pack)]).SerializeToString()
        count += 1
        if batch and len(batch) + len(piece) > _BATCH_BYTES:
            frames.frame(_BATCH, batch)
            batch = bytearray()
        if len(piece) >= _BATCH_BYTES:
            frames.frame(_BATCH, piece)
        else:
            batch += piece
    if batch:
        frames.frame(_BATCH, batch)
    frames.frame(_END, stream_pb2.End(pack_count=count).SerializeToString())


def _header_bytes(header: Header) -> bytes:
    from .messages import header_to_message

    # An option at a time, as protobuf's back ends put a map in different orders.
    parts = [header._replace(options={})]
    parts += [Header(0, (), {key: value}) for key, value in sorted(header.options.items())]
    payload = b"".join(header_to_message(part).SerializeToString() for part in parts)
    check_header(payload)
    return payload


def _packs(frames: _FrameReader, header: Header) -> Iterator[Pack]:
    from packedfmt.v1 import rules_pb2, stream_pb2

    from .messages import pack_from_message, parse

    position = 0
    while True:
        try:
            with frames.placed():
                kind, payload = frames.frame(_BATCH, _END)
                if kind == _END:
                    _check_count(parse(stream_pb2.End, payload).pack_count, position)
                    break
                for part in split_batch(payload):
                    for message in parse(rules_pb2.PackBatch, part).packs:
                        yield pack_from_message(message, header.features)
                        position += 1
        except PackedError as error:
            raise error.locate(position=position) from None
    frames.end(position)


def _check_count(stated: int, found: int) -> None:
    if stated != found:
        raise PackedError("malformed", f"the End counts {stated:,} packs, but {found:,} came")


class _FrameReader:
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


class _FrameWriter:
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


def _check_length(length: int) -> None:
    if length > MAX_FRAME_BYTES:
        raise over_limit("bytes in a frame", length, MAX_FRAME_BYTES)
