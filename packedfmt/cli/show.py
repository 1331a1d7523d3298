"""`packedfmt show`."""

import argparse

from packedfmt.commands import show

from ._arguments import add_max_size, add_rules, add_text_output, positive_number, whole_number

SUMMARY = "draw a pack's two trees, as text or as SVG"
EXAMPLE = """\
packedfmt show rules.zarr s1
packedfmt show rules.zarr s1 --rule 3 -o s1.svg
packedfmt show rules.zarr --position 0 --features"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    # Not nargs="?", with which argparse misses an ID that follows an option.
    pack_id = parser.add_argument("id", metavar="[ID]", help="draw the first pack with this id")
    pack_id.required = False
    add = parser.add_argument
    add("--position", metavar="N", type=whole_number, help="draw pack N, from 0, in place of an ID")
    add("--rule", metavar="K", type=whole_number, help="mark the pack's rule K, from 0")
    add_max_size(parser)
    add("--features", action="store_true", help="list each word's features too")
    add_text_output(parser)
    add("--to", choices=("text", "svg"), help="what to write (default: svg if OUT ends in .svg)")
    add("--width", metavar="N", type=positive_number, help="columns (default: the terminal's)")
    add("--ascii", action="store_true", help="write text in ASCII alone")
    add(
        "--color",
        choices=("auto", "always", "never"),
        default="auto",
        help="auto, the default, colours a terminal unless NO_COLOR is set",
    )


def run(args: argparse.Namespace) -> None:
    show(output_format=vars(args).pop("to"), **vars(args))
