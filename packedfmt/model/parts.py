"""What a pack is made of (SPEC.md section 2). A context is an int and an atom is a str."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class Dep(NamedTuple):
    """A relation statement: a context and its dependents."""

    parent: int
    optional: Sequence[int] = ()
    obligatory: Sequence[int] = ()


class Constraint(NamedTuple):
    """`relation(subject, value)`, in every rule that selects `label`.

    The value is a node if it is an int, and an atom if it is a str.
    """

    label: int
    relation: str
    subject: int
    value: int | str


class Side(NamedTuple):
    """One language's half of a pack. `Side()` is the empty target side."""

    deps: Sequence[Dep] = ()
    constraints: Sequence[Constraint] = ()
