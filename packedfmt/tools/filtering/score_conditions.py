"""Conditions on a pack's scores."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from packedfmt._base.errors import UsageError, excerpt
from packedfmt.core.model import Pack

_COMPARISONS = {
    "<=": operator.le,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
# A name may hold any sign, but a number holds none of these.
_CONDITION = re.compile(rf"\s*(.+?)\s*({'|'.join(_COMPARISONS)})([^<>=!]+)")
_NAMES_SHOWN = 40


def score_of(pack: Pack, name: str) -> float | None:
    """None if the pack has no such score, or if it is not a number."""
    value = float(pack.scores.get(name, "nan"))
    return None if math.isnan(value) else value


class ScoreCondition(NamedTuple):
    name: str
    sign: str
    bound: float

    @classmethod
    def parse(cls, text: str) -> ScoreCondition:
        if found := _CONDITION.fullmatch(text):
            with suppress(ValueError):
                if not math.isnan(bound := float(found[3])):
                    return cls(found[1], found[2], bound)
        raise UsageError(
            f"{excerpt(text)} is no condition; give a score's name, one of "
            f"{' '.join(_COMPARISONS)} and a number, in quotes, as in 'p(t|s)>=0.1'"
        )

    def holds(self, pack: Pack) -> bool:
        value = score_of(pack, self.name)
        return value is not None and bool(_COMPARISONS[self.sign](value, self.bound))


class ScoreNames:
    """Finds out whether a set has the scores that are asked for. A sparse one is in no header."""

    def __init__(self, wanted: Iterable[str], columns: Iterable[str]) -> None:
        self._known = dict.fromkeys(columns)
        self.missing = [name for name in wanted if name not in self._known]

    def see(self, packs: Iterable[Pack]) -> None:
        for pack in packs:
            if len(self._known) <= _NAMES_SHOWN:
                self._known.update(dict.fromkeys(pack.scores))
            self.missing = [name for name in self.missing if name not in pack.scores]
            if not self.missing:
                return

    def check(self, label: str) -> None:
        if not self.missing:
            return
        names = [*map(excerpt, self._known)]
        listed = ", ".join(names[:_NAMES_SHOWN]) + " and others" * (len(names) > _NAMES_SHOWN)
        known = f"its scores are {listed}" if names else "it has no scores, which 'score' can add"
        raise UsageError(f"{label} has no score {excerpt(self.missing[0])}; {known}")
