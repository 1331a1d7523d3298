"""Links learnt from a whole corpus by two Markov models that are trained to agree.

The training is that of Liang, Taskar and Klein: a link counts as much as both directions
believe in it. Unlike `aligner.align`, this holds the corpus, and may give a word several links.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packedfmt._base.cancellation import check_cancelled
from packedfmt._base.reporting import progress
from packedfmt.structures.links import Link

from .grid import AlignerTree, Floats, Indices, numbered, sums
from .markov import JumpModel, jump_kinds
from .spelling import likeness, plain

_BATCH_CELLS = 2**16
#: Longer sentences are linked in stretches, as the work grows with the cube of the length.
_LONGEST = 200
_ROUNDS, _ROUNDS_WITHOUT_JUMPS = 10, 3
_STEM_LETTERS = 4
#: How much likelier a link is for being given, for joining words that are spelt the same, and for
#: a link between the words' heads or their dependents.
_GIVEN, _SPELLING, _IN_TREE = 5.0, 100.0, 2.0
#: The links that a coarser description of a word counts as, beside the word's own.
_BACKOFF = 3.0
#: The chance that a word has no link, before anything is known of it.
_ALONE = 0.2
#: A link needs this geometric mean of the two directions' chances.
_AGREED = 0.4
#: A further link of a source word needs this chance in the direction that explains the target.
_FURTHER = 0.9
_FURTHER_BACK = 0.01

_Pair = tuple[AlignerTree, AlignerTree]


def _stem(lemma: str) -> str:
    word = plain(lemma)
    return word[:_STEM_LETTERS] if word.isalpha() else word


#: Ways to describe each word of a tree, from the coarsest to the finest.
_DESCRIPTIONS: tuple[Callable[[AlignerTree], Sequence[str]], ...] = (
    lambda tree: tree.tags,
    lambda tree: [f"{a} {b}" for a, b in zip(tree.tags, tree.relations, strict=True)],
    lambda tree: tree.lemmas,
)


class _Stretch(NamedTuple):
    """A sentence pair, or a part of a long one, and the number of the pair."""

    number: int
    trees: _Pair


class _BatchSide:
    """One language's sentences of a batch, padded to one length."""

    def __init__(self, trees: Sequence[AlignerTree], first_word: int) -> None:
        lengths = np.array([len(tree.heads) for tree in trees])
        self.present = np.arange(lengths.max()) < lengths[:, None]
        #: Each word's number in the corpus. Padding has that of the first.
        self.words = np.zeros(self.present.shape, np.intp)
        self.words[self.present] = np.arange(first_word, first_word + lengths.sum())
        self.heads = np.full(self.present.shape, -1)
        self.heads[self.present] = [h for tree in trees for h in tree.heads]
        self.heads[(self.heads < 0) | (self.heads >= lengths[:, None])] = -1
        self.jumps = jump_kinds(self.heads, self.present)


class _Batch:
    """Pairs of like lengths. Its arrays of cells run over pairs, source words and target words."""

    def __init__(self, stretches: Sequence[_Stretch], last: _Batch | None) -> None:
        self.stretches = stretches
        self.sides: list[_BatchSide] = [
            _BatchSide(
                [stretch.trees[n] for stretch in stretches],
                int(last.sides[n].words.max()) + 1 if last else 0,
            )
            for n in (0, 1)
        ]
        self.present = self.sides[0].present[:, :, None] & self.sides[1].present[:, None, :]
        self.agreed = np.zeros(self.present.shape, np.float32)
        self.odds = self.present.astype(np.float32)
        self.spelling = np.ones(self.present.shape, np.float32)

    def spread(self, values: Sequence[NDArray[np.generic]]) -> tuple[Floats, Floats]:
        """Values for each language's words, shaped to combine into cells."""
        source, target = self.sides
        return values[0][source.words][:, :, None], values[1][target.words][:, None, :]

    def support(self) -> Floats:
        """What the links of each cell's heads and dependents say for it."""
        count, rows, columns = self.agreed.shape
        source, target = self.sides[0].heads[:, :, None], self.sides[1].heads[:, None, :]
        above = (np.arange(count)[:, None, None] * rows + source) * columns + target
        above[(source < 0) | (target < 0)] = above.size
        at_heads = np.append(self.agreed, 0)[above]
        below = sums(above.ravel(), self.agreed.ravel(), above.size + 1)[:-1].reshape(above.shape)
        support: Floats = (1 + _IN_TREE * at_heads) * (1 + _IN_TREE * below)
        return support


