"""A block's row of `remarks`: its scores and notes, column by column (spec/scores.md 18.4)."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import overload

from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.limits import MAX_BLOCK_REMARK_BYTES, MAX_REMARK_BYTES, MAX_REMARKS
from packedfmt.core.kernel.batch import END
from packedfmt.core.kernel.remarks import NOTE_MARK, SCORE_MARK
from packedfmt.core.model.remarks import SCORE

from .decode import ArrayRow

#: A code names one of so many recent values.
_RECENT = 255
_NAME = re.compile(b"[\xfd\xfe][^\xfd\xfe]*")
_SCORE = re.compile(SCORE.pattern.encode())


def encode_remarks(records: Sequence[bytes]) -> list[bytes]:
    """A block's row in pieces, each of which has bytes of one kind."""
    layouts: list[bytes] = []
    columns: defaultdict[bytes, list[bytes]] = defaultdict(list)
    columns_of: dict[bytes, list[list[bytes]]] = {}
    for record in records:
        values = record.split(END)
        if (own := columns_of.get(layout := values[0])) is None:
            own = columns_of[layout] = [layouts, *(columns[n] for n in _NAME.findall(layout))]
        deque(map(list.append, own, values), 0)
    return [piece for column in (layouts, *columns.values()) for piece in _encoded(column)]


def _encoded(column: list[bytes]) -> tuple[bytes, bytes]:
    """A column's codes and strings."""
    codes, strings = bytearray(len(column)), []
    last_use: dict[bytes, int] = {}
    # Of the recent values, oldest first. Searching these is quicker than comparing strings.
    uses: list[int] = []
    previous = None
    for index, value in enumerate(column):
        if value == previous:
            codes[index] = 1
            continue
        used = last_use.get(previous := value, -1)
        if uses and used >= uses[0]:
            place = bisect_left(uses, used)
            codes[index] = len(uses) - place
            del uses[place]
        else:
            strings.append(value)
            if len(uses) == _RECENT:
                del uses[0]
        uses.append(index)
        last_use[value] = index
    return bytes(codes), END.join([*strings, b""])


class StoredRemarks(Sequence[bytes]):
    """The record of each pack of a block. The row is decoded, and checked, at the first look."""

    def __init__(self, row: Callable[[], ArrayRow], packs: int, position: int) -> None:
        """`position` is that of the block's first pack."""
        self._row = row
        self._packs = packs
        self._position = position

    def __len__(self) -> int:
        return self._packs

    @overload
    def __getitem__(self, index: int) -> bytes: ...
    @overload
    def __getitem__(self, index: slice) -> list[bytes]: ...
    def __getitem__(self, index: int | slice) -> bytes | list[bytes]:
        return self._records[index]

    def __iter__(self) -> Iterator[bytes]:
        return iter(self._records)

    @cached_property
    def _records(self) -> list[bytes]:
        try:
            return _decoded(self._row().data, self._packs)
        except PackedError as error:
            error.cause = f"in the block that starts with it, {error.cause}"
            raise error.locate(position=self._position) from None


def _decoded(row: bytes, packs: int) -> list[bytes]:
    reader = _ColumnReader(row)
    layouts, _ = reader.column(packs)
    uses = Counter(layouts)
    names_of = {layout: _checked_names(layout) for layout in uses}
    lengths: defaultdict[bytes, int] = defaultdict(int)
    for layout, names in names_of.items():
        for name in names:
            lengths[name] += uses[layout]
    columns = {}
    for name, length in lengths.items():
        values, strings = reader.column(length)
        _check_values(name, strings)
        columns[name] = iter(values)
    reader.end()
    own = {layout: [columns[name] for name in names] for layout, names in names_of.items()}
    records = [END.join([layout, *map(next, own[layout])]) for layout in layouts]
    for record in records if max(map(len, records)) > MAX_REMARK_BYTES else ():
        if (size := len(record) - 2 * record.count(END)) > MAX_REMARK_BYTES:
            raise over_limit("bytes of scores and notes", size, MAX_REMARK_BYTES)
    return records


class _ColumnReader:
    def __init__(self, row: bytes) -> None:
        self._row = row
        self._at = 0
        #: The bytes of the records so far.
        self._size = 0

    def column(self, length: int) -> tuple[list[bytes], list[bytes]]:
        """The next column's values, and those among them that are spelt out."""
        codes = self._row[self._at : self._at + length]
        self._at += length
        strings = self._strings(codes.count(0))
        if len(codes) < length:
            raise _malformed("ends too early")
        values: list[bytes] = []
        recent: list[bytes] = []
        spelt, value = iter(strings), b""
        try:
            for code in codes:
                if code != 1 or not recent:
                    recent.append(value := recent.pop(-code) if code else next(spelt))
                values.append(value)
        except IndexError:
            raise _malformed("has a code that names no earlier value") from None
        # A layout has a mark for each name, and a value has its END. The first column has none.
        self._size += sum(map(len, values)) + (length if self._size else 0)
        if self._size > MAX_BLOCK_REMARK_BYTES:
            raise over_limit("bytes of scores and notes in a block", None, MAX_BLOCK_REMARK_BYTES)
        return values, strings

    def end(self) -> None:
        if self._row.count(0, self._at) < len(self._row) - self._at:
            raise _malformed("holds more than its packs use")

    def _strings(self, wanted: int) -> list[bytes]:
        strings, row, at = [], self._row, self._at
        for _ in range(wanted):
            if (end := row.find(END, at)) < 0:
                raise _malformed("ends too early")
            strings.append(row[at:end])
            at = end + 1
        self._at = at
        return strings


def _checked_names(layout: bytes) -> list[bytes]:
    """A layout's names, each with its mark."""
    if (total := layout.count(SCORE_MARK) + layout.count(NOTE_MARK)) > MAX_REMARKS:
        raise over_limit("scores and notes", total, MAX_REMARKS)
    if (
        layout[:1] not in (b"", SCORE_MARK, NOTE_MARK)
        or SCORE_MARK in layout.partition(NOTE_MARK)[2]
    ):
        raise _malformed("has a layout that is not names of scores and then of notes")
    _check_text(layout.replace(SCORE_MARK, b"\n").replace(NOTE_MARK, b"\n"))
    names: list[bytes] = _NAME.findall(layout)
    if len(set(names)) < len(names):
        name = Counter(names).most_common(1)[0][0]
        kind = "score" if name.startswith(SCORE_MARK) else "note"
        raise PackedError("bad-score", f"the {kind} {excerpt(name[1:].decode())} is given twice")
    return names


def _check_values(name: bytes, values: list[bytes]) -> None:
    _check_text(b"\n".join(values))
    if name.startswith(SCORE_MARK) and not all(map(_SCORE.fullmatch, values)):
        value = next(value for value in values if not _SCORE.fullmatch(value)).decode()
        cause = f"the score {excerpt(name[1:].decode())} is {excerpt(value)}, which is no number"
        raise PackedError("bad-score", cause)


def _check_text(text: bytes) -> None:
    try:
        text.decode()
    except UnicodeDecodeError:
        raise _malformed("has a name or value that is not UTF-8") from None


def _malformed(fault: str) -> PackedError:
    return PackedError("malformed", f"the row of remarks {fault}")
