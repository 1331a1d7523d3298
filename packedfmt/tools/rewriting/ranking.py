"""How likely a result of rewriting is, by a language model over its dependencies."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Self

from packedfmt.converters.mrs.dependencies import to_graph
from packedfmt.structures.graph import NO_HEAD, Edge, Graph
from packedfmt.structures.mrs import Mrs
from packedfmt.tools.lm.coverage import WordCoverage
from packedfmt.tools.lm.estimation import train
from packedfmt.tools.lm.model import Model
from packedfmt.tools.lm.paths import predictions


class Ranker:
    """Gives the perplexity of an MRS's graph. The lower, the better.

    A model from `lm train` predicts each predicate from those above it. One `of_triples` reads
    each dependency as a sentence of three words, so it also tells a subject from an object.
    """

    def __init__(self, model: Model, *, of_triples: bool = False) -> None:
        self._model, self._of_triples = model, of_triples
        #: Of the predicates that have been scored.
        self.coverage = WordCoverage(model)

    @classmethod
    def trained_on(cls, corpus: Iterable[Graph]) -> Self:
        """With a trigram model of the triples of these MRSs' graphs."""
        return cls(train(path for graph in corpus for path in _as_paths(graph)), of_triples=True)

    def knows_any(self, mrs: Mrs) -> bool:
        """Whether the model has seen a predicate of the MRS."""
        return any(ep.predicate in self._model.vocabulary for ep in mrs.rels)

    def perplexity(self, mrs: Mrs) -> float:
        graph = to_graph(mrs)
        self.coverage.add(graph.predicates)
        scores = [
            self._model.log10(ngram[-1], ngram[:-1])
            for part in (_as_paths(graph) if self._of_triples else [graph])
            for ngram in predictions(part, self._model.order)
        ]
        # Sorted, equal terms give equal sums, and ties stay ties.
        return float(10 ** min(-sum(sorted(scores)) / len(scores), 300))


def triples(graph: Graph) -> Iterator[tuple[str, str, str]]:
    """Each predicate, role and argument, without variables or scope, and one for the top."""
    words = [predicate or "_" for predicate in graph.predicates]
    tree = map(Edge, graph.heads, graph.relations, range(len(words)))
    for head, relation, dependent in (*tree, *graph.extra_edges):
        role = relation.partition(":")[0]
        if head == NO_HEAD:
            yield "top", ":top", words[dependent]
        elif role.endswith("-of"):
            yield words[dependent], f":{role.removesuffix('-of')}", words[head]
        else:
            yield words[head], f":{role}", words[dependent]


def _as_paths(graph: Graph) -> Iterator[Graph]:
    for triple in triples(graph):
        yield Graph.of(triple, [NO_HEAD, 0, 1], [""] * 3)
