"""Cutting a slow producer's items into runs, so that none is held back for long."""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, repeat
from queue import Empty, SimpleQueue
from threading import Semaphore, Thread
from typing import Generic, TypeVar

#: How long each run waits for the producer in all, from its first item on. The last number
#: holds for every later run: each costs a segment's tables, so they are kept few.
WAIT_SECONDS = (0.25, 1.0, 4.0)
# So many shares may be queued. A share is a large item, or a number of small ones.
_QUEUED_SHARES, _SMALL_ITEMS_A_SHARE = 4, 64

_T = TypeVar("_T")


class Pacer(Generic[_T]):
    """The producer keeps the caller's thread. The consumer has its own, so runs end on time."""

    def __init__(self, is_large: Callable[[_T], bool]) -> None:
        self._is_large = is_large
        #: Whether a run has ended because its time was up.
        self.has_cut = False
        self._queue: SimpleQueue[tuple[_T, bool] | None] = SimpleQueue()
        self._room = Semaphore(_QUEUED_SHARES)
        self._ended = False
        self._failure: BaseException | None = None

    def hand_over(self, items: Iterable[_T], consume: Callable[[Iterator[_T]], None]) -> None:
        """Call `consume` on each run. The items before a producer's error are consumed too."""
        consumer = Thread(target=self._consume, args=[consume], name="packedfmt-pacer", daemon=True)
        consumer.start()
        try:
            for number, item in enumerate(items):
                if takes_share := self._is_large(item) or number % _SMALL_ITEMS_A_SHARE == 0:
                    self._room.acquire()
                if self._failure is not None:
                    break
                self._queue.put((item, takes_share))
        except Exception:
            self._queue.put(None)
            consumer.join()
            raise
        finally:
            self._queue.put(None)  # After an interrupt, the consumer is not waited for.
        consumer.join()
        if self._failure is not None:
            raise self._failure

    def _consume(self, consume: Callable[[Iterator[_T]], None]) -> None:
        waits = chain(WAIT_SECONDS, repeat(WAIT_SECONDS[-1]))
        try:
            while not self._ended and (first := self._queue.get()) is not None:
                consume(self._run(first, next(waits)))
        except BaseException as error:
            self._failure = error
            self._room.release()

    def _run(self, queued: tuple[_T, bool] | None, seconds: float) -> Iterator[_T]:
        while queued is not None:
            item, took_share = queued
            if took_share:
                self._room.release()
            yield item
            start = time.monotonic()
            try:
                queued = self._queue.get(timeout=max(seconds, 0))
            except Empty:
                self.has_cut = True
                return
            seconds -= time.monotonic() - start
        self._ended = True
