"""Worker processes on this machine.

Those of `multiprocessing` either fork, which is unsafe beside threads, or import the user's
script again. These are fresh interpreters that end as soon as their parent's pipe closes.
"""

from __future__ import annotations

import marshal
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from queue import SimpleQueue
from subprocess import PIPE, Popen
from typing import IO, Any

_START = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"


class ProcessExecutor(ThreadPoolExecutor):
    """Each process has a thread here, which hands it a job and awaits the result."""

    def __init__(self, size: int) -> None:
        super().__init__(size, "packedfmt-worker")
        self._started: list[Popen[bytes]] = []
        self._idle: list[Popen[bytes]] = []
        self._lock = threading.Lock()
        self._closed = False

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        """Kill the processes, whatever they are doing."""
        with self._lock:
            self._closed = True
        for process in self._started:
            process.kill()
        super().shutdown(cancel_futures=True)
        for process in self._started:
            # Leaving closes the pipes and waits.
            with suppress(OSError), process:
                pass

    def submit(self, function: Callable[..., Any], /, *args: Any, **keywords: Any) -> Future[Any]:
        return super().submit(self._run, pickle.dumps(partial(function, *args, **keywords), -1))

    def _run(self, request: bytes) -> Any:
        process = self._take()
        assert process.stdin is not None
        assert process.stdout is not None
        try:
            _send(process.stdin, request)
            reply = marshal.load(process.stdout)
        except (EOFError, BrokenPipeError):
            raise _death(process.wait()) from None
        self._idle.append(process)
        return unpickled_outcome(reply)

    def _take(self) -> Popen[bytes]:
        with self._lock:
            if self._closed:
                raise ChildProcessError("the workers have been stopped")
            if self._idle:
                return self._idle.pop()
            # In a session of its own, a worker leaves Ctrl-C to its parent.
            process = Popen(
                [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
                stdin=PIPE,
                stdout=PIPE,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,
            )
            self._started.append(process)
            return process


def serve() -> None:
    """A worker's whole life."""
    replies = os.fdopen(os.dup(1), "wb")
    # What a job prints must not pass for a reply.
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    requests: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(marshal.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    try:
        while True:
            _send(replies, pickled_outcome(lambda: pickle.loads(requests.get())()))
    finally:
        os._exit(1)


def pickled_outcome(call: Callable[[], object]) -> bytes:
    """What a call returns or raises, to be sent to another process."""
    try:
        return pickle.dumps((call(), None), -1)
    except Exception as error:
        error.add_note("In a worker:\n" + "".join(traceback.format_tb(error.__traceback__)))
        return pickle.dumps((None, error), -1)


def unpickled_outcome(reply: bytes) -> Any:
    """Return or raise as the call did."""
    result, error = pickle.loads(reply)
    if error is not None:
        raise error
    return result


def _send(pipe: IO[bytes], message: bytes) -> None:
    marshal.dump(message, pipe)  # With its length, so that a cut is an EOFError at the other end.
    pipe.flush()


def _death(status: int) -> ChildProcessError:
    how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
    return ChildProcessError(f"a worker process {how}; if memory ran out, use fewer workers")
