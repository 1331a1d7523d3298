"""Reading what was opened before a fork, after which processes share a descriptor's position."""

from __future__ import annotations

import io
import os
import stat
from typing import IO, TYPE_CHECKING

from .errors import PackedError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer


def forked_error(what: str) -> PackedError:
    cause = f"{what} was opened before a fork, and cannot be shared; open it in each process"
    return PackedError("forked", cause)


def with_own_position(file: IO[bytes]) -> IO[bytes]:
    """Take over a seekable file, and give one that reads rightly in any number of processes."""
    try:
        if not (hasattr(os, "pread") and stat.S_ISREG(os.fstat(file.fileno()).st_mode)):
            return file
    except io.UnsupportedOperation:
        return file
    file.flush()
    return io.BufferedReader(_PositionedFile(file))


class _PositionedFile(io.RawIOBase):
    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._at = 0

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            offset += os.fstat(self._file.fileno()).st_size
        elif whence == io.SEEK_CUR:
            offset += self._at
        if offset < 0:
            raise OSError("a seek before the start")
        self._at = offset
        return offset

    def readinto(self, buffer: WriteableBuffer) -> int:
        target = memoryview(buffer).cast("B")
        data = os.pread(self._file.fileno(), len(target), self._at)
        target[: len(data)] = data
        self._at += len(data)
        return len(data)

    def close(self) -> None:
        self._file.close()
        super().close()
