"""Weights that raise the triple F1 of a development set."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from packedfmt.core.model.pack import Pack
from packedfmt.structures.graph import Graph
from packedfmt.tools.learning.mert import tune_weights

from .decoding import Decoder
from .decoding.chart import Chart, RuleStore
from .evaluation import Overlap, overlap, triple_f1, triples

#: A tree, and the value of each feature for it.
Candidate = tuple[Graph, Mapping[str, float]]
#: For some weights, each sentence's candidates, best first.
Decode = Callable[[dict[str, float]], Iterable[Sequence[Candidate]]]

DEFAULT_NBEST = 30
DEFAULT_ROUNDS = 5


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
    expected = [triples(reference, punctuation) for reference in references]

    def compare(sentence: int, tree: Graph) -> Overlap:
        return overlap(triples(tree, punctuation), expected[sentence])

    best = tune_weights(decode, compare, triple_f1, start, rounds=rounds, name="triple F1")
    return TuningRound(best.weights, Overlap(*map(int, best.statistics)))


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
