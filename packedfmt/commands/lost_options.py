"""Warning that an output lacks options by which sentences are read for its rules."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from packedfmt._base.reporting import warn
from packedfmt.core import formats as _formats

_FOR_SENTENCES = ("enhanced", "merge-values", "punctuation")


def warn_of_lost_options(output: str, format: str, parts: Sequence[Mapping[str, str]]) -> None:
    """`parts` has the options of each set that went into the output."""
    used = {name: {part[name] for part in parts if name in part} for name in _FOR_SENTENCES}
    if _formats.keeps_options(format) or not any(used.values()):
        return
    # Late, as most outputs lose nothing and induction is slow to import.
    from packedfmt.tools.induction.options import Options

    usual = Options().for_header()
    if lost := [f"--{name}" for name, values in used.items() if values - {usual.get(name)}]:
        warn(
            f"{'<stdout>' if output == '-' else output} does not record "
            f"{' and '.join(lost)}, so lookup and translate will read sentences by the defaults; "
            "an archive or a stream records every option"
        )
