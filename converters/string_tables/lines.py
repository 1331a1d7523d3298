"""A line of a table, and the parts of it that both formats spell alike."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Generic, NamedTuple, TypeVar

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model.remarks import SCORE
from packedfmt.structures.string_rules import ALIGNMENT, StringRule, StringToken

Point = tuple[int, int]

_POINT = re.compile("([0-9]{1,9})-([0-9]{1,9})")
_END = re.compile(r"(?: *\|\|\|)* *")
_CACHED_TOKENS = 2**17

_Meaning = TypeVar("_Meaning")

#: Whether a field holds nothing but numbers.
are_scores = re.compile(rf" *+(?:{SCORE.pattern}(?: ++|\Z))*+").fullmatch


class TableLine(NamedTuple):
    rule: StringRule
    scores: Mapping[str, str]
    notes: Mapping[str, str]


class TokenCache(dict[str, _Meaning], Generic[_Meaning]):
    """What each token means. `meaning` also says whether the writer would spell it the same."""

    def __init__(self, meaning: Callable[[str], tuple[_Meaning, bool]]) -> None:
        self._meaning = meaning
        #: Whether it would not, for some token since this was last cleared.
        self.saw_unusual = False

    def __missing__(self, token: str) -> _Meaning:
        meaning, is_usual = self._meaning(token)
        if not is_usual:
            self.saw_unusual = True
        elif len(token) < 100:
            if len(self) >= _CACHED_TOKENS:
                self.clear()
            self[token] = meaning
        return meaning


def bad_line(cause: str) -> PackedError:
    return PackedError("bad-table", cause)


def split_end(line: str) -> tuple[str, str]:
    """A line up to its last field with anything in it, and the blanks and separators after."""
    if line[-1] not in " |":
        return line, ""
    length = len(line.rstrip(" |"))
    # Bars that touch the last token are part of it.
    if not _END.fullmatch(line, length):
        length = len(line.rstrip(" "))
    return line[:length], line[length:]


def joined(fields: Sequence[str], least: int, end: str) -> str:
    """A line of at least so many fields, without the empty ones at its end."""
    count = len(fields)
    while count > least and not fields[count - 1]:
        count -= 1
    if not _END.fullmatch(end):
        raise bad_line(f"a line cannot end in {excerpt(end)}")
    line = "|||".join([f" {field} " if field else " " for field in fields[:count]]).strip(" ")
    return line + end


def kept_field(notes: Mapping[str, str], name: str, *, is_last: bool = False) -> str:
    """A note that goes into a line as it is."""
    text = notes.get(name, "")
    if "\n" in text or "\r" in text or (not is_last and "|||" in text):
        raise bad_line(f"the note {excerpt(name)} holds a line end or a separator")
    return text


@lru_cache(maxsize=2**14)
def points_of(alignment: str) -> tuple[Point, ...]:
    points = []
    for text in filter(None, alignment.split(" ")):
        if not (point := _POINT.fullmatch(text)):
            raise bad_line(f"the alignment has {excerpt(text)}, which is no pair such as 0-1")
        points.append((int(point[1]), int(point[2])))
    return tuple(points)


def points_within(line: TableLine) -> tuple[Point, ...]:
    points = points_of(line.notes.get(ALIGNMENT, ""))
    for i, j in points:
        if i >= len(line.rule.source) or j >= len(line.rule.target):
            raise bad_line(f"the alignment point {i}-{j} lies outside the rule")
    return points


def variable_places(tokens: Sequence[StringToken]) -> dict[int, int]:
    """The place of each link."""
    return {token.link: i for i, token in enumerate(tokens) if not isinstance(token, str)}
