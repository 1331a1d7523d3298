"""`packedfmt count`."""

import argparse
from contextlib import closing

from packedfmt._base.guard import check_output
from packedfmt.commands import count, count_each

from ._arguments import add_max_size, add_rules, add_workers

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
    check_output("-", [args.rules])
    if vars(args).pop("each"):
        with closing(count_each(**vars(args))) as counts:
            for pack_id, number in counts:
                print(f"{pack_id}\t{number}")
    else:
        print(count(**vars(args)))
