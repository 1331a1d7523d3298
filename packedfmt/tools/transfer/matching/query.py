"""A sentence, arranged for matching."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from packedfmt.core.model.parts import Constraint
from packedfmt.structures.graph import Graph

PRED = "pred"


class Query:
    """The constraints of a sentence whose words are the nodes 0 to `words` - 1, by relation.

    It is an index of a `Graph`, which `query_of` makes, and no `Graph` itself: a server's caller
    may send constraints that form no tree.

    Labels mean nothing here. `words` is by default one more than the highest node. With
    `ignore_features`, only `pred` and edges are compared. A set of words is an int, a bit each.
    """

    def __init__(
        self,
        constraints: Iterable[Constraint],
        words: int | None = None,
        *,
        ignore_features: bool = False,
    ) -> None:
        self.constraints = tuple(constraints)
        nodes = [n for c in self.constraints for n in (c.subject, c.value) if isinstance(n, int)]
        self.words = max(nodes, default=0) + 1 if words is None else words
        if not all(0 <= node < self.words for node in nodes):
            raise ValueError(f"the nodes of a sentence of {self.words} words count from 0")
        self.ignore_features = ignore_features
        self.all_words = (1 << self.words) - 1
        #: The words that have a relation and atom.
        self.atoms: dict[tuple[str, str], int] = {}
        #: By relation: each word's dependents, and each word's heads.
        self.down: dict[str, dict[int, int]] = {}
        self.up: dict[str, dict[int, int]] = {}
        #: By relation: the words that are their own dependents.
        self.loops: dict[str, int] = {}
        for _, relation, subject, value in self.constraints:
            if isinstance(value, str):
                self.atoms[relation, value] = self.atoms.get((relation, value), 0) | 1 << subject
            elif not isinstance(value, int):
                raise TypeError(f"a sentence holds nodes and atoms, not {value}")
            elif value == subject:
                self.loops[relation] = self.loops.get(relation, 0) | 1 << subject
            else:
                down, up = self.down.setdefault(relation, {}), self.up.setdefault(relation, {})
                down[subject] = down.get(subject, 0) | 1 << value
                up[value] = up.get(value, 0) | 1 << subject
        self._heads = {name: sum(1 << word for word in down) for name, down in self.down.items()}

    def subjects(self, constraint: Constraint) -> int:
        """The words that could be the subject of a rule's constraint, taken alone."""
        _, relation, subject, value = constraint
        if not isinstance(value, str):
            return (self.loops if value == subject else self._heads).get(relation, 0)
        if self.ignore_features and relation != PRED:
            return self.all_words
        return self.atoms.get((relation, value), 0)


def query_of(graph: Graph, punctuation: Collection[str], ignore_features: bool = False) -> Query:
    """A graph's constraints, numbered and ordered as on the source side of its pack."""
    number = {word: n for n, word in enumerate(graph.words(punctuation))}
    constraints = [
        Constraint(n, name, n, value)
        for word, n in number.items()
        for name, value in ((PRED, graph.predicates[word]), *graph.features[word])
        if value is not None
    ]
    for head, relation, dependent in graph.edges():
        if head in number and dependent in number:
            constraints.append(Constraint(number[head], relation, number[head], number[dependent]))
    constraints.sort(key=lambda constraint: constraint.subject)
    return Query(constraints, len(number), ignore_features=ignore_features)


def members(words: int) -> list[int]:
    """A set of words as a list.

    >>> members(0b1010)
    [1, 3]
    """
    found = []
    while words:
        found.append((words & -words).bit_length() - 1)
        words &= words - 1
    return found
