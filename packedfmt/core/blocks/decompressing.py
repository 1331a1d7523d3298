"""From tables and blocks, wherever they come from, to valid batches."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial

from packedfmt._base.errors import PackedError
from packedfmt.core.kernel.batch import Batch

from .arrays import REMARKS
from .decode import ArrayRow, SegmentTables, decode_block, decode_tables
from .remarks import StoredRemarks
from .stored import StoredBlock, StoredPart, StoredRow, StoredTables


class BlockReader(Iterator[Batch]):
    """The batches of a file that holds tables and blocks."""

    @abstractmethod
    def stored_parts(self) -> Iterator[StoredPart]:
        """The same packs undecoded, for a caller that takes no batch."""


class BlockDecoder:
    """Takes a rule set's parts in order, and checks each, with every limit."""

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

    def check(self, part: StoredPart) -> Batch | None:
        """As `decode`, but scores and notes are not left for later."""
        if (batch := self.decode(part)) is not None:
            batch.check_remarks()
        return batch

    def _take(self, tables: StoredTables) -> None:
        self._tables = None
        tables.check_shape()
        rows = _decompressed(tables.rows)
        self._tables = decode_tables(rows["symbols"], rows["terms"])

    def _batch(self, block: StoredBlock) -> Batch:
        if self._tables is None:
            raise PackedError("malformed", "a block comes before any tables")
        block.check_shape(self._features)
        batch = block_batch(block, self._tables, self.position)
        self.position += block.packs
        return batch


def block_batch(
    block: StoredBlock, tables: SegmentTables, position: int, path: str = "{}"
) -> Batch:
    """The batch of a block whose shape is checked. `path` makes an array's name for errors."""
    rows = {
        name: row.decompressed(path.format(name))
        for name, row in block.rows.items()
        if name != REMARKS
    }
    batch = decode_block(rows, tables, block.packs, position)
    if REMARKS in block.rows:
        row = partial(block.rows[REMARKS].decompressed, path.format(REMARKS))
        batch.remarks = StoredRemarks(row, block.packs, position)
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
        decoder.check(part)
        yield part


def _decompressed(rows: Mapping[str, StoredRow]) -> dict[str, ArrayRow]:
    return {name: row.decompressed(name) for name, row in rows.items()}
