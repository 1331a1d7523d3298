"""Tuning a system's weights for BLEU, on pairs that its rules and models have not seen."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from packedfmt._base.reporting import progress
from packedfmt._base.workers import WorkerPool
from packedfmt.structures.graph import Graph
from packedfmt.tools.induction.aligned_pairs import AlignedPair
from packedfmt.tools.learning.bleu import BleuReference, bleu
from packedfmt.tools.learning.mert import TunedWeights, tune_weights

from .decoder import Candidate, SystemDecoder
from .features import FEATURES, LEAST_WEIGHTS, starting_weights

_WANTED_PAIRS = 1000
# On fewer, weights fit the sample and not the language.
_FEWEST_PAIRS = 100
#: With this share of the wanted pairs, the tuned weights are taken as they are.
_SURE_SHARE = 0.9
_MOST_FOLDS = 4
# A fold holds out at most one pair in so many.
_SPACING = 8
_LONGEST_SENTENCE = 60
_NBEST = 100
_ROUNDS = 5
_SENTENCES_A_JOB = 50


class Fold(NamedTuple):
    """Some pairs, and the folder of the rules and models that are made from all the others."""

    folder: Path
    held_out: list[AlignedPair]
    others: list[AlignedPair]


def folds_of(pairs: Sequence[AlignedPair], scratch: Path) -> list[Fold]:
    """One fold of a large corpus, several of a small one, and none of a tiny one.

    A fold's pairs are evenly spread, as a corpus may be sorted by topic or length.
    """
    spacing = max(_SPACING, len(pairs) // _WANTED_PAIRS)
    folds: list[Fold] = []
    wanted = _WANTED_PAIRS
    while len(folds) < _MOST_FOLDS and wanted >= _FEWEST_PAIRS:
        spread = range(len(folds), len(pairs), spacing)
        held = [at for at in spread if len(pairs[at].source.heads) <= _LONGEST_SENTENCE][:wanted]
        others = sorted(set(range(len(pairs))).difference(held))
        folder = scratch / f"fold-{len(folds)}"
        folds.append(Fold(folder, [pairs[at] for at in held], [pairs[at] for at in others]))
        wanted -= len(held)
    enough = _WANTED_PAIRS - wanted >= _FEWEST_PAIRS
    return [fold for fold in folds if fold.held_out] if enough else []


def tune_system(folds: Sequence[Fold], pool: WorkerPool, **switches: Any) -> TunedWeights:
    """The best weights for folds that have been built. `switches` are `SystemDecoder`'s."""
    jobs = [
        (fold.folder, [pair.source for pair in fold.held_out[at : at + _SENTENCES_A_JOB]])
        for fold in folds
        for at in range(0, len(fold.held_out), _SENTENCES_A_JOB)
    ]
    targets = [pair.target for fold in folds for pair in fold.held_out]
    references = [BleuReference(" ".join(target.forms or ())) for target in targets]

    def decode(weights: dict[str, float]) -> Iterator[list[tuple[str, dict[str, float]]]]:
        done = 0
        with progress("tuning", lambda: (done, len(references)), " sentences"):
            for lists in pool.map(partial(_candidates, switches, weights), jobs):
                done += len(lists)
                for found in lists:
                    yield [
                        (" ".join(forms), dict(zip(FEATURES, values, strict=True)))
                        for forms, values in found
                    ]

    def statistics(sentence: int, text: str) -> Sequence[float]:
        return references[sentence].statistics(text)

    start = starting_weights(len(folds[0].held_out) + len(folds[0].others))
    tune = partial(tune_weights, decode, statistics, bleu, name="BLEU", least=LEAST_WEIGHTS)
    tuned = tune(start, rounds=_ROUNDS)
    share = len(references) / _WANTED_PAIRS
    if share >= _SURE_SHARE or tuned.weights == start:
        return tuned
    # Much of what a few pairs gain is chance, so the weights go only part of the way.
    between = {n: round(w + share * (tuned.weights[n] - w), 6) for n, w in start.items()}
    return tune(between, rounds=0)


def _candidates(
    switches: Mapping[str, Any], weights: Mapping[str, float], job: tuple[Path, list[Graph]]
) -> list[list[Candidate]]:
    folder, sentences = job
    with closing(SystemDecoder(folder, **switches)) as decoder:
        return list(decoder.candidates(sentences, _NBEST, weights))
