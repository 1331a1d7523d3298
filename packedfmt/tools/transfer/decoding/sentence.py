"""A source tree as the store looks at it, be it a sentence's or a pack's."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from packedfmt.structures.graph import NO_HEAD, Graph

#: How far above its head a dependent's translation may be attached.
MAX_RISE = 4

#: What two words may have in common, and how much more alike that makes them.
TRAIT_WEIGHTS = {
    "lemma": 2.5,
    "all features": 1.0,
    "case": 1.5,
    "relation": 0.7,
    "head's lemma": 1.5,
    "head's features": 0.5,
    "head's relation": 0.3,
    "grandparent's lemma": 0.7,
    "great-grandparent's lemma": 0.3,
    "dependents' lemmas": 0.5,
    "dependents' relations": 0.5,
    "lemmas of the dependents that are leaves": 0.5,
    "lemmas of the head's dependents": 0.3,
}


class SourceTree:
    """A graph and those of its nodes that count as `words`, heads before dependents."""

    def __init__(self, graph: Graph, words: Sequence[int]) -> None:
        self.graph, self.words, self.lemmas = graph, words, graph.predicates
        kept = set(words)
        self.dependents = [[d for d in below if d in kept] for below in graph.dependents]

    def above(self, node: int) -> list[int]:
        """The nearest ancestors, the head first."""
        found: list[int] = []
        while len(found) < MAX_RISE and (node := self.graph.heads[node]) != NO_HEAD:
            found.append(node)
        return found

    def terms(self) -> dict[Hashable, None]:
        """The lemmas and the edges, each once, by which whole sentences are compared."""
        lemmas, heads = [*self.lemmas, None], self.graph.heads
        edges = [(lemmas[heads[node]], lemmas[node]) for node in self.words]
        return dict.fromkeys([*(lemmas[node] for node in self.words), *edges])

    def traits(self) -> dict[int, tuple[Hashable, ...]]:
        """What each word is compared by, in the order of `TRAIT_WEIGHTS`."""
        graph, dependents = self.graph, self.dependents
        # NO_HEAD indexes the spare item at the end of each list.
        heads, lemmas = [*graph.heads, NO_HEAD], [*self.lemmas, None]
        relations, features = [*graph.relations, ""], [*map(frozenset, graph.features), None]
        relations[self.words[0]] = ""
        below = [*(frozenset([lemmas[d] for d in own]) for own in dependents), None]
        return {
            node: (
                lemmas[node],
                features[node],
                dict(graph.features[node]).get("Case"),
                relations[node],
                lemmas[heads[node]],
                features[heads[node]],
                relations[heads[node]],
                lemmas[heads[heads[node]]],
                lemmas[heads[heads[heads[node]]]],
                below[node],
                frozenset([relations[d] for d in dependents[node]]),
                frozenset([lemmas[d] for d in dependents[node] if not dependents[d]]),
                below[heads[node]],
            )
            for node in self.words
        }
