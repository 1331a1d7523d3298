"""Work in parallel: one pool with one ordered map, over any executor.

The executors are those of threads.py and processes.py, a Dask cluster's, or the caller's own.
Ours are imported late, as `concurrent.futures` slows the start.
"""

from __future__ import annotations

import os
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from functools import cache, partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future

Job = TypeVar("Job")
Result = TypeVar("Result")

#: One process cuts the input and gathers the results. More than these would wait for it.
MAX_DEFAULT_WORKERS = 8
#: More would only wait for the interpreter's lock, each with its own memory.
MAX_THREADS = 16

_Submit = Callable[[Callable[[Any], Any], Any], "Future[Any]"]


class Executor(Protocol):
    """As much of `concurrent.futures.Executor` as is used."""

    def submit(self, function: Callable[[Any], Any], job: Any, /) -> Future[Any]: ...


class WorkerPool(NamedTuple):
    """An executor's `submit`, and how many jobs it runs at once.

    Without it, jobs run in the caller's thread. So do those of a map that has fewer than it
    calls `worthwhile`, if the pool is only there `by_default`.
    """

    submit: _Submit | None = None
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

        Except on threads, the function, the jobs and the results must pickle, and a job must
        need no files. `locally` stands in for the function where jobs run in the caller's thread.
        """
        with _failing_last(jobs) as waiting:
            first = deque(islice(waiting, worthwhile if self.by_default else 0))
            is_small = self.by_default and len(first) < worthwhile
            every = chain((first.popleft() for _ in range(len(first))), waiting)
            if self.submit is None or is_small:
                yield from map(locally or function, every)
            else:
                yield from _in_order(self.submit, function, every, window or 2 * self.size)

    def feed(
        self,
        function: Callable[[Job], Result],
        jobs: Iterable[Job],
        receive: Callable[[Result], object],
        *,
        locally: Callable[[Job], Result],
        worthwhile: int,
    ) -> None:
        """As `map`, but each result is received at once, even while the next job is awaited.

        The first `worthwhile` jobs run in the caller's thread if the pool is there `by_default`.
        The results of the rest are received on another thread, one at a time and in order.
        """
        jobs = iter(jobs)
        for job in islice(jobs, None if self.submit is None else worthwhile * self.by_default):
            receive(locally(job))
        if self.submit is None:
            return

        def deliver(earlier: Future[None] | None, running: Future[Result]) -> None:
            if earlier is not None:
                earlier.result()  # Nothing is received after a failure.
            receive(running.result())

        deliveries: deque[Future[None]] = deque()
        with _failing_last(jobs) as waiting, _started_on_demand(_daemon_threads, 1) as later:
            for job in waiting:
                earlier = deliveries[-1] if deliveries else None
                deliveries.append(later(partial(deliver, earlier), self.submit(function, job)))
                if len(deliveries) > 2 * self.size:
                    deliveries.popleft().result()
            for delivery in deliveries:
                delivery.result()


#: A number of local processes (1 is the caller's own; None, one a core, up to 8), or a pool.
Workers = int | WorkerPool | Executor | None


@contextmanager
def pool_of(workers: Workers) -> Iterator[WorkerPool]:
    """The pool that `workers` asks for. Local processes start when needed and end with it."""
    if isinstance(workers, WorkerPool):
        yield workers
    elif workers is not None and not isinstance(workers, int):
        yield WorkerPool(workers.submit, usable_cores())
    elif (
        (size := worker_count(workers)) == 1 or not sys.executable or getattr(sys, "frozen", False)
    ):
        # An embedded or bundled Python has no interpreter to start.
        yield WorkerPool()
    else:
        with _started_on_demand(_processes, size) as submit:
            yield WorkerPool(submit, size, by_default=workers is None, is_local=True)


@contextmanager
def thread_pool(size: int, name: str = "packedfmt-worker") -> Iterator[WorkerPool]:
    """Threads for jobs that are sure to end. Leaving the block waits for them."""
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(size, name) as executor:
        yield WorkerPool(executor.submit, size)


def map_on_threads(
    function: Callable[[Job], Result], jobs: Iterable[Job], threads: int
) -> Generator[Result, None, None]:
    """`WorkerPool.map` on threads of its own, for work that releases the interpreter's lock.

    None starts before the second result is asked for, and one that hangs does not hang the exit.
    """
    jobs = iter(jobs)
    yield from map(function, islice(jobs, 1))
    with _started_on_demand(_daemon_threads, threads) as submit:
        yield from WorkerPool(submit if threads > 1 else None, threads).map(function, jobs)


def thread_count(workers: int | None) -> int:
    return min(worker_count(workers, MAX_THREADS), MAX_THREADS)


def worker_count(workers: int | None, most_by_default: int = MAX_DEFAULT_WORKERS) -> int:
    """None means one for each usable core, up to `most_by_default`."""
    check_workers(workers)
    return workers or min(usable_cores(), most_by_default)


def check_workers(workers: Workers) -> None:
    if isinstance(workers, int) and workers < 1:
        raise ValueError(f"workers is at least 1, not {workers}")


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _daemon_threads(size: int) -> AbstractContextManager[Executor]:
    from .threads import DaemonThreadExecutor

    return DaemonThreadExecutor(size)


def _processes(size: int) -> AbstractContextManager[Executor]:
    from .processes import ProcessExecutor

    return ProcessExecutor(size)


@contextmanager
def _started_on_demand(
    start: Callable[[int], AbstractContextManager[Executor]], size: int
) -> Iterator[_Submit]:
    with ExitStack() as stack:
        executor = cache(lambda: stack.enter_context(start(size)))
        yield lambda function, job: executor().submit(function, job)


@contextmanager
def _failing_last(jobs: Iterable[Job]) -> Iterator[Iterator[Job]]:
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
    submit: _Submit, function: Callable[[Job], Result], jobs: Iterator[Job], window: int
) -> Iterator[Result]:
    running: deque[Future[Result]] = deque()
    try:
        for job in jobs:
            running.append(submit(function, job))
            del job
            while running and (len(running) >= window or running[0].done()):
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        # At exit, a daemon thread may have been halted while it held a future's lock.
        for future in () if sys.is_finalizing() else running:
            future.cancel()
