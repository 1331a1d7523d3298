"""How close translated trees are to their references: F1 over dependency triples."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable
from typing import TYPE_CHECKING, NamedTuple

from packedfmt.structures.graph import NO_HEAD, Graph

if TYPE_CHECKING:
    from packedfmt.tools.learning.nbest import Floats

#: The head's lemma, which is None for the top; the relation; the dependent's lemma.
Triple = tuple[str | None, str, str]


class Overlap(NamedTuple):
    """How many triples were right, were produced and are in the reference.

    >>> overlap = Overlap(right=3, produced=4, expected=6)
    >>> overlap.precision, overlap.recall, overlap.f1
    (75.0, 50.0, 60.0)
    """

    right: int = 0
    produced: int = 0
    expected: int = 0

    @property
    def precision(self) -> float:
        return 100 * self.right / max(self.produced, 1)

    @property
    def recall(self) -> float:
        return 100 * self.right / max(self.expected, 1)

    @property
    def f1(self) -> float:
        return 200 * self.right / max(self.produced + self.expected, 1)


def triple_f1(overlaps: Floats) -> Floats:
    """`Overlap.f1` as a `Metric` to tune for."""
    f1: Floats = 200 * overlaps[..., 0] / (overlaps[..., 1] + overlaps[..., 2]).clip(1)
    return f1


def triples(tree: Graph, punctuation: Collection[str] = ()) -> Counter[Triple]:
    """A triple for each word but `punct` and other `punctuation`, with lower-cased lemmas.

    Extra edges do not count.
    """
    lemmas = [(predicate or "_").lower() for predicate in tree.predicates]
    return Counter(
        (None, "root", lemma) if head == NO_HEAD else (lemmas[head], relation, lemma)
        for head, relation, lemma in zip(tree.heads, tree.relations, lemmas, strict=True)
        if head == NO_HEAD or (relation != "punct" and relation not in punctuation)
    )


def overlap(produced: Counter[Triple], expected: Counter[Triple]) -> Overlap:
    """Compare two bags: a triple is right as often as both hold it."""
    return Overlap((produced & expected).total(), produced.total(), expected.total())


def total(overlaps: Iterable[Overlap]) -> Overlap:
    """The counts of many sentences, so that long ones weigh more."""
    return Overlap(*map(sum, zip(*overlaps, strict=True)))


def evaluate(
    trees: Iterable[Graph], references: Iterable[Graph], punctuation: Collection[str] = ()
) -> Overlap:
    """The overlap of each tree with its reference, summed."""
    pairs = zip(trees, references, strict=True)
    return total(
        overlap(triples(tree, punctuation), triples(reference, punctuation))
        for tree, reference in pairs
    )
