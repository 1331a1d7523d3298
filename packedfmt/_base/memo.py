"""A cache that is as quick as a dict and stays small."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

Key = TypeVar("Key")
Value = TypeVar("Value")

_MAX_WEIGHT = 2**22
_ENTRY_WEIGHT = 64


class Memo(dict[Key, Value]):
    """`memo[key]` is `compute(key)`. When full, the memo starts again.

    Keys come from the input and may be huge, so each counts by its `length` in characters.
    """

    def __init__(self, compute: Callable[[Key], Value], length: Callable[[Key], int]) -> None:
        self._compute = compute
        self._length = length
        self._weight = 0

    def __missing__(self, key: Key) -> Value:
        value = self._compute(key)
        if self._weight > _MAX_WEIGHT:
            self.clear()
            self._weight = 0
        self._weight += _ENTRY_WEIGHT + self._length(key)
        self[key] = value
        return value
