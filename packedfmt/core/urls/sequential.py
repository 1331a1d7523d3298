"""Streams and text at a URL, which are read from start to end."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TypeVar

from packedfmt._base.input import InputFile, RawInput
from packedfmt.core.formats import Reader
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model.pack import Pack
from packedfmt.core.sets.sources import FileSource

from .codings import PieceFile
from .fetcher import UrlFetcher

_T = TypeVar("_T")


def download(fetcher: UrlFetcher, label: str) -> InputFile:
    source = RawInput(PieceFile(fetcher.pieces()), owned=True)
    source.size = fetcher.size
    return InputFile(source, label, rereadable=True)


class UrlSource(FileSource):
    """Each pass fetches the file again. It takes over the fetcher."""

    def __init__(self, fetcher: UrlFetcher, file: InputFile, read: Reader) -> None:
        super().__init__(file, read)
        self._fetcher = fetcher

    def close(self) -> None:
        super().close()
        self._fetcher.close()

    def _pass(self, take: Callable[[Iterator[Pack | Batch]], Iterator[_T]]) -> Iterator[_T]:
        if self._unread is None:
            self._file = download(self._fetcher, self._file.label)
            self._open.add(self._file)
            _, self._unread = self._reader(self._file)
        yield from super()._pass(take)
