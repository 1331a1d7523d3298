"""Packs into parcels that fit a message, and back (spec/service.md section 13.1)."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import MAX_FRAME_BYTES
from packedfmt.core.stream.large_frames import check_pack
from packedfmt.core.stream.messages import parse
from packedfmt.core.stream.parsing import as_pack_batch
from packedfmt.v1.rules_pb2 import PackedRule
from packedfmt.v1.service_pb2 import PackParcel

#: Small packs travel together up to this size.
PARCEL_BYTES = 2**16
#: A larger pack, or line, travels in pieces of this size.
PIECE_BYTES = 2**20


def split(packs: Iterable[bytes]) -> Iterator[PackParcel]:
    """The parcels for some serialized `PackedRule` messages."""
    parcel, size = PackParcel(), 0
    for data in packs:
        if parcel.packs and size + len(data) > PARCEL_BYTES:
            yield parcel
            parcel, size = PackParcel(), 0
        if len(data) <= PIECE_BYTES:
            parcel.packs.add().MergeFromString(data)
            size += len(data) + 4
            continue
        for start in range(0, len(data), PIECE_BYTES):
            end = start + PIECE_BYTES
            yield PackParcel(piece=data[start:end], continued=end < len(data))
    if parcel.packs:
        yield parcel


def split_lines(lines: bytes | memoryview) -> Iterator[bytes]:
    """Lines a message's worth at a time. Only one that is too long for a message is cut."""
    start = 0
    while start < len(lines):
        text = bytes(lines[start : start + PIECE_BYTES])
        text = text[: text.rfind(b"\n") + 1] or text
        start += len(text)
        yield text


def join(parcels: Iterable[PackParcel]) -> Iterator[PackedRule]:
    """The packs of one call's parcels."""
    joiner = Joiner()
    for parcel in parcels:
        yield from joiner.add(parcel)
    joiner.end()


class Joiner:
    """Takes one call's parcels as they come."""

    def __init__(self) -> None:
        self._pieces = bytearray()
        self._continued = False

    @property
    def held(self) -> int:
        """How many bytes of an unfinished pack have come."""
        return len(self._pieces)

    def add(self, parcel: PackParcel) -> Sequence[PackedRule]:
        """The packs that this parcel completes."""
        if self._has_whole_packs(parcel):
            return parcel.packs
        if (data := self._joined(parcel)) is None:
            return ()
        check_pack(data)
        return [parse(PackedRule, data)]

    def add_serialized(self, parcel: PackParcel) -> bytes:
        """The same, as a serialized `PackBatch`."""
        if self._has_whole_packs(parcel):
            return parcel.SerializeToString()  # Both messages have their packs in field 1.
        data = self._joined(parcel)
        return b"" if data is None else as_pack_batch(data)

    def end(self) -> None:
        if self._continued:
            raise PackedError("truncated", "the call ended between two pieces of a pack")

    def _has_whole_packs(self, parcel: PackParcel) -> bool:
        return not (parcel.piece or parcel.continued or self._continued)

    def _joined(self, parcel: PackParcel) -> bytes | None:
        """The pack whose last piece this is."""
        if parcel.packs:
            raise PackedError("malformed", "a parcel has whole packs where a piece belongs")
        piece = parcel.piece
        if self.held + len(piece) > MAX_FRAME_BYTES:
            raise over_limit("bytes in a pack's pieces", None, MAX_FRAME_BYTES)
        self._pieces += piece
        self._continued = parcel.continued
        if self._continued:
            return None
        data, self._pieces = bytes(self._pieces), bytearray()
        return data
