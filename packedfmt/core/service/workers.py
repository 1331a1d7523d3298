"""Threads for the work of calls. A call that waits for its client holds none."""

from __future__ import annotations

import asyncio
import ctypes
import threading
import time
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Generic, TypeVar, TypeVarTuple

from .limits import server_limit

_T = TypeVar("_T")
_Args = TypeVarTuple("_Args")

#: In each pool. More would only keep the event loop waiting for the interpreter's lock.
_THREADS = 3
#: A stop is repeated so often, as one that lands in a finalizer or a collector's callback is lost.
_AGAIN_SECONDS = 0.1


class Workers:
    """Two pools, so that steps of a known size never queue behind open-ended ones."""

    def __init__(self, pack_seconds: float) -> None:
        self._seconds = pack_seconds
        self._short = ThreadPoolExecutor(_THREADS, "packedfmt-short")
        self._long = ThreadPoolExecutor(_THREADS, "packedfmt-long")
        self._turns = asyncio.Semaphore(_THREADS)

    async def short(self, function: Callable[[*_Args], _T], *args: *_Args) -> _T:
        return await asyncio.wrap_future(self._short.submit(function, *args))

    async def each(self, items: Iterator[_T]) -> AsyncIterator[_T]:
        """Items that each take a short step. None is made before it is asked for."""
        while (item := await self.short(lambda: next(items, None))) is not None:
            yield item

    async def long(self, function: Callable[[*_Args], _T], *args: *_Args, on: str = "pack") -> _T:
        """Work `on` one thing. It may be stopped at any point, so it must change nothing shared."""
        job = _Job(lambda: function(*args))
        async with self._turns:
            try:
                async with asyncio.timeout(self._seconds):
                    return await asyncio.wrap_future(self._long.submit(job.run))
            except TimeoutError:
                cause = f"one {on} takes more than {self._seconds:g} s, which is the limit"
                raise server_limit(cause) from None
            finally:
                _insist(job)

    def close(self) -> None:
        for pool in (self._short, self._long):
            pool.shutdown(cancel_futures=True)


class Prepared(Generic[_T]):
    """What is slow to make, and is made once, when first needed, in a thread of its own.

    The work outlasts the calls that wait for it, so that impatient callers get there in the end.
    """

    def __init__(self, make: Callable[[], _T]) -> None:
        self._job = _Job(make)
        self._pool = ThreadPoolExecutor(1, "packedfmt-prepare")
        self._made: asyncio.Future[_T] | None = None

    async def within(self, seconds: float) -> _T | None:
        """The result, or None if it is not yet there."""
        if self._made is None or (self._made.done() and self._made.exception()):
            self._made = asyncio.wrap_future(self._pool.submit(self._job.run))
            self._made.add_done_callback(asyncio.Future.exception)  # Nobody may be waiting.
        made = self._made
        await asyncio.wait([made], timeout=seconds)
        return made.result() if made.done() else None

    def close(self) -> None:
        while self._job.stop():
            time.sleep(_AGAIN_SECONDS)
        self._pool.shutdown()


class _Abandoned(BaseException):
    """Nobody waits for the result any more."""


class _Job(Generic[_T]):
    """A computation that another thread can stop, as Ctrl-C would. The model need not poll."""

    def __init__(self, function: Callable[[], _T]) -> None:
        self._function = function
        self._lock = threading.Lock()
        self._thread: int | None = None
        self._stopped = False

    def run(self) -> _T:
        try:
            with self._lock:
                if self._stopped:
                    raise _Abandoned
                self._thread = threading.get_ident()
            return self._function()
        finally:
            self._thread = None  # Before any call, which a stop could cut short.
            with self._lock:
                if self._stopped:
                    # This replaces one still on its way, which would hit the pool. To clear that
                    # instead would make Python 3.11 hang under a profiler or debugger ever after.
                    _abandon(threading.get_ident())

    def stop(self) -> bool:
        """Say whether it was still running."""
        with self._lock:
            self._stopped = True
            if (thread := self._thread) is not None:
                _abandon(thread)
            return thread is not None


def _insist(job: _Job[Any]) -> None:
    if job.stop():
        asyncio.get_running_loop().call_later(_AGAIN_SECONDS, _insist, job)


def _abandon(thread: int) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), ctypes.py_object(_Abandoned))
