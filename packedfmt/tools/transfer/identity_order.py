"""A canonical order for the vertices of a graph with coloured vertices and labelled edges.

Colours are refined until they settle. Vertices left alone in their colour are placed, and the rest
falls into pieces that are ordered each by itself; that is all a tree needs. Only in a piece that
stays whole is each vertex of one colour tried as the first, less those that a symmetry makes alike.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence
from random import Random

from packedfmt._base.errors import PackedError

MAX_STEPS = 20_000_000
_MAX_CHOICES = 100

#: Subject, label, value. An edge may repeat, or be a loop.
LabelledEdge = tuple[int, int, int]
_Colours = dict[int, int]
_Shape = list[tuple[int, list[tuple[int, int]]]]


def canonical_order(colours: Sequence[int], edges: Sequence[LabelledEdge]) -> list[int]:
    """The vertices, in an order under which isomorphic graphs, and no others, are equal."""
    return _OrderSearch(len(colours), edges).order(dict(enumerate(colours)), 0, greedy=False)


class _OrderSearch:
    """A piece of the graph is given by its vertices' colours. Edges that leave it do not count."""

    def __init__(self, size: int, edges: Sequence[LabelledEdge]) -> None:
        self._around: list[list[tuple[int, int]]] = [[] for _ in range(size)]
        for subject, label, value in edges:
            self._around[subject].append((2 * label, value))
            self._around[value].append((2 * label + 1, subject))
        self._steps = 0
        self._random: Random | None = None

    def order(self, colours: _Colours, choices: int, *, greedy: bool) -> list[int]:
        """A `greedy` order makes every choice at random, so it is quick but not canonical."""
        colours, cells = self._refined(colours, choices)
        placed = [vertex for cell in cells if len(cell) == 1 for vertex in cell]
        pieces = list(self._pieces({v: c for v, c in colours.items() if len(cells[c]) > 1}))
        if not placed and len(pieces) == 1:
            fewest = min(cells, key=len)
            return self._chosen(colours, sorted(fewest), choices + 1, greedy=greedy)
        # Vertices of one colour have the same edges to those placed, so equal pieces can swap.
        orders = [self.order(piece, choices, greedy=greedy) for piece in pieces]
        orders.sort(key=lambda order: self._shape(order, colours))
        return placed + [vertex for order in orders for vertex in order]

    def _chosen(
        self, colours: _Colours, candidates: list[int], choices: int, *, greedy: bool
    ) -> list[int]:
        def starting_at(vertex: int, *, greedy: bool) -> list[int]:
            return self.order(colours | {vertex: -1}, choices, greedy=greedy)

        if greedy:
            # A random symmetry joins many orbits at once. The canonical shape owes it nothing.
            self._random = self._random or Random(0)
            return starting_at(self._random.choice(candidates), greedy=True)
        orbits = {vertex: {vertex} for vertex in colours}
        probes: list[tuple[_Shape, list[int]]] = []
        tried: set[int] = set()
        for vertex in candidates:
            if orbits[vertex].isdisjoint(tried):
                probe = starting_at(vertex, greedy=True)
                shape = self._shape(probe, colours)
                # Two orders of one shape are a symmetry.
                for twin in (order for known, order in probes if known == shape):
                    _join(orbits, twin, probe)
                if orbits[vertex].isdisjoint(tried):
                    tried.add(vertex)
                    probes.append((shape, probe))
        orders = (starting_at(vertex, greedy=False) for vertex in tried)
        return min(orders, key=lambda order: self._shape(order, colours))

    def _refined(self, given: _Colours, choices: int) -> tuple[_Colours, list[set[int]]]:
        """Split colours until a colour's vertices have the same edges to each colour (Hopcroft)."""
        ranks = {colour: rank for rank, colour in enumerate(sorted(set(given.values())))}
        colours = {vertex: ranks[colour] for vertex, colour in given.items()}
        cells: list[set[int]] = [set() for _ in ranks]
        for vertex, colour in colours.items():
            cells[colour].add(vertex)
        if choices:
            self._spend(sum(1 + len(self._around[vertex]) for vertex in colours), choices)
        waiting = deque(range(len(cells)))
        while waiting and len(cells) < len(colours):
            for colour, parts in self._touched(cells[waiting.popleft()], colours, cells):
                rest = cells[colour]
                rest.difference_update(*parts)
                parts = [rest, *parts] if rest else parts
                # The largest keeps the colour: what it would split, the others split too.
                cells[colour] = largest = max(parts, key=len)
                for part in parts:
                    if part is not largest:
                        colours.update(dict.fromkeys(part, len(cells)))
                        waiting.append(len(cells))
                        cells.append(part)
        return colours, cells

    def _touched(
        self, cell: set[int], colours: _Colours, cells: list[set[int]]
    ) -> list[tuple[int, list[set[int]]]]:
        """The neighbours of a cell, by colour and then by their edges to it."""
        labels: dict[int, list[int]] = defaultdict(list)
        for vertex in cell:
            for label, other in self._around[vertex]:
                if other in colours and len(cells[colours[other]]) > 1:
                    labels[other].append(label)
        groups: dict[int, dict[tuple[int, ...], set[int]]] = defaultdict(lambda: defaultdict(set))
        for vertex, found in labels.items():
            groups[colours[vertex]][tuple(sorted(found))].add(vertex)
        return [(c, [groups[c][key] for key in sorted(groups[c])]) for c in sorted(groups)]

    def _pieces(self, left: _Colours) -> Iterator[_Colours]:
        while left:
            vertex, colour = left.popitem()
            piece, reached = {vertex: colour}, [vertex]
            while reached:
                for _, other in self._around[reached.pop()]:
                    if other in left:
                        piece[other] = left.pop(other)
                        reached.append(other)
            yield piece

    def _shape(self, order: list[int], colours: Mapping[int, int]) -> _Shape:
        at = {vertex: position for position, vertex in enumerate(order)}
        return [
            (colours[v], sorted((label, at[w]) for label, w in self._around[v] if w in at))
            for v in order
        ]

    def _spend(self, steps: int, choices: int) -> None:
        self._steps += steps
        if self._steps > MAX_STEPS or choices > _MAX_CHOICES:
            cause = (
                "a rule has so many nodes alike that telling it from others takes more than "
                f"{MAX_STEPS:,} steps or {_MAX_CHOICES} nested choices, which are the limits"
            )
            raise PackedError("limit-exceeded", cause)


def _join(orbits: dict[int, set[int]], one: list[int], other: list[int]) -> None:
    for a, b in zip(one, other, strict=True):
        if orbits[a] is not orbits[b]:
            small, large = sorted((orbits[a], orbits[b]), key=len)
            large |= small
            orbits.update(dict.fromkeys(small, large))
