"""A cache whose limit is in bytes, as one block may be a hundred times the size of another."""

from __future__ import annotations

from collections import OrderedDict
from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar

_T = TypeVar("_T")
#: However large they are: a block and its tables, for two readers.
_ALWAYS_KEPT = 4


class SizedCache:
    """Drops what was used longest ago. Threads may share it."""

    def __init__(self, most_bytes: int) -> None:
        self._room = most_bytes
        self._kept: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = Lock()

    def get(self, key: Hashable, make: Callable[[], _T], size_of: Callable[[_T], int]) -> _T:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                found: _T = self._kept[key][0]
                return found
        made = make()
        size = size_of(made)
        with self._lock:
            if key not in self._kept:
                self._kept[key] = made, size
                self._room -= size
            while self._room < 0 and len(self._kept) > _ALWAYS_KEPT:
                self._room += self._kept.popitem(last=False)[1][1]
        return made
