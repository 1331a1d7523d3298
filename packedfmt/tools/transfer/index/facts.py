"""What a root asks of its word, and what a word offers, as sets of hashes.

A fact is a path of up to `_DEPTH` edges from the word, and then an atom, or the nth edge of some
name. All facts of a root are in its smallest rule, and so in all its rules. A word that lacks one
fits none of them. Equal hashes of different facts cost only a wasted match.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from hashlib import blake2b
from typing import Any

import numpy as np
from numpy.typing import NDArray

from packedfmt.core.kernel.batch import ABSENT, END, TOP, Batch
from packedfmt.tools.transfer.matching.query import PRED, Query, members

Array = NDArray[Any]

_DEPTH = 3
#: A fact's lowest two bits: the word's own predicate, another's or an edge, or a feature.
KIND, OWN_PRED, STRUCTURE, FEATURE = 3, 1, 2, 3
_BITS = 2**64 - 1


def mix(left: Any, right: Any) -> Any:
    """One hash of two. Python's ints and arrays of uint64 give the same."""
    value = (left * 0x9E3779B97F4A7C15 + right + 1) & _BITS
    value = (value ^ value >> 31) * 0xBF58476D1CE4E5B9 & _BITS
    return value ^ value >> 29


def spans(starts: Array, ends: Array) -> tuple[Array, Array]:
    """Every index in some ranges, and before that, which range each is from."""
    lengths = ends.astype(np.int64) - starts
    which = np.repeat(np.arange(len(lengths)), lengths)
    return which, np.arange(len(which)) + (starts - np.cumsum(lengths) + lengths)[which]


def word_facts(query: Query) -> list[set[int]]:
    """The facts of each word."""
    ends: list[list[tuple[int, int]]] = [[] for _ in range(query.words)]
    steps: list[list[tuple[int, int]]] = [[] for _ in range(query.words)]
    for (relation, atom), words in query.atoms.items():
        if relation == PRED or not query.ignore_features:
            end = mix(_hash(relation.encode()), _hash(atom.encode()))
            for word in members(words):
                ends[word].append((end, OWN_PRED if relation == PRED else FEATURE))
    for relation, dependents in query.down.items():
        name = _hash(relation.encode())
        for word, words in dependents.items():
            for nth, dependent in enumerate(members(words)):
                ends[word].append((mix(name, nth), STRUCTURE))
                steps[word].append((name, dependent))
    found = []
    for word in range(query.words):
        facts = {_fact(0, end, kind) for end, kind in ends[word]}
        reached = {(0, word)}
        for _ in range(_DEPTH):
            reached = {(mix(path, name), to) for path, at in reached for name, to in steps[at]}
            for path, at in reached:
                facts.update([_fact(path, end, max(kind, STRUCTURE)) for end, kind in ends[at]])
        found.append(facts)
    return found


def root_facts(batches: Iterable[Batch]) -> Iterator[tuple[Array, Array, Array, Array]]:
    """Four columns for each batch: each root's pack and context, and sorted pairs of root and fact.

    Packs are counted through all the batches, and roots within each.
    """
    position, symbols = 0, None
    for batch in batches:
        if batch.symbols is not symbols:
            symbols = batch.symbols
            hashes = np.array([_hash(symbol) for symbol in symbols.data.split(END)], np.uint64)
        yield _batch_facts(batch, hashes, position)
        position += len(batch)


def _batch_facts(batch: Batch, hashes: Array, position: int) -> tuple[Array, Array, Array, Array]:
    starts = np.asarray(batch.starts, np.int64).reshape(-1, 3)
    pack_of = np.repeat(np.arange(len(batch)), np.diff(starts[:, 0]))
    links = np.asarray(batch.links, np.int64).reshape(-1, 2)
    roots = _roots(np.asarray(batch.listed) > 0, links, pack_of)

    packs, rows = spans(starts[:-1, 1], starts[:-1, 2])
    label, relation, subject, value = np.asarray(batch.constraints).reshape(-1, 4)[rows].T
    is_atom = value < 0
    # Of a label with several contexts this is the lowest, which is enough to bring it in.
    own = (label == subject) & (value != subject)
    subject = subject + starts[packs, 0]
    name = hashes[relation]

    atoms = np.flatnonzero(own & is_atom)
    edges = np.flatnonzero(own & ~is_atom)
    value = np.where(is_atom, ~value, value + starts[packs, 0])
    # One edge into each node: repeats would count twice, and paths could multiply.
    edges = edges[np.unique(value[edges], return_index=True)[1]]
    edges = edges[np.lexsort((relation[edges], subject[edges]))]
    star = subject[edges] << 32 | relation[edges]
    nth = np.arange(len(edges)) - np.searchsorted(star, star)

    holder = subject[np.concatenate([atoms, edges])]
    end = np.concatenate(
        [mix(name[atoms], hashes[value[atoms]]), mix(name[edges], nth.astype(np.uint64))]
    )
    is_pred = name[atoms] == _hash(PRED.encode())
    kind = np.concatenate([np.where(is_pred, OWN_PRED, FEATURE), np.full(len(edges), STRUCTURE)])
    order = np.argsort(holder, kind="stable")
    holder, end, kind = holder[order], end[order], kind[order].astype(np.uint64)
    steps = edges[_obliges(links, subject[edges], value[edges])]

    found = []
    owner, at, path = np.arange(len(roots), dtype=np.uint64), roots, np.zeros(len(roots), np.uint64)
    for _ in range(_DEPTH + 1):
        which, rows = _rows_of(holder, at)
        found.append(owner[which] << 32 | _fact(path[which], end[rows], kind[rows]))
        kind = np.maximum(kind, STRUCTURE)
        which, rows = _rows_of(subject[steps], at)
        owner, at, path = owner[which], value[steps[rows]], mix(path[which], name[steps[rows]])
    pairs = np.sort(np.concatenate(found))
    pairs = np.concatenate([pairs[:1], pairs[1:][pairs[1:] != pairs[:-1]]])
    owners, facts = (pairs >> 32).astype(np.int64), pairs.astype(np.uint32)
    return position + pack_of[roots], np.asarray(batch.numbers)[roots], owners, facts


def _roots(listed: Array, links: Array, pack_of: Array) -> Array:
    def in_pack(marked: Array) -> Array:
        return np.isin(pack_of, pack_of[marked])

    source, target = (links != ABSENT).T
    shared = source & (target | ~in_pack(target))
    return np.flatnonzero(listed | shared & ~in_pack(listed))


def _obliges(links: Array, heads: Array, dependents: Array) -> Array:
    """Whether a short chain of obligatory links, on either side, makes each head need its node."""
    found = np.zeros(len(heads), bool)
    for side in links.T:
        at = dependents
        for _ in range(_DEPTH):
            link = side[at]
            at = np.where((link & 1 == 1) & (link != TOP), at - (link >> 1), at)
            found |= at == heads
    return found


def _rows_of(column: Array, wanted: Array) -> tuple[Array, Array]:
    return spans(np.searchsorted(column, wanted), np.searchsorted(column, wanted, "right"))


def _fact(path: Any, end: Any, kind: Any) -> Any:
    return mix(path, end) >> 34 << 2 | kind


def _hash(data: bytes) -> int:
    return int.from_bytes(blake2b(data, digest_size=8).digest(), "little")
