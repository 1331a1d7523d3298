"""Whether a model knows the words that it is asked about."""

from __future__ import annotations

from collections.abc import Iterable

from packedfmt._base.errors import excerpt
from packedfmt._base.reporting import warn

from .model import Model
from .paths import model_word

_WORDS_TO_JUDGE = 2_000
# A model of another language still knows some names.
_LEAST_SHARE = 0.05


class WordCoverage:
    """The first words of a job, against a model's vocabulary. Without a model it says nothing."""

    def __init__(self, model: Model | None) -> None:
        self._model = model
        self._words: list[str] = []

    def add(self, predicates: Iterable[str | None]) -> None:
        if self._model is not None and len(self._words) < _WORDS_TO_JUDGE:
            # Models of every language know numbers and punctuation.
            self._words += [model_word(p) for p in predicates if p and any(map(str.isalpha, p))]

    def warn(self, whose: str) -> None:
        """Warn if the model knows next to none of the words, which are those of `whose`."""
        if self._model is None:
            return
        vocabulary, words = self._model.vocabulary, self._words
        unknown = [word for word in words if word not in vocabulary]
        if (known := len(words) - len(unknown)) >= _LEAST_SHARE * len(words):
            return
        share = f"only {known:,} of {len(words):,}" if known else "none of the"
        cause = "it may be of another language, or of word forms instead of lemmas"
        if not {word.lower() for word in vocabulary}.isdisjoint(unknown):
            cause = "its words have capitals, but words are looked up in lower case"
        what = f"the language model knows {share} words of {whose}"
        warn(f"{what}, such as {excerpt(unknown[0])}; {cause}")
