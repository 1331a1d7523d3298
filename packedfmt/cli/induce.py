"""`packedfmt induce`."""

from __future__ import annotations

import argparse

from ._arguments import UsageError, add_output

SUMMARY = "make a pack of each sentence pair in a parallel treebank"
EXAMPLE = """\
packedfmt induce de.conllu en.conllu --align de-en.align -o rules.zarr
packedfmt induce da.conllu en.conllu --align da-en.align --punctuation pnct -o rules.packed"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="SOURCE", help="the source language's trees, in CoNLL-U")
    parser.add_argument("target", metavar="TARGET", help="their translations, in the same order")
    parser.add_argument(
        "--align",
        metavar="FILE",
        required=True,
        help="word links such as 0-0 1-2: from 0, source word first, a line for each pair",
    )
    add_output(parser)
    parser.add_argument(
        "--punctuation",
        metavar="RELATIONS",
        type=_relations,
        help="drop the leaves that have one of these comma-separated relations (default: punct)",
    )
    parser.add_argument(
        "--obligatory",
        metavar="RELATIONS",
        type=_relations,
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


def run(args: argparse.Namespace) -> None:
    from ..induction import Options, induce
    from ._writing import write_packs

    inputs = [args.source, args.target, args.align]
    if inputs.count("-") > 1:
        raise UsageError("only one of SOURCE, TARGET and --align can be standard input")
    defaults = Options()
    options = Options(
        punctuation=defaults.punctuation if args.punctuation is None else args.punctuation,
        obligatory=defaults.obligatory if args.obligatory is None else args.obligatory,
        optional_unaligned=args.optional_unaligned,
        enhanced=args.enhanced,
    )
    packs = induce(args.source, args.target, args.align, options=options)
    write_packs(args, packs, options.for_header(), inputs)


def _relations(text: str) -> list[str]:
    return text.replace(",", " ").split()
