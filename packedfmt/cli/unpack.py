"""`packedfmt unpack`."""

import argparse

from packedfmt.commands import unpack

from ._arguments import add_max_size, add_rules, add_text_output, add_workers, whole_number

SUMMARY = "write the rules as enumerated text, one a line, or as a table"
EXAMPLE = """\
packedfmt unpack rules.zarr --max-size 3 -o rules.pl.zst
packedfmt unpack rules.zarr --skip 1000000 --limit 10
packedfmt unpack rules.zarr --max-size 2 -o rules.parquet"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add_workers(parser)
    add_max_size(parser)
    parser.add_argument(
        "--skip",
        metavar="N",
        type=whole_number,
        default=0,
        help="leave out the first N rules, without unpacking them",
    )
    parser.add_argument("--limit", metavar="N", type=whole_number, help="write at most N rules")
    parser.add_argument(
        "--brackets",
        action="store_true",
        help="write a fragment bank as bracketed trees, one fragment or pair a line",
    )
    add_text_output(parser)
    parser.add_argument(
        "--to",
        dest="output_format",
        choices=("enumerated", "parquet", "arrow"),
        help="write text, or a table with a row a rule (default: a table if OUT ends in "
        ".parquet, .arrow or .feather)",
    )
    parser.add_argument(
        "--engine",
        choices=("auto", "kernel", "reference"),
        default="auto",
        help="the compiled kernel (auto, the default) or plain Python; the bytes are the same",
    )


def run(args: argparse.Namespace) -> None:
    unpack(**vars(args))
