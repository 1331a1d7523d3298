"""`packedfmt convert`."""

import argparse

from packedfmt.commands import convert

from ._arguments import add_description, add_max_size, add_output, add_rules, add_skip_bad_rules

SUMMARY = "copy packs from one form to another, or find those of enumerated rules"
EXAMPLE = """\
packedfmt convert rules.pl -o rules.zarr
packedfmt convert part1.packed part2.packed -o all.zarr.zip
packedfmt convert more.zarr -o rules.zarr --append
packedfmt convert config.tdl more.mtr --after lexicon.mtr -o grammar.zarr
packedfmt convert rules.zarr -o rules.packed --compact
packedfmt convert rules.zarr --to stream -o - | packedfmt count -"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser, several=True)
    add_output(parser)
    parser.add_argument(
        "--keep-order",
        action="store_true",
        help="make a pack of each enumerated rule, instead of finding the packs that they share",
    )
    add_max_size(parser)
    add_skip_bad_rules(parser)
    add_description(parser)
    grammar = parser.add_argument_group("a TDL grammar, and files of rules to add to it")
    place = grammar.add_mutually_exclusive_group()
    place.add_argument(
        "--before",
        metavar="NAME",
        help="put the added rules before this file or rule of the grammar "
        "(default: its first file of rules that translate)",
    )
    place.add_argument("--after", metavar="NAME", help="put them after this file or rule")


def run(args: argparse.Namespace) -> None:
    convert(**vars(args))
