"""The header of rule sets that are put together."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from contextlib import suppress

from packedfmt._base.errors import PackedError, excerpt

from .description import SCORE_COLUMNS, Description
from .header import Header

#: Before an option's name: the parts differ in it, and the value lists theirs as JSON.
MIXED = "mixed:"


def check_joinable(earlier: Header, header: Header, path: str | None = None) -> None:
    """Refuse sets that mean something else when they are put together (spec 15.4)."""
    if ("rewrite" in earlier.features) != ("rewrite" in header.features):
        cause = "rewrite rules cannot be joined with rules of another kind"
    elif earlier.types != header.types:
        cause = "rewrite rules are joined only if their types are equal, and these differ"
    elif earlier.tables != header.tables:
        cause = "rewrite rules are joined only if their tables are equal, and these differ"
    else:
        return
    raise PackedError("cannot-join", cause, path=path)


def merged_header(headers: Sequence[Header]) -> Header:
    """It needs the features that any part needs, has the score columns of all, and records where
    their other options differ.
    """
    first = headers[0]
    for header in headers[1:]:
        check_joinable(first, header)
    features = {feature for header in headers for feature in header.features}
    options = {}
    for name, parts in _values([header.options for header in headers]).items():
        values = _in_order(parts)
        if len(values) > 1:
            options[MIXED + name] = json.dumps(values, ensure_ascii=False, separators=(",", ":"))
        elif values[0] is not None:
            options[name] = values[0]
    columns = dict.fromkeys(name for part in headers for name in part.description.score_columns)
    options |= Description(tuple(columns)).options()
    version = max(header.version for header in headers)
    options = dict(sorted(options.items()))
    return Header(version, tuple(sorted(features)), options, first.types, first.tables)


def mix_warning(output: str, parts: Sequence[Mapping[str, str]]) -> str | None:
    """What to tell someone who joins sets with these options, if they differ."""
    differences = [
        f"{name if name.isprintable() else excerpt(name)} is "
        + " or ".join("unset" if value is None else excerpt(value) for value in _in_order(values))
        for name, values in _values(parts).items()
        if len(set(values)) > 1
    ]
    if not differences:
        return None
    return (
        f"{output} will mix packs made with different options, which tools then take as unset: "
        + "; ".join(differences)
    )


def option_values(options: Mapping[str, str], name: str) -> list[str | None]:
    """The value of an option or, if it is mixed, all of them. None stands for unset."""
    return _in_order([_values_within(options, name)])


def _values(parts: Sequence[Mapping[str, str]]) -> dict[str, list[frozenset[str | None]]]:
    """Of each option but the score columns, the values within each part. None stands for unset."""
    names = sorted(
        {name.removeprefix(MIXED) for options in parts for name in options} - {SCORE_COLUMNS}
    )
    return {name: [_values_within(options, name) for options in parts] for name in names}


def _values_within(options: Mapping[str, str], name: str) -> frozenset[str | None]:
    plain = frozenset([options[name]] if name in options else [])
    if (mixed := options.get(MIXED + name)) is None:
        return plain or frozenset([None])
    with suppress(ValueError, RecursionError):
        listed = json.loads(mixed)
        if isinstance(listed, list) and listed and all(isinstance(v, str | None) for v in listed):
            "".join(filter(None, listed)).encode()  # No header can hold a surrogate.
            return plain | frozenset(listed)
    return plain | {mixed, None}


def _in_order(parts: Sequence[frozenset[str | None]]) -> list[str | None]:
    values = {value for part in parts for value in part}
    return sorted(values, key=lambda value: (value is None, value or ""))
