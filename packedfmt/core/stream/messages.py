"""Packs and headers as the protobuf messages of proto/packedfmt/v1."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from typing import TypeVar

from google.protobuf.message import DecodeError, Message

from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_CONTEXTS, MAX_REMARKS
from packedfmt.core.model import Constraint, Dep, Pack, Pattern, Properties, Side, Type
from packedfmt.core.model.header import (
    KNOWN_FEATURES,
    Header,
    check_declarations,
    check_declared,
    check_features,
    check_version,
)
from packedfmt.core.model.parts import NO_PROPERTIES
from packedfmt.core.model.remarks import NO_REMARKS, GivenNotes
from packedfmt.core.model.validation import check_label_count, check_property_counts
from packedfmt.v1 import rules_pb2

M = TypeVar("M", bound=Message)


def parse(kind: type[M], data: bytes) -> M:
    message = kind()
    try:
        message.ParseFromString(data)
    # The pure-Python back end raises the last two, for bad UTF-8 and for deep unknown groups.
    except (DecodeError, UnicodeDecodeError, RecursionError):
        cause = f"the {kind.__name__} message is not valid protobuf, or a string in it is not UTF-8"
        raise PackedError("malformed", cause) from None
    return message


def header_to_message(header: Header) -> rules_pb2.Header:
    try:
        "".join((*header.features, *header.options, *header.options.values())).encode()
    except UnicodeEncodeError:
        raise PackedError("bad-string", "a feature or option holds a surrogate") from None
    check_declarations(header)
    message = rules_pb2.Header(
        version=header.version, features=header.features, options=dict(header.options)
    )
    for name, parents in header.types:
        message.types.add(name=name, parents=parents)
    for name, rows in header.tables:
        message.tables.add(name=name, rows=[rules_pb2.Row(cells=row) for row in rows])
    return message


def header_from_message(message: rules_pb2.Header) -> Header:
    """The header, if this release knows its version and features."""
    check_version(message.version)
    check_features(message.features)
    header = Header(
        message.version,
        tuple(message.features),
        dict(sorted(message.options.items())),
        tuple((declared.name, tuple(declared.parents)) for declared in message.types),
        tuple((t.name, tuple(tuple(row.cells) for row in t.rows)) for t in message.tables),
    )
    check_declarations(header)
    return header


def pack_to_message(pack: Pack) -> rules_pb2.PackedRule:
    message = rules_pb2.PackedRule(id=pack.id, roots=pack.roots)
    _fill_side(message.source, pack.source)
    _fill_side(message.target, pack.target)
    if pack.properties is not NO_PROPERTIES:
        _fill_properties(message, pack.properties)
    for name, value in pack.scores.items():
        message.scores.add(name=name, value=value)
    for name, value in pack.notes.items():
        message.notes.add(name=name, value=value)
    return message


def pack_from_message(
    message: rules_pb2.PackedRule, declared: Collection[str] = KNOWN_FEATURES
) -> Pack:
    """The pack, if it is valid and uses only the features that are `declared`."""
    source, target = message.source, message.target
    try:
        _check_counts(message)
        roots = set(message.roots)
        labels = _OrLabels(declared)
        sides = _side(source, labels), _side(target, labels)
        properties = _properties(message, labels)
        scores, notes = _remarks(message.scores), _remarks(message.notes)
        pack = Pack(message.id, *sides, roots, properties, scores=scores, notes=notes)
        check_declared(pack.features, declared)
        return pack
    except PackedError as error:
        raise error.locate(pack_id=message.id) from None


class _OrLabels:
    """Reads one pack's labels of several contexts, and stops as soon as they are too many."""

    def __init__(self, declared: Collection[str]) -> None:
        self._declared = declared
        self._further = 0

    def of(self, constraint: rules_pb2.Constraint) -> set[int]:
        check_declared(["or-labels"], self._declared)
        label = {constraint.label}
        for context in constraint.or_labels:
            label.add(context)
            if len(label) > MAX_CONTEXTS:
                raise over_limit("contexts", None, MAX_CONTEXTS)
        self._further += len(label) - 1
        check_label_count(1, self._further)
        return label


