"""From a tree's equations to their least solution, by unification that remembers its reasons."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from packedfmt._base.errors import excerpt, over_limit

from .syntax import Constant, Equation, Node, Path, Token

MAX_DISTRIBUTIONS = 200_000

GOVERNABLE = re.compile(r"subj|x?comp|xcomp[-_]pred|predlink|ob[jl](\d+|[-_].+)?")
#: An f-structure with a set under one of these is a coordination, as a set itself is.
CONJUNCTS = ("coord", "conj")
_HEAD = {Path("up", ()), Path("down", ())}
_STEPS_SHOWN = 12


@dataclass(slots=True, eq=False)
class Cell:
    """An f-structure, a constant, or a value of which nothing is known.

    `place` and `node` tell which equation, on which tree node, made it what it is.
    """

    place: Token
    node: int
    is_structure: bool = False
    constant: Constant | None = None
    attributes: dict[str, Cell] = field(default_factory=dict)
    members: list[Cell] = field(default_factory=list)
    equal_to: Cell | None = None

    def find(self) -> Cell:
        """The cell that stands for all that are equal to this one."""
        cell = self
        while cell.equal_to is not None:
            cell.equal_to = cell.equal_to.equal_to or cell.equal_to
            cell = cell.equal_to
        return cell

    def values(self) -> dict[str, Cell]:
        return {name: value.find() for name, value in self.attributes.items()}

    def elements(self) -> list[Cell]:
        """Each member once, in sentence order."""
        return sorted(dict.fromkeys(map(Cell.find, self.members)), key=lambda cell: cell.node)

    def below(self) -> list[tuple[str | int, Cell]]:
        """The values by attribute, then the members by position from 1."""
        return [*self.values().items(), *enumerate(self.elements(), 1)]

    def is_empty(self) -> bool:
        return not (self.constant or self.attributes or self.members)


class Solution:
    """`phi` has a cell for each tree node; a word has its tag's. `cells` is all the top reaches."""

    def __init__(self, phi: list[Cell]) -> None:
        self.phi = [cell.find() for cell in phi]
        self.cells = [self.phi[0]]
        self._above: dict[Cell, tuple[Cell, str] | None] = {self.phi[0]: None}
        for cell in self.cells:
            for step, value in cell.below():
                if value not in self._above:
                    self._above[value] = cell, str(step)
                    self.cells.append(value)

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


def solve(tree: list[Node]) -> Solution:
    """The solution, or an error that names the first clash."""
    solver = _Solver(tree)
    for index, node in enumerate(tree):
        for equation in node.equations:
            solver.add(equation, index)
    solver.distribute()
    solution = Solution(solver.phi)
    if clash := solver.clash:
        cell = clash.cell.find()
        path = solution.name(cell) if solution.reaches(cell) else excerpt(clash.equation.text)
        cause = f"{path} cannot be both {clash.values}"
        if clash.later.line != clash.equation.line:
            cause += f", as the equation on line {clash.equation.line} requires"
        raise clash.later.error(cause, "clash")
    return solution


class _Clash(NamedTuple):
    cell: Cell
    values: str
    later: Token
    equation: Token


class _Solver:
    """It goes on after a clash, as only the remaining equations tell the clash's path."""

    def __init__(self, tree: list[Node]) -> None:
        self._tree = tree
        self._sets: list[tuple[Cell, Cell, Token]] = []
        self.clash: _Clash | None = None
        self.phi: list[Cell] = []
        for index, node in enumerate(tree):
            if node.is_word and node.mother is not None:
                self.phi.append(self.phi[node.mother])
            else:
                self.phi.append(Cell(node.label, index, is_structure=True))

    def add(self, equation: Equation, node: int) -> None:
        left, place = self._follow(equation.left, equation, node), equation.place
        if isinstance(equation.right, Constant):
            right = Cell(place, node, constant=equation.right)
        else:
            right = self._follow(equation.right, equation, node)
        if equation.membership:
            self._unify(right, Cell(place, node, is_structure=True, members=[left]), place)
            self._sets.append((right, left, place))
            path = equation.right
            if isinstance(path, Path) and path.attributes and path.attributes[-1] in CONJUNCTS:
                holder = Path(path.start, path.attributes[:-1])
                self._sets.append((self._follow(holder, equation, node), left, place))
        else:
            self._unify(left, right, place)

    def distribute(self) -> None:
        """A governable function of a coordination, such as a subject, holds of each member."""
        steps, changed = 0, True
        while changed and not self.clash:
            changed = False
            for whole, member, place in self._sets:
                for name, value in list(whole.find().attributes.items()):
                    if (steps := steps + 1) > MAX_DISTRIBUTIONS:
                        raise over_limit("steps to distribute over sets", None, MAX_DISTRIBUTIONS)
                    own = member.find().attributes.get(name)
                    if GOVERNABLE.fullmatch(name) and not (own and own.find() is value.find()):
                        shared = Cell(place, member.node, True, attributes={name: value})
                        self._unify(member, shared, place)
                        changed = True

    def _follow(self, path: Path, equation: Equation, index: int) -> Cell:
        node, place = self._tree[index], equation.place
        if path.start == "down" and node.is_word:
            raise place.error("a word has no down; its up is the f-structure of its tag")
        is_head = not equation.membership and {equation.left, equation.right} == _HEAD
        if path.start == "up" and node.mother is None and not is_head:
            raise place.error("the top of a tree has no up; its own f-structure is down")
        cell = self.phi[index if path.start == "down" or node.mother is None else node.mother]
        for name in path.attributes:
            value = Cell(place, index)
            self._unify(cell, Cell(place, index, True, attributes={name: value}), place)
            cell = value
        return cell

    def _unify(self, one: Cell, other: Cell, equation: Token) -> None:
        waiting = [(one, other)]
        while waiting:
            kept, gone = map(Cell.find, waiting.pop())
            if kept is gone:
                continue
            # What is known comes before what is not, and then the earlier in the file.
            if _rank(gone) < _rank(kept):
                kept, gone = gone, kept
            if not _compatible(kept, gone):
                values = f"{_describe(kept)} and {_describe(gone)}"
                if kept.constant and gone.constant and str(kept.constant) == str(gone.constant):
                    values += ", since each use of a quoted predicate is distinct"
                self.clash = self.clash or _Clash(kept, values, gone.place, equation)
            gone.equal_to = kept
            # Moving the smaller keeps a long chain of equations from taking quadratic time.
            if len(gone.attributes) > len(kept.attributes):
                kept.attributes, gone.attributes = gone.attributes, kept.attributes
            if len(gone.members) > len(kept.members):
                kept.members, gone.members = gone.members, kept.members
            kept.members += gone.members
            waiting += [(kept.attributes.setdefault(k, v), v) for k, v in gone.attributes.items()]


def _rank(cell: Cell) -> tuple[bool, int, int]:
    return not (cell.is_structure or cell.constant), cell.place.line, cell.place.column


def _compatible(known: Cell, other: Cell) -> bool:
    if other.constant:
        return known.constant == other.constant and not other.constant.is_form
    return not (known.constant and other.is_structure)


def _describe(cell: Cell) -> str:
    value = excerpt(str(cell.constant)) if cell.constant else "an f-structure"
    return f"{value} (line {cell.place.line})"
