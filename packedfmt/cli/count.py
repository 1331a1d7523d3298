"""`packedfmt count`."""

from __future__ import annotations

import argparse

from packedfmt._base.terminal import is_terminal

from ._arguments import add_max_size, add_rules
from ._reading import add_workers, reading

SUMMARY = "count the rules without unpacking them"
EXAMPLE = """\
packedfmt count rules.zarr
packedfmt count rules.zarr --max-size 3 --each"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add_workers(parser)
    add_max_size(parser)
    parser.add_argument("--each", action="store_true", help="print id<TAB>count for each pack")


def run(args: argparse.Namespace) -> None:
    if args.each:
        with reading(args, "counting", show=not is_terminal("-")) as rules:
            for pack_id, count in rules.counts(args.max_size):
                print(f"{pack_id}\t{count}")
    else:
        with reading(args, "counting") as rules:
            count = rules.count(args.max_size)
        print(count)
