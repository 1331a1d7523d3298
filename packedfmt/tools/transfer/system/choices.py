"""Choosing a source word's unit by its context: the anchor's lemma, its form, and the frame."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache, reduce
from typing import NamedTuple

import numpy as np

from packedfmt.tools.learning.hashing import hash_pair
from packedfmt.tools.learning.linear import Chooser, FlatExamples

from .columns import Column, Hashes, TreeColumns, feature_rows
from .examples import labelled
from .index import Frame, TreeletIndex, Unit
from .treelets import by_form, by_lemma
from .units import NO_WORD

_MOST_LEXEMES, _MOST_OWN_FRAMES = 12, 10
_KEPT_WORDS = 2**13
#: The log probability of what is not among a word's candidates, and below which none is pursued.
UNLIKELY = -7.0

#: Some candidates and their labels.
_Choice = tuple[Sequence[object], Sequence[int]]


class WordCandidates(NamedTuple):
    """What a source word of some form and lemma may become, whatever its context."""

    #: How often the lemma was seen.
    seen: int
    #: For each lexeme, or `NO_WORD`, log p(lexeme | word) and log p(lemma | lexeme).
    lexemes: dict[int, tuple[float, float]]
    #: Each with its label.
    frames: dict[Frame, int]


class WordScores(NamedTuple):
    """The log probabilities of a word's candidates in its context."""

    candidates: WordCandidates
    lexemes: dict[int, float]
    #: Given the lexeme, unless that is `UNLIKELY`.
    inflections: dict[int, float]
    frames: dict[Frame, float]


class Candidates:
    """The candidates that the index has for words. Any word may take the `common` frames."""

    def __init__(self, index: TreeletIndex, common: Sequence[Frame]) -> None:
        self._index, self.vocabulary = index, index.vocabulary
        self.common = {frame: _label(frame) for frame in common}
        self._of_word = lru_cache(_KEPT_WORDS)(self._find)

    def of(self, columns: TreeColumns) -> list[WordCandidates]:
        keys = by_form(columns).keys.tolist(), by_lemma(columns).keys.tolist()
        return list(map(self._of_word, *keys))

    def lexeme(self, anchor: int) -> int:
        return NO_WORD if anchor == NO_WORD else self.vocabulary.lexeme[anchor]

    def _find(self, form: int, lemma: int) -> WordCandidates:
        shares: dict[int, float] = {}
        counts: Counter[int] = Counter()
        frames: Counter[Frame] = Counter()
        seen = 0
        # The form's counts are smoothed with the lemma's.
        for key in (lemma, form):
            rules = self._index.rules(key, 1)
            found: Counter[int] = Counter()
            for rule in rules:
                ((anchor, frame),) = rule.units
                found[self.lexeme(anchor)] += rule.seen
                frames[frame] += rule.seen
            total = rules[0].total if rules else 0
            counts, seen = counts | found, max(seen, total)
            shares = {one: (found[one] + shares.get(one, 0)) / (total + 1) for one in counts}
        lexemes = {}
        for one in sorted(shares, key=lambda one: -shares[one])[:_MOST_LEXEMES]:
            backward = counts[one] / max(self.vocabulary.lexeme_counts[one], counts[one])
            lexemes[one] = math.log(shares[one]), math.log(backward)
        own = {frame: _label(frame) for frame, _ in frames.most_common(_MOST_OWN_FRAMES) if frame}
        return WordCandidates(seen, lexemes, self.common | own)

    def forms(self, lexeme: int) -> list[int]:
        return self.vocabulary.inflections.get(lexeme, [])

    def form_labels(self, lexeme: int) -> list[int]:
        return [self.vocabulary.tag[word] for word in self.forms(lexeme)]


def _label(frame: Frame) -> int:
    return reduce(hash_pair, [word + 1 for word in frame], 0)


def _lexeme_labels(word: WordCandidates) -> list[int]:
    return [lexeme + 1 for lexeme in word.lexemes]


