"""A server's own copy of its rule set, which later changes to the files cannot touch."""

from __future__ import annotations

import hashlib
import json
import threading
from array import array
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import IO, NamedTuple

from packedfmt._base.cancellation import check_cancelled
from packedfmt._base.errors import PackedError, TooTangledError
from packedfmt._base.limits import MAX_BLOCK_REMARK_BYTES
from packedfmt.core.blocks import messages
from packedfmt.core.blocks.decode import ArrayRow, SegmentTables, decode_tables
from packedfmt.core.blocks.decompressing import BlockDecoder, block_batch
from packedfmt.core.blocks.stored import StoredPart, StoredTables
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.unpack import LineBuffer
from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import Pack
from packedfmt.core.sets.runs import KernelRun
from packedfmt.core.stream.serializing import serialized_packs
from packedfmt.v1 import blocks_pb2

from .cache import SizedCache
from .positions import IdPositions

#: So much is kept of the blocks and tables that were decoded last.
_DECODED_BYTES = 96 * 2**20
#: Packs are serialized so many at a time, or until they have so many bytes.
_STEP_PACKS, _STEP_BYTES = 128, 2**18
#: For so many maximum sizes, the counts of the blocks are remembered.
_COUNTED_SIZES = 32
#: A guess at what a pack's scores and notes take.
_REMARK_BYTES = 1024


class StoredSpan(NamedTuple):
    """Where a serialized `Tables` or `Block` message lies in the file."""

    offset: int
    size: int


class Block(NamedTuple):
    positions: range
    tables: StoredSpan
    rows: StoredSpan


