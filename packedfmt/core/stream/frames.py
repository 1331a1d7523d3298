"""The `.packed` stream: protobuf messages in checksummed frames.

Protobuf is imported late, as every job calls `sniff`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain
from typing import BinaryIO

from packedfmt._base.errors import PackedError
from packedfmt._base.input import InputFile
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header, declared_packs

from .framing import BATCH, COMPACT, END, HEADER, FrameReader, FrameWriter, check_count
from .framing import sniff as sniff
from .large_frames import check_header, split_batch
from .parsing import BatchParser
from .serializing import serialized_pack, serialized_packs

NAME = "stream"
SUFFIXES = (".packed",)

_BATCH_BYTES = 64 * 2**10


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """The header at once, and the packs as they arrive."""
    frames, header, is_compact = _opened(file)
    if is_compact:
        return header, chain.from_iterable(map(Batch.packs, _blocks(frames, header)))
    return header, _packs(frames, header)


def read_batches(file: BinaryIO) -> tuple[Header, Iterator[Batch]]:
    """As `read`. A file's frames are gathered into batches, and a pipe's handed on one by one."""
    frames, header, is_compact = _opened(file)
    if is_compact:
        return header, _blocks(frames, header)
    is_stored = file.progress()[1] is not None if isinstance(file, InputFile) else file.seekable()
    return header, _batches(frames, header, gather=is_stored)


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    """Write a stream. If `packs` raises, it has no End, so no reader takes it for whole."""
    fields = (serialized_pack(pack, as_field=True) for pack in declared_packs(header, packs))
    _write_fields(file, header, fields)


def write_batches(file: BinaryIO, header: Header, batches: Iterable[Batch]) -> None:
    """As `write`, and the same bytes."""
    fields = (field for batch in batches for field in serialized_packs(batch, as_fields=True))
    _write_fields(file, header, fields)


def _opened(file: BinaryIO) -> tuple[FrameReader, Header, bool]:
    """The frames after the header, the rule set's own header, and whether they are compact."""
    from packedfmt.v1 import rules_pb2

    from .messages import header_from_message, parse

    frames = FrameReader(file)
    frames.magic()
    with frames.placed():
        _, payload = frames.frame(HEADER)
        check_header(payload)
        message = parse(rules_pb2.Header, payload)
        if is_compact := COMPACT in message.features:
            message.features[:] = [name for name in message.features if name != COMPACT]
        return frames, header_from_message(message), is_compact


def _blocks(frames: FrameReader, header: Header) -> Iterator[Batch]:
    from .compact import CompactReader

    return CompactReader(frames, header.features)


def _write_fields(file: BinaryIO, header: Header, fields: Iterable[bytes]) -> None:
    """Each field is a PackBatch of one pack. Batches laid end to end are one batch."""
    from packedfmt.v1 import stream_pb2

    frames = FrameWriter(file)
    frames.frame(HEADER, header_bytes(header))
    batch = bytearray()
    count = 0
    for piece in fields:
        count += 1
        if batch and len(batch) + len(piece) > _BATCH_BYTES:
            frames.frame(BATCH, batch)
            batch = bytearray()
        if len(piece) >= _BATCH_BYTES:
            frames.frame(BATCH, piece)
        else:
            batch += piece
    if batch:
        frames.frame(BATCH, batch)
    frames.frame(END, stream_pb2.End(pack_count=count).SerializeToString())


def header_bytes(header: Header) -> bytes:
    from .messages import header_to_message

    # An option at a time, as protobuf's back ends put a map in different orders.
    parts = [header._replace(options={})]
    parts += [Header(0, (), {key: value}) for key, value in sorted(header.options.items())]
    payload = b"".join(header_to_message(part).SerializeToString() for part in parts)
    check_header(payload)
    return payload


def _packs(frames: FrameReader, header: Header) -> Iterator[Pack]:
    from packedfmt.v1 import rules_pb2, stream_pb2

    from .messages import pack_from_message, parse

    position = 0
    while True:
        try:
            with frames.placed():
                kind, payload = frames.frame(BATCH, END)
                if kind == END:
                    check_count(parse(stream_pb2.End, payload).pack_count, position)
                    break
                for part in split_batch(payload):
                    for message in parse(rules_pb2.PackBatch, part).packs:
                        yield pack_from_message(message, header.features)
                        position += 1
        except PackedError as error:
            raise error.locate(position=position) from None
    frames.end(position)


def _batches(frames: FrameReader, header: Header, *, gather: bool) -> Iterator[Batch]:
    from packedfmt.v1 import stream_pb2

    from .messages import parse

    parser = BatchParser(header.features)
    try:
        with frames.placed():
            while (frame := frames.frame(BATCH, END))[0] == BATCH:
                yield from parser.add(frame[1])
                if not gather:
                    yield from parser.rest()
            check_count(parse(stream_pb2.End, frame[1]).pack_count, parser.position)
    except (PackedError, OSError) as error:
        yield from parser.rest()
        if isinstance(error, PackedError):
            error.locate(position=parser.position)
        raise
    yield from parser.rest()
    frames.end(parser.position)
