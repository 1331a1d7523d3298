"""The tables of a whole rule set."""

from __future__ import annotations

from bisect import bisect_right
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
from packedfmt.core.kernel.batching import batches
from packedfmt.core.model.pack import Pack
from packedfmt.core.sets.ruleset import RuleSet, source_of
from packedfmt.core.sets.sources import ArchiveSource
from packedfmt.tools.transfer.kind import refuse_rewrite_rules
from packedfmt.tools.transfer.matching.query import Query

from .facts import Array
from .stored import DamagedIndexError, StoredTable, save
from .table import Probe, Take, build

#: The position of a pack and some of its roots. Both ascend.
Candidates = list[tuple[int, list[int]]]

_BATCHES_A_TABLE = 64


class _RootFinder(Protocol):
    def roots(self, probe: Probe) -> Array: ...


class Index:
    """Finds candidates, and fetches their packs. Threads may share one.

    Every root with a rule that fits is a candidate, and few others are.
    """

    def __init__(
        self, parts: Sequence[tuple[int, _RootFinder]], pack: Callable[[int], Pack]
    ) -> None:
        self._parts = parts
        #: The pack at a position.
        self.pack = pack

    @classmethod
    def of(cls, rules: RuleSet) -> Index:
        """An archive's own index, or else one in memory. The set has to stay open.

        What an archive lacks is made when first needed and kept in its folder.
        """
        refuse_rewrite_rules(rules.features, rules.label)
        with source_of(rules) as source:
            if not isinstance(source, ArchiveSource):
                return cls.of_packs(source.packs())
            return cls(_segments(source.archive, rules.label), rules.__getitem__)

    @classmethod
    def of_packs(cls, packs: Iterable[Pack]) -> Index:
        """An index in memory, which keeps the packs as batches."""
        kept = [batch for batch in batches(packs) if len(batch)]
        refuse_rewrite_rules({feature for batch in kept for feature in batch.extras})
        starts = [0, *accumulate(map(len, kept))]

        def pack(position: int) -> Pack:
            block = bisect_right(starts, position) - 1
            return kept[block].pack(position - starts[block])

        firsts = range(0, len(kept), _BATCHES_A_TABLE)
        tables = (build(kept[first : first + _BATCHES_A_TABLE]) for first in firsts)
        return cls([(starts[n], MemoryTable(t)) for n, t in zip(firsts, tables, strict=True)], pack)

    def candidates(self, query: Query) -> Candidates:
        probe = Probe(query)
        found: dict[int, list[int]] = {}
        for start, part in self._parts:
            roots = part.roots(probe)
            for pack, root in roots[np.lexsort((roots[:, 1], roots[:, 0]))].tolist():
                found.setdefault(start + pack, []).append(root)
        return list(found.items())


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
                StoredTable(source.archive.store, entry.name).check()
            except DamagedIndexError:
                save(source.archive.store.path, entry.name, _table(source.archive, number, done))
            done += entry.packs
            yield done


class MemoryTable:
    def __init__(self, table: Array) -> None:
        self._table = table

    def roots(self, probe: Probe) -> Array:
        return probe.roots(self._table.take)


class _SegmentTable:
    def __init__(self, archive: Archive, number: int, start: int, label: str) -> None:
        self._archive, self._number, self._start = archive, number, start
        self._label = label
        self._take: Take | None = None
        self._lock = Lock()

    def roots(self, probe: Probe) -> Array:
        store, name = self._archive.store, self._archive.entries[self._number].name
        with self._lock:
            with suppress(DamagedIndexError):
                if self._take is None and isinstance(store, FolderStore):
                    self._take = StoredTable(store, name).take
                if self._take is not None:
                    return probe.roots(self._take)
            with errors_in(self._label):
                table = _table(self._archive, self._number, self._start)
            self._take = table.take
            if isinstance(store, FolderStore):
                with suppress(OSError, PackedError, DamagedIndexError):  # Memory will do.
                    save(store.path, name, table)
                    self._take = StoredTable(store, name).take
            return probe.roots(table.take)


def _segments(archive: Archive, label: str) -> list[tuple[int, _RootFinder]]:
    named: dict[str, _RootFinder] = {}
    parts, start = [], 0
    for number, entry in enumerate(archive.entries):
        part = named.setdefault(entry.name, _SegmentTable(archive, number, start, label))
        parts.append((start, part))
        start += entry.packs
    return parts


def _table(archive: Archive, number: int, start: int) -> Array:
    segment = Segment(archive.store, archive.entries[number], start, archive.header.features)
    return build(map(segment.batch, range(len(segment.blocks))))
