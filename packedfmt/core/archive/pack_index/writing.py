"""From the summaries of blocks to an index's files."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from packedfmt.core.archive.layout import digest
from packedfmt.core.archive.metadata import Entry
from packedfmt.core.archive.pages import Item, write_tree

from .root import IndexPart, binding
from .summary import ORDERS, BlockSummary, sort_key
from .trees import COUNTS, HASHES, RANGES, hash_items, hashed_pairs

#: A part ends with the segment that brings it to so many packs, which bounds a writer's memory.
PART_PACKS = 2**23
#: So few blocks are as soon read as looked up.
FEW_BLOCKS = 8
#: A block that would be bounded by a longer id is hashed.
_BOUND_CHARS = 256
#: With these, an id is sought in vain in a block about once in a hundred times.
_SPARE_BITS = 6


class IndexWriter:
    """Indexes segments as they come, from the one at `first` in the manifest on."""

    def __init__(self, put: Callable[[str, bytes], None], first: int = 0) -> None:
        self._put = put
        self._first = first
        self._parts: list[IndexPart] = []
        self._entries: list[Entry] = []
        self._summaries: list[Sequence[BlockSummary]] = []
        self._packs = 0

    def add(self, entry: Entry, summaries: Sequence[BlockSummary]) -> None:
        self._entries.append(entry)
        self._summaries.append(summaries)
        self._packs += entry.packs
        if self._packs >= PART_PACKS:
            self._end_part()

    def finish(self) -> list[IndexPart]:
        if sum(map(len, self._summaries)) > FEW_BLOCKS:
            self._end_part()
        return self._parts

    def _end_part(self) -> None:
        part, data = _built(self._first, self._entries, self._summaries)
        if all(part.file != earlier.file for earlier in self._parts):
            self._put(part.path, data)
        self._parts.append(part)
        self._first, self._entries, self._summaries, self._packs = part.stop, [], [], 0


def numbered(segments: Sequence[Sequence[BlockSummary]], stride: int) -> dict[int, BlockSummary]:
    return {
        number: summary
        for place, summaries in enumerate(segments)
        for number, summary in enumerate(summaries, place * stride)
    }


def _built(
    first: int, entries: Sequence[Entry], segments: Sequence[Sequence[BlockSummary]]
) -> tuple[IndexPart, bytes]:
    stride = max(map(len, segments))
    blocks = numbered(segments, stride)
    order, ranges = max(((o, _ranges(blocks, o)) for o in ORDERS), key=lambda way: len(way[1]))
    ranged = {number for _, _, number in ranges}
    rest = {number: block.hashes for number, block in blocks.items() if number not in ranged}
    bits = min(sum(map(len, rest.values())).bit_length() + _SPARE_BITS, 32)
    file = bytearray()
    tops = (
        write_tree(file, COUNTS, ([number, block.counts] for number, block in blocks.items())),
        write_tree(file, RANGES, ranges) if ranges else None,
        write_tree(file, HASHES, hash_items(hashed_pairs(rest, bits))) if rest else None,
    )
    data = bytes(file)
    covered = first, len(entries), binding(entries)
    return IndexPart(*covered, digest(data), len(data), stride, order, bits, *tops), data


def _ranges(blocks: Mapping[int, BlockSummary], order: str) -> list[Item]:
    """As many blocks as can be had whose ranges of ids do not meet."""
    way = ORDERS.index(order)
    bounded: list[Item] = [
        [*block.bounds[way], number]
        for number, block in blocks.items()
        if max(map(len, block.bounds[way])) <= _BOUND_CHARS
    ]
    chosen: list[Item] = []
    for item in sorted(bounded, key=lambda item: sort_key(order, item[1])):
        if not chosen or sort_key(order, chosen[-1][1]) < sort_key(order, item[0]):
            chosen.append(item)
    # A lone range is most likely that of random ids, and would be searched for every id.
    return chosen if len(chosen) > 1 else []
