"""The limit on calls at once, which stalled clients cannot use up."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable
from contextlib import suppress
from typing import TypeVar

from .limits import Limits, server_limit

_T = TypeVar("_T")


class DisplacedError(Exception):
    """A call waited so long for its client that its slot went to another."""


class CallSlots:
    """For the event loop alone. Any hashable object stands for a call."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._taken: set[object] = set()
        #: The calls that wait for their clients, and since when, the earliest first.
        self._waiting: dict[object, tuple[float, asyncio.Timeout]] = {}

    def take(self, call: object) -> None:
        most = self._limits.calls
        if len(self._taken) >= most and not self.displace(next(iter(self._waiting), None)):
            raise server_limit(f"more than {most:,} calls at once, which is the limit")
        self._taken.add(call)

    def release(self, call: object) -> None:
        self._taken.discard(call)

    async def wait(self, call: object, client: Awaitable[_T]) -> _T:
        """A read or a write, which takes as long as the client likes while there is room."""
        with suppress(TimeoutError):
            async with asyncio.timeout(None) as timeout:
                self._waiting[call] = time.monotonic(), timeout
                try:
                    result = await client
                finally:
                    self._waiting.pop(call, None)
            if call in self._taken:
                return result
        raise DisplacedError

    def displace(self, call: object) -> bool:
        """End a call if it has stalled."""
        if call not in self._waiting:
            return False
        since, timeout = self._waiting[call]
        if time.monotonic() - since < self._limits.stall_seconds:
            return False
        del self._waiting[call]
        self.release(call)
        timeout.reschedule(0)
        return True
