"""An MRS transfer grammar with inheritance and coreference resolved.

`grammar_packs` turns one into packs and a header, and back. Types are in lower case, roles and
properties in upper case, and strings as the grammar spelt them.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from packedfmt.core.model.parts import Pattern, Type

Value = Type | str | Pattern
"""A pattern's text is without the `~` that marks it in TDL."""

INPUT_VPM, OUTPUT_VPM = "input-vpm", "output-vpm"

CONSTANT_ROLES = ("PRED", "CARG")

UPCASE, DOWNCASE = Type("+upcase+"), Type("+downcase+")
"""As the `written_type` of a matched string, these change its case."""


@dataclass(frozen=True, slots=True)
class Node:
    """A variable, a predicate, a constant or the value of a property.

    Nodes are referred to by their place in `Rewrite.nodes`; one that is referred to twice is a
    shared tag. `properties` includes what the node's type adds (TENSE of `e_untensed`), but not
    untagged values that say nothing (TENSE `tense`): see `Grammar.properties_of`.

    `overwrites` and `written_type` are what the rule's own OUTPUT says of a node that it has
    matched. They take no part in matching. Those of a node that is only in OUTPUT are merged into
    its `value` and `properties`, but for a type that clashes with its own, and in a grammar for
    the LKB.
    """

    value: Value
    properties: Mapping[str, int] = field(default_factory=dict)
    overwrites: Mapping[str, Value] = field(default_factory=dict)
    written_type: Type | None = None


@dataclass(frozen=True, slots=True)
class Predication:
    """An EP: a node for each role, among them PRED, LBL and CARG.

    With `copy`, an OUTPUT EP starts as the EP matched by the INPUT EP at the same position. An
    untagged node in its roles then stands for the copied value, and overwrites its properties.
    """

    roles: Mapping[str, int]
    copy: bool = False


class HandleConstraint(NamedTuple):
    relation: str
    high: int
    low: int


@dataclass(frozen=True, slots=True)
class PartialMrs:
    """One of a rule's four parts. A top or index that says nothing is None."""

    top: int | None = None
    index: int | None = None
    rels: Sequence[Predication] = ()
    hcons: Sequence[HandleConstraint] = ()


@dataclass(frozen=True, slots=True)
class Rewrite:
    """`context: input !filter -> output`. Names may repeat.

    `flags` holds the other members of FLAGS that have a value, such as ("BLOCK", "why") and
    ("PERMUTE", "-").
    """

    name: str
    nodes: Sequence[Node]
    context: PartialMrs = PartialMrs()
    input: PartialMrs = PartialMrs()
    filter: PartialMrs | None = None
    output: PartialMrs = PartialMrs()
    optional: bool = False
    equal: Sequence[int] = ()
    subsume: Sequence[int] = ()
    flags: Sequence[tuple[str, str]] = ()


class Equation(NamedTuple):
    """What a definition says of one path. `kind` is "type", "string" or "tag"."""

    path: tuple[str, ...]
    kind: str
    value: str


def declares(constraints: Mapping[str, Sequence[Equation]], feature: str) -> bool:
    return any(e.path[:1] == (feature,) for own in constraints.values() for e in own)


def is_for_lkb(constraints: Mapping[str, Sequence[Equation]]) -> bool:
    """Only the LKB needs SKOLEM, so types that have it may rely on how the LKB reads a rule."""
    return declares(constraints, "SKOLEM")


@dataclass(frozen=True, slots=True)
class Grammar:
    """Rules in their order, and all else that running them needs.

    `types` gives each type's direct supertypes, which come before it; the first is the top. Two
    types may have several greatest common subtypes. Strings are subtypes of `string`.
    `constraints` holds each type's own equations. `vpms` has the text of INPUT_VPM and OUTPUT_VPM,
    if there are any. `settings` are those of an ACE configuration.
    """

    rules: Sequence[Rewrite] = ()
    types: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    constraints: Mapping[str, Sequence[Equation]] = field(default_factory=dict)
    vpms: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, str] = field(default_factory=dict)

    @property
    def input_prefix(self) -> str:
        """What is put before each predicate of the input."""
        return self.settings.get("input-relation-prefix", "")

    def properties_of(self, name: str) -> dict[str, str]:
        """The type of each feature of a type, inherited ones too: TENSE is `tense` for `e`."""
        above = self._at_or_above(name)
        return {
            path[0]: value
            for owner in self.types
            if owner in above
            for path, kind, value in self.constraints.get(owner, ())
            if len(path) == 1 and kind == "type"
        }

    def _at_or_above(self, name: str) -> set[str]:
        found, waiting = {name}, [name]
        while waiting:
            parents = set(self.types.get(waiting.pop(), ())) - found
            found |= parents
            waiting += parents
        return found
