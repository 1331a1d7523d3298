"""`packedfmt score`."""

from __future__ import annotations

import argparse

from packedfmt import commands

from ._arguments import add_max_size, add_rules, add_text_output, positive_number

SUMMARY = "write each distinct rule's count, p(target|source) and p(source|target)"
EXAMPLE = """\
packedfmt score rules.zarr --max-size 2
packedfmt score rules.zarr --max-size 3 -o scores.tsv.zst"""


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
    add_text_output(parser)


def run(args: argparse.Namespace) -> None:
    commands.score(**vars(args))
