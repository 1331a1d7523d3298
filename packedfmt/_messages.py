"""Packs and headers as the protobuf messages of proto/packedfmt/v1."""

from __future__ import annotations

from typing import TypeVar

from google.protobuf.message import DecodeError, Message

from ._errors import PackedError, excerpt, over_limit
from ._header import Header, check_features, check_version
from ._limits import MAX_CONSTRAINTS, MAX_CONTEXTS
from .model import Constraint, Dep, Pack, Side
from .v1 import rules_pb2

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
    return rules_pb2.Header(
        version=header.version, features=header.features, options=dict(header.options)
    )


def header_from_message(message: rules_pb2.Header) -> Header:
    """The header, if this release knows its version and features."""
    check_version(message.version)
    check_features(message.features)
    return Header(message.version, tuple(message.features), dict(sorted(message.options.items())))


def pack_to_message(pack: Pack) -> rules_pb2.PackedRule:
    message = rules_pb2.PackedRule(id=pack.id, roots=pack.roots)
    _fill_side(message.source, pack.source)
    _fill_side(message.target, pack.target)
    return message


def pack_from_message(message: rules_pb2.PackedRule) -> Pack:
    """The pack, if it is valid."""
    source, target = message.source, message.target
    try:
        _check_counts(source, target)
        return Pack(message.id, _side(source), _side(target), set(message.roots))
    except PackedError as error:
        raise error.locate(pack_id=message.id) from None


def _fill_side(message: rules_pb2.Side, side: Side) -> None:
    for parent, optional, obligatory in side.deps:
        message.deps.add(parent=parent, optional=optional, obligatory=obligatory)
    add = message.constraints.add
    for label, relation, subject, value in side.constraints:
        # Setting fields is faster than passing them by keyword.
        constraint = add()
        constraint.label = label
        constraint.relation = relation
        constraint.subject = subject
        if isinstance(value, str):
            constraint.atom = value
        else:
            constraint.node = value


def _check_counts(source: rules_pb2.Side, target: rules_pb2.Side) -> None:
    """Refuse a huge pack before it is turned into Python objects, which take far more room."""
    constraints = len(source.constraints) + len(target.constraints)
    if constraints > MAX_CONSTRAINTS:
        raise over_limit("constraints", constraints, MAX_CONSTRAINTS)
    for deps in (source.deps, target.deps):
        if len(deps) > MAX_CONTEXTS:
            raise over_limit("relation statements on one side", len(deps), MAX_CONTEXTS)
        dependents = sum([len(dep.optional) + len(dep.obligatory) for dep in deps])
        if dependents > MAX_CONTEXTS:
            raise over_limit("contexts", None, MAX_CONTEXTS)


def _side(message: rules_pb2.Side) -> Side:
    new = tuple.__new__  # Skips the Python-level constructor of a NamedTuple.
    return Side(
        [Dep(dep.parent, dep.optional[:], dep.obligatory[:]) for dep in message.deps],
        [
            new(Constraint, (c.label, c.relation, c.subject, c.atom or c.node or _blank_value(c)))
            for c in message.constraints
        ],
    )


def _blank_value(constraint: rules_pb2.Constraint) -> int | str:
    """Tell apart the node 0, the empty atom and no value, which all read as false."""
    match constraint.WhichOneof("value"):
        case "node":
            return 0
        case "atom":
            return ""
    cause = f"the constraint {excerpt(constraint.relation)} has neither a node nor an atom as value"
    raise PackedError("missing-value", cause)
