"""The chance of each link, learnt from the sentences themselves.

Only +, -, *, / and square roots are used, which IEEE 754 fixes to the last bit. Logarithms,
powers and matrix products differ between machines, and would make the links differ too.
"""

from __future__ import annotations

import numpy as np

from .grid import Floats, Grid, GridSide, Indices, Keys, codes, numbered, sums
from .spelling import likeness, plain

_REMEMBERED = 2**20
_LEAST_REMEMBERED = 0.2
_STEM_LETTERS = 5
_ROUNDS = 6
# Neighbours count only once their links are better than guesses.
_ROUNDS_ALONE = 2


# A link's weight is its odds against leaving both words alone. This scales them all.
_LINK = 25.0
# What a pair of stems counts as before any link: in any case, in a corpus of one word,
# if spelt the same, and if it is a word's only translation in the dictionary.
_UNSEEN, _GUESS, _SPELLING, _LISTED = 0.01, 5.0, 7.5, 30.0
# Labels are first taken to have met this often, with this many links if they are the same.
_MEETINGS, _SAME_LABEL = 2.0, 32.0
_DIAGONAL = 8.0
# The support of a link nearby in the same or the opposite order, and of one next in the tree.
_IN_ORDER, _CROSSING, _IN_TREE = 6.0, 5.0, 4.0


class _KeyCounts:
    """Counts by key from earlier blocks. Only the largest are kept, which bounds the memory."""

    def __init__(self) -> None:
        self._keys: Keys = np.zeros(0, np.int64)
        self._counts: Floats = np.zeros(0)

    def get(self, keys: Keys) -> Floats:
        if not len(self._keys):
            return np.zeros(len(keys))
        places = np.minimum(np.searchsorted(self._keys, keys), len(self._keys) - 1)
        return np.where(self._keys[places] == keys, self._counts[places], 0.0)

    def add(self, keys: Keys, counts: Floats) -> None:
        worthy = counts >= _LEAST_REMEMBERED
        keys, places = np.unique(np.append(self._keys, keys[worthy]), return_inverse=True)
        counts = sums(places, np.append(self._counts, counts[worthy]), len(keys))
        if len(keys) > _REMEMBERED:
            kept = np.sort(np.argsort(-counts, kind="stable")[:_REMEMBERED])
            keys, counts = keys[kept], counts[kept]
        self._keys, self._counts = keys, counts


