"""Beam search over one chart, from the leaves of the source tree to its top."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from packedfmt.structures.graph import NO_HEAD, Graph
from packedfmt.tools.lm.arpa import START
from packedfmt.tools.lm.model import Model
from packedfmt.tools.lm.paths import node_word

from .chart import EDGES, INNER, NO_SLOT, RELATIONS, TOP, Chart, Piece, Place, folded
from .sentence import MAX_RISE
from .target import Nursery, Tree

Scores = tuple[tuple[str, float], ...]
_first = itemgetter(0)


class Branch(NamedTuple):
    """The translation of a source node, as yet without a head."""

    node: int
    tree: Tree


class Graft(NamedTuple):
    """A branch and the word of a piece that takes it. `relation` is None for a slot."""

    word: int
    relation: str | None
    tree: Tree


class Use(NamedTuple):
    """What a piece does with a hypothesis for one of its slots or loose dependents."""

    #: For ranking only: it includes guesses at what the words above will add.
    promise: float
    hypothesis: Hypothesis
    slot: int | None
    grafts: tuple[Graft, ...]
    passed: tuple[Branch, ...]
    scores: Scores


class Hypothesis(NamedTuple):
    """A translation of a source subtree. Branches after the first hang from words further up."""

    #: The weighted features, but for the language model's.
    score: float
    promise: float
    branches: tuple[Branch, ...]
    piece: Piece
    scores: Scores
    uses: Sequence[Use]
    #: The uses that make one rule with the piece, and the places that hold all of that rule.
    joined: tuple[Use, ...]
    places: Sequence[Place]


class _Host(NamedTuple):
    """A piece that is being completed."""

    piece: Piece
    #: For each of its words, what the language model sees above a dependent.
    paths: Sequence[tuple[str, ...]]
    edges: int
    is_top: bool


class Search:
    def __init__(
        self, graph: Graph, chart: Chart, lm: Model | None, weights: Mapping[str, float], beam: int
    ) -> None:
        self._graph, self._weights, self._beam = graph, weights, beam
        self._lm_weight = weights["lm"]
        self._repeat_weight, self._twin_weight = weights["repeated_edges"], weights["twin_leaves"]
        edges = chart.tables.get(EDGES, {})
        self.nursery = Nursery(lm, edges)
        self._pieces: dict[int, list[Piece]] = defaultdict(list)
        self._lemmas: dict[int, set[str]] = defaultdict(set)
        for piece in chart.pieces:
            self._pieces[piece.node].append(piece)
            self._lemmas[piece.node].update(folded(word.lemma) for word in piece.words)
        self._heads: dict[str, dict[str, float]] = defaultdict(dict)
        for (head, _, dependent), p in sorted(edges.items(), key=itemgetter(1)):
            self._heads[dependent][head] = min(p, 1.0)
        self._relations: dict[int, list[tuple[str, float]]] = defaultdict(list)
        for (node, relation), p in sorted(chart.tables.get(RELATIONS, {}).items()):
            self._relations[int(node)].append((relation, math.log(p)))
        self._found: dict[int, list[Hypothesis]] = {}
        self._outlooks: dict[tuple[int, int], float] = {}
        self._grafts: dict[object, tuple[float, str, Scores]] = {}

    def run(self) -> list[Hypothesis]:
        """Hypotheses for the whole sentence, all different, the best first."""
        for node in reversed(self._graph.preorder):
            if node in self._pieces:
                self._found[node] = self._translate(node)
        return self._found[self._graph.preorder[0]]

    def _weigh(self, scores: Scores) -> float:
        weights = self._weights
        return sum([weights.get(name, 0.0) * value for name, value in scores])

    def _translate(self, node: int) -> list[Hypothesis]:
        is_top = self._graph.heads[node] == NO_HEAD
        plans: list[tuple[float, Piece, Scores, list[list[Use]], tuple[int, ...]]] = []
        for piece in self._pieces[node]:
            if not (is_top and (not piece.words or piece.kind.endswith(INNER))):
                plans += self._plans(piece, is_top)
        plans.sort(key=_first, reverse=True)

        def merit(hypothesis: Hypothesis) -> float:
            # Of two ways to one tree, a rule may yet join the one above, and so save a rule.
            may_join = bool(hypothesis.places) and not is_top
            return hypothesis.promise - may_join * self._weights["rules"]

        kept: dict[object, Hypothesis] = {}
        for _, piece, scores, options, chosen in plans:
            inner = piece.kind.endswith(INNER)
            # Whatever else is pruned, a slot above must find a branch to fill it.
            if len(kept) >= 2 * self._beam and not inner and any(map(_fills, kept.values())):
                break
            uses = [found[index] for found, index in zip(options, chosen, strict=True)]
            if (new := self._build(piece, scores, uses, is_top)) is not None:
                key = inner, *[branch.tree.number for branch in new.branches]
                if key not in kept or merit(new) > merit(kept[key]):
                    kept[key] = new
        ranked = sorted(kept.values(), key=lambda hypothesis: -hypothesis.promise)
        best = ranked[: self._beam]
        return best if any(map(_fills, best)) else [*best, next(filter(_fills, ranked))]

    def _plans(
        self, piece: Piece, is_top: bool
    ) -> list[tuple[float, Piece, Scores, list[list[Use]], tuple[int, ...]]]:
        """The most promising ways to complete a piece, each a choice among the uses."""
        words = piece.words
        paths: list[tuple[str, ...]] = []
        expected = 0.0
        for word in words:
            above = paths[word.head] if word.head != NO_HEAD else ()
            spelt = node_word(word.lemma, word.features) if word.slot == NO_SLOT else None
            paths.append(above if spelt is None else (*above[-1:], spelt))
            if word.slot == NO_SLOT and word.head != NO_HEAD:
                edge = folded(words[word.head].lemma), word.relation, folded(word.lemma)
                expected += self.nursery.worth(edge)
        own = float(sum(word.slot == NO_SLOT for word in words))
        scores = (*sorted(piece.scores.items()), ("expected_edges", expected), ("words", own))
        promise = self._weigh(scores)
        edges = 0
        if words:
            bare = self._assemble(piece, [])
            promise += self._outlook(piece.node, bare)
            edges = bare.edges
        host = _Host(piece, paths, edges, is_top)

        slots = [index for index, word in enumerate(words) if word.slot != NO_SLOT]
        wanted: list[tuple[int, int | None]] = [(words[i].slot, n) for n, i in enumerate(slots)]
        wanted += [(node, None) for node in piece.loose]
        options = []
        sums: list[tuple[float, tuple[int, ...]]] = [(promise, ())]
        for node, slot in wanted:
            place = None if slot is None else (slot, slots[slot])
            uses = [
                use
                for hypothesis in self._found[node]
                for use in self._uses(host, hypothesis, place)
            ]
            uses.sort(key=_first, reverse=True)
            options.append(uses)
            # As both lists are sorted, only these pairs can be among the best.
            pairs = [
                (total + use.promise, (*chosen, index))
                for rank, (total, chosen) in enumerate(sums, 1)
                for index, use in enumerate(uses[: self._beam // rank])
            ]
            sums = sorted(pairs, key=_first, reverse=True)[: self._beam]
        return [(total, piece, scores, options, chosen) for total, chosen in sums]

    def _uses(
        self, host: _Host, hypothesis: Hypothesis, place: tuple[int, int] | None
    ) -> list[Use]:
        """`place` is a slot's number and its word. Other branches are attached or passed up."""
        piece, _, _, is_top = host
        branches, promise = hypothesis.branches, hypothesis.score
        grafts: tuple[Graft, ...] = ()
        scores: Scores = ()
        slot = None
        joins = place is not None and bool(_joint_places(piece.places, place[0], hypothesis))
        if hypothesis.piece.kind.endswith(INNER) and not joins:
            return []
        if place is not None:
            if not branches:
                return []
            slot, index = place
            word, tree, branches = piece.words[index], branches[0].tree, branches[1:]
            edge = folded(piece.words[word.head].lemma), word.relation, tree.folded
            grafts = (Graft(index, None, tree),)
            scores = (("expected_edges", self.nursery.worth(edge)),)
            promise += self._weigh(scores) - joins * self._weights["rules"]
            promise += self._fit(host, index, word.relation, tree)
        uses = [Use(promise, hypothesis, slot, grafts, (), scores)]
        for branch in branches:
            ways = []
            if piece.words:
                gain, graft, more = self._attach(host, branch)
                ways += [
                    Use(p + gain, hypothesis, slot, (*made, graft), passed, old + more)
                    for p, _, _, made, passed, old in uses
                ]
            if not piece.words or (not is_top and len(branches) <= MAX_RISE):
                more = (("raised", float(bool(piece.words))),)
                gain = self._outlook(piece.node, branch.tree) + self._weigh(more)
                ways += [
                    Use(p + gain, hypothesis, slot, made, (*passed, branch), old + more)
                    for p, _, _, made, passed, old in uses
                ]
            uses = sorted(ways, key=_first, reverse=True)[:2]
        return uses

    def _fit(self, host: _Host, index: int, relation: str, tree: Tree) -> float:
        """The features that look at all of a tree, were it below this word or in this slot."""
        nursery, words = self.nursery, host.piece.words
        surplus, twins = tree.surplus, tree.twins
        if host.edges:
            head = words[index] if words[index].slot == NO_SLOT else words[words[index].head]
            edges = tree.edges | nursery.bit((folded(head.lemma), relation, tree.folded))
            surplus += nursery.surplus(host.edges & edges)
        log10 = nursery.log10(tree, host.paths[index])
        return self._lm_weight * log10 + self._repeat_weight * surplus + self._twin_weight * twins

    def _attach(self, host: _Host, branch: Branch) -> tuple[float, Graft, Scores]:
        """The best word and relation for a branch that has no slot."""
        node, tree = branch
        best = None
        for index, word in enumerate(host.piece.words):
            if word.slot != NO_SLOT:
                continue
            key = node, word.lemma, tree.lemma, index > 0
            if key not in self._grafts:
                self._grafts[key] = self._relate(node, folded(word.lemma), tree.folded, index > 0)
            gain, relation, scores = self._grafts[key]
            gain += self._fit(host, index, relation, tree)
            if best is None or gain > best[0]:
                best = gain, Graft(index, relation, tree), scores
        assert best is not None  # The first word is never a slot.
        return best

    def _relate(self, node: int, head: str, lemma: str, low: bool) -> tuple[float, str, Scores]:
        ways = []
        for relation, log in self._relations[node]:
            expected = self.nursery.worth((head, relation, lemma))
            scores: Scores = (
                ("expected_edges", expected),
                ("relation", log),
                ("attached", 1.0),
                ("attached_low", float(low)),
            )
            ways.append((self._weigh(scores), relation, scores))
        return max(ways, key=_first)

    def _outlook(self, node: int, tree: Tree) -> float:
        """A guess at what a tree will add once it hangs from a word above the node."""
        if (best := self._outlooks.get((node, tree.number))) is not None:
            return best
        log10, weight = self.nursery.log10, self._weights["expected_edges"]
        if self._graph.heads[node] == NO_HEAD:
            expected = self.nursery.worth((*TOP, tree.folded))
            best = weight * expected + self._lm_weight * log10(tree, (START,))
        else:
            best = self._lm_weight * log10(tree, ())
            heads, above = self._heads[tree.folded], node
            for _ in range(MAX_RISE):
                if (above := self._graph.heads[above]) == NO_HEAD:
                    break
                for head in heads.keys() & self._lemmas[above]:
                    best = max(best, weight * heads[head] + self._lm_weight * log10(tree, (head,)))
        best += self._repeat_weight * tree.surplus + self._twin_weight * tree.twins
        self._outlooks[node, tree.number] = best
        return best

    def _assemble(self, piece: Piece, grafts: Sequence[Graft]) -> Tree:
        words = piece.words
        below: list[list[tuple[str, Tree]]] = [[] for _ in words]
        trees = {}
        for index, relation, tree in reversed(grafts):
            if relation is None:
                trees[index] = tree
            else:
                below[index].append((relation, tree))
        for index in reversed(range(len(words))):
            head, relation, lemma, features, slot = words[index]
            if slot == NO_SLOT:
                trees[index] = self.nursery.tree(lemma, features, below[index][::-1])
            if index and index in trees:
                below[head].append((relation, trees[index]))
        return trees[0]

    def _build(
        self, piece: Piece, scores: Scores, uses: Sequence[Use], is_top: bool
    ) -> Hypothesis | None:
        places: Sequence[Place] = piece.places
        joined = []
        for use in uses:
            scores += use.scores
            if use.slot is not None and (held := _joint_places(places, use.slot, use.hypothesis)):
                places = held
                joined.append(use)
            elif use.hypothesis.piece.kind.endswith(INNER):
                return None
        scores += (("rules", -float(len(joined))),)
        branches = tuple(branch for use in uses for branch in use.passed)
        if piece.words:
            tree = self._assemble(piece, [graft for use in uses for graft in use.grafts])
            branches = (Branch(piece.node, tree), *branches)
        score = self._weigh(scores) + sum(use.hypothesis.score for use in uses)
        promise = score + sum(self._outlook(piece.node, branch.tree) for branch in branches)
        if is_top:
            scores += (("expected_edges", self.nursery.worth((*TOP, tree.folded))),)
        return Hypothesis(score, promise, branches, piece, scores, uses, tuple(joined), places)


def _fills(hypothesis: Hypothesis) -> bool:
    return bool(hypothesis.branches) and not hypothesis.piece.kind.endswith(INNER)


def _joint_places(places: Sequence[Place], slot: int, below: Hypothesis) -> list[Place]:
    """The places at which the pack goes on, at that slot, as the hypothesis does."""
    if not below.places:
        return []
    roots = {place[:2] for place in below.places}
    return [place for place in places if (place.pack, place.slots[slot]) in roots]
