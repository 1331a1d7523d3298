"""From blocks to the files of segments."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from .._limits import MAX_TABLE_BYTES
from .._workers import Pool
from ..kernel.batch import Batch
from ..kernel.batching import BATCH_BYTES, BATCH_ITEMS
from . import layout
from .layout import METADATA, SHARD, ZSTD_LEVEL, Array, Chunk, digest, to_json
from .metadata import Description, Entry, description_bytes

#: Bounds what must be decoded to fetch one pack, and what a damaged table loses.
SEGMENT_BLOCKS = 32

_HERE = Pool(None)


class BuiltSegment(NamedTuple):
    """A segment's entry for the manifest, and its files by their names in the archive."""

    entry: Entry
    files: Mapping[str, bytes]


def built_segments(blocks: Iterable[Batch], pool: Pool = _HERE) -> Iterator[BuiltSegment]:
    return pool.map(build_segment, _grouped(blocks), window=pool.size)


def build_segment(blocks: Sequence[Batch]) -> BuiltSegment:
    import numpy as np
    import zstandard

    from .encode import encode_segment, narrowest_type

    compress = zstandard.ZstdCompressor(ZSTD_LEVEL, write_checksum=True).compress
    files, arrays = {}, {}
    for name, rows in encode_segment(blocks).items():
        data_type, width = narrowest_type(rows), max(1, *map(len, rows))
        frames = [
            compress(np.pad(row, (0, width - len(row))).astype(data_type).tobytes()) for row in rows
        ]
        chunks = [Chunk(len(frame), digest(frame)) for frame in frames]
        metadata = to_json(layout.array_metadata(data_type, len(rows), width, ZSTD_LEVEL))
        files[f"{name}/{METADATA}"] = metadata
        files[f"{name}/{SHARD}"] = b"".join([*frames, layout.shard_index(chunks)])
        arrays[name] = Array(data_type, width, digest(metadata), chunks)
    files[METADATA] = description_bytes(Description(list(map(len, blocks)), arrays))
    entry = Entry(digest(files[METADATA]), sum(map(len, blocks)))
    return BuiltSegment(entry, {f"{entry.name}/{name}": data for name, data in files.items()})


def _grouped(blocks: Iterable[Batch]) -> Iterator[list[Batch]]:
    segment: list[Batch] = []
    table_bytes = 0
    for block in blocks:
        constraints, symbol_bytes = len(block.constraints) // 4, len(block.symbols.data)
        # At worst each constraint is a term of its own, of three 4-byte items. Symbols count
        # four times, which also keeps their number within its limit.
        own_bytes = 4 * symbol_bytes + 12 * constraints
        # A block with a huge pack stands alone, or every row would be padded to its width.
        alone = len(block.numbers) + constraints > 2 * BATCH_ITEMS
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
