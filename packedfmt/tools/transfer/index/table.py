"""The index of some consecutive packs.

Roots with the same facts form a group. A group's key is a hash of its predicate and its rarest
other fact that is no feature. Of its remaining facts, it keeps 16 bits of the rarest few.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from packedfmt.core.kernel.batch import Batch
from packedfmt.tools.transfer.matching.query import Query

from .facts import FEATURE, KIND, OWN_PRED, STRUCTURE, Array, mix, root_facts, spans, word_facts

#: How many facts a group keeps. A word that has these seldom lacks a commoner one.
KEPT_FACTS = 12
#: A key's bits above so many depend on the predicate alone.
PRED_SHIFT = 16


class GroupTable(NamedTuple):
    #: For each group, ascending.
    keys: Array
    #: A row of uint16 for each group, filled up with zeros.
    facts: Array
    #: Where each group's roots start, and where the last one's end.
    starts: Array
    #: Rows of a pack and a context, ascending within a group.
    roots: Array


def build(batches: Iterable[Batch]) -> GroupTable:
    groups: dict[bytes, int] = {}
    parts = [np.zeros((0, 3), np.uint32)]
    for packs, contexts, owners, facts in root_facts(batches):
        data, cuts = facts.tobytes(), 4 * np.searchsorted(owners, np.arange(len(packs) + 1))
        found = [groups.setdefault(data[a:b], len(groups)) for a, b in pairwise(cuts.tolist())]
        parts.append(np.column_stack([found, packs, contexts]).astype(np.uint32))
    roots = np.concatenate(parts)
    owners = np.repeat(np.arange(len(groups)), [len(group) // 4 for group in groups])
    keys, kept = _keys_and_facts(np.frombuffer(b"".join(groups), np.uint32), owners, len(groups))

    # Like rows side by side compress well.
    order = np.lexsort((*kept.T[::-1], keys))
    rank = np.argsort(order)[roots[:, 0]]
    starts = np.append(0, np.cumsum(np.bincount(rank, minlength=len(groups))))
    return GroupTable(keys[order], kept[order], starts, roots[np.argsort(rank, kind="stable"), 1:])


class Probe:
    """What is asked of every table for one sentence."""

    def __init__(self, query: Query) -> None:
        self._ignore_features = query.ignore_features
        # The groups that ask nothing fit even a sentence of no words.
        keys, pairs = [(0, 0, 0)], [0]
        for word, facts in enumerate(word_facts(query)):
            preds = [0, *(fact for fact in facts if fact & KIND == OWN_PRED)]
            others = [0, *(fact for fact in facts if fact & KIND == STRUCTURE)]
            keys += [(word, pred, other) for pred in preds for other in others]
            pairs += [word << 16 | fact & 0xFFFF for fact in (0, *facts)]
        words, own, other = np.array(keys, np.int64).T
        order = np.argsort(wanted := _key(own, other))
        self._words, self.keys = words[order], wanted[order]
        self._pairs = np.sort(np.array(pairs, np.int64))

    def roots(self, table: GroupTable, among: slice = slice(None)) -> Array:
        """Rows of a pack and a context, for the roots all of whose kept facts some word has.

        Only the keys `among` ours are tried.
        """
        keys = self.keys[among]
        which, groups = spans(table.keys.searchsorted(keys), table.keys.searchsorted(keys, "right"))
        if not len(groups):
            return table.roots[:0]
        facts = table.facts[groups]
        pairs = self._words[among][which, None] << 16 | facts
        held = self._pairs[self._pairs.searchsorted(pairs, "right") - 1] == pairs
        if self._ignore_features:
            held |= facts & KIND == FEATURE
        groups = np.unique(groups[held.all(axis=1)])
        found: Array = table.roots[spans(table.starts[groups], table.starts[groups + 1])[1]]
        return found


def _keys_and_facts(facts: Array, owners: Array, count: int) -> tuple[Array, Array]:
    """Each group's key, and its row of further facts. `owners` has the group of each fact."""
    _, inverse, frequencies = np.unique(facts, return_inverse=True, return_counts=True)
    # A stable sort, so facts that are equally rare stay in the order of their hashes.
    facts = facts[np.argsort(owners << 32 | frequencies[inverse], kind="stable")]
    further = np.ones(len(facts), bool)

    def rarest(kind: int) -> Array:
        rows = np.flatnonzero(facts & KIND == kind)
        rows = rows[np.diff(owners[rows], prepend=-1) > 0]
        further[rows] = False
        chosen = np.zeros(count, np.uint32)
        chosen[owners[rows]] = facts[rows]
        return chosen

    keys = _key(rarest(OWN_PRED), rarest(STRUCTURE))
    facts, owners = facts[further], owners[further]
    nth = np.arange(len(owners)) - np.searchsorted(owners, owners)
    kept, early = np.zeros((count, KEPT_FACTS), np.uint16), nth < KEPT_FACTS
    kept[owners[early], nth[early]] = facts[early].astype(np.uint16)
    return keys, kept


def _key(preds: Array, others: Array) -> Array:
    low = mix(preds.astype(np.uint64), others.astype(np.uint64)) >> 64 - PRED_SHIFT
    keys: Array = (preds >> PRED_SHIFT << PRED_SHIFT).astype(np.uint32) | low.astype(np.uint32)
    return keys
