"""Opening a zip whose comment holds the mark of its last record, which `zipfile` takes for that."""

from __future__ import annotations

import io
import zipfile
from typing import IO, Any

_END_MARK, _END_BYTES, _MAX_COMMENT_BYTES = b"PK\5\6", 22, 2**16 - 1


def open_zip(file: IO[bytes]) -> zipfile.ZipFile:
    """As `ZipFile(file)`."""
    try:
        listed = zipfile.ZipFile(file)
    except zipfile.BadZipFile:
        if (start := _misleading_comment(file)) is None:
            raise
    else:
        if listed.filelist or (start := _misleading_comment(file)) is None:
            return listed
    return zipfile.ZipFile(_BlankFrom(file, start))


def _misleading_comment(file: IO[bytes]) -> int | None:
    """Where the comment starts, if the mark is in it. The true record's comment ends the file."""
    offset = file.seek(max(file.seek(0, io.SEEK_END) - _END_BYTES - _MAX_COMMENT_BYTES, 0))
    tail = file.read()
    at = tail.rfind(_END_MARK)
    while (at := tail.rfind(_END_MARK, 0, max(at, 0))) >= 0:
        end = at + _END_BYTES
        if end + int.from_bytes(tail[end - 2 : end], "little") == len(tail):
            return offset + end
    return None


class _BlankFrom:
    """A file that reads as spaces from some place on."""

    def __init__(self, file: IO[bytes], start: int) -> None:
        self._file, self._start = file, start

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)

    def read(self, size: int = -1, /) -> bytes:
        kept = max(self._start - self._file.tell(), 0)
        data = self._file.read(size)
        return data[:kept].ljust(len(data))
