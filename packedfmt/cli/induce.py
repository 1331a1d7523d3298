"""`packedfmt induce`."""

from __future__ import annotations

import argparse
import os
from contextlib import AbstractContextManager, ExitStack
from pathlib import Path

from packedfmt._base.errors import UsageError

from ._arguments import add_output, output_of

SUMMARY = "make a pack of each sentence pair in a parallel treebank"
EXAMPLE = """\
packedfmt induce de.conllu en.conllu -o rules.zarr
packedfmt induce de/ en/ --dictionary de-en.tsv --write-links de-en.align -o rules.zarr
packedfmt induce de.conllu en.conllu --align de-en.align -o rules.zarr
packedfmt induce da.conllu en.conllu --align da-en.align --punctuation pnct -o rules.packed"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "source",
        metavar="SOURCE",
        help="the source language's trees: a file or folder in any graph format",
    )
    parser.add_argument("target", metavar="TARGET", help="their translations, in the same order")
    parser.add_argument(
        "--align",
        metavar="FILE",
        help="word links such as 0-0 1-2: from 0, source word first, a line for each pair "
        "(default: the built-in aligner makes them)",
    )
    parser.add_argument(
        "--dictionary",
        metavar="FILE",
        help="translations for the built-in aligner: a table of two columns, or the Ding format",
    )
    parser.add_argument(
        "--write-links",
        metavar="FILE",
        help="save the built-in aligner's links, as --align reads them",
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
    parser.add_argument(
        "--factor",
        metavar="FEATURES",
        type=_relations,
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


def run(args: argparse.Namespace) -> None:
    from packedfmt._base.output import publish_file
    from packedfmt.commands.outputs import write_packs
    from packedfmt.induction import Options, induce
    from packedfmt.structures.links import Link, format_links

    paths = args.source, args.target, args.align, args.dictionary, args.merge_values
    inputs = [path for path in paths if path is not None]
    if inputs.count("-") > 1:
        raise UsageError(
            "only one of SOURCE, TARGET, --align, --dictionary and --merge-values "
            "can be standard input"
        )
    if args.align is not None and (args.dictionary, args.write_links) != (None, None):
        raise UsageError(
            "--align replaces the aligner, so --dictionary and --write-links do nothing"
        )
    if "pred" in (args.factor or ()):
        raise UsageError("--factor takes atomic features, and pred holds the lemma")
    # numpy would start a thread a core for linear algebra, of which there is none.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    defaults = Options()
    options = Options(
        punctuation=defaults.punctuation if args.punctuation is None else args.punctuation,
        obligatory=defaults.obligatory if args.obligatory is None else args.obligatory,
        optional_unaligned=args.optional_unaligned,
        enhanced=args.enhanced,
        factor=args.factor or (),
        merge_values=() if args.merge_values is None else _merges(args.merge_values),
    )
    with ExitStack() as stack:
        if args.scheduler is not None:
            args.workers = stack.enter_context(_cluster(args))
        if saving := args.write_links is not None:
            _check_links_output(args, inputs)
            file = stack.enter_context(publish_file(args.write_links, force=args.force))

        def save(links: list[Link]) -> None:
            file.write(f"{format_links(links)}\n".encode())

        packs = induce(
            args.source,
            args.target,
            args.align,
            options=options,
            dictionary=args.dictionary,
            on_links=save if saving else None,
            workers=args.workers,
        )
        write_packs(output_of(args), packs, options.for_header(), inputs)


def _merges(path: str) -> list[tuple[str, list[str]]]:
    from packedfmt._base.terminal import say
    from packedfmt.tools.features.clusters import read_merges

    merges = read_merges(path)
    if all(len(values) == 1 for _, values in merges):
        say(f"packedfmt: warning: {path}: no row has two values, so nothing is merged")
    return merges


def _cluster(args: argparse.Namespace) -> AbstractContextManager[object]:
    from packedfmt._base.terminal import say
    from packedfmt.tools.induction.cluster import cluster_pool

    if getattr(args, "workers", None) is not None:
        raise UsageError("--scheduler uses the cluster's workers; leave out --workers")
    return cluster_pool(args.scheduler, lambda message: say(f"packedfmt: {message}"))


def _check_links_output(args: argparse.Namespace, inputs: list[str]) -> None:
    def place(name: str) -> Path:
        return Path(os.path.realpath("/dev/stdout" if name == "-" else name))

    links = place(args.write_links)
    if links.is_relative_to(place(args.output)) and links != Path(os.devnull):
        raise UsageError("--write-links and -o need places of their own")
    if any(links.is_relative_to(place(name)) for name in inputs if name != "-"):
        raise UsageError(f"{args.write_links} is an input, or within one; name another file")


def _relations(text: str) -> list[str]:
    return text.replace(",", " ").split()
