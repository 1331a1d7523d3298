"""A range of a server's packs, in parcels or in blocks (spec/service.md sections 13.1 and 13.4)."""

from __future__ import annotations

from collections.abc import Collection, Generator, Iterable, Iterator
from contextlib import closing

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import MAX_SENT_BLOCK_BYTES
from packedfmt.core.blocks.decompressing import BlockDecoder
from packedfmt.core.blocks.messages import block_from_message, tables_from_message
from packedfmt.core.blocks.stored import StoredPart, StoredTables
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batches
from packedfmt.core.model.pack import Pack
from packedfmt.core.stream.large_frames import check_row_count
from packedfmt.core.stream.messages import pack_from_message, parse
from packedfmt.core.stream.parsing import parsed_batches
from packedfmt.v1 import blocks_pb2
from packedfmt.v1 import service_pb2 as pb

from .client_connection import Connection
from .parcels import Joiner, join


class RangeReader:
    """Reads one range once, in one of four ways. After a broken call it asks for the rest."""

    def __init__(
        self,
        connection: Connection,
        described: pb.DescribeResponse,
        features: Collection[str],
        wanted: range,
    ) -> None:
        self._connection, self._described = connection, described
        self._features, self._wanted = features, wanted
        #: That of the first pack that has not come.
        self.position = wanted.start
        self._tables: StoredTables | None = None

    def packs(self) -> Iterator[Pack]:
        """From parcels, in plain Python."""
        return self._connection.resumed(self._packs)

    def parsed_batches(self) -> Iterator[Batch]:
        """From parcels, in the kernel."""
        return self._connection.resumed(self._parsed_batches)

    def stored_parts(self) -> Iterator[StoredPart]:
        """The blocks that hold the range, and their tables. None of them is decoded."""
        return self._connection.resumed(self._stored_parts)

    def decoded_batches(self) -> Iterator[Batch]:
        """From blocks."""
        decoder = BlockDecoder(self._features, self.position)
        for part in self.stored_parts():
            if not isinstance(part, StoredTables):
                decoder.position = self.position - part.packs
            if batch := decoder.decode(part):
                yield from self._within(batch, self.position - len(batch))

    def _packs(self) -> Generator[Pack]:
        with closing(self._call()) as responses:
            for message in join(response.parcel for response in responses):
                if self.position == self._wanted.stop:
                    raise _too_many()
                try:
                    pack = pack_from_message(message, self._features)
                except PackedError as error:
                    raise error.locate(position=self.position) from None
                self.position += 1
                yield pack
        self._check_complete()

    def _parsed_batches(self) -> Generator[Batch]:
        joiner = Joiner()
        with closing(self._call()) as responses:
            for response in responses:
                data = joiner.add_serialized(response.parcel)
                for batch in parsed_batches(data, self._features, self.position):
                    self.position += len(batch)
                    yield from self._within(batch, self.position - len(batch))
                    if self.position > self._wanted.stop:
                        raise _too_many()
        joiner.end()
        self._check_complete()

    def _stored_parts(self) -> Generator[StoredPart]:
        with closing(self._call(accept_blocks=True)) as responses:
            for index, (position, part) in enumerate(joined_parts(responses)):
                if not isinstance(part, StoredTables):
                    self._advance(position, part.packs)
                elif index or part != self._tables:
                    self._tables = part
                else:
                    continue  # A new call repeats them, but that starts no new segment.
                yield part
        self._check_complete()

    def _advance(self, position: int, packs: int) -> None:
        """Only a range's first block may start before the pack that is due."""
        due, end = self.position, position + packs
        if due >= self._wanted.stop or end > self._described.pack_count:
            raise _too_many()
        if not (position == due < end or position < due == self._wanted.start < end):
            cause = f"the server sends a block of {packs:,} packs from {position:,} in its place"
            raise PackedError("malformed", cause, position=due)
        self.position = end

    def _within(self, batch: Batch, position: int) -> Iterable[Batch]:
        """What the range has of a batch that starts at `position`."""
        indices = range(len(batch))
        kept = indices[max(self._wanted.start - position, 0) : self._wanted.stop - position]
        return [batch] if kept == indices else batches(map(batch.pack, kept))

    def _call(self, *, accept_blocks: bool = False) -> Generator[pb.StreamPacksResponse]:
        request = pb.StreamPacksRequest(
            fingerprint=self._described.fingerprint,
            start=self.position,
            accept_blocks=accept_blocks,
        )
        # Otherwise left open, so that a pack too many shows.
        if self._wanted.stop < self._described.pack_count:
            request.stop = self._wanted.stop
        return self._connection.call("StreamPacks", [request])

    def _check_complete(self) -> None:
        if self.position < self._wanted.stop:
            sent = self.position - self._wanted.start
            raise PackedError(
                "truncated", f"the server sent {sent:,} of {len(self._wanted):,} packs"
            )


def joined_parts(responses: Iterable[pb.StreamPacksResponse]) -> Iterator[tuple[int, StoredPart]]:
    """One call's tables and blocks, each with the position that its last piece states."""
    pieces, continued, has_tables = bytearray(), None, False
    for response in responses:
        parcel = response.compressed
        kind = parcel.WhichOneof("piece")
        if response.parcel.ByteSize():
            raise PackedError("malformed", "the server sends packs where blocks were agreed on")
        if kind is None:
            continue
        if continued not in (None, kind):
            raise PackedError("malformed", "the server mixes the pieces of tables and a block")
        pieces += getattr(parcel, kind)
        if len(pieces) > MAX_SENT_BLOCK_BYTES:
            raise over_limit("bytes in the pieces of tables or a block", None, MAX_SENT_BLOCK_BYTES)
        if continued := kind if parcel.continued else None:
            continue
        data, pieces = bytes(pieces), bytearray()
        check_row_count(data)
        if kind == "tables":
            has_tables = True
            yield parcel.position, tables_from_message(parse(blocks_pb2.Tables, data))
        elif has_tables:
            yield parcel.position, block_from_message(parse(blocks_pb2.Block, data))
        else:
            raise PackedError("malformed", "a block comes before any tables")
    if continued:
        raise PackedError("truncated", "the call ended between two pieces of tables or a block")


def _too_many() -> PackedError:
    return PackedError("malformed", "the server sends more packs than are due")
