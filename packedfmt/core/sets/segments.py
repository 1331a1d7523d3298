"""The segments that an archive gets for some packs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from packedfmt._base.workers import Workers, pool_of
from packedfmt.core.archive.building import BuiltSegment, built_segments
from packedfmt.core.kernel.batching import BatchMaker, batches
from packedfmt.core.model.pack import Pack


def segments_of(packs: Iterable[Pack], workers: Workers = None) -> Iterator[BuiltSegment]:
    """They depend on the packs alone, not on where those come from or on the workers."""
    if isinstance(packs, BatchMaker) and packs.workers is not None:
        workers = packs.workers
    with pool_of(workers) as pool:
        blocks = packs.batches(pool) if isinstance(packs, BatchMaker) else batches(_checked(packs))
        yield from built_segments(blocks, pool)


def _checked(packs: Iterable[Pack]) -> Iterator[Pack]:
    for pack in packs:
        if not isinstance(pack, Pack):
            raise TypeError(f"expected a Pack, not {type(pack).__name__}")
        yield pack
