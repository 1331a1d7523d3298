"""What a pack is made of (SPEC.md section 2). A context is an int and an atom is a str."""

from __future__ import annotations

from collections.abc import Container, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .quoting import quote


@dataclass(frozen=True, slots=True)
class Type:
    """A value of a rewrite rule that stands for a type, and so for its subtypes.

    Attributes:
        name: The type's name.

    Examples:
        >>> print(Type("x"))
        type(x)
    """

    name: str

    def __str__(self) -> str:
        return f"type({quote(self.name)})"


@dataclass(frozen=True, slots=True)
class Pattern:
    """A value of a rewrite rule that stands for the strings that it matches.

    Attributes:
        text: A regular expression.

    Examples:
        >>> print(Pattern("_v_"))
        pattern('_v_')
    """

    text: str

    def __str__(self) -> str:
        return f"pattern({quote(self.text)})"


class Dep(NamedTuple):
    """A context and those directly below it in a side's tree; SPEC.md's relation statement.

    Attributes:
        parent: The upper context.
        optional: The dependents that a rule with `parent` may take or leave.
        obligatory: The dependents that a rule with `parent` must take.

    Examples:
        >>> Dep(0, optional=[1, 2])  # A verb, whose subject and object may each be left out.
        Dep(parent=0, optional=[1, 2], obligatory=())
    """

    parent: int
    optional: Sequence[int] = ()
    obligatory: Sequence[int] = ()


#: A context, or two or more in ascending order, any of which will do (spec/features.md section 16).
Label = int | tuple[int, ...]


def label_contexts(label: Label) -> tuple[int, ...]:
    return (label,) if isinstance(label, int) else label


def label_holds(label: Label, selection: Container[int]) -> bool:
    """Whether a rule with this selection has the constraints with this label."""
    return label in selection if isinstance(label, int) else any(c in selection for c in label)


class Constraint(NamedTuple):
    """The fact `relation(subject, value)`, which is in every rule that selects `label`.

    Attributes:
        label: A context, or several of which any one is enough. A pack keeps several as a
            sorted tuple.
        relation: A name such as `pred` or `nsubj`.
        subject: The node that the fact is about.
        value: A node if it is an int, and an atom if it is a str. In a rewrite rule it may also
            be a `Type` or a `Pattern`.

    Examples:
        >>> Constraint(0, "nsubj", 0, 1)  # Node 1 is the subject of node 0.
        Constraint(label=0, relation='nsubj', subject=0, value=1)
    """

    label: Label
    relation: str
    subject: int
    value: int | str | Type | Pattern


class Side(NamedTuple):
    """One language's half of a pack. `Side()` is the empty target side.

    Attributes:
        deps: The tree of contexts. A tree of one context is `[Dep(0)]`.
        constraints: The facts, in the order in which rules print them.

    Examples:
        >>> Side([Dep(0)], [Constraint(0, "pred", 0, "dog")]).constraints[0].value
        'dog'
    """

    deps: Sequence[Dep] = ()
    constraints: Sequence[Constraint] = ()


class Properties(NamedTuple):
    """What a rewrite rule has beside its sides (spec/features.md section 15).

    Attributes:
        context: Constraints that must match, but that the rule does not consume.
        filters: Groups of constraints. The rule does not apply where a whole group matches.
        optional: Whether the input also goes on without this rule.
        weight: A number, as text.
        flags: Further names and values.

    Examples:
        >>> from packedfmt import Dep, Pack, Side
        >>> Pack("r1", Side([Dep(0)]), properties=Properties(optional=True)).features
        ('rewrite',)
    """

    context: Sequence[Constraint] = ()
    filters: Sequence[Sequence[Constraint]] = ()
    optional: bool = False
    weight: str | None = None
    flags: Sequence[tuple[str, str]] = ()

    def __reduce__(self) -> str | tuple[type[Properties], tuple[object, ...]]:
        # A pack is known to have none by identity, so a copy must be the same object.
        return "NO_PROPERTIES" if self is NO_PROPERTIES else (type(self), tuple(self))


NO_PROPERTIES = Properties()
