"""How alike two lemmas look."""

from __future__ import annotations

import unicodedata
import zlib
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_LETTERS = 40
_LEAST_LIKENESS = 0.35
_BITS_IN_BYTE = np.array([byte.bit_count() for byte in range(256)], np.uint8)
# Multiplying by this gathers the sum of eight bytes in the highest.
_EVERY_BYTE = np.uint64(0x0101010101010101)


def plain(lemma: str) -> str:
    """The start of a lemma, without case or the accents of European scripts.

    >>> plain("Café")
    'cafe'
    """
    text = lemma[:_LETTERS].casefold()
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not "\u0300" <= c <= "\u036f")


def code(text: str) -> int:
    """A hash of 31 bits that is the same in every process."""
    return zlib.crc32(text.encode(errors="surrogatepass")) >> 1


def likeness(
    words: Sequence[str], left: NDArray[np.intp], right: NDArray[np.intp]
) -> NDArray[np.float64]:
    """From 0 to 1 for each `words[left]` and `words[right]`, by the letter pairs they share."""
    bigrams = [frozenset(map(str.__add__, f" {word}", f"{word} ")) for word in words]
    sizes = np.array([len(pairs) for pairs in bigrams], np.uint8)
    # A bit for each letter pair rules out nearly all, and leaves few to compare one by one.
    bits = np.array([sum({1 << code(pair) % 64 for pair in pairs}) for pairs in bigrams], np.uint64)
    shared = _BITS_IN_BYTE[(bits[left] & bits[right]).view(np.uint8)].view(np.uint64)
    shared = shared * _EVERY_BYTE >> np.uint64(56)
    totals = sizes[left].astype(np.float64) + sizes[right]
    hopeful = np.flatnonzero(2 * shared > _LEAST_LIKENESS * totals)
    keys, places = np.unique(left[hopeful] * len(words) + right[hopeful], return_inverse=True)
    firsts, seconds = (part.tolist() for part in np.divmod(keys, len(words)))
    exact = np.array([len(bigrams[a] & bigrams[b]) for a, b in zip(firsts, seconds, strict=True)])
    dice = 2 * exact[places] / totals[hopeful]
    result = np.zeros(len(left))
    result[hopeful] = np.maximum(dice - _LEAST_LIKENESS, 0) / (1 - _LEAST_LIKENESS)
    return result
