"""Two parsers of the canonical lines in enumerated text (enumerated_read.c).

Each takes the facts from an offset on, and gives the end of the last and why it stopped there.
"""

from __future__ import annotations

import ctypes
from ctypes import byref, c_int64

from .builder import NativeBuilder
from .native import address, library, zeros


class RuleParser:
    """Adds a pack of one rule for each line, with the rule's number from 1 as its id."""

    def __init__(self, builder: NativeBuilder) -> None:
        self._builder = builder
        self._rules = c_int64()

    def __call__(self, text: bytes, start: int) -> tuple[int, int]:
        offset = c_int64(start)
        reason = library().pk_enumerated_read(
            self._builder.address, text, len(text), byref(offset), byref(self._rules)
        )
        return offset.value, reason

    def next_id(self) -> str:
        """Count a rule that was read in another way."""
        self._rules.value += 1
        return str(self._rules.value)


class LineChecker:
    """Keeps the lines as they are, without the layout and comments between them."""

    def __init__(self) -> None:
        self._buffer = zeros("B", 0)

    def lines(self, text: bytes, start: int) -> tuple[bytes, int, int]:
        """The lines that were taken, each with its line feed, and then the end and the reason."""
        if len(self._buffer) < 2 * len(text):
            self._buffer = zeros("B", 3 * len(text))
        offset, filled, out = c_int64(start), c_int64(), address(self._buffer)
        reason = library().pk_enumerated_lines(text, len(text), byref(offset), out, byref(filled))
        return ctypes.string_at(out, filled.value), offset.value, reason
