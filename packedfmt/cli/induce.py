"""`packedfmt induce`."""

from __future__ import annotations

import argparse

from packedfmt import commands

from ._arguments import (
    add_description,
    add_output,
    add_parallel_treebank,
    add_punctuation,
    name_list,
)

SUMMARY = "make a pack of each sentence pair in a parallel treebank"
EXAMPLE = """\
packedfmt induce de.conllu en.conllu -o rules.zarr
packedfmt induce de/ en/ --dictionary de-en.tsv --write-links de-en.align -o rules.zarr
packedfmt induce de.conllu en.conllu --align de-en.align -o rules.zarr
packedfmt induce da.conllu en.conllu --align da-en.align --punctuation pnct -o rules.packed"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_parallel_treebank(parser)
    parser.add_argument(
        "--write-links",
        metavar="FILE",
        help="save the built-in aligner's links, as --align reads them",
    )
    add_output(parser)
    add_punctuation(parser)
    parser.add_argument(
        "--obligatory",
        metavar="RELATIONS",
        type=name_list,
        help="never cut the dependents that have one of these comma-separated relations, or a "
        "subtype (default: those of function words, such as aux, case and det)",
    )
    parser.add_argument(
        "--optional-unaligned",
        action="store_true",
        help="let rules leave out the words that have no link",
    )
    parser.add_argument(
        "--enhanced",
        action="store_true",
        help="keep enhanced dependencies (DEPS) as reentrancy",
    )
    parser.add_argument(
        "--factor",
        metavar="FEATURES",
        type=name_list,
        action="extend",
        help="let rules leave out these comma-separated atomic features, such as Number,Tense; "
        "each one that a rule keeps adds 1 to its size",
    )
    parser.add_argument(
        "--merge-values",
        metavar="TABLE",
        help="count as one the values that share a row of this table, as 'features' prints it",
    )
    parser.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="do the work on the Dask cluster at tcp://HOST:PORT (needs the extra `dask`)",
    )
    parser.add_argument(
        "--keep-sentences",
        action="store_true",
        help="store the text of each pair's two sentences as notes of its pack",
    )
    add_description(parser)


def run(args: argparse.Namespace) -> None:
    commands.induce(**{name: value for name, value in vars(args).items() if value is not None})
