"""Progress bars and notes on standard error, which appear only inside `reporting()`.

A thread watches the job, so the job needs no hooks and pays nothing.
"""

from __future__ import annotations

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Event, RLock, Thread

from .terminal import say

#: How much is done, and of how much, if that is known.
Measure = Callable[[], tuple[int, int | None]]

_DELAY_SECONDS = 0.5
_REDRAW_SECONDS = 0.1
_listeners = 0


@contextmanager
def reporting() -> Iterator[None]:
    """Show progress bars and notes on standard error, as the command line does.

    Outside this block the library prints nothing, and gives warnings through `warnings`.

    Examples:
        >>> from packedfmt.commands import reporting
        >>> with reporting():
        ...     pass  # Long calls made here show a bar, if standard error is a terminal.
    """
    global _listeners
    _listeners += 1
    try:
        yield
    finally:
        _listeners -= 1


def note(message: str) -> None:
    """Tell the user of something that is neither a result nor a reason to warn."""
    if _listeners:
        say(message)


def warn(message: str, prefix: str = "packedfmt: warning: ") -> None:
    """Tell of a loss, which no caller should miss: outside `reporting()`, by a Python warning."""
    if _listeners:
        say(prefix + message)
    else:
        warnings.warn(message, stacklevel=2)


@contextmanager
def progress(doing: str, measure: Measure, unit: str = "", *, show: bool = True) -> Iterator[None]:
    """Show a bar while the block runs, if it is slow and standard error is a terminal.

    Without a `unit`, the bar gives only the share that is done.
    """
    if not (show and _listeners and sys.stderr is not None and sys.stderr.isatty()):
        yield
        return
    finished = Event()
    watcher = Thread(target=_watch, args=(doing, measure, unit, finished), daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


def _watch(doing: str, measure: Measure, unit: str, finished: Event) -> None:
    if finished.wait(_DELAY_SECONDS):
        return
    from tqdm import tqdm

    tqdm.set_lock(RLock())  # Its own lock would import multiprocessing.
    done, total = _drawable(measure)
    share = "{l_bar}{bar}| [{elapsed}<{remaining}]" if total else "{desc} [{elapsed}]"
    with (
        suppress(OSError),  # The terminal has gone.
        tqdm(
            desc=doing,
            initial=done,
            total=total,
            unit=unit,
            unit_scale=True,
            bar_format=None if unit else share,
            leave=False,
        ) as bar,
    ):
        while not finished.wait(_REDRAW_SECONDS):
            bar.n, bar.total = _drawable(measure)
            bar.refresh()


def _drawable(measure: Measure) -> tuple[int, int | None]:
    """A total may be an estimate that the job outgrows, or too large for tqdm's floats."""
    done, total = measure()
    return done, (max(done, total) if total and total < 2**63 else None)
