"""Where a rule set's packs come from."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import accumulate, chain
from typing import TYPE_CHECKING, TypeVar, cast

from packedfmt._base.errors import PackedError
from packedfmt._base.input import InputFile, open_input
from packedfmt._base.temporary import identity
from packedfmt.core.formats import Reader
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batch_of, batches
from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import Pack

if TYPE_CHECKING:
    from packedfmt.core.archive.reader import Archive
    from packedfmt.core.blocks.decompressing import BlockReader
    from packedfmt.core.blocks.stored import StoredPart

    from .runs import Lines

_T = TypeVar("_T")


def checked_packs(part: Pack | Batch) -> int:
    """How many packs it is, once the scores and notes that reading leaves for later are checked."""
    if not isinstance(part, Batch):
        return 1
    part.check_remarks()
    return len(part)


class Source(ABC):
    header: Header
    #: Whether the packs can be gone through more than once.
    rereadable = True
    #: How many threads a pass over the packs may use.
    threads = 1

    @abstractmethod
    def batches(self) -> Iterator[Batch]: ...

    def map_batches(self, work: Callable[[int, Batch], _T]) -> Iterator[_T]:
        """What `work` makes of each batch's position and the batch. Any thread may call it."""
        position = 0
        for batch in self.batches():
            yield work(position, batch)
            position += len(batch)

    def stored_parts(self) -> Iterator[StoredPart] | None:
        """All the packs as compressed tables and blocks, if that is how they are kept or sent.

        They are as they were stored or sent, but not decoded: whoever takes them checks them.
        """
        return None

    def packs(self) -> Iterator[Pack]:
        for batch in self.batches():
            yield from batch.packs()

    def parts(self) -> Iterator[Pack | Batch]:
        """The packs alone or in batches, whichever takes less work."""
        return self.batches()

    def ids(self) -> Iterator[str]:
        return chain.from_iterable(batch.ids for batch in self.batches())

    def find(self, pack_id: str) -> int | None:
        """The position of the first pack with the id."""
        return next((n for n, found in enumerate(self.ids()) if found == pack_id), None)

    @abstractmethod
    def length(self) -> int: ...

    @abstractmethod
    def pack(self, position: int) -> Pack:
        """The pack at a position from 0. IndexError if there is none."""

    def verify(self) -> int:
        """Check all that is stored, and return the number of packs."""
        return sum(map(checked_packs, self.parts()))

    @abstractmethod
    def progress(self) -> tuple[int, int | None]:
        """How far the latest pass has got, and how far it has to go, if that is known."""

    @abstractmethod
    def stored_bytes(self) -> int | None: ...

    @abstractmethod
    def close(self) -> None: ...


class ServedSource(Source):
    """Packs behind a server, which can answer some questions without sending them all."""

    @abstractmethod
    def between(self, start: int, stop: int) -> Iterator[Pack]: ...

    @abstractmethod
    def batches(self, start: int = 0) -> Iterator[Batch]: ...

    def map_batches(self, work: Callable[[int, Batch], _T], start: int = 0) -> Iterator[_T]:
        for batch in self.batches(start):
            yield work(start, batch)
            start += len(batch)

    @abstractmethod
    def locate(self, skip: int, max_size: int | None) -> tuple[int, int]:
        """A position to read from to get to a rule, and the number of rules before it."""

    @abstractmethod
    def count(self, max_size: int | None) -> int | None:
        """The number of rules, or None if the caller has to count the packs itself."""

    @abstractmethod
    def lines(self, max_size: int | None, skip: int, limit: int | None) -> Lines | None:
        """A range's canonical lines, or None if the caller had better unpack the packs itself."""


