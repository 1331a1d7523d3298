"""From blocks to the files of segments."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple

from packedfmt._base.limits import MAX_TABLE_BYTES
from packedfmt._base.workers import WorkerPool, thread_pool
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import BATCH_BYTES, BATCH_ITEMS
from packedfmt.core.kernel.extras import EXTRAS

from . import layout
from .layout import METADATA, SHARD, ZSTD_LEVEL, Array, Chunk, digest, to_json
from .metadata import Description, Entry, check_row_bytes, description_bytes

#: Bounds what must be decoded to fetch one pack, and what a damaged table loses.
SEGMENT_BLOCKS = 20
# So many segments, of about 40 MB each, may be with an executor at once.
_SEGMENTS_ABROAD = 4

_HERE = WorkerPool()


class BuiltSegment(NamedTuple):
    """A segment's entry for the manifest, and its files by their names in the archive."""

    entry: Entry
    files: Mapping[str, bytes]

    @property
    def features(self) -> tuple[str, ...]:
        """Those that it has an array for."""
        return tuple(
            feature
            for feature, extra in EXTRAS.items()
            if f"{self.entry.name}/{extra.ARRAY}/{SHARD}" in self.files
        )


def built_segments(blocks: Iterable[Batch], pool: WorkerPool = _HERE) -> Iterator[BuiltSegment]:
    if not pool.is_local:
        window = min(pool.size + 1, _SEGMENTS_ABROAD)
        yield from pool.map(build_segment, _grouped(blocks), window=window)
        return
    # numpy and zstd release the interpreter's lock, and threads need no copy of the blocks.
    with thread_pool(pool.size) as compressors, thread_pool(1) as builder:
        build = partial(build_segment, pool=compressors)
        yield from builder.map(build, _grouped(blocks), window=2)


def build_segment(blocks: Sequence[Batch], pool: WorkerPool = _HERE) -> BuiltSegment:
    """`pool` compresses the arrays' rows."""
    from .encode import encode_segment, narrowest_type, padded

    columns = [
        (name, rows, narrowest_type(rows), max(1, *map(len, rows)))
        for name, rows in encode_segment(blocks).items()
    ]
    data = [padded(row, data_type, width) for _, rows, data_type, width in columns for row in rows]
    compressed = pool.map(_compressed, data, window=len(data))
    files, arrays = {}, {}
    for name, rows, data_type, width in columns:
        frames = list(islice(compressed, len(rows)))
        chunks = [Chunk(len(frame), digest(frame)) for frame in frames]
        metadata = to_json(layout.array_metadata(data_type, len(frames), width, ZSTD_LEVEL))
        files[f"{name}/{METADATA}"] = metadata
        files[f"{name}/{SHARD}"] = b"".join([*frames, layout.shard_index(chunks)])
        arrays[name] = Array(data_type, width, digest(metadata), chunks)
    check_row_bytes(arrays)
    files[METADATA] = description_bytes(Description(list(map(len, blocks)), arrays))
    entry = Entry(digest(files[METADATA]), sum(map(len, blocks)))
    return BuiltSegment(entry, {f"{entry.name}/{name}": data for name, data in files.items()})


def _compressed(data: bytes) -> bytes:
    import zstandard

    return zstandard.ZstdCompressor(ZSTD_LEVEL, write_checksum=True).compress(data)


def _grouped(blocks: Iterable[Batch]) -> Iterator[list[Batch]]:
    segment: list[Batch] = []
    table_bytes = 0
    for block in blocks:
        constraints, symbol_bytes = len(block.constraints) // 4, len(block.symbols.data)
        # At worst each constraint is a term of its own, of three 4-byte items. Symbols count
        # four times, which also keeps their number within its limit.
        own_bytes = 4 * symbol_bytes + 12 * constraints
        # A block with a huge pack stands alone, or every row would be padded to its width.
        extras = sum(len(own) for records in block.extras.values() for own in records if any(own))
        alone = len(block.numbers) + constraints + extras > 2 * BATCH_ITEMS
        alone |= symbol_bytes + sum(map(len, block.ids)) > 2 * BATCH_BYTES
        if segment and (alone or table_bytes + own_bytes > MAX_TABLE_BYTES):
            yield segment
            segment, table_bytes = [], 0
        segment.append(block)
        table_bytes += own_bytes
        if alone or len(segment) == SEGMENT_BLOCKS:
            yield segment
            segment, table_bytes = [], 0
    if segment:
        yield segment
