"""The weights that pick the best candidates from fixed n-best lists, by exact line searches."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from .native import library

Floats = NDArray[np.float64]
#: Scores summed statistics, which lie along the last axis. Higher is better.
Metric = Callable[[Floats], Floats]
#: One sentence's candidates: for the values of its features, each one's statistics.
NbestList = Mapping[tuple[float, ...], Sequence[float]]

_CLIMBS = 8
_SWEEPS = 4
_REACH = 0.5
_NARROWEST = 1e-4


class NbestLists:
    """Lists, of which none is empty, as flat arrays. Of equal candidates the first wins."""

    def __init__(self, lists: Sequence[NbestList], metric: Metric) -> None:
        self._metric = metric
        self._sizes = np.array([len(candidates) for candidates in lists], np.int64)
        self._starts = np.append(0, self._sizes.cumsum())
        self._owners = np.arange(len(lists)).repeat(self._sizes)
        self._statistics = np.array([row for one in lists for row in one.values()], np.float64)
        values = np.array([row for one in lists for row in one], np.float64)
        # Only differences within a list decide.
        self._values = np.ascontiguousarray((values - values[self._starts[self._owners]]).T)
        self._once = np.ones(len(lists))

    def score(self, weights: Floats, counts: Floats | None = None) -> float:
        """The metric for the candidates that win. `counts` says how often each list counts."""
        heights = self._sums(weights)
        leaders, *_ = self._envelopes(heights, heights, 0.0)
        counts = self._once if counts is None else counts
        return float(self._metric((self._statistics[leaders] * counts[:, None]).sum(0)))

    def optimum(self, start: Floats, random: np.random.Generator) -> Floats:
        """The mean of some climbs from `start`, each on its own bootstrap sample of the lists.

        What suits only a few sentences differs from sample to sample, and so cancels out. If the
        mean gains nothing, the result is the best of the climbs, one on all lists, and `start`.
        """
        # The lists say nothing of a feature that never varies, so its weight stays.
        spreads = np.array([self._spread(row) for row in self._values])
        free = spreads > 0
        if not free.any():
            return start
        # A step of 1 on any axis moves the scores about as much, whatever the feature's unit.
        axes = np.eye(len(start))[free] / spreads[free, None]
        # Far from where they were decoded, the lists no longer say what the decoder would do.
        reach = _REACH * float(np.abs(start * spreads).max()) or 1.0
        size = len(self._sizes)
        samples = [
            np.bincount(row, None, size) for row in random.integers(size, size=(_CLIMBS, size))
        ]
        peaks = [
            self._climb(start, axes, reach, counts.astype(float), random) for counts in samples
        ]
        mean = np.where(free, np.mean(peaks, 0), start)
        if self.score(mean) > self.score(start):
            return mean
        peaks.append(self._climb(start, axes, reach, self._once, random))
        return max([start, *peaks], key=self.score)

    def _spread(self, values: Floats) -> float:
        """A feature's standard deviation within a list, on average."""
        means = np.bincount(self._owners, values) / self._sizes
        variances = np.bincount(self._owners, (values - means[self._owners]) ** 2) / self._sizes
        return float(np.sqrt(variances.mean()))

    def _climb(
        self,
        weights: Floats,
        axes: Floats,
        reach: float,
        counts: Floats,
        random: np.random.Generator,
    ) -> Floats:
        best, heights = self.score(weights, counts), self._sums(weights)
        for _ in range(_SWEEPS):
            before = best
            mixtures = random.normal(
                scale=len(axes) ** -0.5, size=((len(axes) + 1) // 2, len(axes))
            )
            for direction in random.permutation(np.concatenate([axes, mixtures @ axes])):
                slopes = self._sums(direction)
                step, score = self._best_step(heights, slopes, reach, counts)
                if score > best:
                    weights, best = weights + step * direction, score
                    heights += step * slopes
            if best == before:
                break
        return weights

    def line_search(self, weights: Floats, direction: Floats, reach: float) -> tuple[float, float]:
        """The best step within `reach` either way, and its score."""
        return self._best_step(self._sums(weights), self._sums(direction), reach, self._once)

    def _best_step(
        self, heights: Floats, slopes: Floats, reach: float, counts: Floats
    ) -> tuple[float, float]:
        leaders, places, losers, takers = self._envelopes(heights, slopes, reach)
        order = np.flatnonzero(counts[self._owners[takers]])
        order = order[places[order].argsort(kind="stable")]
        losers, takers, rows = losers[order], takers[order], self._statistics
        first = (rows[leaders] * counts[:, None]).sum(0, keepdims=True)
        changes = (rows[takers] - rows[losers]) * counts[self._owners[takers], None]
        edges = np.concatenate([[-reach], places[order], [reach]])
        wide = np.diff(edges) > _NARROWEST * reach
        wide[np.diff(edges).argmax()] = True
        scores = self._metric(np.concatenate([first, changes]).cumsum(0)[wide])
        steps = (edges[:-1] + edges[1:])[wide] / 2
        best = np.lexsort((np.abs(steps), -scores))[0]
        return float(steps[best]), float(scores[best])

    def _sums(self, weights: Floats) -> Floats:
        features, candidates = self._values.shape
        weights = np.ascontiguousarray(weights, np.float64).reshape(features)
        sums = np.empty(candidates)
        library().pk_weighted_sums(
            self._values.ctypes.data, features, candidates, weights.ctypes.data, sums.ctypes.data
        )
        return sums

    def _envelopes(
        self, heights: Floats, slopes: Floats, reach: float
    ) -> tuple[NDArray[np.int64], Floats, NDArray[np.int64], NDArray[np.int64]]:
        leaders, places = np.empty(len(self._sizes), np.int64), np.empty(len(heights))
        losers, takers = np.empty((2, len(heights)), np.int64)
        count = library().pk_upper_envelopes(
            *(given.ctypes.data for given in (heights, slopes, self._starts)),
            *(len(leaders), reach),
            *(found.ctypes.data for found in (leaders, places, losers, takers)),
        )
        return leaders, places[:count], losers[:count], takers[:count]
