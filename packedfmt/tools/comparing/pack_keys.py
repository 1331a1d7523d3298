"""A digest of each pack of a batch, made from its columns.

Packs with one digest have the same rules, of the same sizes. The digest leaves out the id, and
renumbers the contexts by what the pack says of them. Any numbering would be sound: a poor one
only lets fewer packs cancel.
"""

from __future__ import annotations

from collections.abc import Iterator
from hashlib import sha256
from itertools import accumulate, islice, pairwise

import numpy as np
from numpy.typing import NDArray

from packedfmt.core.kernel import or_labels, rewrite
from packedfmt.core.kernel.batch import END, TOP, Batch, Symbols

from .sameness import Sameness

_Indices = NDArray[np.int64]
_Hashes = NDArray[np.uint64]
_REFINEMENTS = 3


class PackKeys:
    def __init__(self, sameness: Sameness) -> None:
        self._sameness = sameness
        self._symbols: Symbols | None = None
        self._hashes: _Hashes = np.empty((0, 2), np.uint64)

    def of(self, batch: Batch) -> list[bytes]:
        if batch.symbols is not self._symbols:
            self._symbols, strings = batch.symbols, batch.symbols.data.split(END)
            digests = b"".join([sha256(string).digest()[:16] for string in strings])
            self._hashes = np.frombuffer(digests, np.uint64).reshape(-1, 2)
        sections = _Columns(batch, self._hashes).sections(self._sameness.ignore_order)
        keys = [sha256(b"".join(parts)).digest() for parts in zip(*sections, strict=True)]
        for index, record in enumerate(batch.extras.get(rewrite.FEATURE, ())):
            if any(record):
                keys[index] = _exact_key(batch, index)
        if self._sameness.scores:
            scores = map(self._sameness.scores_of, batch.packs())
            keys = [sha256(key + own).digest() for key, own in zip(keys, scores, strict=True)]
        return keys


def order_keys(batch: Batch, keys: list[bytes]) -> Iterator[bytes]:
    """From the keys of `PackKeys`, ones that also fix the order of a pack's rules."""
    records = batch.extras.get(rewrite.FEATURE)
    for index, key in enumerate(keys):
        yield key if records and any(records[index]) else key + _exact_key(batch, index)


def _exact_key(batch: Batch, index: int) -> bytes:
    pack = batch.pack(index)
    return sha256(ascii((pack.source, pack.target, pack.roots, pack.properties)).encode()).digest()


