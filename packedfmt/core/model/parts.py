"""What a pack is made of (SPEC.md section 2). A context is an int and an atom is a str."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .quoting import quote


@dataclass(frozen=True, slots=True)
class Type:
    """A value of a rewrite rule that stands for a type, and so for its subtypes."""

    name: str

    def __str__(self) -> str:
        return f"type({quote(self.name)})"


@dataclass(frozen=True, slots=True)
class Pattern:
    """A value of a rewrite rule that stands for the strings that it matches."""

    text: str

    def __str__(self) -> str:
        return f"pattern({quote(self.text)})"


class Dep(NamedTuple):
    """A relation statement: a context and its dependents."""

    parent: int
    optional: Sequence[int] = ()
    obligatory: Sequence[int] = ()


#: A context, or two or more in ascending order, any of which will do (SPEC.md section 16).
Label = int | tuple[int, ...]


def label_contexts(label: Label) -> tuple[int, ...]:
    return (label,) if isinstance(label, int) else label


def label_holds(label: Label, selection: Container[int]) -> bool:
    """Whether a rule with this selection has the constraints with this label."""
    return label in selection if isinstance(label, int) else any(c in selection for c in label)


class Constraint(NamedTuple):
    """`relation(subject, value)`, in every rule that selects `label`.

    The value is a node if it is an int, and an atom if it is a str. In a rewrite rule it may
    also be a `Type` or a `Pattern`. A label of several contexts is selected if any of them is. A
    pack keeps it as a sorted tuple.
    """

    label: Label
    relation: str
    subject: int
    value: int | str | Type | Pattern


class Side(NamedTuple):
    """One language's half of a pack. `Side()` is the empty target side."""

    deps: Sequence[Dep] = ()
    constraints: Sequence[Constraint] = ()


class Properties(NamedTuple):
    """What a rewrite rule has beside its sides (SPEC.md section 15). Flags are names and values."""

    context: Sequence[Constraint] = ()
    filters: Sequence[Sequence[Constraint]] = ()
    optional: bool = False
    weight: str | None = None
    flags: Sequence[tuple[str, str]] = ()


NO_PROPERTIES = Properties()
