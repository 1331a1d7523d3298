"""Making the decoder's index: the distinct rules of all packs, counted and sorted by key."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from packedfmt.tools.learning.arrays import encode_strings, write_arrays

from .columns import Hashes, Integers, TreeColumns, counting_up, hashed, mixed, starts_of
from .index import INDEX_KIND, MAX_WORDS, RULE
from .treelets import MAX_SIZE, Treelets, by_form, by_lemma, grown
from .units import DividedPair
from .vocabulary import Vocabulary

#: How many target sides are kept for a word, and for a larger treelet.
_SIDES_OF_WORD, _SIDES_OF_TREELET = 24, 6
_MOST_GAPS = 2
#: Treelets that were seen once are left out of any size that has more of them than this.
_MOST_SEEN_ONCE = 200_000


class _TargetWords(NamedTuple):
    """Columns for the target words of all pairs."""

    word: Integers
    spelling: Integers
    head: Integers
    relation: Hashes
    is_anchor: NDArray[np.bool_]
    #: The words sorted by owner, and where each source word's start among them.
    by_owner: Integers
    unit_starts: Integers


def write_index(
    path: Path, pairs: Sequence[DividedPair], sources: TreeColumns, segments: Sequence[str]
) -> Integers:
    """Index the pairs of an archive with these segments. Return each target word's number."""
    vocabulary, words = Vocabulary.of([pair.target for pair in pairs])
    targets = _target_words(pairs, sources, words, vocabulary)
    treelets = by_form(sources)
    parts = [_rules(t, sources, targets, _SIDES_OF_WORD) for t in (treelets, by_lemma(sources))]
    for _ in range(1, MAX_SIZE):
        treelets = grown(sources, treelets)
        _, distinct, counts = np.unique(treelets.keys, return_inverse=True, return_counts=True)
        if np.count_nonzero(counts == 1) > _MOST_SEEN_ONCE:
            treelets = treelets.where(counts[distinct] > 1)
        parts.append(_rules(treelets, sources, targets, _SIDES_OF_TREELET))
    keys, rules = map(np.concatenate, zip(*parts, strict=True))
    order = np.argsort(keys, kind="stable")
    arrays = {"keys": keys[order], "rules": rules[order].view(np.uint8)}
    arrays["segments"] = encode_strings(segments)
    write_arrays(path, INDEX_KIND, arrays | vocabulary.arrays())
    return words


def _target_words(
    pairs: Sequence[DividedPair], sources: TreeColumns, words: Integers, vocabulary: Vocabulary
) -> _TargetWords:
    def column(rows: Any) -> Integers:
        return np.fromiter(chain.from_iterable(rows), np.int64)

    lengths = np.array([len(pair.owners) for pair in pairs])
    positions = counting_up(lengths)
    owners = column(pair.owners for pair in pairs) + np.repeat(sources.starts[:-1], lengths)
    heads = column(pair.target.heads for pair in pairs)
    return _TargetWords(
        words,
        np.array(vocabulary.spelling)[words],
        np.where(heads < 0, -1, heads + np.arange(len(words)) - positions),
        hashed(relation for pair in pairs for relation in pair.target.relations),
        column(pair.anchors for pair in pairs)[owners] == positions,
        np.argsort(owners, kind="stable"),
        starts_of(np.bincount(owners, minlength=sources.count)),
    )


class _TargetSides(NamedTuple):
    """A row for each occurrence of a rule, and a column for each target word, padded with -1."""

    words: Integers
    #: Twice the place of the word's owner in the treelet, plus 1 for an anchor.
    slots: NDArray[np.int8]


def _target_sides(treelets: Treelets, targets: _TargetWords) -> _TargetSides:
    """No treelet may own more than `MAX_WORDS`."""
    members = treelets.words.ravel()
    sizes = np.diff(targets.unit_starts)[members]
    words = targets.by_owner[np.repeat(targets.unit_starts[members], sizes) + counting_up(sizes)]
    rows, slots = np.divmod(np.repeat(np.arange(len(members)), sizes), treelets.words.shape[1])
    order = np.argsort(rows * len(targets.word) + words, kind="stable")
    cells = rows, counting_up(np.bincount(rows, minlength=len(treelets.keys)))
    shape = len(treelets.keys), MAX_WORDS
    sides = _TargetSides(np.full(shape, -1), np.full(shape, -1, np.int8))
    sides.words[cells] = words[order]
    sides.slots[cells] = (2 * slots + targets.is_anchor[words])[order]
    return sides


def _rules(
    treelets: Treelets, sources: TreeColumns, targets: _TargetWords, most: int
) -> tuple[Hashes, NDArray[Any]]:
    """The keys and records of each treelet's commonest rules, the commonest first."""
    treelets = treelets.where(np.diff(targets.unit_starts)[treelets.words].sum(1) <= MAX_WORDS)
    _, sources_seen, totals = np.unique(treelets.keys, return_inverse=True, return_counts=True)
    words, slots = _target_sides(treelets, targets)
    present = words >= 0
    gaps = present & (np.diff(words, axis=1, prepend=words[:, :1]) > 1)

    spellings = np.where(present, targets.spelling[words], -1)
    identities = mixed(treelets.keys, *(spellings * 2 * MAX_SIZE + slots).T)
    _, rules, counts = np.unique(identities, return_inverse=True, return_counts=True)
    shown = _typical(rules, _analyses(identities, words, targets))
    gap_counts = np.stack([np.bincount(rules, column, len(counts)) for column in gaps.T], 1)

    order = np.flatnonzero(gaps[shown].sum(1) <= _MOST_GAPS)
    order = order[np.lexsort((shown[order], -counts[order], sources_seen[shown[order]]))]
    order = order[counting_up(np.bincount(sources_seen[shown[order]])) < most]
    rows = shown[order]
    packs = np.searchsorted(sources.starts, treelets.words[rows, 0], "right") - 1
    records = np.zeros(len(rows), RULE)
    records["count"], records["total"] = counts[order], totals[sources_seen[rows]]
    records["pack"] = packs
    size = treelets.words.shape[1]
    records["contexts"][:, :size] = treelets.words[rows] - sources.starts[packs, None]
    records["words"] = np.where(present[rows], targets.word[words[rows]], -1)
    records["slots"] = slots[rows]
    records["gaps"] = np.rint(255 * gap_counts[order] / counts[order, None])
    return treelets.keys[rows], records


def _analyses(identities: Hashes, words: Integers, targets: _TargetWords) -> Hashes:
    """Equal for occurrences of a rule that also have the same lemmas, features and inner edges."""
    for column in words.T:
        rows = np.flatnonzero(column >= 0)
        own = column[rows]
        is_head = (words[rows] == targets.head[own, None]) & (targets.head[own, None] >= 0)
        edges = mixed(is_head.argmax(1), targets.relation[own]) * is_head.any(1)
        identities = identities.copy()
        identities[rows] = mixed(identities[rows], targets.word[own], edges)
    return identities


def _typical(rules: Integers, analyses: Hashes) -> Integers:
    """For each rule, the first occurrence of its commonest analysis."""
    _, firsts, counts = np.unique(analyses, return_index=True, return_counts=True)
    firsts = firsts[np.lexsort((firsts, -counts, rules[firsts]))]
    return firsts[np.flatnonzero(np.diff(rules[firsts], prepend=-1))]
