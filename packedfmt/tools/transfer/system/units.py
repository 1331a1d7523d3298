"""Dividing a translation among the words of its source.

Each target word gets one source word as its *owner*. What a source word owns is its *unit*: an
*anchor*, which translates it, and a *frame* of other words, such as an article or a preposition.
A unit may be empty, and its words need not be neighbours.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from packedfmt.structures.graph import NO_HEAD, Graph
from packedfmt.structures.links import Link
from packedfmt.tools.induction.aligned_pairs import AlignedPair

NO_WORD = -1
#: An unlinked word joins the unit that the tree suggests only if its anchor is this near.
_REACH = 4


class DividedPair(NamedTuple):
    """A sentence pair whose target is divided into units."""

    id: str
    source: Graph
    target: Graph
    #: For each target word, its source word.
    owners: list[int]
    #: For each source word, its anchor, or `NO_WORD` if its unit is empty.
    anchors: list[int]

    def units(self) -> list[list[int]]:
        """For each source word, its target words from left to right."""
        units: list[list[int]] = [[] for _ in self.anchors]
        for word, owner in enumerate(self.owners):
            units[owner].append(word)
        return units


def lemmas_of(graph: Graph) -> list[str]:
    return [lemma or "" for lemma in graph.predicates]


def forms_of(graph: Graph) -> list[str]:
    """The words as written. A lemma stands in for a form that is missing."""
    lemmas = lemmas_of(graph)
    if graph.forms is None:
        return lemmas
    return [form or lemma for form, lemma in zip(graph.forms, lemmas, strict=True)]


def divide(pairs: Sequence[AlignedPair]) -> list[DividedPair]:
    """Divide each pair. Of two links that compete, the one with the higher Dice score wins."""
    sources: Counter[str | None] = Counter()
    targets: Counter[str | None] = Counter()
    linked: Counter[tuple[str | None, str | None]] = Counter()
    for _, source, target, links in pairs:
        left, right = source.predicates, target.predicates
        sources.update(left)
        targets.update(right)
        linked.update([(left[i], right[j]) for i, j in links or ()])
    dice = {(s, t): count / (sources[s] + targets[t]) for (s, t), count in linked.items()}

    def strongest_first(pair: AlignedPair) -> list[Link]:
        left, right = pair.source.predicates, pair.target.predicates
        return sorted(pair.links or (), key=lambda at: (-dice[left[at[0]], right[at[1]]], at))

    return [_divided(pair, strongest_first(pair)) for pair in pairs]


def _divided(pair: AlignedPair, links: list[Link]) -> DividedPair:
    source, target = pair.source, pair.target
    owners, anchors = [NO_WORD] * len(target.heads), [NO_WORD] * len(source.heads)
    links = links or [(source.preorder[0], target.preorder[0])]
    for i, j in links:
        if owners[j] == anchors[i] == NO_WORD:
            owners[j], anchors[i] = i, j
    for i, j in links:
        if owners[j] == NO_WORD:
            owners[j] = i
    _own_unlinked(target, owners, anchors)
    return DividedPair(pair.id, source, target, owners, anchors)


def _own_unlinked(target: Graph, owners: list[int], anchors: list[int]) -> None:
    """A word goes with its nearest dependent, else with its head, else with the next word."""

    def join(word: int, other: int) -> None:
        if owners[other] != NO_WORD and abs(anchors[owners[other]] - word) <= _REACH:
            owners[word] = owners[other]

    for word in reversed(target.preorder):
        if owners[word] == NO_WORD:
            owned = [below for below in target.dependents[word] if owners[below] != NO_WORD]
            if owned:
                join(word, min(owned, key=lambda below: (below < word, abs(below - word))))
    for word in target.preorder:
        if owners[word] == NO_WORD and target.heads[word] != NO_HEAD:
            join(word, target.heads[word])
    following = next(owner for owner in reversed(owners) if owner != NO_WORD)
    for word in reversed(range(len(owners))):
        if owners[word] == NO_WORD:
            owners[word] = following
        following = owners[word]
