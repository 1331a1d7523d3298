"""The responses of `StreamPacks` (spec/service.md sections 13.1 and 13.4)."""

from __future__ import annotations

from collections.abc import Iterator

from packedfmt.v1.service_pb2 import BlockParcel, StreamPacksResponse

from . import parcels
from .snapshot import Snapshot, StoredSpan


def plain_responses(served: Snapshot, start: int, stop: int) -> Iterator[StreamPacksResponse]:
    for parcel in parcels.split(served.messages(start, stop)):
        yield StreamPacksResponse(parcel=parcel)


def block_responses(served: Snapshot, start: int, stop: int) -> Iterator[StreamPacksResponse]:
    """The blocks that hold a range's packs, and their tables, as they are stored."""
    sent_tables = None
    while start < min(stop, served.pack_count):
        positions, tables, rows = served.block_at(start)
        if tables != sent_tables:
            yield from _pieces(served, "tables", sent_tables := tables, 0)
        yield from _pieces(served, "block", rows, positions.start)
        start = positions.stop


def _pieces(
    served: Snapshot, kind: str, span: StoredSpan, position: int
) -> Iterator[StreamPacksResponse]:
    end = span.offset + span.size
    for offset in range(span.offset, end, parcels.PIECE_BYTES):
        size = min(parcels.PIECE_BYTES, end - offset)
        parcel = BlockParcel(continued=offset + size < end, position=position)
        setattr(parcel, kind, served.read(offset, size))
        yield StreamPacksResponse(compressed=parcel)
