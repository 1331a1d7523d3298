"""Taking an archive's segments as they are, for another archive."""

from __future__ import annotations

from collections.abc import Iterator

from packedfmt._base.errors import PackedError
from packedfmt.core.blocks.arrays import REMARKS

from .building import BuiltSegment
from .layout import METADATA, SHARD, digest, shard_index
from .metadata import Entry, parse_description
from .pack_index.summary import summarised
from .reader import Archive


def copied_segments(archive: Archive) -> Iterator[BuiltSegment]:
    """Each is first checked in full, so that damage is found while the original is at hand."""
    for segment in archive.segments():
        entry, summaries = segment.entry, []
        for batch in map(segment.batch, range(len(segment.blocks))):
            batch.check_remarks()
            summaries.append(summarised(batch))
        segment.check_zarr()
        yield BuiltSegment(entry, dict(_files(archive, entry)), summaries)


def _files(archive: Archive, entry: Entry) -> Iterator[tuple[str, bytes]]:
    """In the order that they were built in, so that a copy is equal to the byte in a zip too."""
    store, features = archive.store, archive.header.features
    top = f"{entry.name}/{METADATA}"
    description = _unchanged(store.read_metadata(top), entry.name, top)
    for name, array in parse_description(description, entry.packs, features).arrays.items():
        if name == REMARKS and not entry.remarks:
            continue
        path = f"{entry.name}/{name}/{METADATA}"
        yield path, _unchanged(store.read_metadata(path), array.metadata, path)
        path, start = f"{entry.name}/{name}/{SHARD}", 0
        chunks = store.read(path, 0, sum(size for size, _ in array.chunks))
        for size, expected in array.chunks:
            _unchanged(chunks[start : start + size], expected, path)
            start += size
        yield path, chunks + shard_index(array.chunks)
    yield top, description


def _unchanged(data: bytes, expected: str, path: str) -> bytes:
    if digest(data) != expected:
        raise PackedError("checksum-mismatch", f"the file {path} changed while it was copied")
    return data
