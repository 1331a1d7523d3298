"""From a tree's equations to their least solution."""

from __future__ import annotations

import re

from packedfmt._base.errors import excerpt, over_limit
from packedfmt.structures.brackets import BracketToken, ParsedTree
from packedfmt.structures.phrase import mothers
from packedfmt.structures.unification import Cell, Constant, unify

from .syntax import Designator, FunctionalEquation

MAX_DISTRIBUTIONS = 200_000

GOVERNABLE = re.compile(r"subj|x?comp|xcomp[-_]pred|predlink|ob[jl](\d+|[-_].+)?")
#: An f-structure with a set under one of these is a coordination, as a set itself is.
CONJUNCTS = ("coord", "conj")
_HEAD = {Designator("up", ()), Designator("down", ())}
_STEPS_SHOWN = 12


class Solution:
    """It goes on after a clash, as only the remaining equations tell the clash's path.

    Attributes:
        mothers: The mother of each tree node but the top.
        phi: A cell for each tree node. A word has its tag's.
        cells: All that the top reaches, the top first.

    Raises:
        PackedError: The equations clash.
    """

    def __init__(self, tree: ParsedTree, equations: list[FunctionalEquation]) -> None:
        self._nodes, self.mothers = tree.nodes, mothers(tree.nodes)
        self._sets: list[tuple[Cell, Cell, BracketToken]] = []
        self._clash: tuple[tuple[Cell, Cell], BracketToken] | None = None
        self.phi: list[Cell] = []
        for node, label in enumerate(tree.labels):
            is_word = not tree.nodes[node].daughters
            self.phi.append(self.phi[self.mothers[node]] if is_word else Cell(label, node, True))
        for equation in equations:
            self._add(equation)
        self._distribute()

        self.phi = [cell.find() for cell in self.phi]
        self.cells = [self.phi[0]]
        self._above: dict[Cell, tuple[Cell, str] | None] = {self.phi[0]: None}
        for cell in self.cells:
            for step, value in cell.below():
                if value not in self._above:
                    self._above[value] = cell, str(step)
                    self.cells.append(value)
        if self._clash:
            raise self._clash_error(*self._clash)

    def reaches(self, cell: Cell) -> bool:
        return cell in self._above

    def name(self, cell: Cell) -> str:
        """What messages call a cell: its shortest path from the top."""
        steps = []
        while above := self._above[cell]:
            cell, step = above
            steps.append(step)
        if len(steps) > _STEPS_SHOWN:
            steps[_STEPS_SHOWN:] = ["..."]
        return excerpt(":".join(reversed(steps)), 200) if steps else "the top f-structure"

    def _add(self, equation: FunctionalEquation) -> None:
        node, _, path, membership, place = equation
        left = self._follow(equation.left, equation)
        if isinstance(path, Constant):
            self._unify(left, Cell(place, node, constant=path), place)
        elif not membership:
            self._unify(left, self._follow(path, equation), place)
        else:
            whole = self._follow(path, equation)
            self._unify(whole, Cell(place, node, True, members=[left]), place)
            self._sets.append((whole, left, place))
            if path.attributes and path.attributes[-1] in CONJUNCTS:
                holder = Designator(path.start, path.attributes[:-1])
                self._sets.append((self._follow(holder, equation), left, place))

    def _distribute(self) -> None:
        """A governable function of a coordination, such as a subject, holds of each member."""
        steps, changed = 0, True
        while changed and not self._clash:
            changed = False
            for whole, member, place in self._sets:
                for name, value in list(whole.find().attributes.items()):
                    if (steps := steps + 1) > MAX_DISTRIBUTIONS:
                        raise over_limit("steps to distribute over sets", None, MAX_DISTRIBUTIONS)
                    if GOVERNABLE.fullmatch(name) and member.at(name) is not value.find():
                        shared = Cell(place, member.node, True, attributes={name: value})
                        self._unify(member, shared, place)
                        changed = True

    def _follow(self, path: Designator, equation: FunctionalEquation) -> Cell:
        node, left, right, membership, place = equation
        if path.start == "down" and not self._nodes[node].daughters:
            raise place.error("a word has no down; its up is the f-structure of its tag")
        if path.start == "up" and node == 0 and (membership or {left, right} != _HEAD):
            raise place.error("the top of a tree has no up; its own f-structure is down")
        cell = self.phi[node if path.start == "down" else self.mothers.get(node, 0)]
        for name in path.attributes:
            if not cell.find().is_structure:
                self._unify(cell, Cell(place, node, True), place)
            cell = cell.find().attributes.setdefault(name, Cell(place, node))
        return cell

    def _unify(self, one: Cell, other: Cell, equation: BracketToken) -> None:
        if (cells := unify(one, other)) and not self._clash:
            self._clash = cells, equation

    def _clash_error(self, cells: tuple[Cell, Cell], equation: BracketToken) -> Exception:
        first, later = sorted(cells, key=Cell.rank)
        path = self.name(first.find()) if self.reaches(first.find()) else excerpt(equation.text)
        cause = f"{path} cannot be both {_describe(first)} and {_describe(later)}"
        if first.constant and later.constant and str(first.constant) == str(later.constant):
            cause += ", since each use of a quoted predicate is distinct"
        if later.place.line != equation.line:
            cause += f", as the equation on line {equation.line} requires"
        return BracketToken.error(later.place, cause, "clash")


def _describe(cell: Cell) -> str:
    value = excerpt(str(cell.constant)) if cell.constant else "an f-structure"
    return f"{value} (line {cell.place.line})"
