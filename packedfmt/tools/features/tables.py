"""Tables as editors and spreadsheets save them."""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, errors_in, excerpt
from packedfmt._base.input import open_input

_MARKS = "\t;,|"
_MAX_LINE = 2**16
_LINES_TO_JUDGE = 20
_LINES_A_ROW = 200
_SEPARATOR_HINT = re.compile(r'"?sep=.?"?[\t;,]*')
_NAME = re.compile(r"[^\s(),;|]+")
# A spreadsheet takes a cell that starts with `-`, `+` or `=` for a formula, and saves its failure.
_FAILED_FORMULA = re.compile(r"#(NAME\?|N/A|(REF|VALUE|NUM|NULL|DIV/0|ERROR)!)|Err:\d{3}")

#: A line number, and the cells of the columns asked for.
Row = tuple[int, list[str]]
#: The rows, and whether a header row names their columns.
_Rows = tuple[list[Row], bool]


@contextmanager
def open_table(
    path: str | os.PathLike[str], columns: Mapping[str, Sequence[str]], *, needs_header: bool
) -> Iterator[_Rows]:
    """The rows of a file, and whether it has a header. Errors raised in the block get its name.

    `columns` has each column's name and the other headings that it may have. Without a header,
    they are the first columns, and each row has one more cell for what may follow them.
    """
    with open_input(path) as file, errors_in(file.label):
        yield _table(list(text_lines(file, _MAX_LINE)), columns, needs_header)


def bad_table(cause: str, line: int | None = None) -> PackedError:
    return PackedError("bad-table", cause, line=line)


def split_values(feature: str, cell: str, line: int) -> list[str]:
    """The values in a feature's row."""
    values = [value.strip() for value in cell.split(",") if value.strip()]
    if not (feature and values):
        raise bad_table("a row needs a feature, a tab, and its values with commas between", line)
    if not is_name(feature) or "=" in feature:
        raise bad_table(f"{excerpt(feature)} is not one feature's name", line)
    for value in values:
        if not is_name(value):
            raise bad_table(f"{excerpt(value)} is not one name; put commas between values", line)
    return values


def is_name(text: str) -> bool:
    return text.isprintable() and bool(_NAME.fullmatch(text))


def _table(lines: list[str], columns: Mapping[str, Sequence[str]], needs_header: bool) -> _Rows:
    if header := _header(lines, columns):
        start, mark, places, headings = header
        width = max(i for i, heading in enumerate(headings, 1) if heading)
    elif needs_header:
        raise bad_table(f"no header row names the columns {', '.join(columns)}", 1)
    else:
        filled = [line for line in lines if not _is_remark(line)][:_LINES_TO_JUDGE]
        mark = next((m for m in _MARKS if any(m in line for line in filled)), "\t")
        width = len(columns) + 1
        start, places, headings = 0, list(range(width)), []
    rows = []
    for line, cells in _records(lines, start, mark):
        if not any(cells) or list(map(_heading, cells)) == headings:
            continue
        if extra := next(filter(None, cells[width:]), None):
            cause = f"{excerpt(extra)} is past the last column; quote a cell that holds {mark!r}"
            raise bad_table(cause, line)
        wanted = [cells[place] if place < len(cells) else "" for place in places]
        if failed := next(filter(_FAILED_FORMULA.fullmatch, wanted[: len(columns)]), None):
            cause = f"{excerpt(failed)} is a spreadsheet's error; format the cell as text"
            raise bad_table(f"{cause}, and type it again", line)
        rows.append((line, wanted))
    return rows, header is not None


def _header(
    lines: list[str], columns: Mapping[str, Sequence[str]]
) -> tuple[int, str, list[int], list[str]] | None:
    """The header's line, its separator, where the columns are, and all its headings."""
    names = {other: name for name, others in columns.items() for other in (name, *others)}
    for number, line in enumerate(lines[:_LINES_TO_JUDGE], 1):
        for mark in _MARKS:
            headings = list(map(_heading, _record([line], mark)[0]))
            found = [names.get(heading) for heading in headings]
            if all(name in found for name in columns):
                if twice := [name for name in columns if found.count(name) > 1]:
                    raise bad_table(f"two columns are headed {twice[0]}", number)
                return number, mark, [found.index(name) for name in columns], headings
    return None


def _heading(cell: str) -> str:
    return " ".join(cell.lower().replace("_", " ").lstrip("#").split())


def _is_remark(line: str) -> bool:
    text = line.strip()
    return not text or text.startswith("# ") or bool(_SEPARATOR_HINT.fullmatch(text))


def _records(lines: list[str], at: int, mark: str) -> Iterator[Row]:
    while at < len(lines):
        taken = 1
        if not _is_remark(lines[at]):
            cells, taken = _record(lines[at : at + _LINES_A_ROW], mark)
            yield at + 1, [cell.strip() for cell in cells]
        at += taken


def _record(lines: list[str], mark: str) -> tuple[list[str], int]:
    """The first row's cells, and how many lines it takes."""
    ended = (f"{line}\n" for line in lines)
    reader = csv.reader(ended, delimiter=mark, strict=True, skipinitialspace=True)
    # What a spreadsheet would not have written is a quotation mark in the text.
    with suppress(csv.Error):
        cells = next(reader)
        if not any("\n" in cell and "\t" in cell for cell in cells):
            return cells, reader.line_num
    return lines[0].split(mark), 1
