"""How a sentence is read for rules: without punctuation, and with some values counted as one.

Rules fit only sentences that are read as those were from which they were induced.
"""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Mapping
from copy import copy
from dataclasses import dataclass

from packedfmt._base.errors import PackedError
from packedfmt._base.memo import Memo

from .graph import Features, Graph

PUNCTUATION = ("punct",)

#: A feature, and values of it that a language does not tell apart.
Merge = tuple[str, Collection[str]]


@dataclass(frozen=True, kw_only=True)
class ReadingOptions:
    """Those of induction's `Options` that every tool must follow when it reads a sentence.

    `enhanced` is for `Trees.graphs`, `punctuation` for `Graph.words`, and `merge_values` for
    `ValueMerger`.
    """

    punctuation: Collection[str] = PUNCTUATION
    enhanced: bool = False
    merge_values: Collection[Merge] = ()

    def __post_init__(self) -> None:
        self._freeze("punctuation")
        object.__setattr__(self, "merge_values", _normal_merges(self.merge_values))

    def _freeze(self, name: str) -> None:
        if isinstance(relations := getattr(self, name), str):
            raise TypeError(f"{name} is a collection of relations, not one str")
        object.__setattr__(self, name, frozenset(relations))


def recorded_options(header: Mapping[str, str]) -> ReadingOptions:
    """The options that a rule set records, and the defaults for the rest.

    >>> recorded_options({"punctuation": "pnct"}) == ReadingOptions(punctuation=["pnct"])
    True
    """
    punctuation = header.get("punctuation", ",".join(PUNCTUATION))
    try:
        return ReadingOptions(
            punctuation=[name for name in punctuation.split(",") if name],
            enhanced=header.get("enhanced") == "true",
            merge_values=json.loads(header.get("merge-values", "[]")),
        )
    except (ValueError, TypeError, AttributeError, RecursionError) as error:
        cause = f"the rule set's option merge-values cannot be read: {error}"
        raise PackedError("bad-option", cause) from None


def _normal_merges(merges: Iterable[Merge]) -> tuple[Merge, ...]:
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


class ValueMerger:
    """Writes each value as its whole cluster, in the way that CoNLL-U writes several values."""

    def __init__(self, merges: Iterable[Merge]) -> None:
        self._clusters = {(name, value): values for name, values in merges for value in values}
        self._bundles = Memo(self._bundle, _length)

    def graph(self, graph: Graph) -> Graph:
        """The graph with its feature values as rules have them."""
        if not self._clusters:
            return graph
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
