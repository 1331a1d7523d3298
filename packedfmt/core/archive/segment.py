"""Reading one segment. No byte is used before its digest has been checked."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from itertools import accumulate
from threading import Lock

from packedfmt._base.errors import PackedError
from packedfmt.core.blocks.arrays import REMARKS, TABLES
from packedfmt.core.blocks.decode import (
    ArrayRow,
    SegmentTables,
    decode_ids,
    decode_tables,
)
from packedfmt.core.blocks.decompressing import block_batch
from packedfmt.core.blocks.stored import StoredBlock, StoredPart, StoredRow, StoredTables
from packedfmt.core.kernel.batch import Batch

from .layout import METADATA, SHARD, array_metadata, digest, shard_index
from .metadata import Entry, load_json, parse_description
from .store import Store

#: A larger shard is always read a chunk at a time.
_WHOLE_SHARD_BYTES = 4 * 2**20
#: Rows past these sizes, which only huge packs need, decode to too much to hold many at once.
_LIGHT_BLOCK_BYTES, _LIGHT_TABLE_BYTES = 2 * 2**20, 16 * 2**20


class Segment:
    """Several threads may read from one at once."""

    def __init__(
        self,
        store: Store,
        entry: Entry,
        position: int,
        features: Collection[str] = (),
        *,
        whole: bool = True,
    ) -> None:
        """`position` is that of the segment's first pack in an archive that declares `features`.

        With `whole`, each shard is fetched in one read. Without, only the chunks asked for are.
        """
        self._store = store
        self.name = entry.name
        with _among(position, position + entry.packs):
            data = self._metadata(f"{entry.name}/{METADATA}", entry.name)
            self.blocks, arrays = parse_description(data, entry.packs, features)
            self._arrays = dict(arrays)
            if REMARKS in arrays and not entry.remarks and not self._has_files(REMARKS):
                del self._arrays[REMARKS]
        #: As a manifest of ours lists it.
        self.entry = entry._replace(remarks=REMARKS in self._arrays)
        self._block_arrays = [name for name in self._arrays if name not in TABLES]
        #: The position of each block's first pack, and of the next segment's.
        self.starts = list(accumulate(self.blocks, initial=position))
        self._offsets = {
            name: [0, *accumulate(size for size, _ in array.chunks)]
            for name, array in self._arrays.items()
        }
        self._whole = whole
        self._shards: dict[str, bytes | None] = {}
        self._shard_locks = {name: Lock() for name in self._arrays}
        self._decoded_tables: SegmentTables | None = None
        self._tables_lock = Lock()

    def is_light(self) -> bool:
        """Whether there is room to decode many such blocks at once."""
        return all(
            sum(self._arrays[name].row_bytes for name in names if name != REMARKS) <= most
            for names, most in (
                (self._block_arrays, _LIGHT_BLOCK_BYTES),
                (TABLES, _LIGHT_TABLE_BYTES),
            )
        )

    def batch(self, block: int) -> Batch:
        tables, stored = self._tables(), self.stored_block(block)
        with _among(*self.starts[block : block + 2]):
            return block_batch(stored, tables, self.starts[block], f"{self.name}/{{}}/{SHARD}")

    def ids(self, block: int, *, whole: bool = False) -> list[str]:
        """`whole` says that those of the other blocks are wanted too."""
        with _among(*self.starts[block : block + 2]):
            row = self._row("ids", block, whole)
            return decode_ids(row, self.blocks[block], self.starts[block])

    def stored_tables(self) -> StoredTables:
        with _among(self.starts[0], self.starts[-1]):
            return StoredTables({name: self._stored_row(name, 0) for name in TABLES})

    def stored_block(self, block: int) -> StoredBlock:
        with _among(*self.starts[block : block + 2]):
            rows = {name: self._stored_row(name, block) for name in self._block_arrays}
            return StoredBlock(self.blocks[block], rows)

    def stored_parts(self) -> Iterator[StoredPart]:
        """Its tables and blocks. Their digests are checked, but they are not decoded."""
        yield self.stored_tables()
        yield from map(self.stored_block, range(len(self.blocks)))

    def check_zarr(self) -> None:
        """Check what only Zarr's own readers use: each array's metadata and its shard's index."""
        for name, array in self._arrays.items():
            path = f"{self.name}/{name}/{METADATA}"
            found = load_json(self._metadata(path, array.metadata))
            shape = len(array.chunks), array.width
            if found != array_metadata(array.data_type, *shape, _zstd_level(found)):
                raise PackedError("malformed", f"{path} disagrees with the segment's description")
            path, index = f"{self.name}/{name}/{SHARD}", shard_index(array.chunks)
            stored = self._stored(name, self._offsets[name][-1], len(index) + 1)
            if len(stored) < len(index):
                raise PackedError("truncated", f"the file {path} is cut short")
            if not stored.startswith(index):
                raise PackedError("checksum-mismatch", f"the index of {path} is damaged")
            if stored != index:
                raise PackedError("trailing-data", f"more bytes follow the index of {path}")

    def _has_files(self, name: str) -> bool:
        """Whether either of an array's files is there."""
        for file in (SHARD, METADATA):
            try:
                self._store.up_to(f"{self.name}/{name}/{file}", 0, 1)
            except PackedError as error:
                if error.code == "missing-file":
                    continue
            return True
        return False

    def _tables(self) -> SegmentTables:
        with self._tables_lock, _among(self.starts[0], self.starts[-1]):
            if self._decoded_tables is None:
                self._decoded_tables = decode_tables(self._row("symbols", 0), self._row("terms", 0))
            return self._decoded_tables

    def _stored(self, name: str, start: int, size: int, whole: bool = False) -> bytes:
        """`size` bytes of an array's shard, or fewer at its end."""
        path, offsets = f"{self.name}/{name}/{SHARD}", self._offsets[name]
        # With its index, and one byte that should not be there.
        shard_bytes = offsets[-1] + 16 * (len(offsets) - 1) + 4 + 1
        if (whole or self._whole) and shard_bytes <= _WHOLE_SHARD_BYTES:
            with self._shard_locks[name]:
                if name not in self._shards:
                    self._shards[name] = self._shard(path, shard_bytes)
        if (shard := self._shards.get(name)) is not None:
            return shard[start : start + size]
        return self._store.up_to(path, start, size)

    def _shard(self, path: str, size: int) -> bytes | None:
        try:
            return self._store.up_to(path, 0, size)
        except PackedError as error:
            if error.code != "checksum-mismatch":
                raise
            return None  # A zip's entry fails as a whole, yet most of its chunks may be sound.

    def _metadata(self, path: str, expected: str) -> bytes:
        return _matching(self._store.read_metadata(path), expected, path)

    def _row(self, name: str, row: int, whole: bool = False) -> ArrayRow:
        return self._stored_row(name, row, whole).decompressed(f"{self.name}/{name}/{SHARD}")

    def _stored_row(self, name: str, row: int, whole: bool = False) -> StoredRow:
        array, path = self._arrays[name], f"{self.name}/{name}/{SHARD}"
        size, expected = array.chunks[row]
        stored = self._stored(name, self._offsets[name][row], size, whole)
        if len(stored) < size:
            raise PackedError("truncated", f"the file {path} is cut short")
        return StoredRow(array.data_type, array.width, _matching(stored, expected, path))


def _matching(data: bytes, expected: str, path: str) -> bytes:
    if digest(data) != expected:
        raise PackedError("checksum-mismatch", f"the file {path} is damaged: a digest fails")
    return data


def _zstd_level(metadata: object) -> int:
    """The one thing in an array's metadata that a writer chooses."""
    match metadata:
        case {"codecs": [{"configuration": {"codecs": [_, {"configuration": {"level": int(n)}}]}}]}:
            return n
    return 0


@contextmanager
def _among(first: int, end: int) -> Iterator[None]:
    """Say which packs an error keeps from being read, unless it names its own."""
    try:
        yield
    except PackedError as error:
        if error.position is None:
            error.cause = f"packs {first:,} to {end - 1:,}: {error.cause}"
        raise
