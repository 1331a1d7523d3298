"""A back-off model, and the probabilities that it gives."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import BinaryIO, Self

from packedfmt._base.input import open_input

from . import arpa
from .arpa import END, NEVER, UNKNOWN, Ngram, NgramTables


class Model:
    """A language model, from `Model.load` or `train`. Its words are spelt as by `model_word`.

    Examples:
        >>> from packedfmt.lm import train
        >>> from packedfmt.induction import Graph
        >>> graph = Graph.of(["dog", "bark"], [1, -1], ["nsubj", "root"])
        >>> with open("tiny.arpa", "wb") as file:
        ...     train([graph], order=2).write(file)
        >>> model = Model.load("tiny.arpa")
        >>> model.order, ("bark", "dog") in model, round(model.log10("dog", ["bark"]), 2)
        (2, True, -0.19)
    """

    def __init__(self, tables: NgramTables) -> None:
        self._tables = tables
        #: The most words in an n-gram: a word depends on the `order - 1` words above it.
        self.order = tables.order
        #: The words that are known, markers included.
        self.vocabulary = frozenset(ngram[0] for ngram in tables.probabilities if len(ngram) == 1)
        capitals = UNKNOWN not in self.vocabulary and UNKNOWN.upper() in self.vocabulary
        self._unknown = UNKNOWN.upper() if capitals else UNKNOWN

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a model.

        Args:
            path: An ARPA file, which may be compressed, or `-` for standard input.

        Returns:
            The model, all of which is held in memory.

        Raises:
            PackedError: The file is not a whole, consistent model in ARPA format.
            OSError: It cannot be read.
        """
        with open_input(path) as file:
            return cls(arpa.read(file))

    def write(self, file: BinaryIO) -> None:
        """Write the model in ARPA format. Equal models give equal bytes.

        Args:
            file: A file that is open for writing bytes.
        """
        arpa.write(self._tables, file)

    def __contains__(self, ngram: Ngram) -> bool:
        """Whether the model lists these words, and so needs no backing off for them."""
        return ngram in self._tables.probabilities

    def log10(self, word: str, above: Sequence[str] = ()) -> float:
        """Score a word by the words above it in its tree.

        Args:
            word: The word, or `END` for the marker below a leaf.
            above: The words above it, of which its head is the last. `START` is above the top.

        Returns:
            The probability's logarithm to base 10. Words that the model lacks count as `<unk>`,
            which gets -99 if the model lacks that too.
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
