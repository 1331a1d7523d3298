"""A valid batch's counts, canonical lines and selection masks."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import TYPE_CHECKING, NamedTuple

from packedfmt._base.workers import map_on_threads
from packedfmt.core.model.pack import rule_at, unpacking
from packedfmt.core.model.unpacking import Place

from . import rewrite
from .batch import ABSENT, Batch
from .native import NONE, UNBOUNDED, BatchStruct, Filled, address, checked, library, zeros

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_UNKNOWN = 2**64 - 1
#: As MOST_SIZES in count.c.
_MOST_SIZES = 64
_MASK_BYTES = 2**20
_MASK_RULES = 2**14
#: About how much text a thread makes at a time.
_PART_BYTES = 2**20
_LIGHT_CONSTRAINTS = 2**18
_REFERENCE_BYTES = 2**16

_Lines = Iterator[tuple[int, memoryview]]


class Masks(NamedTuple):
    """Some consecutive rules of one pack, as NumPy arrays.

    Rule `i` has the root `roots[i]`, and selects `contexts[selected[i]]`.
    """

    position: int
    contexts: NDArray[np.uint32]
    roots: NDArray[np.uint32]
    selected: NDArray[np.bool_]


class LineBuffer:
    """Where lines are put together. It is small enough to stay in the processor's cache."""

    def __init__(self, size: int = 2**18) -> None:
        self.items = zeros("B", size)
        #: Those that other threads have used and may use again.
        self.spare: list[LineBuffer] = []


def counts(batch: Batch, max_size: int | None) -> Sequence[int | None]:
    """Each pack's count, or None where it takes more than 64 bits or a little work."""
    found = zeros("Q", len(batch))
    checked(library().pk_count(ctypes.byref(batch.struct()), _bound(max_size), address(found)))
    if _UNKNOWN not in (known := found.tolist()):
        return known
    return [None if count == _UNKNOWN else count for count in known]


def counts_by_size(batch: Batch) -> list[int]:
    """The number of a batch's rules, then of those up to size 1, 2 and so on while that is quick.

    It ends early at the size that takes in every rule, and is empty if a pack is slow to count.
    """
    each, by_size = zeros("Q", len(batch)), zeros("Q", _MOST_SIZES)
    arguments = ctypes.byref(batch.struct()), address(each), address(by_size)
    if checked(library().pk_count_sizes(*arguments)) == NONE:
        return []
    total = sum(each)
    if total >= _UNKNOWN:
        total = sum(batch.bare_pack(i).count() if n == _UNKNOWN else n for i, n in enumerate(each))
    found, so_far = [total], 0
    for count in by_size:
        if count == _UNKNOWN:
            break
        found.append(so_far := so_far + count)
        if so_far == total:
            break
    return found


def lines(
    batch: Batch,
    max_size: int | None,
    index: int,
    place: Place | None,
    limit: int | None,
    buffer: LineBuffer,
    threads: int = 1,
) -> _Lines:
    """From a place in pack `index` on: a number of rules, and their lines, valid till the next."""
    if rewrite.FEATURE in batch.extras:
        yield from _gathered(_reference_lines(batch, max_size, index, place), limit)
        return
    cursor = _RuleCursor.at(batch, max_size, index, place)
    if threads == 1 or not _is_light(batch):
        yield from cursor.lines(limit, buffer)
        return
    spare = buffer.spare

    def begun(part: _RuleCursor, rules: int) -> tuple[_Lines, LineBuffer]:
        try:
            own = spare.pop()
        except IndexError:
            own = LineBuffer(2 * _PART_BYTES)
        # A part nearly always fits in its buffer. If not, the rest is made as it is asked for.
        chunks = part.lines(rules, own)
        return chain([next(chunks)], chunks), own

    for chunks, own in map_on_threads(lambda part: begun(*part), cursor.parts(limit), threads):
        yield from chunks
        spare.append(own)


