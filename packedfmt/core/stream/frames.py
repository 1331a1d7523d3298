"""The `.packed` stream: protobuf messages in checksummed frames.

Protobuf is imported late, as every job calls `sniff`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import BinaryIO

from packedfmt._base.errors import PackedError
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header, declared_packs

from .framing import BATCH, END, HEADER, FrameReader, FrameWriter
from .framing import sniff as sniff
from .large_frames import check_header, split_batch

NAME = "stream"
SUFFIXES = (".packed",)
KEEPS_OPTIONS = True

_BATCH_BYTES = 64 * 2**10


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """The header at once, and the packs as they arrive."""
    from packedfmt.v1 import rules_pb2

    from .messages import header_from_message, parse

    frames = FrameReader(file)
    frames.magic()
    with frames.placed():
        _, payload = frames.frame(HEADER)
        check_header(payload)
        header = header_from_message(parse(rules_pb2.Header, payload))
    return header, _packs(frames, header)


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    """Write a stream. If `packs` raises, it has no End, so no reader takes it for whole."""
    from packedfmt.v1 import rules_pb2, stream_pb2

    from .messages import pack_to_message

    frames = FrameWriter(file)
    frames.frame(HEADER, _header_bytes(header))
    batch = bytearray()
    count = 0
    for pack in declared_packs(header, packs):
        # Batches laid end to end are one batch.
        piece = rules_pb2.PackBatch(packs=[pack_to_message(pack)]).SerializeToString()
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


def _header_bytes(header: Header) -> bytes:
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
