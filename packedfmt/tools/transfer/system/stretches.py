"""Cutting a sentence that is too long for the search into stretches, and joining their trees."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise

from packedfmt.structures.graph import NO_HEAD, Graph

from .search import MAX_SOURCE
from .units import forms_of


def stretches(graph: Graph) -> list[Graph]:
    """The sentence in parts, cut where the fewest edges cross. A short one stays whole."""
    count = len(graph.heads)
    if count <= MAX_SOURCE:
        return [graph]
    changes = [0] * (count + 1)
    for head, _, word in graph.edges()[: count - 1]:
        changes[min(head, word) + 1] += 1
        changes[max(head, word) + 1] -= 1
    crossing = list(accumulate(changes))
    cuts = [0]
    while count - cuts[-1] > MAX_SOURCE:
        places = range(cuts[-1] + MAX_SOURCE // 2, cuts[-1] + MAX_SOURCE + 1)
        cuts.append(min(places, key=crossing.__getitem__))
    return [_stretch(graph, range(first, end)) for first, end in pairwise([*cuts, count])]


def _stretch(graph: Graph, words: range) -> Graph:
    """Words whose heads lie outside hang from the highest of them."""
    top = next(word for word in graph.preorder if word in words)
    heads = [(graph.heads[w] if graph.heads[w] in words else top) - words.start for w in words]
    heads[top - words.start] = NO_HEAD
    part = slice(words.start, words.stop)
    stretch = Graph.of(graph.predicates[part], heads, graph.relations[part], graph.features[part])
    stretch.forms = forms_of(graph)[part]
    return stretch


def joined(trees: Sequence[Graph], relation: str) -> Graph:
    """The trees in a row. Later tops hang from the first by this relation."""
    if len(trees) == 1:
        return trees[0]
    heads, relations = list(trees[0].heads), list(trees[0].relations)
    for tree in trees[1:]:
        first = len(heads)
        heads += [trees[0].preorder[0] if head == NO_HEAD else first + head for head in tree.heads]
        relations += tree.relations
        relations[first + tree.preorder[0]] = relation
    lemmas = [lemma for tree in trees for lemma in tree.predicates]
    whole = Graph.of(lemmas, heads, relations, [own for tree in trees for own in tree.features])
    whole.forms = [form for tree in trees for form in forms_of(tree)]
    return whole
