"""Reading one segment. No byte is used before its digest has been checked."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from itertools import accumulate

from .._errors import PackedError
from ..kernel.batch import Batch
from .decode import Row, Tables, decode_block, decode_ids, decode_tables
from .layout import BLOCK_ARRAYS, METADATA, SHARD, TYPECODES, array_metadata, digest, shard_index
from .metadata import Entry, load_json, parse_description
from .store import Store


class Segment:
    def __init__(self, store: Store, entry: Entry, position: int) -> None:
        """`position` is that of the segment's first pack in the archive."""
        self._store = store
        self._name = entry.name
        with _among(position, position + entry.packs):
            data = self._metadata(f"{entry.name}/{METADATA}", entry.name)
            self.blocks, self._arrays = parse_description(data, entry.packs)
        #: The position of each block's first pack, and of the next segment's.
        self.starts = list(accumulate(self.blocks, initial=position))
        self._offsets = {
            name: [0, *accumulate(size for size, _ in array.chunks)]
            for name, array in self._arrays.items()
        }

    def batch(self, block: int) -> Batch:
        tables = self._tables
        with _among(*self.starts[block : block + 2]):
            rows = {name: self._row(name, block) for name in BLOCK_ARRAYS}
            return decode_block(rows, tables, self.blocks[block], self.starts[block])

    def ids(self, block: int) -> list[str]:
        with _among(*self.starts[block : block + 2]):
            return decode_ids(self._row("ids", block), self.blocks[block], self.starts[block])

    def check_zarr(self) -> None:
        """Check what only Zarr's own readers use: each array's metadata and its shard's index."""
        for name, array in self._arrays.items():
            path = f"{self._name}/{name}/{METADATA}"
            found = load_json(self._metadata(path, array.metadata))
            shape = len(array.chunks), array.width
            if found != array_metadata(array.data_type, *shape, _zstd_level(found)):
                raise PackedError("malformed", f"{path} disagrees with the segment's description")
            path, index = f"{self._name}/{name}/{SHARD}", shard_index(array.chunks)
            stored = self._store.up_to(path, self._offsets[name][-1], len(index) + 1)
            if len(stored) < len(index):
                raise PackedError("truncated", f"the file {path} is cut short")
            if not stored.startswith(index):
                raise PackedError("checksum-mismatch", f"the index of {path} is damaged")
            if stored != index:
                raise PackedError("trailing-data", f"more bytes follow the index of {path}")

    @cached_property
    def _tables(self) -> Tables:
        with _among(self.starts[0], self.starts[-1]):
            return decode_tables(self._row("symbols", 0), self._row("terms", 0))

    def _metadata(self, path: str, expected: str) -> bytes:
        return _matching(self._store.read_metadata(path), expected, path)

    def _row(self, name: str, row: int) -> Row:
        array, path = self._arrays[name], f"{self._name}/{name}/{SHARD}"
        size, expected = array.chunks[row]
        stored = _matching(self._store.read(path, self._offsets[name][row], size), expected, path)
        data = _decompressed(stored, array.row_bytes)
        if data is None:
            cause = f"a chunk of {path} is not one zstd frame of {array.row_bytes:,} bytes"
            raise PackedError("malformed", cause)
        return Row(data, TYPECODES[array.data_type])


def _matching(data: bytes, expected: str, path: str) -> bytes:
    if digest(data) != expected:
        raise PackedError("checksum-mismatch", f"the file {path} is damaged: a digest fails")
    return data


def _decompressed(frame: bytes, size: int) -> bytes | None:
    import zstandard

    try:
        # A frame that states its size is given that much memory, so the claim is checked first.
        if zstandard.frame_content_size(frame) not in (size, -1):
            return None
        data = zstandard.ZstdDecompressor().decompress(frame, size, allow_extra_data=False)
    except zstandard.ZstdError:
        return None
    return data if len(data) == size else None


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
