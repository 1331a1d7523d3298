"""A server's own copy of its rule set, which later changes to the files cannot touch."""

from __future__ import annotations

import hashlib
import json
import marshal
import threading
from array import array
from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from typing import IO, Any, NamedTuple

from packedfmt._base.cancellation import check_cancelled
from packedfmt._base.errors import PackedError, TooTangledError
from packedfmt.core import formats
from packedfmt.core.kernel.batch import Batch, Symbols
from packedfmt.core.kernel.batching import batches
from packedfmt.core.kernel.unpack import LineBuffer
from packedfmt.core.model.pack import Pack
from packedfmt.core.sets.ruleset import RuleSet, source_of
from packedfmt.core.sets.runs import KernelRun

from .encoding import serialized

#: Where something lies in the file: its offset and size.
_Span = tuple[int, int]
#: Serialized packs are stored, and read, about so many bytes at a time.
_PAGE_BYTES = 2**16


class Block(NamedTuple):
    """One stored batch."""

    positions: range
    #: None if this or an earlier block is too tangled to count.
    rules: int | None
    symbols: _Span
    arrays: _Span


class Snapshot:
    """Reads and checks every pack once, into an empty `file`. Threads may share it."""

    def __init__(self, rules: RuleSet, file: IO[bytes]) -> None:
        self.header = rules.header
        self.blocks: list[Block] = []
        #: The position of the first pack with each id.
        self.positions: dict[str, int] = {}
        self.pack_count = 0
        self.rule_count: int | None = 0
        self._file = file
        self._file_lock, self._encoding_lock = threading.Lock(), threading.Lock()
        self._pages: dict[Block, list[tuple[range, _Span]]] = {}
        self._symbols = lru_cache(maxsize=4)(lambda span: Symbols(self._load(span)))
        self.batch = lru_cache(maxsize=4)(self._load_batch)
        self.fingerprint = self._copy(rules)

    def check(self, fingerprint: str) -> None:
        """Refuse a request that was meant for another set."""
        if fingerprint not in ("", self.fingerprint):
            raise PackedError("set-changed", "the server now has another rule set")

    def existing(self, position: int) -> int:
        if position >= self.pack_count:
            cause = f"there is no pack {position} among {self.pack_count:,}"
            raise PackedError("no-such-pack", cause)
        return position

    def run(self, block: Block) -> KernelRun:
        return KernelRun(block.positions.start, self.batch(block), LineBuffer())

    def pack(self, position: int) -> Pack:
        start, batch = self.batch_at(position)
        return batch.pack(position - start)

    def batch_at(self, position: int) -> tuple[int, Batch]:
        """The batch that holds a pack, after the position of its first."""
        check_cancelled()
        block = self._block_at(position)
        return block.positions.start, self.batch(block)

    def messages(self, start: int, stop: int) -> Iterator[bytes]:
        """The serialized packs of a range, which may reach past the end."""
        while start < min(stop, self.pack_count):
            for positions, span in self._pages_of(self._block_at(start)):
                if start in positions and start < stop:
                    yield from self._load(span)[start - positions.start : stop - positions.start]
                    start = positions.stop

    def _copy(self, rules: RuleSet) -> str:
        """Store the packs, and return the digest of all that was stored."""
        digest = hashlib.sha256()

        def store(value: Any) -> _Span:
            data = _dump(value)
            digest.update(data)
            return self._append(data)

        store(json.dumps([rules.version, rules.features, sorted(rules.options.items())]))
        if self.header.types or self.header.tables:
            store((self.header.types, self.header.tables))
        symbols, table = None, (0, 0)
        with source_of(rules) as source:
            in_blocks = rules.format in (formats.ARCHIVE, formats.ZIP)
            for batch in source.batches() if in_blocks else batches(source.packs()):
                if batch.symbols is not symbols:  # A segment's blocks share theirs.
                    symbols, table = batch.symbols, store(batch.symbols.data)
                arrays = (batch.starts, batch.numbers, batch.links, batch.listed, batch.constraints)
                stored = [(a.typecode, a.tobytes()) for a in arrays]
                span = store((list(batch.ids), stored, *batch.extras.items()))
                positions = range(self.pack_count, self.pack_count + len(batch))
                self.blocks.append(Block(positions, self._count(batch), table, span))
                for position, pack_id in zip(positions, batch.ids, strict=True):
                    self.positions.setdefault(pack_id, position)
                self.pack_count = positions.stop
        return digest.hexdigest()

    def _count(self, batch: Batch) -> int | None:
        if self.rule_count is None:
            return None
        try:
            count = sum(KernelRun(self.pack_count, batch, LineBuffer(0)).counts(None))
        except TooTangledError:
            self.rule_count = None
            return None
        self.rule_count += count
        return count

    def _block_at(self, position: int) -> Block:
        return self.blocks[bisect_right(self.blocks, position, key=lambda b: b.positions.stop)]

    def _pages_of(self, block: Block) -> list[tuple[range, _Span]]:
        """A block is serialized when it is first asked for, and then kept in the file."""
        if block not in self._pages:
            with self._encoding_lock:
                if block not in self._pages:
                    self._pages[block] = list(self._store_pages(block))
        return self._pages[block]

    def _store_pages(self, block: Block) -> Iterator[tuple[range, _Span]]:
        packs = serialized(self.batch(block))
        first = size = 0
        for end, data in enumerate(packs, 1):
            size += len(data)
            if size >= _PAGE_BYTES or end == len(packs):
                yield block.positions[first:end], self._append(_dump(packs[first:end]))
                first, size = end, 0

    def _load_batch(self, block: Block) -> Batch:
        check_cancelled()
        ids, arrays, *extras = self._load(block.arrays)
        starts, numbers, links, listed, constraints = (array(*stored) for stored in arrays)
        symbols = self._symbols(block.symbols)
        return Batch(ids, symbols, starts, numbers, links, listed, constraints, dict(extras))

    def _append(self, data: bytes) -> _Span:
        with self._file_lock:
            offset = self._file.seek(0, 2)
            self._file.write(data)
        return offset, len(data)

    def _load(self, span: _Span) -> Any:
        with self._file_lock:
            self._file.seek(span[0])
            data = self._file.read(span[1])
        return marshal.loads(data)


def _dump(value: Any) -> bytes:
    # Later versions mark shared objects, so that equal values may give other bytes.
    return marshal.dumps(value, 2)
