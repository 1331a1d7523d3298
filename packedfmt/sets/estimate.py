"""How large a rule set's enumerated text is, from an even sample of its rules."""

from __future__ import annotations

from collections.abc import Iterable

from ..model.pack import Pack
from .runs import Run

_SAMPLES = 64
# Finding a rule in a very wide pack is slow, so fewer of those are measured.
_SAMPLED_CONSTRAINTS = 50_000


def estimate(
    runs: Iterable[Run], max_size: int | None, skip: int, limit: int | None
) -> tuple[int, int]:
    """The exact number of rules in a range, and about how many bytes their lines take."""
    # Every `stride`-th rule of the range, by its number there. The stride doubles as it grows.
    samples: dict[int, tuple[Pack, int]] = {}
    stride, end = 1, -skip
    for run in runs:
        for index, count in enumerate(run.counts(max_size)):
            start, end = end, end + count if limit is None else min(end + count, limit)
            if end > stride * _SAMPLES:
                stride = 1 << (end // _SAMPLES).bit_length()
                samples = {n: sample for n, sample in samples.items() if n % stride == 0}
            if numbers := range(-(-max(start, 0) // stride) * stride, end, stride):
                pack = run.pack(index)
                samples |= {n: (pack, n - start) for n in numbers}
            if end == limit:
                return end, _size(samples, end, max_size)
    return max(end, 0), _size(samples, max(end, 0), max_size)


def _size(samples: dict[int, tuple[Pack, int]], rules: int, max_size: int | None) -> int:
    chosen = list(samples.values())
    work = sum(len(pack.source.constraints) + len(pack.target.constraints) for pack, _ in chosen)
    step = 1 + min(work // _SAMPLED_CONSTRAINTS, len(chosen) // 3)
    lengths = [
        len(str(pack.rule(k, max_size)).encode()) + 1
        for pack, k in _scattered(chosen[step // 2 :: step], rules // max(len(chosen), 1), max_size)
    ]
    return rules * sum(lengths) // max(len(lengths), 1)


def _scattered(
    samples: list[tuple[Pack, int]], stride: int, max_size: int | None
) -> Iterable[tuple[Pack, int]]:
    """Move each on within its stride: at a power of two, a pack's rules are unusually small."""
    import random

    generator = random.Random(0)
    for pack, k in samples:
        yield pack, generator.randrange(k, min(k + stride, pack.count(max_size)))
