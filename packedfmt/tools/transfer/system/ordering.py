"""Two models of the order in which source words are translated, which see the source's tree.

*Precedence* gives the odds that two words swap (Tromble and Eisner 2009). *Succession* says
which of the words that are left comes next.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from packedfmt.tools.learning.linear import Chooser, FlatExamples

from .columns import (
    Hashes,
    Integers,
    Scores,
    TreeColumns,
    counting_up,
    distance_class,
    feature_rows,
    in_parts,
    mixed,
)
from .examples import ranked, row_sums, yes_or_no
from .units import NO_WORD, DividedPair


class OrderScores(NamedTuple):
    """One sentence's matrices. Row 0 is for its start, and the row of word `i` is `i + 1`."""

    #: For a word and a later one, the log odds that they swap.
    swaps: Scores
    #: For a word and another, the score of the other's coming next.
    successors: Scores


def score_order(choosers: Sequence[Chooser], columns: TreeColumns) -> list[OrderScores]:
    """Score all pairs of words, with choosers trained on `order_examples`."""
    rows = _features(columns, *columns.pairs())
    swaps, successors = (columns.matrices(row_sums(chooser, rows)) for chooser in choosers)
    return list(map(OrderScores, swaps, successors))


def order_examples(pairs: Sequence[DividedPair]) -> Iterator[FlatExamples]:
    """Examples of precedence, and then of succession."""
    columns = TreeColumns([pair.source for pair in pairs])
    turns, lasts = [], []
    for pair, first in zip(pairs, columns.starts.tolist(), strict=False):
        last = -1
        for word in _translation_order(pair.anchors):
            turns.append(first + word)
            lasts.append(last)
            last = last if pair.anchors[word] == NO_WORD else first + word
    order = np.array(turns)
    left = np.repeat(columns.lengths, columns.lengths) - counting_up(columns.lengths)
    turn = np.repeat(columns.words, left)
    taken, waiting = order[turn], order[turn + counting_up(left)]

    features = partial(_features, columns)
    sooner, later = taken[taken != waiting], waiting[taken != waiting]
    rows = in_parts(features, np.minimum(sooner, later), np.maximum(sooner, later))
    yield yes_or_no(rows, (sooner > later).astype(np.int64))
    rows = in_parts(features, np.array(lasts)[turn], waiting)
    yield ranked(rows, left, np.zeros_like(left))


def _translation_order(anchors: list[int]) -> list[int]:
    """The source words by their anchors. One that has none follows the word before it."""
    places, place = [], -1
    for anchor in anchors:
        place = place if anchor == NO_WORD else anchor
        places.append(place)
    return sorted(range(len(anchors)), key=places.__getitem__)


def _features(c: TreeColumns, i: Integers, j: Integers) -> Hashes:
    at_start = i < 0
    sentence = np.searchsorted(c.starts, j, "right") - 1
    distance = mixed(distance_class(j - np.where(at_start, c.starts[sentence] - 1, i)), at_start)
    side, kinship = j < i, c.kinship(i, j)
    shape = mixed(kinship, side)
    # The two branches that meet at the words' lowest common head.
    a, b = c.branch(i, j), c.branch(j, i)
    fork = mixed(side, c.dominates(i, j), c.dominates(j, i), at_start)
    edges = mixed(fork, c.rightmost[a] == i, c.leftmost[b] == j, c.leftmost[j] == j)
    form, lemma, tag, kind, relation = c.form, c.lemma, c.tag, c.word_class, c.relation
    form_i, tag_i, kind_i = form[i], tag[i], kind[i]
    form_j, tag_j, kind_j = form[j], tag[j], kind[j]
    kinds = mixed(kind_i, kind_j, side)
    before_i, after_i = c.previous[i], c.following[i]
    before_j, after_j = c.previous[j], c.following[j]
    return feature_rows(
        [
            (distance, kinship),
            (distance, kinds),
            (distance, form_i),
            (distance, form_j),
            (shape, relation[i], relation[j]),
            (shape, kinds),
            (shape, tag_i, tag_j),
            (shape, form_i, kind_j),
            (shape, kind_i, form_j),
            (shape, lemma[i], relation[j]),
            (shape, relation[i], lemma[j]),
            (shape, tag[c.head[i]], tag[c.head[j]]),
            (side, form_i, form_j),
            (side, form_i, tag_j),
            (side, tag_i, form_j),
            (side, form[after_i], tag_j),
            (side, tag_i, form[after_j]),
            (side, form[before_i], kind_j),
            (side, kind_i, form[before_j]),
            (kinds, kind[after_i], kind[before_j]),
            (kinds, kind[before_i], kind[after_j]),
            (kinds, after_i < 0, after_j < 0, c.rightmost[i] == i, c.leftmost[j] == j),
            (edges, relation[a], relation[b], kind[c.head[b]]),
            (edges, kind[a], kind[b], kinds),
            (fork, tag[a], tag[b]),
            (fork, lemma[a], lemma[b]),
        ]
    )
