"""F-structures, and the unification that builds them from equations."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from packedfmt._base.errors import PackedError, excerpt


class SemanticForm(NamedTuple):
    """`id` tells the uses of one lemma apart. An argument that is not expressed is `'NULL'`."""

    lemma: str
    id: int
    arguments: tuple[int | str, ...]
    non_arguments: tuple[int | str, ...]


#: An f-structure by the number in its `var(N)`, an atom, or a semantic form.
Value: TypeAlias = int | str | SemanticForm


@dataclass(slots=True)
class FStructure:
    """It may be a set and have attributes too, as a coordination does. All is in file order."""

    attributes: dict[str, Value] = field(default_factory=dict)
    members: list[Value] = field(default_factory=list)
    projections: dict[str, Value] = field(default_factory=dict)


class Unifier:
    """Takes equations in any order. Variables that are equal go by the lowest of their numbers."""

    def __init__(self) -> None:
        self._equal_to: dict[int, Value] = {}
        self._structures: dict[int, FStructure] = {}

    def variable(self, number: int) -> int:
        if number not in self._equal_to and number not in self._structures:
            self._structures[number] = FStructure()
        return number

    def set_attribute(self, number: int, name: str, value: Value) -> None:
        self.equate(self._structure(number).attributes.setdefault(name, value), value)

    def set_projection(self, number: int, name: str, value: Value) -> None:
        self.equate(self._structure(number).projections.setdefault(name, value), value)

    def add_member(self, number: int, member: Value) -> None:
        self._structure(number).members.append(member)

    def equate(self, left: Value, right: Value) -> None:
        waiting = [(left, right)]
        while waiting:
            left, right = map(self._find, waiting.pop())
            if left == right:
                continue
            if isinstance(left, int) and isinstance(right, int):
                waiting += self._merge(min(left, right), max(left, right))
            elif isinstance(left, int):
                self._bind(left, right)
            elif isinstance(right, int):
                self._bind(right, left)
            elif isinstance(left, str) or isinstance(right, str) or _shape(left) != _shape(right):
                raise _clash(_describe(left), _describe(right))
            else:
                waiting += zip(left.arguments, right.arguments, strict=True)
                waiting += zip(left.non_arguments, right.non_arguments, strict=True)

    def resolve(self, value: Value) -> Value:
        """What `value` stands for, given the equations so far."""
        value = self._find(value)
        if isinstance(value, SemanticForm):
            arguments, others = (tuple(map(self._argument, slots)) for slots in value[2:])
            return SemanticForm(value.lemma, value.id, arguments, others)
        return value

    def structures(self) -> dict[int, FStructure]:
        """Each f-structure once, with every value resolved."""
        return {
            number: FStructure(
                {name: self.resolve(value) for name, value in found.attributes.items()},
                list(dict.fromkeys(map(self.resolve, found.members))),
                {name: self.resolve(value) for name, value in found.projections.items()},
            )
            for number, found in self._structures.items()
        }

    def aliases(self) -> dict[int, int]:
        """For each variable that is an f-structure under a lower number, that number."""
        found = {number: self._find(number) for number in list(self._equal_to)}
        return {number: value for number, value in found.items() if isinstance(value, int)}

    def _find(self, value: Value) -> Value:
        passed = []
        while isinstance(value, int) and value in self._equal_to:
            passed.append(value)
            value = self._equal_to[value]
        for number in passed:
            self._equal_to[number] = value
        return value

    def _argument(self, slot: int | str) -> int | str:
        value = self._find(slot)
        return value.lemma if isinstance(value, SemanticForm) else value

    def _structure(self, number: int) -> FStructure:
        found = self._find(number)
        if not isinstance(found, int):
            raise _clash(_describe(found), "an f-structure")
        return self._structures[found]

    def _bind(self, number: int, value: Value) -> None:
        if self._structures.pop(number) != FStructure():
            raise _clash("an f-structure", _describe(value))
        self._equal_to[number] = value

    def _merge(self, low: int, high: int) -> list[tuple[Value, Value]]:
        """Make two f-structures one, and return the values that must then be equal."""
        kept, other = self._structures[low], self._structures.pop(high)
        # Moving the smaller keeps a long chain of equations from taking quadratic time.
        if _size(other) > _size(kept):
            kept, other = other, kept
        self._structures[low], self._equal_to[high] = kept, low
        kept.members += other.members
        tables = (kept.attributes, other.attributes), (kept.projections, other.projections)
        return [(into.setdefault(k, v), v) for into, table in tables for k, v in table.items()]


def _size(structure: FStructure) -> int:
    return len(structure.attributes) + len(structure.members) + len(structure.projections)


def _shape(form: SemanticForm) -> tuple[str, int, int, int]:
    return form.lemma, form.id, len(form.arguments), len(form.non_arguments)


def _describe(value: Value) -> str:
    if isinstance(value, SemanticForm):
        return f"the semantic form {excerpt(value.lemma)} (number {value.id})"
    return excerpt(str(value))


def _clash(one: str, other: str) -> PackedError:
    return PackedError("clash", f"in the reading taken, this makes {one} equal to {other}")
