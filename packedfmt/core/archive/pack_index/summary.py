"""What the index records of a block, and sums of its counts."""

from __future__ import annotations

import zlib
from array import array
from collections.abc import Sequence
from typing import NamedTuple

from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.unpack import counts_by_size

ORDERS = ("text", "length")

#: The number of all rules, and then of those up to size 1, 2, and so on. Empty if none is known.
Counts = list[int]


class BlockSummary(NamedTuple):
    counts: Counts
    #: The least and the greatest id in each of the ORDERS.
    bounds: tuple[tuple[str, str], ...]
    #: Of each id. They may be left out where only an index is to be checked.
    hashes: array[int]


def summarised(batch: Batch, *, hashed: bool = True) -> BlockSummary:
    ids = batch.ids
    by_text = by_length = min(ids), max(ids)
    if len(set(map(len, ids))) > 1:
        ordered = sorted(sorted(ids), key=len)
        by_length = ordered[0], ordered[-1]
    return BlockSummary(counts_by_size(batch), (by_text, by_length), hashes(ids if hashed else ()))


def hashes(ids: Sequence[str]) -> array[int]:
    return array("I", map(zlib.crc32, map(str.encode, ids)))


def sort_key(order: str, pack_id: str) -> tuple[int, str]:
    return len(pack_id) if order == "length" else 0, pack_id


def count_up_to(counts: Counts, max_size: int | None) -> int | None:
    """None where the counts do not tell."""
    if not counts:
        return None
    if max_size is None:
        return counts[0]
    if max_size < len(counts):
        return counts[max_size]
    return counts[0] if _is_complete(counts) else None


def summed(terms: Sequence[Counts]) -> Counts:
    if not all(terms):
        return []
    cut_short = [len(counts) for counts in terms if not _is_complete(counts)]
    length = min(cut_short, default=max(map(len, terms)))
    padded = (counts[:length] + counts[:1] * (length - len(counts)) for counts in terms)
    return list(map(sum, zip(*padded, strict=True)))


def _is_complete(counts: Counts) -> bool:
    return len(counts) > 1 and counts[-1] == counts[0]
