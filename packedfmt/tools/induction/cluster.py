"""A pool of workers on a Dask cluster: the extra `dask`."""

from __future__ import annotations

import logging
import pickle
import re
import threading
import time
import uuid
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import count
from typing import Any

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.extras import import_extra
from packedfmt._base.processes import unpickled_outcome
from packedfmt._base.threads import DaemonThreadExecutor
from packedfmt._base.version import __version__
from packedfmt._base.workers import WorkerPool
from packedfmt.core.sets.addresses import Access, label_of

#: Twice as many jobs are under way, which bounds memory here and on the scheduler. The least
#: leaves work for workers that join late. More than the most would only wait for this process.
MIN_POOL_SIZE, MAX_POOL_SIZE = 4, 16

_ADDRESS = re.compile(r"(?:(?:tcp|tls)://)?(?:[\w.-]+|\[[0-9A-Fa-f:.]+\]):([0-9]{1,5})")
_FETCHING_THREADS = 4
_POLL_SECONDS = 0.5
_SILENT_SECONDS = 3

_Notify = Callable[[str], object]


@contextmanager
def cluster_pool(address: str, notify: _Notify) -> Iterator[WorkerPool]:
    """The workers of the scheduler at `address`. `notify` is told of each wait that may be long.

    Meanwhile, nothing in this process is logged.
    """
    match = _ADDRESS.fullmatch(address)
    if not match or not 0 < int(match[1]) < 2**16:
        shown = excerpt(label_of(address) if "://" in address else address.rpartition("@")[2])
        cause = f"a scheduler's address is tcp://HOST:PORT or tls://HOST:PORT, not {shown}"
        raise PackedError("bad-address", cause)
    timeout = Access(token="", ca_file="", timeout=None).timeout
    dask, distributed = (import_extra(m, "a cluster", "dask") for m in ("dask", "distributed"))
    with ExitStack() as stack:
        # Dask, tornado and asyncio would log tracebacks of faults that we report anyway.
        stack.callback(logging.disable, logging.root.manager.disable)
        logging.disable()
        # Jobs carry their input on purpose.
        stack.enter_context(
            dask.config.set({"distributed.admin.large-graph-warning-threshold": "1TB"})
        )
        client = _connect(distributed, address, timeout, notify)
        cluster = _DaskExecutor(client, address, timeout, notify)
        stack.callback(cluster.close)
        yield WorkerPool(
            cluster.submit, min(max(cluster.await_workers(), MIN_POOL_SIZE), MAX_POOL_SIZE)
        )


def _connect(distributed: Any, address: str, timeout: float, notify: _Notify) -> Any:
    connect = partial(distributed.Client, address, timeout=timeout, set_as_default=False)
    try:
        with warnings.catch_warnings(record=True) as caught, DaemonThreadExecutor(1) as thread:
            warnings.simplefilter("always")
            # Dask's own timeout misses a port that accepts the call and then says nothing.
            attempt = thread.submit(connect)
            silent = min(timeout, _SILENT_SECONDS)
            if not wait([attempt], silent).done and timeout > silent:
                notify(_waiting(address, "a scheduler", timeout))
            client = attempt.result(timeout - silent)
    except (OSError, EOFError):
        cause = f"no Dask scheduler answered within {timeout:g} s"
        raise PackedError("unreachable", cause, path=address) from None
    except Exception as error:  # Such as TLS without its settings, or another kind of server.
        cause = f"cannot connect to a Dask scheduler: {_brief(error)}"
        raise PackedError("unreachable", cause, path=address) from None
    if any(w.category.__name__ == "VersionMismatchWarning" for w in caught):
        notify(f"{address}: the cluster's Python, Dask or their libraries differ from those here")
    return client


