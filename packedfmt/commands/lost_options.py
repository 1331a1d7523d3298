"""Warning that an output lacks options by which sentences are read for its rules."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import packedfmt
from packedfmt._base.errors import PackedError
from packedfmt._base.reporting import warn
from packedfmt.core import formats as _formats

_FOR_SENTENCES = ("enhanced", "merge-values", "punctuation")


def archived_options(path: str) -> list[Mapping[str, str]]:
    """The options of the packs that an append will follow, if there are any."""
    # Appending will say what is wrong with the path.
    with suppress(PackedError, OSError):
        if Path(path).is_dir():
            with packedfmt.open(path) as rules:
                return [rules.options] if len(rules) else []
    return []


def warn_of_lost_options(output: str, format: str, parts: Sequence[Mapping[str, str]]) -> None:
    """`parts` has the options of each set that went into the output."""
    keeps = _formats.keeps_options(format)
    values = {name: {part.get(name) for part in parts} for name in _FOR_SENTENCES}
    dropped = {name: used - {None} for name, used in values.items() if len(used) > 1 or not keeps}
    if not any(dropped.values()):
        return
    # Late, as most outputs lose nothing and induction is slow to import.
    from packedfmt.tools.induction.options import Options

    usual = Options().for_header()
    if lost := [f"--{name}" for name, used in dropped.items() if used - {usual.get(name)}]:
        why = "its parts differ in that" if keeps else "an archive or a stream records every option"
        warn(
            f"{'<stdout>' if output == '-' else output} does not record "
            f"{' and '.join(lost)}, so lookup and translate will read sentences by the defaults; "
            f"{why}"
        )
