"""A solved tree as dictionaries, as an LFG analysis, and as a graph."""

from __future__ import annotations

from dataclasses import replace
from itertools import count
from typing import Any

from packedfmt.structures import lfg_analysis as lfg
from packedfmt.structures.graph import Graph

from ..xle.flattening import to_graph
from ..xle.reading import Origin, Reading
from ..xle.structures import FStructure, SemanticForm, Value
from .conditions import NULL, predicate_of, value_at
from .solving import Cell, Solution
from .syntax import PRED, Node

_TRACE = "-NONE-"


class Views:
    """It takes a solution that has passed its checks. The top f-structure has the number 0."""

    def __init__(self, tree: list[Node], solution: Solution) -> None:
        self._tree, self._phi = tree, solution.phi
        structures = (cell for cell in solution.cells if not cell.constant)
        self._numbers = {cell: number for number, cell in enumerate(structures)}

    def dictionary(self) -> dict[str | int, Any]:
        made: dict[Cell, dict[str | int, Any]] = {cell: {} for cell in self._numbers}
        for cell, entries in made.items():
            for key, value in cell.below():
                entries[key] = str(value.constant) if value.constant else made[value]
        return made[self._phi[0]]

    def analysis(self) -> lfg.Analysis:
        nodes = [
            lfg.Node(node.label.text, tuple(node.daughters), self._numbers.get(cell))
            for node, cell in zip(self._tree, self._phi, strict=True)
        ]
        return lfg.Analysis(nodes, {n: self._unit(cell) for cell, n in self._numbers.items()})

    def graph(self) -> Graph:
        reading = Reading("", {})
        for cell, number in self._numbers.items():
            unit = self._unit(cell)
            attributes = {
                "PRED" if name == PRED else name: _as_in_xle(value, number)
                for name, value in unit.attributes.items()
            }
            members = [_as_in_xle(member, number) for member in unit.members]
            reading.structures[number] = FStructure(attributes, members)
            # Places in preorder sort as places in the sentence do.
            at = (predicate_of(cell) or cell).node
            reading.origins[number] = Origin(at, at, at + 1)
            reading.spans[number] = [(at, at + 1)]
        return self._named_by_words(to_graph(reading, self._tree[0].label.line))

    def _unit(self, cell: Cell) -> lfg.Unit:
        attributes: dict[str, lfg.Value] = {n: self._plain(v) for n, v in cell.values().items()}
        if (predicate := predicate_of(cell)) and (form := predicate.constant):
            lists = form.arguments or (), form.non_arguments
            inside, outside = (tuple(self._argument(cell, path) for path in ps) for ps in lists)
            attributes[PRED] = lfg.Form(form.text, inside, outside, predicate.node)
        return lfg.Unit(attributes, [self._plain(member) for member in cell.elements()])

    def _plain(self, cell: Cell) -> int | str:
        return cell.constant.text if cell.constant else self._numbers[cell]

    def _argument(self, cell: Cell, path: str) -> int | str:
        value = None if path == NULL else value_at(cell, path)
        return "NULL" if value is None else self._plain(value)

    def _named_by_words(self, graph: Graph) -> Graph:
        """Let links name nodes by the positions of words, as a word aligner does."""
        nodes = {c: n for c, k in self._numbers.items() if (n := graph.node_named(k)) is not None}
        # A word that brings a pred names its node, wherever it puts it: `up-spec:pred='the'`.
        brought: dict[int, int] = {}
        for cell, node in nodes.items():
            if predicate := predicate_of(cell):
                brought.setdefault(predicate.node, node)
        nearest: list[int] = []
        names: dict[int, int] = {}
        positions = count()
        for index, (part, cell) in enumerate(zip(self._tree, self._phi, strict=True)):
            nearest.append(nodes[cell] if cell in nodes else nearest[part.mother or 0])
            if part.is_word and self._tree[part.mother or 0].label.text != _TRACE:
                position = next(positions)
                if cell in self._numbers:
                    names[position] = brought.get(index, nearest[index])
        wordless = sorted(set(nodes.values()).difference(names.values()))
        return replace(graph, names=names | dict(zip(positions, wordless, strict=False)))


def _as_in_xle(value: lfg.Value, number: int) -> Value:
    if isinstance(value, lfg.Form):
        return SemanticForm(value.lemma, number, value.arguments, value.nonthematic)
    return value
