"""Finding every pack that has some id, where a rule set's own look-up gives the first."""

from __future__ import annotations

from collections.abc import Iterator, Set

from packedfmt.core.model.pack import Pack

from .ruleset import RuleSet, source_of
from .sources import ArchiveSource


def packs_with_ids(rules: RuleSet, ids: Set[str]) -> Iterator[Pack]:
    """In the set's order. An archive reads only the blocks that its index names."""
    with source_of(rules) as source:
        if isinstance(source, ArchiveSource):
            positions = [at for pack_id in ids for at in source.archive.find_all(pack_id)]
            yield from map(source.pack, sorted(positions))
            return
        for batch in source.batches():
            yield from (batch.pack(n) for n, own in enumerate(batch.ids) if own in ids)
