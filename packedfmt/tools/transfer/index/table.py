"""The index of some consecutive packs, as one array of uint32.

Roots with the same facts form a group. A group is filed in a hash table under its predicate and
its rarest other fact that is no feature. The array holds, in this order:

    the number of buckets
    where each bucket's groups start, and where the last one's end
    for each group, and once more at the end: its key, and where its facts and its roots start
    the facts
    the roots, each as a pack and a context
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np

from packedfmt.core.kernel.batch import Batch
from packedfmt.tools.transfer.matching.query import Query

from .facts import FEATURE, KIND, OWN_PRED, STRUCTURE, Array, mix, root_facts, spans, word_facts

#: Gives a table's items at some indices.
Take = Callable[[Array], Array]

_GROUP = 3


def build(batches: Iterable[Batch]) -> Array:
    groups: dict[bytes, int] = {}
    parts = [np.zeros((0, 3), np.uint32)]
    for packs, contexts, owners, facts in root_facts(batches):
        data, cuts = facts.tobytes(), 4 * np.searchsorted(owners, np.arange(len(packs) + 1))
        found = [groups.setdefault(data[a:b], len(groups)) for a, b in pairwise(cuts.tolist())]
        parts.append(np.column_stack([found, packs, contexts]).astype(np.uint32))
    roots = np.concatenate(parts)
    facts = np.frombuffer(b"".join(groups), np.uint32)
    starts = np.cumsum([0, *map(len, groups)]) // 4

    keys, buckets = _keys(facts, starts), len(groups) + 1
    order = np.argsort(keys % buckets, kind="stable")
    rank = np.argsort(order)[roots[:, 0]]
    first_group = buckets + 2
    first_fact = first_group + _GROUP * (len(groups) + 1)
    columns = [
        np.append(keys[order], np.uint32(0)),
        first_fact + _starts(np.diff(starts)[order]),
        first_fact + len(facts) + 2 * _starts(np.bincount(rank, minlength=len(groups))),
    ]
    sections = [
        np.array([buckets]),
        first_group + _GROUP * _starts(np.bincount(keys % buckets, minlength=buckets)),
        np.column_stack(columns).ravel(),
        facts[spans(starts[order], starts[order + 1])[1]],
        roots[np.argsort(rank, kind="stable"), 1:].ravel(),
    ]
    return np.concatenate([section.astype("<u4") for section in sections])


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
            pairs += [word << 32 | fact for fact in facts]
        words, own, other = np.array(keys, np.int64).T
        self._words, self._keys = words, _key(own, other)
        self._pairs = np.sort(np.array(pairs, np.int64))

    def roots(self, take: Take) -> Array:
        """Rows of a pack and a context, for the roots all of whose facts some word has."""
        buckets = 1 + self._keys % take(np.zeros(1, np.int64))
        which, groups = spans(take(buckets), take(buckets + 1))
        first = (groups - take(buckets)[which]) % _GROUP == 0
        which, groups = which[first], groups[first]
        same = take(groups) == self._keys[which]
        words, groups = self._words[which[same]], groups[same]

        which, rows = spans(take(groups + 1), take(groups + 1 + _GROUP))
        facts = take(rows)
        pairs = words[which] << 32 | facts
        lacking = self._pairs[np.searchsorted(self._pairs, pairs, "right") - 1] != pairs
        if self._ignore_features:
            lacking &= facts & KIND != FEATURE
        groups = np.unique(np.delete(groups, which[lacking]))
        return take(spans(take(groups + 2), take(groups + 2 + _GROUP))[1]).reshape(-1, 2)


def _keys(facts: Array, starts: Array) -> Array:
    """Each group's key."""
    count = len(starts) - 1
    owners = np.repeat(np.arange(count), np.diff(starts))
    _, inverse, frequencies = np.unique(facts, return_inverse=True, return_counts=True)
    ranked = frequencies[inverse] << 32 | facts

    def rarest(kind: int) -> Array:
        best, chosen = np.full(count, 1 << 62), facts & KIND == kind
        np.minimum.at(best, owners[chosen], ranked[chosen])
        return best.astype(np.uint32)

    return _key(rarest(OWN_PRED), rarest(STRUCTURE))


def _key(preds: Array, others: Array) -> Array:
    mixed: Array = mix(preds.astype(np.uint64), others.astype(np.uint64))
    return (mixed >> 32).astype(np.uint32)


def _starts(lengths: Array) -> Array:
    return np.append(0, np.cumsum(lengths))
