"""`packedfmt lookup`."""

from __future__ import annotations

import argparse

from packedfmt import commands

from ._arguments import add_max_size, add_output, add_rules, add_skip_bad

SUMMARY = "find the rules that fit some sentences"
EXAMPLE = """\
packedfmt lookup rules.zarr test.conllu --max-size 3
packedfmt lookup rules.zarr test.conllu --ignore-features -o test-rules.zarr
packedfmt lookup rules.zarr --index
packedfmt lookup table.zarr --phrase 'das [X] Haus' --phrase Haus"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    sentences = parser.add_argument(
        "sentences",
        metavar="SENTENCES",
        help="source trees: a file or folder in any graph format; - is standard input; "
        "not needed with --index or --phrase",
    )
    sentences.required = False  # With nargs="?", no option could stand between it and RULES.
    parser.add_argument(
        "--phrase",
        metavar="WORDS",
        action="append",
        help="list the lines with this source in a table from Moses, cdec or Joshua; "
        "[X] is any variable; repeat for more",
    )
    add_max_size(parser)
    parser.add_argument(
        "--ignore-features", action="store_true", help="compare only predicates and edges"
    )
    add_skip_bad(parser)
    parser.add_argument(
        "--index",
        action="store_true",
        help="make or check the archive's index now (default: it is made when first needed)",
    )
    filtering = "write the parts of packs that hold the fitting rules, and list none"
    add_output(parser.add_argument_group("filtering", filtering), required=False)


def run(args: argparse.Namespace) -> None:
    commands.lookup(**vars(args))
