"""Inductive feature detection, after Clark, Frederking and Levin (2008)."""

from __future__ import annotations

import os
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import permutations
from typing import NamedTuple

from .elicitation import ROLES, ElicitedSentence, read_corpus, read_spec

# Many languages spell with these, at a word's edge too.
_SPELLING = "'’-"


class Cluster(NamedTuple):
    """Values of a feature that the language expresses alike.

    Attributes:
        feature: The feature's name.
        values: The values, in the order of the specification.
        morphemes: The words that set them apart from the feature's other values, the most
            frequent first. It is None for a value that no sentence has.

    Examples:
        >>> detect("examples/features/spec.tsv", "examples/features/corpus.tsv")[-1]
        Cluster(feature='Tense', values=('Fut',), morphemes=None)
    """

    feature: str
    values: tuple[str, ...]
    morphemes: tuple[str, ...] | None


@dataclass
class _MinimalPairs:
    """The minimal pairs from one value to another."""

    pairs: int = 0
    alike: int = 0
    #: For each word, the pairs in which only the first value's sentence has it.
    words: Counter[str] = field(default_factory=Counter)


#: A feature expression graph: the arcs from each value to the others.
_ExpressionGraph = dict[str, dict[str, _MinimalPairs]]


def detect(
    spec: str | os.PathLike[str], corpus: str | os.PathLike[str], *, threshold: float = 0.6
) -> list[Cluster]:
    """Find which values of each feature a language tells apart, and by which words.

    Args:
        spec: A table with the columns `feature` and `values`.
        corpus: A table of sentences, with the columns `target`, `cluster` and `features`.
        threshold: Two values join if less than this share of their minimal pairs differ. A
            minimal pair is two sentences whose meanings differ only in that value.

    Returns:
        The clusters of each feature's values, in the order of the specification.

    Raises:
        ValueError: `threshold` is not from 0 to 1.
        PackedError: A table is invalid, or the corpus does not keep to the specification.

    Examples:
        >>> detect("examples/features/spec.tsv", "examples/features/corpus.tsv")[1]
        Cluster(feature='Number', values=('Dual', 'Plur'), morphemes=('dogs', 'sleep'))
    """
    if not 0 <= threshold <= 1:
        raise ValueError(f"the threshold is from 0 to 1, not {threshold}")
    features = read_spec(spec)
    graphs = _expression_graphs(read_corpus(corpus, features))
    return [
        cluster
        for feature, values in features.items()
        if feature in graphs or not feature.endswith(ROLES)
        for cluster in _clusters(feature, values, graphs.get(feature, {}), threshold)
    ]


def _minimal_sets(
    sentences: Iterable[ElicitedSentence],
) -> Iterator[tuple[str, Mapping[str, list[str]]]]:
    """A feature, and by its value the translations of sentences that agree in all else."""
    by_words: dict[str, list[ElicitedSentence]] = defaultdict(list)
    for sentence in sentences:
        by_words[sentence.lexical_cluster].append(sentence)
    for group in by_words.values():
        sets: dict[tuple[str, object], dict[str, list[str]]] = defaultdict(dict)
        for target, _, structure in group:
            text = " ".join(target.lower().split())
            for place, feature, value in structure:
                wildcard = place, structure - {(place, feature, value)}
                sets[feature, wildcard].setdefault(value, []).append(text)
        yield from ((feature, texts) for (feature, _), texts in sets.items())


def _expression_graphs(sentences: Iterable[ElicitedSentence]) -> dict[str, _ExpressionGraph]:
    """Pairs are counted and never listed, as a set of n sentences has some n² of them."""
    graphs: dict[str, _ExpressionGraph] = defaultdict(dict)
    for feature, texts in _minimal_sets(sentences):
        graph = graphs[feature]
        for value in texts:
            graph.setdefault(value, defaultdict(_MinimalPairs))
        if len(texts) == 1:
            continue
        whole = {value: Counter(own) for value, own in texts.items()}
        words = {v: Counter(w for text in own for w in _words(text)) for v, own in texts.items()}
        for first, second in permutations(texts, 2):
            arc, others = graph[first][second], len(texts[second])
            arc.pairs += len(texts[first]) * others
            arc.alike += sum(n * whole[second][text] for text, n in whole[first].items())
            arc.words.update({w: n * (others - words[second][w]) for w, n in words[first].items()})
    return graphs


def _words(text: str) -> set[str]:
    marks = "".join(c for c in set(text) if unicodedata.category(c)[0] == "P")
    outer = "".join(c for c in marks if c not in _SPELLING)
    return {word.strip(outer) for word in text.split() if word.strip(marks)}


def _clusters(
    feature: str, values: Sequence[str], graph: _ExpressionGraph, threshold: float
) -> Iterator[Cluster]:
    placed: set[str] = set()
    for start in values:
        if start not in graph:
            yield Cluster(feature, (start,), None)
        elif start not in placed:
            members = [start]
            for value in members:
                for other, arc in graph[value].items():
                    if other not in members and (arc.pairs - arc.alike) / arc.pairs < threshold:
                        members.append(other)
            placed.update(members)
            words: Counter[str] = Counter()
            for value in members:
                for other in graph[value].keys() - members:
                    words += graph[value][other].words
            morphemes = sorted(words, key=lambda word: (-words[word], word))
            yield Cluster(feature, tuple(v for v in values if v in members), tuple(morphemes))
