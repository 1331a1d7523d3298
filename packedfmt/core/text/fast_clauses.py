"""Reading a text with a parser of the kernel, and with Python wherever that declines a clause."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import BinaryIO

from packedfmt._base.decoding import Cursor, text_blocks
from packedfmt.core.kernel.native import library

from .clauses import Clause, Watcher, split_clauses
from .directives import is_fact
from .header import split_header

#: Why a parser of the kernel has stopped (see prolog_tokens.h).
DECLINED, UNFINISHED, FULL = range(3)

#: Takes whole facts from UTF-8 text, from an offset on, and keeps what they mean. It gives the
#: offset just after the last full stop that it took, and why it went no further.
FactParser = Callable[[bytes, int], tuple[int, int]]

# A clause is parsed again as more of it arrives, but only so often. Then its end is found first.
_MAX_TRIES = 4
_FIRST_PIECE = 2**11


class FactReader:
    """A text's header, which is read at once, and its facts.

    `watch` is shown at least the header, the first fact, and all that the kernel declines.
    """

    def __init__(self, file: BinaryIO, watch: Watcher | None = None) -> None:
        self._watch = watch
        self._blocks = (text.encode() for text in text_blocks(file))
        self._may_wait = not (getattr(file, "rereadable", False) or file.seekable())
        self._data = b""
        self._offset = 0
        #: The place of `_offset`, but while `_next_clause` runs.
        self._cursor = Cursor()
        self._encodings: set[str] = set()
        self._in_header = True
        self.header, rest = split_header(self._header_facts())
        self._in_header = False
        # The fact, if any, that showed where the header ends.
        self._first = list(rest)

    def declined(self, parse: FactParser) -> Iterator[Clause | None]:
        """Give the facts to `parse`, and yield those that it declines, each in its turn.

        None asks the caller to hand over what `parse` has gathered, since it is full, or since
        more input may be long in coming. So should the caller at the end, and before an error.
        """
        while self._first:
            yield from _offered(self._first.pop(), parse)
        tries = 0
        while True:
            end, reason = parse(self._data, self._offset)
            tries = 1 if end > self._offset else tries + 1
            self._move_to(end)
            if reason == FULL or self._may_wait:
                yield None
            if reason == FULL or (reason == UNFINISHED and tries < _MAX_TRIES and self._extend()):
                continue
            seen, tries = self._data, 0
            if (clause := self._next_clause()) is None:
                return
            if is_fact(clause, self._encodings):
                yield from [clause] if self._data is seen else _offered(clause, parse)
            if not clause.closed:
                return

    def _header_facts(self) -> Iterator[Clause]:
        while self._in_header and (clause := self._next_clause()):
            if is_fact(clause, self._encodings):
                yield clause

    def _extend(self) -> bool:
        """Add a block to what is unread, unless the text has ended."""
        if block := next(self._blocks, b""):
            self._data, self._offset = self._data[self._offset :] + block, 0
        return bool(block)

    def _move_to(self, end: int) -> None:
        data, start, cursor = self._data, self._offset, self._cursor
        if last_line := data.rfind(b"\n", start, end) + 1:
            cursor = Cursor(cursor.line_feeds + library().pk_line_feeds(data, start, last_line))
            start = last_line
        self._cursor, self._offset = cursor.after(data[start:end].decode()), end

    def _next_clause(self) -> Clause | None:
        """Find the end of one clause as the reference does, decoding little more than it."""
        piece, given = "", 0

        def pieces() -> Iterator[str]:
            nonlocal piece, given
            while self._offset < len(self._data) or self._extend():
                end = self._offset + _FIRST_PIECE + given
                while end < len(self._data) and self._data[end] & 0xC0 == 0x80:
                    end += 1
                piece = self._data[self._offset : end].decode()
                self._offset = min(end, len(self._data))
                given += len(piece)
                yield piece

        clause = next(split_clauses(pieces(), self._cursor, self._watch), None)
        if clause and clause.closed:
            unused = given - len(clause.text) - 1
            self._offset -= len(piece[len(piece) - unused :].encode())
            self._cursor = self._cursor.after(clause.text).after(".")
        return clause


def _offered(clause: Clause, parse: FactParser) -> Iterator[Clause | None]:
    end, reason = parse(f"{clause.text}.\n".encode(), 0) if clause.closed else (0, DECLINED)
    if not end:
        yield clause
    elif reason == FULL:
        yield None
