"""`packedfmt lm`."""

from __future__ import annotations

import argparse
import json
from dataclasses import asdict
from typing import Any

from packedfmt import commands
from packedfmt._base.guard import check_output
from packedfmt.commands._lm import MAX_ORDER, Figures

from ._arguments import add_punctuation, add_skip_bad, add_text_output, positive_number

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
    evaluate.add_argument(
        "--json", dest="as_json", action="store_true", help="print the figures as JSON"
    )
    jobs = {counts: commands.lm_counts, train: commands.lm_train, evaluate: _evaluate}
    for each, job in jobs.items():
        each.set_defaults(job=job)
        trees = "a file or folder in any graph format; - is standard input"
        each.add_argument("trees", metavar="TREES", help=trees)
        add_punctuation(each)
        add_skip_bad(each)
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


def _order(text: str) -> int:
    if (order := positive_number(text)) > MAX_ORDER:
        raise argparse.ArgumentTypeError(f"the limit is {MAX_ORDER}")
    return order


def run(args: argparse.Namespace) -> None:
    job = vars(args).pop("job")
    job(**vars(args))


def _evaluate(as_json: bool, **arguments: Any) -> None:
    check_output("-", [arguments["model"], arguments["trees"]])
    results = commands.lm_eval(**arguments)
    if as_json:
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
