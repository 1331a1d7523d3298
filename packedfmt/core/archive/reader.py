"""An open archive."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache, partial
from itertools import accumulate, chain, groupby
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from packedfmt._base.workers import map_on_threads
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model.pack import Pack

from .layout import METADATA
from .metadata import parse_manifest
from .segment import Segment
from .store import Store

# The index's modules are imported late, as reading from start to end needs none of them.
if TYPE_CHECKING:
    from .pack_index.reading import PackIndex
    from .pack_index.root import IndexPart

_T = TypeVar("_T")


class Leap(NamedTuple):
    """Where skipping has got to without reading a pack."""

    #: The position of a block's first pack, or of the end.
    position: int
    #: The rules that are still to be skipped.
    left: int
    #: If the packs from there on have to be counted, the position at which to leap again.
    again: int | None = None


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
        self._ids = lru_cache(maxsize=16)(self._load_ids)
        #: For segments that have been searched without the index, each id's first position.
        self._positions: dict[range, dict[str, int] | None] = {}

    @cached_property
    def _index(self) -> PackIndex:
        from .pack_index.reading import PackIndex

        return PackIndex(self.store, self.entries)

    def batches(self) -> Iterator[Batch]:
        for segment in self.segments():
            yield from map(segment.batch, range(len(segment.blocks)))

    def map_batches(
        self,
        work: Callable[[int, Batch], _T],
        threads: int,
        start: int = 0,
        stop: int | None = None,
    ) -> Iterator[_T]:
        """What `work` makes of each block's position and batch, on any of so many threads.

        The blocks are those that begin at a position from `start` on, and before `stop`.
        """

        def task(segment: Segment, block: int) -> _T:
            return work(segment.starts[block], segment.batch(block))

        return self._each_block(task, threads, start, stop)

    def check(self, threads: int) -> Iterator[int]:
        """Check every byte, and give the number of packs in each block as it passes."""
        from .pack_index.checking import IndexCheck

        index = IndexCheck(self.store, self.entries, self.header.features)

        def task(segment: Segment, block: int) -> int:
            index.see(segment, block, batch := segment.batch(block))
            batch.check_remarks()
            if block == len(segment.blocks) - 1:
                segment.check_zarr()
            return len(batch)

        yield from self._each_block(task, threads, 0, None)
        index.finish()

    def segments(self) -> Iterator[Segment]:
        return map(partial(self._load_segment, whole=True), range(len(self.entries)))

    def pack(self, position: int) -> Pack:
        start, batch = self.batch_at(position)
        return batch.pack(position - start)

    def batch_at(self, position: int) -> tuple[int, Batch]:
        """The batch that holds a pack, after the position of its first."""
        index, block = self._place(position)
        return self._segment(index).starts[block], self._batch(index, block)

    def ids(self) -> Iterator[str]:
        return chain.from_iterable(self._id_blocks(range(len(self.entries))))

    def find(self, pack_id: str) -> int | None:
        """The position of the first pack with an id."""
        for first, stop, part in self._index.spans():
            places = self._index.ask(part, lambda reader: reader.candidates(pack_id))
            if places is None and (found := self._search(range(first, stop), pack_id)) is not None:
                return found
            for place in places or ():
                position = self._position(*place)
                if pack_id in (ids := self._ids(*place)):
                    return position + ids.index(pack_id)
        return None

    def find_all(self, pack_id: str) -> Iterator[int]:
        """The position of each pack with an id, in order."""
        for first, stop, part in self._index.spans():
            places = self._index.ask(part, lambda reader: reader.candidates(pack_id))
            if places is None:
                every = chain.from_iterable(self._id_blocks(range(first, stop)))
                yield from _positions_of(pack_id, every, self._starts[first])
            for place in dict.fromkeys(places or ()):
                position = self._position(*place)
                yield from _positions_of(pack_id, self._ids(*place), position)

    def leap(self, position: int, skip: int, max_size: int | None) -> Leap:
        """From a block's first pack on, pass the blocks whose counts the index has."""
        from .pack_index.reading import PartReader

        for _, stop, part in self._index.spans():
            end = self._starts[stop]
            if position >= end:
                continue
            start = self._number(part, position) if part else 0
            question = partial(PartReader.skipped, start=start, skip=skip, max_size=max_size)
            if part is None or (skipped := self._index.ask(part, question)) is None:
                return Leap(position, skip, end if end < self.packs else None)
            if skipped.number is not None:
                index, block = part.place(skipped.number)
                position = self._position(index, block)
                again = self._segment(index).starts[block + 1] if skipped.uncounted else None
                return Leap(position, skipped.left, again)
            position, skip = end, skipped.left
        return Leap(position, skip)

    def close(self) -> None:
        for cache in (self._segment, self._batch, self._ids):
            cache.cache_clear()
        self.store.close()

    def _place(self, position: int) -> tuple[int, int]:
        """The segment and block of a pack."""
        index = bisect_right(self._starts, position) - 1
        return index, bisect_right(self._segment(index).starts, position) - 1

    def _position(self, index: int, block: int) -> int:
        """That of the first pack of a block that the index names."""
        from .pack_index.root import wrong

        if block >= len((segment := self._segment(index)).blocks):
            raise wrong("names a block that its segment lacks")
        return segment.starts[block]

    def _number(self, part: IndexPart, position: int) -> int:
        if position == self._starts[part.first]:
            return 0
        index, block = self._place(position)
        return (index - part.first) * part.stride + block

    def _each_block(
        self, task: Callable[[Segment, int], _T], threads: int, start: int, stop: int | None
    ) -> Iterator[_T]:
        wanted = range(start, self.packs if stop is None else stop)
        first = bisect_right(self._starts, start) - 1
        # Who starts in the middle may want no more than a block.
        among = (
            self._segment(index)
            if start and index == first
            else self._load_segment(index, whole=True)
            for index in range(first, bisect_left(self._starts, wanted.stop))
        )
        for light, segments in groupby(among, Segment.is_light):
            blocks = (
                (s, n) for s in segments for n, at in enumerate(s.starts[:-1]) if at in wanted
            )
            yield from map_on_threads(lambda at: task(*at), blocks, threads if light else 1)

    def _id_blocks(self, indexes: range) -> Iterator[list[str]]:
        # The segments are kept, as a pack is often asked for once its id is found.
        for segment in map(self._segment, indexes):
            for block in range(len(segment.blocks)):
                yield segment.ids(block, whole=True)

    def _search(self, indexes: range, pack_id: str) -> int | None:
        """The first search of some segments reads no more ids than it must. The second, all."""
        position = self._starts[indexes.start]
        if indexes not in self._positions:
            self._positions[indexes] = None
            for ids in self._id_blocks(indexes):
                if pack_id in ids:
                    return position + ids.index(pack_id)
                position += len(ids)
            return None
        if (positions := self._positions[indexes]) is None:
            positions = {}
            for at, found in enumerate(chain.from_iterable(self._id_blocks(indexes)), position):
                positions.setdefault(found, at)
            self._positions[indexes] = positions
        return positions.get(pack_id)

    def _load_ids(self, index: int, block: int) -> list[str]:
        return self._segment(index).ids(block)

    def _load_segment(self, index: int, *, whole: bool = False) -> Segment:
        entry, features = self.entries[index], self.header.features
        return Segment(self.store, entry, self._starts[index], features, whole=whole)

    def _load_batch(self, index: int, block: int) -> Batch:
        return self._segment(index).batch(block)


def _positions_of(pack_id: str, ids: Iterable[str], start: int) -> Iterator[int]:
    return (position for position, found in enumerate(ids, start) if found == pack_id)
