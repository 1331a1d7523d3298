"""Opening input: a file, a pipe or standard input, compressed or not."""

from __future__ import annotations

import errno
import io
import os
import select
import stat
import sys
import zlib
from collections.abc import Callable, Iterator
from re import Pattern
from typing import TYPE_CHECKING, NamedTuple, Protocol

from .errors import PackedError
from .forking import forked_error
from .guard import check_opened

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_BLOCK = 2**18
# Decompressors are fed this little at a time, which bounds what one step can swell to (32 MiB).
_FEED = 2**10
# A header of a few bytes says how much memory its decompressor needs.
_MAX_WINDOW_BYTES = 2**28
# A zip is copied to disk before any of it is checked, and ours hardly shrink any further.
_MAX_ZIP_RATIO = 100
_ANY_RATIO_BYTES = 2**26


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
    #: What the error says of a window that is too large.
    too_large: str | None = None


def _gzip() -> _Codec:
    return _Codec("gzip", lambda: zlib.decompressobj(16 + zlib.MAX_WBITS), zlib.error)


def _xz() -> _Codec:
    import lzma  # Late, like zstandard, as it slows the start.

    def start_member() -> _Decompressor:
        return lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=_MAX_WINDOW_BYTES + 2**20)

    return _Codec("xz", start_member, lzma.LZMAError, "Memory usage limit")


def _zstd() -> _Codec:
    import zstandard

    decompressor = zstandard.ZstdDecompressor(max_window_size=_MAX_WINDOW_BYTES)
    return _Codec("zstd", decompressor.decompressobj, zstandard.ZstdError, "too much memory")


_MAGICS = {
    b"\x1f\x8b": _gzip,
    b"\xfd7zXZ\x00": _xz,
    b"\x28\xb5\x2f\xfd": _zstd,
    # Skippable frames, such as pzstd starts with (RFC 8878, section 3.1.2).
    **{bytes([first]) + b"\x2a\x4d\x18": _zstd for first in range(0x50, 0x60)},
}


class RawInput:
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
        self._process = os.getpid()
        # A position of our own, as forked processes share that of the descriptor.
        self._at = file.tell() if self.size is not None and hasattr(os, "pread") else None
        self.start = b""
        while any(m != self.start and m.startswith(self.start) for m in _MAGICS):
            if not (more := self._read()):
                break
            self.start += more

    def _read(self) -> bytes:
        # A terminal would be asked again after its end.
        if self._ended:
            return b""
        data: bytes | None
        if self._at is not None:
            data = os.pread(self._file.fileno(), _BLOCK, self._at)
            self._at = self._file.seek(self._at + len(data))  # For whoever reads on after us.
        elif self._process != os.getpid():
            raise forked_error("this pipe or download")
        else:
            while (data := self._file.read(_BLOCK)) is None:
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


def _refusal(codec: _Codec, error: Exception) -> PackedError:
    if codec.too_large and codec.too_large in str(error):
        cause = (
            f"the {codec.name} data needs a window of more than {_MAX_WINDOW_BYTES:,} bytes, "
            "which is the limit; decompress it first"
        )
        return PackedError("limit-exceeded", cause)
    return PackedError("checksum-mismatch", f"the {codec.name} data is damaged ({error})")


def _bounded_if_zip(pieces: Iterator[bytes], source: RawInput, label: str) -> Iterator[bytes]:
    head, size = b"", 0
    for piece in pieces:
        head, size = (head + piece[:2])[:2], size + len(piece)
        if head == b"PK" and size > max(_ANY_RATIO_BYTES, _MAX_ZIP_RATIO * source.consumed):
            cause = f"a compressed zip swells more than {_MAX_ZIP_RATIO} times, which is the limit"
            raise PackedError("limit-exceeded", cause, path=label)
        yield piece


def _decompressed(source: RawInput, codec: _Codec, label: str) -> Iterator[bytes]:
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
                raise _refusal(codec, error).locate(path=label) from None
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

    def __init__(self, source: RawInput, pieces: Iterator[bytes]) -> None:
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

    def ahead(self, n: int, enough: Pattern[bytes] | None = None) -> bytes:
        while len(self._waiting) < n and not (enough and enough.search(self._waiting)):
            if not (piece := self._next()):
                break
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

    def __init__(self, source: RawInput, label: str, rereadable: bool) -> None:
        codec = next((c for m, c in _MAGICS.items() if source.start.startswith(m)), None)
        if codec:
            pieces = _bounded_if_zip(_decompressed(source, codec(), label), source, label)
        else:
            pieces = source.pieces(_BLOCK)
        self._source = source
        self._content = _Content(source, pieces)
        super().__init__(self._content, _BLOCK)
        #: What messages call the input.
        self.label = label
        #: Whether opening the path again gives the same content.
        self.rereadable = rereadable
        self.compressed = codec is not None

    def head(self, n: int, enough: Pattern[bytes] | None = None) -> bytes:
        """The first `n` bytes, fewer at the end, and still unread. Call it before reading.

        A pipe is not waited for once the bytes that have come hold a match of `enough`.
        """
        return self._content.ahead(n, enough)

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
        return InputFile(RawInput(stdin, owned=False), "<stdin>", rereadable=False)  # type: ignore[arg-type]
    check_opened(name)
    file = io.FileIO(name)
    try:
        source = RawInput(file, owned=True)
        return InputFile(source, name, rereadable=source.size is not None)
    except BaseException:
        file.close()
        raise
