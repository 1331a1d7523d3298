"""A segment's table in a file, as compressed pages that are read when they are needed.

The file starts with the number of pages and a row for each: its first key, groups, roots and
stored bytes. A page holds all the groups of some predicates, so a word needs one page.

The head and each page end with a CRC-32. It also covers the layout's version, the segment's name
and the page's number, so a file that is outdated or out of place counts as damaged.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from packedfmt._base.errors import PackedError
from packedfmt._base.temporary import clear_leftovers, temporary
from packedfmt.core.archive.layout import LOOKUP_INDEX
from packedfmt.core.archive.metadata import Entry
from packedfmt.core.archive.store import FolderStore

from .facts import Array
from .table import KEPT_FACTS, PRED_SHIFT, GroupTable, Probe

_VERSION = 2
_PAGE_GROUPS = 4096
_MOST_PAGES = 2 ** (32 - PRED_SHIFT)
_HEAD = -1
_ZSTD_LEVEL = 9
#: A zstd block has at least 4 bytes, and gives at most 128 KiB.
_MOST_RATIO = 2**15


class DamagedIndexError(Exception):
    """The file is absent or wrong, and has to be made again."""


def file_name(segment: str) -> str:
    return f"{segment}/{LOOKUP_INDEX}"


def save(folder: str, segment: str, table: GroupTable) -> None:
    preds = table.keys >> PRED_SHIFT
    cuts = [*np.unique(np.searchsorted(preds, preds[::_PAGE_GROUPS])).tolist(), len(preds)]
    rows: list[int] = []
    pages = []
    for number, (first, end) in enumerate(pairwise(cuts)):
        pages.append(_with_checksum(segment, number, _encoded(table, first, end)))
        rows += table.keys[first], end - first, table.starts[end] - table.starts[first]
        rows.append(len(pages[-1]))
    head = _with_checksum(segment, _HEAD, np.array([len(pages), *rows], "<u4").tobytes())
    target = Path(folder, file_name(segment))
    clear_leftovers(target)
    with temporary(target, str(target), folder=False) as path:
        path.write_bytes(b"".join([head, *pages]))
        # It is not synced: what a crash leaves fails its checksums, and is made again.
        path.replace(target)


class StoredTable:
    """It keeps no file open, so it needs no closing."""

    def __init__(self, store: FolderStore, segment: Entry) -> None:
        self._store, self._segment = store, segment
        count = int.from_bytes(self._read(0, 4), "little")
        if count > _MOST_PAGES:
            raise DamagedIndexError
        head = self._checked(_HEAD, 0, 4 + 16 * count + 4)
        self._rows = np.frombuffer(head, "<u4", offset=4).reshape(count, 4).astype(np.int64)
        self._offsets = np.cumsum([len(head) + 4, *self._rows[:, 3]]).tolist()
        self._read(self._offsets[-1] - 1, 1)
        self._pages: dict[int, GroupTable] = {}

    def roots(self, probe: Probe) -> Array:
        cuts = [*probe.keys.searchsorted(self._rows[:, 0]).tolist(), len(probe.keys)]
        found = [np.zeros((0, 2), np.uint32)]
        for number, (first, end) in enumerate(pairwise(cuts)):
            if first < end:
                if number not in self._pages:
                    self._pages[number] = self._page(number)
                found.append(probe.roots(self._pages[number], slice(first, end)))
        return np.concatenate(found)

    def check(self) -> None:
        for number in range(len(self._rows)):
            self._page(number)

    def _page(self, number: int) -> GroupTable:
        _, groups, roots, size = self._rows[number].tolist()
        table = _decoded(self._checked(number, self._offsets[number], size), groups, roots)
        if table.roots[:, 0].max(initial=0) >= self._segment.packs:
            raise DamagedIndexError
        return table

    def _checked(self, number: int, start: int, size: int) -> bytes:
        data = self._read(start, size)
        if data != _with_checksum(self._segment.name, number, data[:-4]):
            raise DamagedIndexError
        return data[:-4]

    def _read(self, start: int, size: int) -> bytes:
        try:
            return self._store.read(file_name(self._segment.name), start, size)
        except (PackedError, OSError):
            raise DamagedIndexError from None


def _encoded(table: GroupTable, first: int, end: int) -> bytes:
    """The facts, then four columns: gaps of keys, sizes of groups, gaps of packs, and contexts."""
    import zstandard

    starts = table.starts[first : end + 1]
    packs, contexts = table.roots[starts[0] : starts[-1]].T
    gaps, firsts = np.diff(packs, prepend=np.uint32(0)), starts[:-1] - starts[0]
    gaps[firsts] = packs[firsts]
    columns = np.diff(table.keys[first:end], prepend=np.uint32(0)), np.diff(starts), gaps, contexts
    parts = [table.facts[first:end].astype("<u2").tobytes()]
    parts += (plane for column in columns for plane in _byte_planes(column))
    stream = zstandard.ZstdCompressor(_ZSTD_LEVEL).compressobj(sum(map(len, parts)))
    # A block of its own gives each part its own entropy code.
    blocks = [stream.compress(p) + stream.flush(zstandard.COMPRESSOBJ_FLUSH_BLOCK) for p in parts]
    return b"".join([*blocks, stream.flush()])


def _byte_planes(column: Array) -> Iterator[bytes]:
    """Every item's lowest byte, then every item's next: the high ones are nearly all zero."""
    return (plane.tobytes() for plane in column.astype("<u4").view(np.uint8).reshape(-1, 4).T)


def _decoded(frame: bytes, groups: int, roots: int) -> GroupTable:
    import zstandard

    ends = np.cumsum([2 * KEPT_FACTS * groups, 4 * groups, 4 * groups, 4 * roots, 4 * roots])
    try:
        if not zstandard.frame_content_size(frame) == ends[-1] <= _MOST_RATIO * len(frame):
            raise DamagedIndexError
        data = np.frombuffer(zstandard.ZstdDecompressor().decompress(frame), np.uint8)
    except zstandard.ZstdError:
        raise DamagedIndexError from None
    facts, *planes = np.split(data, ends[:-1])
    key_gaps, sizes, gaps, contexts = (p.reshape(4, -1).T.copy().view("<u4")[:, 0] for p in planes)
    starts = np.append(0, np.cumsum(sizes, dtype=np.int64))
    if starts[-1] != roots or not sizes.all():
        raise DamagedIndexError
    sums = np.cumsum(gaps, dtype=np.uint32)
    packs = sums - np.repeat((sums - gaps)[starts[:-1]], sizes)
    return GroupTable(
        np.cumsum(key_gaps, dtype=np.uint32),
        facts.view("<u2").reshape(groups, KEPT_FACTS).copy(),
        starts,
        np.column_stack([packs, contexts]),
    )


def _with_checksum(segment: str, number: int, data: bytes) -> bytes:
    seed = zlib.crc32(f"{_VERSION} {segment} {number}".encode())
    return data + zlib.crc32(data, seed).to_bytes(4, "little")
