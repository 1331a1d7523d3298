"""A valid batch's counts, canonical lines and selection masks."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from ..model.unpacking import Place
from .batch import ABSENT, Batch
from .native import UNBOUNDED, Filled, address, checked, library, zeros

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

_UNKNOWN = 2**64 - 1
_MASK_BYTES = 2**20
_MASK_RULES = 2**14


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


def counts(batch: Batch, max_size: int | None) -> list[int | None]:
    """Each pack's count, or None where it takes more than 64 bits or a little work."""
    found = zeros("Q", len(batch))
    checked(library().pk_count(ctypes.byref(batch.struct()), _bound(max_size), address(found)))
    return [None if count == _UNKNOWN else count for count in found]


def lines(
    batch: Batch,
    max_size: int | None,
    index: int,
    place: Place | None,
    limit: int | None,
    buffer: LineBuffer,
) -> Iterator[tuple[int, memoryview]]:
    """From a place in pack `index` on: a number of rules, and their lines, valid till the next."""
    filled, fill = Filled(), library().pk_text
    with _cursor(batch, max_size, index, place) as cursor:
        while limit != 0:
            items = buffer.items
            needed = fill(cursor, address(items), len(items), _bound(limit), ctypes.byref(filled))
            if checked(needed):
                buffer.items = zeros("B", 2 * needed)
                continue
            if not filled.rules:
                return
            limit = None if limit is None else limit - filled.rules
            yield filled.rules, memoryview(items)[: filled.bytes]


def masks(batch: Batch, max_size: int | None, position: int) -> Iterator[Masks]:
    """The rules of a batch whose first pack is at `position`."""
    import numpy as np

    numbers = np.frombuffer(batch.numbers, np.uint32)
    links = np.frombuffer(batch.links, np.int32)
    in_tree = (links[0::2] | links[1::2]) != ABSENT
    rows, roots = np.empty(_MASK_BYTES, np.bool_), np.empty(_MASK_RULES, np.uint32)
    filled, fill = Filled(), library().pk_masks
    buffers = (rows.ctypes.data, _MASK_BYTES, roots.ctypes.data, _MASK_RULES)
    with _cursor(batch, max_size, 0, None) as cursor:
        while not checked(fill(cursor, *buffers, ctypes.byref(filled))) and filled.rules:
            span = batch.contexts(filled.pack)
            yield Masks(
                position + filled.pack,
                numbers[span.start : span.stop][in_tree[span.start : span.stop]],
                roots[: filled.rules].copy(),
                rows[: filled.bytes].reshape(filled.rules, -1).copy(),
            )


@contextmanager
def _cursor(batch: Batch, max_size: int | None, index: int, place: Place | None) -> Iterator[int]:
    root, selected = 0, None
    if place is not None:
        span = batch.contexts(index)
        numbers = batch.numbers[span.start : span.stop]
        root, selected = numbers.index(place[0]), bytes([n in place[1] for n in numbers])
    struct = batch.struct()  # The cursor points to it.
    cursor = library().pk_open(ctypes.byref(struct), _bound(max_size), index, root, selected)
    if not cursor:
        raise MemoryError
    try:
        yield cursor
    finally:
        library().pk_close(cursor)


def _bound(number: int | None) -> int:
    return UNBOUNDED if number is None else min(number, UNBOUNDED)
