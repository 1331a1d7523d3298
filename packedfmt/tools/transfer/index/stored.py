"""A segment's table in a file: pages, each followed by its CRC-32, and read as they are needed.

The checksum also covers the layout's version, the segment's name and the page's number, so a file
that is outdated or out of place counts as damaged.
"""

from __future__ import annotations

import zlib
from pathlib import Path

import numpy as np

from packedfmt._base.errors import PackedError
from packedfmt._base.temporary import clear_leftovers, temporary
from packedfmt.core.archive.layout import INDEX_SUFFIX
from packedfmt.core.archive.store import FolderStore

from .facts import Array

_VERSION = 1
_PAGE_ITEMS = 1023
_PAGE_BYTES = 4 * (_PAGE_ITEMS + 1)


class DamagedIndexError(Exception):
    """The file is absent or wrong, and has to be made again."""


def file_name(segment: str) -> str:
    # Zarr libraries warn of strange files in a group, but never look among an array's.
    return f"{segment}/constraints/lookup{INDEX_SUFFIX}"


def save(folder: str, segment: str, table: Array) -> None:
    """The first item of the first page is the number of pages."""
    pages = len(table) // _PAGE_ITEMS + 1
    items = np.zeros(pages * _PAGE_ITEMS, "<u4")
    items[0], items[1 : len(table) + 1] = pages, table
    target = Path(folder, file_name(segment))
    clear_leftovers(target)
    with temporary(target, str(target), folder=False) as path:
        with path.open("wb") as file:
            for number, page in enumerate(items.reshape(pages, -1)):
                data = page.tobytes()
                file.write(data + _checksum(segment, number, data))
        # It is not synced: what a crash leaves fails its checksums, and is made again.
        path.replace(target)


class StoredTable:
    """It keeps no file open, so it needs no closing."""

    def __init__(self, store: FolderStore, segment: str) -> None:
        self._store, self._segment = store, segment
        pages = int(self._read(0, 1)[0, 0])
        self._read(pages - 1, 1)
        self._pages = np.empty((pages, _PAGE_ITEMS), "<u4")
        self._loaded = np.zeros(pages, bool)

    def take(self, indices: Array) -> Array:
        indices = indices.astype(np.int64) + 1
        pages = indices // _PAGE_ITEMS
        if len(pages) and pages.max() >= len(self._pages):
            raise DamagedIndexError
        for page in np.unique(pages[~self._loaded[pages]]).tolist():
            self._pages[page] = self._read(page, 1)
            self._loaded[page] = True
        return self._pages.ravel()[indices]

    def check(self) -> None:
        self._read(0, len(self._pages))

    def _read(self, first: int, count: int) -> Array:
        try:
            name = file_name(self._segment)
            data = self._store.read(name, max(first, 0) * _PAGE_BYTES, count * _PAGE_BYTES)
        except (PackedError, OSError):
            raise DamagedIndexError from None
        for number, end in enumerate(range(_PAGE_BYTES, len(data) + 1, _PAGE_BYTES), first):
            page = data[end - _PAGE_BYTES : end - 4]
            if data[end - 4 : end] != _checksum(self._segment, number, page):
                raise DamagedIndexError
        return np.frombuffer(data, "<u4").reshape(count, -1)[:, :-1]


def _checksum(segment: str, number: int, page: bytes) -> bytes:
    seed = zlib.crc32(f"{_VERSION} {segment} {number}".encode())
    return zlib.crc32(page, seed).to_bytes(4, "little")
