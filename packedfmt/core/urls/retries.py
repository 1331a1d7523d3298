"""Asking again after a failure that may pass."""

from __future__ import annotations

import random
import time
from collections.abc import Callable, Mapping
from datetime import UTC
from email.utils import parsedate_to_datetime
from typing import TypeVar

from packedfmt._base.errors import PackedError

from .fetcher import FetchError

_T = TypeVar("_T")
_TRIES = 5
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 4.0


class Retries:
    """The pauses in one run of failures, which may last `timeout` seconds from the first."""

    def __init__(self, timeout: float) -> None:
        self._timeout = timeout
        self._deadline: float | None = None
        self._failures = 0
        self._pause = _FIRST_PAUSE

    def run(self, action: Callable[[], _T]) -> _T:
        while True:
            try:
                return action()
            except FetchError as error:
                self.pause_after(error)

    def pause_after(self, error: FetchError) -> None:
        """Wait until the next try is due, or raise the error if there is to be none."""
        self._failures += error.wait is None  # A server that is only busy has the whole timeout.
        if error.code != "unavailable" or error.final or self._failures >= _TRIES:
            raise error
        self._deadline = self._deadline or time.monotonic() + self._timeout
        left, wait = self._deadline - time.monotonic(), error.wait or 0
        if wait > max(left, 0):
            asked = f"and asks for a wait of {wait:,.0f} s, which would pass the timeout"
            raise PackedError(error.code, f"{error.cause}, {asked}") from None
        if left <= 0:
            raise error
        # At random, so that workers which were turned away together do not return together.
        time.sleep(max(wait, min(self._pause * random.uniform(0.75, 1.25), left)))
        self._pause = min(2 * self._pause, _LONGEST_PAUSE)


def retry_after(headers: Mapping[str, str]) -> float | None:
    """The seconds that an answer asks us to wait (RFC 9110, 10.2.3), if it says."""
    text = headers.get("retry-after", "").strip()
    if text.isascii() and text.isdigit():
        return float(text)
    if (then := timestamp(text)) is None:
        return None
    # By the server's clock, as ours may differ.
    return max(then - (timestamp(headers.get("date", "")) or time.time()), 0)


def timestamp(http_date: str) -> float | None:
    try:
        date = parsedate_to_datetime(http_date)
        return date.replace(tzinfo=date.tzinfo or UTC).timestamp()
    except (ValueError, OverflowError):
        return None
