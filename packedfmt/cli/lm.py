"""`packedfmt lm`."""

from __future__ import annotations

import argparse
import os
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO

from packedfmt._base.errors import PackedError, UsageError

from ._arguments import add_text_output, positive_number

if TYPE_CHECKING:
    from packedfmt.induction import Options
    from packedfmt.structures.graph import Graph
    from packedfmt.tools.lm.evaluation import Figures

SUMMARY = "count, train and evaluate deep syntax language models"
EXAMPLE = """\
packedfmt lm counts en.conllu --order 3
packedfmt lm train en.conllu -o en.arpa.gz
packedfmt lm eval en.arpa.gz held-out.conllu"""

_HEADINGS = ("</s>", "order", "n-grams", "coverage", "perplexity", "with <unk>")


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(metavar="{counts,train,eval}", required=True)

    def action(name: str, summary: str) -> argparse.ArgumentParser:
        example = next(line for line in EXAMPLE.splitlines() if line.split()[2] == name)
        description = f"{summary[0].upper()}{summary[1:]}."
        epilog = f"example:\n  {example}"
        return actions.add_parser(name, help=summary, description=description, epilog=epilog)

    counts = action("counts", "list the n-grams on the paths from the top, as words<TAB>count")
    train = action("train", "write a smoothed model in ARPA format")
    evaluate = action("eval", "give a model's perplexity and n-gram coverage")
    evaluate.add_argument("model", metavar="MODEL", help="an ARPA file, compressed or not")
    evaluate.add_argument("--json", action="store_true", help="print the figures as JSON")
    for each, job in ((counts, _counts), (train, _train), (evaluate, _evaluate)):
        each.set_defaults(job=job)
        _add_trees(each)
    for each in (counts, train):
        each.add_argument(
            "--order",
            metavar="N",
            type=_order,
            default=3,
            help="the most words in an n-gram (default: 3)",
        )
        each.add_argument(
            "--no-end-markers",
            dest="end_markers",
            action="store_false",
            help="put no </s> below the leaves",
        )
        add_text_output(each)


def _add_trees(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "trees", metavar="TREES", help="a file or folder in any graph format; - is standard input"
    )
    parser.add_argument(
        "--punctuation",
        metavar="RELATIONS",
        default="punct",
        help="drop the leaves that have one of these comma-separated relations (default: punct)",
    )


def _order(text: str) -> int:
    from packedfmt.tools.lm.arpa import MAX_ORDER

    if (order := positive_number(text)) > MAX_ORDER:
        raise argparse.ArgumentTypeError(f"the limit is {MAX_ORDER}")
    return order


def run(args: argparse.Namespace) -> None:
    args.job(args)


def _counts(args: argparse.Namespace) -> None:
    from packedfmt.lm import count_ngrams

    with _output(args) as file:
        with _graphs(args, "counting") as graphs:
            counts = count_ngrams(
                graphs, args.order, options=_options(args), end_markers=args.end_markers
            )
        for ngram in sorted(counts):
            file.write(f"{' '.join(ngram)}\t{counts[ngram]}\n".encode())


def _train(args: argparse.Namespace) -> None:
    from packedfmt.lm import train

    with _output(args) as file:
        with _graphs(args, "training") as graphs:
            model = train(graphs, args.order, options=_options(args), end_markers=args.end_markers)
        model.write(file)


def _evaluate(args: argparse.Namespace) -> None:
    import json
    from dataclasses import asdict

    from packedfmt.lm import Model, evaluate

    if args.model == args.trees == "-":
        raise UsageError("only one of MODEL and TREES can be standard input")
    model = Model.load(args.model)
    with _graphs(args, "evaluating") as graphs:
        results = evaluate(model, graphs, options=_options(args))
    if args.json:
        print(json.dumps([asdict(figures) for figures in results], indent=2))
        return
    rows = [_HEADINGS, *map(_row, results)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for first, *others in rows:
        print(first.ljust(widths[0]), *map(str.rjust, others, widths[1:]), sep="  ")


def _row(figures: Figures) -> tuple[str, ...]:
    def shown(value: float | None, form: str) -> str:
        return "-" if value is None else format(value, form)

    return (
        "with" if figures.end_markers else "without",
        str(figures.order),
        str(figures.ngrams),
        shown(figures.coverage, ".2%"),
        shown(figures.perplexity, ".2f"),
        shown(figures.perplexity_with_unknown, ".2f"),
    )


def _options(args: argparse.Namespace) -> Options:
    from packedfmt.induction import Options

    return Options(punctuation=args.punctuation.replace(",", " ").split())


@contextmanager
def _graphs(args: argparse.Namespace, doing: str) -> Iterator[Iterator[Graph]]:
    from packedfmt._base.reporting import progress
    from packedfmt.structures.treebanks import open_trees

    with open_trees(args.trees) as trees, progress(doing, trees.progress):
        try:
            yield trees.graphs()
        except PackedError as error:
            raise error.locate(path=trees.label) from None


def _output(args: argparse.Namespace) -> AbstractContextManager[BinaryIO]:
    from packedfmt._base.output import publish_file
    from packedfmt.commands.outputs import check_text_output

    output, trees = (Path(os.path.realpath(name)) for name in (args.output, args.trees))
    if "-" not in (args.output, args.trees) and output.is_relative_to(trees):
        raise UsageError(f"{args.output} is the input, or within it; name another file")
    check_text_output(args.output, [args.trees])
    return publish_file(args.output, force=args.force)
