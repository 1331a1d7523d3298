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

from .chart import EDGES, INNER, NO_SLOT, RELATIONS, TOP, Chart, ChartPiece, RulePlace, folded
from .sentence import MAX_RISE
from .target import TargetTree, TargetTreeBuilder

Scores = tuple[tuple[str, float], ...]
#: A relation to attach by, between its weighted scores and the scores themselves.
_Relation = tuple[float, str, Scores]
_first = itemgetter(0)


class Branch(NamedTuple):
    """The translation of a source node, as yet without a head."""

    node: int
    tree: TargetTree


class Attachment(NamedTuple):
    """A branch and the word of a piece that takes it. `relation` is None for a slot."""

    word: int
    relation: str | None
    tree: TargetTree


class HypothesisUse(NamedTuple):
    """What a piece does with a hypothesis for one of its slots or loose dependents."""

    #: For ranking only: it includes guesses at what the words above will add.
    estimate: float
    hypothesis: Hypothesis
    slot: int | None
    attachments: tuple[Attachment, ...]
    passed: tuple[Branch, ...]
    scores: Scores


class Hypothesis(NamedTuple):
    """A translation of a source subtree. Branches after the first hang from words further up."""

    #: The weighted features, but for those that look at a whole tree, as the language model does.
    score: float
    #: That and the future score of its branches. At the top, this is the whole score.
    estimate: float
    branches: tuple[Branch, ...]
    piece: ChartPiece
    scores: Scores
    uses: Sequence[HypothesisUse]
    #: The uses that make one rule with the piece, and the places that hold all of that rule.
    joined: tuple[HypothesisUse, ...]
    places: Sequence[RulePlace]


#: A way to complete a piece: its estimate, the piece's own scores, and the uses chosen.
_Plan = tuple[float, ChartPiece, Scores, tuple[HypothesisUse, ...]]


class _OpenPiece(NamedTuple):
    """A piece that is being completed."""

    piece: ChartPiece
    #: For each of its words, what the language model sees above a dependent.
    paths: Sequence[tuple[str, ...]]
    edges: int
    is_top: bool


