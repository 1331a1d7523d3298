"""Target trees under construction, which share their parts and remember their probabilities."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from packedfmt.structures.graph import NO_HEAD, Features, Graph
from packedfmt.tools.lm.arpa import END
from packedfmt.tools.lm.model import Model, predicts_ends
from packedfmt.tools.lm.paths import node_word

from .chart import folded

# Bounds recursion: a longer chain of nodes without a word is scored as if it had one.
_MOST_WORDLESS = 10

#: The trees below a word, each with its relation.
Below = Sequence[tuple[str, "TargetTree"]]


class TargetTree:
    """A target word and all below it. Only the search uses this form; `graph` gives the result."""

    # Hypotheses share their subtrees, which a Graph cannot. On ATIS, the search makes 250 a
    # sentence, and building a Graph for each made decoding a fifth slower.

    def __init__(self, lemma: str | None, features: Features, below: Below, number: int) -> None:
        self.lemma, self.features, self.below = lemma, features, below
        #: Equal for trees with the same lemmas and relations.
        self.number = number
        self.folded = folded(lemma)
        self.word = node_word(lemma, features)
        self.wordless: int = 0
        if self.word is None:
            self.wordless = 1 + max((tree.wordless for _, tree in below), default=0)
            if self.wordless > _MOST_WORDLESS:
                self.word, self.wordless = "_", 0
        #: A bit for each expected edge that it has, and what those that it repeats lose by that.
        self.edges, self.repeats = 0, 0.0
        #: The leaves that have the relation of an earlier leaf of their head, as two articles do.
        leaves = [relation for relation, tree in below if not tree.below]
        self.twins: int = len(leaves) - len(set(leaves)) + sum([tree.twins for _, tree in below])
        self.log10_below: dict[tuple[str, ...], float] = {}

    def has_words(self) -> bool:
        return self.word is not None or any(tree.has_words() for _, tree in self.below)

    def graph(self, sentence_id: str | None) -> Graph:
        rows: list[tuple[int, str, str | None, Features]] = []
        waiting = [(NO_HEAD, "root", self)]
        while waiting:
            head, relation, tree = waiting.pop()
            waiting += [(len(rows), *edge) for edge in reversed(tree.below)]
            rows.append((head, relation, tree.lemma, tree.features))
        heads, relations, predicates, features = map(list, zip(*rows, strict=True))
        graph = Graph.of(predicates, heads, relations, features)
        graph.id = sentence_id
        return graph


class TargetTreeBuilder:
    """Makes and scores the trees of one sentence."""

    def __init__(self, lm: Model | None, expected: Mapping[tuple[str, ...], float]) -> None:
        self._lm = lm
        self._scores_ends = lm is not None and predicts_ends(lm)
        self._expected = expected
        self._bits: dict[tuple[str, ...], int] = {}
        self._repeat_costs: list[float] = []
        self._numbers: dict[object, int] = {}

    def tree(self, lemma: str | None, features: Features, below: Below) -> TargetTree:
        key = lemma, *sorted([(relation, tree.number) for relation, tree in below])
        tree = TargetTree(lemma, features, below, self._numbers.setdefault(key, len(self._numbers)))
        for relation, dependent in below:
            tree.repeats += dependent.repeats
            for edges in (dependent.edges, self.bit((tree.folded, relation, dependent.folded))):
                tree.repeats += self.repeat_cost(tree.edges & edges)
                tree.edges |= edges
        self.log10(tree, ())  # From the bottom up, so that no later call goes deep.
        return tree

    def probability(self, edge: tuple[str, ...]) -> float:
        """How likely the translation is to have this edge."""
        return min(self._expected.get(edge, 0.0), 1.0)

    def bit(self, edge: tuple[str, ...]) -> int:
        if edge not in self._bits:
            if (count := self._expected.get(edge)) is None:
                return 0
            self._bits[edge] = len(self._repeat_costs)
            self._repeat_costs.append(min(count, 1.0) - min(max(count - 1, 0.0), 1.0))
        return 1 << self._bits[edge]

    def repeat_cost(self, edges: int) -> float:
        """How much less likely these edges are to come again than to come once."""
        total = 0.0
        while edges:
            highest = edges.bit_length() - 1
            total += self._repeat_costs[highest]
            edges ^= 1 << highest
        return total

    def log10(self, tree: TargetTree, above: tuple[str, ...]) -> float:
        """The log probability of all of a tree's words and ends, below the words `above`."""
        if (lm := self._lm) is None:
            return 0.0
        if (total := tree.log10_below.get(above)) is None:
            total, path = 0.0, above
            if tree.word is not None:
                total = lm.log10(tree.word, above)
                path = (*above, tree.word)[1 - lm.order :] if lm.order > 1 else ()
                if self._scores_ends and not any(t.has_words() for _, t in tree.below):
                    total += lm.log10(END, path)
            for _, dependent in tree.below:
                total += self.log10(dependent, path)
            tree.log10_below[above] = total
        return total