class Snapshot:
    """Checks every part, and stores it as it is in an empty `file`. Threads may share it."""

    def __init__(self, header: Header, parts: Iterable[StoredPart], file: IO[bytes]) -> None:
        self.header = header
        self.blocks: list[Block] = []
        self.pack_count = 0
        self._file = file
        self._file_lock = threading.Lock()
        self._decoded = SizedCache(_DECODED_BYTES)
        self._rules_before = [0]
        self._sized_rules_before = lru_cache(_COUNTED_SIZES)(lambda max_size: [0])
        self._positions = IdPositions()
        self.fingerprint = self._copy(parts)
        self._positions.sort()
        #: None if a pack is too tangled to count.
        self.rule_count = self._rules_before[-1] if self._is_counted() else None

    def check(self, fingerprint: str) -> None:
        """Refuse a request that was meant for another set."""
        if fingerprint not in ("", self.fingerprint):
            raise PackedError("set-changed", "the server now has another rule set")

    def existing(self, position: int) -> int:
        if position >= self.pack_count:
            cause = f"there is no pack {position} among {self.pack_count:,}"
            raise PackedError("no-such-pack", cause)
        return position

    def find(self, pack_id: str) -> int | None:
        """The position of the first pack with the id."""
        for position in self._positions.candidates(pack_id):
            start, batch = self.batch_at(position)
            if batch.ids[position - start] == pack_id:
                return position
        return None

    def rules_before(self, max_size: int | None) -> list[int]:
        """The number of rules before each block, and after the last, as far as it is known.

        The event loop adds to the list, so that no block is counted twice.
        """
        return self._rules_before if max_size is None else self._sized_rules_before(max_size)

    def block_at(self, position: int) -> Block:
        return self.blocks[bisect_right(self.blocks, position, key=lambda b: b.positions.stop)]

    def batch(self, block: Block) -> Batch:
        check_cancelled()
        return self._decoded.get(block.rows, lambda: self._decode(block), _batch_bytes)

    def run(self, block: Block) -> KernelRun:
        return KernelRun(block.positions.start, self.batch(block), LineBuffer())

    def pack(self, position: int) -> Pack:
        start, batch = self.batch_at(position)
        return batch.pack(position - start)

    def batch_at(self, position: int) -> tuple[int, Batch]:
        """The batch that holds a pack, after the position of its first."""
        block = self.block_at(position)
        return block.positions.start, self.batch(block)

    def messages(self, start: int, stop: int) -> Iterator[bytes]:
        """The serialized packs of a range, which may reach past the end."""
        while start < min(stop, self.pack_count):
            packs = self._serialized(start, min(stop - start, _STEP_PACKS))
            start += len(packs)
            yield from packs

    def read(self, offset: int, size: int) -> bytes:
        with self._file_lock:
            self._file.seek(offset)
            return self._file.read(size)

    def _copy(self, parts: Iterable[StoredPart]) -> str:
        """Store the parts, and return the digest of them and the header."""
        header = self.header._replace(options=sorted(self.header.options.items()))  # type: ignore[arg-type]
        digest = hashlib.sha256(json.dumps(header).encode())

        def store(data: bytes) -> StoredSpan:
            digest.update(b"%d:" % len(data))
            digest.update(data)
            return StoredSpan(self._file.tell(), self._file.write(data))

        decoder, tables = BlockDecoder(self.header.features), StoredSpan(0, 0)
        for part in parts:
            batch = decoder.check(part)
            if isinstance(part, StoredTables):
                tables = store(messages.tables_to_message(part).SerializeToString())
            elif batch is not None:
                rows = store(messages.block_to_message(part).SerializeToString())
                self._add(Block(range(self.pack_count, decoder.position), tables, rows), batch)
        self._file.flush()  # So that a full disk shows before any call.
        return digest.hexdigest()

    def _add(self, block: Block, batch: Batch) -> None:
        if self._is_counted():
            with suppress(TooTangledError):
                count = KernelRun(self.pack_count, batch, LineBuffer(0)).count(None)
                self._rules_before.append(self._rules_before[-1] + count)
        self._positions.extend(batch.ids)
        self.blocks.append(block)
        self.pack_count = block.positions.stop

    def _is_counted(self) -> bool:
        return len(self._rules_before) > len(self.blocks)

    def _serialized(self, position: int, most: int) -> list[bytes]:
        """One pack or more. They are a list, so that a stalled call keeps no batch in memory."""
        start, batch = self.batch_at(position)
        first = position - start
        stop = min(first + most, len(batch))
        some = replace(
            batch,
            ids=batch.ids[first:stop],
            starts=batch.starts[3 * first : 3 * stop + 3],
            extras={name: records[first:stop] for name, records in batch.extras.items()},
            remarks=batch.remarks[first:stop],
        )
        packs, size = [], 0
        for data in serialized_packs(some):
            packs.append(data)
            if (size := size + len(data)) >= _STEP_BYTES:
                break
        return packs

    def _decode(self, block: Block) -> Batch:
        tables = self._decoded.get(block.tables, lambda: self._tables(block.tables), _table_bytes)
        stored = messages.block_from_message(blocks_pb2.Block.FromString(self.read(*block.rows)))
        return block_batch(stored, tables, block.positions.start)

    def _tables(self, span: StoredSpan) -> SegmentTables:
        rows = _rows(messages.tables_from_message(blocks_pb2.Tables.FromString(self.read(*span))))
        return decode_tables(rows["symbols"], rows["terms"])


def _rows(part: StoredPart) -> dict[str, ArrayRow]:
    return {name: row.decompressed(name) for name, row in part.rows.items()}


def _batch_bytes(batch: Batch) -> int:
    """With its symbols, which it keeps in memory, and with a guess for Python's objects."""
    columns = batch.starts, batch.numbers, batch.links, batch.listed, batch.constraints
    ids = sum(map(len, batch.ids)) + 64 * len(batch)
    extras = sum(64 + 8 * len(record) for records in batch.extras.values() for record in records)
    # Scores and notes are not decoded yet, so their size is not known.
    extras += min(_REMARK_BYTES * len(batch.remarks), MAX_BLOCK_REMARK_BYTES)
    return _array_bytes(*columns, batch.symbols.starts) + len(batch.symbols.data) + ids + extras


def _table_bytes(tables: SegmentTables) -> int:
    return _array_bytes(tables.terms, tables.symbols.starts) + len(tables.symbols.data)


def _array_bytes(*arrays: array[int]) -> int:
    return sum(len(items) * items.itemsize for items in arrays)