def _reference_lines(
    batch: Batch, max_size: int | None, index: int, place: Place | None
) -> Iterator[bytes]:
    """The kernel cannot print what rewrite rules add."""
    for pack in map(batch.pack, range(index, len(batch))):
        rules = unpacking(pack, max_size)
        for found in rules.places(place):
            yield f"{rule_at(pack, rules, found)}\n".encode()
        place = None


def _gathered(lines: Iterator[bytes], limit: int | None) -> _Lines:
    held, rules = bytearray(), 0
    for line in islice(lines, _bound(limit)):
        held += line
        rules += 1
        if len(held) >= _REFERENCE_BYTES:
            yield rules, memoryview(held)
            held, rules = bytearray(), 0
    if rules:
        yield rules, memoryview(held)


def _is_light(batch: Batch) -> bool:
    """Whether each part can afford to set up the text of its packs afresh."""
    return (
        len(batch.constraints) <= 4 * _LIGHT_CONSTRAINTS
        and max(batch.string_bytes()) <= _PART_BYTES
    )


def masks(
    batch: Batch, max_size: int | None, position: int, index: int = 0, place: Place | None = None
) -> Iterator[Masks]:
    """The rules of a batch whose first pack is at `position`, from a place in pack `index` on."""
    import numpy as np

    numbers = np.frombuffer(batch.numbers, np.uint32)
    links = np.frombuffer(batch.links, np.int32)
    in_tree = (links[0::2] | links[1::2]) != ABSENT
    rows, roots = np.empty(_MASK_BYTES, np.bool_), np.empty(_MASK_RULES, np.uint32)
    filled, fill = Filled(), library().pk_masks
    buffers = (rows.ctypes.data, _MASK_BYTES, roots.ctypes.data, _MASK_RULES)
    cursor = _RuleCursor.at(batch, max_size, index, place)
    while not checked(fill(cursor.address, *buffers, ctypes.byref(filled))) and filled.rules:
        span = batch.contexts(filled.pack)
        yield Masks(
            position + filled.pack,
            numbers[span.start : span.stop][in_tree[span.start : span.stop]],
            roots[: filled.rules].copy(),
            rows[: filled.bytes].reshape(filled.rules, -1).copy(),
        )


class _RuleCursor:
    """A place among a batch's rules. It lives as long as any thread can reach it."""

    def __init__(self, address: int | None, batch: Batch, struct: BatchStruct) -> None:
        self._close = library().pk_close
        self.address = address
        self._pointed_to = batch, struct
        if not address:
            raise MemoryError

    def __del__(self) -> None:
        if self.address:
            self._close(self.address)

    @classmethod
    def at(cls, batch: Batch, max_size: int | None, index: int, place: Place | None) -> _RuleCursor:
        root, selected = 0, None
        if place is not None:
            span = batch.contexts(index)
            numbers = batch.numbers[span.start : span.stop]
            root, selected = numbers.index(place[0]), bytes([n in place[1] for n in numbers])
        struct = batch.labelled_struct()
        opened = library().pk_open(ctypes.byref(struct), _bound(max_size), index, root, selected)
        return cls(opened, batch, struct)

    def lines(self, limit: int | None, buffer: LineBuffer) -> _Lines:
        filled, fill = Filled(), library().pk_text
        while limit != 0:
            items = buffer.items
            room = address(items), len(items)
            if needed := checked(fill(self.address, *room, _bound(limit), ctypes.byref(filled))):
                buffer.items = zeros("B", 2 * needed)
                continue
            if not filled.rules:
                return
            limit = None if limit is None else limit - filled.rules
            yield filled.rules, memoryview(items)[: filled.bytes]

    def parts(self, limit: int | None) -> Iterator[tuple[_RuleCursor, int]]:
        """The rules from here on in stretches: a cursor on each, and its number of rules."""
        filled, split_off = Filled(), library().pk_split_off
        while limit != 0:
            part = split_off(self.address, _PART_BYTES, _bound(limit), ctypes.byref(filled))
            if not filled.rules:
                return
            limit = None if limit is None else limit - filled.rules
            yield _RuleCursor(part, *self._pointed_to), filled.rules


def _bound(number: int | None) -> int:
    return UNBOUNDED if number is None else min(number, UNBOUNDED)
