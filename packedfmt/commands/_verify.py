"""Checking all of a rule set."""

import os
from typing import NamedTuple

from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.reporting import progress
from packedfmt.core.sets.addresses import local_output
from packedfmt.core.writing import ONLY_STREAMS
from packedfmt.tools.damage.report import Report
from packedfmt.tools.damage.saving import save, saved_format, surveying
from packedfmt.tools.transfer.system.folder import check_system

from .inputs import Location, rules_within
from .lost_options import warn_of_losses


class Verification(NamedTuple):
    report: Report
    label: str
    format: str


def verify(
    rules: Location,
    *,
    input_format: str | None = None,
    salvage: Location | None = None,
    compact: bool = False,
    workers: int | None = None,
) -> Verification:
    """Check every checksum and every pack of a rule set, going on past damage.

    Args:
        rules: A path, a URL, a `grpc://` address, or `-` for standard input. Of a system's
            folder, the other files are checked too.
        input_format: The format of `rules`. By default it is known by the content.
        salvage: Write the intact packs of an archive or stream here. It must not exist.
        compact: Write `salvage` as a compact stream, which is as small as an archive.
        workers: How many threads read an archive. The default is one a core, up to 16.

    Returns:
        A named tuple of the `report`, which is a `packedfmt.damage.Report`, the `label` by which
        messages name the input, and its `format`. The set is sound if `report.damage` is empty.

    Raises:
        UsageError: If `salvage` is not named for a format that keeps packs, or with `compact`
            for a stream.
        PackedError: If `salvage` exists, or if damage cannot be told from the rest: in input
            that cannot be opened at all, in text, in a system's other files, or behind
            a `grpc://` address.
        OSError: If a file cannot be read or written.

    Examples:
        >>> from packedfmt.commands import verify
        >>> verify("examples/paper.pl").report
        Report(intact=1, damage=(), manifest_lost=False)
    """
    output = None if salvage is None else local_output(os.fspath(salvage))
    format = "" if output is None else _saved_format(output)
    if compact and format != "stream":
        raise UsageError(f"--compact {ONLY_STREAMS}, named with --salvage")
    with (
        surveying(archive := rules_within(rules), input_format, workers) as survey,
        progress("verifying", survey.progress),
    ):
        if output is None:
            survey.check()
        else:
            save(survey, output, compact=compact)
        report = survey.report()
    if archive != os.fspath(rules) and output is None and not report.damage:
        check_system(rules)
        return Verification(report, os.fspath(rules), survey.format)
    if output is not None and report.intact:
        warn_of_losses(output, format, [survey.header.options])
    return Verification(report, survey.label, survey.format)


def _saved_format(output: str) -> str:
    try:
        return saved_format(output)
    except PackedError as error:
        raise UsageError(f"{output}: {error.cause}") from None
