"""An open archive."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from functools import lru_cache
from itertools import accumulate

from ..kernel.batch import Batch
from ..model.pack import Pack
from .layout import METADATA
from .metadata import parse_manifest
from .segment import Segment
from .store import Store


class Archive:
    """Reads the manifest at once, and the rest as it is needed. It takes over the store."""

    def __init__(self, store: Store) -> None:
        self.store = store
        try:
            self.header, self.entries = parse_manifest(store.read_metadata(METADATA))
        except BaseException:
            store.close()
            raise
        self._starts = [0, *accumulate(entry.packs for entry in self.entries)]
        self.packs = self._starts[-1]
        self._segment = lru_cache(maxsize=8)(self._load_segment)
        self._batch = lru_cache(maxsize=16)(self._load_batch)

    def batches(self) -> Iterator[Batch]:
        for segment in self.segments():
            yield from map(segment.batch, range(len(segment.blocks)))

    def segments(self) -> Iterator[Segment]:
        return map(self._load_segment, range(len(self.entries)))

    def pack(self, position: int) -> Pack:
        index = bisect_right(self._starts, position) - 1
        starts = self._segment(index).starts
        block = bisect_right(starts, position) - 1
        return self._batch(index, block).pack(position - starts[block])

    def ids(self) -> Iterator[str]:
        for segment in self.segments():
            for block in range(len(segment.blocks)):
                yield from segment.ids(block)

    def close(self) -> None:
        self._segment.cache_clear()
        self._batch.cache_clear()
        self.store.close()

    def _load_segment(self, index: int) -> Segment:
        return Segment(self.store, self.entries[index], self._starts[index])

    def _load_batch(self, index: int, block: int) -> Batch:
        return self._segment(index).batch(block)
