"""An MRS transfer grammar with inheritance and coreference resolved.

`grammar_packs` turns one into packs and a header, and back. Types are in lower case, roles and
properties in upper case, and strings as the grammar spelt them.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from packedfmt.core.model.parts import Pattern, Type

from .hierarchy import PathEquation
from .mrs import VariableConstraint

Value = Type | str | Pattern
"""A pattern's text is without the `~` that marks it in TDL."""

INPUT_VPM, OUTPUT_VPM = "input-vpm", "output-vpm"
BIDIRECTIONAL_VPM = "bidir-vpm"

CONSTANT_ROLES = ("PRED", "CARG")

UPCASE, DOWNCASE = Type("+upcase+"), Type("+downcase+")
"""As the `written_type` of a matched string, these change its case."""


@dataclass(frozen=True, slots=True)
class RuleNode:
    """A variable, a predicate, a constant or the value of a property.

    Nodes are referred to by their place in `RewriteRule.nodes`; one that is referred to twice is a
    shared tag. `properties` includes what the node's type adds (TENSE of `e_untensed`), but not
    untagged values that say nothing (TENSE `tense`): see `TypeHierarchy.properties_of`. A nested
    property is named by its path, as in `PNG.PN`.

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
class PredicationPattern:
    """An EP: a node for each role, among them PRED, LBL and CARG.

    With `copy`, an OUTPUT EP starts as the EP matched by the INPUT EP at the same position. An
    untagged node in its roles then stands for the copied value, and overwrites its properties.
    """

    roles: Mapping[str, int]
    copy: bool = False


@dataclass(frozen=True, slots=True)
class MrsPattern:
    """One of a rule's four parts. A top or index that says nothing is None.

    It describes MRSs, and is not one. Even its predicates are nodes of the rule, which may be
    types or regular expressions, and may be shared with the other parts.
    """

    top: int | None = None
    index: int | None = None
    rels: Sequence[PredicationPattern] = ()
    hcons: Sequence[VariableConstraint] = ()


@dataclass(frozen=True, slots=True)
class RewriteRule:
    """`context: input !filter -> output`. Names may repeat.

    `flags` holds the other members of FLAGS that have a value, such as ("BLOCK", "why") and
    ("PERMUTE", "-"). One that has features is a flag for each of its paths, named from FLAGS on.
    Such a flag's value is a type, a string after `hierarchy.QUOTE`, or another path after `#`.
    """

    name: str
    nodes: Sequence[RuleNode]
    context: MrsPattern = MrsPattern()
    input: MrsPattern = MrsPattern()
    filter: MrsPattern | None = None
    output: MrsPattern = MrsPattern()
    optional: bool = False
    equal: Sequence[int] = ()
    subsume: Sequence[int] = ()
    flags: Sequence[tuple[str, str]] = ()

    @property
    def matched(self) -> tuple[PredicationPattern, ...]:
        """The EPs that the rule must find: those of its context, and then of its input."""
        return (*self.context.rels, *self.input.rels)

    def predicates(self, rels: Sequence[PredicationPattern]) -> list[Value]:
        """The predicates of some of the rule's EPs, where they give one."""
        return [self.nodes[ep.roles["PRED"]].value for ep in rels if "PRED" in ep.roles]

    def references(self) -> Counter[int]:
        """How often each node is referred to. More than once makes it a tag."""
        found = Counter([*self.equal, *self.subsume])
        for part in filter(None, (self.context, self.input, self.filter, self.output)):
            found.update(node for node in (part.top, part.index) if node is not None)
            found.update(node for ep in part.rels for node in ep.roles.values())
            found.update(node for _, *ends in part.hcons for node in ends)
        found.update(value for node in self.nodes for value in node.properties.values())
        return found


@dataclass(frozen=True, slots=True)
class TransferGrammar:
    """Rules in their order, and all else that running them needs.

    `types` gives each type's direct supertypes, which come before it; the first is the top. Two
    types may have several greatest common subtypes. Strings are subtypes of `string`.
    `constraints` holds each type's own equations. `vpms` has the text of INPUT_VPM and OUTPUT_VPM,
    if there are any. `settings` are those of an ACE configuration.
    """

    rules: Sequence[RewriteRule] = ()
    types: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    constraints: Mapping[str, Sequence[PathEquation]] = field(default_factory=dict)
    vpms: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, str] = field(default_factory=dict)

    @property
    def input_prefix(self) -> str:
        """What is put before each predicate of the input."""
        return self.settings.get("input-relation-prefix", "")
