"""Whether a file's columns are those of packs, in any types that another program gives them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import pyarrow as pa

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.reporting import note
from packedfmt.core.model.header import Header

from .schema import RULES_KEY, is_list, is_text, pack_types, score_columns

_NEEDED = ("id", "source", "target", "roots")
_FEATURE_FIELDS = {"or_labels": "or-labels", "type": "rewrite", "pattern": "rewrite"}


def check_is_packs(schema: Any, metadata: Mapping[bytes, bytes]) -> None:
    names = schema.names
    if RULES_KEY in metadata or ("line" in names and "roots" not in names):
        cause = (
            "is a table of single rules, as 'unpack' writes, and only a table of packs is read; "
            "saved as text, its column 'line' is read as enumerated rules"
        )
        raise PackedError("not-packedfmt", cause)
    if missing := [name for name in _NEEDED if name not in names]:
        cause = (
            f"is Parquet, but no table of packs: it lacks {_listed(missing)}, "
            f"and has {_listed(names)}"
        )
        raise PackedError("not-packedfmt", cause)
    if twice := [name for name in dict.fromkeys(names) if schema.get_field_index(name) < 0]:
        raise PackedError("malformed", f"has {_listed(twice)} more than once")
    if "header" in names:
        _check_type("header", schema.field("header").type, pa.string())


def features_shown(schema: Any) -> set[str]:
    """The features whose columns or fields the file has."""
    names = {name for side in ("source", "target") for name in _fields(schema.field(side).type)}
    found = {feature for name, feature in _FEATURE_FIELDS.items() if name in names}
    return found | {"rewrite"} if "properties" in schema.names else found


def used_columns(schema: Any, header: Header, label: str) -> list[str]:
    """The columns to read, once their types are checked."""
    types = pack_types({*header.features, *features_shown(schema)})
    if "properties" in types and "properties" not in schema.names:
        cause = "holds rewrite rules, but lacks the column 'properties', which says when they apply"
        raise PackedError("malformed", cause)
    types |= dict.fromkeys(score_columns(header).values(), pa.float64())
    used = [name for name in types if name in schema.names]
    for name in used:
        _check_type(name, schema.field(name).type, types[name])
    others = [name for name in schema.names if name not in types and name != "header"]
    if others := [name for name in others if not name.startswith("__index_level_")]:
        if missing := [name for name in ("scores", "notes", "header") if name not in schema.names]:
            cause = (
                f"lacks {_listed(missing)} and has {_listed(others)}, which may be the same "
                "under another name; rename or drop what a table of packs does not have"
            )
            raise PackedError("malformed", cause)
        note(f"{label}left out {_listed(others)}, which a table of packs does not have")
    return used


def _fields(kind: Any) -> Iterator[str]:
    if is_list(kind):
        yield from _fields(kind.value_type)
    elif pa.types.is_struct(kind):
        for field in kind:
            yield field.name
            yield from _fields(field.type)


def _check_type(path: str, found: Any, wanted: Any) -> None:
    """Where all values are null or all lists empty, pandas loses the type, and DuckDB then guesses.

    pandas also turns integers into floats where some are null. So each value is checked later.
    """
    if pa.types.is_null(found):
        return
    if is_list(wanted) and is_list(found):
        _check_type(path, found.value_type, wanted.value_type)
    elif pa.types.is_struct(wanted) and pa.types.is_struct(found):
        has, needs = ([field.name for field in kind] for kind in (found, wanted))
        if sorted(has) != sorted(needs):
            has_text = ", ".join(map(excerpt, has[:12]))
            cause = f"{excerpt(path)} has the fields {has_text}, but needs {', '.join(needs)}"
            raise PackedError("malformed", cause)
        for name in needs:
            _check_type(f"{path}.{name}", found[name].type, wanted[name].type)
    elif not (
        found == wanted
        or (is_text(wanted) and is_text(found))
        or (_is_number(wanted) and _is_number(found))
        or (found == pa.int32() and path.count(".") + pa.types.is_struct(wanted))
    ):
        cause = f"{excerpt(path)} has the type {excerpt(str(found))}, not {excerpt(str(wanted))}"
        raise PackedError("malformed", cause)


def _is_number(kind: Any) -> bool:
    return bool(pa.types.is_integer(kind) or kind == pa.float64())


def _listed(names: list[str]) -> str:
    shown = ", ".join(map(excerpt, names[:8])) + ", ..." * (len(names) > 8)
    return f"the column{'s' * (len(names) > 1)} {shown}" if names else "no column"
