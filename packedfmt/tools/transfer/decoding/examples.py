"""What became of each source word of the packs, and which of them are most like a given word."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Sequence, Set
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packedfmt._base.cancellation import check_cancelled
from packedfmt.structures.graph import NO_HEAD

from .chart import Word
from .lexicon import MAX_PAIRS, Lexicon
from .sentence import TRAIT_WEIGHTS, SourceTree
from .splitting import RuleSide

Floats = NDArray[np.float64]

_LEAST_AFFINITY = 0.004
_ROOT_BONUS = 3.0
_SIMILARITY_WEIGHT = 6.0
_NEIGHBOURS = 40
_MOST_COMPARED = 4000
_WEIGHTS = list(TRAIT_WEIGHTS.values())


class PackTrees:
    """A whole pack. A block is the words of both sides below one shared context and no other."""

    def __init__(self, source: RuleSide, target: RuleSide, shared: Set[int]) -> None:
        self.source, self.target = source, target
        blocks: dict[int, tuple[dict[int, str], dict[int, str]]] = {}
        for index, (tree, contexts, variables, _, _) in enumerate((source, target)):
            owners = {NO_HEAD: NO_HEAD}
            for node, context in enumerate(contexts):
                owners[node] = context if context in shared else owners[tree.heads[node]]
                if (lemma := tree.predicates[node]) and context not in variables:
                    blocks.setdefault(owners[node], ({}, {}))[index][node] = lemma
        #: For each block, the lemmas of its source nodes and of its target nodes.
        self.blocks = list(blocks.values())


class Example(NamedTuple):
    """The translation of one source word: a word, and those below it that translate no other."""

    lemma: str | None
    #: Empty if the word has no translation of its own.
    words: tuple[Word, ...]
    relation: str = ""
    #: The lemma of the ancestor from whose translation it hangs, and how far up that is, from 0.
    governor: str | None = None
    rise: int = -1
    #: The word that it hangs from, unless that is the first of the governor's translation.
    head: str | None = None


class Examples:
    def __init__(self, pairs: Sequence[PackTrees], lexicon: Lexicon) -> None:
        #: The source relations of which there is an example.
        self.relations: set[str] = set()
        self._examples: list[Example] = []
        self._codes: dict[Hashable, int] = {}
        rows: list[list[int]] = []
        packs = []
        holders: dict[Hashable, list[int]] = {}
        alike: dict[tuple[int, int], list[int]] = {}
        for number, pair in enumerate(pairs):
            check_cancelled()
            source = SourceTree(pair.source.tree, range(len(pair.source.contexts)))
            for term in source.terms():
                holders.setdefault(term, []).append(number)
            traits = source.traits()
            for node, example in _examples(pair, source, lexicon):
                row = [self._codes.setdefault(trait, len(self._codes)) for trait in traits[node]]
                for column in (0, 1):
                    alike.setdefault((column, row[column]), []).append(len(rows))
                rows.append(row)
                packs.append(number)
                self._examples.append(example)
                self.relations.add(source.graph.relations[node])
        self._traits = np.array(rows, np.int32).reshape(-1, len(TRAIT_WEIGHTS))
        self._packs = np.array(packs, np.intp)
        self._alike = {key: np.array(found) for key, found in alike.items()}
        self._holders = {term: np.array(found) for term, found in holders.items()}
        self._masses = np.zeros(len(pairs))
        for found in self._holders.values():
            self._masses[found] += self._rarity(len(found))

    def _rarity(self, holders: int) -> float:
        return math.log(1 + len(self._masses) / holders)

    def similarities(self, source: SourceTree) -> Floats:
        """For each pair, from 0 to 1: the cosine over lemmas and edges, rare ones weighing more."""
        common, mass = np.zeros(len(self._masses)), 0.0
        for term in source.terms():
            if (found := self._holders.get(term)) is not None:
                rarity = self._rarity(len(found))
                common[found] += rarity
                mass += rarity
        cosines: Floats = common / np.sqrt(self._masses * mass).clip(1e-9)
        return cosines

    def nearest(
        self, traits: Sequence[Hashable], similarities: Floats
    ) -> list[tuple[Example, float]]:
        """The closest examples of the lemma, and of others with the same features, weighted."""
        row = np.array([self._codes.get(trait, -1) for trait in traits], np.int32)
        neighbours = []
        for column in (0, 1):
            if (found := self._alike.get((column, int(row[column])))) is None:
                continue
            if column:
                found = found[self._traits[found, 0] != row[0]]
            closeness = similarities[self._packs[found]]
            if len(found) > _MOST_COMPARED:
                kept = _highest(closeness, _MOST_COMPARED)
                found, closeness = found[kept], closeness[kept]
            scores = (self._traits[found] == row) @ _WEIGHTS + _SIMILARITY_WEIGHT * closeness
            kept = _highest(scores.round(9), _NEIGHBOURS)
            neighbours += [
                (self._examples[index], math.exp(score))
                for index, score in zip(found[kept].tolist(), scores[kept].tolist(), strict=True)
            ]
        return neighbours


def _highest(values: Floats, count: int) -> NDArray[np.intp]:
    """Where the highest values are, the first of equals winning."""
    if len(values) <= count:
        return np.argsort(-values, kind="stable")
    high = np.flatnonzero(values >= np.partition(values, -count)[-count])
    return high[np.argsort(-values[high], kind="stable")[:count]]


def _links(pair: PackTrees, source: SourceTree, lexicon: Lexicon) -> dict[int, int]:
    """For target nodes, their source nodes: one to one, the likeliest first."""
    links = {0: 0}
    taken = {0}
    for left, right in pair.blocks:
        check_cancelled()
        if not 0 < len(left) * len(right) <= MAX_PAIRS:
            continue
        tops = min(left), min(right)
        ranked = sorted(
            (-affinity * (_ROOT_BONUS if (i, j) == tops else 1), i, j)
            for i, one in left.items()
            for j, other in right.items()
            if (affinity := lexicon.affinity(one, other)) >= _LEAST_AFFINITY
        )
        for _, i, j in [*ranked, (0, *tops)]:
            if i not in taken and j not in links:
                links[j] = i
                taken.add(i)
    # A postposition heads its noun, and a preposition depends on it: leave that to the noun.
    heads, below = pair.target.tree.heads, pair.target.tree.dependents
    return {
        j: i
        for j, i in links.items()
        if below[j] or heads[j] not in links or i not in source.above(links[heads[j]])
    }


def _examples(
    pair: PackTrees, source: SourceTree, lexicon: Lexicon
) -> Iterator[tuple[int, Example]]:
    links = _links(pair, source, lexicon)
    target, contexts, variables, _, _ = pair.target
    words: dict[int, list[Word]] = {}
    tops = {i: j for j, i in links.items()}
    # For each target node, the source word that it goes with and its place among that one's words.
    owners: dict[int, tuple[int, int]] = {}
    for j, head in enumerate(target.heads):
        lemma, features = target.predicates[j], target.features[j]
        if j in links:
            owners[j] = links[j], 0
            words[links[j]] = [Word(NO_HEAD, "", lemma, features)]
        elif head in owners and contexts[j] not in variables:
            owner, place = owners[head]
            owners[j] = owner, len(words[owner])
            words[owner].append(Word(place, target.relations[j], lemma, features))
    for node, lemma in enumerate(source.lemmas):
        own = tuple(words.get(node, ()))
        if pair.source.contexts[node] in pair.source.variables:
            continue
        if node in tops and (head := target.heads[tops[node]]) in owners:
            owner, place = owners[head]
            above, relation = source.above(node), target.relations[tops[node]]
            rise = above.index(owner) if owner in above else -1
            host = target.predicates[head] if place or rise < 0 else None
            yield node, Example(lemma, own, relation, source.lemmas[owner], rise, host)
        else:
            yield node, Example(lemma, own)
