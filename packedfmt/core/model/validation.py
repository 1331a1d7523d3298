"""Whether a pack is valid (SPEC.md section 2.4), and its one normal form."""

from __future__ import annotations

import operator
import re
from collections.abc import Iterable
from typing import SupportsIndex

from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.limits import (
    MAX_CONSTRAINTS,
    MAX_CONTEXT_NUMBER,
    MAX_CONTEXTS,
    MAX_FILTERS_AND_FLAGS,
    MAX_STRING_BYTES,
)

from .parts import (
    NO_PROPERTIES,
    Constraint,
    Dep,
    Label,
    Pattern,
    Properties,
    Side,
    Type,
    label_contexts,
)
from .tree import Tree

_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f]")
_NUMBER = re.compile(r"[+-]?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")


def validated(
    pack_id: str, source: Side, target: Side, roots: Iterable[int], properties: Properties
) -> tuple[Side, Side, tuple[int, ...], Properties, tuple[str, ...]]:
    """Check a pack. Return its parts immutable, and in an order that means nothing.

    The last item is the features that it needs.
    """
    check_id(pack_id)
    source, target = _typed(source), _typed(target)
    if properties is not NO_PROPERTIES:
        properties = _properties(properties)
    roots = tuple(sorted(set(map(_context, roots))))
    if not source.deps:
        raise PackedError("empty-source", "the source side has no relation statement")

    source_tree = Tree(source.deps, "source")
    target_tree = Tree(target.deps, "target") if target.deps else None
    in_source = source_tree.members
    in_target = target_tree.members if target_tree else frozenset()
    typed = check_size(pack_id, source, target, len(in_source | in_target), properties)
    groups = (source.constraints, properties.context, *properties.filters)
    further = 0
    for constraints in groups:
        further += _check_labels(constraints, in_source, "source")
    further += _check_labels(target.constraints, in_target, "target")
    if further:
        check_label_count(len(target.constraints) + sum(map(len, groups)), further)
    for root in roots:
        if root not in in_source or (target_tree and root not in in_target):
            raise PackedError("root-not-shared", f"the root A{root} is not a shared context")
    features = features_of(further > 0, typed or properties is not NO_PROPERTIES)
    return _normal(source), _normal(target), roots, properties, features


def features_of(or_labels: bool, rewrite: bool) -> tuple[str, ...]:
    return ("or-labels",) * or_labels + ("rewrite",) * rewrite


def check_label_count(constraints: int, further: int) -> None:
    """Each context of a label after the first counts as a constraint."""
    if constraints + further > MAX_CONSTRAINTS:
        raise over_limit("constraints and further labels", constraints + further, MAX_CONSTRAINTS)


def check_id(pack_id: str) -> None:
    if not isinstance(pack_id, str):
        raise TypeError(f"an id is a str, not {type(pack_id).__name__}")
    if control := _CONTROL.search(pack_id):
        raise PackedError("bad-id", f"the id holds the control character U+{ord(control[0]):04X}")


def check_size(
    pack_id: str, source: Side, target: Side, contexts: int, properties: Properties = NO_PROPERTIES
) -> bool:
    """Hold a pack whose trees have so many `contexts` to the limits, and its strings to Unicode.

    Return whether any value is a type or a pattern, which saves writers a look at each.
    """
    if contexts > MAX_CONTEXTS:
        raise over_limit("contexts", contexts, MAX_CONTEXTS)
    constraints = [*source.constraints, *target.constraints]
    strings = [pack_id]
    if properties is not NO_PROPERTIES:
        check_property_counts(len(properties.filters), len(properties.flags))
        for group in (properties.context, *properties.filters):
            constraints += group
        strings += [properties.weight or "", *(text for flag in properties.flags for text in flag)]
    if len(constraints) > MAX_CONSTRAINTS:
        raise over_limit("constraints", len(constraints), MAX_CONSTRAINTS)
    strings += [constraint[1] for constraint in constraints]
    constants = [value for _, _, _, value in constraints if not isinstance(value, int)]
    atoms = [value for value in constants if isinstance(value, str)]
    strings += atoms
    if typed := len(atoms) < len(constants):
        strings += [value.name for value in constants if isinstance(value, Type)]
        strings += [value.text for value in constants if isinstance(value, Pattern)]
    # Measured before it is joined, as one long string may be used many times.
    if sum(map(len, strings)) > MAX_STRING_BYTES:
        raise over_limit("bytes of strings", None, MAX_STRING_BYTES)
    try:
        size = len("".join(strings).encode())
    except UnicodeEncodeError as error:
        surrogate = ord(error.object[error.start])
        raise PackedError(
            "bad-string", f"a string holds the surrogate U+{surrogate:04X}, which is no character"
        ) from None
    if size > MAX_STRING_BYTES:
        raise over_limit("bytes of strings", size, MAX_STRING_BYTES)
    return typed


