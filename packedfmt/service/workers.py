"""Threads for the work of calls. A call that waits for its client holds none."""

from __future__ import annotations

import asyncio
import ctypes
import threading
from collections.abc import AsyncIterator, Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Generic, TypeVar, TypeVarTuple

from .limits import server_limit

_T = TypeVar("_T")
_Args = TypeVarTuple("_Args")

#: In each pool. More would only keep the event loop waiting for the interpreter's lock.
_THREADS = 3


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

    async def long(self, function: Callable[[*_Args], _T], *args: *_Args) -> _T:
        """Work on one pack. It may be stopped at any point, so it must change nothing shared."""
        job = _Job(lambda: function(*args))
        async with self._turns:
            try:
                async with asyncio.timeout(self._seconds):
                    return await asyncio.wrap_future(self._long.submit(job.run))
            except TimeoutError:
                cause = f"one pack takes more than {self._seconds:g} s, which is the limit"
                raise server_limit(cause) from None
            finally:
                job.stop()

    def close(self) -> None:
        for pool in (self._short, self._long):
            pool.shutdown(cancel_futures=True)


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
            self._mark(threading.get_ident())
            return self._function()
        finally:
            self._mark(None)

    def stop(self) -> None:
        with self._lock:
            if self._thread is not None and not self._stopped:
                _raise_in(self._thread, ctypes.py_object(_Abandoned))
            self._stopped = True

    def _mark(self, thread: int | None) -> None:
        with self._lock:
            self._thread = thread
        if self._stopped:
            _raise_in(threading.get_ident(), None)  # One still on its way would hit the pool.
            raise _Abandoned


def _raise_in(thread: int, error: object) -> None:
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread), error)