class _LinkCounts:
    """How often words of each description have been linked, and to which."""

    def __init__(self, batches: Sequence[_Batch], kinds: Sequence[Indices]) -> None:
        self._kinds = kinds
        self._totals = [np.bincount(side).astype(np.float64) for side in kinds]
        self._shares = [(n / len(side))[side] for n, side in zip(self._totals, kinds, strict=True)]
        width = len(self._totals[1])
        distinct = []
        for batch in batches:
            left, right = batch.spread(kinds)
            keys, places = np.unique(left * width + right, return_inverse=True)
            distinct.append((keys, places.reshape(batch.present.shape).astype(np.int32)))
        every = np.unique(np.concatenate([keys for keys, _ in distinct]))
        self._cells = [(np.searchsorted(every, keys), places) for keys, places in distinct]
        self._ends = np.divmod(every, width)
        self.update(batches)

    def update(self, batches: Sequence[_Batch]) -> None:
        self._links = np.zeros(len(self._ends[0]))
        for batch, (keys, places) in zip(batches, self._cells, strict=True):
            self._links[keys] += sums(places.ravel(), batch.agreed.ravel(), len(keys))
        self._linked = [
            sums(self._ends[n], self._links, len(self._totals[n]))[self._kinds[n]] for n in (0, 1)
        ]

    def refine(self, at: int, batch: _Batch, odds: list[Floats], own: Sequence[Floats]) -> None:
        """Refine how much likelier each side's words make the other's, from coarser `odds`.

        A word's `own` links are no evidence for it, or a rare word would keep its first guess.
        """
        keys, places = self._cells[at]
        links = np.maximum(self._links[keys][places] - batch.agreed, 0)
        linked, shares = batch.spread(self._linked), batch.spread(self._shares)
        for n in (0, 1):
            others = np.maximum(linked[n] - own[n], 0)
            odds[n] = (links / shares[1 - n] + _BACKOFF * odds[n]) / (others + _BACKOFF)


class _AloneCounts:
    """For one language's words, how much likelier each is to have no link than words at large."""

    def __init__(self, kinds: Sequence[Indices]) -> None:
        self._kinds = kinds
        self.weights = np.full(len(kinds[0]), _ALONE)
        self.alone = np.zeros(len(kinds[0]))

    def update(self) -> None:
        rates = np.full(len(self.alone), self.alone.mean())
        for kinds in self._kinds:
            others = np.maximum(np.bincount(kinds, self.alone)[kinds] - self.alone, 0)
            rates = (others + _BACKOFF * rates) / (np.bincount(kinds)[kinds] - 1 + _BACKOFF)
        self.weights = (rates + 0.01) / (rates.mean() + 0.01) * _ALONE


def align_corpus(pairs: Sequence[_Pair], given: Sequence[Sequence[Link]]) -> list[list[Link]]:
    """Each pair's links, in order, by the trees' `link_names`. A target word has at most one.

    `given` has links for each pair that are evidence, which the corpus may overrule.
    """
    links: list[list[Link]] = [[] for _ in pairs]
    batches: list[_Batch] = []
    for stretches in _batched(pairs):
        batches.append(_Batch(stretches, batches[-1] if batches else None))
        _favour(batches[-1], given)
    if not batches:
        return links
    for batch, forward, backward in _last_round(batches):
        agreed = forward * backward
        best = agreed.argmax(axis=1)[:, None, :] == np.arange(agreed.shape[1])[:, None]
        sure = (agreed > _AGREED * _AGREED) | ((forward > _FURTHER) & (backward > _FURTHER_BACK))
        for at, i, j in np.argwhere(best & sure).tolist():
            number, (source, target) = batch.stretches[at]
            links[number].append((source.link_names[i], target.link_names[j]))
    return [sorted(found) for found in links]


