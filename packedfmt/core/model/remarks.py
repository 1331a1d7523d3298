"""Scores and notes: what a pack carries beside its rules (spec/scores.md)."""

from __future__ import annotations

import re
from collections.abc import ItemsView, Iterable, Iterator, KeysView, Mapping, ValuesView
from typing import TypeVar

from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.limits import MAX_REMARK_BYTES, MAX_REMARKS

#: How a score may be spelt: what the programs that write rule tables print.
SCORE = re.compile(
    r"[+-]?(?:(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?|(?ai:inf|infinity|nan))"
)

_Value = TypeVar("_Value")
GivenScores = Mapping[str, str | float] | Iterable[tuple[str, str | float]]
GivenNotes = Mapping[str, str] | Iterable[tuple[str, str]]


class Remarks(Mapping[str, str]):
    """Strings by name, in the order in which they were given. Immutable and hashable."""

    __slots__ = ("_values",)

    def __init__(self, items: Mapping[str, str] | Iterable[tuple[str, str]] = ()) -> None:
        self._values = dict(items)

    def __getitem__(self, name: str) -> str:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __hash__(self) -> int:
        return hash(frozenset(self._values.items()))

    def __repr__(self) -> str:
        return repr(self._values)

    def __reduce__(self) -> tuple[type[Remarks], tuple[dict[str, str]]]:
        return Remarks, (self._values,)

    # The dictionary's own views are several times as fast as those that Mapping supplies.
    def keys(self) -> KeysView[str]:
        return self._values.keys()

    def values(self) -> ValuesView[str]:
        return self._values.values()

    def items(self) -> ItemsView[str, str]:
        return self._values.items()


NO_REMARKS = Remarks()


def checked_remarks(scores: GivenScores, notes: GivenNotes) -> tuple[Remarks, Remarks]:
    """Valid scores and notes. A score that is given as a number is spelt as Python prints it."""
    if scores is NO_REMARKS and notes is NO_REMARKS:
        return NO_REMARKS, NO_REMARKS
    spelt = [(name, _spelling(value)) for name, value in _pairs(scores)]
    noted = _pairs(notes)
    if len(spelt) + len(noted) > MAX_REMARKS:
        raise over_limit("scores and notes", len(spelt) + len(noted), MAX_REMARKS)
    try:
        size = len("".join([text for pair in (*spelt, *noted) for text in pair]).encode())
    except TypeError:
        raise TypeError("the names of scores, and the names and values of notes, are str") from None
    except UnicodeEncodeError:
        raise PackedError("bad-string", "a score or note holds a surrogate") from None
    if size > MAX_REMARK_BYTES:
        raise over_limit("bytes of scores and notes", size, MAX_REMARK_BYTES)
    for name, value in spelt:
        if not SCORE.fullmatch(value):
            cause = f"the score {excerpt(name)} is {excerpt(value)}, which is no number"
            raise PackedError("bad-score", cause)
    return _distinct(spelt, "score"), _distinct(noted, "note")


def _pairs(given: Mapping[str, _Value] | Iterable[tuple[str, _Value]]) -> list[tuple[str, _Value]]:
    return list(given.items() if isinstance(given, Mapping) else given)


def _spelling(value: str | float) -> str:
    if isinstance(value, str):
        return value
    return str(int(value)) if isinstance(value, int) else repr(float(value))


def _distinct(pairs: list[tuple[str, str]], kind: str) -> Remarks:
    remarks = Remarks(pairs)
    if len(remarks) < len(pairs):
        seen: set[str] = set()
        for name, _ in pairs:
            if name in seen:
                raise PackedError("bad-score", f"the {kind} {excerpt(name)} is given twice")
            seen.add(name)
    return remarks or NO_REMARKS
