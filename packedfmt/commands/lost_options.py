"""Warning that an output mixes options, or lacks those by which sentences are read."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import packedfmt
from packedfmt import Pack, RuleSet
from packedfmt._base.errors import PackedError
from packedfmt._base.reporting import warn
from packedfmt.core import formats as _formats
from packedfmt.core.model.merged_header import mix_warning

_FOR_SENTENCES = ("enhanced", "merge-values", "punctuation")


def warn_of_mix(output: str, format: str, parts: Sequence[Mapping[str, str]]) -> None:
    """`parts` has the options of each set that is about to go into the output."""
    if not _formats.keeps_options(format):
        parts = [part for part in parts if part]  # To have none is usual there.
    if message := mix_warning("<stdout>" if output == "-" else output, parts):
        warn(message)


def archived_options(path: str, packs: Iterable[Pack]) -> list[Mapping[str, str]]:
    """The options of the packs that `packs` will follow, if there are any of both."""
    # Appending will say what is wrong with either.
    with suppress(PackedError, OSError):
        if Path(path).is_dir():
            with packedfmt.open(path) as rules:
                if len(rules) and not _is_empty(packs, rules.options):
                    return [rules.options]
    return []


def _is_empty(packs: Iterable[Pack], options: Mapping[str, str]) -> bool:
    """Only a set that would draw a warning, and can be read again, is looked into."""
    if isinstance(packs, RuleSet) and packs.rereadable and packs.options != options:
        return next(iter(packs), None) is None
    return False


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
