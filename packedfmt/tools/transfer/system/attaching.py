"""Joining the target words of a translation into a tree, with the target's own relations.

The edges inside a rule come with it. The others are chosen by a model that sees both words and
how their owners stand in the source's tree.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from packedfmt.structures.graph import NO_HEAD, Edge, Graph
from packedfmt.tools.learning.linear import Chooser, FlatExamples

from .columns import (
    Hashes,
    Integers,
    TreeColumns,
    WordColumns,
    counting_up,
    distance_class,
    feature_rows,
    in_parts,
    mixed,
)
from .examples import labelled, ranked, row_sums
from .search import best_heads
from .units import DividedPair

#: What an edge gains, in log odds, by being in a rule.
_RULE_EDGE = 3.0


class _EdgeFeatures:
    """The features of possible edges in some pairs. The targets' own edges are not looked at."""

    def __init__(self, pairs: Sequence[DividedPair]) -> None:
        self.targets = targets = WordColumns([pair.target for pair in pairs])
        self._sources = TreeColumns([pair.source for pair in pairs])
        owners = np.concatenate([pair.owners for pair in pairs])
        owners += np.repeat(self._sources.starts[:-1], targets.lengths)
        anchors = np.concatenate([pair.anchors for pair in pairs])
        self._owner = np.append(owners, -1)
        self._is_anchor = np.append(anchors[owners] == counting_up(targets.lengths), False)
        # Sorted, these count the words of a class between any two places.
        classes = np.unique(targets.word_class, return_inverse=True)[1]
        self._class_start = classes * (targets.count + 1)
        self._by_class = np.sort(self._class_start + np.arange(targets.count + 1))

    def _alike_between(self, word: Integers, other: Integers) -> Integers:
        start = self._class_start[word]
        low, high = start + np.minimum(word, other), start + np.maximum(word, other)
        between = self._by_class.searchsorted(high) - self._by_class.searchsorted(low, "right")
        return np.where((word < 0) | (other < 0), -1, np.minimum(between, 2))

    def __call__(self, head: Integers, word: Integers) -> Hashes:
        t, s = self.targets, self._sources
        distance = np.where(head < 0, 0, distance_class(word - head))
        side = np.sign(distance)
        above, below = self._owner[head], self._owner[word]
        kinship = np.where(head < 0, -1 - (s.head[below] < 0), s.kinship(above, below))
        source = mixed(kinship, self._is_anchor[head], self._is_anchor[word])
        kind, lemma, tag = t.word_class, t.lemma, t.tag
        kinds = mixed(kind[head], kind[word], side)
        before_head, after_head = kind[t.previous[head]], kind[t.following[head]]
        before_word, after_word = kind[t.previous[word]], kind[t.following[word]]
        alike = self._alike_between(head, word)
        return feature_rows(
            [
                (source,),
                (source, kinds),
                (source, side, s.relation[below]),
                (source, kinds, s.relation[below]),
                (source, s.relation[below], s.relation[above]),
                (source, side, lemma[word]),
                (source, side, lemma[head]),
                (source, distance),
                (kinds, distance),
                (kinds, alike, self._alike_between(word, head)),
                (kinds, alike, lemma[word]),
                (kinds, lemma[head]),
                (side, lemma[head], lemma[word]),
                (side, tag[head], tag[word]),
                (side, tag[head], lemma[word]),
                (distance, lemma[head], kind[word]),
                (distance, kind[head], lemma[word]),
                (kinds, after_head, before_word),
                (kinds, before_head, after_word),
                (kinds, before_head, before_word),
                (kinds, after_head, after_word),
                (kinds, lemma[t.previous[word]]),
                (kinds, lemma[t.following[word]]),
                (kinds, lemma[t.previous[head]]),
                (side, lemma[head], lemma[t.previous[word]]),
                (kinds, s.lemma[s.dependents[0][below]]),
                (side, lemma[head], s.tag[below]),
            ]
        )


def edge_examples(pairs: Sequence[DividedPair], relations: Sequence[str]) -> Iterator[FlatExamples]:
    """Examples of choosing a word's head, and then its relation among these."""
    features = _EdgeFeatures(pairs)
    targets = features.targets
    heads = np.concatenate([pair.target.heads for pair in pairs])
    firsts = np.repeat(targets.starts[:-1], targets.lengths)
    sizes = np.repeat(targets.lengths, targets.lengths)
    words = np.repeat(targets.words, sizes)
    others = firsts[words] + counting_up(sizes)
    # A word's own place stands for its being the top.
    rows = in_parts(features, np.where(others == words, -1, others), words)
    yield ranked(rows, sizes, np.where(heads < 0, targets.words - firsts, heads))

    numbers = {relation: number for number, relation in enumerate(relations)}
    answers = np.array([numbers.get(r, -1) for pair in pairs for r in pair.target.relations])
    below = np.flatnonzero((heads >= 0) & (answers >= 0))
    rows = in_parts(features, firsts[below] + heads[below], below)
    yield labelled(rows, [range(len(relations))] * len(below), answers[below].tolist())


class Attacher:
    """Makes trees with choosers trained on `edge_examples`. A top gets the relation `top`."""

    def __init__(self, choosers: Sequence[Chooser], relations: Sequence[str], top: str) -> None:
        self._heads, self._labels = choosers
        self._relations, self._top = relations, top

    def trees(self, pairs: Sequence[DividedPair], given: Sequence[Sequence[Edge]]) -> list[Graph]:
        """Each target with its best projective tree, given the edges that its rules have."""
        features = _EdgeFeatures(pairs)
        targets = features.targets
        matrices = targets.matrices(row_sums(self._heads, features(*targets.pairs())))
        for scores, edges in zip(matrices, given, strict=True):
            for head, _, word in edges:
                scores[head + 1, word] += _RULE_EDGE
        trees = list(map(best_heads, matrices))
        heads = np.concatenate(trees)
        heads = np.where(heads < 0, -1, heads + np.repeat(targets.starts[:-1], targets.lengths))
        labels = [range(len(self._relations))] * targets.count
        scores = self._labels.scores(labelled(features(heads, targets.words), labels))
        best = iter(scores.reshape(targets.count, -1).argmax(1).tolist())

        def graph(pair: DividedPair, tree: list[int]) -> Graph:
            chosen = [self._relations[next(best)] for _ in tree]
            chosen[tree.index(NO_HEAD)] = self._top
            return replace(pair.target, heads=tree, relations=chosen)

        return list(map(graph, pairs, trees))
