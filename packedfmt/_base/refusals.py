"""Lines and rules that a format cannot take: an error, or with --skip-bad a count."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .errors import PackedError
from .reporting import warn
from .terminal import counted

#: So many are named, and the rest only counted.
MAX_NAMED = 20


class LeftOut:
    """The count of what one job has left out."""

    def __init__(self, skip_bad: bool) -> None:
        self.skip_bad = skip_bad
        self.rules = 0
        self.refusals = 0

    def add(self, error: PackedError, rules: int) -> None:
        self.rules += rules
        self.refusals += 1
        if self.refusals <= MAX_NAMED:
            warn(f"left out: {error}")


_left_out: ContextVar[LeftOut | None] = ContextVar("left_out", default=None)


def refuse(error: PackedError, rules: int = 1) -> None:
    """Raise `error`, or within `leaving_out` count so many rules and return."""
    if (left_out := _left_out.get()) is None or not left_out.skip_bad:
        # A command outside `leaving_out` has no such flag.
        flag = "--skip-bad" if left_out else "convert --skip-bad"
        advice = f" ({flag} leaves such rules out)"
        error.cause += "" if error.cause.endswith(advice) else advice
        raise error from None
    left_out.add(error, rules)


@contextmanager
def leaving_out(skip_bad: bool = True) -> Iterator[LeftOut]:
    """Let readers and writers go on past what they refuse, and give the count at the end."""
    left_out = LeftOut(skip_bad)
    token = _left_out.set(left_out)
    try:
        yield left_out
    finally:
        _left_out.reset(token)
    if left_out.refusals:
        named = f"; the first {MAX_NAMED} reasons are above" * (left_out.refusals > MAX_NAMED)
        warn(f"left out {counted(left_out.rules, 'rule')}{named}")
