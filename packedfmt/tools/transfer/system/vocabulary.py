"""The target words that a system knows."""

from __future__ import annotations

import json
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from packedfmt.structures.graph import Features, Graph
from packedfmt.tools.learning.arrays import MappedArrays, encode_strings

from .columns import Integers
from .units import forms_of

_MOST_INFLECTIONS = 8


class InflectedWord(NamedTuple):
    form: str
    lemma: str | None
    features: Features


def tag_text(features: Features) -> str:
    """A word's features as one word of the tag model."""
    return "|".join([f"{name}={value}" for name, value in features])


def words_of(graph: Graph) -> list[InflectedWord]:
    return list(map(InflectedWord, forms_of(graph), graph.predicates, graph.features))


class Vocabulary:
    """Words by number, the commonest first. A group of words goes by its commonest one's number."""

    def __init__(self, words: list[InflectedWord], counts: list[int]) -> None:
        self.words, self.counts = words, counts
        forms = [word.form.lower() for word in words]
        lemmas = [(word.lemma or "").lower() for word in words]
        #: For each word, the group with its form, with its lemma, with both, and with its features.
        self.spelling, self.lexeme = _groups(forms), _groups(lemmas)
        self.inflection = _groups(zip(forms, lemmas, strict=True))
        self.tag = _groups(word.features for word in words)
        self.lexeme_counts: Counter[int] = Counter()
        #: For each lexeme, its commonest inflections.
        self.inflections: dict[int, list[int]] = defaultdict(list)
        for word, lexeme in enumerate(self.lexeme):
            self.lexeme_counts[lexeme] += counts[word]
            if self.inflection[word] == word and len(self.inflections[lexeme]) < _MOST_INFLECTIONS:
                self.inflections[lexeme].append(word)

    @classmethod
    def of(cls, graphs: Sequence[Graph]) -> tuple[Self, Integers]:
        """The vocabulary of some sentences, and the number of each of their words."""
        tokens: list[InflectedWord] = []
        written: Counter[InflectedWord] = Counter()
        for words in map(words_of, graphs):
            tokens += words
            written.update(words[1:])  # A first word's capital says nothing of the word.
        uncased = {word: word._replace(form=word.form.lower()) for word in dict.fromkeys(tokens)}
        spelt = {key: word for word, key in uncased.items()}
        spelt.update({uncased[word]: word for word, _ in reversed(written.most_common())})
        keys = list(map(uncased.__getitem__, tokens))
        counts = dict(Counter(keys).most_common())
        numbers = {key: number for number, key in enumerate(counts)}
        vocabulary = cls([spelt[key] for key in counts], list(counts.values()))
        return vocabulary, np.array([numbers[key] for key in keys], np.int64)

    def arrays(self) -> dict[str, NDArray[Any]]:
        """What `read` needs."""
        return {
            "forms": encode_strings(word.form for word in self.words),
            "lemmas": encode_strings(word.lemma or "" for word in self.words),
            "features": encode_strings(json.dumps(word.features) for word in self.words),
            "word counts": np.array(self.counts, np.int64),
        }

    @classmethod
    def read(cls, file: MappedArrays) -> Self:
        forms, lemmas, tags = map(file.strings, ("forms", "lemmas", "features"))
        counts = file.array("word counts", np.int64).tolist()
        try:
            features = {tag: tuple((k, v) for k, v in json.loads(tag)) for tag in set(tags)}
            rows = zip(forms, lemmas, tags, counts, strict=True)
            return cls(
                [InflectedWord(f, lemma or None, features[tag]) for f, lemma, tag, _ in rows],
                counts,
            )
        except (TypeError, ValueError):
            raise file.damaged("its words cannot be read") from None


def _groups(keys: Iterable[Hashable]) -> list[int]:
    firsts: dict[Hashable, int] = {}
    return [firsts.setdefault(key, number) for number, key in enumerate(keys)]
