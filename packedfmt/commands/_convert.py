"""Copying packs from one form to another."""

from __future__ import annotations

import logging
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext
from functools import partial
from pathlib import Path

from packedfmt._base.errors import UsageError
from packedfmt._base.guard import guarding
from packedfmt._base.input import open_input
from packedfmt._base.refusals import leaving_out
from packedfmt._base.reporting import note, warn
from packedfmt._base.terminal import counted
from packedfmt.core import formats, opening
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header
from packedfmt.core.sets.joining import Joined
from packedfmt.core.sets.ruleset import RuleSet

from . import outputs
from .describing import stated_options
from .inputs import Location, rules_within

_TDL = "tdl"


def convert(
    rules: Location | Sequence[Location],
    output: Location,
    *,
    input_format: str | None = None,
    output_format: str | None = None,
    force: bool = False,
    append: bool = False,
    compact: bool = False,
    workers: int | None = None,
    keep_order: bool = False,
    before: str | None = None,
    after: str | None = None,
    skip_bad: bool = False,
    max_size: int | None = None,
    source_language: str | None = None,
    target_language: str | None = None,
    licence: str | None = None,
    origin: str | None = None,
) -> int:
    """Copy packs to another form, join rule sets, or find the packs in enumerated rules.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input.
            Several are joined in order. After a TDL grammar, they are files of rules to add to it.
        output: Where to write, or `-` for standard output. It appears whole or not at all.
        input_format: The format of `rules`. By default it is known by the content.
        output_format: The format of `output`. By default it is known by the name.
        force: Replace `output` if it exists. It may then be one of `rules`, unless they are TDL.
        append: Add to the archive `output`, which is made if it does not exist.
        compact: Write a compact stream, which is as small as an archive.
        workers: How many processes build an archive. The default is one a core, up to 8.
        keep_order: Make a pack of each enumerated rule, instead of finding the packs they share.
        before: The file or rule of a TDL grammar before which the added rules go.
        after: The file or rule after which they go.
        skip_bad: Leave out and count the lines of another system's file that cannot be read, and
            the rules that the output's format cannot hold, instead of stopping at the first.
        max_size: For a format that lists single rules, such as `grew`: only those up to this size.
        source_language: The language that `output` says its rules translate from, such as `de`.
        target_language: The language that they translate to.
        licence: Their terms of use.
        origin: Where they come from. Each of these four replaces the input's, and "" removes it.

    Returns:
        The number of packs written.

    Raises:
        UsageError: If the arguments do not go together, the output's format is unknown, or it
            lies inside an input.
        PackedError: If an input is invalid, or the output exists or cannot hold the packs.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from packedfmt.commands import convert
        >>> convert(["examples/paper.pl", "examples/paper.pl"], "twice.packed")
        2
    """
    paths = [os.fspath(p) for p in ([rules] if isinstance(rules, str | os.PathLike) else rules)]
    stated = stated_options(source_language, target_language, licence, origin)
    target = outputs.Output(
        os.fspath(output), output_format, force, append, workers, compact, max_size, stated
    )
    if not paths:
        raise UsageError("name at least one input")
    if paths.count("-") > 1:
        raise UsageError("standard input can be read only once")
    if _is_grammar(paths[0], input_format):
        # A grammar's sources say more than its export, so that may not replace them.
        with guarding(output, paths):
            return _convert_grammar(paths, target, before, after, skip_bad)
    if before or after:
        raise UsageError("--before and --after are for a grammar in TDL")
    find_packs = not (keep_order or formats.holds_bare_rules(outputs.output_format(target)))

    def open_part(path: str) -> RuleSet:
        return opening.open(rules_within(path), format=input_format, find_packs=find_packs)

    with (
        guarding(output, paths, may_replace=True),
        leaving_out(skip_bad),
        _packing_reports() as reports,
    ):
        written = _copy(paths, open_part, target)
    for report in reports:
        note(report)
    if reports and target.path != "-" and (size := _stored_bytes(Path(output))):
        note(f"{target.path}: {counted(size, 'byte')}")
    return written


def _copy(paths: list[str], open_part: Callable[[str], RuleSet], target: outputs.Output) -> int:
    if len(paths) == 1:
        with open_part(paths[0]) as rules:
            return outputs.write_packs(target, rules, rules.options, ())
    with ExitStack() as stack:
        joined = Joined()
        for path in paths:
            # Files are closed until their turn, as there may be more than can be open at once.
            with ExitStack() as opened:
                rules = opened.enter_context(open_part(path))
                if rules.rereadable and _is_stored(path):
                    joined.add(rules, partial(open_part, path))
                else:
                    joined.add(rules, partial(_still_open, rules))
                    stack.push(opened.pop_all())
        return outputs.write_packs(target, joined, joined.header.options, ())


def _still_open(rules: RuleSet) -> nullcontext[RuleSet]:
    return nullcontext(rules)


def _is_stored(path: str) -> bool:
    """A zip that came through a pipe can be read again, but not opened again."""
    return path != "-" and (Path(path).is_file() or Path(path).is_dir())


@contextmanager
def _packing_reports() -> Iterator[list[str]]:
    """What the search logs, held back until the output is safe and the progress bar has gone."""
    reports: list[str] = []

    class ReportCollector(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            reports.append(record.getMessage())

    log = logging.getLogger("packedfmt.converters.packing")
    collector, level = ReportCollector(), log.level
    log.addHandler(collector)
    log.setLevel(logging.INFO)
    try:
        yield reports
    finally:
        log.removeHandler(collector)
        log.setLevel(level)


def _stored_bytes(output: Path) -> int:
    return sum(path.stat().st_size for path in (output, *output.rglob("*")) if path.is_file())


def _is_grammar(path: str, format: str | None) -> bool:
    # A pipe cannot be looked into twice, and a suffix spares other files the second look.
    if format or not (path.lower().endswith(".tdl") and Path(path).is_file()):
        return format == _TDL
    with open_input(path) as file:
        return formats.of_content(file) == _TDL


def _convert_grammar(
    paths: list[str], target: outputs.Output, before: str | None, after: str | None, skip_bad: bool
) -> int:
    path, *added = paths
    if before and after:
        raise UsageError("give --before or --after, not both")
    if (before or after) and not added:
        raise UsageError("--before and --after place added rules; name their files too")
    outputs.output_format(target)  # A wrong name is better refused before the work.
    read: Callable[..., tuple[Header, Iterator[Pack]]] = formats.named(_TDL).read
    choices = {"before": before, "after": after, "skip_bad": skip_bad}
    with open_input(path) as file:
        header, packs = read(file, added=added, warn=partial(warn, prefix=""), **choices)
    return outputs.write_packs(target, packs, header.options, (), header)