class _DaskExecutor:
    """Unlike Dask's own, it gives up on a cluster that can no longer do the work."""

    def __init__(self, client: Any, address: str, timeout: float, notify: _Notify) -> None:
        self._client = client
        self._address = address
        self._timeout = timeout
        self._notify = notify
        self._run = _runner()
        self._numbers = count()
        self._fetchers = DaemonThreadExecutor(_FETCHING_THREADS)
        self._checking = threading.Lock()
        self._failure: PackedError | None = None

    def submit(self, function: Callable[[Any], Any], job: Any, /) -> Future[Any]:
        # As bytes, a job is not searched by Dask, and the scheduler needs no packedfmt.
        request = pickle.dumps(partial(function, job), pickle.HIGHEST_PROTOCOL)
        with self._reporting():
            task = self._client.submit(
                self._run,
                __version__,
                request,
                key=f"packedfmt-{uuid.uuid4().hex}",
                priority=-next(self._numbers),
            )
        return self._fetchers.submit(self._result, task)

    def await_workers(self) -> int:
        """The number of the workers' threads, once there are any."""
        with self._checking, self._reporting():
            if not (threads := self._threads()):
                self._notify(_waiting(self._address, "a worker", self._timeout))
            deadline = time.monotonic() + self._timeout
            while not threads:
                if time.monotonic() > deadline:
                    cause = f"the scheduler has had no workers for {self._timeout:g} s"
                    raise self._fail("no-workers", cause)
                time.sleep(_POLL_SECONDS)
                threads = self._threads()
            return threads

    def close(self) -> None:
        self._fail("cluster-failed", "the connection has been closed")
        self._fetchers.shutdown(wait=False)
        # The scheduler forgets the jobs of a client that has gone.
        with suppress(Exception):
            self._client.close(timeout=_SILENT_SECONDS)

    def _threads(self) -> int:
        if self._failure is not None:
            raise self._failure
        return sum(self._client.nthreads(callback_timeout=self._timeout).values())

    def _result(self, task: Any) -> Any:
        with self._reporting():
            unfit, reply = self._reply(task)
            task.release()
        if unfit:
            cause = f"{unfit}; install packedfmt {__version__} on every worker"
            raise self._fail("unfit-worker", cause)
        return unpickled_outcome(reply)

    def _reply(self, task: Any) -> Any:
        while True:
            try:
                # Apart, since a short limit on the second would cut a slow transfer for ever.
                task.exception(timeout=_POLL_SECONDS)
                return task.result(timeout=max(self._timeout, 60))
            except TimeoutError:
                self.await_workers()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        """Turn whatever Dask raises into an error of ours."""
        try:
            yield
        except PackedError:
            raise
        except Exception as error:
            if type(error).__name__ == "KilledWorker":
                cause = "one job was on several workers as they died; they may lack memory"
                raise self._fail("cluster-failed", cause) from None
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                cause = "the scheduler has gone, stopped answering or cancelled the work"
                raise self._fail("unreachable", cause) from None
            raise self._fail("cluster-failed", f"the cluster failed: {_brief(error)}") from None

    def _fail(self, code: str, cause: str) -> PackedError:
        """The first failure, which ends every other wait too."""
        if self._failure is None:
            self._failure = PackedError(code, cause, path=self._address)
        return self._failure


def _runner() -> Callable[[str, bytes], tuple[str, bytes]]:
    """What a worker runs. A local function travels as code, so it can tell that we are missing.

    Each job checks, as workers may join at any time.
    """

    def run(version: str, request: bytes) -> tuple[str, bytes]:
        from distributed import get_worker

        worker = f"the worker {get_worker().address}"
        try:
            import packedfmt

            if (found := packedfmt.__version__) != version:
                return f"{worker} has packedfmt {found}", b""
            from packedfmt._base.processes import pickled_outcome

            call = pickle.loads(request)
        except (ImportError, AttributeError) as error:
            return f"{worker} cannot load packedfmt ({error})", b""
        return "", pickled_outcome(call)

    return run


def _waiting(address: str, what: str, timeout: float) -> str:
    return f"{address}: waiting up to {timeout:g} s for {what}"


def _brief(error: Exception) -> str:
    return f"{type(error).__name__} {excerpt(str(error), 200)}"
