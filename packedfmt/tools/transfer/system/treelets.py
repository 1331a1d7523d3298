"""The source sides of rules: connected sets of a sentence's words, each with a key."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .columns import Hashes, Integers, TreeColumns, counting_up, mixed

#: The most source words in a rule that the index lists.
MAX_SIZE = 4
#: Beyond two words, a treelet lies within this many. So a word with 300 dependents does no harm.
_SPAN = 8


class Treelets(NamedTuple):
    """Treelets of one size."""

    #: A row for each, with its words in preorder.
    words: Integers
    #: Equal for treelets of the same forms, edges and sides of the head. Relations do not count.
    keys: Hashes

    def where(self, kept: NDArray[np.bool_]) -> Treelets:
        return Treelets(self.words[kept], self.keys[kept])


def by_form(columns: TreeColumns) -> Treelets:
    return Treelets(columns.words[:, None], mixed(columns.form[:-1]))


def by_lemma(columns: TreeColumns) -> Treelets:
    return Treelets(columns.words[:, None], mixed(columns.lemma[:-1], np.ones(1, np.int64)))


def grown(columns: TreeColumns, treelets: Treelets) -> Treelets:
    """Each treelet with one more word, which is last in preorder so that none comes twice."""
    heads = columns.head[:-1]
    by_head = np.argsort(heads, kind="stable")
    firsts = np.searchsorted(heads[by_head], np.arange(columns.count + 1))
    size = treelets.words.shape[1]

    members = treelets.words.ravel()
    counts = firsts[members + 1] - firsts[members]
    rows, slots = np.divmod(np.repeat(np.arange(len(members)), counts), size)
    added = by_head[np.repeat(firsts[members], counts) + counting_up(counts)]
    words = np.column_stack([treelets.words[rows], added])
    kept = columns.rank[added] > columns.rank[words[:, -2]]
    if size > 1:
        kept &= np.ptp(words, axis=1) < _SPAN
    keys = mixed(treelets.keys[rows], columns.form[added], slots, added < heads[added])
    return Treelets(words, keys).where(kept)
