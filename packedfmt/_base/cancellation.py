"""Stopping a long computation from another thread, at points that the computation chooses."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import Context, ContextVar
from threading import Event
from typing import TypeVar

_T = TypeVar("_T")

_flag: ContextVar[Event | None] = ContextVar("cancelled", default=None)


class WorkCancelled(BaseException):
    """Nobody waits for the result any more. It is no `Exception`, so no handler hides it."""


def check_cancelled() -> None:
    """Call this in any loop that a server's caller can make long. Elsewhere it does nothing."""
    if (flag := _flag.get()) is not None and flag.is_set():
        raise WorkCancelled


def run_until(cancelled: Event, function: Callable[[], _T]) -> _T:
    """Call `function`, in which `check_cancelled` raises once the event is set."""
    context = Context()
    context.run(_flag.set, cancelled)
    return context.run(function)
