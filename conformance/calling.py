"""Ways to call an implementation. Nothing here knows what the right answer is."""

from __future__ import annotations

import os
import selectors
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from threading import Event, Lock, Thread, Timer
from typing import IO, NamedTuple

from packedfmt._base.errors import PackedError

_STDERR_BYTES = 2**20
#: No less than a pipe holds.
_PIPE_BYTES = 2**20
#: How long a child that a program leaves behind may go on printing.
_DRAIN_SECONDS = 2
_POLL_SECONDS = 0.1


class Outcome(NamedTuple):
    #: Negative for a signal. None if the call was stopped, for its time or for its output.
    code: int | None
    stdout: bytes = b""
    stderr: bytes = b""
    overflowed: bool = False


#: Takes the arguments of SPEC.md section 14, and the most bytes of output that are worth reading.
Program = Callable[[list[str], int], Outcome]


class Command:
    """A program that is started for each call, in a process group of its own."""

    def __init__(self, words: Sequence[str], timeout: float = 60) -> None:
        self._words = list(words)
        self._timeout = timeout
        self._running: set[subprocess.Popen[bytes]] = set()
        self._lock = Lock()
        self._closed = False

    def __call__(self, arguments: list[str], room: int) -> Outcome:
        process = self._start(arguments)
        stdout, stderr = bytearray(), bytearray()
        late, ended = False, Event()

        def expire() -> None:
            nonlocal late
            late = True
            _kill(process)

        readers = [
            Thread(target=_take, args=(process, stdout, room, ended), daemon=True),
            Thread(target=_take_end, args=(process.stderr, stderr, ended), daemon=True),
        ]
        timer = Timer(self._timeout, expire)
        try:
            for thread in (*readers, timer):
                thread.start()
            code = process.wait()
            timer.cancel()
            # A child that it left behind may hold the pipes open.
            readers[0].join(_DRAIN_SECONDS)
        finally:
            timer.cancel()
            _kill(process)
            process.wait()
            ended.set()
            with self._lock:
                self._running.discard(process)
        for reader in readers:
            # Windows cannot poll a pipe, so there a child that keeps one open is a hang.
            reader.join(self._timeout if sys.platform == "win32" else None)
            late |= reader.is_alive()
        full = len(stdout) > room
        return Outcome(None if late or full else code, bytes(stdout), bytes(stderr), full)

    def close(self) -> None:
        """End the calls under way, which Ctrl-C does not reach, and start no more."""
        with self._lock:
            self._closed = True
            for process in self._running:
                _kill(process)

    def _start(self, arguments: list[str]) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed:
                raise ValueError("the command is closed")
            try:
                process = subprocess.Popen(
                    [*self._words, *arguments],
                    bufsize=0,
                    stdin=subprocess.DEVNULL,
                    stdout=subprocess.PIPE,
                    stderr=subprocess.PIPE,
                    start_new_session=True,
                )
            except OSError as error:
                cause = f"cannot start {self._words[0]!r}: {error.strerror}"
                if " " in self._words[0]:
                    cause += "; give the command as separate words, without quotes"
                raise PackedError("cannot-start", cause) from None
            self._running.add(process)
            return process


def _kill(process: subprocess.Popen[bytes]) -> None:
    with suppress(ProcessLookupError, PermissionError):
        if sys.platform == "win32":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGKILL)


def _pieces(pipe: IO[bytes], ended: Event) -> Iterator[bytes]:
    """All that was written before `ended` was set, even if a stray child keeps the pipe open."""
    if sys.platform == "win32":
        yield from iter(lambda: pipe.read(_PIPE_BYTES), b"")
        return
    with selectors.DefaultSelector() as selector:
        selector.register(pipe, selectors.EVENT_READ)
        last = False
        while not last:
            last = ended.is_set()
            if selector.select(0 if last else _POLL_SECONDS):
                if not (data := pipe.read(_PIPE_BYTES)):
                    return
                yield data


def _take(process: subprocess.Popen[bytes], kept: bytearray, room: int, ended: Event) -> None:
    assert process.stdout is not None
    with process.stdout as pipe:
        for data in _pieces(pipe, ended):
            kept += data
            if len(kept) > room:
                _kill(process)
                return


def _take_end(pipe: IO[bytes], kept: bytearray, ended: Event) -> None:
    with pipe:
        for data in _pieces(pipe, ended):
            kept += data
            del kept[:-_STDERR_BYTES]