def _batched(pairs: Sequence[_Pair]) -> Iterator[list[_Stretch]]:
    stretches = []
    for number, pair in enumerate(pairs):
        parts = (max(len(tree.heads) for tree in pair) - 1) // _LONGEST + 1
        for at in range(parts):
            source, target = pair if parts == 1 else (tree.part(at, parts) for tree in pair)
            if source.heads and target.heads:
                stretches.append(_Stretch(number, (source, target)))
    stretches.sort(key=lambda s: (max(len(tree.heads) for tree in s.trees), len(s.trees[0].heads)))
    batch: list[_Stretch] = []
    for stretch in stretches:
        batch.append(stretch)
        if len(batch) * max(len(tree.heads) for tree in stretch.trees) ** 2 >= _BATCH_CELLS:
            yield batch
            batch = []
    if batch:
        yield batch


def _favour(batch: _Batch, given: Sequence[Sequence[Link]]) -> None:
    for at, (number, trees) in enumerate(batch.stretches):
        rows, columns = (tree.link_names for tree in trees)
        for i, j in given[number]:
            if i in rows and j in columns:
                batch.odds[at, rows.index(i), columns.index(j)] = _GIVEN


def _described(batches: Sequence[_Batch]) -> list[list[Indices]]:
    """For each level and each language, the number of each word's description."""
    sides = [[s.trees[n] for batch in batches for s in batch.stretches] for n in (0, 1)]
    texts = [
        [numbered([text for tree in trees for text in describe(tree)]) for trees in sides]
        for describe in _DESCRIPTIONS
    ]
    lemmas = texts.pop()
    levels = [[places for _, places in level] for level in texts]
    for reduce in (_stem, str.casefold):
        levels.append([numbered([*map(reduce, words)])[1][places] for words, places in lemmas])

    spellings = [plain(word) for words, _ in lemmas for word in words]
    numbers = lemmas[0][1], lemmas[1][1] + len(lemmas[0][0])
    for batch in batches:
        ends = np.broadcast_arrays(*batch.spread(numbers))
        used, places = np.unique([end[batch.present] for end in ends], return_inverse=True)
        alike = likeness([spellings[n] for n in used.tolist()], *places.reshape(2, -1))
        batch.spelling[batch.present] += _SPELLING * alike * alike
    return levels


def _last_round(batches: Sequence[_Batch]) -> Iterator[tuple[_Batch, Floats, Floats]]:
    """Train, and give each cell's chance as the source explains the target, and the reverse."""
    done = 0
    with progress("linking", lambda: (done, _ROUNDS * len(batches))):
        levels = _described(batches)
        counts = [_LinkCounts(batches, kinds) for kinds in levels]
        alone = [_AloneCounts([kinds[n] for kinds in levels]) for n in (0, 1)]
        jumps = JumpModel(), JumpModel()
        for number in range(_ROUNDS):
            for at, batch in enumerate(batches):
                check_cancelled()
                own = batch.agreed.sum(axis=2, keepdims=True), batch.agreed.sum(axis=1)[:, None]
                odds = [np.ones(1), np.ones(1)]
                for level, table in enumerate(counts):
                    if level == 2:
                        odds = [side * batch.spelling for side in odds]
                    table.refine(at, batch, odds, own)
                jumping = number >= _ROUNDS_WITHOUT_JUMPS
                fixed = batch.odds * batch.support() if jumping else batch.odds
                chances = []
                for n, turn in enumerate(((0, 2, 1), (0, 1, 2))):
                    states, words = batch.sides[n], batch.sides[1 - n]
                    linked = (odds[n] * fixed).transpose(turn)
                    weights = alone[1 - n].weights[words.words]
                    if jumping:
                        found = jumps[n].chances(states.jumps, linked, weights)
                    else:
                        linked /= states.present.sum(axis=1)[:, None, None]
                        found = linked / (linked.sum(axis=2) + weights)[:, :, None]
                    chances.append(found.transpose(turn))
                batch.agreed[:] = chances[0] * chances[1]
                for n in (0, 1):
                    side = batch.sides[n]
                    left = (1 - batch.agreed.sum(axis=2 - n)).clip(0)
                    alone[n].alone[side.words[side.present]] = left[side.present]
                done += 1
                if number == _ROUNDS - 1:
                    yield batch, chances[0], chances[1]
            for table in counts:
                table.update(batches)
            for model in (*alone, *jumps):
                model.update()
