"""A back-off model, and the probabilities that it gives."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import BinaryIO, Self

from packedfmt._base.input import open_input

from . import arpa
from .arpa import END, NEVER, UNKNOWN, Ngram, Tables


class Model:
    """A language model, from `Model.load` or `train`. Its words are spelt as by `model_word`."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        #: The most words in an n-gram: a word depends on the `order - 1` words above it.
        self.order = tables.order
        #: The words that are known, markers included.
        self.vocabulary = frozenset(ngram[0] for ngram in tables.probabilities if len(ngram) == 1)
        capitals = UNKNOWN not in self.vocabulary and UNKNOWN.upper() in self.vocabulary
        self._unknown = UNKNOWN.upper() if capitals else UNKNOWN

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read an ARPA file, which may be compressed. `-` is standard input."""
        with open_input(path) as file:
            return cls(arpa.read(file))

    def write(self, file: BinaryIO) -> None:
        """Write the model in ARPA format."""
        arpa.write(self._tables, file)

    def __contains__(self, ngram: Ngram) -> bool:
        """Whether the model lists these words, and so needs no backing off for them."""
        return ngram in self._tables.probabilities

    def log10(self, word: str, above: Sequence[str] = ()) -> float:
        """The log probability of `word` below the words `above`, of which its head is the last.

        `START` stands above the top, and `END` below each leaf. Words that the model lacks count
        as `<unk>`, which gets -99 if the model lacks that too.
        """
        order, probabilities, backoffs = self._tables
        ngram = (*above, word)[-order:]
        if (found := probabilities.get(ngram)) is not None:
            return found
        if not self.vocabulary.issuperset(ngram):
            ngram = tuple([w if w in self.vocabulary else self._unknown for w in ngram])
        weight = 0.0
        while (found := probabilities.get(ngram)) is None:
            if len(ngram) == 1:
                return NEVER
            weight += backoffs.get(ngram[:-1], 0.0)
            ngram = ngram[1:]
        return weight + found


def predicts_ends(model: Model) -> bool:
    """A model trained without end markers still lists `END`, with a probability of 0."""
    return END in model.vocabulary and model.log10(END) > NEVER
