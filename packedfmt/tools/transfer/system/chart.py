"""A sentence's chart: its options, each a way to translate some of its words."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from heapq import nlargest
from itertools import chain
from operator import getitem
from typing import NamedTuple

import numpy as np

from packedfmt.structures.graph import Graph
from packedfmt.tools.learning.linear import Chooser
from packedfmt.tools.lm.paths import model_word
from packedfmt.tools.lm.table import UNKNOWN_ID, NgramTable

from .choices import UNLIKELY, Candidates, WordScores, score_words
from .columns import TreeColumns
from .copying import Copier
from .index import Frame, IndexedRule, Place, TargetWord, TreeletIndex, Unit
from .models import Inventory
from .ordering import OrderScores, score_order
from .search import TOKEN, SearchProblem, option_row
from .treelets import by_form, by_lemma, grown
from .units import NO_WORD
from .vocabulary import InflectedWord, tag_text, words_of

#: In place of a word's number, for the copy of a source word.
COPY = -2
#: A rule is left out if it is this much less likely than the best units of its words.
_MARGIN = 6.5
#: Back-off pairs so many of a word's best anchors with so many of its best frames.
_ANCHORS, _FRAMES = 4, 3
_BACKOFF_GAP = 0.3
#: A word that was seen no more often may be copied.
_RARE = 2
#: How many occurrences the choosers' opinion counts for, beside those of a rule.
_CHOOSER_COUNT = 2.0
_KEPT_SIDES = 2**14


class Option(NamedTuple):
    """A rule where it matches, or a back-off."""

    #: The source words, the root first.
    members: Sequence[int]
    words: tuple[TargetWord, ...]
    #: None for a back-off.
    place: Place | None
    features: tuple[float, ...]


class OptionChart(NamedTuple):
    source: Graph
    options: list[Option]
    #: By source word, what `COPY` stands for.
    copies: dict[int, InflectedWord]
    problem: SearchProblem


class _WordUnits(dict[Unit, tuple[float, ...]]):
    """For one source word, the features of each unit. The first three are the choosers'."""

    def __init__(self, scores: WordScores, lexemes: list[int]) -> None:
        self.scores, self._lexemes = scores, lexemes
        #: The likelihood of the best unit that is not empty.
        self.best = 0.0

    def __missing__(self, unit: Unit) -> tuple[float, ...]:
        candidates, lexemes, inflections, frames = self.scores
        anchor, frame = unit
        framing = frames.get(frame, UNLIKELY) if frame else 0.0
        if anchor == COPY:
            features = (0.0, 0.0, framing, 0.0, 0.0, len(frame), 0.0, 1.0)
        else:
            lexeme = self._lexemes[anchor] if frame else NO_WORD
            form = inflections.get(anchor, UNLIKELY) if frame and lexeme in lexemes else 0.0
            lexical = candidates.lexemes.get(lexeme, (UNLIKELY, UNLIKELY))
            choices = lexemes.get(lexeme, UNLIKELY), form, framing
            features = (*choices, *lexical, len(frame), float(not frame), 0.0)
        self[unit] = features
        return features

    def likelihood(self, unit: Unit) -> float:
        features = self[unit]
        return features[0] + features[1] + features[2]


