"""`packedfmt fragments`."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from itertools import chain
from typing import TYPE_CHECKING

from packedfmt._base.errors import UsageError

from ._arguments import add_output, output_of

if TYPE_CHECKING:
    from packedfmt.core.model import Pack

SUMMARY = "pack every fragment of each tree, linked pair of trees, or LFG analysis"
EXAMPLE = """\
packedfmt fragments wsj/ -o bank.zarr
packedfmt fragments en.mrg --numbers
packedfmt fragments en.mrg nl.mrg --links en-nl.links -o pairs.zarr
packedfmt fragments parses/ --discard -o lfg.zarr"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "trees", metavar="TREES", help="a file or folder of bracketed trees or of LFG analyses"
    )
    parser.add_argument(
        "target", metavar="TARGET_TREES", nargs="?", help="their translations, in the same order"
    )
    parser.add_argument(
        "more",
        metavar="MORE",
        nargs="*",
        default=[],
        help="LFG analyses may be in any number of files",
    )
    parser.add_argument(
        "--discard", action="store_true", help="add the LFG-DOP fragments that Discard makes"
    )
    parser.add_argument(
        "--links",
        metavar="FILE",
        help="node links such as 0-0 1-2: source node first, a line for each pair of trees",
    )
    parser.add_argument(
        "--numbers",
        action="store_true",
        help="only print the trees, with the numbers by which links name their nodes",
    )
    add_output(parser, required=False)


def run(args: argparse.Namespace) -> None:
    from packedfmt.commands.outputs import write_packs
    from packedfmt.core.model.header import Header
    from packedfmt.tools.fragments.penn import tree_files

    inputs = [
        path for path in (args.trees, args.target, *args.more, args.links) if path is not None
    ]
    if inputs.count("-") > 1:
        raise UsageError("only one of TREES, TARGET_TREES and --links can be standard input")
    if args.numbers:
        _print_numbers(args)
        return
    if args.output is None:
        raise UsageError("name the output with -o")
    if args.links is not None and (args.target is None or args.more):
        raise UsageError("TARGET_TREES and --links go together, after one TREES")
    files = [file for path in inputs for file in tree_files(path)]
    kind, packs = _bank(args, files)
    # The first tree may be one that needs no such label.
    write_packs(output_of(args), packs, {"fragments": kind}, files, Header(features=("or-labels",)))


def _bank(args: argparse.Namespace, files: list[str]) -> tuple[str, Iterable[Pack]]:
    """The kind of bank that the input gives, and its packs."""
    from packedfmt.tools.fragments.dop import tree_packs
    from packedfmt.tools.fragments.dot import pair_packs
    from packedfmt.tools.fragments.lfg_files import analysis_packs, holds_analyses, opened
    from packedfmt.tools.fragments.penn import file_trees, read_trees

    if args.links is not None:
        if args.discard:
            raise UsageError("--discard is for LFG analyses, and does not go with --links")
        return "dot", pair_packs(read_trees(args.trees), read_trees(args.target), args.links)
    rest = opened(files)
    first = next(rest)
    inputs = chain([first], rest)
    if holds_analyses(first):
        return "lfg-dop", analysis_packs(inputs, discard=args.discard)
    if args.discard:
        raise UsageError(f"--discard is for LFG analyses, and {first.label} holds none")
    if args.target is not None:
        raise UsageError(
            "TARGET_TREES and --links go together; for one bank of several files, name their folder"
        )
    return "dop", tree_packs(chain.from_iterable(map(file_trees, inputs)))


def _print_numbers(args: argparse.Namespace) -> None:
    from packedfmt._base.output import publish_file
    from packedfmt.tools.fragments.brackets import bracketed
    from packedfmt.tools.fragments.penn import read_trees

    if args.discard or (args.target, args.links, args.output) != (None, None, None):
        raise UsageError("--numbers prints one side's trees; give it TREES alone")
    with publish_file("-", force=False) as file:
        for tree, _, _ in read_trees(args.trees):
            file.write(f"{bracketed(tree, {n: n for n in range(len(tree))})}\n".encode())