class _CellGroups:
    """A block's cells, grouped by a key of their source word and a key of their target word."""

    def __init__(self, grid: Grid, source: Keys, target: Keys, links: _KeyCounts) -> None:
        lefts, rows = np.unique(source, return_inverse=True)
        rights, columns = np.unique(target, return_inverse=True)
        cells = grid.by_row(rows * len(rights)) + columns[grid.columns]
        self.groups: Indices
        if len(lefts) * len(rights) <= grid.size:
            found, self.groups = np.arange(len(lefts) * len(rights)), cells
        else:
            found, self.groups = np.unique(cells, return_inverse=True)
        left, right = lefts[found // len(rights)], rights[found % len(rights)]
        self.keys, self.same = left << 31 | right, left == right
        self._links, self._earlier = links, links.get(self.keys)

    def links(self, chances: Floats) -> Floats:
        """How many links each group has, with those of earlier blocks."""
        return self._earlier + sums(self.groups, chances, len(self.keys))

    def remember(self, chances: Floats) -> None:
        self._links.add(self.keys, sums(self.groups, chances, len(self.keys)))


#: For pairs of labels in earlier blocks: their links, and how many luck would have given.
_Past = tuple[_KeyCounts, _KeyCounts]


class _LabelAffinity(_CellGroups):
    """How much more often than by luck two labels, such as parts of speech, are linked."""

    def __init__(self, grid: Grid, source: Keys, target: Keys, past: _Past, luck: Floats) -> None:
        links, by_luck = past
        super().__init__(grid, source, target, links)
        expected = sums(self.groups, luck, len(self.keys))
        self._expected = expected + by_luck.get(self.keys)
        by_luck.add(self.keys, expected)
        self._prior = np.where(self.same, _SAME_LABEL, _MEETINGS)

    def weights(self, chances: Floats) -> Floats:
        # The root, as tags, relations and lemmas say much the same thing.
        ratio = (self.links(chances) + self._prior) / (self._expected + _MEETINGS)
        weights: Floats = np.sqrt(ratio)[self.groups]
        return weights


class LinkModel:
    """Learns from each block as it aligns it, and carries its counts on to the next."""

    def __init__(self) -> None:
        self._stem_links = _KeyCounts()
        self._source_stems, self._target_stems = _KeyCounts(), _KeyCounts()
        self._tags, self._relations = (_KeyCounts(), _KeyCounts()), (_KeyCounts(), _KeyCounts())
        self._words = 0

    def links(self, grid: Grid, listed: Floats) -> Indices:
        """The cells that are links. `listed` is a dictionary's say on each, from 0 to 1."""
        source, target = grid.source, grid.target
        lemmas, places = numbered(source.lemmas + target.lemmas)
        words = [plain(lemma) for lemma in lemmas]
        left, right = places[: source.count], places[source.count :]
        stems = codes([_stem(word) for word in words])
        lexicon = _CellGroups(grid, stems[left], stems[right], self._stem_links)

        alike = likeness(words, grid.by_row(left), right[grid.columns])
        self._words += len(places)
        # In a tiny corpus it means little that two words have not met before.
        unseen = _UNSEEN + _GUESS / self._words
        prior = unseen + _SPELLING * alike * np.sqrt(alike)
        prior += _LISTED * listed
        del alike
        named = np.array([bool(lemma) for lemma in lemmas])
        fixed = _LINK * _near_diagonal(grid)
        fixed *= grid.by_row(named[left] * _rarity(stems[left], self._source_stems))
        fixed *= (named[right] * _rarity(stems[right], self._target_stems))[grid.columns]

        luck = grid.by_row(1 / np.maximum(source.lengths, target.lengths)[source.sentence])
        affinities = [
            _LabelAffinity(grid, source.tags, target.tags, self._tags, luck),
            _LabelAffinity(grid, source.relations, target.relations, self._relations, luck),
        ]
        chances, free = luck, np.ones(grid.size)
        for done in range(_ROUNDS):
            # A cell is no evidence for itself, or rare words would keep their first guess.
            weights = np.maximum(lexicon.links(chances)[lexicon.groups] - chances, 0)
            weights += prior
            weights *= fixed
            for affinity in affinities:
                weights *= affinity.weights(chances)
            if done >= _ROUNDS_ALONE:
                weights *= _support(grid, chances)
            chances, free = _compete(grid, weights, free)
        for groups in (lexicon, *affinities):
            groups.remember(chances)
        return np.flatnonzero(chances > 0.5)


def _stem(word: str) -> str:
    """Related words pool their counts, which matters in a small corpus. Numbers do not."""
    return word[:_STEM_LETTERS] if word.isalpha() else word


def _rarity(stems: Keys, earlier: _KeyCounts) -> Floats:
    keys, places, counts = np.unique(stems, return_inverse=True, return_counts=True)
    totals = earlier.get(keys) + counts
    earlier.add(keys, counts.astype(np.float64))
    rarity: Floats = 1 / np.sqrt(totals)[places]
    return rarity


def _near_diagonal(grid: Grid) -> Floats:
    def share(words: GridSide) -> Floats:
        return (words.position + 0.5) / words.length

    distance = grid.by_row(share(grid.source)) - share(grid.target)[grid.columns]
    nearness: Floats = 1 / (1 + _DIAGONAL * distance * distance)
    return nearness


def _support(grid: Grid, chances: Floats) -> Floats:
    """What the links of a cell's neighbours, in the sentence and in the tree, say for it."""
    left, right = grid.left(chances), grid.right(chances)
    left += grid.left(left)
    right += grid.right(right)
    before = grid.above(_IN_ORDER * left + _CROSSING * right)
    after = grid.below(_IN_ORDER * right + _CROSSING * left)
    support = 1 + before + grid.above(before)
    support *= 1 + after + grid.below(after)
    support *= 1 + _IN_TREE * grid.at_heads(chances)
    support *= 1 + _IN_TREE * grid.at_dependents(chances)
    return support


def _compete(grid: Grid, weights: Floats, free: Floats) -> tuple[Floats, Floats]:
    """Belief propagation over matchings, in which a word has one link or, at weight 1, none.

    `free` is how far other source words leave a cell's target word alone.
    """
    for _ in range(2):
        bids = weights * free
        claims = weights / (1 + (grid.row_sums(bids) - bids))
        free = 1 / (1 + (grid.column_sums(claims) - claims))
    bids = weights * free
    rows = bids / (1 + grid.row_sums(bids))
    # The lesser of the two directions' views, so that no word's chances add up to more than 1.
    return np.minimum(rows, claims / (1 + grid.column_sums(claims))), free
