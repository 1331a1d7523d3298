"""The results of Root and Frontier one by one, so that Discard can be judged after both."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from math import prod
from typing import NamedTuple

from packedfmt.structures.fstructure import Analysis, SemanticForm
from packedfmt.structures.phrase import phrase_numbers

from .lfg_discard import DiscardChoices, accessible, choices

#: The most packs that a sentence may need for Discard to be judged after Frontier.
MAX_EXACT_PACKS = 2000


class Frontier(NamedTuple):
    #: The nodes that keep their daughters.
    expanded: frozenset[int]
    choices: DiscardChoices


def affordable_frontiers(
    analysis: Analysis, roots: Sequence[int], limit: int
) -> dict[int, list[Frontier]] | None:
    """The frontiers of each of `roots`, which are in preorder, or None past `limit` packs."""
    trees: dict[int, int] = {}
    total = 0
    for node in reversed(roots):
        trees[node] = prod(1 + trees.get(d, 0) for d in analysis.nodes[node].daughters)
        if (total := total + trees[node]) > limit:
            return None
    found: dict[int, list[Frontier]] = {root: [] for root in roots}
    packs = len(roots)
    for root in roots:
        for frontier in _frontiers(analysis, root):
            if (packs := packs + frontier.choices.most_packs()) > limit:
                return None
            found[root].append(frontier)
    return found


def _frontiers(analysis: Analysis, root: int) -> Iterator[Frontier]:
    nodes, units, _ = analysis
    phrases = phrase_numbers(nodes, root)
    phi = {node: unit for node in phrases if (unit := nodes[node].unit) is not None}
    cuts = [frozenset([root])]
    for node in phrases:
        for daughter in nodes[node].daughters:
            if nodes[daughter].daughters:
                cuts += [cut | {daughter} for cut in cuts if node in cut]
    for expanded in cuts:
        remaining = {root, *(d for node in expanded for d in nodes[node].daughters)}
        bringers = {None, *expanded, *(node for node in remaining if not nodes[node].daughters)}
        linked = {unit for node, unit in phi.items() if node in remaining}
        # Frontier removes no unit, not even one that only a lost link led to.
        anchors = linked | (set(phi.values()) - accessible(units, linked).keys())
        pairs = [
            pair
            for own in accessible(units, sorted(anchors)).values()
            for pair in own
            if not isinstance(pair.value, SemanticForm) or pair.value.origin in bringers
        ]
        yield Frontier(expanded, choices(pairs, linked, anchors))
