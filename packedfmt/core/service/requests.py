"""The numbers in a request, and the range of rules that they ask for."""

from __future__ import annotations

from collections.abc import AsyncIterator, Iterator

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.unpacking import Place
from packedfmt.core.sets import runs
from packedfmt.v1.service_pb2 import RuleRange

from .parcels import split_lines
from .workers import CallThreads

#: No count has so many digits, so longer numbers all mean the same, and need not be converted.
_DIGITS = 3000


def bad_request(cause: str) -> PackedError:
    return PackedError("bad-request", cause)


def number(name: str, text: str, least: int = 0) -> int | None:
    """A field of decimal digits, or None if it is empty."""
    if not text:
        return None
    if text.isascii() and text.isdigit():
        digits = text.lstrip("0") or "0"
        value: int = int(digits) if len(digits) <= _DIGITS else 10**_DIGITS
        if value >= least:
            return value
    raise bad_request(f"{name} is {excerpt(text)}, not a whole number from {least} up")


class RuleRangeCursor:
    """The rules that a call wants, and how far it has got. It is shown each run in turn."""

    def __init__(self, wanted: RuleRange, workers: CallThreads) -> None:
        self._workers = workers
        self.max_size = number("max_size", wanted.max_size, least=1)
        self.skip = number("skip", wanted.skip) or 0
        self._left = number("limit", wanted.limit)

    @property
    def finished(self) -> bool:
        return self._left == 0

    async def lines(self, run: runs.Run) -> AsyncIterator[bytes]:
        """The wanted lines of the next run, a message's worth at a time."""
        if not self.finished and (start := await self._start(run)):
            async for text in self._workers.each(self._texts(run, *start)):
                yield text

    async def _start(self, run: runs.Run) -> tuple[int, Place | None] | None:
        if not self.skip:
            return 0, None
        for index, count in enumerate(await self._workers.short(run.quick_counts, self.max_size)):
            if not self.skip:
                return index, None
            if count is None or self.skip < count:
                try:
                    count, place = await self._workers.long(self._enter, run, index)
                except PackedError as error:
                    raise run.located(error, index) from None
                if place:
                    self.skip = 0
                    return index, place
            assert count is not None
            self.skip -= count
        return None

    def _enter(self, run: runs.Run, index: int) -> tuple[int | None, Place | None]:
        return runs.enter(run.pack(index), self.skip, self.max_size)

    def _texts(self, run: runs.Run, index: int, place: Place | None) -> Iterator[bytes]:
        for rules, lines in run.lines(self.max_size, index, place, self._left):
            if self._left is not None:
                self._left -= rules
            yield from split_lines(lines)