class BeamSearch:
    """Keeps the best `beam` hypotheses at each source node."""

    def __init__(
        self, graph: Graph, chart: Chart, lm: Model | None, weights: Mapping[str, float], beam: int
    ) -> None:
        self._graph, self._weights, self._beam = graph, weights, beam
        self._lm_weight = weights["lm"]
        self._repeat_weight, self._twin_weight = weights["repeated_edges"], weights["twin_leaves"]
        edges = chart.tables.get(EDGES, {})
        self.builder = TargetTreeBuilder(lm, edges)
        self._pieces: dict[int, list[ChartPiece]] = defaultdict(list)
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
        self._future_scores: dict[tuple[int, int], float] = {}
        self._best_relations: dict[object, _Relation] = {}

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
        plans: list[_Plan] = []
        for piece in self._pieces[node]:
            if not (is_top and (not piece.words or piece.kind.endswith(INNER))):
                plans += self._plans(piece, is_top)
        plans.sort(key=_first, reverse=True)

        def priority(hypothesis: Hypothesis) -> float:
            # Of two ways to one tree, a rule may yet join the one above, and so save a rule.
            may_join = bool(hypothesis.places) and not is_top
            return hypothesis.estimate - may_join * self._weights["rules"]

        kept: dict[object, Hypothesis] = {}
        for _, piece, scores, uses in plans:
            inner = piece.kind.endswith(INNER)
            # Whatever else is pruned, a slot above must find a branch to fill it.
            if len(kept) >= 2 * self._beam and not inner and any(map(_fills, kept.values())):
                break
            if (new := self._build(piece, scores, uses, is_top)) is not None:
                key = inner, *[branch.tree.number for branch in new.branches]
                if key not in kept or priority(new) > priority(kept[key]):
                    kept[key] = new
        ranked = sorted(kept.values(), key=lambda hypothesis: -hypothesis.estimate)
        best = ranked[: self._beam]
        return best if any(map(_fills, best)) else [*best, next(filter(_fills, ranked))]

    def _plans(self, piece: ChartPiece, is_top: bool) -> list[_Plan]:
        """The ways to complete a piece that have the best estimates."""
        words = piece.words
        paths: list[tuple[str, ...]] = []
        expected = 0.0
        for word in words:
            above = paths[word.head] if word.head != NO_HEAD else ()
            spelt = node_word(word.lemma, word.features) if word.slot == NO_SLOT else None
            paths.append(above if spelt is None else (*above[-1:], spelt))
            if word.slot == NO_SLOT and word.head != NO_HEAD:
                edge = folded(words[word.head].lemma), word.relation, folded(word.lemma)
                expected += self.builder.probability(edge)
        own = float(sum(word.slot == NO_SLOT for word in words))
        scores = (*sorted(piece.scores.items()), ("expected_edges", expected), ("words", own))
        estimate = self._weigh(scores)
        edges = 0
        if words:
            bare = self._assemble(piece, [])
            estimate += self._future_score(piece.node, bare)
            edges = bare.edges
        host = _OpenPiece(piece, paths, edges, is_top)

        slots = enumerate(index for index, word in enumerate(words) if word.slot != NO_SLOT)
        filled = [(words[index].slot, (slot, index)) for slot, index in slots]
        sums: list[tuple[float, tuple[HypothesisUse, ...]]] = [(estimate, ())]
        for node, place in [*filled, *((node, None) for node in piece.loose)]:
            uses = [use for found in self._found[node] for use in self._uses(host, found, place)]
            uses.sort(key=_first, reverse=True)
            # As both lists are sorted, only these pairs can be among the best.
            pairs = [
                (total + use.estimate, (*chosen, use))
                for rank, (total, chosen) in enumerate(sums, 1)
                for use in uses[: self._beam // rank]
            ]
            sums = sorted(pairs, key=_first, reverse=True)[: self._beam]
        return [(total, piece, scores, chosen) for total, chosen in sums]

    def _uses(
        self, host: _OpenPiece, hypothesis: Hypothesis, place: tuple[int, int] | None
    ) -> list[HypothesisUse]:
        """`place` is a slot's number and its word. Other branches are attached or passed up."""
        piece, _, _, is_top = host
        branches, estimate = hypothesis.branches, hypothesis.score
        attachments: tuple[Attachment, ...] = ()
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
            attachments = (Attachment(index, None, tree),)
            scores = (("expected_edges", self.builder.probability(edge)),)
            estimate += self._weigh(scores) - joins * self._weights["rules"]
            estimate += self._subtree_score(host, index, word.relation, tree)
        uses = [HypothesisUse(estimate, hypothesis, slot, attachments, (), scores)]
        for branch in branches:
            ways = []
            if piece.words:
                gain, new, more = self._attach(host, branch)
                ways += [
                    HypothesisUse(p + gain, hypothesis, slot, (*made, new), passed, old + more)
                    for p, _, _, made, passed, old in uses
                ]
            if not piece.words or (not is_top and len(branches) <= MAX_RISE):
                more = (("raised", float(bool(piece.words))),)
                gain = self._future_score(piece.node, branch.tree) + self._weigh(more)
                ways += [
                    HypothesisUse(p + gain, hypothesis, slot, made, (*passed, branch), old + more)
                    for p, _, _, made, passed, old in uses
                ]
            uses = sorted(ways, key=_first, reverse=True)[:2]
        return uses

    def _subtree_score(
        self, host: _OpenPiece, index: int, relation: str, tree: TargetTree
    ) -> float:
        """The features that look at all of a tree, were it below this word or in this slot."""
        builder, words = self.builder, host.piece.words
        repeats, twins = tree.repeats, tree.twins
        if host.edges:
            head = words[index] if words[index].slot == NO_SLOT else words[words[index].head]
            edges = tree.edges | builder.bit((folded(head.lemma), relation, tree.folded))
            repeats += builder.repeat_cost(host.edges & edges)
        log10 = builder.log10(tree, host.paths[index])
        return self._lm_weight * log10 + self._repeat_weight * repeats + self._twin_weight * twins

    def _attach(self, host: _OpenPiece, branch: Branch) -> tuple[float, Attachment, Scores]:
        """The best word and relation for a branch that has no slot."""
        node, tree = branch
        ways = []
        for index, word in enumerate(host.piece.words):
            if word.slot == NO_SLOT:  # The first word always is.
                gain, relation, scores = self._relate(node, word.lemma, tree.folded, index > 0)
                gain += self._subtree_score(host, index, relation, tree)
                ways.append((gain, index, relation, scores))
        gain, index, relation, scores = max(ways, key=_first)
        return gain, Attachment(index, relation, tree), scores

    def _relate(self, node: int, head: str | None, lemma: str, low: bool) -> _Relation:
        if (best := self._best_relations.get(key := (node, head, lemma, low))) is None:
            ways = []
            for relation, log in self._relations[node]:
                expected = self.builder.probability((folded(head), relation, lemma))
                scores: Scores = (("expected_edges", expected), ("relation", log))
                scores += (("attached", 1.0), ("attached_low", float(low)))
                ways.append((self._weigh(scores), relation, scores))
            best = self._best_relations[key] = max(ways, key=_first)
        return best

    def _future_score(self, node: int, tree: TargetTree) -> float:
        """A guess at what a tree will add once it hangs from a word above the node."""
        if (best := self._future_scores.get((node, tree.number))) is not None:
            return best
        log10, weight = self.builder.log10, self._weights["expected_edges"]
        if self._graph.heads[node] == NO_HEAD:
            expected = self.builder.probability((*TOP, tree.folded))
            best = weight * expected + self._lm_weight * log10(tree, (START,))
        else:
            best = self._lm_weight * log10(tree, ())
            heads, above = self._heads[tree.folded], node
            for _ in range(MAX_RISE):
                if (above := self._graph.heads[above]) == NO_HEAD:
                    break
                for head in heads.keys() & self._lemmas[above]:
                    best = max(best, weight * heads[head] + self._lm_weight * log10(tree, (head,)))
        best += self._repeat_weight * tree.repeats + self._twin_weight * tree.twins
        self._future_scores[node, tree.number] = best
        return best

    def _assemble(self, piece: ChartPiece, attachments: Sequence[Attachment]) -> TargetTree:
        words = piece.words
        below: list[list[tuple[str, TargetTree]]] = [[] for _ in words]
        trees = {}
        for index, relation, tree in reversed(attachments):
            if relation is None:
                trees[index] = tree
            else:
                below[index].append((relation, tree))
        for index in reversed(range(len(words))):
            head, relation, lemma, features, slot = words[index]
            if slot == NO_SLOT:
                trees[index] = self.builder.tree(lemma, features, below[index][::-1])
            if index and index in trees:
                below[head].append((relation, trees[index]))
        return trees[0]

    def _build(
        self, piece: ChartPiece, scores: Scores, uses: Sequence[HypothesisUse], is_top: bool
    ) -> Hypothesis | None:
        places: Sequence[RulePlace] = piece.places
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
            tree = self._assemble(piece, [each for use in uses for each in use.attachments])
            branches = (Branch(piece.node, tree), *branches)
        score = self._weigh(scores) + sum(use.hypothesis.score for use in uses)
        estimate = score + sum(self._future_score(piece.node, branch.tree) for branch in branches)
        if is_top:
            scores += (("expected_edges", self.builder.probability((*TOP, tree.folded))),)
        return Hypothesis(score, estimate, branches, piece, scores, uses, tuple(joined), places)


def _fills(hypothesis: Hypothesis) -> bool:
    return bool(hypothesis.branches) and not hypothesis.piece.kind.endswith(INNER)


def _joint_places(places: Sequence[RulePlace], slot: int, below: Hypothesis) -> list[RulePlace]:
    """The places at which the pack goes on, at that slot, as the hypothesis does."""
    if not below.places:
        return []
    roots = {place[:2] for place in below.places}
    return [place for place in places if (place.pack, place.slots[slot]) in roots]
