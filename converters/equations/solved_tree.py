"""A solved tree as dictionaries, as an LFG analysis, and as a graph."""

from __future__ import annotations

from dataclasses import replace
from itertools import count
from typing import Any

from packedfmt.structures.fstructure import Analysis, FStructure, SemanticForm, Value
from packedfmt.structures.fstructure_graph import to_graph
from packedfmt.structures.graph import Graph
from packedfmt.structures.phrase import PhraseNode
from packedfmt.structures.treebanks import Passage
from packedfmt.structures.unification import Cell

from .conditions import check, predicate_of
from .solving import Solution
from .syntax import NULL, PRED, read_tree

_TRACE = "-NONE-"


class SolvedTree:
    """A tree whose equations have a solution that passes the checks."""

    def __init__(self, passage: Passage) -> None:
        self._tree, equations = read_tree(passage)
        self._solution = solution = Solution(self._tree, equations)
        check(self._tree, solution)
        structures = (cell for cell in solution.cells if not cell.constant)
        self._keys = {cell: key for key, cell in enumerate(structures)}

    def dictionary(self) -> dict[str | int, Any]:
        made: dict[Cell, dict[str | int, Any]] = {cell: {} for cell in self._keys}
        for cell, entries in made.items():
            for key, value in cell.below():
                entries[key] = str(value.constant) if value.constant else made[value]
        return made[self._solution.phi[0]]

    def analysis(self) -> Analysis:
        linked = zip(self._tree.nodes, self._solution.phi, strict=True)
        nodes = [PhraseNode(n.label, n.daughters, self._keys.get(cell)) for n, cell in linked]
        return Analysis(nodes, self._units())

    def graph(self) -> Graph:
        # Places in preorder sort as places in the sentence do.
        places = [((pred := predicate_of(cell)) or cell, not pred) for cell in self._keys]
        order = [(cell.node, lacks_pred) for cell, lacks_pred in places]
        graph = to_graph(self._units(), PRED, order.__getitem__, self._tree.labels[0].line)
        return replace(graph, names=self._named_by_words(graph))

    def _units(self) -> dict[int, FStructure]:
        return {key: self._unit(cell) for cell, key in self._keys.items()}

    def _unit(self, cell: Cell) -> FStructure:
        attributes: dict[str, Value] = {n: self._plain(v) for n, v in cell.attributes.items()}
        if (predicate := predicate_of(cell)) and (form := predicate.constant):
            inside, outside = (
                tuple(self._plain(None if path == NULL else cell.at(path)) for path in paths)
                for paths in (form.arguments or (), form.nonthematic)
            )
            attributes[PRED] = SemanticForm(form.text, inside, outside, predicate.node)
        return FStructure(attributes, [self._plain(member) for member in cell.elements()])

    def _plain(self, cell: Cell | None) -> int | str:
        if cell is None:
            return "NULL"
        return constant.text if (constant := cell.find().constant) else self._keys[cell.find()]

    def _named_by_words(self, graph: Graph) -> dict[int, int]:
        """Let links name nodes by the positions of words, as a word aligner does."""
        nodes = {c: n for c, k in self._keys.items() if (n := graph.node_named(k)) is not None}
        # A word that brings a pred names its node, wherever it puts it: `up-spec:pred='the'`.
        brought = {p.node: n for cell, n in reversed(nodes.items()) if (p := predicate_of(cell))}
        nearest: list[int] = []
        names: dict[int, int] = {}
        positions, tree = count(), self._tree.nodes
        for index, cell in enumerate(self._solution.phi):
            mother = self._solution.mothers.get(index, 0)
            nearest.append(nodes[cell] if cell in nodes else nearest[mother])
            if not tree[index].daughters and tree[mother].label != _TRACE:
                position = next(positions)
                if cell in self._keys:
                    names[position] = brought.get(index, nearest[index])
        wordless = sorted(set(nodes.values()).difference(names.values()))
        return names | dict(zip(positions, wordless, strict=False))
