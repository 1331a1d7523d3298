"""Interpolated modified Kneser-Ney smoothing (Chen and Goodman, 1998).

The total of a context is the sum over what follows it. It is never the context's own count, as a
word that occurs once may have many dependents.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from math import log10

from packedfmt._base.errors import PackedError
from packedfmt.structures.graph import Graph
from packedfmt.structures.reading_options import ReadingOptions

from .arpa import END, NEVER, START, UNKNOWN, Ngram, NgramTables
from .model import Model
from .paths import count_ngrams

# For counts of 1, 2 and more, where there is too little data to estimate them.
_FIXED_DISCOUNTS = (0.5, 1.0, 1.5)
_DECIMALS = 7


def train(
    graphs: Iterable[Graph],
    order: int = 3,
    *,
    options: ReadingOptions | None = None,
    end_markers: bool = True,
) -> Model:
    """Train a model on the n-grams that `count_ngrams` finds, with Kneser-Ney smoothing.

    Args:
        graphs: The sentences, as `open_trees(path).graphs()` gives them.
        order: The most words in an n-gram, from 1 to 32.
        options: The `Options` of induction, of which only `punctuation` matters here.
        end_markers: Whether `END` stands below each leaf.

    Returns:
        The model.

    Raises:
        ValueError: `order` is out of range.
        PackedError: The graphs have no words.

    Examples:
        >>> from packedfmt.induction import Graph
        >>> graph = Graph.of(["dog", "bark"], [1, -1], ["nsubj", "root"])
        >>> model = train([graph], order=2)
        >>> model.log10("dog", above=["bark"]) > model.log10("bark", above=["dog"])
        True
    """
    counts = count_ngrams(graphs, order, options=options, end_markers=end_markers)
    levels = _adjusted(counts, order)
    del counts
    if not levels[0]:
        raise PackedError("no-sentences", "there are no words to train on")

    # Readers expect both markers, even where they are never predicted.
    tables = NgramTables(order, {(START,): NEVER, (END,): NEVER}, {})
    uniform = 1 / (len(levels[0]) + 1)
    shorter: dict[Ngram, float] = {(): uniform}
    for level in levels:
        shorter, weights = _interpolated(level, shorter)
        if () in weights:
            shorter[UNKNOWN,] = weights.pop(()) * uniform
        tables.probabilities.update(_logarithms(shorter))
        tables.backoffs.update(_logarithms(weights))
    return Model(tables)


def _adjusted(counts: Mapping[Ngram, int], order: int) -> list[Counter[Ngram]]:
    """By length, how many different words stand above each n-gram, or if none can, its count."""
    levels: list[Counter[Ngram]] = [Counter() for _ in range(order)]
    for ngram, count in counts.items():
        if len(ngram) == order or ngram[0] == START:
            levels[len(ngram) - 1][ngram] = count
        if len(ngram) > 1:
            levels[len(ngram) - 2][ngram[1:]] += 1
    del levels[0][START,]
    return levels


def _discounts(counts: Iterable[int]) -> tuple[float, ...]:
    having = Counter(counts)
    if not all(having[count] for count in (1, 2, 3, 4)):
        return _FIXED_DISCOUNTS
    scale = having[1] / (having[1] + 2 * having[2])
    discounts = tuple(k - (k + 1) * scale * having[k + 1] / having[k] for k in (1, 2, 3))
    # One of 0, give or take rounding, would leave nothing for the words not seen in a context.
    return discounts if min(discounts) > 1e-9 else _FIXED_DISCOUNTS


def _interpolated(
    level: Mapping[Ngram, int], shorter: Mapping[Ngram, float]
) -> tuple[dict[Ngram, float], dict[Ngram, float]]:
    """The probabilities of one length's n-grams, and the weight each context gives to `shorter`."""
    discounts = _discounts(level.values())
    totals: Counter[Ngram] = Counter()
    # Whole numbers add up the same in any order of the sentences.
    followers: defaultdict[Ngram, list[int]] = defaultdict(lambda: [0, 0, 0])
    for ngram, count in level.items():
        totals[ngram[:-1]] += count
        followers[ngram[:-1]][min(count, 3) - 1] += 1
    weights = {
        context: sum(d * n for d, n in zip(discounts, numbers, strict=True)) / totals[context]
        for context, numbers in followers.items()
    }
    probabilities = {
        ngram: (count - discounts[min(count, 3) - 1]) / totals[ngram[:-1]]
        + weights[ngram[:-1]] * shorter[ngram[1:]]
        for ngram, count in level.items()
    }
    return probabilities, weights


def _logarithms(values: Mapping[Ngram, float]) -> Iterable[tuple[Ngram, float]]:
    """Rounded here, so that a model scores the same before it is written and after."""
    return ((ngram, round(log10(value), _DECIMALS)) for ngram, value in values.items())