class _Columns:
    """A batch's arrays, with contexts and constraints numbered through the whole batch."""

    def __init__(self, batch: Batch, hashes: _Hashes) -> None:
        starts = np.frombuffer(batch.starts, np.int32).astype(np.int64).reshape(-1, 3)
        self.context_starts, self.row_starts = starts[:, 0], starts[:, 1]
        self.sources = starts[:-1, 2] - starts[:-1, 1]
        self.context_pack = np.repeat(np.arange(len(batch)), np.diff(self.context_starts))
        self.row_pack = np.repeat(np.arange(len(batch)), np.diff(self.row_starts))

        rows = np.frombuffer(batch.constraints, np.int32).reshape(-1, 4)
        first = self.context_starts[self.row_pack]
        self.in_target = np.arange(len(rows)) >= starts[self.row_pack, 2]
        self.has_node = rows[:, 3] >= 0
        self.subjects = first + rows[:, 2]
        #: The subject stands in where the value is an atom.
        self.values = np.where(self.has_node, first + rows[:, 3], self.subjects)
        self.relations = hashes[rows[:, 1]]
        self.atoms = hashes[np.where(self.has_node, -1, ~rows[:, 3])]
        #: Each context of each label, and the constraint that it labels.
        self.labelled, self.labels = self._labels(batch, first + rows[:, 0])

        links = np.frombuffer(batch.links, np.int32).reshape(-1, 2)
        #: On each side. A top, and a context outside the tree, is its own parent.
        self.parents = np.arange(len(links))[:, None] - (links >> 1)
        self.kinds = np.where(links >> 1 == 0, links, TOP + 1 + (links & 1))
        self.listed = np.frombuffer(batch.listed, np.uint8)

    def _labels(self, batch: Batch, lowest: _Indices) -> tuple[_Indices, _Indices]:
        rows: list[int] = []
        distances: list[int] = []
        for index, record in enumerate(batch.extras.get(or_labels.FEATURE, ())):
            items, row = iter(record), int(self.row_starts[index]) - 1
            for _ in range(next(items)):
                row += 1 + next(items)
                further = next(items)
                rows += [row] * further
                distances += accumulate(gap + 1 for gap in islice(items, further))
        labelled = np.append(np.arange(len(lowest)), np.array(rows, np.int64))
        return labelled, np.append(lowest, lowest[rows] + np.array(distances, np.int64))

    def sections(self, ignore_order: bool) -> list[list[bytes]]:
        """Each pack's lengths, contexts, constraints and labels."""
        places = np.arange(len(self.row_pack))
        rank, order = self._by_surroundings() if ignore_order else (self._by_first_use(), places)
        number = rank - self.context_starts[self.context_pack]
        contexts = np.empty((len(rank), 5), np.int32)
        contexts[rank] = np.column_stack((number[self.parents], self.kinds, self.listed))

        values = np.where(self.has_node, number[self.values], -1)
        nodes = np.column_stack((number[self.subjects], values)).astype(np.int32)
        rows = np.hstack((nodes.view(np.uint64), self.relations, self.atoms))[order]

        place = _inverse(order)[self.labelled]
        in_order = np.argsort(place * len(rank) + rank[self.labels], kind="stable")
        within = place - self.row_starts[self.row_pack[self.labelled]]
        labels = np.column_stack((within, number[self.labels])).astype(np.int32)[in_order]
        label_starts = np.searchsorted(place[in_order], self.row_starts)

        lengths = np.column_stack(
            (np.diff(self.context_starts), np.diff(self.row_starts), self.sources)
        )
        return [
            _cut(lengths, np.arange(len(lengths) + 1)),
            _cut(contexts, self.context_starts),
            _cut(rows, self.row_starts),
            _cut(labels, label_starts),
        ]

    def _by_first_use(self) -> _Indices:
        """Each context's rank: first as a node, then as a label, then in the old order."""
        rows = np.arange(len(self.row_pack))
        first = np.full(len(self.context_pack), 3 * len(rows))
        np.minimum.at(first, self.subjects, 2 * rows)
        np.minimum.at(first, self.values, 2 * rows + 1)
        np.minimum.at(first, self.labels, 2 * len(rows) + self.labelled)
        return _inverse(np.lexsort((first, self.context_pack)))

    def _by_surroundings(self) -> tuple[_Indices, _Indices]:
        """Each context's rank by colour refinement, and the constraints in an order to match."""
        facts = _mixed(_mixed(self.relations[:, 0], 1) + self.atoms[:, 0], 2) + self.in_target
        colours = (self.kinds[:, 0] + 4 * self.kinds[:, 1] + 16 * self.listed).astype(np.uint64)
        for _ in range(_REFINEMENTS):
            rows = self._row_hashes(facts, colours)
            refined = _mixed(colours, 3)
            np.add.at(refined, self.subjects, _mixed(rows, 4))
            np.add.at(refined, self.values, _mixed(rows, 5))
            np.add.at(refined, self.labels, _mixed(rows[self.labelled], 6))
            for side, parents in enumerate(self.parents.T):
                refined += _mixed(colours[parents], 7 + side)
                np.add.at(refined, parents, _mixed(colours, 9 + side))
            colours = refined
        rank = _inverse(np.lexsort((colours, self.context_pack)))
        numbers = (rank - self.context_starts[self.context_pack]).astype(np.uint64)
        return rank, np.lexsort((self._row_hashes(facts, numbers), self.in_target, self.row_pack))

    def _row_hashes(self, facts: _Hashes, colours: _Hashes) -> _Hashes:
        rows = facts + _mixed(colours[self.subjects], 11) + _mixed(colours[self.values], 12)
        np.add.at(rows, self.labelled, _mixed(colours[self.labels], 13))
        return rows


def _mixed(values: _Hashes, salt: int) -> _Hashes:
    """A quick hash. It only chooses an order, so a collision does no harm."""
    values = (values + np.uint64(salt << 40)) * np.uint64(0x9E3779B97F4A7C15)
    values = (values ^ (values >> np.uint64(29))) * np.uint64(0xBF58476D1CE4E5B9)
    return values ^ (values >> np.uint64(32))


def _inverse(order: _Indices) -> _Indices:
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    return rank


def _cut(table: NDArray[np.integer], starts: _Indices) -> list[bytes]:
    data, offsets = table.tobytes(), starts * table.shape[1] * table.itemsize
    return [data[start:end] for start, end in pairwise(offsets.tolist())]
