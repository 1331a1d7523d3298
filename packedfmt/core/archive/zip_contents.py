"""A zip's table of contents, which finds an entry without the whole directory (spec 7.8)."""

from __future__ import annotations

import re
import struct
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from packedfmt._base.errors import PackedError

from .pages import DAMAGE_CODES, Item, PageReader, Pointer, TreeKind, first_key, write_tree

if TYPE_CHECKING:
    from zipfile import ZipFile, ZipInfo

#: An entry's name, the offset of its header, and its size.
_ENTRIES = TreeKind((str, int, int), (str,), first_key, 48)
_COMMENT = re.compile(rb"packedfmt contents" + rb" (\d{1,16})" * 5 + rb" ([0-9a-f]{32})\Z")
#: Enough for the comment and the end records before it.
_TAIL_BYTES = 256
_END = struct.Struct("<4s6xH4xIH")
_END_64 = struct.Struct("<4s28xQ8xQ4s16x")
_HEADER = struct.Struct("<4s2xHH12xIHH")
_HAS_DESCRIPTOR = 8


def add_contents(archive: ZipFile, entry: ZipInfo) -> None:
    """Write the table as the last entry, and the comment that leads to it."""
    table = bytearray()
    top = write_tree(table, _ENTRIES, _items(archive.infolist()))
    archive.writestr(entry, bytes(table))
    start = entry.header_offset + _HEADER.size + len(entry.filename)
    fields = archive.start_dir, len(archive.infolist()), start, *top
    archive.comment = " ".join(["packedfmt contents", *map(str, fields)]).encode()


class ZipContents:
    def __init__(self, read: Callable[[int, int], bytes], start: int, top: Pointer) -> None:
        self._read = read
        self._top = top
        self._start = start
        self._pages = PageReader(
            lambda offset, size: read(start + offset, size), "the zip's table of contents"
        )

    @classmethod
    def of(cls, read: Callable[[int, int], bytes], size: int) -> ZipContents | None:
        """None if the zip has no table, or a tool has changed the zip since."""
        tail = read(max(size - _TAIL_BYTES, 0), _TAIL_BYTES)
        comment = _COMMENT.search(tail)
        if comment is None or (at := comment.start() - _END.size) < _END_64.size:
            return None
        mark, entries, directory, length = _END.unpack_from(tail, at)
        mark_64, *wide, locator = _END_64.unpack_from(tail, at - _END_64.size)
        if (mark_64, locator) == (b"PK\6\6", b"PK\6\7"):
            entries, directory = wide
        *stated, start, offset, top_size = map(int, comment.groups()[:5])
        if (mark, length, [directory, entries]) != (b"PK\5\6", len(comment[0]), stated):
            return None
        if start + offset + top_size > directory:
            return None
        return cls(read, start, Pointer(offset, top_size, comment[6].decode()))

    def up_to(self, name: str, start: int, size: int) -> bytes | None:
        """`size` bytes of an entry, or fewer at its end. None if the directory has to be asked."""
        try:
            item = self._pages.floor(_ENTRIES, self._top, name, lambda item: item[0])
        except PackedError as error:
            if error.code not in DAMAGE_CODES:
                raise
            return None
        if item is None or item[0] != name or not 0 <= item[1] <= item[1] + item[2] <= self._start:
            return None
        _, offset, stored = item
        size, before = max(min(size, stored - start), 0), _HEADER.size + len(name)
        data = self._read(offset, before + (0 if start else size))
        if data[_HEADER.size : before] != name.encode():
            return None
        mark, flags, method, stated, name_bytes, extra_bytes = _HEADER.unpack_from(data)
        expected = b"PK\3\4", 0, 0 if flags == _HAS_DESCRIPTOR else stored, len(name), 0
        if (mark, method, stated, name_bytes, extra_bytes) != expected or flags & ~_HAS_DESCRIPTOR:
            return None
        return self._read(offset + before + start, size) if start else data[before:]

    def check(self, entries: list[ZipInfo]) -> None:
        """Hold it to the zip's directory, whose last entry is the table itself."""
        found = self._pages.items(_ENTRIES, self._top)
        if any(next(found, None) != item for item in [*_items(entries[:-1]), None]):
            cause = "the zip's table of contents disagrees with its directory"
            raise PackedError("malformed", cause)


def _items(entries: Iterable[ZipInfo]) -> list[Item]:
    return sorted([entry.filename, entry.header_offset, entry.file_size] for entry in entries)