def choice_examples(
    candidates: Candidates, columns: TreeColumns, units: Sequence[Unit]
) -> Iterator[FlatExamples]:
    """Examples for the three choosers in turn, from the unit of each word."""
    contexts, words = _contexts(columns), candidates.of(columns)
    anchors = [anchor for anchor, _ in units]
    lexemes = list(map(candidates.lexeme, anchors))

    def examples(answers: Sequence[object], choices: Iterator[_Choice]) -> FlatExamples:
        rows, labels, right = [], [], []
        for row, (options, own) in enumerate(choices):
            if len(options) > 1 and answers[row] in options:
                rows.append(row)
                labels.append(own)
                right.append(options.index(answers[row]))
        return labelled(contexts[rows], labels, right)

    yield examples(lexemes, ((list(word.lexemes), _lexeme_labels(word)) for word in words))
    forms = ((candidates.forms(one), candidates.form_labels(one)) for one in lexemes)
    yield examples(anchors, forms)
    frames = ((list(word.frames), list(word.frames.values())) for word in words)
    yield examples([frame for _, frame in units], frames)


def score_words(
    candidates: Candidates, choosers: Sequence[Chooser], columns: TreeColumns
) -> list[WordScores]:
    """Score all the candidates of each word, with choosers trained on `choice_examples`."""
    contexts, words = _contexts(columns), candidates.of(columns)
    of_lexemes, of_forms, of_frames = choosers
    scores = _scores(of_lexemes, contexts, list(map(_lexeme_labels, words)))
    lexemes = [dict(zip(word.lexemes, scores, strict=False)) for word in words]
    scores = _scores(of_frames, contexts, [list(word.frames.values()) for word in words])
    frames = [dict(zip(word.frames, scores, strict=False)) for word in words]

    likely = [(n, one) for n, own in enumerate(lexemes) for one in own if own[one] > UNLIKELY]
    labels = [candidates.form_labels(lexeme) for _, lexeme in likely]
    scores = _scores(of_forms, contexts[[number for number, _ in likely]], labels)
    forms: list[dict[int, float]] = [{} for _ in words]
    for number, lexeme in likely:
        forms[number].update(zip(candidates.forms(lexeme), scores, strict=False))
    return list(map(WordScores, words, lexemes, forms, frames))


def _scores(chooser: Chooser, contexts: Hashes, labels: list[list[int]]) -> Iterator[float]:
    scores: list[float] = chooser.scores(labelled(contexts, labels)).tolist()
    return iter(scores)


def _contexts(c: TreeColumns) -> Hashes:
    word = c.words
    head, before, after = c.head[word], c.previous[word], c.following[word]
    lemma, tag, kind, relation = c.lemma[word], c.tag[word], c.word_class[word], c.relation[word]
    dependents = [below[word] for below in c.dependents]
    first, last, top = c.leftmost[word], c.rightmost[word], c.top[word]
    # These are seen alone, which tells of any word, and with the lemma, which tells of this one.
    surroundings: list[Column] = [
        tag,
        relation,
        c.form[before],
        c.form[after],
        c.lemma[head],
        c.form[top],
        c.word_class[before],
        c.word_class[after],
        c.lemma[c.previous[before]],
        c.lemma[c.following[after]],
        c.lemma[dependents[0]],
        c.lemma[dependents[1]],
    ]
    return feature_rows(
        [
            (np.zeros_like(word),),
            (lemma,),
            (c.form[word],),
            (kind, c.ending[word]),
            (kind, relation, c.word_class[head], head < word),
            (kind, c.word_class[before], c.word_class[after]),
            (tag, c.lemma[head]),
            (tag, c.tag[after]),
            (tag, c.tag[before]),
            (lemma, c.tag[head]),
            (c.form[word], c.form[before], c.form[after]),
            (relation, c.lemma[c.head[head]]),
            (kind, c.form[first], first == word),
            (kind, c.form[c.previous[first]]),
            (kind, c.form[c.following[last]]),
            *((c.lemma[below],) for below in dependents[2:]),
            *((kind, c.relation[below], c.tag[below]) for below in dependents[:2]),
            *((kind, feature[word]) for feature in c.features[1:]),
            *((kind, column) for column in surroundings),
            *((lemma, column) for column in surroundings),
        ]
    )
