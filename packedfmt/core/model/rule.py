"""One unpacked rule and its canonical line (SPEC.md section 4)."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .parts import NO_PROPERTIES, Constraint, Pattern, Properties, Type, label_holds
from .quoting import quote


@dataclass(frozen=True, slots=True)
class Node:
    """A node that a rule selects.

    Attributes:
        number: Its number in the rule. The root is 0.

    Examples:
        >>> print(Node(0))
        n(0)
    """

    number: int

    def __str__(self) -> str:
        return f"n({self.number})"


@dataclass(frozen=True, slots=True)
class Variable:
    """A node that a rule mentions but does not select: a gap for another rule to fill.

    Attributes:
        number: Its number in the rule. One number is the same gap on both sides.

    Examples:
        >>> print(Variable(0))
        X0
    """

    number: int

    def __str__(self) -> str:
        return f"X{self.number}"


class Triple(NamedTuple):
    """A constraint as it stands in a rule: `relation(subject, value)`.

    Attributes:
        relation: A name such as `pred` or `nsubj`.
        subject: What the constraint speaks of.
        value: Another node or an atom. A rewrite rule may have a `Type` or a `Pattern`.

    Examples:
        >>> print(Triple("nsubj", Node(0), Variable(0)))
        nsubj(n(0),X0)
    """

    relation: str
    subject: Node | Variable
    value: Node | Variable | str | Type | Pattern

    def __str__(self) -> str:
        relation, subject, value = self
        return f"{quote(relation)}({subject},{quote(value) if isinstance(value, str) else value})"


class RuleProperties(NamedTuple):
    """A pack's `Properties` as they stand in one of its rules."""

    context: tuple[Triple, ...] = ()
    filters: tuple[tuple[Triple, ...], ...] = ()
    optional: bool = False
    weight: str | None = None
    flags: tuple[tuple[str, str], ...] = ()


_PLAIN = RuleProperties()


def constant_text(value: str | Type | Pattern) -> str:
    return quote(value) if isinstance(value, str) else str(value)


def property_terms(
    properties: Properties | RuleProperties, listed: Callable[[Any], str]
) -> Iterator[str]:
    """Each property as text, in canonical order. `listed` writes a list of constraints."""
    if properties.context:
        yield f"context([{listed(properties.context)}])"
    for group in properties.filters:
        yield f"filter([{listed(group)}])"
    if properties.optional:
        yield "optional"
    if properties.weight is not None:
        yield f"weight({quote(properties.weight)})"
    for name, value in properties.flags:
        yield f"flag({quote(name)},{quote(value)})"


def _listed(triples: Sequence[Triple]) -> str:
    return ",".join(map(str, triples))


@dataclass(frozen=True, slots=True)
class Rule:
    """One rule of a pack. `str(rule)` is its canonical line, without the line feed.

    Rules are equal when their lines are, wherever they come from.

    Attributes:
        source: The constraints of the source side.
        target: Those of the target side.
        root: The pack's context at the top of the rule.
        selection: The pack's contexts that the rule takes.
        size: The number of smallest rules of which it is joined.
        properties: The fields of its pack's `Properties`, with triples for constraints.

    Examples:
        >>> from packedfmt import Dep, Pack, Side
        >>> rule = Pack("s1", Side([Dep(0)], [(0, "pred", 0, "dog")])).rule(0)
        >>> rule, rule.source[0].value, rule.size
        (<Rule rule([pred(n(0),dog)],[]).>, 'dog', 1)
    """

    source: tuple[Triple, ...]
    target: tuple[Triple, ...]
    root: int = field(compare=False)
    selection: frozenset[int] = field(compare=False)
    size: int = field(compare=False)
    properties: RuleProperties = _PLAIN

    def __str__(self) -> str:
        sides = f"[{_listed(self.source)}],[{_listed(self.target)}]"
        if self.properties == _PLAIN:
            return f"rule({sides})."
        return f"rule({sides},[{','.join(property_terms(self.properties, _listed))}])."

    def __repr__(self) -> str:
        return f"<Rule {self}>"


def instantiate(
    source: Sequence[Constraint],
    target: Sequence[Constraint],
    root: int,
    selection: Set[int],
    size: int,
    properties: Properties = NO_PROPERTIES,
) -> Rule:
    """The rule that a root and a selection make of a pack's constraints."""
    names: dict[int, Node | Variable] = {root: Node(0)}
    nodes, variables = 1, 0

    def name(context: int) -> Node | Variable:
        nonlocal nodes, variables
        if context not in names:
            if context in selection:
                names[context] = Node(nodes)
                nodes += 1
            else:
                names[context] = Variable(variables)
                variables += 1
        return names[context]

    def triples(constraints: Sequence[Constraint]) -> tuple[Triple, ...]:
        return tuple(
            Triple(relation, name(subject), name(value) if isinstance(value, int) else value)
            for label, relation, subject, value in constraints
            if label in selection or (type(label) is tuple and label_holds(label, selection))
        )

    left, right, taken = triples(source), triples(target), _PLAIN
    if properties is not NO_PROPERTIES:
        context, filters, optional, weight, flags = properties
        taken = RuleProperties(
            triples(context),
            tuple(filter(None, map(triples, filters))),
            optional,
            weight,
            tuple(flags),
        )
    return Rule(left, right, root, frozenset(selection), size, taken)
