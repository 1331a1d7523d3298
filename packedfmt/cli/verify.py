"""`packedfmt verify`."""

import argparse
import sys
from contextlib import suppress

from packedfmt._base.guard import check_output
from packedfmt._base.terminal import counted, flush, printable, say
from packedfmt.commands import verify
from packedfmt.damage import Damage, Report

from ._arguments import add_compact, add_rules, add_workers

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
    add_compact(parser)


def run(args: argparse.Namespace) -> int:
    check_output("-", [args.rules])
    report, label, format = verify(**vars(args))
    intact = counted(report.intact, "pack")
    if report.damage:
        with suppress(BrokenPipeError):  # Under `| head`, the exit code must still be 1.
            try:
                for damage in report.damage:
                    _list(damage)
            finally:
                flush(sys.stdout)
        say(f"packedfmt: {label}: {_summary(report)} [{report.damage[0].error.code}]")
    else:
        agreed = ", unpacked as the server does" if format == "grpc" else ""
        print(f"{printable(label)}: ok, {intact}{agreed}")
    if report.manifest_lost:
        say("without the manifest, the order and header are unknown, and segments may be missing")
    if args.salvage is not None:
        written = report.intact or not report.damage
        say(f"{args.salvage}: saved {intact}" if written else "there is nothing to save")
    return 1 if report.damage else 0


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
