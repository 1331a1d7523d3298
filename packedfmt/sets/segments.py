"""The segments that an archive gets for some packs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..archive.building import BuiltSegment, built_segments
from ..kernel.batching import batches
from ..model.pack import Pack


def segments_of(packs: Iterable[Pack]) -> Iterator[BuiltSegment]:
    return built_segments(batches(packs))
