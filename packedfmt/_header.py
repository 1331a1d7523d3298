"""What every form says of itself: its version, features and options (SPEC.md section 9)."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import NamedTuple

from ._errors import PackedError, excerpt

FORMAT_VERSION = 1
KNOWN_FEATURES: frozenset[str] = frozenset()


class Header(NamedTuple):
    """The facts about a rule set that stand before its packs."""

    version: int = FORMAT_VERSION
    features: tuple[str, ...] = ()
    options: Mapping[str, str] = MappingProxyType({})


def check_version(version: int) -> None:
    if version > FORMAT_VERSION:
        raise PackedError(
            "unsupported-version",
            f"format version {version} is newer than version {FORMAT_VERSION}, "
            "which this release reads; upgrade packedfmt",
        )
    if version != FORMAT_VERSION:
        raise PackedError("unsupported-version", f"there is no format version {version}")


def check_features(features: Iterable[str]) -> None:
    for feature in features:
        if feature not in KNOWN_FEATURES:
            raise PackedError(
                "unsupported-feature",
                f"needs the feature {excerpt(feature)}, which this release does not know",
            )
