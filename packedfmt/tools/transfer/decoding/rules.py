"""The smallest rules of all packs, with their counts, and the pieces that they give a sentence."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from itertools import islice
from typing import NamedTuple

from packedfmt._base.cancellation import check_cancelled
from packedfmt.structures.graph import NO_HEAD, Edge, Features

from .chart import FULL, INNER, NO_SLOT, Piece, Place, Word
from .examples import Floats
from .fragments import Fragment, Unit
from .lexicon import Lexicon
from .sentence import Source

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


Shape = tuple[Step, ...]


class Stored(NamedTuple):
    """One occurrence of a rule. Features go with the steps of its two shapes."""

    number: int
    place: Place
    source: tuple[Features, ...]
    target: tuple[Features, ...]
    #: Secondary edges of the source side, between steps. -1 is a node outside the rule.
    extra_edges: tuple[tuple[int, str, int], ...]


class RuleTable:
    """Rules count as the same if they differ only in atomic features and the order of edges."""

    def __init__(self) -> None:
        self._targets: dict[Shape, dict[tuple[Shape, str], list[Stored]]] = {}
        self._by_lemma: dict[str | None, list[tuple[frozenset[str], Shape]]] = {}
        self._source_counts: Counter[Shape] = Counter()
        self._target_counts: Counter[Shape] = Counter()
        self._lemma_counts: Counter[str | None] = Counter()

    def add(self, number: int, position: int, unit: Unit) -> None:
        """`number` is the pack's place among the similarities."""
        source, contexts, source_features = _shape(unit.source, None)
        steps = {context: index for index, context in enumerate(contexts)}
        target, _, target_features = _shape(unit.target, steps)
        if source not in self._targets:
            self._targets[source] = {}
            lemmas = frozenset(step.lemma for step in source if step.lemma is not None)
            self._by_lemma.setdefault(source[0].lemma, []).append((lemmas, source))
        slots = [contexts[step.slot] for step in target if step.slot != NO_SLOT]
        place = Place(position, unit.root, tuple(c if c in unit.joints else -1 for c in slots))
        extra = tuple((steps[h], name, steps.get(d, -1)) for h, name, d in unit.source.extra_edges)
        stored = Stored(number, place, source_features, target_features, extra)
        suffix = FULL * unit.full + INNER * unit.inner
        self._targets[source].setdefault((target, suffix), []).append(stored)
        self._source_counts[source] += 1
        self._lemma_counts[source[0].lemma] += 1
        self._target_counts[_unlinked(target)] += 1

    def pieces(
        self, source: Source, extra_edges: Sequence[Edge], lexicon: Lexicon, similarities: Floats
    ) -> Iterator[Piece]:
        """A piece for each way in which a rule's lemmas and edges fit."""
        present = set(source.lemmas.values())
        features = {node: frozenset(own) for node, own in source.features.items()}
        edges = {(head, source.relations[node], node) for node, head in source.heads.items()}
        edges.update(extra_edges)
        edges.update([(head, relation, -1) for head, relation, _ in edges])
        closeness = similarities.tolist()
        shapes = {
            lemma: [shape for lemmas, shape in self._by_lemma.get(lemma, ()) if lemmas <= present]
            for lemma in present
        }
        for node, lemma in source.lemmas.items():
            for shape in shapes[lemma]:
                check_cancelled()
                for nodes in islice(_matches(shape, node, source), _MATCHES):
                    match = _Match(shape, nodes, source, [features[n] for n in nodes], edges)
                    for (target, suffix), stored in self._targets[shape].items():
                        count = len(stored)
                        scores = {
                            "forward": math.log(count / self._source_counts[shape]),
                            "backward": math.log(count / self._target_counts[_unlinked(target)]),
                            "seen_once": float(count == 1),
                        }
                        scores |= lexicon.weights(_lemmas(shape), _lemmas(target))
                        trust = _HALF_TRUST / (_HALF_TRUST + self._lemma_counts[shape[0].lemma])
                        trust *= count / self._source_counts[shape]
                        yield match.piece(target, suffix, stored, closeness, scores, trust)


class _Match(NamedTuple):
    shape: Shape
    nodes: list[int]
    source: Source
    features: list[frozenset[tuple[str, str]]]
    edges: Set[tuple[int, str, int]]

    def misfits(self, stored: Stored) -> int:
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
        stored: Sequence[Stored],
        closeness: Sequence[float],
        scores: dict[str, float],
        trust: float,
    ) -> Piece:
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
        return Piece(nodes[0], kind, words, loose, scores, places)


def _lemmas(shape: Shape) -> list[str]:
    return [step.lemma for step in shape if step.lemma and step.slot == NO_SLOT]


def _unlinked(shape: Shape) -> Shape:
    return tuple(step if step.slot == NO_SLOT else Step(*step[:3], 0) for step in shape)


def _shape(
    fragment: Fragment, slots: dict[int, int] | None
) -> tuple[Shape, list[int], tuple[Features, ...]]:
    """The steps, with siblings sorted, and their contexts and features."""
    items = fragment.items
    below: list[list[int]] = [[] for _ in items]
    for index, item in enumerate(items[1:], 1):
        below[item.head].append(index)
    order, steps = [(0, NO_HEAD)], list[Step]()
    for index, head in order:
        item, slot = items[index], NO_SLOT
        if item.variable:
            slot = len(steps) if slots is None else slots[item.context]
        below[index].sort(
            key=lambda i: (items[i].variable, items[i].relation, items[i].lemma or "")
        )
        order += [(dependent, len(steps)) for dependent in below[index]]
        steps.append(Step(head, item.relation, item.lemma, slot))
    chosen = [items[index] for index, _ in order]
    return tuple(steps), [item.context for item in chosen], tuple(i.features for i in chosen)


def _matches(shape: Shape, top: int, source: Source) -> Iterator[list[int]]:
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
            if fits and source.relations[node] == relation and node not in nodes:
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
