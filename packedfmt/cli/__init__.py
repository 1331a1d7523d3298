"""The command line.

Each module here whose name has no leading underscore is a command. It defines `SUMMARY`,
`EXAMPLE`, `configure(parser)` and `run(args)`, which may return an exit code. `run` prints its
results, and raises `PackedError` for bad input and `UsageError` for bad usage.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Sequence

from packedfmt._base.errors import PackedError
from packedfmt._base.reporting import reporting
from packedfmt._base.terminal import say

from ._commands import dispatch
from ._process import Stopped, command_settings

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit code. Bad input gets one message and no traceback."""
    try:
        with command_settings(), reporting(), warnings.catch_warnings():
            warnings.showwarning = _warn
            return dispatch(list(sys.argv[1:] if argv is None else argv))
    except BrokenPipeError:
        return 0  # Whoever was reading has had enough.
    except PackedError as error:
        message, code = str(error), 1
    except OSError as error:
        message, code = _describe(error), 1
    except MemoryError:
        message, code = "out of memory", 1
    except KeyboardInterrupt:
        message, code = "interrupted", 130
    except Stopped as stop:
        message, code = f"stopped by {stop.by.name}", 128 + stop.by
    say(f"packedfmt: {message}")
    return code


def _warn(message: Warning | str, *where: object, **details: object) -> None:
    say(f"packedfmt: warning: {message}")


def _describe(error: OSError) -> str:
    cause = error.strerror or str(error)
    if error.filename is None:
        return cause
    name = {"-": "<stdout>", "": "''"}.get(error.filename, error.filename)
    return f"{name}: {cause}"