def _fill_side(message: rules_pb2.Side, side: Side) -> None:
    for parent, optional, obligatory in side.deps:
        message.deps.add(parent=parent, optional=optional, obligatory=obligatory)
    _fill_constraints(message.constraints.add, side.constraints)


def _fill_properties(message: rules_pb2.PackedRule, properties: Properties) -> None:
    _fill_constraints(message.context.add, properties.context)
    for group in properties.filters:
        _fill_constraints(message.filters.add().constraints.add, group)
    message.optional = properties.optional
    if properties.weight is not None:
        message.weight = properties.weight
    for name, value in properties.flags:
        message.flags.add(name=name, value=value)


def _fill_constraints(
    add: Callable[[], rules_pb2.Constraint], constraints: Iterable[Constraint]
) -> None:
    for label, relation, subject, value in constraints:
        # Setting fields is faster than passing them by keyword.
        constraint = add()
        if isinstance(label, int):
            constraint.label = label
        else:
            constraint.label = label[0]
            constraint.or_labels.extend(label[1:])
        constraint.relation = relation
        constraint.subject = subject
        if isinstance(value, str):
            constraint.atom = value
        elif isinstance(value, int):
            constraint.node = value
        elif isinstance(value, Type):
            constraint.type = value.name
        else:
            constraint.pattern = value.text


def _check_counts(message: rules_pb2.PackedRule) -> None:
    """Refuse a huge pack before it is turned into Python objects, which take far more room."""
    source, target = message.source, message.target
    check_property_counts(len(message.filters), len(message.flags))
    if (remarks := len(message.scores) + len(message.notes)) > MAX_REMARKS:
        raise over_limit("scores and notes", remarks, MAX_REMARKS)
    constraints = len(source.constraints) + len(target.constraints) + len(message.context)
    constraints += sum([len(group.constraints) for group in message.filters])
    if constraints > MAX_CONSTRAINTS:
        raise over_limit("constraints", constraints, MAX_CONSTRAINTS)
    for deps in (source.deps, target.deps):
        if len(deps) > MAX_CONTEXTS:
            raise over_limit("relation statements on one side", len(deps), MAX_CONTEXTS)
        dependents = sum([len(dep.optional) + len(dep.obligatory) for dep in deps])
        if dependents > MAX_CONTEXTS:
            raise over_limit("contexts", None, MAX_CONTEXTS)


def _remarks(messages: Collection[rules_pb2.NamedValue]) -> GivenNotes:
    return [(message.name, message.value) for message in messages] if messages else NO_REMARKS


def _side(message: rules_pb2.Side, labels: _OrLabels) -> Side:
    return Side(
        [Dep(dep.parent, dep.optional[:], dep.obligatory[:]) for dep in message.deps],
        _constraints(message.constraints, labels),
    )


def _properties(message: rules_pb2.PackedRule, labels: _OrLabels) -> Properties:
    weight = message.weight if message.HasField("weight") else None
    if weight is None and not (
        message.context or message.filters or message.optional or message.flags
    ):
        return NO_PROPERTIES
    return Properties(
        _constraints(message.context, labels),
        [_constraints(group.constraints, labels) for group in message.filters],
        message.optional,
        weight,
        [(flag.name, flag.value) for flag in message.flags],
    )


def _constraints(messages: Iterable[rules_pb2.Constraint], labels: _OrLabels) -> list[Constraint]:
    new = tuple.__new__  # Skips the Python-level constructor of a NamedTuple.
    return [
        new(
            Constraint,
            (
                labels.of(c) if c.or_labels else c.label,
                c.relation,
                c.subject,
                c.atom or c.node or _other_value(c),
            ),
        )
        for c in messages
    ]


def _other_value(constraint: rules_pb2.Constraint) -> int | str | Type | Pattern:
    """Tell apart the values whose `atom` and `node` both read as false."""
    match constraint.WhichOneof("value"):
        case "node":
            return 0
        case "atom":
            return ""
        case "type":
            return Type(constraint.type)
        case "pattern":
            return Pattern(constraint.pattern)
    cause = f"the constraint {excerpt(constraint.relation)} has neither a node nor an atom as value"
    raise PackedError("missing-value", cause)
