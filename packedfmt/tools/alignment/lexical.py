"""How well two words translate each other, wherever they stand.

A word is described at several levels, from its tag to its lemma. The counts of each level are
smoothed with the estimate of the one before, so a rare word behaves like others of its kind. A
word's own links are no evidence for it, or a rare word would keep its first guess.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from .grid import AlignerTree, Floats, Indices, numbered, sums
from .padded import PaddedBatch
from .spelling import likeness, plain

_STEM_LETTERS = 4
#: How much likelier a link is between words that are spelt the same.
_SPELLING = 300.0
#: The links that the estimate of a coarser level counts as.
_BACKOFF = 5.0
#: The odds that a word of the usual kind has no link, and what keeps those of any above 0.
_ALONE, _LEAST_ALONE = 0.2, 0.01

#: For each language, the number of each word's description.
_Level = tuple[Indices, Indices]


class _LevelCounts:
    """How often words of each description have been linked, and to which."""

    def __init__(self, batches: Sequence[PaddedBatch], level: _Level) -> None:
        self.level = level
        self._shares = [np.bincount(side)[side] / len(side) for side in level]
        width = int(level[1].max()) + 1
        distinct = []
        for batch in batches:
            left, right = batch.spread(level)
            keys, places = np.unique(left * width + right, return_inverse=True)
            places = places.reshape(batch.present.shape).astype(np.min_scalar_type(len(keys)))
            distinct.append((keys, places))
        every = np.unique(np.concatenate([keys for keys, _ in distinct]))
        self._cells = [(np.searchsorted(every, keys), places) for keys, places in distinct]
        self._ends = np.divmod(every, width)
        self.update(batches)

    def update(self, batches: Sequence[PaddedBatch]) -> None:
        self._links = np.zeros(len(self._ends[0]))
        for batch, (keys, places) in zip(batches, self._cells, strict=True):
            self._links[keys] += np.bincount(places.ravel(), batch.agreed.ravel(), len(keys))
        self._linked = [sums(self._ends[n], self._links, 0)[self.level[n]] for n in (0, 1)]

    def refined(self, at: int, batch: PaddedBatch, odds: Sequence[Floats]) -> list[Floats]:
        keys, places = self._cells[at]
        links = np.maximum(self._links[keys][places] - batch.agreed, 0)
        linked, shares = batch.spread(self._linked), batch.spread(self._shares)
        refined = []
        for n in (0, 1):
            others = np.maximum(linked[n] - batch.agreed.sum(axis=2 - n, keepdims=True), 0)
            refined.append((links / shares[1 - n] + _BACKOFF * odds[n]) / (others + _BACKOFF))
        return refined


class LexicalModel:
    """Learns from the batches' `agreed` cells."""

    def __init__(self, batches: Sequence[PaddedBatch]) -> None:
        self._batches = batches
        sides = [[s.trees[n] for batch in batches for s in batch.stretches] for n in (0, 1)]
        (source, source_lemmas), (target, target_lemmas) = map(_described, sides)
        levels = [_LevelCounts(batches, level) for level in zip(source, target, strict=True)]
        self._of_labels, self._of_words = levels[:2], levels[2:]
        lemmas = source[-1], target[-1] + len(source_lemmas)
        spellings = [*map(plain, source_lemmas + target_lemmas)]
        self._spelling = [_spelling_odds(batch, lemmas, spellings) for batch in batches]
        #: For each word of each language, its odds of having no link.
        self.alone = [np.full(len(side), _ALONE) for side in lemmas]

    def odds(self, at: int) -> list[Floats]:
        """For a batch's cells, how much likelier the source word makes the target word than it is
        at large, and the reverse."""
        batch, odds = self._batches[at], [np.ones(1), np.ones(1)]
        for counts in self._of_labels:
            odds = counts.refined(at, batch, odds)
        odds = [side * self._spelling[at] for side in odds]
        for counts in self._of_words:
            odds = counts.refined(at, batch, odds)
        return odds

    def update(self) -> None:
        """Count the links afresh."""
        levels = self._of_labels + self._of_words
        for counts in levels:
            counts.update(self._batches)
        for n in (0, 1):
            linked = [b.sides[n].explained[b.sides[n].present] for b in self._batches]
            alone = (1 - np.concatenate(linked, dtype=np.float64)).clip(0)
            rates = np.full(len(alone), alone.mean())
            for kinds in (counts.level[n] for counts in levels):
                others = np.maximum(np.bincount(kinds, alone)[kinds] - alone, 0)
                rates = (others + _BACKOFF * rates) / (np.bincount(kinds)[kinds] - 1 + _BACKOFF)
            self.alone[n] = _ALONE * (rates + _LEAST_ALONE) / (rates.mean() + _LEAST_ALONE)


def _described(trees: Sequence[AlignerTree]) -> tuple[list[Indices], list[str]]:
    """Each word's tag, tag with relation, stem and lemma as numbers, and the distinct lemmas."""
    _, tags = numbered([tag for tree in trees for tag in tree.tags])
    names, relations = numbered([relation for tree in trees for relation in tree.relations])
    _, labels = np.unique(tags * len(names) + relations, return_inverse=True)
    distinct, lemmas = numbered([lemma.casefold() for tree in trees for lemma in tree.lemmas])
    _, stems = numbered([w[:_STEM_LETTERS] if w.isalpha() else w for w in map(plain, distinct)])
    return [tags, labels, stems[lemmas], lemmas], distinct


def _spelling_odds(batch: PaddedBatch, lemmas: _Level, spellings: list[str]) -> NDArray[np.float32]:
    ends = [end[batch.present] for end in np.broadcast_arrays(*batch.spread(lemmas))]
    used, places = np.unique(ends, return_inverse=True)
    alike = likeness([spellings[n] for n in used.tolist()], *places.reshape(2, -1))
    odds = np.ones(batch.present.shape, np.float32)
    odds[batch.present] += _SPELLING * alike * alike
    return odds
