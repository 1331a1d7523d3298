"""Word translation probabilities. Packs keep no word links, so they are estimated again."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence

import numpy as np
from numpy.typing import NDArray

from packedfmt._base.cancellation import check_cancelled

#: The lemmas of a smallest rule's source and target sides.
Block = tuple[Collection[str], Collection[str]]

_ROUNDS = 5
_FLOOR = 1e-4
# Blocks with more pairs of words than this say little and cost much.
MAX_PAIRS = 2500


class Lexicon:
    """IBM Model 1 in both directions, with links confined to a block. "" is the empty word."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        usable = [(s, t) for s, t in blocks if len(s) * len(t) <= MAX_PAIRS]
        #: p(target | source) by (source, target), and p(source | target) by (target, source).
        self.forward = _model_one(usable)
        self.backward = _model_one([(target, source) for source, target in usable])
        ranked = sorted((self.affinity(*pair), pair) for pair in self.forward if all(pair))
        #: For each source word, the target word with which it has the most affinity.
        self.likeliest = dict(pair for affinity, pair in ranked if affinity)

    def affinity(self, source: str, target: str) -> float:
        return self.forward.get((source, target), 0) * self.backward.get((target, source), 0)

    def weights(self, source: Sequence[str], target: Sequence[str]) -> dict[str, float]:
        """The lexical weights of a piece, as logarithms."""
        return {
            "lexical_forward": _weight(self.forward, source, target),
            "lexical_backward": _weight(self.backward, target, source),
        }


def _weight(
    table: dict[tuple[str, str], float], given: Sequence[str], words: Sequence[str]
) -> float:
    return sum(
        math.log(max(_FLOOR, *[table.get((cause, word), 0) for cause in ("", *given)]))
        for word in words
    )


def _model_one(blocks: Sequence[Block]) -> dict[tuple[str, str], float]:
    pairs: dict[tuple[str, str], int] = {}
    cells: list[int] = []
    widths = []
    for given, words in blocks:
        check_cancelled()
        for word in words:
            cells += [pairs.setdefault((cause, word), len(pairs)) for cause in ("", *given)]
            widths.append(len(given) + 1)
    if not cells:
        return {}
    causes: dict[str, int] = {}
    cause_of = np.array([causes.setdefault(cause, len(causes)) for cause, _ in pairs])
    pair_of, token_of = np.array(cells), np.repeat(np.arange(len(widths)), widths)
    table: NDArray[np.float64] = np.ones(len(pairs))
    for _ in range(_ROUNDS):
        check_cancelled()
        shares = table[pair_of]
        counts = np.bincount(pair_of, shares / np.bincount(token_of, shares)[token_of])
        table = counts / np.bincount(cause_of, counts)[cause_of]
    return {pair: p for pair, p in zip(pairs, table.tolist(), strict=True) if p > _FLOOR}
