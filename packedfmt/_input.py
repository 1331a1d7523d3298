"""Opening input: a file, a pipe or standard input, compressed or not."""

from __future__ import annotations

import errno
import io
import os
import stat
import sys
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, NamedTuple, Protocol

from ._errors import PackedError

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_BLOCK = 2**18
# Decompressors are fed this little at a time, which bounds what one step can swell to (32 MiB).
_FEED = 2**10


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, /) -> bytes: ...


class _Codec(NamedTuple):
    name: str
    start_member: Callable[[], _Decompressor]
    error: type[Exception]


def _gzip() -> _Codec:
    import zlib

    return _Codec("gzip", lambda: zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error)


def _xz() -> _Codec:
    import lzma

    return _Codec("xz", lambda: lzma.LZMADecompressor(lzma.FORMAT_XZ), lzma.LZMAError)


def _zstd() -> _Codec:
    import zstandard

    # The window of `zstd --long=31`.
    decompressor = zstandard.ZstdDecompressor(max_window_size=2**31)
    return _Codec("zstd", decompressor.decompressobj, zstandard.ZstdError)


_MAGICS = {
    b"\x1f\x8b": _gzip,
    b"\xfd7zXZ\x00": _xz,
    b"\x28\xb5\x2f\xfd": _zstd,
    b"\x50\x2a\x4d\x18": _zstd,  # The skippable frame that pzstd starts with.
}


class _Source:
    """The raw bytes, in the pieces in which they arrive."""

    def __init__(self, file: io.RawIOBase, owned: bool) -> None:
        self._file = file
        self._owned = owned
        self._ended = False
        self.consumed = 0
        try:
            status = os.fstat(file.fileno())
            self.size = status.st_size if stat.S_ISREG(status.st_mode) else None
        except io.UnsupportedOperation:
            self.size = None
        self.start = b""
        while any(m != self.start and m.startswith(self.start) for m in _MAGICS):
            if not (more := self._read()):
                break
            self.start += more

    def _read(self) -> bytes:
        # A terminal would be asked again after its end.
        if self._ended:
            return b""
        while (data := self._file.read(_BLOCK)) is None:
            import select

            select.select([self._file], [], [])  # A pipe left non-blocking by our parent.
        self._ended = not data
        return data

    def pieces(self, size: int) -> Iterator[bytes]:
        data = self.start
        while data:
            for at in range(0, len(data), size):
                piece = data[at : at + size]
                self.consumed += len(piece)
                yield piece
            data = self._read()

    def close(self) -> None:
        if self._owned:
            self._file.close()


def _decompressed(source: _Source, codec: _Codec, label: str) -> Iterator[bytes]:
    member = None
    for data in source.pieces(_FEED):
        while data:
            if member is None:
                # Zeros may pad the gaps between members.
                if not (data := data.lstrip(b"\0")):
                    break
                member = codec.start_member()
            try:
                content = member.decompress(data)
            except codec.error as error:
                cause = f"the {codec.name} data is damaged ({error})"
                raise PackedError("checksum-mismatch", cause, path=label) from None
            data = b""
            if member.eof:
                data, member = member.unused_data, None
            if content:
                yield content
    if member is not None:
        cause = f"the {codec.name} data is cut short, after {source.consumed:,} bytes"
        raise PackedError("truncated", cause, path=label)


class _Content(io.RawIOBase):
    """Pieces of content as a file, with a look ahead."""

    def __init__(self, source: _Source, pieces: Iterator[bytes]) -> None:
        self._source = source
        self._pieces = pieces
        self._waiting = memoryview(b"")
        self._error: PackedError | None = None

    def _next(self) -> bytes:
        # A generator that has raised looks finished, and damage must never pass for the end.
        if self._error is not None:
            raise self._error
        try:
            return next(self._pieces, b"")
        except PackedError as error:
            self._error = error
            raise

    def ahead(self, n: int) -> bytes:
        while len(self._waiting) < n and (piece := self._next()):
            self._waiting = memoryview(bytes(self._waiting) + piece)
        return bytes(self._waiting[:n])

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: WriteableBuffer) -> int:
        if not self._waiting:
            self._waiting = memoryview(self._next())
        target = memoryview(buffer).cast("B")
        n = min(len(target), len(self._waiting))
        target[:n] = self._waiting[:n]
        self._waiting = self._waiting[n:]
        return n

    def close(self) -> None:
        self._source.close()
        super().close()


class InputFile(io.BufferedReader):
    """The content of an input, with any compression undone. It cannot seek.

    `read1` hands on what has arrived on a pipe, without waiting for more.
    """

    def __init__(self, source: _Source, label: str, rereadable: bool) -> None:
        codec = next((c for m, c in _MAGICS.items() if source.start.startswith(m)), None)
        pieces = _decompressed(source, codec(), label) if codec else source.pieces(_BLOCK)
        self._source = source
        self._content = _Content(source, pieces)
        super().__init__(self._content, _BLOCK)
        #: What messages call the input.
        self.label = label
        #: Whether opening the path again gives the same content.
        self.rereadable = rereadable
        self.compressed = codec is not None

    def head(self, n: int) -> bytes:
        """The first `n` bytes, fewer only at the end, and still unread. Call it before reading."""
        return self._content.ahead(n)

    def progress(self) -> tuple[int, int | None]:
        """How many raw bytes have been consumed, and of how many, if that is known."""
        return self._source.consumed, self._source.size


def open_input(path: str | os.PathLike[str]) -> InputFile:
    """Open a path, or standard input for "-". gzip, xz and zstd are known by their content."""
    name = os.fspath(path)
    if name == "-":
        if sys.stdin is None:
            raise OSError(errno.EBADF, "standard input is closed", "<stdin>")
        stdin = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
        return InputFile(_Source(stdin, owned=False), "<stdin>", rereadable=False)  # type: ignore[arg-type]
    file = io.FileIO(name)
    try:
        source = _Source(file, owned=True)
        return InputFile(source, name, rereadable=source.size is not None)
    except BaseException:
        file.close()
        raise
