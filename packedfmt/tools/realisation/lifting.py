"""Crossing dependencies, as in "what flights are there from Boston".

The search keeps each subtree in one piece. So a dependent that is to stand apart from its head is
first *lifted*: it is given to its head's head. A model learns when, after Bohnet and others (2012).
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from packedfmt.structures.graph import NO_HEAD, Graph
from packedfmt.tools.learning.linear import ChoiceExamples, Chooser, train_chooser

from .neighbours import NEIGHBOURS, spelt

_MOST_LIFTS = 3
#: A kind of dependent that is lifted more seldom than this is never considered.
_LEAST_SHARE = 0.005
_BITS = 18
_STAY_OR_LIFT = ((), ("lift",))


def learn_lifting(graphs: Iterable[Graph]) -> tuple[list[Graph], list[str], Chooser]:
    """The trees without crossings, the kinds of dependent that may be lifted, and the model."""
    rounds, trees = [], []
    for graph in graphs:
        tree = graph
        for _ in range(_MOST_LIFTS):
            rounds.append((tree, crossing := _crossing(tree)))
            if not crossing:
                break
            tree = _lifted(tree, crossing)
        trees.append(tree)

    seen = Counter(kind for tree, _ in rounds for _, kind in _kinds(tree))
    lifts = Counter(
        kind for tree, words in rounds if words for word, kind in _kinds(tree) if word in words
    )
    kinds = {kind for kind, count in lifts.items() if count > max(_LEAST_SHARE * seen[kind], 2)}
    examples = ChoiceExamples()
    for tree, words in rounds:
        for word, kind in _kinds(tree):
            if kind in kinds:
                examples.add(_context(tree, word, kind), _STAY_OR_LIFT, word in words)
    return trees, sorted(kinds), train_chooser(examples, bits=_BITS)


def with_lifts(tree: Graph, kinds: Collection[str], model: Chooser) -> Graph:
    """The tree with the lifts that the model finds likelier than not."""
    for _ in range(_MOST_LIFTS):
        examples, words = ChoiceExamples(), []
        for word, kind in _kinds(tree):
            if kind in kinds:
                examples.add(_context(tree, word, kind), _STAY_OR_LIFT)
                words.append(word)
        scores = model.scores(examples, normalise=False)[1::2].tolist() if words else []
        if not (chosen := [word for word, score in zip(words, scores, strict=True) if score > 0]):
            break
        tree = _lifted(tree, chosen)
    return tree


def _kinds(tree: Graph) -> Iterator[tuple[int, str]]:
    """The words whose head has a head, each with its own relation and its head's."""
    heads, relations = tree.heads, tree.relations
    for word, head in enumerate(heads):
        if head != NO_HEAD and heads[head] != NO_HEAD:
            yield word, f"{relations[word]} {relations[head]}"


def _crossing(tree: Graph) -> set[int]:
    """The words that are parted from their head by a word that is not below that head."""
    ranks, sizes = [0] * len(tree.heads), [1] * len(tree.heads)
    for rank, word in reversed([*enumerate(tree.preorder)][1:]):
        ranks[word] = rank
        sizes[tree.heads[word]] += sizes[word]
    crossing = set()
    for word, head in enumerate(tree.heads):
        between = [] if head == NO_HEAD else ranks[min(word, head) + 1 : max(word, head)]
        if between and (min(between) < ranks[head] or max(between) >= ranks[head] + sizes[head]):
            crossing.add(word)
    return crossing


def _lifted(tree: Graph, words: Iterable[int]) -> Graph:
    heads, relations = list(tree.heads), list(tree.relations)
    for word in words:
        head = tree.heads[word]
        heads[word] = tree.heads[head]
        # No relation that is read has a space, so this one is new.
        relations[word] = f"{relations[word].partition(' ')[0]} {tree.relations[head]}"
    return replace(tree, heads=heads, relations=relations)


def _context(tree: Graph, word: int, kind: str) -> Iterator[str]:
    lemmas, relations, head = tree.predicates, tree.relations, tree.heads[word]
    above = tree.heads[head]
    yield kind
    for role, node in (("own", word), ("head", head), ("above", above)):
        below: Sequence[int] = tree.dependents[node][:NEIGHBOURS]
        yield f"{role} {kind} {lemmas[node]}"
        yield f"{role} {kind} {spelt(tree.features[node])}"
        yield f"{role} {kind} {sorted({relations[other] for other in below})}"
        for other in below:
            if other not in (word, head):
                yield f"{role} {kind} has {relations[other]}"
                yield f"{role} {kind} has {relations[other]} {lemmas[other]}"
    yield f"high {kind} {relations[above]} {spelt(tree.features[above])}"
    yield f"pair {lemmas[word]} {lemmas[head]}"
    yield f"far pair {lemmas[word]} {lemmas[above]}"
