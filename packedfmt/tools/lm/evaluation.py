"""Perplexity and n-gram coverage on held-out sentences."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf
from sys import float_info

from packedfmt._base.errors import PackedError
from packedfmt.structures.graph import Graph
from packedfmt.structures.reading_options import ReadingOptions

from .arpa import END, NEVER, UNKNOWN, Ngram
from .coverage import WordCoverage
from .model import Model, predicts_ends
from .paths import predictions


@dataclass(frozen=True)
class Figures:
    """How a model does when it may see `order - 1` words above. None stands for 0 of 0.

    `ngrams` counts the sentences' n-grams of just that length, and `coverage` is the share of them
    that the model lists. `perplexity` leaves out the `unknown` ones of the `predicted` words.
    `perplexity_with_unknown` scores them as `<unk>`, and is None if the model cannot.
    """

    end_markers: bool
    order: int
    predicted: int
    unknown: int
    ngrams: int
    coverage: float | None
    perplexity: float | None
    perplexity_with_unknown: float | None


@dataclass(slots=True)
class _FigureSums:
    end_markers: bool
    order: int
    known: int = 0
    unknown: int = 0
    known_log10: float = 0.0
    unknown_log10: float = 0.0
    ngrams: int = 0
    covered: int = 0

    def add(self, model: Model, ngram: Ngram, log10: float) -> None:
        if ngram[-1] in model.vocabulary:
            self.known += 1
            self.known_log10 += log10
        else:
            self.unknown += 1
            self.unknown_log10 += log10
        if len(ngram) == self.order:
            self.ngrams += 1
            self.covered += ngram in model

    def figures(self, scores_unknown: bool) -> Figures:
        predicted = self.known + self.unknown
        of_all = _perplexity(self.known_log10 + self.unknown_log10, predicted)
        return Figures(
            end_markers=self.end_markers,
            order=self.order,
            predicted=predicted,
            unknown=self.unknown,
            ngrams=self.ngrams,
            coverage=self.covered / self.ngrams if self.ngrams else None,
            perplexity=_perplexity(self.known_log10, self.known),
            perplexity_with_unknown=of_all if scores_unknown or not self.unknown else None,
        )


def evaluate(
    model: Model, graphs: Iterable[Graph], *, options: ReadingOptions | None = None
) -> list[Figures]:
    """Measure a model's perplexity and n-gram coverage on some sentences.

    Args:
        model: The model.
        graphs: The sentences, which the model should not have been trained on.
        options: The `Options` of induction, of which only `punctuation` matters here.

    Returns:
        A row for each order up to the model's, first with end markers and then without. A model
        that never predicts an end marker has only the latter. A row has the attributes
        `end_markers`, `order`, `predicted`, `unknown`, `ngrams`, `coverage`, `perplexity` and
        `perplexity_with_unknown`.

    Raises:
        PackedError: The graphs have no words.

    Examples:
        >>> from packedfmt.lm import train
        >>> from packedfmt.induction import Graph
        >>> graph = Graph.of(["dog", "bark"], [1, -1], ["nsubj", "root"])
        >>> row = evaluate(train([graph]), [graph])[0]
        >>> row.order, row.predicted, row.coverage
        (1, 3, 1.0)
    """
    orders = range(1, model.order + 1)
    with_ends = [_FigureSums(True, order) for order in orders]
    without = [_FigureSums(False, order) for order in orders]
    coverage = WordCoverage(model)
    for graph in graphs:
        coverage.add(graph.predicates)
        for longest in predictions(graph, model.order, options):
            for of_all, of_words in zip(with_ends, without, strict=True):
                ngram = longest[-of_all.order :]
                log10 = model.log10(ngram[-1], ngram[:-1])
                of_all.add(model, ngram, log10)
                if ngram[-1] != END:
                    of_words.add(model, ngram, log10)
    if not without[0].ngrams:
        raise PackedError("no-sentences", "there are no words to evaluate on")
    coverage.warn("the trees")
    scores_unknown = model.log10(UNKNOWN) > NEVER
    rows = with_ends + without if predicts_ends(model) else without
    return [row.figures(scores_unknown) for row in rows]


def _perplexity(log10: float, words: int) -> float | None:
    if not words:
        return None
    exponent = -log10 / words
    return 10**exponent if exponent < float_info.max_10_exp else inf
