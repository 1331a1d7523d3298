"""Zip files, in the layouts that common tools write."""

from __future__ import annotations

import struct
import zlib
from collections.abc import Mapping
from dataclasses import dataclass

from . import compression

_IN_ZIP64 = 0xFFFFFFFF
_FIRST_DATE = 0x21
_UTF8, _DESCRIPTOR = 0x800, 0x8


@dataclass(frozen=True, kw_only=True)
class Zip:
    #: The endings of the names that are deflated. Other entries are stored.
    deflated: tuple[str, ...] = ("",)
    zip64: bool = False
    #: Put before each name.
    folder: str = ""
    #: Give each folder an entry.
    folder_entries: bool = False
    #: Give sizes and CRC after the data, as a writer to a pipe does.
    descriptors: bool = False
    #: An extra field that the local headers have and the directory has not.
    local_extra: bytes = b""
    comment: bytes = b""
    #: List the entries in the opposite order to that of their data.
    reversed_directory: bool = False

    def encode(self, files: Mapping[str, bytes]) -> bytes:
        entries: dict[str, bytes] = {}
        for name, data in files.items():
            parts = (self.folder + name).split("/")
            if self.folder_entries:
                entries |= {"/".join(parts[:n]) + "/": b"" for n in range(1, len(parts))}
            entries[self.folder + name] = data
        body, records = b"", []
        for name, data in entries.items():
            local, record = self._entry(name, data, len(body))
            body += local
            records.append(record)
        directory = b"".join(records[::-1] if self.reversed_directory else records)
        return body + directory + self._end(len(records), len(directory), len(body))

    def _entry(self, name: str, data: bytes, offset: int) -> tuple[bytes, bytes]:
        method = 8 if data and name.endswith(self.deflated) else 0
        stored = compression.deflated(data) if method else data
        path, crc = name.encode(), zlib.crc32(data)
        flags = _UTF8 * (not name.isascii()) | _DESCRIPTOR * self.descriptors
        start = struct.pack("<5H", 45 if self.zip64 else 20, flags, method, 0, _FIRST_DATE)
        sums = struct.pack("<3I", crc, len(stored), len(data))
        local_extra, extra = self.local_extra, b""
        if self.zip64:
            sums = struct.pack("<3I", crc, _IN_ZIP64, _IN_ZIP64)
            local_extra += struct.pack("<2H2Q", 1, 16, len(data), len(stored))
            extra = struct.pack("<2H3Q", 1, 24, len(data), len(stored), offset)
            offset = _IN_ZIP64
        local = b"PK\3\4" + start + (bytes(12) if self.descriptors else sums)
        local += struct.pack("<2H", len(path), len(local_extra)) + path + local_extra + stored
        if self.descriptors:
            layout = "<I2Q" if self.zip64 else "<3I"
            local += b"PK\7\10" + struct.pack(layout, crc, len(stored), len(data))
        place = struct.pack("<5H2I", len(path), len(extra), 0, 0, 0, 0, offset)
        return local, b"PK\1\2\x2d\0" + start + sums + place + path + extra

    def _end(self, count: int, size: int, offset: int) -> bytes:
        end = b""
        if self.zip64:
            end = b"PK\6\6" + struct.pack("<Q2H2I4Q", 44, 45, 45, 0, 0, count, count, size, offset)
            end += b"PK\6\7" + struct.pack("<IQI", 0, offset + size, 1)
            count, size, offset = 0xFFFF, _IN_ZIP64, _IN_ZIP64
        fields = struct.pack("<4H2IH", 0, 0, count, count, size, offset, len(self.comment))
        return end + b"PK\5\6" + fields + self.comment
