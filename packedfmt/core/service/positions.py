"""Where a served set's ids are, in 16 bytes a pack and without the ids themselves."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Iterator

import numpy as np


class IdPositions:
    """Is given all the ids in order, is sorted, and can then be searched."""

    def __init__(self) -> None:
        self._unsorted = array("q")
        self._hashes = self._positions = np.empty(0, np.int64)

    def extend(self, ids: Iterable[str]) -> None:
        self._unsorted.extend(map(hash, ids))

    def sort(self) -> None:
        hashes, self._unsorted = np.array(self._unsorted, np.int64), array("q")
        self._positions = hashes.argsort(kind="stable")
        self._hashes = hashes[self._positions]

    def candidates(self, pack_id: str) -> Iterator[int]:
        """The positions whose ids have this one's hash, in order."""
        wanted = hash(pack_id)
        first, stop = self._hashes.searchsorted(wanted), self._hashes.searchsorted(wanted, "right")
        return map(int, self._positions[first:stop])
