"""From batches to tables and blocks."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from typing import NamedTuple, TypeVar

from packedfmt._base.limits import MAX_TABLE_BYTES
from packedfmt._base.workers import WorkerPool, thread_pool
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import BATCH_BYTES, BATCH_ITEMS

from .arrays import REMARKS, TABLES, ZSTD_LEVEL
from .remarks import encode_remarks
from .stored import StoredBlock, StoredPart, StoredRow, StoredTables, check_row_bytes

#: Bounds what must be decoded to fetch one pack, and what a damaged table loses.
SEGMENT_BLOCKS = 20
# So many segments, of about 40 MB each, may be with an executor at once.
_SEGMENTS_ABROAD = 4

# A segment also ends with the block that brings it to so many bytes of scores and notes.
_SEGMENT_REMARK_BYTES = 16 * 2**20
# A piece of a row of scores and notes gets zstd's own statistics from so many bytes on.
_PIECE_BYTES = 512
# A segment with scores and up to so many bytes of rows is compressed harder. That is quick, and
# makes up for some of the metadata that a small table's archive has and its text has not.
_SMALL_BYTES, _SMALL_LEVEL = 2**19, 19

HERE = WorkerPool()
_T = TypeVar("_T")


class StoredSegment(NamedTuple):
    tables: StoredTables
    blocks: Sequence[StoredBlock]

    def parts(self) -> list[StoredPart]:
        return [self.tables, *self.blocks]


def compressed_parts(batches: Iterable[Batch], pool: WorkerPool = HERE) -> Iterator[StoredPart]:
    """A block for each batch, with the very rows that an archive would store."""
    for segment in map_segments(compress_segment, batches, pool):
        yield from segment.parts()


def map_segments(
    build: Callable[..., _T], batches: Iterable[Batch], pool: WorkerPool
) -> Iterator[_T]:
    """What `build(blocks, pool=...)` makes of each segment's batches."""
    if not pool.is_local:
        yield from pool.map(build, grouped(batches), window=min(pool.size + 1, _SEGMENTS_ABROAD))
        return
    # numpy and zstd release the interpreter's lock, and threads need no copy of the blocks.
    with thread_pool(pool.size) as compressors, thread_pool(1) as builder:
        yield from builder.map(partial(build, pool=compressors), grouped(batches), window=2)


def compress_segment(blocks: Sequence[Batch], pool: WorkerPool = HERE) -> StoredSegment:
    """An array's rows get one type and width, as in an archive. `pool` compresses them."""
    from .encode import encode_segment, narrowest_type, padded

    columns = [
        (name, rows, narrowest_type(rows), max(1, *map(len, rows)))
        for name, rows in encode_segment(blocks).items()
    ]
    data = [padded(row, data_type, width) for _, rows, data_type, width in columns for row in rows]
    remarks = _remark_rows(blocks)
    remark_width = max((sum(map(len, pieces)) for pieces in remarks), default=0)
    is_small = remarks and sum(map(len, data)) + len(remarks) * remark_width <= _SMALL_BYTES
    level = _SMALL_LEVEL if is_small else ZSTD_LEVEL
    frames = pool.map(partial(_compressed, level), data, window=len(data))
    arrays = {
        name: [StoredRow(data_type, width, frame) for frame in islice(frames, len(rows))]
        for name, rows, data_type, width in columns
    }
    if remarks:
        compress = partial(_compressed_pieces, level, remark_width)
        frames = pool.map(compress, remarks, window=len(remarks))
        arrays[REMARKS] = [StoredRow("uint8", remark_width, frame) for frame in frames]
    check_row_bytes({name: rows[0].row_bytes for name, rows in arrays.items()})
    tables = StoredTables({name: arrays.pop(name)[0] for name in TABLES})
    return StoredSegment(
        tables,
        [
            StoredBlock(len(block), {name: rows[index] for name, rows in arrays.items()})
            for index, block in enumerate(blocks)
        ],
    )


def _compressed(level: int, data: bytes) -> bytes:
    import zstandard

    return zstandard.ZstdCompressor(level, write_checksum=True).compress(data)


def _remark_rows(blocks: Sequence[Batch]) -> list[list[bytes]]:
    """Each block's row in pieces, unless no pack has scores or notes."""
    if not any(block.remarks for block in blocks):
        return []
    return [encode_remarks(block.remarks or [b""] * len(block)) for block in blocks]


def _compressed_pieces(level: int, width: int, pieces: list[bytes]) -> bytes:
    """One frame of a padded row, in which codes and digits do not share their statistics."""
    import zstandard

    compressor = zstandard.ZstdCompressor(level, write_checksum=True).compressobj(width)
    frame, done, flushed = [], 0, 0
    for piece in pieces:
        frame.append(compressor.compress(piece))
        if (done := done + len(piece)) - flushed >= _PIECE_BYTES:
            frame.append(compressor.flush(zstandard.COMPRESSOBJ_FLUSH_BLOCK))
            flushed = done
    return b"".join([*frame, compressor.compress(bytes(width - done)), compressor.flush()])


def grouped(blocks: Iterable[Batch]) -> Iterator[list[Batch]]:
    segment: list[Batch] = []
    table_bytes = remark_bytes = 0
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
            segment, table_bytes, remark_bytes = [], 0, 0
        segment.append(block)
        table_bytes += own_bytes
        remark_bytes += sum(map(len, block.remarks))
        if alone or len(segment) == SEGMENT_BLOCKS or remark_bytes >= _SEGMENT_REMARK_BYTES:
            yield segment
            segment, table_bytes, remark_bytes = [], 0, 0
    if segment:
        yield segment
