"""The decoder's index: for a treelet's key, the commonest rules and where the archive has them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packedfmt.tools.learning.arrays import MappedArrays

from .columns import Hashes
from .treelets import MAX_SIZE
from .units import NO_WORD
from .vocabulary import Vocabulary

INDEX_KIND = "rule index 1"
#: The most target words in a rule that the index lists.
MAX_WORDS = 8
RULE = np.dtype(
    [
        *((name, "<u4") for name in ("count", "total", "pack")),
        ("contexts", "<u2", MAX_SIZE),
        ("words", "<i4", MAX_WORDS),
        ("slots", "i1", MAX_WORDS),
        # Of 255 occurrences, how many have other words before each word.
        ("gaps", "u1", MAX_WORDS),
    ]
)
#: The chance of a gap between two words of a rule, before any occurrence is counted.
_GAP_PRIOR = 0.15
_KEPT_KEYS = 2**14

# These are plain tuples because the garbage collector stops following those, and many are kept.
#: The spellings of a unit's words, with `NO_WORD` where its anchor stands.
Frame = tuple[int, ...]
#: What one source word becomes: an anchor's inflection and a frame, or `NO_WORD` and ().
Unit = tuple[int, Frame]
#: A word of a rule's target side, the place of its owner among the rule's source words, whether
#: it is an anchor, and the chance that words of other rules stand directly before it.
TargetWord = tuple[int, int, bool, float]
#: Where a rule is stored: its pack's position, and its source words there, the root first.
Place = tuple[int, tuple[int, ...]]


class IndexedRule(NamedTuple):
    #: How often the packs have this rule, and how often its source side.
    seen: int
    total: int
    place: Place
    words: tuple[TargetWord, ...]
    #: One for each source word.
    units: tuple[Unit, ...]


class TreeletIndex:
    """A mapped file, of which only the rules that are asked for are read."""

    def __init__(self, path: Path) -> None:
        self._file = file = MappedArrays(path, INDEX_KIND)
        self.vocabulary = Vocabulary.read(file)
        #: The digests of the segments of the archive that it was made from.
        self.segments = file.strings("segments")
        self._keys, data = file.array("keys", np.uint64), file.array("rules", np.uint8)
        if len(data) != len(self._keys) * RULE.itemsize:
            raise file.damaged("its keys and rules differ in number")
        self._rules = data.view(RULE)
        self.rules = lru_cache(_KEPT_KEYS)(self._read)

    def has(self, keys: Hashes) -> NDArray[np.bool_]:
        return np.searchsorted(self._keys, keys) < np.searchsorted(self._keys, keys, "right")

    def _read(self, key: int, size: int) -> Sequence[IndexedRule]:
        """The rules of a treelet with this key and size, the commonest first."""
        wanted = np.uint64(key)
        rows = self._rules[
            self._keys.searchsorted(wanted) : self._keys.searchsorted(wanted, "right")
        ]
        columns = [rows[name].tolist() for name in RULE.names or ()]
        try:
            return [self._rule(size, *row) for row in zip(*columns, strict=True)]
        except IndexError:
            raise self._file.damaged("a rule has a word that does not exist") from None

    def _rule(self, size: int, seen: int, total: int, pack: int, *lists: list[int]) -> IndexedRule:
        contexts, numbers, slots, gaps = lists
        spelling = self.vocabulary.spelling
        anchors = [NO_WORD] * size
        frames: list[Frame] = [()] * size
        words = []
        for word, code, gap in zip(numbers, slots, gaps, strict=True):
            if word < 0:
                break
            slot, is_anchor = code >> 1, code & 1 == 1
            frames[slot] += (NO_WORD if is_anchor else spelling[word],)
            if is_anchor:
                anchors[slot] = self.vocabulary.inflection[word]
            chance = (gap / 255 * seen + _GAP_PRIOR) / (seen + 1)
            words.append((word, slot, is_anchor, chance))
        place = pack, tuple(contexts[:size])
        return IndexedRule(
            seen, total, place, tuple(words), tuple(zip(anchors, frames, strict=True))
        )
