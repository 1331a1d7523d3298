"""The three trees of a part, and the entries of the one for hashes."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING

from packedfmt.core.archive.pages import Item, TreeKind, first_key

from .summary import summed

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

#: A block's number and its counts.
COUNTS = TreeKind((int, list), (int, list), lambda i: [i[0][0], summed([e[1] for e in i])], 32)
#: A block's least id, its greatest, and its number.
RANGES = TreeKind((str, str, int), (str,), first_key, 64)
#: A first key, the gap before each key from that on, and each key's block.
HASHES = TreeKind((int, list, list), (int,), first_key, 1)

_KEYS_A_PAGE = 1024


def hashed_pairs(blocks: Mapping[int, array[int]], bits: int) -> NDArray[np.uint64]:
    """Each distinct key and number of a block that has it, as `key << 32 | number`, ascending."""
    import numpy as np

    pairs, at = np.empty(sum(map(len, blocks.values())), np.uint64), 0
    for number, hashes in blocks.items():
        keys = np.frombuffer(hashes, np.uint32) >> (32 - bits)
        pairs[at : at + len(keys)] = keys.astype(np.uint64) << 32 | number
        at += len(keys)
    pairs.sort()
    is_new: NDArray[np.bool_] = np.concatenate([[True], pairs[1:] != pairs[:-1]])
    return pairs[is_new]


def hash_items(pairs: NDArray[np.uint64]) -> Iterator[Item]:
    import numpy as np

    start = 0
    while start < len(pairs):
        # The blocks of one key stay together.
        last = pairs[min(start + _KEYS_A_PAGE, len(pairs)) - 1] | 2**32 - 1
        stop = int(pairs.searchsorted(last, side="right"))
        keys, numbers = pairs[start:stop] >> 32, pairs[start:stop] & 2**32 - 1
        yield [int(keys[0]), np.diff(keys, prepend=keys[0]).tolist(), numbers.tolist()]
        start = stop
