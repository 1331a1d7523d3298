"""`packedfmt score`."""

from __future__ import annotations

import argparse

from packedfmt import commands

from ._arguments import (
    add_description,
    add_lines_or_packs,
    add_max_size,
    add_rules,
    positive_number,
)

SUMMARY = "write each distinct rule's count, p(target|source) and p(source|target)"
EXAMPLE = """\
packedfmt score rules.zarr --max-size 2
packedfmt score rules.zarr --max-size 3 -o scores.tsv.zst
packedfmt score rules.zarr --max-size 2 --to archive -o scored.zarr"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add_max_size(parser)
    parser.add_argument(
        "--max-rules",
        metavar="N",
        type=positive_number,
        default=argparse.SUPPRESS,
        help="refuse a job of more than N rules, copies included (default: 100 million)",
    )
    parser.add_argument(
        "--by-sides",
        action="store_true",
        help="score fragments as other rules are (default: both columns give a fragment's "
        "relative frequency by root category)",
    )
    add_lines_or_packs(parser)
    add_description(parser)


def run(args: argparse.Namespace) -> None:
    commands.score(**vars(args))
