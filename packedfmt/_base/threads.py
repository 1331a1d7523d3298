"""An executor for jobs that may hang, such as those that read from a network."""

from __future__ import annotations

import time
from collections.abc import Callable
from concurrent.futures import Executor, Future
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from threading import Thread
from typing import Any

#: How long a job that is no longer wanted is waited for.
_PARTING_SECONDS = 0.2


class DaemonThreadExecutor(Executor):
    """Unlike `ThreadPoolExecutor`, it lets the program exit while a job is still running."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._threads: list[Thread] = []
        self._queue: SimpleQueue[tuple[Future[Any], Callable[[], Any]] | None] = SimpleQueue()

    def submit(self, function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Future[Any]:
        future: Future[Any] = Future()
        self._queue.put((future, partial(function, *args, **keywords)))
        if len(self._threads) < self._size:
            thread = Thread(target=self._work, name="packedfmt-worker", daemon=True)
            with suppress(RuntimeError):  # The system has no more threads, so we do with fewer.
                thread.start()
                self._threads.append(thread)
        if not self._threads:
            self._run_next()
        return future

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Wait only briefly. `WorkerPool.map` has cancelled the jobs that have not begun."""
        for _ in self._threads:
            self._queue.put(None)
        deadline = time.monotonic() + _PARTING_SECONDS * wait
        for thread in self._threads:
            with suppress(RuntimeError):  # The garbage collector may call this on that thread.
                thread.join(deadline - time.monotonic())

    def _work(self) -> None:
        while self._run_next():
            pass

    def _run_next(self) -> bool:
        """False once there will be no more jobs."""
        if (queued := self._queue.get()) is None:
            return False
        future, call = queued
        if future.set_running_or_notify_cancel():
            try:
                future.set_result(call())
            except BaseException as error:
                future.set_exception(error)
        return True
