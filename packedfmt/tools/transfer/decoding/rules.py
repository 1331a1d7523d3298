"""The smallest rules of all packs, with their counts, and the pieces that they give a sentence."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from itertools import islice
from typing import NamedTuple

from packedfmt._base.cancellation import check_cancelled
from packedfmt.structures.graph import NO_HEAD, Features

from .chart import FULL, INNER, NO_SLOT, ChartPiece, RulePlace, Word
from .examples import Floats
from .lexicon import Lexicon
from .sentence import SourceTree
from .splitting import RuleSide, SmallestRule

_MATCHES = 4
_STEPS = 2000
_PLACES = 12
_MOST_COMPARED = 60
# With this many rules for a lemma, one that fits is trusted half as much as if it were alone.
_HALF_TRUST = 4


class Step(NamedTuple):
    """A node or a variable of one side, without its atomic features."""

    head: int
    relation: str
    lemma: str | None
    #: For a variable, its place on the source side.
    slot: int


#: A side as a key for counting and matching: equal for all orders of its edges.
Shape = tuple[Step, ...]


class RuleOccurrence(NamedTuple):
    """One occurrence of a rule. Features go with the steps of its two shapes."""

    number: int
    place: RulePlace
    source: tuple[Features, ...]
    target: tuple[Features, ...]
    #: Secondary edges of the source side, between steps. -1 is a node outside the rule.
    extra_edges: tuple[tuple[int, str, int], ...]


class RuleTable:
    """Rules count as the same if they differ only in atomic features and the order of edges."""

    def __init__(self) -> None:
        self._targets: dict[Shape, dict[tuple[Shape, str], list[RuleOccurrence]]] = {}
        self._by_lemma: dict[str | None, list[tuple[frozenset[str], Shape]]] = {}
        self._source_counts: Counter[Shape] = Counter()
        self._target_counts: Counter[Shape] = Counter()
        self._lemma_counts: Counter[str | None] = Counter()

    def add(self, number: int, position: int, rule: SmallestRule) -> None:
        """`number` is the pack's place among the similarities."""
        source, contexts, source_features = _shape(rule.source, None)
        steps = {context: index for index, context in enumerate(contexts)}
        target, _, target_features = _shape(rule.target, steps)
        if source not in self._targets:
            self._targets[source] = {}
            lemmas = frozenset(step.lemma for step in source if step.lemma is not None)
            self._by_lemma.setdefault(source[0].lemma, []).append((lemmas, source))
        slots = [contexts[step.slot] for step in target if step.slot != NO_SLOT]
        place = RulePlace(position, rule.root, tuple(c if c in rule.joints else -1 for c in slots))
        extra = tuple((steps[h], name, steps.get(d, -1)) for h, name, d in rule.source.extra_edges)
        stored = RuleOccurrence(number, place, source_features, target_features, extra)
        suffix = FULL * rule.full + INNER * rule.inner
        self._targets[source].setdefault((target, suffix), []).append(stored)
        self._source_counts[source] += 1
        self._lemma_counts[source[0].lemma] += 1
        self._target_counts[_unlinked(target)] += 1

    def pieces(
        self, source: SourceTree, lexicon: Lexicon, similarities: Floats
    ) -> Iterator[ChartPiece]:
        """A piece for each way in which a rule's lemmas and edges fit."""
        graph = source.graph
        present = {source.lemmas[node] for node in source.words}
        features = list(map(frozenset, graph.features))
        edges = {(graph.heads[node], graph.relations[node], node) for node in source.words}
        edges.update(graph.extra_edges)
        edges.update([(head, relation, -1) for head, relation, _ in edges])
        closeness = similarities.tolist()
        shapes = {
            lemma: [shape for lemmas, shape in self._by_lemma.get(lemma, ()) if lemmas <= present]
            for lemma in present
        }
        for node in source.words:
            for shape in shapes[source.lemmas[node]]:
                check_cancelled()
                for nodes in islice(_matches(shape, node, source), _MATCHES):
                    match = _ShapeMatch(shape, nodes, source, [features[n] for n in nodes], edges)
                    for (target, suffix), stored in self._targets[shape].items():
                        count = len(stored)
                        forward = count / self._source_counts[shape]
                        scores = {
                            "forward": math.log(forward),
                            "backward": math.log(count / self._target_counts[_unlinked(target)]),
                            "seen_once": float(count == 1),
                        }
                        scores |= lexicon.weights(_lemmas(shape), _lemmas(target))
                        trust = _HALF_TRUST / (_HALF_TRUST + self._lemma_counts[shape[0].lemma])
                        yield match.piece(
                            target, suffix, stored, closeness, scores, trust * forward
                        )


