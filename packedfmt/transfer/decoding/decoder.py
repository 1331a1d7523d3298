"""Sentences in, scored target trees out."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ...induction.graph import Graph
from ...model.rule import Rule
from .chart import RuleStore
from .features import DEFAULT_WEIGHTS

DEFAULT_BEAM = 8


class UsedRule(NamedTuple):
    """A stored rule behind a translation."""

    position: int
    pack_id: str
    rule: Rule
    #: The source node at the rule's root.
    node: int
    #: False if the rule did not fit as it stands, and was adapted.
    exact: bool


class Translation(NamedTuple):
    """A target tree, its nodes in preorder. `score` is the weighted sum of `features`."""

    tree: Graph
    score: float
    features: Mapping[str, float]
    rules: tuple[UsedRule, ...]
    #: The source nodes translated without a stored rule, each with "word" or "copy".
    backed_off: tuple[tuple[int, str], ...]


class Decoder:
    """`lm` is a `packedfmt.lm.Model` or None. `weights` replace the defaults that they name."""

    def __init__(
        self,
        store: RuleStore,
        lm: Any = None,
        weights: Mapping[str, float] | None = None,
        beam: int = DEFAULT_BEAM,
    ) -> None:
        self.store, self.lm, self.beam = store, lm, beam
        self.weights = {**DEFAULT_WEIGHTS, **(weights or {})}

    def translate(self, sentences: Iterable[Graph], n: int = 1) -> Iterator[list[Translation]]:
        """For each sentence, one to `n` distinct translations, the best first."""
        for graph in sentences:
            features = dict.fromkeys(self.weights, 0.0) | {"copied": float(len(graph.heads))}
            copied = tuple((node, "copy") for node in graph.preorder)
            score = self.weights["copied"] * features["copied"]
            yield [Translation(graph, score, features, (), copied)]
