"""A file or a folder at a URL, and what can go wrong in reaching it."""

from __future__ import annotations

import os
import ssl
from abc import ABC, abstractmethod
from collections.abc import Generator

from packedfmt._base.errors import PackedError

NOT_FOUND, DENIED = "not-found", "access-denied"


class UrlFetcher(ABC):
    """Its errors never quote a library or a server, whose messages hold whole URLs."""

    #: The size of the file at the URL itself, if reading it has told.
    size: int | None = None
    #: False once the server has sent a whole file in place of a part.
    ranged = True

    @abstractmethod
    def fetch(self, name: str, start: int, size: int) -> bytes:
        """`size` bytes, or fewer at the end, of a file in the folder, or for "" of the file."""

    @abstractmethod
    def pieces(self) -> Generator[bytes, None, None]:
        """The file from start to end."""

    def folder_bytes(self) -> int | None:
        return None

    @abstractmethod
    def close(self) -> None: ...


def failure(code: str, name: str, why: str) -> PackedError:
    return PackedError(code, f"cannot fetch {name}: {why}" if name else f"cannot be fetched: {why}")


def changed() -> PackedError:
    return PackedError("set-changed", "was replaced while it was being read: open it again")


def describe(error: BaseException) -> str:
    """The kind of an error, and what the operating system said of it."""
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return "the server's certificate is not trusted"
        if isinstance(cause, ConnectionError) and cause.errno:
            return os.strerror(cause.errno).lower()
        cause = cause.__cause__ or cause.__context__
    return f"the transfer failed or was cut off ({type(error).__name__})"
