"""One pass over a set that applies every condition."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from packedfmt._base.errors import excerpt
from packedfmt._base.reporting import warn
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model import Pack
from packedfmt.core.sets.gathering import prompt_batches
from packedfmt.core.sets.ruleset import RuleSet, source_of
from packedfmt.core.sets.sources import ArchiveSource, Source

from .rule_conditions import RuleConditions
from .score_conditions import ScoreCondition, ScoreNames


def selected_packs(
    rules: RuleSet,
    ids: Collection[str] | None,
    scores: Sequence[ScoreCondition],
    names: ScoreNames,
    conditions: RuleConditions,
) -> Iterator[Pack]:
    """The rules that meet `conditions`, of the packs that have one of `ids` and such `scores`."""
    unseen = set(ids or ())
    with source_of(rules) as source:
        # A score that no header names may be in any pack.
        for batch in _batches(source, None if names.missing else ids):
            if names.missing:
                names.see(batch.packs())
            indices: Sequence[int] = range(len(batch))
            if ids is not None:
                indices = [index for index, pack_id in enumerate(batch.ids) if pack_id in ids]
                unseen.difference_update(batch.ids)
            if scores:
                packs = zip(indices, map(batch.pack, indices), strict=True)
                indices = [index for index, pack in packs if all(s.holds(pack) for s in scores)]
            yield from conditions.select(batch, indices)
    names.check(rules.label)
    if unseen:
        others = f", nor {len(unseen) - 1:,} more of those given" * (len(unseen) > 1)
        warn(f"{rules.label}: no pack has the id {excerpt(min(unseen))}{others}")


def _batches(source: Source, ids: Collection[str] | None) -> Iterator[Batch]:
    """An archive keeps its ids apart, so only the blocks that have one of `ids` are read."""
    if ids is None or not isinstance(source, ArchiveSource):
        return prompt_batches(source.parts())
    found = (source.archive.batch_at(n) for n, pack_id in enumerate(source.ids()) if pack_id in ids)
    return (next(same)[1] for _, same in groupby(found, key=lambda block: block[0]))
