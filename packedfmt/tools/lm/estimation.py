"""Training a deep syntax model that can be written in ARPA format."""

from __future__ import annotations

from collections.abc import Iterable
from math import isnan

from packedfmt.structures.graph import Graph
from packedfmt.structures.reading_options import ReadingOptions

from .arpa import Ngram, NgramTables
from .model import Model
from .paths import check_order, word_tree
from .smoothing import estimate

# Rounded at once, so that a model scores the same before it is written and after.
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
    check_order(order)
    words, levels = estimate((word_tree(graph, options, end_markers) for graph in graphs), order)
    tables = NgramTables(order, {}, {})
    ngrams: list[Ngram] = [()]
    for level in levels:
        contexts, ids, log10s, backoffs = (column.tolist() for column in level)
        ngrams = [(*ngrams[c], words[word]) for c, word in zip(contexts, ids, strict=True)]
        for ngram, log10, backoff in zip(ngrams, log10s, backoffs, strict=True):
            tables.probabilities[ngram] = round(log10, _DECIMALS)
            if not isnan(backoff):
                tables.backoffs[ngram] = round(backoff, _DECIMALS)
    return Model(tables)
