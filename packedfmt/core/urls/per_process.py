"""A URL in forked processes, each of which needs connections of its own."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator

from .fetcher import UrlFetcher, changed


class PerProcessFetcher(UrlFetcher):
    """Makes a fetcher for each process that uses it."""

    def __init__(self, make: Callable[[], UrlFetcher]) -> None:
        self._make = make
        # Those of other processes are kept, as their finalizers would close shared sockets.
        self._fetchers = {os.getpid(): make()}

    def fetch(self, name: str, start: int, size: int) -> bytes:
        fetcher = self._own()
        data = fetcher.fetch(name, start, size)
        self._learn_from(fetcher)
        return data

    def pieces(self) -> Generator[bytes, None, None]:
        fetcher, process = self._own(), os.getpid()
        pieces = fetcher.pieces()
        try:
            for piece in pieces:
                self._learn_from(fetcher)
                yield piece
        finally:
            if process == os.getpid():
                pieces.close()
            else:
                _inherited.append(pieces)

    def folder_bytes(self) -> int | None:
        return self._own().folder_bytes()

    def close(self) -> None:
        if fetcher := self._fetchers.get(os.getpid()):
            fetcher.close()
        _inherited.extend(f for process, f in self._fetchers.items() if process != os.getpid())

    def _own(self) -> UrlFetcher:
        if (process := os.getpid()) not in self._fetchers:
            self._fetchers[process] = self._make()
        return self._fetchers[process]

    def _learn_from(self, fetcher: UrlFetcher) -> None:
        if None not in (self.size, fetcher.size) and self.size != fetcher.size:
            raise changed()
        self.size = self.size if fetcher.size is None else fetcher.size
        self.ranged = fetcher.ranged


#: What another process has opened, and so must never be finalized in this one.
_inherited: list[object] = []
