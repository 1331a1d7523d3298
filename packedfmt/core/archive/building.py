"""From blocks to the files of segments."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from typing import NamedTuple

from packedfmt._base.workers import WorkerPool
from packedfmt.core.blocks.arrays import REMARKS, ZSTD_LEVEL
from packedfmt.core.blocks.compressing import HERE, StoredSegment, compress_segment, map_segments
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.extras import EXTRAS

from . import layout
from .layout import METADATA, SHARD, Array, Chunk, digest, to_json
from .metadata import Entry, SegmentDescription, description_bytes, load_json
from .pack_index.summary import BlockSummary, summarised

_SMALL_TABLE_BYTES = 2**16


class BuiltSegment(NamedTuple):
    """A segment's entry for the manifest, and its files by their names in the archive."""

    entry: Entry
    files: Mapping[str, bytes]
    #: What the pack index needs of each block.
    summaries: Sequence[BlockSummary]

    @property
    def features(self) -> tuple[str, ...]:
        """Those that it has an array for."""
        return tuple(
            feature
            for feature, extra in EXTRAS.items()
            if f"{self.entry.name}/{extra.ARRAY}/{SHARD}" in self.files
        )


def is_small_table(segment: BuiltSegment) -> bool:
    """Whether it has one scored rule a pack, and so few that metadata is much of its size."""
    counts = [summary.counts[:1] for summary in segment.summaries]
    return (
        segment.entry.remarks
        and all(counts)
        and sum(chain(*counts)) == segment.entry.packs
        and sum(len(data) for name, data in segment.files.items() if name.endswith(SHARD))
        < _SMALL_TABLE_BYTES
    )


def without_consolidated_metadata(segment: BuiltSegment) -> BuiltSegment:
    """The same arrays under a shorter description, and so under another name."""
    old = segment.entry.name
    files = {name.removeprefix(old): data for name, data in segment.files.items()}
    group = load_json(files[f"/{METADATA}"])
    if group.pop("consolidated_metadata", None) is None:
        return segment
    files[f"/{METADATA}"] = description = to_json(group)
    entry = segment.entry._replace(name=digest(description))
    named = {entry.name + name: data for name, data in files.items()}
    return BuiltSegment(entry, named, segment.summaries)


def built_segments(blocks: Iterable[Batch], pool: WorkerPool = HERE) -> Iterator[BuiltSegment]:
    return map_segments(build_segment, blocks, pool)


def build_segment(blocks: Sequence[Batch], pool: WorkerPool = HERE) -> BuiltSegment:
    """`pool` compresses the arrays' rows."""
    return segment_files(compress_segment(blocks, pool), list(map(summarised, blocks)))


def segment_files(segment: StoredSegment, summaries: Sequence[BlockSummary]) -> BuiltSegment:
    """The blocks have the same arrays, and an array's rows have one type and width."""
    tables, blocks = segment
    columns = {name: [row] for name, row in tables.rows.items()}
    columns |= {name: [block.rows[name] for block in blocks] for name in blocks[0].rows}
    files, arrays = {}, {}
    for name, rows in columns.items():
        data_type, width, _ = rows[0]
        frames = [row.frame for row in rows]
        chunks = [Chunk(len(frame), digest(frame)) for frame in frames]
        metadata = to_json(layout.array_metadata(data_type, len(frames), width, ZSTD_LEVEL))
        files[f"{name}/{METADATA}"] = metadata
        files[f"{name}/{SHARD}"] = b"".join([*frames, layout.shard_index(chunks)])
        arrays[name] = Array(data_type, width, digest(metadata), chunks)
    packs = [block.packs for block in blocks]
    files[METADATA] = description_bytes(SegmentDescription(packs, arrays))
    entry = Entry(digest(files[METADATA]), sum(packs), REMARKS in arrays)
    named = {f"{entry.name}/{name}": data for name, data in files.items()}
    return BuiltSegment(entry, named, summaries)
