"""Some consecutive packs, and the two engines that count and unpack them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from packedfmt._base.errors import PackedError, TooTangledError
from packedfmt.core.kernel import unpack
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model.pack import Pack, rule_at, unpacking
from packedfmt.core.model.unpacking import Place

#: So many rules of a pack that cannot be counted are skipped by listing them.
MAX_LISTED_SKIP = 100_000

Lines = Iterator[tuple[int, bytes | memoryview]]


class Run(ABC):
    def __init__(self, position: int, ids: Sequence[str]) -> None:
        self.position = position
        self.ids = ids

    @abstractmethod
    def pack(self, index: int) -> Pack:
        """One of its packs, perhaps without its scores and notes."""

    @abstractmethod
    def quick_counts(self, max_size: int | None) -> Sequence[int | None]:
        """Each pack's count, or None where the reference has to be asked."""

    @abstractmethod
    def lines(
        self, max_size: int | None, index: int, place: Place | None, limit: int | None
    ) -> Lines:
        """From a place in a pack on: a number of rules, and their lines, valid till the next."""

    def counts(self, max_size: int | None) -> Iterator[int]:
        for index, count in enumerate(self.quick_counts(max_size)):
            try:
                yield self.pack(index).count(max_size) if count is None else count
            except PackedError as error:
                raise self.located(error, index) from None

    def count(self, max_size: int | None) -> int:
        known = self.quick_count(max_size)
        return sum(self.counts(max_size)) if known is None else known

    def quick_count(self, max_size: int | None) -> int | None:
        """The sum of the quick counts, if every pack has one."""
        counts = self.quick_counts(max_size)
        return None if None in counts else sum(filter(None, counts))

    def located(self, error: PackedError, index: int) -> PackedError:
        return error.locate(position=self.position + index, pack_id=self.ids[index])


class KernelRun(Run):
    def __init__(
        self, position: int, batch: Batch, buffer: unpack.LineBuffer, threads: int = 1
    ) -> None:
        super().__init__(position, batch.ids)
        self._batch = batch
        self._buffer = buffer
        self._threads = threads
        self._counts: dict[int | None, Sequence[int | None]] = {}

    def pack(self, index: int) -> Pack:
        return self._batch.bare_pack(index)

    def quick_counts(self, max_size: int | None) -> Sequence[int | None]:
        if max_size not in self._counts:
            self._counts[max_size] = unpack.counts(self._batch, max_size)
        return self._counts[max_size]

    def lines(
        self, max_size: int | None, index: int, place: Place | None, limit: int | None
    ) -> Lines:
        return unpack.lines(self._batch, max_size, index, place, limit, self._buffer, self._threads)


class ReferenceRun(Run):
    def __init__(self, position: int, pack: Pack) -> None:
        super().__init__(position, [pack.id])
        self._pack = pack

    def pack(self, index: int) -> Pack:
        return self._pack

    def quick_counts(self, max_size: int | None) -> Sequence[int | None]:
        return [None]

    def lines(
        self, max_size: int | None, index: int, place: Place | None, limit: int | None
    ) -> Lines:
        rules = unpacking(self._pack, max_size)
        for done, found in enumerate(rules.places(place), 1):
            yield 1, f"{rule_at(self._pack, rules, found)}\n".encode()
            if done == limit:
                return


def reference_runs(packs: Iterable[Pack]) -> Iterator[Run]:
    return (ReferenceRun(position, pack) for position, pack in enumerate(packs))


def after(
    runs: Iterable[Run], skip: int, max_size: int | None
) -> Iterator[tuple[Run, int, Place | None]]:
    """The runs that are left after `skip` rules, each with the pack and place to start from."""
    for run in runs:
        skip, found = within(run, skip, max_size)
        if found:
            yield run, *found


def within(
    run: Run, skip: int, max_size: int | None
) -> tuple[int, tuple[int, Place | None] | None]:
    """The rules left to skip after a run, and the pack and place in it to start from, if any."""
    if not skip:
        return 0, (0, None)
    if (count := run.quick_count(max_size)) is not None and count <= skip:
        return skip - count, None
    for index, count in enumerate(run.quick_counts(max_size)):
        place = None
        if skip and (count is None or skip < count):
            try:
                count, place = enter(run.pack(index), skip, max_size)
            except PackedError as error:
                raise run.located(error, index) from None
        if place or not skip:
            return 0, (index, place)
        assert count is not None
        skip -= count
    return skip, None


def enter(pack: Pack, k: int, max_size: int | None) -> tuple[int | None, Place | None]:
    """The place of a pack's rule `k` or, if it has no such rule, its count."""
    rules = unpacking(pack, max_size)
    try:
        return (None, rules.place(k)) if k < rules.count() else (rules.count(), None)
    except TooTangledError:
        if k > MAX_LISTED_SKIP:
            raise
    places = rules.places()
    return sum(1 for _ in islice(places, k)), next(places, None)