class ArchiveSource(Source):
    def __init__(self, archive: Archive) -> None:
        self.archive = archive
        self._done = 0
        self.header = archive.header

    def batches(self) -> Iterator[Batch]:
        self._done = 0
        for batch in self.archive.batches():
            yield batch
            self._done += len(batch)

    def map_batches(
        self, work: Callable[[int, Batch], _T], start: int = 0, stop: int | None = None
    ) -> Iterator[_T]:
        """`start` and `stop` are positions at which blocks begin."""
        self._done = start
        for packs, result in self.archive.map_batches(
            lambda position, batch: (len(batch), work(position, batch)), self.threads, start, stop
        ):
            yield result
            self._done += packs

    def stored_parts(self) -> Iterator[StoredPart]:
        self._done = 0
        for segment in self.archive.segments():
            yield from segment.stored_parts()
            self._done += sum(segment.blocks)

    def ids(self) -> Iterator[str]:
        return self.archive.ids()

    def find(self, pack_id: str) -> int | None:
        return self.archive.find(pack_id)

    def length(self) -> int:
        return self.archive.packs

    def pack(self, position: int) -> Pack:
        if position >= self.archive.packs:
            raise IndexError
        return self.archive.pack(position)

    def verify(self) -> int:
        self._done = total = 0
        for packs in self.archive.check(self.threads):
            self._done = total = total + packs
        return total

    def progress(self) -> tuple[int, int | None]:
        return self._done, self.archive.packs

    def stored_bytes(self) -> int | None:
        return self.archive.store.stored_bytes()

    def close(self) -> None:
        self.archive.close()


class FileSource(Source):
    """A file or a pipe in a format that is read from start to end. It takes over the file.

    Random access first loads all the packs into memory, as batches.
    """

    def __init__(self, file: InputFile, read: Reader) -> None:
        self._reader = read
        self._file = file
        self._open = {file}
        self._loaded: list[Batch] | None = None
        self._length: int | None = None
        self.rereadable = file.rereadable
        self._unread: Iterator[Pack | Batch] | None
        self._path = os.path.realpath(file.label)  # The working folder may change.
        self._identity = identity(self._path)
        self._process = os.getpid()
        self.header, self._unread = read(file)
        self._has_blocks = hasattr(self._unread, "stored_parts")

    def stored_parts(self) -> Iterator[StoredPart] | None:
        if not self._has_blocks or self._loaded is not None:
            return None
        self._leave_first_pass_to_parent()
        return self._pass(lambda reader: cast("BlockReader", reader).stored_parts())

    def packs(self) -> Iterator[Pack]:
        for part in self.parts():
            yield from part.packs() if isinstance(part, Batch) else (part,)

    def batches(self) -> Iterator[Batch]:
        # Not joined: a pipe's packs are used as they arrive, and those before a fault too.
        return (part if isinstance(part, Batch) else batch_of(part) for part in self.parts())

    def parts(self) -> Iterator[Pack | Batch]:
        return self._read() if self._loaded is None else iter(self._loaded)

    def ids(self) -> Iterator[str]:
        self._load()
        return super().ids()

    def length(self) -> int:
        if self._length is None:
            if self.rereadable:
                self._length = sum(len(p) if isinstance(p, Batch) else 1 for p in self.parts())
            else:
                self._length = self._starts[-1]
        return self._length

    def pack(self, position: int) -> Pack:
        index = bisect_right(self._starts, position) - 1
        return self._load()[index].pack(position - self._starts[index])

    def progress(self) -> tuple[int, int | None]:
        return self._file.progress()

    def stored_bytes(self) -> int | None:
        return self._file.progress()[1]

    def close(self) -> None:
        while self._open:
            self._open.pop().close()

    def _read(self) -> Iterator[Pack | Batch]:
        self._leave_first_pass_to_parent()
        return self._pass(iter)

    def _leave_first_pass_to_parent(self) -> None:
        """After a fork, what can be opened again is: a download cannot go on in two processes."""
        if self.rereadable and self._process != os.getpid():
            self._process, self._unread = os.getpid(), None

    def _pass(self, take: Callable[[Iterator[Pack | Batch]], Iterator[_T]]) -> Iterator[_T]:
        """Go through the file once, with what `take` gets from its reader."""
        packs, self._unread = self._unread, None
        if packs is None:
            if not self.rereadable:
                raise PackedError("read-twice", "is a pipe, and has been read already")
            self._file = open_input(self._path)
            if identity(self._path) != self._identity:
                self._file.close()
                raise PackedError("set-changed", "has changed since it was opened: open it again")
            self._open.add(self._file)
            _, packs = self._reader(self._file)
        file = self._file
        try:
            yield from take(packs)
        finally:
            self._open.discard(file)
            file.close()

    def _load(self) -> list[Batch]:
        if self._loaded is None:
            self._loaded = list(batches(self._read()))
            self._length = sum(map(len, self._loaded))
        return self._loaded

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *accumulate(map(len, self._load()))]
