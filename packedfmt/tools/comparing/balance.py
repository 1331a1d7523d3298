"""Which keys one side has more often than the other, worked out in bounded memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import IO

import numpy as np
from numpy.typing import ArrayLike, NDArray

#: A key, how many more of it the first side has, and the place of its first on each side.
_RECORD = np.dtype([("high", "u8"), ("low", "u8"), ("surplus", "i8"), ("places", "i8", 2)])
_NOWHERE = 2**63 - 1
_HELD_RECORDS = 2**18
_RANGES = 256

_Records = NDArray[np.void]


class Balance:
    """Sorted runs go to `file`, and are read back a range of keys at a time."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._held: list[_Records] = []
        self._held_records = 0
        #: For each run, the offset at which each range starts, and that of its end.
        self._runs: list[NDArray[np.int64]] = []

    def add(self, side: int, digests: Iterable[bytes], place: int, copies: ArrayLike = 1) -> None:
        """Count SHA-256 digests, by their first 128 bits. They stand at `place` and after it."""
        keys = np.frombuffer(b"".join(digests), np.uint64).reshape(-1, 4)
        records = np.empty(len(keys), _RECORD)
        records["high"], records["low"] = keys[:, 0], keys[:, 1]
        records["surplus"] = np.negative(copies) if side else copies
        records["places"][:, side] = np.arange(place, place + len(keys))
        records["places"][:, 1 - side] = _NOWHERE
        self._held.append(records)
        self._held_records += len(records)
        if self._held_records >= _HELD_RECORDS:
            self._spill()

    def surpluses(self) -> Iterator[tuple[int, NDArray[np.int64], NDArray[np.int64]]]:
        """A side, places of keys that it has more of, and how many more. They come in no order."""
        for records in self._ranges():
            for side, sign in enumerate((1, -1)):
                own = records[sign * records["surplus"] > 0]
                yield side, own["places"][:, side], sign * own["surplus"]

    def _spill(self) -> None:
        run = _summed(self._held)
        self._held, self._held_records = [], 0
        ranges = run["high"] // np.uint64(2**64 // _RANGES)
        starts = np.searchsorted(ranges, np.arange(_RANGES + 1, dtype=np.uint64))
        self._runs.append(self._file.tell() + starts * _RECORD.itemsize)
        self._file.write(run.tobytes())

    def _ranges(self) -> Iterator[_Records]:
        if not self._runs:
            yield _summed(self._held)
            return
        self._spill()
        for n in range(_RANGES):
            parts = []
            for offsets in self._runs:
                self._file.seek(offsets[n])
                parts.append(np.frombuffer(self._file.read(offsets[n + 1] - offsets[n]), _RECORD))
            yield _summed(parts)


def _summed(parts: list[_Records]) -> _Records:
    """A record for each key, in order."""
    records = np.frombuffer(b"".join(part.tobytes() for part in parts), _RECORD)
    if not len(records):
        return records
    records = records[np.lexsort((records["low"], records["high"]))]
    high, low = records["high"], records["low"]
    firsts = np.flatnonzero(np.append(True, (high[1:] != high[:-1]) | (low[1:] != low[:-1])))
    summed = records[firsts]
    summed["surplus"] = np.add.reduceat(records["surplus"], firsts)
    summed["places"] = np.minimum.reduceat(records["places"], firsts)
    return summed
