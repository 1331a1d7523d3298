"""One direction of a hidden Markov alignment model (Vogel, Ney and Tillmann), on padded batches.

Each word of one sentence is explained by a word of the other, its state, or by none. The chance
of a jump between states depends on its length and, as with DeNero and Klein, on how the two
words stand in their tree.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from .grid import Floats, Indices, sums

_LONGEST_JUMP = 6
_LENGTHS = 2 * _LONGEST_JUMP + 1
_KINSHIPS = 7
#: The kind of a jump to padding.
_IMPOSSIBLE = _LENGTHS * _KINSHIPS
#: Each kind of jump is first taken to have been made this often, as often as expected.
_PRIOR_JUMPS = 5.0

JumpKinds = NDArray[np.uint8]


def jump_kinds(heads: Indices, present: NDArray[np.bool_]) -> JumpKinds:
    """For each sentence, the kind of the jump from its start and from each word, to each word."""
    count, width = heads.shape
    words = np.arange(width)
    grandparents = np.where(heads < 0, -1, np.take_along_axis(heads, heads.clip(0), axis=1))
    kinships = np.zeros((count, width + 1, width), np.uint8)
    between = kinships[:, 1:]
    between[heads[:, :, None] == heads[:, None, :]] = 1
    for kinship, above in ((2, grandparents), (4, heads)):
        upward = above[:, :, None] == words
        between[upward] = kinship
        between[upward.transpose(0, 2, 1)] = kinship + 1
    kinships[:, 0][heads < 0] = 6
    lengths = (words - np.arange(-1, width)[:, None]).clip(-_LONGEST_JUMP, _LONGEST_JUMP)
    kinds = kinships * _LENGTHS + lengths + _LONGEST_JUMP
    return np.where(present[:, None, :], kinds, _IMPOSSIBLE).astype(np.uint8)


class JumpModel:
    """The weight of each kind of jump, and the counts from which the next weights are made."""

    def __init__(self) -> None:
        self._weights = np.append(np.ones(_IMPOSSIBLE), 0.0)
        self._made, self._expected = np.zeros((2, _IMPOSSIBLE + 1))

    def chances(self, kinds: JumpKinds, linked: Floats, alone: Floats) -> Floats:
        """For each sentence, word and state, the chance that the state explains the word.

        Args:
            kinds: The `jump_kinds` of the states.
            linked: How well each state would explain each word; 0 for padding.
            alone: How well each word is explained by none, which leaves the state as it is.
        """
        count, length, states = linked.shape
        jumps = self._weights[kinds]
        jumps /= jumps.sum(axis=2, keepdims=True)
        before = np.zeros((length + 1, count, states + 1))
        before[0, :, 0] = 1
        arrivals, scales = np.empty((length, count, states)), np.empty((length, count, 1))
        for word in range(length):
            arrivals[word] = np.einsum("bk,bki->bi", before[word], jumps)
            forward = before[word] * alone[:, word, None]
            forward[:, 1:] += arrivals[word] * linked[:, word]
            scales[word] = forward.sum(axis=1, keepdims=True)
            before[word + 1] = forward / scales[word]
        after, backward = np.empty_like(arrivals), np.ones((count, states + 1))
        for word in reversed(range(length)):
            backward /= scales[word]
            after[word] = backward[:, 1:] * linked[:, word]
            backward *= alone[:, word, None]
            backward += np.einsum("bki,bi->bk", jumps, after[word])

        made = jumps * np.einsum("wbk,wbi->bki", before[:-1], after)
        expected = jumps * made.sum(axis=2, keepdims=True)
        flat = kinds.ravel().astype(np.intp)
        self._made += sums(flat, made.ravel(), len(self._made))
        self._expected += sums(flat, expected.ravel(), len(self._made))
        chances: Floats = (arrivals * after).transpose(1, 0, 2)
        return chances

    def update(self) -> None:
        """Learn from the jumps that `chances` has found since the last update."""
        self._weights *= (self._made + _PRIOR_JUMPS) / (self._expected + _PRIOR_JUMPS)
        self._made, self._expected = np.zeros((2, _IMPOSSIBLE + 1))
