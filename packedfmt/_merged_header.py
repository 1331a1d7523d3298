"""The header of rule sets that are put together."""

from __future__ import annotations

from collections.abc import Sequence

from ._header import Header


def merged_header(headers: Sequence[Header]) -> Header:
    """It needs the features that any part needs, and keeps the options that hold for all."""
    features = {feature for header in headers for feature in header.features}
    options = set.intersection(*(set(header.options.items()) for header in headers))
    version = max(header.version for header in headers)
    return Header(version, tuple(sorted(features)), dict(sorted(options)))
