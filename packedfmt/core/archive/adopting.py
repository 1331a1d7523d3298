"""Tables and blocks from a compact stream or a server, as the segments of an archive."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from itertools import chain, groupby, starmap

from packedfmt._base.workers import Workers, pool_of
from packedfmt.core.blocks import compressing
from packedfmt.core.blocks.compressing import StoredSegment
from packedfmt.core.blocks.decompressing import BlockDecoder, decoded_batches
from packedfmt.core.blocks.stored import StoredBlock, StoredPart, StoredTables, has_checksums
from packedfmt.core.kernel.batching import batches

from .building import BuiltSegment, built_segments, segment_files
from .pack_index.summary import BlockSummary, summarised

#: A segment is held in memory, so it ends with the block that brings it to so many stored bytes.
_HELD_BYTES = 64 * 2**20


def adopted_segments(
    parts: Iterable[StoredPart], features: Collection[str], workers: Workers = None
) -> Iterator[BuiltSegment]:
    """Every part is checked in full. Only what an archive cannot hold is compressed anew."""
    for fits, segments in groupby(_segments(parts, features), lambda pair: _fits(pair[0])):
        if fits:
            yield from starmap(segment_files, segments)
            continue
        own = chain.from_iterable(segment.parts() for segment, _ in segments)
        with pool_of(workers) as pool:
            yield from built_segments(batches(decoded_batches(own, features)), pool)


def _segments(
    parts: Iterable[StoredPart], features: Collection[str]
) -> Iterator[tuple[StoredSegment, list[BlockSummary]]]:
    decoder, tables = BlockDecoder(features), StoredTables({})
    summaries: list[BlockSummary] = []
    blocks: list[StoredBlock] = []
    held = 0
    for part in parts:
        if (batch := decoder.check(part)) is not None:
            summaries.append(summarised(batch))
        if isinstance(part, StoredBlock):
            blocks.append(part)
            held += sum(len(row.frame) for row in part.rows.values())
            if len(blocks) < compressing.SEGMENT_BLOCKS and held < _HELD_BYTES:
                continue
        if blocks:
            yield StoredSegment(tables, blocks), summaries
            blocks, summaries, held = [], [], 0
        if isinstance(part, StoredTables):
            tables = part
    if blocks:
        yield StoredSegment(tables, blocks), summaries


def _fits(segment: StoredSegment) -> bool:
    """Whether Zarr could read it: an array has one type and width, and each frame a checksum."""
    shapes = {
        frozenset((name, row.data_type, row.width) for name, row in block.rows.items())
        for block in segment.blocks
    }
    return len(shapes) == 1 and all(map(has_checksums, segment.parts()))
