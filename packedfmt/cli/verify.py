"""`packedfmt verify`."""

from __future__ import annotations

import argparse
import sys
from contextlib import suppress
from typing import TYPE_CHECKING

from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import counted, flush, printable, say
from packedfmt.commands.lost_options import warn_of_lost_options
from packedfmt.core.sets.addresses import local_output

from ._arguments import add_rules
from ._reading import add_workers

if TYPE_CHECKING:
    from packedfmt.damage import Damage, Report

SUMMARY = "check every checksum and every pack, name what is damaged, and save the rest"
EXAMPLE = """\
packedfmt verify rules.zarr
packedfmt verify damaged.zarr --salvage saved.zarr
packedfmt verify grpc://localhost:50051"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add_workers(parser)
    parser.add_argument(
        "--salvage",
        metavar="OUT",
        help="write the intact packs of an archive or stream to OUT, which must not exist",
    )


def run(args: argparse.Namespace) -> int:
    from packedfmt.tools.damage.saving import save, surveying

    format = None if args.salvage is None else _saved_format(local_output(args.salvage))
    with (
        surveying(args.rules, args.input_format, args.workers) as survey,
        progress("verifying", survey.progress, show=True),
    ):
        if args.salvage is None:
            survey.check()
        else:
            save(survey, args.salvage)
        report = survey.report()
    intact = counted(report.intact, "pack")
    if report.damage:
        with suppress(BrokenPipeError):  # Under `| head`, the exit code must still be 1.
            try:
                for damage in report.damage:
                    _list(damage)
            finally:
                flush(sys.stdout)
        say(f"packedfmt: {survey.label}: {_summary(report)} [{report.damage[0].error.code}]")
    else:
        agreed = ", unpacked as the server does" if survey.format == "grpc" else ""
        print(f"{printable(survey.label)}: ok, {intact}{agreed}")
    if report.manifest_lost:
        say("without the manifest, the order and header are unknown, and segments may be missing")
    if format is not None:
        if report.intact:
            warn_of_lost_options(args.salvage, format, [survey.header.options])
        written = report.intact or not report.damage
        say(f"{args.salvage}: saved {intact}" if written else "there is nothing to save")
    return 1 if report.damage else 0


def _saved_format(output: str) -> str:
    from packedfmt.tools.damage.saving import saved_format

    try:
        return saved_format(output)
    except PackedError as error:
        raise UsageError(f"{output}: {error.cause}") from None


def _list(damage: Damage) -> None:
    error, lost, start, ids = damage
    if lost is None:
        what = "unknown loss" if start is None else f"lost any packs from {start} on"
    elif start is None:
        what = f"lost {counted(lost, 'pack')}" if lost else "no pack lost"
    else:
        what = f"lost pack {start}" if lost == 1 else f"lost packs {start} to {start + lost - 1}"
    print(printable(f"{what}: {error.cause} [{error.code}]"))
    for offset, pack_id in enumerate(ids or ()):
        print(f"\t{'?' if start is None else start + offset}\t{printable(pack_id)}")


def _summary(report: Report) -> str:
    losses = [damage.lost for damage in report.damage]
    lost = f"{sum(filter(None, losses)):,}"
    if None in losses:
        lost = f"at least {lost}" if any(losses) else "an unknown number"
    return f"damaged, with {counted(report.intact, 'pack')} intact and {lost} lost"
