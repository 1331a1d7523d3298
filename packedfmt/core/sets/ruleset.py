"""An open rule set."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, suppress
from types import MappingProxyType
from typing import TYPE_CHECKING, NamedTuple, Self, TypeVar, overload

from packedfmt._base.errors import PackedError, TooTangledError
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.unpack import LineBuffer, Masks, masks
from packedfmt.core.model.pack import Pack, rule_at, unpacking
from packedfmt.core.model.rule import Rule
from packedfmt.core.model.unpacking import Place, check_max_size

from . import runs
from .estimate import estimate
from .sources import ArchiveSource, ServedSource, Source

if TYPE_CHECKING:
    from _typeshed import SupportsWrite

_T = TypeVar("_T")


class Summary(NamedTuple):
    packs: int
    #: None if a pack is too tangled to count.
    rules: int | None
    contexts: int
    constraints: int
    #: The most contexts that one pack has.
    widest: int


class RuleSet(Sequence[Pack]):
    """The packs of a file or a server, as a sequence, and their rules.

    `packedfmt.open` makes one. An index is a position, a slice, or an id, which finds the first
    pack that has it. Nothing is read before it is needed, so any method may raise `PackedError`.

    Examples:
        >>> import io, packedfmt
        >>> with packedfmt.open("examples/paper.pl") as packs:
        ...     list(packs.counts()), packs["paper"].id, packs.unpack(io.BytesIO(), limit=5)
        ([('paper', 19)], 'paper', 5)
    """

    def __init__(self, source: Source, label: str, format: str, engine: str) -> None:
        self._source: Source | None = source
        self._engine = engine
        self._positions: dict[str, int] | None = None
        self._searched = False
        #: What messages call the input.
        self.label = label
        self.format = format
        self.version = source.header.version
        self.features = source.header.features
        self.options: Mapping[str, str] = MappingProxyType(dict(source.header.options))
        #: All that stands before the packs: the three above, and a rewrite set's types and tables.
        self.header = source.header._replace(options=self.options)
        #: False for a pipe, whose packs can be gone through once.
        self.rereadable = source.rereadable

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Release the file or the connection. A `with` statement does this."""
        source, self._source = self._source, None
        if source is not None:
            source.close()

    def __repr__(self) -> str:
        return f"<RuleSet {self.label!r} ({self.format})>"

    def __len__(self) -> int:
        with self._reading() as source:
            return source.length()

    def __iter__(self) -> Iterator[Pack]:
        with self._reading() as source:
            yield from source.packs()

    def __contains__(self, key: object) -> bool:
        """Whether it holds that pack, or one with that id."""
        return self._find(key) is not None if isinstance(key, str) else super().__contains__(key)

    @overload
    def __getitem__(self, key: int | str) -> Pack: ...
    @overload
    def __getitem__(self, key: slice) -> list[Pack]: ...
    def __getitem__(self, key: int | str | slice) -> Pack | list[Pack]:
        """The pack at a position, the first with an id, or those of a slice."""
        if isinstance(key, slice):
            positions = range(len(self))[key]
            with self._reading() as source:
                if isinstance(source, ServedSource) and positions.step == 1 and positions:
                    return list(source.between(positions.start, positions.stop))
            return [self[position] for position in positions]
        position = self._find(key) if isinstance(key, str) else operator.index(key)
        if position is None:
            raise KeyError(key)
        with self._reading() as source, suppress(IndexError):
            position += source.length() if position < 0 else 0
            if position >= 0:
                return source.pack(position)
        raise IndexError(f"there is no pack {key} among {len(self):,}")

    def ids(self) -> Iterator[str]:
        """Each pack's id, in order. An archive reads nothing else."""
        with self._reading() as source:
            yield from source.ids()

    def count(self, max_size: int | None = None) -> int:
        """Count the rules without listing them.

        Args:
            max_size: Count only the rules up to this size.

        Returns:
            The exact number, however large.

        Raises:
            TooTangledError: A pack cannot be counted.
        """
        check_max_size(max_size)
        with self._reading():
            if (server := self._server()) and (count := server.count(max_size)) is not None:
                return count
            return sum(run.count(max_size) for run in self._runs(max_size))

    def counts(self, max_size: int | None = None) -> Iterator[tuple[str, int]]:
        """Count each pack's rules.

        Args:
            max_size: Count only the rules up to this size.

        Returns:
            Each pack's id and count, in order.
        """
        check_max_size(max_size)
        return self._labelled(
            pair
            for run in self._runs(max_size)
            for pair in zip(run.ids, run.counts(max_size), strict=True)
        )

    def rules(
        self, max_size: int | None = None, *, skip: int = 0, limit: int | None = None
    ) -> Iterator[Rule]:
        """List the rules as Python objects. `unpack` is much faster.

        Args:
            max_size: Keep only the rules up to this size.
            skip: Pass over this many of those.
            limit: Stop after this many.

        Returns:
            The rules in order, one at a time.
        """
        check_range(max_size, skip, limit)
        rules = self._labelled(self._rules(max_size, skip))
        return rules if limit is None else (r for _, r in zip(range(limit), rules, strict=False))

    def unpack(
        self,
        file: SupportsWrite[bytes | memoryview],
        max_size: int | None = None,
        *,
        skip: int = 0,
        limit: int | None = None,
    ) -> int:
        """Write the rules as canonical lines.

        Args:
            file: A binary file.
            max_size: Keep only the rules up to this size.
            skip: Pass over this many of those.
            limit: Stop after this many.

        Returns:
            The number of rules written.
        """
        check_range(max_size, skip, limit)
        done = 0
        if limit == 0:
            return 0
        flush = None if self.rereadable else getattr(file, "flush", None)
        with self._reading():
            if (served := self._served_lines(max_size, skip, limit)) is not None:
                return _write(file, served)
            for run, index, place in self._after(skip, max_size):
                left = None if limit is None else limit - done
                done += _write(file, run.lines(max_size, index, place, left))
                if done == limit:
                    break
                if flush:
                    flush()  # The next pack may be long in coming.
        return done

    def masks(self, max_size: int | None = None) -> Iterator[Masks]:
        """List the rules as NumPy arrays that say which contexts each selects.

        Args:
            max_size: Keep only the rules up to this size.

        Returns:
            The `position`, `contexts`, `roots` and `selected` of each pack or part of a pack.
        """
        check_max_size(max_size)
        return self._labelled(self._masks(max_size))

    def estimate(
        self, max_size: int | None = None, *, skip: int = 0, limit: int | None = None
    ) -> tuple[int, int]:
        """Say how much `unpack` would write.

        Args:
            max_size: Keep only the rules up to this size.
            skip: Pass over this many of those.
            limit: Stop after this many.

        Returns:
            The exact number of rules, and their bytes to within about a tenth.
        """
        check_range(max_size, skip, limit)
        with self._reading():
            if (served := self._served_lines(max_size, skip, limit)) is not None:
                sizes = [(rules, len(lines)) for rules, lines in served]
                return sum(rules for rules, _ in sizes), sum(size for _, size in sizes)
            start, skip = self._leap(skip, max_size)
            return estimate(self._runs(max_size, start), max_size, skip, limit)

    def summary(self) -> Summary:
        """The numbers of `packs`, `rules`, `contexts` and `constraints`, as `info` prints them."""
        packs = contexts = constraints = widest = 0
        rules: int | None = 0
        with self._reading() as source:
            for run, part in source.map_batches(_summarised):
                try:
                    if rules is not None:
                        rules += run.count(None)
                except TooTangledError:
                    rules = None
                packs += part.packs
                contexts += part.contexts
                constraints += part.constraints
                widest = max(widest, part.widest)
        return Summary(packs, rules, contexts, constraints, widest)

    def verify(self) -> int:
        """Check every stored byte and every pack, and return the number of packs.

        A server is also asked whether it makes the same rules of each pack as we do.
        """
        with self._reading() as source:
            return source.verify()

    def progress(self) -> tuple[int, int | None]:
        """How far the latest pass over the packs has got, and of how much, if that is known."""
        return self._open().progress()

    @property
    def stored_bytes(self) -> int | None:
        return self._open().stored_bytes()

    def _open(self) -> Source:
        if self._source is None:
            raise ValueError("the rule set is closed")
        return self._source

    @contextmanager
    def _reading(self) -> Iterator[Source]:
        try:
            yield self._open()
        except PackedError as error:
            raise error.locate(path=self.label) from None

    def _labelled(self, items: Iterable[_T]) -> Iterator[_T]:
        with self._reading():
            yield from items

    def _server(self) -> ServedSource | None:
        """Who may count and unpack in our place. The reference engine does its own work."""
        source = self._open()
        return source if isinstance(source, ServedSource) and self._engine != "reference" else None

    def _served_lines(
        self, max_size: int | None, skip: int, limit: int | None
    ) -> runs.Lines | None:
        server = self._server()
        return server.lines(max_size, skip, limit) if server else None

    def _runs(
        self, max_size: int | None, start: int = 0, stop: int | None = None, *, counted: bool = True
    ) -> Iterator[runs.Run]:
        """If they are to be `counted`, the threads that decode them do the kernel's part of it."""
        if self._engine == "reference":
            return runs.reference_runs(self._open().packs())
        buffer, source = LineBuffer(), self._open()

        def prepared(position: int, batch: Batch) -> runs.Run:
            run = runs.KernelRun(position, batch, buffer, source.threads)
            if counted:
                run.quick_counts(max_size)
            return run

        if isinstance(source, ArchiveSource):
            return source.map_batches(prepared, start, stop)
        if isinstance(source, ServedSource):
            return source.map_batches(prepared, start)
        return source.map_batches(prepared)

    def _leap(self, skip: int, max_size: int | None) -> tuple[int, int]:
        """The position from which `_runs` has to be read, and the rules to skip from there."""
        if skip and (server := self._server()):
            start, before = server.locate(skip, max_size)
            return start, skip - before
        source, start = self._open(), 0
        while skip and isinstance(source, ArchiveSource) and self._engine != "reference":
            start, skip, again = source.archive.leap(start, skip, max_size)
            if again is None:
                break
            for run in self._runs(max_size, start, again):
                left, found = runs.within(run, skip, max_size)
                if found:
                    return run.position, skip
                skip = left
            start = again
        return start, skip

    def _after(
        self, skip: int, max_size: int | None
    ) -> Iterator[tuple[runs.Run, int, Place | None]]:
        start, skip = self._leap(skip, max_size)
        return runs.after(self._runs(max_size, start, counted=skip > 0), skip, max_size)

    def _rules(self, max_size: int | None, skip: int) -> Iterator[Rule]:
        for run, first, start in self._after(skip, max_size):
            for index in range(first, len(run.ids)):
                pack = run.pack(index)
                rules = unpacking(pack, max_size)
                for place in rules.places(start if index == first else None):
                    yield rule_at(pack, rules, place)

    def _masks(self, max_size: int | None) -> Iterator[Masks]:
        position = 0
        for batch in self._open().batches():
            yield from masks(batch, max_size, position)
            position += len(batch)

    def _find(self, pack_id: str) -> int | None:
        """A file's first search reads no more ids than it must. The second notes them all."""
        with self._reading() as source:
            if isinstance(source, ServedSource | ArchiveSource):
                return source.find(pack_id)
            if not self._searched:
                self._searched = True
                return source.find(pack_id)
            if self._positions is None:
                positions: dict[str, int] = {}
                for position, found in enumerate(source.ids()):
                    positions.setdefault(found, position)
                self._positions = positions
            return self._positions.get(pack_id)


def _summarised(position: int, batch: Batch) -> tuple[runs.Run, Summary]:
    """A batch's run, which is left to count its rules, and the rest of its summary."""
    run = runs.KernelRun(position, batch, LineBuffer(0))
    run.quick_counts(None)
    _, widths = batch.measure()
    return run, Summary(len(batch), None, sum(widths), len(batch.constraints) // 4, max(widths))


def _write(file: SupportsWrite[bytes | memoryview], chunks: runs.Lines) -> int:
    done = 0
    for rules, lines in chunks:
        # An unbuffered file may take only a part.
        while isinstance(taken := file.write(lines), int) and 0 < taken < len(lines):
            lines = lines[taken:]
        done += rules
    return done


def source_of(rules: RuleSet) -> AbstractContextManager[Source]:
    """What lies under a rule set, for the rest of the library. Errors inside get its label."""
    return rules._reading()


def check_range(max_size: int | None, skip: int, limit: int | None) -> None:
    check_max_size(max_size)
    if operator.index(skip) < 0 or (limit is not None and operator.index(limit) < 0):
        raise ValueError("skip and limit cannot be negative")
