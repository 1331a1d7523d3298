"""Sentence pairs made fit for learning small rules: rare words split, and all words linked."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from packedfmt.structures.graph import Graph
from packedfmt.structures.links import Link
from packedfmt.tools.alignment.agreement import GIVEN, align_corpus
from packedfmt.tools.alignment.grid import AlignerTree
from packedfmt.tools.induction.aligned_pairs import AlignedPair

from .compounds import CompoundSplitter

#: The fewer pairs below this, the less they can say against given links, up to the most trust.
_ENOUGH_PAIRS, _MOST_TRUST = 4000, 1000.0


class PreparedPairs(NamedTuple):
    """What `prepare` gives."""

    #: The pairs in the order given, with split sources and new links. The targets are unchanged.
    pairs: list[AlignedPair]
    #: Every sentence that is to be translated goes through its `split` first.
    splitter: CompoundSplitter


def prepare(pairs: Sequence[AlignedPair], *, learnt_links: bool = False) -> PreparedPairs:
    """Split the sources' rare words and link the words, with the pairs' own links as evidence.

    `learnt_links` come from these pairs too, so they count no more if the pairs are few.
    """
    splitter = CompoundSplitter.learn(pair.source for pair in pairs)
    split = [_split(pair, splitter) for pair in pairs]
    trees = [(_tree(pair.source), _tree(pair.target)) for pair in split]
    trust = GIVEN if learnt_links else _trust(len(pairs))
    links = align_corpus(trees, [pair.links or () for pair in split], trust)
    linked = [pair._replace(links=found) for pair, found in zip(split, links, strict=True)]
    return PreparedPairs(linked, splitter)


def _trust(pairs: int) -> float:
    return min(GIVEN * max(_ENOUGH_PAIRS / max(pairs, 1), 1) ** 3, _MOST_TRUST)


def _split(pair: AlignedPair, splitter: CompoundSplitter) -> AlignedPair:
    """The pair with each part of a compound in the place of the whole, in its links too."""
    source, origins = splitter.split_with_origins(pair.source)
    if source is pair.source:
        return pair
    parts = defaultdict(list)
    for part, whole in enumerate(origins):
        parts[whole].append(part)
    links: list[Link] = [(part, j) for i, j in pair.links or () for part in parts[i]]
    return pair._replace(source=source, links=links)


def _tree(graph: Graph) -> AlignerTree:
    return AlignerTree.of(graph)._replace(link_names=range(len(graph.heads)))
