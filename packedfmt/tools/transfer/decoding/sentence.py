"""A source tree as the store looks at it, be it a sentence's or a pack's."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from packedfmt.structures.graph import NO_HEAD, Features

#: How far above its head a dependent's translation may be attached.
MAX_RISE = 4


class Source(NamedTuple):
    """Each mapping has the words that count, heads before dependents."""

    heads: dict[int, int]
    relations: dict[int, str]
    lemmas: dict[int, str | None]
    features: dict[int, Features]
    dependents: dict[int, list[int]]

    def above(self, node: int) -> list[int]:
        """The nearest ancestors, the head first."""
        found: list[int] = []
        while len(found) < MAX_RISE and (node := self.heads[node]) != NO_HEAD:
            found.append(node)
        return found

    def traits(self) -> dict[int, tuple[Hashable, ...]]:
        """What each word is compared by, in the order of `TRAIT_WEIGHTS`."""
        lemmas = self.lemmas
        below = {n: frozenset(lemmas[d] for d in ds) for n, ds in self.dependents.items()}
        features = {node: frozenset(own) for node, own in self.features.items()}
        found: dict[int, tuple[Hashable, ...]] = {}
        for node, head in self.heads.items():
            dependents = self.dependents[node]
            found[node] = (
                lemmas[node],
                features[node],
                dict(self.features[node]).get("Case"),
                self.relations[node] if head != NO_HEAD else "",
                lemmas.get(head),
                features.get(head),
                self.relations[head] if self.heads.get(head, NO_HEAD) != NO_HEAD else "",
                lemmas.get(self.heads.get(head, NO_HEAD)),
                lemmas.get(self.heads.get(self.heads.get(head, NO_HEAD), NO_HEAD)),
                below[node],
                frozenset(self.relations[d] for d in dependents),
                frozenset(lemmas[d] for d in dependents if not self.dependents[d]),
                below.get(head),
            )
        return found


TRAIT_WEIGHTS = [2.5, 1.0, 1.5, 0.7, 1.5, 0.5, 0.3, 0.7, 0.3, 0.5, 0.5, 0.5, 0.3]


def source_of(words: Sequence[tuple[int, int, str, str | None, Features]]) -> Source:
    """From each word's node, head, relation, lemma and features."""
    source = Source({}, {}, {}, {}, {})
    for node, head, relation, lemma, features in words:
        source.heads[node], source.relations[node] = head, relation
        source.lemmas[node], source.features[node] = lemma, features
        source.dependents[node] = []
        if head != NO_HEAD:
            source.dependents[head].append(node)
    return source
