"""The segments that an archive gets for some packs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .._workers import Workers, pool_of
from ..archive.building import BuiltSegment, built_segments
from ..kernel.batching import batches
from ..model.pack import Pack


def segments_of(packs: Iterable[Pack], workers: Workers = None) -> Iterator[BuiltSegment]:
    with pool_of(workers) as pool:
        yield from built_segments(batches(packs), pool)
