"""BLEU (Papineni and others, 2002) of plain text, as `sacrebleu --lowercase` gives it.

That is with one reference, the tokens of mteval-v13a, and its smoothing.

>>> round(corpus_bleu(["A dog barks at a cat."], ["A dog barks at the cat."]), 1)
48.9
"""

from __future__ import annotations

import re
import string
from collections import Counter
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike, NDArray

_ORDER = 4
_STATISTICS = 2 * _ORDER + 1
_MARKUP = {"<skipped>": "", "-\n": "", "&quot;": '"', "&amp;": "&", "&lt;": "<", "&gt;": ">"}
_SET_APART = {ord(mark): f" {mark} " for mark in string.punctuation if mark not in "',-."}
_MARK_AFTER_NO_DIGIT = re.compile(r"([^0-9])([.,])")
_MARK_BEFORE_NO_DIGIT = re.compile(r"([.,])([^0-9])")
_HYPHEN_AFTER_DIGIT = re.compile(r"(?<=[0-9])-")


def bleu_tokens(text: str) -> list[str]:
    """The tokens that are compared. Numbers and words with a hyphen or apostrophe stay whole."""
    text = text.lower().rstrip()
    for markup, meaning in _MARKUP.items():
        text = text.replace(markup, meaning)
    text = _MARK_AFTER_NO_DIGIT.sub(r"\1 \2 ", f" {text.translate(_SET_APART)} ")
    text = _MARK_BEFORE_NO_DIGIT.sub(r" \1 \2", text)
    return _HYPHEN_AFTER_DIGIT.sub(" - ", text).split()


class BleuReference:
    """One sentence's reference, ready to be compared with many translations."""

    def __init__(self, text: str) -> None:
        tokens = bleu_tokens(text)
        self._length, self._ngrams = len(tokens), _ngrams(tokens)

    def statistics(self, text: str) -> tuple[int, ...]:
        """The right n-grams of each length, all n-grams of each length, the reference's length."""
        tokens = bleu_tokens(text)
        ngrams, right = _ngrams(tokens), [0] * _ORDER
        for ngram in ngrams.keys() & self._ngrams.keys():
            right[len(ngram) - 1] += min(ngrams[ngram], self._ngrams[ngram])
        return (*right, *(max(len(tokens) - n, 0) for n in range(_ORDER)), self._length)


def _ngrams(tokens: list[str]) -> Counter[tuple[str, ...]]:
    ngrams: Counter[tuple[str, ...]] = Counter()
    for length in range(1, _ORDER + 1):
        ngrams.update(zip(*[tokens[start:] for start in range(length)], strict=False))
    return ngrams


def bleu(statistics: ArrayLike) -> NDArray[np.float64]:
    """BLEU from 0 to 100, of summed statistics along the last axis. It is a `Metric`."""
    right, produced, expected = np.split(np.asarray(statistics, float), [_ORDER, 2 * _ORDER], -1)
    # A length with nothing right counts as half an n-gram, the next such as a quarter, and so on.
    smoothed = np.where(right > 0, right, 0.5 ** (right == 0).cumsum(-1))
    precision = np.log(smoothed / produced.clip(1)).mean(-1)
    brevity = np.minimum(1 - expected[..., 0] / produced[..., 0].clip(1), 0)
    return np.where(right.any(-1) & produced.all(-1), 100 * np.exp(precision + brevity), 0.0)


def corpus_bleu(translations: Iterable[str], references: Iterable[str]) -> float:
    """The BLEU of many sentences together."""
    pairs = zip(translations, references, strict=True)
    rows = [BleuReference(reference).statistics(text) for text, reference in pairs]
    return float(bleu(np.reshape(rows, (-1, _STATISTICS)).sum(0)))
