"""Undoing a `Content-Encoding`.

An object store sends a file as it was uploaded, with its label, whatever encodings we accept.
"""

from __future__ import annotations

import importlib
import io
import zlib
from collections.abc import Callable, Generator, Mapping
from contextlib import closing, suppress
from itertools import chain

from packedfmt._base.errors import PackedError
from packedfmt._base.input import InputFile, RawInput

Pieces = Generator[bytes, None, None]

_MAGICS = {"gzip": b"\x1f\x8b", "x-gzip": b"\x1f\x8b", "zstd": b"\x28\xb5\x2f\xfd"}
#: So many bytes are fed at a time, which bounds what one step can swell to.
_FEEDS = {"deflate": 2**14, "br": 2**6}


def codings_of(headers: Mapping[str, str]) -> tuple[str, ...]:
    """The compressions, in the order applied. Labels such as aws-chunked or UTF-8 name none."""
    labels = map(str.strip, headers.get("content-encoding", "").lower().split(","))
    return tuple(label for label in labels if label in _MAGICS or label in _FEEDS)


def decoded(pieces: Pieces, codings: tuple[str, ...]) -> Pieces:
    for coding in reversed(codings):
        pieces = _by_magic(pieces, coding) if coding in _MAGICS else _by_label(pieces, coding)
    return pieces


class PieceFile(io.RawIOBase):
    def __init__(self, pieces: Pieces) -> None:
        self._pieces = pieces

    def read(self, size: int = -1) -> bytes:
        """The next piece to arrive, whatever its size."""
        return next(self._pieces, b"")

    def close(self) -> None:
        self._pieces.close()
        super().close()


def _by_magic(pieces: Pieces, coding: str) -> Pieces:
    with closing(RawInput(PieceFile(pieces), owned=True)) as source:
        if not source.start.startswith(_MAGICS[coding]):
            yield from source.pieces(2**18)  # The label was given to a file that is not compressed.
            return
        with InputFile(source, "", rereadable=False) as file:
            try:
                yield from iter(file.read1, b"")
            except PackedError as error:
                error.path = None  # For the caller to fill in.
                raise


def _by_label(pieces: Pieces, coding: str) -> Pieces:
    with closing(pieces):
        first = next(pieces, b"")
        step, finished, fault = _brotli() if coding == "br" else _deflate(first)
        feed = _FEEDS[coding]
        try:
            for piece in chain([first], pieces):
                yield from filter(
                    None, (step(piece[at : at + feed]) for at in range(0, len(piece), feed))
                )
        except fault:
            cause = f"the data is damaged, or its Content-Encoding is not {coding} as stated"
            raise PackedError("checksum-mismatch", cause) from None
        if not finished():
            raise PackedError("truncated", f"the data in Content-Encoding {coding} is cut short")


_Decoder = tuple[Callable[[bytes], bytes], Callable[[], bool], type[Exception]]


def _deflate(start: bytes) -> _Decoder:
    # Some servers leave out zlib's wrapper (RFC 9110, 8.4.1.2).
    wrapped = start and start[0] & 0xF == zlib.DEFLATED
    stream = zlib.decompressobj(zlib.MAX_WBITS if wrapped else -zlib.MAX_WBITS)
    return stream.decompress, lambda: stream.eof, zlib.error


def _brotli() -> _Decoder:
    for package in ("brotli", "brotlicffi"):
        with suppress(ImportError):
            brotli = importlib.import_module(package)
            stream = brotli.Decompressor()
            return stream.process, stream.is_finished, brotli.error
    raise PackedError("missing-extra", "Content-Encoding br needs a package: pip install brotli")