def check_property_counts(filters: int, flags: int) -> None:
    if filters + flags > MAX_FILTERS_AND_FLAGS:
        raise over_limit("filters and flags", filters + flags, MAX_FILTERS_AND_FLAGS)


def check_weight(weight: str) -> None:
    if not _NUMBER.fullmatch(weight):
        cause = f"a weight is a number such as 2, -0.5 or 1e-3, and {excerpt(weight)} is not"
        raise PackedError("bad-weight", cause)


def _properties(properties: Properties) -> Properties:
    context, filters, optional, weight, flags = properties
    if not isinstance(optional, bool):
        raise TypeError(f"optional is a bool, not {type(optional).__name__}")
    if weight is not None:
        check_weight(_string(weight, "a weight"))
    typed = Properties(
        tuple(map(_constraint, context)),
        tuple(tuple(map(_constraint, group)) for group in filters),
        optional,
        weight,
        tuple(map(_flag, flags)),
    )
    return NO_PROPERTIES if typed == NO_PROPERTIES else typed


def _flag(flag: tuple[str, str]) -> tuple[str, str]:
    if isinstance(flag, str) or len(flag) != 2:
        raise TypeError("a flag is a pair of a name and a value")
    return _string(flag[0], "a flag's name"), _string(flag[1], "a flag's value")


def _string(text: object, what: str) -> str:
    if not isinstance(text, str):
        raise TypeError(f"{what} is a str, not {type(text).__name__}")
    return text


def _check_labels(constraints: Iterable[Constraint], members: frozenset[int], name: str) -> int:
    """Return how many contexts the labels have after their first."""
    further = 0
    for label, relation, _, _ in constraints:
        if label in members:
            continue
        contexts = label_contexts(label)
        if not members.issuperset(contexts):
            stray = min(set(contexts) - members)
            raise PackedError(
                "label-outside-tree",
                f"A{stray}, the label of {excerpt(relation)}, is not in the {name} side's tree",
            )
        further += len(contexts) - 1
    return further


def _typed(side: Side) -> Side:
    deps, constraints = side
    return Side(tuple(_dep(*dep) for dep in deps), tuple(map(_constraint, constraints)))


def _dep(parent: int, optional: Iterable[int] = (), obligatory: Iterable[int] = ()) -> Dep:
    return Dep(
        _context(parent),
        tuple(sorted(map(_context, optional))),
        tuple(sorted(map(_context, obligatory))),
    )


def _constraint(constraint: Constraint) -> Constraint:
    label, relation, subject, value = constraint
    # Readers pass millions that need no change.
    if (
        type(constraint) is Constraint
        and type(label) is type(subject) is int
        and type(relation) is str
        and 0 <= label | subject <= MAX_CONTEXT_NUMBER
        and (type(value) is str or (type(value) is int and 0 <= value <= MAX_CONTEXT_NUMBER))
    ):
        return constraint
    _string(relation, "a relation")
    if isinstance(value, Type):
        _string(value.name, "a type's name")
    elif isinstance(value, Pattern):
        _string(value.text, "a pattern's text")
    elif not isinstance(value, str):
        value = _context(value)
    return Constraint(_label(label), relation, _context(subject), value)


def _label(label: SupportsIndex | Iterable[SupportsIndex]) -> Label:
    if not isinstance(label, Iterable):
        return _context(label)
    if isinstance(label, (str, bytes)):
        raise TypeError(f"a label is an int or several, not {type(label).__name__}")
    contexts = sorted(set(map(_context, label)))
    if not contexts:
        raise PackedError("label-outside-tree", "a label has no context")
    return tuple(contexts) if len(contexts) > 1 else contexts[0]


def _context(number: SupportsIndex) -> int:
    if isinstance(number, bool) or not hasattr(number, "__index__"):
        raise TypeError(f"a context is an int, not {type(number).__name__}")
    context = operator.index(number)
    if not 0 <= context <= MAX_CONTEXT_NUMBER:
        shown = context if abs(context) < 10**30 else "this number"
        raise PackedError(
            "bad-context", f"a context is from 0 to {MAX_CONTEXT_NUMBER:,}, and {shown} is not"
        )
    return context


def _normal(side: Side) -> Side:
    """Statements by parent, without those of leaves below the top."""
    deps = sorted(dep for dep in side.deps if dep.optional or dep.obligatory)
    return Side(tuple(deps or side.deps), side.constraints)
