"""The languages, licence and origin that a command is told to give its output."""

from __future__ import annotations

from collections.abc import Mapping

from packedfmt.core.model.description import Description
from packedfmt.core.model.merged_header import MIXED


def stated_options(
    source_language: str | None,
    target_language: str | None,
    licence: str | None,
    origin: str | None,
) -> dict[str, str]:
    """An option for each argument that is given."""
    options = Description((), source_language, target_language, licence, origin).options()
    # An ASCII locale leaves the bytes of an argument undecoded.
    return {
        name: value.encode(errors="surrogateescape").decode(errors="surrogateescape")
        for name, value in options.items()
    }


def restated(options: Mapping[str, str], stated: Mapping[str, str]) -> Mapping[str, str]:
    """The options with `stated` in place of their own. An empty value removes one."""
    if not stated:
        return options
    kept = {name: v for name, v in options.items() if name.removeprefix(MIXED) not in stated}
    return dict(sorted([*kept.items(), *((name, v) for name, v in stated.items() if v)]))
