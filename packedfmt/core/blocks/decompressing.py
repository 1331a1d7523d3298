"""From tables and blocks, wherever they come from, to valid batches."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping

from packedfmt._base.errors import PackedError
from packedfmt.core.kernel.batch import Batch

from .decode import ArrayRow, SegmentTables, decode_block, decode_tables
from .stored import StoredBlock, StoredPart, StoredRow, StoredTables


class BlockReader(Iterator[Batch]):
    """The batches of a file that holds tables and blocks."""

    @abstractmethod
    def stored_parts(self) -> Iterator[StoredPart]:
        """The same packs undecoded, for a caller that takes no batch."""


class BlockDecoder:
    """Takes a rule set's parts in order, and checks each in full, with every limit."""

    def __init__(self, features: Collection[str], position: int = 0) -> None:
        """`features` are those that the rule set declares."""
        self._features = features
        self._tables: SegmentTables | None = None
        #: That of the next block's first pack.
        self.position = position

    def decode(self, part: StoredPart) -> Batch | None:
        """A block's batch. Tables are kept for the blocks to come."""
        try:
            if isinstance(part, StoredBlock):
                return self._batch(part)
            self._take(part)
        except PackedError as error:
            raise error.locate(position=self.position) from None
        return None

    def _take(self, tables: StoredTables) -> None:
        self._tables = None
        tables.check_shape()
        rows = _decompressed(tables.rows)
        self._tables = decode_tables(rows["symbols"], rows["terms"])

    def _batch(self, block: StoredBlock) -> Batch:
        if self._tables is None:
            raise PackedError("malformed", "a block comes before any tables")
        block.check_shape(self._features)
        batch = decode_block(_decompressed(block.rows), self._tables, block.packs, self.position)
        self.position += block.packs
        return batch


def decoded_batches(
    parts: Iterable[StoredPart], features: Collection[str], position: int = 0
) -> Iterator[Batch]:
    """A batch for each block, the first of which starts at `position`."""
    return filter(None, map(BlockDecoder(features, position).decode, parts))


def checked_parts(
    parts: Iterable[StoredPart], features: Collection[str], position: int = 0
) -> Iterator[StoredPart]:
    """The parts as they are, each once it has been decoded without a fault."""
    decoder = BlockDecoder(features, position)
    for part in parts:
        decoder.decode(part)
        yield part


def _decompressed(rows: Mapping[str, StoredRow]) -> dict[str, ArrayRow]:
    return {name: row.decompressed(name) for name, row in rows.items()}
