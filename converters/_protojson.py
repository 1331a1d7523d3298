"""protobuf's JSON mapping, with the checks that its Python library leaves out."""

from __future__ import annotations

import inspect
from functools import cache
from typing import Any, TypeVar

from google.protobuf import json_format
from google.protobuf.message import Message

from packedfmt._base.errors import PackedError, excerpt

M = TypeVar("M", bound=Message)

# A context 0 is written out, or jq would give null for it. protobuf 5 renamed the option.
_WITH_DEFAULTS: dict[str, Any] = {
    name: True
    for name in ("always_print_fields_with_no_presence", "including_default_value_fields")
    if name in inspect.signature(json_format.MessageToDict).parameters
}


def to_object(message: Message) -> dict[str, object]:
    """A message's fields, in the schema's order."""
    return _ordered(json_format.MessageToDict(message, **_WITH_DEFAULTS), message.DESCRIPTOR)


def from_object(kind: type[M], fields: dict[str, object]) -> M:
    """The message. An unknown field is refused, as it is most likely a misspelt one."""
    _check_shape(fields, kind.DESCRIPTOR)
    try:
        return json_format.ParseDict(fields, kind())
    except (json_format.ParseError, OverflowError, TypeError) as error:
        # Each level repeats these words. What follows may quote the user's text.
        reason = str(error).rpartition("Failed to parse ")[2].rstrip(".")
        cause = f"not a {kind.__name__} message: {excerpt(reason, 200)}"
        raise PackedError("malformed", cause) from None


@cache
def _fields(descriptor: Any) -> dict[str, Any]:
    """Both names of each field, and the descriptor of the messages that it holds, or None."""
    fields = {}
    for field in descriptor.fields:
        inner = field.message_type
        is_map = inner and inner.GetOptions().map_entry
        fields[field.json_name] = fields[field.name] = None if is_map else inner
    return fields


def _ordered(fields: dict[str, Any], descriptor: Any) -> dict[str, object]:
    ordered = {}
    for name, inner in _fields(descriptor).items():
        if (value := fields.get(name)) is None:
            continue
        if name == "orLabels" and not value:  # A feature's field is written only where it is used.
            continue
        if inner and isinstance(value, list):
            value = [_ordered(item, inner) for item in value]
        elif inner:
            value = _ordered(value, inner)
        ordered[name] = value
    return ordered


def _check_shape(fields: object, descriptor: Any) -> None:
    """The library takes "" and [] for an empty message."""
    if not isinstance(fields, dict):
        raise PackedError("malformed", f"a {descriptor.name} must be a JSON object")
    known = _fields(descriptor)
    for name, value in fields.items():
        if name not in known:
            cause = f"a {descriptor.name} has no field {excerpt(name)}, only {', '.join(known)}"
            raise PackedError("malformed", cause)
        if (inner := known[name]) and value is not None:
            for item in (
                value if isinstance(value, list) and _repeats(descriptor, name) else [value]
            ):
                _check_shape(item, inner)


@cache
def _repeats(descriptor: Any, name: str) -> bool:
    """Whether a field of messages is a list of them."""
    return not next(f for f in descriptor.fields if name in (f.name, f.json_name)).has_presence
