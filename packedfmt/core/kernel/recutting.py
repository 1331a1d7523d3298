"""Batches of any size, cut again where `batching.batches` would cut their packs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np
from numpy.typing import NDArray

from . import batching
from .batch import Batch


def recut(batches: Iterable[Batch]) -> Iterator[Batch]:
    joiner = _BatchJoiner()
    for batch in batches:
        done = 0
        while done < len(batch):
            if batch.extras:
                joiner.add(batch.pack(done))
                done += 1
            else:
                done = joiner.take(batch, done)
            if joiner.is_full():
                yield joiner.batch()
                joiner = _BatchJoiner()
    if joiner.ids:
        yield joiner.batch()


class _BatchJoiner(batching.BatchBuilder):
    def take(self, batch: Batch, first: int) -> int:
        """Add packs from `first` on, until full. Returns the first that is left."""
        starts = np.frombuffer(batch.starts, np.int32).reshape(-1, 3)[first:]
        starts = starts[: batching.BATCH_PACKS - len(self.ids) + 1]
        own = starts - starts[0, [0, 1, 1]]
        items = own[1:, 0] + own[1:, 1]
        count = _reaching(items, batching.BATCH_ITEMS - self.items())

        rows = np.frombuffer(batch.constraints, np.int32).reshape(-1, 4)
        rows = rows[starts[0, 1] : starts[count, 1]]
        symbols, first_rows = _first_uses(rows, batch.symbols.count)
        strings = [batch.symbols[symbol] for symbol in symbols.tolist()]
        id_bytes = [len(pack_id.encode()) + 1 for pack_id in batch.ids[first : first + count]]
        bounds = np.frombuffer(batch.symbols.starts, np.int64)
        is_new = ~np.fromiter(map(self._codes.__contains__, strings), np.bool_, len(strings))
        added = np.append(0, np.cumsum((bounds[symbols + 1] - bounds[symbols]) * is_new))
        needed = np.searchsorted(first_rows, own[1 : count + 1, 1])
        sizes = added[needed] + np.cumsum(id_bytes)
        count = _reaching(sizes, batching.BATCH_BYTES - self.string_bytes())

        used = needed[count - 1]
        # The spare item is for values that are nodes, which are looked up and passed over.
        codes = np.zeros(batch.symbols.count + 1, np.int32)
        codes[symbols[:used]] = list(map(self._codes.__getitem__, strings[:used]))
        rows = rows[: own[count, 1]].copy()
        values = rows[:, 3]
        rows[:, 1] = ~codes[rows[:, 1]]
        rows[:, 3] = np.where(values < 0, codes[np.maximum(~values, -1)], values)

        held = len(self._constraints) // 4
        moved = own[:count] + np.array([len(self._numbers), held, held], np.int32)
        low, high = starts[[0, count], 0].tolist()
        self._starts.frombytes(moved.tobytes())
        self._numbers += batch.numbers[low:high]
        self._links += batch.links[2 * low : 2 * high]
        self._listed += batch.listed[low:high]
        self._constraints.frombytes(rows.tobytes())
        self.ids += batch.ids[first : first + count]
        self._id_bytes += sum(id_bytes[:count])
        return first + count


def _reaching(totals: NDArray[np.integer], room: int) -> int:
    """How many packs it takes to fill the room, or all of them."""
    return min(int(np.searchsorted(totals, room)) + 1, len(totals))


def _first_uses(
    rows: NDArray[np.int32], symbols: int
) -> tuple[NDArray[np.integer], NDArray[np.integer]]:
    """The symbols of some constraints by first use, and the constraint of that use."""
    uses = np.stack([rows[:, 1], np.maximum(~rows[:, 3], -1)], 1).ravel()
    first = np.full(symbols + 1, len(uses))
    np.minimum.at(first, uses, np.arange(len(uses)))
    places = np.sort(first[:-1][first[:-1] < len(uses)])
    return uses[places], places >> 1
