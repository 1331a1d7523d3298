"""A spreadsheet's rows, whose quoted cells may hold line breaks."""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Iterator

Line = tuple[int, str]

# Where tabs part the columns, no cell holds one: quotes with a tab between are parts of words.
_TEXT = r'(?:[^"\t]|"")*+'
_WITHIN = re.compile(_TEXT)
_OPEN = re.compile(rf'(?:^|[\t;,] *+)"{_TEXT}$')
_CLOSE = re.compile(rf'{_TEXT}(?<![;,])" *+(?:[\t;,]|$)')
_QUOTED = re.compile(rf'"{_TEXT}"')
_DELIMITER = re.compile(r"[\t;,]")


def whole_rows(lines: Iterator[Line], joint: str, limit: int) -> Iterator[Line]:
    """Each row on one line, with `joint` for a cell's line breaks. `limit` bounds a row's size."""
    ahead: deque[Line] = deque()

    def take() -> Line | None:
        return ahead.popleft() if ahead else next(lines, None)

    while first := take():
        number, text = first
        if _is_open(text) and not (text.lstrip().startswith("#") or "::" in text):
            row, taken, is_open = text, [], True
            while is_open and len(row) <= limit and (line := take()):
                taken.append(line)
                longer = row + joint + line[1]
                if not _WITHIN.fullmatch(line[1]):
                    # A quote that stands alone at both ends is the word itself.
                    if not _CLOSE.match(line[1]) or (text[-1] == line[1][0] == '"'):
                        break
                    is_open = _is_open(longer)
                row = longer
            if not is_open and _DELIMITER.search(_QUOTED.sub("", row)):
                text = row
            else:
                ahead.extendleft(reversed(taken))
        yield number, text


def _is_open(text: str) -> bool:
    return text.count('"') % 2 == 1 and bool(_OPEN.search(text))
