"""Warning that an output mixes options, or drops something that its packs came with."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import packedfmt
from packedfmt import Pack, RuleSet
from packedfmt._base.errors import PackedError
from packedfmt._base.reporting import warn
from packedfmt.core import formats as _formats
from packedfmt.core.model.description import OPTION_NAMES
from packedfmt.core.model.merged_header import MIXED, mix_warning

_FOR_SENTENCES = ("enhanced", "merge-values", "punctuation")
_DESCRIPTION = dict(
    zip(OPTION_NAMES[1:], ("languages", "languages", "licence", "origin"), strict=True)
)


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


def warn_of_losses(
    output: str, format: str, parts: Sequence[Mapping[str, str]], dropped: Collection[str] = ()
) -> None:
    """`parts` has the options of each set in the output. `dropped` is from its `WriteJob`."""
    lost = [what for what in ("scores", "notes") if what in dropped]
    flags = []
    if not _formats.keeps_options(format):
        named = {name.removeprefix(MIXED) for part in parts for name in part}
        lost += dict.fromkeys(what for name, what in _DESCRIPTION.items() if name in named)
        if _formats.can_be_read(format):
            flags = _unusual_flags(parts)
    losses = [f"drops the {_listed(lost)}"] if lost else []
    if flags:
        effect = "so lookup and translate will read sentences by the defaults"
        losses.append(f"does not record {_listed(flags)}, {effect}")
    if losses:
        warn(
            f"{'<stdout>' if output == '-' else output} {', and '.join(losses)}; "
            "an archive, a stream and packed text keep everything"
        )


def _unusual_flags(parts: Sequence[Mapping[str, str]]) -> list[str]:
    """Those by which sentences are read, where they are not the defaults."""
    used = {name: {part[name] for part in parts if name in part} for name in _FOR_SENTENCES}
    if not any(used.values()):
        return []
    # Late, as most outputs lose nothing and induction is slow to import.
    from packedfmt.tools.induction.options import Options

    usual = Options().for_header()
    return [f"--{name}" for name, values in used.items() if values - {usual.get(name)}]


def _listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
