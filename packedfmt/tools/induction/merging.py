"""Feature values that count as one."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from copy import copy

from packedfmt._base.memo import Memo
from packedfmt.structures.graph import Features, Graph

#: A feature, and values of it that a language does not tell apart.
Merge = tuple[str, Collection[str]]


def normal_merges(merges: Iterable[Merge]) -> tuple[Merge, ...]:
    """The clusters of two values or more, sorted, so that equal tables are equal."""
    clusters = set()
    for name, values in merges:
        if isinstance(values, str):
            raise TypeError(f"the values of {name!r} are a collection, not one str")
        if len(cluster := _in_order(values)) > 1:
            clusters.add((name, cluster))
    members = [(name, value) for name, values in clusters for value in values]
    if len(set(members)) < len(members) or any("," in value for _, value in members):
        raise ValueError("a merged value has no comma, and stands in one cluster of its feature")
    if any(name == "pred" for name, _ in members):
        raise ValueError("pred holds the lemma, and is no feature whose values can be merged")
    return tuple(sorted(clusters))


class Merger:
    """Writes each value as its whole cluster, in the way that CoNLL-U writes several values."""

    def __init__(self, merges: Iterable[Merge]) -> None:
        self._clusters = {(name, value): values for name, values in merges for value in values}
        self._bundles = Memo(self._bundle, _length)

    def graph(self, graph: Graph) -> Graph:
        merged = copy(graph)
        merged.features = [self._bundles[features] for features in graph.features]
        if merged.characters is not None:
            merged.characters += sum(map(_length, merged.features))
        return merged

    def _bundle(self, features: Features) -> Features:
        return tuple([(name, self._value(name, value)) for name, value in features])

    def _value(self, name: str, value: str) -> str:
        parts = value.split(",")
        others = [other for part in parts for other in self._clusters.get((name, part), ())]
        return ",".join(_in_order(parts + others)) if others else value


def _in_order(values: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(values), key=lambda value: (value.lower(), value)))


def _length(features: Features) -> int:
    return sum([len(name) + len(value) for name, value in features])
