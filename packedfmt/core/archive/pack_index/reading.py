"""Asking an index. Where it is damaged it gives no answer, and the blocks are read instead."""

from __future__ import annotations

import zlib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate
from typing import NamedTuple, TypeVar

from packedfmt._base.errors import PackedError
from packedfmt._base.reporting import note
from packedfmt.core.archive.metadata import Entry
from packedfmt.core.archive.pages import DAMAGE_CODES, PageReader, Pointer
from packedfmt.core.archive.store import Store

from .root import IndexPart, SegmentSpan, read_parts, spans, wrong
from .summary import count_up_to, sort_key
from .trees import COUNTS, HASHES, RANGES

_T = TypeVar("_T")


class Skipped(NamedTuple):
    """How far a part's counts reach."""

    #: The rules that are still to be skipped.
    left: int
    #: The first block that could not be passed, or None if all were.
    number: int | None = None
    #: Whether that is for want of its count, and not for having too many rules.
    uncounted: bool = False


class PartReader:
    def __init__(self, store: Store, part: IndexPart) -> None:
        self._part = part
        self._pages = PageReader(
            lambda start, size: store.read(part.path, start, size), f"the file {part.path}"
        )

    def candidates(self, pack_id: str) -> list[tuple[int, int]]:
        """The segment and place of each block that may have the id, in order."""
        part, numbers = self._part, []
        key = sort_key(part.order, pack_id)
        if part.ranges:
            item = self._pages.floor(RANGES, part.ranges, key, lambda i: sort_key(part.order, i[0]))
            if item and key <= sort_key(part.order, item[1]):
                numbers.append(item[2])
        if part.hashes:
            wanted = zlib.crc32(pack_id.encode(errors="surrogatepass")) >> (32 - part.bits)
            if item := self._pages.floor(HASHES, part.hashes, wanted, lambda i: i[0]):
                keys = list(accumulate(item[1], initial=item[0]))[1:]
                numbers += item[2][bisect_left(keys, wanted) : bisect_right(keys, wanted)]
        return list(map(part.place, sorted(numbers)))

    def skipped(self, start: int, skip: int, max_size: int | None) -> Skipped:
        """Pass whole blocks, from the one numbered `start` on, while they have `skip` rules."""

        def within(pointer: Pointer, first: int, left: int, depth: int) -> Skipped:
            page = self._pages.page(COUNTS, pointer, depth)
            numbers = [item[0] for item in page.items]
            if numbers[0] != first or numbers != sorted(set(numbers)):
                raise wrong("has blocks that are out of order")
            for at in range(max(bisect_right(numbers, start) - 1, 0), len(numbers)):
                number, counts = page.items[at]
                count = count_up_to(counts, max_size)
                if number >= start and count is not None and count <= left:
                    left -= count
                elif page.below:
                    found = within(Pointer.of(page.below[at]), number, left, depth + 1)
                    if found.number is not None:
                        return found
                    if number >= start:
                        raise wrong("has a sum that disagrees with its terms")
                    left = found.left
                elif number >= start:
                    self._part.place(number)
                    return Skipped(left, number, count is None)
            return Skipped(left)

        return within(self._part.counts, 0, skip, 0)


class PackIndex:
    """Nothing is read before the first question. Several threads may ask at once."""

    def __init__(self, store: Store, entries: Sequence[Entry]) -> None:
        self._store = store
        self._entries = entries
        self._readers: dict[IndexPart, PartReader] | None = None

    def ask(self, part: IndexPart | None, question: Callable[[PartReader], _T]) -> _T | None:
        """A part's answer, or None if its segments have to be read instead."""
        if part is None or (reader := self._loaded().get(part)) is None:
            return None
        with self._given_up_if_damaged(part):
            return question(reader)
        return None

    def spans(self) -> Iterator[SegmentSpan]:
        return spans(list(self._loaded()), len(self._entries))

    def _loaded(self) -> dict[IndexPart, PartReader]:
        if self._readers is None:
            parts: list[IndexPart] = []
            with self._given_up_if_damaged(None):
                parts = read_parts(self._store, self._entries)
            self._readers = {part: PartReader(self._store, part) for part in parts}
        return self._readers

    @contextmanager
    def _given_up_if_damaged(self, part: IndexPart | None) -> Iterator[None]:
        try:
            yield
        except PackedError as error:
            if error.code not in DAMAGE_CODES:
                raise
            if part is not None:
                self._readers = {p: r for p, r in self._loaded().items() if p != part}
            note(f"reading the packs, as the pack index cannot be used: {error.cause}")
