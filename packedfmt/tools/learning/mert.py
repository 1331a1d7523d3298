"""Minimum error rate training (Och 2003), for any metric that is a function of summed statistics.

Each round decodes, adds the n-best lists to those of earlier rounds, and looks for the weights
that pick the best candidates from them. For BLEU, where a candidate is its text:

>>> from .bleu import BleuReference, bleu
>>> references = [BleuReference("a dog barks at night")]
>>> found = [("dog a barks at night", {"lm": -9.0}), ("a dog barks at night", {"lm": -5.0})]
>>> def decode(weights):
...     return [sorted(found, key=lambda candidate: -weights["lm"] * candidate[1]["lm"])]
>>> def statistics(sentence, text):
...     return references[sentence].statistics(text)
>>> best = tune_weights(decode, statistics, bleu, {"lm": 0.0}, rounds=3, name="BLEU")
>>> best.weights["lm"] > 0, best.score
(True, 100.0)
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from packedfmt._base.reporting import note

from .nbest import Metric, NbestLists

_Candidate = TypeVar("_Candidate")

# Sums of the same terms in another order differ in their last bits.
_DECIMALS = 7


class TunedWeights(NamedTuple):
    """Weights, and how the decoder really did with them: its score and its summed statistics."""

    weights: dict[str, float]
    score: float
    statistics: tuple[float, ...]


def tune_weights(
    decode: Callable[
        [dict[str, float]], Iterable[Sequence[tuple[_Candidate, Mapping[str, float]]]]
    ],
    statistics: Callable[[int, _Candidate], Sequence[float]],
    metric: Metric,
    start: Mapping[str, float],
    *,
    rounds: int,
    name: str,
    least: Mapping[str, float] | None = None,
) -> TunedWeights:
    """The best of `start`, which is round 0, and up to `rounds` more. It is repeatable.

    For some weights, `decode` gives each sentence's candidates, best first and at least one, with
    the values of their features. `statistics` compares a candidate with the reference of the
    sentence of that number. `name` is the metric's, for a note on each round. A weight that
    is named in `least` is not tuned below that value.
    """
    features = list(start)
    floors = np.array([(least or {}).get(feature, -np.inf) for feature in features])
    # Of two candidates with equal features the decoder gives the first, whatever the weights.
    seen: dict[int, dict[tuple[float, ...], Sequence[float]]] = {}
    random = np.random.default_rng(0)
    weights = dict(start)
    history: list[TunedWeights] = []
    while True:
        firsts = []
        for sentence, candidates in enumerate(decode(weights)):
            firsts.append(statistics(sentence, candidates[0][0]))
            known = seen.setdefault(sentence, {})
            for candidate, values in candidates:
                key = tuple([round(values.get(feature, 0.0), _DECIMALS) for feature in features])
                if key not in known:
                    known[key] = statistics(sentence, candidate)
        if not firsts:
            return TunedWeights(weights, 0.0, ())
        total = tuple(map(sum, zip(*firsts, strict=True)))
        history.append(TunedWeights(weights, float(metric(np.array(total, np.float64))), total))
        note(f"round {len(history) - 1}: {name} {history[-1].score:.1f}")
        best = max(history, key=lambda outcome: outcome.score)
        if len(history) > rounds:
            return best
        origin = np.array([best.weights[feature] for feature in features], np.float64)
        found = NbestLists(list(seen.values()), metric).optimum(origin, random).clip(floors)
        weights = {key: float(f"{value:.6g}") for key, value in zip(features, found, strict=True)}
        if any(weights == outcome.weights for outcome in history):
            return best
