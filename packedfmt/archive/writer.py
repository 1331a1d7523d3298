"""Writing an archive: its segments one by one, and the manifest last."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

from .._header import Header
from .._limits import MAX_TABLE_BYTES
from ..kernel.batch import Batch
from ..kernel.batching import BATCH_BYTES, BATCH_ITEMS
from . import layout
from .layout import METADATA, SHARD, ZSTD_LEVEL, Array, Chunk, digest, to_json
from .metadata import MAGIC, Description, Entry, Manifest, description_bytes, manifest_bytes

#: Bounds what must be decoded to fetch one pack, and what a damaged table loses.
SEGMENT_BLOCKS = 32


def write_folder(folder: Path, header: Header, blocks: Iterable[Batch]) -> None:
    def put(name: str, data: bytes) -> None:
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)

    _write(put, header, blocks)


def write_zip(file: BinaryIO, header: Header, blocks: Iterable[Batch]) -> None:
    """The entries carry no time, so equal packs give equal bytes."""
    import zipfile

    with zipfile.ZipFile(file, "w") as archive:

        def put(name: str, data: bytes) -> None:
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, data)

        _write(put, header, blocks)


def is_archive(folder: Path) -> bool:
    """Whether a folder is one of our archives, even a damaged one."""
    try:
        with (folder / METADATA).open("rb") as file:
            return MAGIC.encode() in file.read(4096)
    except OSError:
        return False


def segment_files(blocks: Sequence[Batch]) -> tuple[Entry, dict[str, bytes]]:
    """A segment's entry for the manifest, and its files by name."""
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
    return entry, {f"{entry.name}/{name}": data for name, data in files.items()}


def _write(put: Callable[[str, bytes], None], header: Header, blocks: Iterable[Batch]) -> None:
    entries: list[Entry] = []
    for entry, files in map(segment_files, _segments(blocks)):
        if entry not in entries:  # Equal segments are stored once.
            for name, data in files.items():
                put(name, data)
        entries.append(entry)
    put(METADATA, manifest_bytes(Manifest(header, entries)))


def _segments(blocks: Iterable[Batch]) -> Iterator[list[Batch]]:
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
