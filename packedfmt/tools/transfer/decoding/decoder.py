"""Sentences in, scored target trees out."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import NamedTuple

from packedfmt.core.model.rule import Rule
from packedfmt.structures.graph import Graph
from packedfmt.tools.lm.arpa import START
from packedfmt.tools.lm.model import Model

from .chart import FULL, Chart, RuleStore
from .features import DEFAULT_WEIGHTS
from .search import BeamSearch, Hypothesis
from .splitting import PackSplitter

DEFAULT_BEAM = 6
_BATCH = 64


class UsedRule(NamedTuple):
    """A stored rule behind a translation.

    Attributes:
        position: Where its pack stands in the rule set, from 0.
        pack_id: That pack's id.
        rule: The rule, as unpacking would give it.
        node: The source node at the rule's root.
        exact: False if the sentence lacks some of the rule's atomic features or secondary edges.
    """

    position: int
    pack_id: str
    rule: Rule
    node: int
    exact: bool


class Translation(NamedTuple):
    """One translation of a sentence, and how it came about.

    Attributes:
        tree: The target tree, its nodes in preorder.
        score: The weighted sum of `features`.
        features: The value of each of the decoder's features.
        rules: The stored rules that were used.
        backed_off: The source nodes translated without one, each with "word", "copy" or "silent".
    """

    tree: Graph
    score: float
    features: Mapping[str, float]
    rules: tuple[UsedRule, ...]
    backed_off: tuple[tuple[int, str], ...]


class Decoder:
    """Translates dependency trees into trees of lemmas, features and relations.

    Args:
        store: The rules, as `store_for` gives them.
        lm: A deep syntax language model of the target language.
        weights: Weights by feature name, which replace those defaults.
        beam: How many translations of each subtree the search keeps. More is slower.
        allow_silent: Let a word that often has no translation yield no target word. Otherwise
            each source word is covered by a rule or yields one.

    Raises:
        ValueError: If `beam` is below 1, or a weight is of no feature or is not finite.

    Examples:
        >>> import packedfmt
        >>> from packedfmt.induction import induce, open_trees
        >>> from packedfmt.transfer import Decoder, store_for
        >>> packs = induce("examples/de.conllu", "examples/en.conllu", "examples/de-en.align")
        >>> _ = packedfmt.write("decoder.packed", packs)
        >>> with packedfmt.open("decoder.packed") as rules, open_trees("examples/de.conllu") as de:
        ...     (best,) = next(Decoder(store_for(rules)).translate(de.graphs()))
        >>> best.tree.predicates
        ['chase', 'dog', 'cat']
    """

    def __init__(
        self,
        store: RuleStore,
        lm: Model | None = None,
        weights: Mapping[str, float] | None = None,
        beam: int = DEFAULT_BEAM,
        *,
        allow_silent: bool = False,
    ) -> None:
        if beam < 1:
            raise ValueError(f"the beam is at least 1, not {beam}")
        for name, weight in (weights or {}).items():
            if name not in DEFAULT_WEIGHTS:
                raise ValueError(f"there is no feature {name!r}")
            if not math.isfinite(weight):
                raise ValueError(f"the weight of {name} is {weight}, not a finite number")
        self.store, self.lm, self.beam = store, lm, beam
        self.allow_silent = allow_silent
        self.weights = {**DEFAULT_WEIGHTS, **(weights or {})}

    def translate(self, sentences: Iterable[Graph], n: int = 1) -> Iterator[list[Translation]]:
        """Translate sentences, reading up to 64 ahead. The class has an example.

        Args:
            sentences: Source trees. The options that the rules were induced with are applied to
                them: enhanced dependencies, punctuation and merged values.
            n: The most translations to give of each. The beam is at least so wide.

        Returns:
            For each sentence, one to `n` translations, the best first. They differ in lemmas or
            relations.

        Raises:
            ValueError: If `n` is below 1, or a graph has no nodes.
            PackedError: If a sentence is malformed, or a server fails.
        """
        if n < 1:
            raise ValueError(f"n is at least 1, not {n}")
        return self._translate(iter(sentences), n)

    def _translate(self, sentences: Iterator[Graph], n: int) -> Iterator[list[Translation]]:
        while batch := list(islice(sentences, _BATCH)):
            if not all(graph.heads for graph in batch):
                raise ValueError("a graph without nodes has no translation")
            charts = self.store.charts(batch)
            drafts = [self._drafts(*both, n) for both in zip(batch, charts, strict=True)]
            used = {use for found in drafts for _, uses in found for use in uses}
            positions = sorted({use.position for use in used})
            packs = self.store.packs(positions) if positions else []
            splitters = dict(zip(positions, map(PackSplitter, packs), strict=True))
            rules = {use: use.written(splitters[use.position]) for use in used}
            for found in drafts:
                yield [draft._replace(rules=tuple(rules[u] for u in uses)) for draft, uses in found]

    def _drafts(self, graph: Graph, chart: Chart, n: int) -> list[_Draft]:
        if not self.allow_silent:
            # Here and not in the store, so that one chart serves every decoder.
            chart = chart._replace(pieces=tuple(piece for piece in chart.pieces if piece.words))
        search = BeamSearch(graph, chart, self.lm, self.weights, max(self.beam, n))
        drafts = []
        for hypothesis in search.run()[:n]:
            tree = hypothesis.branches[0].tree
            features = dict.fromkeys(DEFAULT_WEIGHTS, 0.0)
            features["lm"] = search.builder.log10(tree, (START,))
            features["repeated_edges"] = tree.repeats
            features["twin_leaves"] = float(tree.twins)
            uses, backed_off = [], []
            waiting = [(hypothesis, False)]
            for part, joined in waiting:
                for name, value in part.scores:
                    if name in features:
                        features[name] += value
                if not part.places:
                    backed_off.append((part.piece.node, part.piece.kind))
                elif not joined:
                    uses.append(_joined_rule(part))
                inside = {id(use) for use in part.joined}
                waiting += [(use.hypothesis, id(use) in inside) for use in part.uses]
            score, backed = hypothesis.estimate, tuple(sorted(backed_off))
            drafts.append((Translation(tree.graph(graph.id), score, features, (), backed), uses))
        return drafts


class _JoinedRule(NamedTuple):
    """A rule as the roots, in its pack, of the smallest rules that it joins, and which are full."""

    position: int
    roots: tuple[tuple[int, bool], ...]
    node: int
    exact: bool

    def written(self, splitter: PackSplitter) -> UsedRule:
        rule = splitter.joined(self.roots)
        return UsedRule(self.position, splitter.pack.id, rule, self.node, self.exact)


#: A translation whose rules are not yet written out, as that needs their packs.
_Draft = tuple[Translation, list[_JoinedRule]]


def _joined_rule(top: Hypothesis) -> _JoinedRule:
    parts = [(top, top.places[0])]
    for part, place in parts:
        for use in part.joined:
            assert use.slot is not None
            wanted = place.pack, place.slots[use.slot]
            parts.append(
                (use.hypothesis, next(p for p in use.hypothesis.places if p[:2] == wanted))
            )
    exact = all(part.piece.kind.startswith("rule") for part, _ in parts)
    roots = tuple((place.root, FULL in part.piece.kind) for part, place in parts)
    return _JoinedRule(top.places[0].pack, roots, top.piece.node, exact)
