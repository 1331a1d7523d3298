"""The header of rule sets that are put together."""

from __future__ import annotations

from collections.abc import Sequence

from packedfmt._base.errors import PackedError

from .header import Header


def check_joinable(earlier: Header, header: Header, path: str | None = None) -> None:
    """Refuse sets that mean something else when they are put together (SPEC.md section 15.4)."""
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
    """It needs the features that any part needs, and keeps the options that hold for all."""
    first = headers[0]
    for header in headers[1:]:
        check_joinable(first, header)
    features = {feature for header in headers for feature in header.features}
    options = set.intersection(*(set(header.options.items()) for header in headers))
    version = max(header.version for header in headers)
    return Header(
        version, tuple(sorted(features)), dict(sorted(options)), first.types, first.tables
    )
