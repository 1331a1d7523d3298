"""Weights that raise the F1 of a development set: minimum error rate training (Och 2003).

Each round decodes, adds the n-best lists to those of earlier rounds, and climbs by exact line
searches to the weights that pick the best trees from them.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from packedfmt._base.reporting import note
from packedfmt.core.model.pack import Pack
from packedfmt.structures.graph import Graph

from .decoding import Decoder
from .decoding.chart import Chart, RuleStore
from .decoding.examples import Floats
from .evaluation import Overlap, overlap, total, triples

#: A tree, and the value of each feature for it.
Candidate = tuple[Graph, Mapping[str, float]]
#: For some weights, each sentence's candidates, best first.
Decode = Callable[[dict[str, float]], Iterable[Sequence[Candidate]]]

DEFAULT_NBEST = 30
DEFAULT_ROUNDS = 5

_CLIMBS = 4
_SWEEPS = 6
_REACH = 0.25
# Sums of the same terms in another order differ in their last bits.
_DECIMALS = 7
_NARROWEST = 1e-4


class TuningRound(NamedTuple):
    """Weights, and how the decoder really did with them.

    Attributes:
        weights: A weight for each feature.
        overlap: The `precision`, `recall` and `f1` of the translations, in percent.
    """

    weights: dict[str, float]
    overlap: Overlap


def tune_decoder(
    decoder: Decoder,
    sentences: Sequence[Graph],
    references: Sequence[Graph],
    nbest: int = DEFAULT_NBEST,
    rounds: int = DEFAULT_ROUNDS,
    punctuation: Collection[str] = (),
) -> TuningRound:
    """Tune from the decoder's weights, which stay as they are. With no model, `lm` is left out."""
    store = _CachingStore(decoder.store)

    def decode(weights: dict[str, float]) -> Iterator[list[Candidate]]:
        trial = Decoder(store, decoder.lm, weights, decoder.beam, allow_silent=decoder.allow_silent)
        for found in trial.translate(sentences, nbest):
            yield [(translation.tree, translation.features) for translation in found]

    start = dict(decoder.weights)
    if decoder.lm is None:
        del start["lm"]
    return tune(decode, references, start, rounds=rounds, punctuation=punctuation)


def tune(
    decode: Decode,
    references: Sequence[Graph],
    start: Mapping[str, float],
    *,
    rounds: int,
    punctuation: Collection[str] = (),
) -> TuningRound:
    """The best of `start`, which is round 0, and up to `rounds` more. It is repeatable."""
    names = list(start)
    expected = [triples(reference, punctuation) for reference in references]
    # Of two trees with equal features the decoder gives the first, whatever the weights.
    seen: list[dict[tuple[float, ...], Overlap]] = [{} for _ in references]
    random = np.random.default_rng(0)
    weights = dict(start)
    history: list[TuningRound] = []
    while True:
        firsts = []
        for known, wanted, candidates in zip(seen, expected, decode(weights), strict=True):
            firsts.append(overlap(triples(candidates[0][0], punctuation), wanted))
            for tree, features in candidates:
                values = tuple(round(features.get(name, 0.0), _DECIMALS) for name in names)
                if values not in known:
                    known[values] = overlap(triples(tree, punctuation), wanted)
        history.append(TuningRound(weights, total(firsts)))
        note(f"round {len(history) - 1}: triple F1 {history[-1].overlap.f1:.1f}")
        best = max(history, key=lambda outcome: outcome.overlap.f1)
        if len(history) > rounds or not seen:
            return best
        found = _NbestLists(seen).optimum(np.array([best.weights[name] for name in names]), random)
        weights = {name: float(f"{value:.6g}") for name, value in zip(names, found, strict=True)}
        if any(weights == outcome.weights for outcome in history):
            return best


class _CachingStore:
    """A store's answers do not depend on the weights, so all rounds share them."""

    def __init__(self, store: RuleStore) -> None:
        self._store = store
        self._charts: dict[str, Sequence[Chart]] = {}
        self._packs: dict[int, Pack] = {}

    def charts(self, sentences: Sequence[Graph]) -> Sequence[Chart]:
        if (key := repr(sentences)) not in self._charts:
            self._charts[key] = self._store.charts(sentences)
        return self._charts[key]

    def packs(self, positions: Sequence[int]) -> Sequence[Pack]:
        if missing := sorted(set(positions).difference(self._packs)):
            self._packs.update(zip(missing, self._store.packs(missing), strict=True))
        return [self._packs[position] for position in positions]


