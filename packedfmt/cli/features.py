"""`packedfmt features`."""

from __future__ import annotations

import argparse
from contextlib import suppress

from packedfmt import commands
from packedfmt._base.errors import excerpt

from ._arguments import add_text_output

SUMMARY = "find which feature values a language tells apart, and by which words"
EXAMPLE = """\
packedfmt features spec.tsv corpus.tsv
packedfmt features spec.tsv corpus.tsv --threshold 0.05 -o clusters.tsv"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("spec", metavar="SPEC", help="a table with the columns feature and values")
    parser.add_argument(
        "corpus",
        metavar="CORPUS",
        help="a table of sentences, with the columns target, cluster and features",
    )
    parser.add_argument(
        "--threshold",
        metavar="SHARE",
        type=_share,
        default=0.6,
        help="join two values if less than this share of their minimal pairs differ "
        "(default: %(default)s)",
    )
    add_text_output(parser)


def run(args: argparse.Namespace) -> None:
    commands.features(**vars(args))


def _share(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (share := float(text)) <= 1:
            return share
    raise argparse.ArgumentTypeError(f"{excerpt(text)} is not a number from 0 to 1")
