"""An open archive."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterator
from functools import lru_cache, partial
from itertools import accumulate, chain, groupby
from typing import TypeVar

from packedfmt._base.workers import map_on_threads
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model.pack import Pack

from .layout import METADATA
from .metadata import parse_manifest
from .segment import Segment
from .store import Store

_T = TypeVar("_T")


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

    def map_batches(self, work: Callable[[int, Batch], _T], threads: int) -> Iterator[_T]:
        """What `work` makes of each block's position and batch, on any of so many threads."""

        def task(segment: Segment, block: int) -> _T:
            return work(segment.starts[block], segment.batch(block))

        return self._each_block(task, threads)

    def check(self, threads: int) -> Iterator[int]:
        """Check every byte, and give the number of packs in each block as it passes."""

        def task(segment: Segment, block: int) -> int:
            packs = len(segment.batch(block))
            if block == len(segment.blocks) - 1:
                segment.check_zarr()
            return packs

        return self._each_block(task, threads)

    def segments(self) -> Iterator[Segment]:
        return map(partial(self._load_segment, whole=True), range(len(self.entries)))

    def pack(self, position: int) -> Pack:
        start, batch = self.batch_at(position)
        return batch.pack(position - start)

    def batch_at(self, position: int) -> tuple[int, Batch]:
        """The batch that holds a pack, after the position of its first."""
        index = bisect_right(self._starts, position) - 1
        starts = self._segment(index).starts
        block = bisect_right(starts, position) - 1
        return starts[block], self._batch(index, block)

    def ids(self) -> Iterator[str]:
        return chain.from_iterable(self._id_blocks())

    def find(self, pack_id: str) -> int | None:
        """The position of the first pack with an id."""
        position = 0
        for ids in self._id_blocks():
            if pack_id in ids:
                return position + ids.index(pack_id)
            position += len(ids)
        return None

    def close(self) -> None:
        self._segment.cache_clear()
        self._batch.cache_clear()
        self.store.close()

    def _each_block(self, task: Callable[[Segment, int], _T], threads: int) -> Iterator[_T]:
        for light, segments in groupby(self.segments(), Segment.is_light):
            blocks = ((s, block) for s in segments for block in range(len(s.blocks)))
            yield from map_on_threads(lambda at: task(*at), blocks, threads if light else 1)

    def _id_blocks(self) -> Iterator[list[str]]:
        # The segments are kept, as a pack is often asked for once its id is found.
        for segment in map(self._segment, range(len(self.entries))):
            for block in range(len(segment.blocks)):
                yield segment.ids(block, whole=True)

    def _load_segment(self, index: int, *, whole: bool = False) -> Segment:
        entry, features = self.entries[index], self.header.features
        return Segment(self.store, entry, self._starts[index], features, whole=whole)

    def _load_batch(self, index: int, block: int) -> Batch:
        return self._segment(index).batch(block)