class _NbestLists:
    """The candidates as arrays, a row a sentence. A short row repeats its first candidate."""

    def __init__(self, lists: Sequence[Mapping[tuple[float, ...], Overlap]]) -> None:
        width = max(map(len, lists))

        def padded(rows: Iterable[Sequence[float]]) -> Floats:
            table = np.array(list(rows), np.float64)
            return np.concatenate([table, table[:1].repeat(width - len(table), 0)])

        self._values = np.stack([padded(known) for known in lists])
        self._values -= self._values[:, :1].copy()  # Only differences decide.
        counts = np.stack([padded(known.values()) for known in lists])
        # F1 is the sum of the first over the sum of the second.
        self._fractions = np.stack([200 * counts[..., 0], counts[..., 1] + counts[..., 2]], -1)
        self._rows = np.arange(len(lists))

    def f1(self, weights: Floats) -> float:
        chosen = (self._values @ weights).argmax(1)
        above, below = self._fractions[self._rows, chosen].sum(0)
        return float(above / below)

    def optimum(self, start: Floats, random: np.random.Generator) -> Floats:
        """The mean of some climbs, which owes less to luck; if that gains nothing, the best one."""
        # The lists say nothing of a feature that never varies, so its weight stays.
        spreads = np.sqrt(self._values.var(1).mean(0))
        free = spreads > 0
        if not free.any():
            return start
        # A step of 1 on any axis moves the scores about as much, whatever the feature's unit.
        axes = np.eye(len(start))[free] / spreads[free, None]
        # Far from where they were decoded, the lists no longer say what the decoder would do.
        reach = _REACH * float(np.abs(start * spreads).max()) or 1.0
        peaks = [self._climb(start, axes, reach, random) for _ in range(_CLIMBS)]
        mean = np.where(free, np.mean(peaks, 0), start)
        return mean if self.f1(mean) > self.f1(start) else max([start, *peaks], key=self.f1)

    def _climb(
        self, weights: Floats, axes: Floats, reach: float, random: np.random.Generator
    ) -> Floats:
        best = self.f1(weights)
        for _ in range(_SWEEPS):
            before = best
            slanted = random.normal(scale=len(axes) ** -0.5, size=(len(axes), len(axes))) @ axes
            for direction in random.permutation(np.concatenate([axes, slanted])):
                step, f1 = self.line_search(weights, direction, reach)
                if f1 > best:
                    weights, best = weights + step * direction, f1
            if best == before:
                break
        return weights

    def line_search(self, weights: Floats, direction: Floats, reach: float) -> tuple[float, float]:
        """The best step within `reach` either way, and its F1.

        A candidate's score is a line in the step. All sentences walk their upper envelopes at once.
        """
        slopes = self._values @ direction
        heights = self._values @ weights - reach * slopes
        rows, leaders = self._rows, heights.argmax(1)
        places, changes = [np.zeros(1)], [self._fractions[rows, leaders].sum(0, keepdims=True)]
        while len(rows):
            each = np.arange(len(rows))
            gains = slopes - slopes[each, leaders, None]
            leads = heights[each, leaders, None] - heights
            crossings = np.divide(leads, gains, out=np.full_like(leads, np.inf), where=gains > 1e-9)
            takers = crossings.argmin(1)
            place = crossings[each, takers]
            on = place < 2 * reach
            rows, takers, slopes, heights = rows[on], takers[on], slopes[on], heights[on]
            places.append(place[on].clip(0))
            changes.append(self._fractions[rows, takers] - self._fractions[rows, leaders[on]])
            leaders = takers
        order = np.concatenate(places).argsort(kind="stable")
        edges = np.append(np.concatenate(places)[order], 2 * reach) - reach
        above, below = np.concatenate(changes)[order].cumsum(0).T
        scores = np.where(np.diff(edges) > _NARROWEST * reach, above / below.clip(1), -1)
        steps = (edges[:-1] + edges[1:]) / 2
        best = np.lexsort((np.abs(steps), -scores))[0]
        return float(steps[best]), float(scores[best])
