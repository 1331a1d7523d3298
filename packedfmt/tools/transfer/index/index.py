"""The tables of a whole rule set."""

from __future__ import annotations

from bisect import bisect_right
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import accumulate
from threading import Lock
from typing import Protocol

import numpy as np

from packedfmt._base.errors import PackedError, errors_in
from packedfmt.core.archive.reader import Archive
from packedfmt.core.archive.segment import Segment
from packedfmt.core.archive.store import FolderStore
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batches
from packedfmt.core.model.pack import Pack
from packedfmt.core.sets.ruleset import RuleSet, source_of
from packedfmt.core.sets.sources import ArchiveSource
from packedfmt.tools.transfer.kind import refuse_rewrite_rules
from packedfmt.tools.transfer.matching.query import Query

from .facts import Array
from .stored import DamagedIndexError, StoredTable, save
from .table import GroupTable, Probe, build

#: The position of a pack and some of its roots. Both ascend.
Candidates = list[tuple[int, list[int]]]
#: Gives the position of a batch's first pack, and the batch, for the position of any in it.
BatchAt = Callable[[int], tuple[int, Batch]]

_BATCHES_A_TABLE = 64
#: Of decoded blocks, so many are kept, with up to 128 MB of constraints.
_KEPT_BATCHES, _KEPT_ITEMS = 128, 2**25


class _RootFinder(Protocol):
    def roots(self, probe: Probe) -> Array: ...


class Index:
    """Finds candidates, and fetches their packs. Threads may share one.

    Every root with a rule that fits is a candidate, and few others are.
    """

    def __init__(self, parts: Sequence[tuple[int, _RootFinder]], batch_at: BatchAt) -> None:
        self._parts = parts
        self.batch_at = batch_at

    @classmethod
    def of(cls, rules: RuleSet) -> Index:
        """An archive's own index, or else one in memory. The set has to stay open.

        What an archive lacks is made when first needed and kept in its folder.
        """
        refuse_rewrite_rules(rules.features, rules.label)
        with source_of(rules) as source:
            if not isinstance(source, ArchiveSource):
                return cls.of_packs(source.packs())
            archive = source.archive

        def batch_at(position: int) -> tuple[int, Batch]:
            with source_of(rules):  # So that errors name the set.
                return archive.batch_at(position)

        return cls(_segments(archive, rules.label), _RecentBatches(batch_at).batch_at)

    @classmethod
    def of_packs(cls, packs: Iterable[Pack]) -> Index:
        """An index in memory, which keeps the packs as batches."""
        kept = [batch for batch in batches(packs) if len(batch)]
        refuse_rewrite_rules({feature for batch in kept for feature in batch.extras})
        starts = [0, *accumulate(map(len, kept))]

        def batch_at(position: int) -> tuple[int, Batch]:
            block = bisect_right(starts, position) - 1
            return starts[block], kept[block]

        firsts = range(0, len(kept), _BATCHES_A_TABLE)
        tables = [(starts[n], MemoryTable(build(kept[n : n + _BATCHES_A_TABLE]))) for n in firsts]
        return cls(tables, batch_at)

    def pack(self, position: int) -> Pack:
        start, batch = self.batch_at(position)
        return batch.pack(position - start)

    def roots(self, query: Query) -> Array:
        """The candidates as ascending rows of a pack's position and a root."""
        probe, found = Probe(query), [np.zeros((0, 2), np.int64)]
        for start, part in self._parts:
            roots = part.roots(probe).astype(np.int64)
            roots = roots[np.argsort(roots[:, 0] << 32 | roots[:, 1])]
            roots[:, 0] += start
            found.append(roots)
        return np.concatenate(found)

    def candidates(self, query: Query) -> Candidates:
        found: dict[int, list[int]] = {}
        for position, root in self.roots(query).tolist():
            found.setdefault(position, []).append(root)
        return list(found.items())


class _RecentBatches:
    """Common words lead every sentence to the same blocks, which are then decoded only once."""

    def __init__(self, load: BatchAt) -> None:
        self._load = load
        self._kept: OrderedDict[range, Batch] = OrderedDict()
        self._items = 0
        self._lock = Lock()

    def batch_at(self, position: int) -> tuple[int, Batch]:
        with self._lock:
            for positions, batch in self._kept.items():
                if position in positions:
                    self._kept.move_to_end(positions)
                    return positions.start, batch
            start, batch = self._load(position)
            self._kept[range(start, start + len(batch))] = batch
            self._items += len(batch.constraints)
            while self._items > _KEPT_ITEMS or len(self._kept) > _KEPT_BATCHES:
                self._items -= len(self._kept.popitem(last=False)[1].constraints)
            return start, batch


def store_index(rules: RuleSet) -> Iterator[int]:
    """Check each segment's stored table, make it if need be, and say how many packs are done."""
    refuse_rewrite_rules(rules.features, rules.label)
    with source_of(rules) as source:
        if not (
            isinstance(source, ArchiveSource) and isinstance(source.archive.store, FolderStore)
        ):
            cause = "only an archive in a local folder (.zarr) keeps an index; 'convert' makes one"
            raise PackedError("bad-output", cause)
        done = 0
        for number, entry in enumerate(source.archive.entries):
            try:
                StoredTable(source.archive.store, entry).check()
            except DamagedIndexError:
                save(source.archive.store.path, entry.name, _table(source.archive, number, done))
            done += entry.packs
            yield done


class MemoryTable:
    def __init__(self, table: GroupTable) -> None:
        self._table = table

    def roots(self, probe: Probe) -> Array:
        return probe.roots(self._table)


class _SegmentTable:
    def __init__(self, archive: Archive, number: int, start: int, label: str) -> None:
        self._archive, self._number, self._start = archive, number, start
        self._label = label
        self._table: _RootFinder | None = None
        self._lock = Lock()

    def roots(self, probe: Probe) -> Array:
        store, entry = self._archive.store, self._archive.entries[self._number]
        with self._lock:
            with suppress(DamagedIndexError):
                if self._table is None and isinstance(store, FolderStore):
                    self._table = StoredTable(store, entry)
                if self._table is not None:
                    return self._table.roots(probe)
            with errors_in(self._label):
                table = _table(self._archive, self._number, self._start)
            self._table = MemoryTable(table)
            if isinstance(store, FolderStore):
                with suppress(OSError, PackedError, DamagedIndexError):  # Memory will do.
                    save(store.path, entry.name, table)
                    self._table = StoredTable(store, entry)
            return probe.roots(table)


def _segments(archive: Archive, label: str) -> list[tuple[int, _RootFinder]]:
    named: dict[str, _RootFinder] = {}
    parts, start = [], 0
    for number, entry in enumerate(archive.entries):
        part = named.setdefault(entry.name, _SegmentTable(archive, number, start, label))
        parts.append((start, part))
        start += entry.packs
    return parts


def _table(archive: Archive, number: int, start: int) -> GroupTable:
    segment = Segment(archive.store, archive.entries[number], start, archive.header.features)
    return build(map(segment.batch, range(len(segment.blocks))))
