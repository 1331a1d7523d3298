"""What a command needs of its process: signals, UTF-8 output and long numbers."""

from __future__ import annotations

import io
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from packedfmt._base.terminal import flush

# Far above any count, yet a number of this length in a broken file is still read at once.
MAX_DIGITS = 50_000


class Stopped(BaseException):
    """A signal as an exception, so that temporaries are removed on the way out."""

    def __init__(self, by: signal.Signals) -> None:
        self.by = by


@contextmanager
def command_settings() -> Iterator[None]:
    # numpy would start a thread a core for linear algebra, of which there is none.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace", newline="\n")
    with ExitStack() as stack:
        stack.callback(sys.set_int_max_str_digits, sys.get_int_max_str_digits())
        sys.set_int_max_str_digits(MAX_DIGITS)
        _catch_signals(stack)
        try:
            yield
        except BaseException:
            with suppress(OSError):  # The first error is the one to report.
                flush(sys.stdout)
            raise
        flush(sys.stdout)


def _catch_signals(stack: ExitStack) -> None:
    stopping = False

    def stop(number: int, frame: object) -> None:
        nonlocal stopping
        if not stopping:  # `timeout` signals twice, and the second must not cut the cleaning short.
            stopping = True
            raise Stopped(signal.Signals(number))

    for name in ("SIGTERM", "SIGHUP"):
        number = getattr(signal, name, None)
        # `nohup`, or a program that calls `main`, may have its own plans.
        if number is not None and signal.getsignal(number) == signal.SIG_DFL:
            with suppress(ValueError):  # Only the main thread may handle signals.
                stack.callback(signal.signal, number, signal.signal(number, stop))
