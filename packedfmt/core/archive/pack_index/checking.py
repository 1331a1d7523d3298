"""Holding an index to the packs."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, zip_longest

from packedfmt._base.errors import PackedError
from packedfmt.core.archive.layout import digest
from packedfmt.core.archive.metadata import Entry
from packedfmt.core.archive.pages import PageReader
from packedfmt.core.archive.segment import Segment
from packedfmt.core.archive.store import Store
from packedfmt.core.kernel.batch import Batch

from .root import IndexPart, read_parts, wrong
from .summary import ORDERS, BlockSummary, Counts, count_up_to, hashes, sort_key, summarised
from .trees import COUNTS, HASHES, RANGES, hashed_pairs
from .writing import numbered


class IndexCheck:
    """It is shown the blocks while they are checked themselves, so that none is decoded twice."""

    def __init__(self, store: Store, entries: Sequence[Entry], features: Sequence[str]) -> None:
        self._store = store
        self._entries = entries
        self._features = features
        self._fault: PackedError | None = None
        try:
            self._parts = read_parts(store, entries)
        except PackedError as error:
            self._parts, self._fault = [], error  # Damage to packs matters more, so comes first.
        self._seen: dict[str, dict[int, BlockSummary]] = {
            entry.name: {} for part in self._parts for entry in entries[part.first : part.stop]
        }
        self._blocks: dict[str, int] = {}

    def see(self, segment: Segment, block: int, batch: Batch) -> None:
        """Any thread may call it."""
        if segment.name in self._seen:
            self._blocks[segment.name] = len(segment.blocks)
            self._seen[segment.name][block] = summarised(batch, hashed=False)

    def finish(self) -> None:
        """Raise the first fault. Of a part with a block unseen, only the digest is checked."""
        if self._fault:
            raise self._fault
        self._store.check()
        for part in self._parts:
            try:
                data = self._store.up_to(part.path, 0, part.size + 1)
            except PackedError as error:
                if error.code == "missing-file" and self._is_replaced(part):
                    continue
                raise
            if len(data) != part.size or digest(data) != part.file:
                cause = f"the file {part.path} is damaged: a digest fails"
                raise PackedError("checksum-mismatch", cause)
            names = [entry.name for entry in self._entries[part.first : part.stop]]
            if all(len(self._seen[name]) == self._blocks.get(name) for name in names):
                seen = [[s for _, s in sorted(self._seen[name].items())] for name in names]
                self._check(part, data, seen)

    def _is_replaced(self, part: IndexPart) -> bool:
        """Whether an append has meanwhile merged it into another."""
        return part not in read_parts(self._store, self._entries)

    def _check(self, part: IndexPart, data: bytes, seen: Sequence[Sequence[BlockSummary]]) -> None:
        if part.stride < max(map(len, seen)) or part.stride * part.segments > 2**32:
            raise wrong("has a stride that is out of range")
        blocks = numbered(seen, part.stride)
        pages = PageReader(lambda start, size: data[start : start + size], f"the file {part.path}")
        held: dict[int, Segment] = {}

        def located(number: int) -> tuple[Segment, int]:
            index, block = part.place(number)
            if index not in held:
                held.clear()
                entry = self._entries[index]
                held[index] = Segment(self._store, entry, 0, self._features, whole=False)
            return held[index], block

        for number, item in zip_longest(blocks, pages.items(COUNTS, part.counts)):
            if item is None or item[0] != number:
                raise wrong("does not count each block once")
            if item[1] != blocks[number].counts:
                segment, block = located(number)
                _check_counts(item[1], blocks[number].counts, segment.batch(block))
        ranged = _ranged_blocks(part, pages, blocks)
        _check_hashes(part, pages, [n for n in blocks if n not in ranged], located)


def _check_counts(stated: Counts, known: Counts, batch: Batch) -> None:
    """Another writer may have counted more than we do, or less."""
    for size, count in enumerate(stated):
        if (true := count_up_to(known, size or None)) is None:
            true = sum(batch.bare_pack(index).count(size or None) for index in range(len(batch)))
        if count != true:
            raise wrong("has a wrong count of rules")


def _ranged_blocks(
    part: IndexPart, pages: PageReader, blocks: Mapping[int, BlockSummary]
) -> set[int]:
    way, numbers, last = ORDERS.index(part.order), set(), (-1, "")
    for least, greatest, number in pages.items(RANGES, part.ranges) if part.ranges else ():
        if number not in blocks or (least, greatest) != blocks[number].bounds[way]:
            raise wrong("has a wrong range of ids")
        if sort_key(part.order, least) <= last:
            raise wrong("has ranges of ids that meet or are out of order")
        last = sort_key(part.order, greatest)
        numbers.add(number)
    return numbers


def _check_hashes(
    part: IndexPart,
    pages: PageReader,
    numbers: Sequence[int],
    located: Callable[[int], tuple[Segment, int]],
) -> None:
    if bool(numbers) != bool(part.hashes):
        raise wrong("does not hash just the blocks that have no range")
    if part.hashes is None:
        return
    true = hashed_pairs(
        {n: hashes(Segment.ids(*located(n), whole=True)) for n in numbers}, part.bits
    )
    at = 0
    for first, gaps, blocks in pages.items(HASHES, part.hashes):
        expected = true[at : at + len(gaps)]
        keys = (expected >> 32).tolist()
        if (
            keys[:1] != [first]
            or keys != list(accumulate(gaps, initial=first))[1:]
            or blocks != (expected & 2**32 - 1).tolist()
            or (at and int(true[at - 1]) >> 32 == first)
        ):
            raise wrong("has a wrong hash of an id")
        at += len(gaps)
    if at != len(true):
        raise wrong("lacks the hash of an id")
