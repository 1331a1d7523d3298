"""Sentences in, scored target trees out."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, starmap
from typing import NamedTuple

from packedfmt.core.model.pack import Pack
from packedfmt.core.model.rule import Rule, instantiate
from packedfmt.structures.graph import Graph
from packedfmt.tools.lm.arpa import START
from packedfmt.tools.lm.model import Model

from .chart import FULL, Chart, RuleStore
from .features import DEFAULT_WEIGHTS
from .fragments import Anatomy
from .search import Hypothesis, Search

DEFAULT_BEAM = 6
_BATCH = 64


class UsedRule(NamedTuple):
    """A stored rule behind a translation."""

    position: int
    pack_id: str
    rule: Rule
    #: The source node at the rule's root.
    node: int
    #: False if the sentence lacks some of the rule's atomic features or secondary edges.
    exact: bool


class Translation(NamedTuple):
    """A target tree, its nodes in preorder. `score` is the weighted sum of `features`."""

    tree: Graph
    score: float
    features: Mapping[str, float]
    rules: tuple[UsedRule, ...]
    #: The source nodes translated without a stored rule, each with "word", "copy" or "silent".
    backed_off: tuple[tuple[int, str], ...]


class Decoder:
    """`weights` replace the defaults that they name. A node keeps `beam` hypotheses, or `n`.

    Each source word is covered by a rule or yields a target word. With `allow_silent`, one that
    often has no translation in the rules' sentences may yield none.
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
        """For each sentence, one to `n` translations, the best first.

        They differ in lemmas or relations. The store is called twice for a batch of sentences.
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
            used = {use.position for found in drafts for _, uses in found for use in uses}
            positions = sorted(used)
            packs = self.store.packs(positions) if positions else []
            writer = _RuleWriter(dict(zip(positions, packs, strict=True)))
            for found in drafts:
                yield [draft._replace(rules=tuple(map(writer.rule, uses))) for draft, uses in found]

    def _drafts(self, graph: Graph, chart: Chart, n: int) -> list[tuple[Translation, list[_Use]]]:
        if not self.allow_silent:
            # Here and not in the store, so that one chart serves every decoder.
            chart = chart._replace(pieces=tuple(piece for piece in chart.pieces if piece.words))
        search = Search(graph, chart, self.lm, self.weights, max(self.beam, n))
        drafts = []
        for hypothesis in search.run()[:n]:
            tree = hypothesis.branches[0].tree
            features = dict.fromkeys(DEFAULT_WEIGHTS, 0.0)
            features["lm"] = search.nursery.log10(tree, (START,))
            features["repeated_edges"] = tree.surplus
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
                    uses.append(_use(part))
                inside = {id(use) for use in part.joined}
                waiting += [(use.hypothesis, id(use) in inside) for use in part.uses]
            score, backed = hypothesis.promise, tuple(sorted(backed_off))
            drafts.append((Translation(tree.graph(graph.id), score, features, (), backed), uses))
        return drafts


class _Use(NamedTuple):
    """A rule as the roots, in its pack, of the units that it joins, and which are full."""

    position: int
    roots: tuple[tuple[int, bool], ...]
    node: int
    exact: bool


def _use(top: Hypothesis) -> _Use:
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
    return _Use(top.places[0].pack, roots, top.piece.node, exact)


class _RuleWriter:
    def __init__(self, packs: Mapping[int, Pack]) -> None:
        self._packs = {position: (pack, Anatomy(pack)) for position, pack in packs.items()}
        self._written: dict[_Use, UsedRule] = {}

    def rule(self, use: _Use) -> UsedRule:
        if use not in self._written:
            pack, anatomy = self._packs[use.position]
            units = filter(None, starmap(anatomy.unit, use.roots))
            root, selection = use.roots[0][0], {c for unit in units for c in unit.selection}
            sides = pack.source.constraints, pack.target.constraints
            rule = instantiate(*sides, root, selection, anatomy.size(root, selection))
            self._written[use] = UsedRule(use.position, pack.id, rule, use.node, use.exact)
        return self._written[use]
