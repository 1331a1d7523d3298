"""Guessing a form from the way in which lemmas that end alike are inflected."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

_LONGEST_ENDING = 5
_LONGEST_PREFIX = 3
#: So many letters of a lemma must follow a prefix, or be all of it.
_STEM = 3


class EndingEdit(NamedTuple):
    """What makes a form of a lemma: `EndingEdit("ge", "en", "t")` makes gesagt of sagen."""

    prefix: str
    removed: str
    added: str

    @classmethod
    def between(cls, lemma: str, form: str) -> EndingEdit:
        start = max(form.find(lemma[:_STEM], 0, _LONGEST_PREFIX + _STEM), 0)
        kept = next(n for n in range(len(lemma), -1, -1) if form.startswith(lemma[:n], start))
        return cls(form[:start], lemma[kept:], form[start + kept :])

    def applied(self, lemma: str) -> str:
        return self.prefix + lemma.removesuffix(self.removed) + self.added


class EndingEdits:
    """The edits that one set of features makes, counted by the lemma's last letters."""

    def __init__(self, examples: Iterable[tuple[str, str, float]]) -> None:
        """Each example is a lemma, its form, and a weight."""
        self._counts: defaultdict[str, dict[EndingEdit, float]] = defaultdict(dict)
        for lemma, form, weight in examples:
            edit = EndingEdit.between(lemma, form)
            # An edit is filed only under endings that hold all that it removes.
            shortest = len(edit.removed)
            for length in range(shortest, min(max(_LONGEST_ENDING, shortest), len(lemma)) + 1):
                counts = self._counts[lemma[len(lemma) - length :]]
                counts[edit] = counts.get(edit, 0.0) + weight

    def guesses(self, lemma: str) -> dict[str, float]:
        """Forms with probabilities, by Witten-Bell interpolation from long endings to short."""
        found: dict[str, float] = {}
        left = 1.0
        for length in range(min(len(lemma), 2 * _LONGEST_ENDING), -1, -1):
            if counts := self._counts.get(lemma[len(lemma) - length :]):
                share = left / (sum(counts.values()) + len(counts))
                for edit, count in counts.items():
                    if form := edit.applied(lemma):
                        found[form] = found.get(form, 0.0) + share * count
                left = share * len(counts)
        return found
