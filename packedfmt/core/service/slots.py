"""The limit on calls at once, which slow clients cannot use up."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Awaitable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from .limits import Limits, server_busy

_T = TypeVar("_T")


class DisplacedError(Exception):
    """A call waited so long for its client that its slot went to another."""


@dataclass(slots=True)
class _Slot:
    #: When the call last began or ceased to wait for its client.
    since: float
    #: By how many seconds its waiting had then outrun the server's work on it.
    lag: float = 0
    #: Ends the wait, if there is one.
    waiting: asyncio.Timeout | None = None

    def lag_at(self, now: float) -> float:
        passed = now - self.since
        return self.lag + passed if self.waiting else max(self.lag - passed, 0)

    def switch(self, waiting: asyncio.Timeout | None) -> None:
        now = time.monotonic()
        self.lag, self.since, self.waiting = self.lag_at(now), now, waiting


class CallSlots:
    """For the event loop alone. Any hashable object stands for a call.

    Waits add up, or a client could keep its slot for ever by reading a little now and then.
    """

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._taken: dict[object, _Slot] = {}

    def take(self, call: object) -> None:
        now = time.monotonic()
        if len(self._taken) >= self._limits.calls:
            lags = {other: slot.lag_at(now) for other, slot in self._taken.items() if slot.waiting}
            if not (lags and self.displace(max(lags, key=lags.__getitem__))):
                raise server_busy(self._limits.calls)
        self._taken[call] = _Slot(now)

    def release(self, call: object) -> None:
        self._taken.pop(call, None)

    async def wait(self, call: object, client: Awaitable[_T]) -> _T:
        """A read or a write, which takes as long as the client likes while there is room."""
        slot = self._taken[call]
        with suppress(TimeoutError):
            async with asyncio.timeout(None) as timeout:
                slot.switch(timeout)
                try:
                    result = await client
                finally:
                    slot.switch(None)
            if call in self._taken:
                return result
        raise DisplacedError

    def displace(self, call: object) -> bool:
        """End a call if it is waiting for a slow client."""
        slot = self._taken.get(call)
        if not (slot and slot.waiting):
            return False
        if slot.lag_at(time.monotonic()) < self._limits.stall_seconds:
            return False
        self.release(call)
        slot.waiting.reschedule(0)
        return True
