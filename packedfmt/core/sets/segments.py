"""The segments that an archive gets for some packs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from packedfmt._base.workers import Workers, pool_of
from packedfmt.core.archive.building import BuiltSegment, built_segments
from packedfmt.core.model.pack import Pack

from .gathering import blocks_of, workers_of


def segments_of(packs: Iterable[Pack], workers: Workers = None) -> Iterator[BuiltSegment]:
    """They depend on the packs alone, not on where those come from or on the workers."""
    with pool_of(workers_of(packs, workers)) as pool:
        yield from built_segments(blocks_of(packs, pool), pool)
