"""A file or a folder at a URL, and what can go wrong in reaching it."""

from __future__ import annotations

import errno
import os
import socket
import ssl
from abc import ABC, abstractmethod
from collections.abc import Generator

from packedfmt._base.errors import PackedError

NOT_FOUND, DENIED = "not-found", "access-denied"
_NETWORK_ERRORS = (
    errno.ECONNABORTED,
    errno.ECONNREFUSED,
    errno.ECONNRESET,
    errno.EHOSTUNREACH,
    errno.EMFILE,
    errno.ENETUNREACH,
    errno.EPIPE,
)


class FetchError(PackedError):
    """A failure to reach a file, which says nothing of its content."""

    #: The HTTP status, if the server refused.
    status: int | None = None
    #: If the server is only busy, the least number of seconds before the next try.
    wait: float | None = None
    #: Whether it has been tried as often as it may be.
    final = False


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


def failure(code: str, name: str, why: str) -> FetchError:
    return FetchError(code, f"cannot fetch {name}: {why}" if name else f"cannot be fetched: {why}")


def changed() -> PackedError:
    return PackedError("set-changed", "was replaced while it was being read: open it again")


def describe(error: BaseException) -> str:
    """The kind of an error, and what the operating system said of it."""
    cause: BaseException | None = error
    while cause is not None:
        if isinstance(cause, ssl.SSLCertVerificationError):
            return "the server's certificate is not trusted"
        if isinstance(cause, ssl.SSLError) and (reason := getattr(cause, "reason", None)):
            return f"the secure connection failed ({reason})"
        if isinstance(cause, socket.gaierror):
            return "the host's name could not be resolved"
        if isinstance(cause, OSError) and cause.errno in _NETWORK_ERRORS:
            return os.strerror(cause.errno).lower()
        cause = cause.__cause__ or cause.__context__
    return f"the transfer failed or was cut off ({type(error).__name__})"
