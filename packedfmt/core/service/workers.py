"""Threads for the work of calls. A call that waits for its client holds none."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import Generic, TypeVar, TypeVarTuple

from packedfmt._base.cancellation import run_until

from .limits import server_limit

_T = TypeVar("_T")
_Args = TypeVarTuple("_Args")

#: In each pool. More would only keep the event loop waiting for the interpreter's lock.
_THREADS = 3


class CallThreads:
    """Two pools, so that steps of a known size never queue behind open-ended ones."""

    def __init__(self, pack_seconds: float) -> None:
        self._seconds = pack_seconds
        self._short = ThreadPoolExecutor(_THREADS, "packedfmt-short")
        self._long = ThreadPoolExecutor(_THREADS, "packedfmt-long")
        self._long_vacancies = asyncio.Semaphore(_THREADS)

    async def short(self, function: Callable[[*_Args], _T], *args: *_Args) -> _T:
        return await asyncio.wrap_future(self._short.submit(function, *args))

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
                    running = self._long.submit(run_until, cancelled, lambda: function(*args))
                    return await asyncio.wrap_future(running)
            except TimeoutError:
                cause = f"one {on} takes more than {self._seconds:g} s, which is the limit"
                raise server_limit(cause) from None
            finally:
                cancelled.set()

    def close(self) -> None:
        for pool in (self._short, self._long):
            pool.shutdown(cancel_futures=True)


class BackgroundResult(Generic[_T]):
    """What is slow to make, and is made once, when first needed, in a thread of its own.

    The work outlasts the calls that wait for it, so that impatient callers get there in the end.
    """

    def __init__(self, make: Callable[[], _T]) -> None:
        self._make, self._closed = make, Event()
        self._pool = ThreadPoolExecutor(1, "packedfmt-prepare")
        self._made: asyncio.Future[_T] | None = None

    async def within(self, seconds: float) -> _T | None:
        """The result, or None if it is not yet there."""
        if self._made is None or (self._made.done() and self._made.exception()):
            self._made = asyncio.wrap_future(self._pool.submit(run_until, self._closed, self._make))
            self._made.add_done_callback(asyncio.Future.exception)  # Nobody may be waiting.
        made = self._made
        await asyncio.wait([made], timeout=seconds)
        return made.result() if made.done() else None

    def close(self) -> None:
        self._closed.set()
        self._pool.shutdown()
