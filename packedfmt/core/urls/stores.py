"""An archive's files at a URL: in a folder, or in one zip."""

from __future__ import annotations

import io
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, cast

from packedfmt._base.errors import PackedError
from packedfmt._base.limits import MAX_METADATA_BYTES
from packedfmt.core.archive.layout import METADATA
from packedfmt.core.archive.pack_index.root import ROOT
from packedfmt.core.archive.store import Store, ZipStore, missing

from .fetcher import NOT_FOUND, FetchError, UrlFetcher

if TYPE_CHECKING:
    from typing import IO

_MAX_AHEAD = 2**20
_WINDOWS = 32
#: Enough for the header of a zip's entry, with its name.
_HEADER_BYTES = 256


class _ReadingAhead(Store):
    """Fetches just what is asked, until a file is read in order. Then it fetches ever more."""

    def __init__(self, fetcher: UrlFetcher) -> None:
        self._fetcher = fetcher
        self._windows: dict[str, tuple[int, bytes]] = {}
        self._lock = threading.Lock()

    def up_to(self, name: str, start: int, size: int) -> bytes:
        with self._lock:
            at, held = self._windows.pop(name, (0, b""))
            if not at <= start <= at + len(held):
                at, held = start, b""
            if (lacking := start + size - at - len(held)) > 0:
                more = self._fetch(name, at + len(held), lacking + min(4 * len(held), _MAX_AHEAD))
                at, held = start, held[start - at :] + more
            if not name.endswith(METADATA):
                self._windows[name] = at, held
            if len(self._windows) > _WINDOWS:
                del self._windows[next(iter(self._windows))]
        return held[start - at : start - at + size]

    def close(self) -> None:
        self._windows.clear()
        self._fetcher.close()

    def _fetch(self, name: str, start: int, size: int) -> bytes:
        try:
            return self._fetcher.fetch(name, start, size)
        except PackedError as error:
            raise missing(name) if error.code == NOT_FOUND else error from None


class UrlFolderStore(_ReadingAhead):
    """Fetches the manifest at once, and raises the fetcher's own error if there is none."""

    def __init__(self, fetcher: UrlFetcher) -> None:
        super().__init__(fetcher)
        self._manifest = fetcher.fetch(METADATA, 0, MAX_METADATA_BYTES + 1)

    def stored_bytes(self) -> int | None:
        return self._fetcher.folder_bytes()

    def _fetch(self, name: str, start: int, size: int) -> bytes:
        if name == METADATA:
            return self._manifest[start : start + size]
        try:
            return super()._fetch(name, start, size)
        except FetchError as error:
            # An archive need have no index, and S3 denies what is absent to those who may not list.
            raise missing(name) if (name, error.status) == (ROOT, 403) else error from None


class UrlZipStore(_ReadingAhead):
    def __init__(self, fetcher: UrlFetcher, size: int) -> None:
        super().__init__(fetcher)
        with _unwrapping():
            self._zip = ZipStore(cast("IO[bytes]", _RangeFile(fetcher, size)))

    def check(self) -> None:
        with _unwrapping():
            self._zip.check()

    def stored_bytes(self) -> int | None:
        return self._zip.stored_bytes()

    def close(self) -> None:
        self._zip.close()
        super().close()

    def _fetch(self, name: str, start: int, size: int) -> bytes:
        with _unwrapping():
            return self._zip.up_to(name, start, size)


class _CarriedError(Exception):
    """Carries an error past the zip's readers, which take OSError and ValueError for damage."""


@contextmanager
def _unwrapping() -> Iterator[None]:
    try:
        yield
    except _CarriedError as carrier:
        raise carrier.args[0] from None


class _RangeFile(io.RawIOBase):
    """A seekable file. It keeps small reads, as an entry's header is read before each chunk."""

    def __init__(self, fetcher: UrlFetcher, size: int) -> None:
        self._fetcher = fetcher
        self._size = size
        self._at = 0
        self._kept: deque[tuple[int, bytes]] = deque(maxlen=_WINDOWS)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        at = (0, self._at, self._size)[whence] + offset
        if at < 0:
            raise OSError("a seek before the start")
        self._at = at
        return at

    def read(self, size: int = -1) -> bytes:
        left = self._size - self._at
        size = left if size < 0 else min(size, left)
        data = self._bytes(self._at, size) if size > 0 else b""
        self._at += len(data)
        return data

    def _bytes(self, start: int, size: int) -> bytes:
        for at, kept in self._kept:
            if at <= start and start + size <= at + len(kept):
                return kept[start - at : start - at + size]
        try:
            if size > _HEADER_BYTES:
                return self._fetcher.fetch("", start, size)
            at = max(min(start, self._size - _HEADER_BYTES), 0)
            kept = self._fetcher.fetch("", at, _HEADER_BYTES)
        except PackedError as error:
            raise _CarriedError(error) from None
        self._kept.append((at, kept))
        return kept[start - at : start - at + size]
