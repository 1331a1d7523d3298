"""Work that releases the interpreter's lock, done on several threads and handed back in order."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from itertools import islice
from queue import SimpleQueue
from threading import Lock, Thread
from typing import Generic, TypeVar

from .workers import failing_last, worker_count

_T = TypeVar("_T")

#: More would only wait for the interpreter's lock, each with its own memory.
_MOST_THREADS = 16
#: A task that is no longer wanted is waited for so long. It may hang on a network.
_PARTING_SECONDS = 0.2


def thread_count(workers: int | None) -> int:
    """How many threads to use for `workers`, of which None means one for each usable core."""
    return min(worker_count(workers, _MOST_THREADS), _MOST_THREADS)


def in_order(tasks: Iterable[Callable[[], _T]], threads: int) -> Generator[_T, None, None]:
    """Each task's result, as if they were called in turn; so too any error, even one of `tasks`.

    At most twice as many tasks as threads are under way. The caller's thread is one of those,
    and no other starts before the second result is asked for.
    """
    tasks = iter(tasks)
    for task in tasks if threads == 1 else islice(tasks, 1):
        yield task()
    if threads == 1:
        return
    crew = _Crew[_T](threads)
    try:
        with failing_last(tasks) as waiting:
            for task in waiting:
                crew.add(task)
                if len(crew.jobs) == 2 * threads:
                    yield crew.next_result()
            while crew.jobs:
                yield crew.next_result()
    finally:
        crew.dismiss()


class _Job(Generic[_T]):
    """A task, done by the first thread that claims it."""

    def __init__(self, task: Callable[[], _T]) -> None:
        self._task = task
        self._value: _T
        self._error: Exception | None = None
        self.claim = Lock()
        self.unfinished = Lock()
        self.unfinished.acquire()

    def attempt(self) -> None:
        if self.claim.acquire(blocking=False):
            try:
                self._value = self._task()
            except Exception as error:
                self._error = error
            self.unfinished.release()

    def result(self) -> _T:
        self.unfinished.acquire()
        if self._error:
            raise self._error
        return self._value


class _Crew(Generic[_T]):
    def __init__(self, threads: int) -> None:
        self.jobs: deque[_Job[_T]] = deque()
        self._size = threads
        self._helpers: list[Thread] = []
        self._offers: SimpleQueue[_Job[_T] | None] = SimpleQueue()

    def add(self, task: Callable[[], _T]) -> None:
        self.jobs.append(_Job(task))
        if len(self._helpers) + 1 < min(self._size, len(self.jobs)):
            helper = Thread(target=self._help, name="packedfmt-reader", daemon=True)
            with suppress(RuntimeError):  # The system has no more threads, so we do with fewer.
                helper.start()
                self._helpers.append(helper)
        if self._helpers:
            self._offers.put(self.jobs[-1])

    def next_result(self) -> _T:
        for job in self.jobs:
            if not self.jobs[0].unfinished.locked():
                break
            job.attempt()
        return self.jobs.popleft().result()

    def dismiss(self) -> None:
        while self.jobs:
            self.jobs.pop().claim.acquire(blocking=False)
        for _ in self._helpers:
            self._offers.put(None)
        deadline = time.monotonic() + _PARTING_SECONDS
        for helper in self._helpers:
            with suppress(RuntimeError):  # The garbage collector may call this on a helper.
                helper.join(deadline - time.monotonic())

    def _help(self) -> None:
        while job := self._offers.get():
            job.attempt()
