"""Threads for the work of calls. A call that waits for its client holds none."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import ExitStack
from functools import partial
from operator import call
from threading import Event
from typing import Generic, TypeVar, TypeVarTuple

from packedfmt._base.cancellation import run_until
from packedfmt._base.workers import WorkerPool, thread_pool

from .limits import server_limit

_T = TypeVar("_T")
_Args = TypeVarTuple("_Args")

#: In each pool. More would only keep the event loop waiting for the interpreter's lock.
_THREADS = 3


class CallThreads(ExitStack):
    """Two pools, so that steps of a known size never queue behind open-ended ones."""

    def __init__(self, pack_seconds: float) -> None:
        super().__init__()
        self._seconds = pack_seconds
        self._short = self.enter_context(thread_pool(_THREADS, "packedfmt-short"))
        self._long = self.enter_context(thread_pool(_THREADS, "packedfmt-long"))
        self._long_vacancies = asyncio.Semaphore(_THREADS)

    async def short(self, function: Callable[[*_Args], _T], *args: *_Args) -> _T:
        return await _start(self._short, function, *args)

    async def each(self, items: Iterator[_T]) -> AsyncIterator[_T]:
        """Items that each take a short step. None is made before it is asked for."""
        while (item := await self.short(lambda: next(items, None))) is not None:
            yield item

    async def long(self, function: Callable[[*_Args], _T], *args: *_Args, on: str = "pack") -> _T:
        """Work `on` one thing. It is stopped at its next `check_cancelled` once nobody waits."""
        cancelled = Event()
        async with self._long_vacancies:
            try:
                async with asyncio.timeout(self._seconds):
                    return await _start(self._long, run_until, cancelled, lambda: function(*args))
            except TimeoutError:
                cause = f"one {on} takes more than {self._seconds:g} s, which is the limit"
                raise server_limit(cause) from None
            finally:
                cancelled.set()


class BackgroundResult(ExitStack, Generic[_T]):
    """What is slow to make, and is made once, when first needed, in a thread of its own.

    The work outlasts the calls that wait for it, so that impatient callers get there in the end.
    """

    def __init__(self, make: Callable[[], _T]) -> None:
        super().__init__()
        self._make, self._closed = make, Event()
        self._pool = self.enter_context(thread_pool(1, "packedfmt-prepare"))
        self.callback(self._closed.set)
        self._made: asyncio.Future[_T] | None = None

    async def within(self, seconds: float) -> _T | None:
        """The result, or None if it is not yet there."""
        if self._made is None or (self._made.done() and self._made.exception()):
            self._made = _start(self._pool, run_until, self._closed, self._make)
            self._made.add_done_callback(asyncio.Future.exception)  # Nobody may be waiting.
        made = self._made
        await asyncio.wait([made], timeout=seconds)
        return made.result() if made.done() else None


def _start(pool: WorkerPool, function: Callable[[*_Args], _T], *args: *_Args) -> asyncio.Future[_T]:
    assert pool.submit
    return asyncio.wrap_future(pool.submit(call, partial(function, *args)))