class _ShapeMatch(NamedTuple):
    shape: Shape
    nodes: list[int]
    source: SourceTree
    features: list[frozenset[tuple[str, str]]]
    edges: Set[tuple[int, str, int]]

    def misfits(self, stored: RuleOccurrence) -> int:
        """How many of the rule's atomic features and secondary edges the sentence lacks."""
        lacking = 0
        for wanted, found in zip(stored.source, self.features, strict=True):
            if not found.issuperset(wanted):
                lacking += len(set(wanted) - found)
        for head, relation, dependent in stored.extra_edges:
            end = self.nodes[dependent] if dependent >= 0 else -1
            lacking += (self.nodes[head], relation, end) not in self.edges
        return lacking

    def piece(
        self,
        target: Shape,
        suffix: str,
        stored: Sequence[RuleOccurrence],
        closeness: Sequence[float],
        scores: dict[str, float],
        trust: float,
    ) -> ChartPiece:
        nodes = self.nodes
        near = sorted(stored, key=lambda one: -closeness[one.number])[:_MOST_COMPARED]
        misfits = [self.misfits(one) for one in near]
        least = min(misfits)
        best = [one for one, count in zip(near, misfits, strict=True) if count == least]
        slots = [NO_SLOT if step.slot == NO_SLOT else nodes[step.slot] for step in target]
        words = tuple(
            Word(*step[:3], features, slot)
            for step, features, slot in zip(target, best[0].target, slots, strict=True)
        )
        covered = [n for n, step in zip(nodes, self.shape, strict=True) if step.slot == NO_SLOT]
        placed = set(nodes)
        loose = tuple(d for n in covered for d in self.source.dependents[n] if d not in placed)
        scores |= {
            "rules": 1.0,
            "rule_size": 1.0,
            "covered": float(len(covered)),
            "feature_misfits": float(least),
            "trusted_words": 0.0 if least or loose else trust * len(words),
            "similarity": closeness[best[0].number] * len(covered),
        }
        # Only places with the same target features stand for these words.
        places = tuple(one.place for one in best if one.target == best[0].target)[:_PLACES]
        kind = ("partial" if least else "rule") + suffix
        return ChartPiece(nodes[0], kind, words, loose, scores, places)


def _lemmas(shape: Shape) -> list[str]:
    return [step.lemma for step in shape if step.lemma and step.slot == NO_SLOT]


def _unlinked(shape: Shape) -> Shape:
    return tuple(step if step.slot == NO_SLOT else Step(*step[:3], 0) for step in shape)


def _shape(
    side: RuleSide, slots: dict[int, int] | None
) -> tuple[Shape, list[int], tuple[Features, ...]]:
    """The steps, with siblings sorted, and their contexts and features."""
    tree, contexts, variables, _, _ = side
    relations, lemmas = tree.relations, tree.predicates
    keys = [(c in variables, relations[n], lemmas[n] or "") for n, c in enumerate(contexts)]
    order, steps = [(0, NO_HEAD)], list[Step]()
    for node, head in order:
        slot = NO_SLOT
        if contexts[node] in variables:
            slot = len(steps) if slots is None else slots[contexts[node]]
        below = sorted(tree.dependents[node], key=keys.__getitem__)
        order += [(dependent, len(steps)) for dependent in below]
        steps.append(Step(head, relations[node], lemmas[node], slot))
    return tuple(steps), [contexts[n] for n, _ in order], tuple(tree.features[n] for n, _ in order)


def _matches(shape: Shape, top: int, source: SourceTree) -> Iterator[list[int]]:
    """The nodes that the steps can stand for. The work is bounded, as like siblings multiply."""
    if len(shape) == 1:
        yield [top]
        return
    nodes = [top]
    choices = [iter(source.dependents[top])]
    for _ in range(_STEPS + len(shape)):
        _, relation, lemma, slot = shape[len(nodes)]
        for node in choices[-1]:
            # Only a variable takes any word: a node without a lemma would swallow it.
            fits = slot != NO_SLOT or lemma == source.lemmas[node]
            if fits and source.graph.relations[node] == relation and node not in nodes:
                if len(nodes) + 1 == len(shape):
                    yield [*nodes, node]
                else:
                    nodes.append(node)
                    choices.append(iter(source.dependents[nodes[shape[len(nodes)].head]]))
                break
        else:
            choices.pop()
            nodes.pop()
            if not nodes:
                return
