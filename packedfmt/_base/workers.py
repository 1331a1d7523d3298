"""Sharing jobs among workers, with results in the order of the jobs."""

from __future__ import annotations

import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future

Job = TypeVar("Job")
Result = TypeVar("Result")

#: One process cuts the input and gathers the results. More than these would wait for it.
MAX_DEFAULT_WORKERS = 8


class Executor(Protocol):
    """As much of `concurrent.futures.Executor` as is used."""

    def submit(self, function: Callable[[Any], Any], job: Any, /) -> Future[Any]: ...


class Pool(NamedTuple):
    """An executor, which stays its owner's to shut down, and how many jobs it runs at once.

    Without an executor, jobs run in the caller's thread. So do those of a map that has fewer
    than it calls `worthwhile`, if the pool is only there `by_default`.
    """

    executor: Executor | None
    size: int = 1
    by_default: bool = False
    #: Whether its workers are processes of ours, which share this machine's cores and memory.
    is_local: bool = False

    def map(
        self,
        function: Callable[[Job], Result],
        jobs: Iterable[Job],
        *,
        locally: Callable[[Job], Result] | None = None,
        worthwhile: int = 2,
        window: int | None = None,
    ) -> Iterator[Result]:
        """As `map`, errors included, but with up to `window` jobs under way.

        The function, the jobs and the results must pickle, and a job must need no files.
        `locally` stands in for the function where jobs run in the caller's thread.
        """
        locally = locally or function
        if self.executor is None:
            yield from map(locally, jobs)
            return
        with failing_last(jobs) as waiting:
            first = deque(islice(waiting, worthwhile if self.by_default else 0))
            is_small = self.by_default and len(first) < worthwhile
            every = chain((first.popleft() for _ in range(len(first))), waiting)
            if is_small:
                yield from map(locally, every)
            else:
                yield from _in_order(self.executor, function, every, window or 2 * self.size)


#: A number of local processes (1 is the caller's own; None, a process a core), or a pool.
Workers = int | Pool | Executor | None


@contextmanager
def pool_of(workers: Workers) -> Iterator[Pool]:
    """The pool that `workers` asks for. Local processes start when needed and end with it."""
    if isinstance(workers, Pool):
        yield workers
    elif workers is not None and not isinstance(workers, int):
        yield Pool(workers, usable_cores())
    elif (
        (size := worker_count(workers, MAX_DEFAULT_WORKERS)) == 1
        or not sys.executable
        or getattr(sys, "frozen", False)
    ):
        # An embedded or bundled Python has no interpreter to start.
        yield Pool(None)
    else:
        from .processes import Processes

        with Processes(size) as processes:
            yield Pool(processes, size, by_default=workers is None, is_local=True)


def worker_count(workers: int | None, most_by_default: int) -> int:
    """None means one for each usable core."""
    if workers is None:
        return min(usable_cores(), most_by_default)
    check_workers(workers)
    return workers


def check_workers(workers: Workers) -> None:
    if isinstance(workers, int) and workers < 1:
        raise ValueError(f"workers is at least 1, not {workers}")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@contextmanager
def failing_last(jobs: Iterable[Job]) -> Iterator[Iterator[Job]]:
    """Holds an error in making a job until the block ends, as an earlier job may yet fail."""
    failure: list[Exception] = []

    def until_failure() -> Iterator[Job]:
        try:
            yield from jobs
        except Exception as error:
            failure.append(error)

    yield until_failure()
    if failure:
        raise failure[0]


def _in_order(
    executor: Executor, function: Callable[[Job], Result], jobs: Iterator[Job], window: int
) -> Iterator[Result]:
    running: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            running.append(executor.submit(function, job))
            del job
            while running and (len(running) >= window or running[0].done()):
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        for future in running:
            future.cancel()
