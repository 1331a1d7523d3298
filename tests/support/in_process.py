"""Conformance checks of a Python function, without a process for each call."""

import io
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout

from packedfmt.conformance.calling import Outcome


class _Overflow(BaseException):
    pass


class _Bounded(io.BytesIO):
    room = sys.maxsize

    def write(self, data):
        written = super().write(data)
        if self.tell() > self.room:
            self.room = sys.maxsize
            raise _Overflow
        return written


def in_process(main):
    """A function that prints and returns an exit code, as a program.

    It borrows `sys.stdout` and `sys.stderr`, so run it with one job. Nothing stops it if it hangs.
    """

    def call(arguments, room):
        stdout, stderr = _Bounded(), io.BytesIO()
        stdout.room = room
        out, err = (
            io.TextIOWrapper(raw, "utf-8", "backslashreplace", "\n", write_through=True)
            for raw in (stdout, stderr)
        )
        with redirect_stdout(out), redirect_stderr(err):
            try:
                code = main(arguments) or 0
            except _Overflow:
                code = None
            except SystemExit as stop:
                code = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
            except Exception:
                traceback.print_exc()
                code = 70  # EX_SOFTWARE: 1 would pass for a refusal.
        return Outcome(code, stdout.getvalue(), stderr.getvalue(), code is None)

    return call
