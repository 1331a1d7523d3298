"""The unifier of f-structures. It works in place, and takes equations in any order.

>>> clause, subject = Cell(1), Cell(2)
>>> unify(clause, Cell(3, attributes={"subj": subject}))
>>> unify(subject, Cell(4, attributes={"num": Cell(4, constant=Constant("sg"))}))
>>> clause.at("subj:num").constant.text
'sg'
>>> clash = unify(clause.at("subj:num"), Cell(5, constant=Constant("pl")))
>>> [(cell.constant.text, cell.place) for cell in clash]
[('sg', 4), ('pl', 5)]
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple


class Constant(NamedTuple):
    """An atom or a semantic form. Two unify only if they are equal."""

    text: str
    #: What tells this use of a semantic form from any other. An atom has None.
    use: Hashable = None
    #: The functions that it governs, or None if it has no list of them.
    arguments: tuple[str, ...] | None = None
    nonthematic: tuple[str, ...] = ()

    def __str__(self) -> str:
        if self.arguments is None:
            return self.text
        return f"{self.text}<{','.join(self.arguments)}>{','.join(self.nonthematic)}"


@dataclass(slots=True, eq=False)
class Cell:
    """A value while equations are being solved: an f-structure, a constant, or as yet unknown."""

    #: Where it was stated, in any form that sorts.
    place: Any
    #: The node of the phrase tree that stated it.
    node: int = 0
    #: Whether it is known to be an f-structure, even if it stays empty.
    is_structure: bool = False
    constant: Constant | None = None
    #: The arguments of a semantic form that gives them by value, and not by function.
    slots: Sequence[Cell] = ()
    attributes: dict[str, Cell] = field(default_factory=dict)
    members: list[Cell] = field(default_factory=list)
    equal_to: Cell | None = None

    def find(self) -> Cell:
        """The cell that stands for all that are equal to this one. Only it is kept up to date."""
        cell = self
        while cell.equal_to is not None:
            cell.equal_to = cell.equal_to.equal_to or cell.equal_to
            cell = cell.equal_to
        return cell

    def at(self, path: str) -> Cell | None:
        """The value at a path such as `subj:num`, if there is one."""
        cell = self.find()
        for name in path.split(":"):
            if name not in cell.attributes:
                return None
            cell = cell.attributes[name].find()
        return cell

    def elements(self) -> list[Cell]:
        """Each member once, in the order of their nodes."""
        return sorted(dict.fromkeys(map(Cell.find, self.members)), key=lambda cell: cell.node)

    def below(self) -> list[tuple[str | int, Cell]]:
        """The values by attribute, then the members by position from 1."""
        values = [(name, value.find()) for name, value in self.attributes.items()]
        return [*values, *enumerate(self.elements(), 1)]

    def is_empty(self) -> bool:
        return not (self.constant or self.attributes or self.members)

    def rank(self) -> tuple[bool, Any]:
        """Of equal cells, the lowest stands for all: a known one, and then the earliest."""
        return not (self.is_structure or self.constant), self.place


def unify(one: Cell, other: Cell, *, larger_first: bool = False) -> tuple[Cell, Cell] | None:
    """Make two cells equal, and so all that they have under the same attribute.

    The longer list of attributes comes first in the result, and so does that of members. With
    `larger_first`, both are those of the cell that has more in all.

    Returns:
        The first two cells that clash, or None. They are made equal all the same, so that
        the caller may go on and find the path that leads to them.
    """
    clash, waiting = None, [(one, other)]
    while waiting:
        one, other = map(Cell.find, waiting.pop())
        if one is other:
            continue
        kept, gone = (other, one) if other.rank() < one.rank() else (one, other)
        if kept.constant == gone.constant:
            if kept.slots:
                waiting += zip(one.slots, other.slots, strict=True)
        elif gone.is_structure or not gone.is_empty():
            clash = clash or (one, other)
        gone.equal_to = kept
        # Moving the smaller keeps a long chain of equations from taking quadratic time.
        more_attributes = len(gone.attributes) - len(kept.attributes)
        more_members = len(gone.members) - len(kept.members)
        if larger_first:
            more_attributes = more_members = more_attributes + more_members
        if more_attributes > 0:
            kept.attributes, gone.attributes = gone.attributes, kept.attributes
        if more_members > 0:
            kept.members, gone.members = gone.members, kept.members
        kept.members += gone.members
        waiting += [(kept.attributes.setdefault(k, v), v) for k, v in gone.attributes.items()]
    return clash
