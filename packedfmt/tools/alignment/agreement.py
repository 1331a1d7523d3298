"""Links learnt from a whole corpus by two Markov models that are trained to agree.

The training is that of Liang, Taskar and Klein: a link counts as much as both directions
believe in it. Unlike `aligner.align`, this holds the corpus, and may give a word several links.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from packedfmt._base.cancellation import check_cancelled
from packedfmt._base.reporting import progress
from packedfmt.structures.links import Link

from .grid import Floats
from .lexical import LexicalModel
from .markov import JumpModel
from .padded import PaddedBatch, TreePair, padded_batches

_ROUNDS, _ROUNDS_WITHOUT_JUMPS = 10, 3
#: How much likelier a link is for being given, and for one between the words' heads or dependents.
GIVEN, _IN_TREE = 5.0, 3.0
#: A link needs this geometric mean of the two directions' chances...
_AGREED = 0.2
#: ...or else this chance that the source word, which has a link already, explains the target word.
_FURTHER = 0.6


def align_corpus(
    pairs: Sequence[TreePair], given: Sequence[Sequence[Link]], trust: float = GIVEN
) -> list[list[Link]]:
    """Each pair's links, in order, by the trees' `link_names`. A target word has at most one.

    `given` has links for each pair that are evidence, which the corpus may overrule. Each makes
    its link `trust` times as likely.
    """
    links: list[list[Link]] = [[] for _ in pairs]
    if batches := list(padded_batches(pairs)):
        cells = [batch.cells_of(given) for batch in batches]
        for batch, chosen in _trained(batches, cells, float(trust)):
            for at, i, j in np.argwhere(chosen).tolist():
                number, (source, target) = batch.stretches[at]
                links[number].append((source.link_names[i], target.link_names[j]))
    return [sorted(found) for found in links]


def _trained(
    batches: Sequence[PaddedBatch], given: Sequence[NDArray[np.bool_]], trust: float
) -> Iterator[tuple[PaddedBatch, NDArray[np.bool_]]]:
    """Each batch with the cells that are links after the last round."""
    done = 0
    with progress("linking", lambda: (done, _ROUNDS * len(batches))):
        lexicon, jumps = LexicalModel(batches), (JumpModel(), JumpModel())
        for number in range(_ROUNDS):
            jumping = number >= _ROUNDS_WITHOUT_JUMPS
            for at, batch in enumerate(batches):
                check_cancelled()
                evidence = np.where(given[at], trust, batch.present)
                for nearby in batch.links_in_tree() if jumping else ():
                    evidence *= 1 + _IN_TREE * nearby
                forward, backward = (
                    _chances(batch, n, odds * evidence, lexicon, jumps[n] if jumping else None)
                    for n, odds in enumerate(lexicon.odds(at))
                )
                batch.agreed[:] = forward * backward
                source, target = batch.sides
                source.explained, target.explained = backward.sum(axis=2), forward.sum(axis=1)
                done += 1
                if number == _ROUNDS - 1:
                    yield batch, _chosen(forward, backward)
            for model in (lexicon, *jumps):
                model.update()


def _chances(
    batch: PaddedBatch, side: int, odds: Floats, lexicon: LexicalModel, jumps: JumpModel | None
) -> Floats:
    """For each cell, the chance that its word of that side explains its other word."""
    states, words = batch.sides[side], batch.sides[1 - side]
    axes = (0, 1, 2) if side else (0, 2, 1)
    linked, alone = odds.transpose(axes), lexicon.alone[1 - side][words.words]
    if jumps is not None:
        return jumps.chances(states.jumps, linked, alone).transpose(axes)
    linked = linked / states.present.sum(axis=1)[:, None, None]
    chances: Floats = linked / (linked.sum(axis=2) + alone)[:, :, None]
    return chances.transpose(axes)


def _chosen(forward: Floats, backward: Floats) -> NDArray[np.bool_]:
    agreed = forward * backward
    best = agreed.argmax(axis=1)[:, None, :] == np.arange(agreed.shape[1])[:, None]
    sure = best & (agreed > _AGREED * _AGREED)
    further = (forward > _FURTHER) & sure.any(axis=2, keepdims=True)
    chosen: NDArray[np.bool_] = sure | (further & ~sure.any(axis=1, keepdims=True))
    return chosen
