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


class Tree:
    def __init__(
        self, lemma: str | None, features: Features, below: Sequence[tuple[str, Tree]], number: int
    ) -> None:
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
        #: A bit for each expected edge that it has, and the worth of those that it has too often.
        self.edges, self.surplus = 0, 0.0
        #: The leaves that have the relation of an earlier leaf of their head, as two articles do.
        leaves = [relation for relation, tree in below if not tree.below]
        self.twins: int = len(leaves) - len(set(leaves)) + sum([tree.twins for _, tree in below])
        self.known: dict[tuple[str, ...], float] = {}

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
        return Graph(
            id=sentence_id,
            lines=range(1, len(rows) + 1),
            heads=heads,
            relations=relations,
            predicates=predicates,
            features=features,
        )


class Nursery:
    """Makes and scores the trees of one sentence."""

    def __init__(self, lm: Model | None, expected: Mapping[tuple[str, ...], float]) -> None:
        self._lm = lm
        self._scores_ends = lm is not None and predicts_ends(lm)
        self._expected = expected
        self._bits: dict[tuple[str, ...], int] = {}
        self._surpluses: list[float] = []
        self._numbers: dict[object, int] = {}

    def tree(self, lemma: str | None, features: Features, below: list[tuple[str, Tree]]) -> Tree:
        key = lemma, *sorted([(relation, tree.number) for relation, tree in below])
        tree = Tree(lemma, features, below, self._numbers.setdefault(key, len(self._numbers)))
        for relation, dependent in below:
            tree.surplus += dependent.surplus
            for edges in (dependent.edges, self.bit((tree.folded, relation, dependent.folded))):
                tree.surplus += self.surplus(tree.edges & edges)
                tree.edges |= edges
        self.log10(tree, ())  # From the bottom up, so that no later call goes deep.
        return tree

    def worth(self, edge: tuple[str, ...]) -> float:
        """How likely the translation is to have this edge."""
        return min(self._expected.get(edge, 0.0), 1.0)

    def bit(self, edge: tuple[str, ...]) -> int:
        if edge not in self._bits:
            if (count := self._expected.get(edge)) is None:
                return 0
            self._bits[edge] = len(self._surpluses)
            self._surpluses.append(min(count, 1.0) - min(max(count - 1, 0.0), 1.0))
        return 1 << self._bits[edge]

    def surplus(self, edges: int) -> float:
        """How much less these edges are worth when they come again."""
        total = 0.0
        while edges:
            highest = edges.bit_length() - 1
            total += self._surpluses[highest]
            edges ^= 1 << highest
        return total

    def log10(self, tree: Tree, above: tuple[str, ...]) -> float:
        """The log probability of all of a tree's words and ends, below the words `above`."""
        if (lm := self._lm) is None:
            return 0.0
        if (total := tree.known.get(above)) is None:
            total, path = 0.0, above
            if tree.word is not None:
                total = lm.log10(tree.word, above)
                path = (*above, tree.word)[1 - lm.order :] if lm.order > 1 else ()
                if self._scores_ends and not any(t.has_words() for _, t in tree.below):
                    total += lm.log10(END, path)
            for _, dependent in tree.below:
                total += self.log10(dependent, path)
            tree.known[above] = total
        return total
