"""How large a rule set's enumerated text is, from a uniform sample of its rules."""

from __future__ import annotations

import heapq
from collections.abc import Iterable

from packedfmt.core.model.pack import Pack

from .runs import Run

_SAMPLES = 128
# Finding a rule in a very wide pack is slow, so fewer of those are measured.
_SAMPLED_CONSTRAINTS = 100_000


def estimate(
    runs: Iterable[Run], max_size: int | None, skip: int, limit: int | None
) -> tuple[int, int]:
    """The exact number of rules in a range, and about how many bytes their lines take."""
    import random

    generator = random.Random(0)
    samples: dict[int, tuple[Pack, int]] = {}
    # Reservoirs of one rule each, by the number of rules after which each is next replaced.
    due = [(0, slot) for slot in range(_SAMPLES)]
    end = -skip
    packs = ((run, *counted) for run in runs for counted in enumerate(run.counts(max_size)))
    for run, index, count in packs:
        start, end = end, end + count if limit is None else min(end + count, limit)
        pack = None
        while due[0][0] < end:
            slot, pack = due[0][1], pack or run.pack(index)
            samples[slot] = pack, generator.randrange(max(start, 0), end) - start
            heapq.heapreplace(due, (end * 2**32 // generator.randint(1, 2**32), slot))
        if end == limit:
            break
    lengths, work = [], 0
    for _, (pack, k) in sorted(samples.items()):
        lengths.append(len(str(pack.rule(k, max_size)).encode()) + 1)
        work += len(pack.source.constraints) + len(pack.target.constraints)
        if work > _SAMPLED_CONSTRAINTS:
            break
    return (end, end * sum(lengths) // len(lengths)) if lengths else (0, 0)
