"""Opening a rule set that may be damaged, and saving what is intact."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import chain, islice
from pathlib import Path

from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.guard import check_output
from packedfmt._base.input import open_input
from packedfmt._base.workers import thread_count
from packedfmt.core import formats, opening
from packedfmt.core.sets.addresses import is_address
from packedfmt.core.sets.ruleset import RuleSet, source_of
from packedfmt.core.sets.sources import ArchiveSource, FileSource
from packedfmt.core.writing import write

from .archive import ArchiveSurvey
from .report import Report
from .stores import DamagedFolder, DamagedZip
from .survey import StreamSurvey, Survey, WholeSurvey


def find_damage(path: str | os.PathLike[str], *, format: str | None = None) -> Report:
    """Check all of a rule set, going on past damage.

    Args:
        path: The rule set, as for `packedfmt.open`.
        format: Its format. By default it is known by the content.

    Returns:
        How many packs are intact, and each fault with the packs that it costs.

    Raises:
        PackedError: Sound packs cannot be told from damaged ones: the input cannot be opened at
            all, or the fault is in text or behind a `grpc://` address.
        OSError: The file cannot be read.

    Examples:
        >>> find_damage("examples/paper.pl")
        Report(intact=1, damage=(), manifest_lost=False)
    """
    with surveying(os.fspath(path), format) as survey:
        survey.check()
        return survey.report()


def salvage(
    path: str | os.PathLike[str],
    output: str | os.PathLike[str],
    *,
    format: str | None = None,
    compact: bool = False,
) -> Report:
    """Save the intact packs of a damaged archive or stream, and report the rest.

    Args:
        path: The damaged rule set, which is only read.
        output: A new rule set, whose name gives its format. It is not written if damage has
            left no pack.
        format: The input's format. By default it is known by the content.
        compact: Write a compact stream, as `packedfmt.write` does.

    Returns:
        What `find_damage` would report.

    Raises:
        PackedError: The input is text or cannot be opened at all; or `output` exists, lies
            inside the input, or names no format that keeps packs.
        OSError: A file cannot be read or written.

    Examples:
        >>> from packedfmt.commands import convert
        >>> _ = convert("examples/paper.pl", "damaged.packed")
        >>> with open("damaged.packed", "ab") as file:
        ...     _ = file.write(b"junk")
        >>> report = salvage("damaged.packed", "saved.zarr")
        >>> report.intact, report.damage[0].error.code
        (1, 'trailing-data')
    """
    with surveying(os.fspath(path), format) as survey:
        save(survey, os.fspath(output), compact=compact)
        return survey.report()


def saved_format(output: str) -> str:
    """The format that the name of a salvage's output asks for."""
    with suppress(PackedError):
        if not formats.holds_bare_rules(format := formats.of_name(output)):
            return format
    cause = "salvage saves packs, so needs a name such as saved.zarr or saved.packed"
    raise PackedError("unknown-format", cause, path=output)


def save(survey: Survey, output: str, *, compact: bool = False) -> None:
    format = saved_format(output)
    try:
        check_output(output, [survey.label])
    except UsageError as error:
        raise PackedError("bad-output", str(error)) from None
    if os.path.lexists(output):
        raise PackedError("output-exists", "already exists; salvage replaces nothing", path=output)
    packs = survey.packs()
    first = list(islice(packs, 1))
    if first or not survey.report().damage:
        write(output, chain(first, packs), format=format, header=survey.header, compact=compact)


@contextmanager
def surveying(name: str, format: str | None, workers: int | None = None) -> Iterator[Survey]:
    with ExitStack() as stack:
        if is_address(name):
            survey = _remote(stack.enter_context(opening.open(name, format=format)))
            label = survey.label
        else:
            survey, label = None, "<stdin>" if name == "-" else name
        try:
            survey = survey or _local(name, label, format, stack)
            survey.threads = thread_count(workers)
            yield survey
        except PackedError as error:
            raise error.locate(path=label) from None


def _remote(rules: RuleSet) -> Survey:
    with source_of(rules) as source:
        if isinstance(source, ArchiveSource):
            return ArchiveSurvey(rules.label, rules.format, source.archive.store)
    return WholeSurvey(rules)


def _local(name: str, label: str, format: str | None, stack: ExitStack) -> Survey:
    if name != "-" and format in (None, formats.ARCHIVE) and Path(name).is_dir():
        return ArchiveSurvey(label, formats.ARCHIVE, DamagedFolder(name))
    file = stack.enter_context(open_input(name))
    try:
        format = format or formats.of_content(file)
    except PackedError as error:
        if not (name.lower().endswith(".zip") and file.rereadable and file.head(1)):
            raise
        # The damage may be in the very bytes that mark a zip.
        store = stack.enter_context(closing(DamagedZip(io.BufferedReader(io.FileIO(name)))))
        store.faults[error.cause] = error
        return ArchiveSurvey(label, formats.ZIP, store)
    if format in (formats.ARCHIVE, formats.ZIP):
        store = stack.enter_context(closing(DamagedZip(opening._seekable(file))))
        return ArchiveSurvey(label, formats.ZIP, store)
    source = FileSource(file, formats.reader(format))
    rules = stack.enter_context(RuleSet(source, label, format, "auto"))
    return StreamSurvey(rules) if format == "stream" else WholeSurvey(rules)
