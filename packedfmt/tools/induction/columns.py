"""Many sentence pairs as one batch: what `Packer.pack` gives, without an object a constraint."""

from __future__ import annotations

from array import array
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from packedfmt.core.kernel.batch import END, TOP, Batch, Symbols
from packedfmt.structures.graph import Features

from .options import Options
from .pair import PackPlan

Integers = NDArray[np.integer]
Item = TypeVar("Item", bound=Hashable)


class PlanColumns:
    """The plans of some pairs, end to end. Sides alternate, source first."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._ids: list[str] = []
        self._context_counts: list[int] = []
        # For each node of each graph.
        self._heads: list[int] = []
        self._relations: list[str] = []
        self._predicates: list[str | None] = []
        self._features: list[Features] = []
        # For each side: its first node, and some of its nodes as its graph numbers them.
        self._firsts: list[int] = []
        self._placed: list[dict[int, int]] = []
        self._separable: list[set[int]] = []
        self._vanishing: list[set[int]] = []
        self._extra_edges: list[tuple[int, str, int]] = []

    def add(self, plan: PackPlan) -> None:
        self._ids.append(plan.id)
        self._context_counts.append(plan.contexts)
        for graph, contexts, separable, vanishing in (plan.source, plan.target):
            first = len(self._heads)
            self._firsts.append(first)
            self._heads += graph.heads
            self._relations += graph.relations
            self._predicates += graph.predicates
            self._features += graph.features
            self._placed.append(contexts)
            self._separable.append(separable)
            self._vanishing.append(vanishing)
            for head, relation, dependent in graph.extra_edges:
                if head in contexts and dependent in contexts:
                    self._extra_edges.append((first + head, relation, first + dependent))

    def batch(self) -> Batch:
        symbols = _FirstSeenNumbers[str | None]({None: 0, "pred": 1})
        firsts = np.array(self._firsts, np.int64)
        # The nodes that are kept, in the order of their constraints. `place` leads back.
        words, sides = _gathered(self._placed, firsts)
        contexts = np.fromiter(chain.from_iterable(map(dict.values, self._placed)), np.int32)
        place = np.full(len(self._heads), -1)
        place[words] = np.arange(len(words))

        heads = np.array(self._heads, np.int64)
        dependents = np.flatnonzero((place >= 0) & (heads >= 0))
        below = place[dependents]
        above = place[heads[dependents] + firsts[sides[below]]]
        relations = symbols.of(self._relations)[dependents]
        # Only relations have been numbered so far.
        is_bound = np.array([s is not None and self._options.is_obligatory(s) for s in symbols])
        optional = self._among(self._separable, firsts)[dependents] & ~is_bound[relations]
        vanishes = optional & self._among(self._vanishing, firsts)[dependents]

        context_starts = np.cumsum([0, *self._context_counts])
        slots = 2 * (context_starts[sides >> 1] + contexts) + (sides & 1)
        links = np.zeros(2 * context_starts[-1], np.int32)
        links[slots] = TOP
        links[slots[below]] = 2 * (contexts[below] - contexts[above]) + ~optional

        predicates = symbols.of(self._predicates)[words]
        named = np.flatnonzero(predicates)
        bearers, names, values = self._feature_rows(words, symbols)
        extra = np.array([(h, symbols[r], d) for h, r, d in self._extra_edges], np.int64)
        extra_heads, extra_relations, extra_dependents = extra.reshape(-1, 3).T
        # The kinds of constraint in their order: subject's place, label's place, relation, value.
        kinds = [
            (named, named, np.full(len(named), symbols["pred"]), ~predicates[named]),
            (bearers, bearers, names, ~values),
            (above, np.where(vanishes, below, above), relations, contexts[below]),
            (*[place[extra_heads]] * 2, extra_relations, contexts[place[extra_dependents]]),
        ]
        owners, labels, relations, values = map(np.concatenate, zip(*kinds, strict=True))
        rows = np.stack([contexts[labels], relations, contexts[owners], values], 1, dtype=np.int32)

        ends = np.cumsum([0, *np.bincount(sides[owners], minlength=len(firsts))])
        starts = np.stack([context_starts, ends[0::2], np.append(ends[1::2], ends[-1])], 1)
        return Batch(
            self._ids,
            Symbols(END.join([*((string or "").encode() for string in symbols), b""])),
            _array("i", starts),
            _array("I", _counting_up(np.diff(context_starts))),
            _array("i", links),
            array("B", bytes(context_starts[-1].item())),
            _array("i", rows.take(np.argsort(owners, kind="stable"), 0)),
        )

    def _among(self, nodes: Sequence[set[int]], firsts: Integers) -> NDArray[np.bool_]:
        found = np.zeros(len(self._heads), np.bool_)
        found[_gathered(nodes, firsts)[0]] = True
        return found

    def _feature_rows(
        self, words: Integers, symbols: _FirstSeenNumbers[str | None]
    ) -> tuple[Integers, Integers, Integers]:
        """For each feature of each word: the word's place, the name and the value."""
        bundles = _FirstSeenNumbers[Features]()
        own = bundles.of(self._features)[words]
        table = symbols.of(list(chain.from_iterable(chain.from_iterable(bundles))))
        sizes = np.fromiter(map(len, bundles), np.int64)
        bearers = np.repeat(np.arange(len(words)), sizes[own])
        rows = (np.cumsum(sizes) - sizes)[own][bearers] + _counting_up(sizes[own])
        return bearers, table[0::2][rows], table[1::2][rows]


class _FirstSeenNumbers(dict[Item, int]):
    def __missing__(self, item: Item) -> int:
        number = self[item] = len(self)
        return number

    def of(self, items: Sequence[Item]) -> Integers:
        return np.fromiter(map(self.__getitem__, items), np.int32, len(items))


def _gathered(
    nodes: Sequence[set[int] | dict[int, int]], firsts: Integers
) -> tuple[Integers, Integers]:
    """Each side's nodes, numbered through all the graphs, and the side of each."""
    sides = np.repeat(np.arange(len(nodes)), np.fromiter(map(len, nodes), np.int64))
    return np.fromiter(chain.from_iterable(nodes), np.int64, len(sides)) + firsts[sides], sides


def _counting_up(sizes: Integers) -> Integers:
    """0, 1, 0, 1, 2 for the sizes 2, 3."""
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def _array(typecode: str, items: Integers) -> array[int]:
    return array(typecode, items.astype(typecode, copy=False).tobytes())