class ChartMaker:
    """Makes charts from the index, with the choosers of words and of their order."""

    def __init__(
        self,
        index: TreeletIndex,
        inventory: Inventory,
        choosers: tuple[Sequence[Chooser], Sequence[Chooser]],
        models: Sequence[NgramTable],
        max_size: int,
    ) -> None:
        self._index, self._max_size = index, max_size
        self._copier = Copier(inventory.copying, index.vocabulary)
        self._vocabulary = index.vocabulary
        self._candidates = Candidates(index, inventory.frames)
        self._word_choosers, self._order_choosers = choosers
        self._models = models
        self._tokens = lru_cache(_KEPT_SIDES)(self._encoded)
        self._ids = lru_cache(_KEPT_SIDES)(self._model_ids)

    def charts(self, graphs: Sequence[Graph]) -> Iterator[OptionChart]:
        """The chart of each sentence, none of which is longer than the search allows."""
        columns = TreeColumns(graphs)
        scores = score_words(self._candidates, self._word_choosers, columns)
        keys = list(
            zip(by_form(columns).keys.tolist(), by_lemma(columns).keys.tolist(), strict=True)
        )
        matches = self._matches(columns)
        orders = score_order(self._order_choosers, columns)
        for number, graph in enumerate(graphs):
            first, end = columns.starts[number : number + 2].tolist()
            units = [_WordUnits(own, self._vocabulary.lexeme) for own in scores[first:end]]
            options: list[Option] = []
            copies = {}
            for word, source in enumerate(words_of(graph)):
                own = self._word_options(word, units[word], *keys[first + word])
                if units[word].scores.candidates.seen <= _RARE or not any(o.words for o in own):
                    copies[word] = self._copier.copy(source)
                    frames = self._frames(units[word])
                    own += [_backoff(word, units[word], (COPY, frame)) for frame in frames]
                options += own
            for members, key in matches[number]:
                options += _rule_options(members, units, self._index.rules(key, len(members)))
            problem = self._problem(graph, options, copies, orders[number])
            yield OptionChart(graph, options, copies, problem)

    def _matches(self, columns: TreeColumns) -> list[list[tuple[list[int], int]]]:
        """For each sentence, the words and key of each larger treelet that the index has."""
        matches: list[list[tuple[list[int], int]]] = [[] for _ in columns.lengths]
        treelets = by_form(columns)
        for _ in range(1, self._max_size):
            treelets = grown(columns, treelets)
            treelets = treelets.where(self._index.has(treelets.keys))
            sentences = np.searchsorted(columns.starts, treelets.words[:, 0], "right") - 1
            words = treelets.words - columns.starts[sentences, None]
            rows = zip(sentences.tolist(), words.tolist(), treelets.keys.tolist(), strict=True)
            for sentence, members, key in rows:
                matches[sentence].append((members, key))
        return matches

    def _word_options(self, word: int, units: _WordUnits, form: int, lemma: int) -> list[Option]:
        """The rules of the word's form, then those of its lemma, then units that it never had."""
        own = self._index.rules(form, 1)
        total = own[0].total if own else 0
        rules: dict[Unit, IndexedRule | None] = {rule.units[0]: rule for rule in own}
        counts = {rule.units[0]: rule.seen for rule in own}
        for rule in self._index.rules(lemma, 1):
            rules.setdefault(rule.units[0], rule)
        scores, lexemes = units.scores, self._vocabulary.lexeme
        anchors = {a: score + scores.lexemes[lexemes[a]] for a, score in scores.inflections.items()}
        frames = self._frames(units)
        for anchor in nlargest(_ANCHORS, anchors, anchors.__getitem__):
            for frame in frames:
                rules.setdefault((anchor, frame), None)

        likelihoods = {unit: units.likelihood(unit) for unit in rules}
        units.best = max(
            [own for (_, frame), own in likelihoods.items() if frame], default=UNLIKELY
        )
        options = []
        for unit, found in rules.items():
            if likelihoods[unit] < units.best - _MARGIN:
                continue
            if found is None:
                options.append(_backoff(word, units, unit, total))
                continue
            forward = _forward(counts.get(unit, 0), total, likelihoods[unit])
            options.append(
                Option((word,), found.words, found.place, (*units[unit], forward, 0, 0, 0))
            )
        return options

    def _frames(self, units: _WordUnits) -> list[Frame]:
        return nlargest(_FRAMES, self._candidates.common, units.scores.frames.__getitem__)

    def _problem(
        self,
        graph: Graph,
        options: list[Option],
        copies: dict[int, InflectedWord],
        order: OrderScores,
    ) -> SearchProblem:
        rows = [option_row(option.members, len(option.words)) for option in options]
        tokens = [
            self._tokens(option.words, None if option.place else copies.get(option.members[0]))
            for option in options
        ]
        features = np.fromiter(chain.from_iterable(option.features for option in options), float)
        return SearchProblem(
            graph.heads,
            np.array(rows, np.int32),
            b"".join(tokens),
            features.reshape(len(options), -1),
            order,
        )

    def _encoded(self, words: tuple[TargetWord, ...], copy: InflectedWord | None) -> bytes:
        known = self._vocabulary.words
        return b"".join(
            TOKEN.pack(
                *self._ids(copy if copy and word == COPY else known[word]),
                slot if is_anchor else -1,
                math.log(gap),
                math.log1p(-gap),
            )
            for word, slot, is_anchor, gap in words
        )

    def _model_ids(self, word: InflectedWord) -> tuple[int, int, int]:
        string, tags, deep = self._models
        lemma = UNKNOWN_ID if word.lemma is None else deep.id(model_word(word.lemma))
        return string.id(word.form.lower()), tags.id(tag_text(word.features)), lemma


def _forward(seen: int, total: int, likelihood: float) -> float:
    """Log p(target | source) by the counts, smoothed with the choosers' log probability."""
    if not seen:
        return likelihood + math.log(_CHOOSER_COUNT / (total + _CHOOSER_COUNT))
    return math.log((seen + _CHOOSER_COUNT * math.exp(likelihood)) / (total + _CHOOSER_COUNT))


def _rule_options(
    members: list[int], units: list[_WordUnits], rules: Sequence[IndexedRule]
) -> Iterator[Option]:
    """A rule of several words. The choosers may be wrong about one that is often seen."""
    own = [units[word] for word in members]
    joins, floor = len(members) - 1, sum([word.best for word in own]) - _MARGIN
    for seen, total, place, words, parts in rules:
        sums = tuple(map(sum, zip(*map(getitem, own, parts), strict=True)))
        likelihood = sums[0] + sums[1] + sums[2]
        if likelihood >= floor or 2 * seen >= total:
            forward = _forward(seen, total, likelihood)
            yield Option(members, words, place, (*sums, forward, joins, joins * (seen == 1), 0))


def _backoff(word: int, units: _WordUnits, unit: Unit, total: int = 0) -> Option:
    forward = _forward(0, total, units.likelihood(unit))
    return Option((word,), _unit_words(unit), None, (*units[unit], forward, 0, 0, 1))


@lru_cache(_KEPT_SIDES)
def _unit_words(unit: Unit) -> tuple[TargetWord, ...]:
    anchor, frame = unit
    return tuple((anchor if w == NO_WORD else w, 0, w == NO_WORD, _BACKOFF_GAP) for w in frame)
