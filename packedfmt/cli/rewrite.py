"""`packedfmt rewrite`."""

from __future__ import annotations

import argparse
from importlib import import_module
from math import inf
from types import ModuleType
from typing import TYPE_CHECKING

from packedfmt._base.errors import PackedError, UsageError
from packedfmt._base.input import InputFile, open_input
from packedfmt._base.output import publish_file
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import is_terminal, say
from packedfmt.commands.outputs import check_text_output

from ._arguments import add_rules, add_text_output, positive_number
from ._reading import open_rules

if TYPE_CHECKING:
    from packedfmt.structures.treebanks import Passage
    from packedfmt.tools.rewriting.engine import Result, Rewriter
    from packedfmt.tools.rewriting.ranking import Ranker

SUMMARY = "rewrite MRSs with the ordered rules of a transfer grammar"
EXAMPLE = """\
packedfmt rewrite config.tdl ja.mrs --trace
packedfmt rewrite ja-en.zarr ja.mrs --drop-untranslated --lm en.arpa --best 5"""

_HEAD_BYTES = 2**16


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    parser.add_argument("input", metavar="INPUT", help="MRSs in SimpleMRS; - is standard input")
    parser.add_argument(
        "--trace", action="store_true", help="tell on standard error which rules made each result"
    )
    parser.add_argument(
        "--drop-untranslated",
        action="store_true",
        help="drop the results that still hold a predicate of the input",
    )
    parser.add_argument(
        "--fan-out",
        metavar="N",
        type=positive_number,
        help="follow only the N branches on which most rules have fired (default: all)",
    )
    parser.add_argument(
        "--lm",
        metavar="MODEL",
        help="rank the results by perplexity: a model from 'lm train', or target MRSs from which "
        "to train a model of triples",
    )
    parser.add_argument(
        "--best", metavar="N", type=positive_number, help="print at most N results for each input"
    )
    parser.add_argument(
        "--limit",
        metavar="N",
        type=positive_number,
        help="give up on an input when a rule leads to more than N MRSs, or takes more work than "
        "so many would (default: 5000)",
    )
    add_text_output(parser)


def run(args: argparse.Namespace) -> int:
    from packedfmt.tools.rewriting.engine import encode

    inputs = [args.rules, args.input, *filter(None, [args.lm])]
    if inputs.count("-") > 1:
        raise UsageError("only one of RULES, INPUT and MODEL can be standard input")
    check_text_output(args.output, inputs)
    shows_progress = not (args.trace or is_terminal(args.output))
    failed = False
    with open_input(args.input) as source, publish_file(args.output, force=args.force) as file:
        rewriter = _rewriter(args)
        ranker = None if args.lm is None else _ranker(args.lm)
        with progress("rewriting", source.progress, show=shows_progress):
            try:
                for number, passage in enumerate(_mrs().cut(source), 1):
                    results = _results(rewriter, passage, number, source)
                    failed |= results is None
                    chosen = _choose(results or [], number, ranker, args)
                    lines = [f"# {number} results {len(chosen)}", *map(encode, chosen)]
                    file.write("".join(f"{line}\n" for line in lines).encode())
                    file.flush()  # The next input may wait for this answer.
            except PackedError as error:
                raise error.locate(path=source.label) from None
    return int(failed)


def _mrs() -> ModuleType:
    """Converters are plug-ins, which the core does not import by statement."""
    return import_module("packedfmt.converters.mrs")


def _rewriter(args: argparse.Namespace) -> Rewriter:
    from packedfmt.structures.grammar_packs import grammar_of
    from packedfmt.tools.rewriting.engine import DEFAULT_LIMIT, Rewriter

    with open_rules(args) as rules:
        try:
            if "rewrite" not in rules.features:
                cause = "holds unordered transfer rules, not rewrite rules; 'translate' runs those"
                raise PackedError("not-mrs-rules", cause)
            grammar = grammar_of(rules.header, rules)
            return Rewriter(grammar, limit=args.limit or DEFAULT_LIMIT, fan_out=args.fan_out)
        except PackedError as error:
            raise error.locate(path=rules.label) from None


def _ranker(path: str) -> Ranker:
    from packedfmt._base.decoding import sniff_text
    from packedfmt.lm import Model
    from packedfmt.tools.lm import arpa
    from packedfmt.tools.rewriting.ranking import Ranker

    mrs = _mrs()
    with open_input(path) as file:
        try:
            if mrs.recognizes(sniff_text(file.head(_HEAD_BYTES))):
                return Ranker.trained_on(mrs.parse(one, enhanced=False) for one in mrs.cut(file))
            return Ranker(Model(arpa.read(file)))
        except PackedError as error:
            raise error.locate(path=file.label) from None


def _results(
    rewriter: Rewriter, passage: Passage, number: int, source: InputFile
) -> list[Result] | None:
    """None, after a message, for a fault that the other inputs do not share."""
    try:
        return rewriter.rewrite(_mrs().read_as_spelt(passage))
    except PackedError as error:
        if error.code == "missing-extra":
            raise
        error.cause = f"input {number}: {error.cause}"
        say(f"packedfmt: {error.locate(path=source.label, line=passage.line)}")
        return None


def _choose(
    results: list[Result], number: int, ranker: Ranker | None, args: argparse.Namespace
) -> list[Result]:
    kept = [result for result in results if not (args.drop_untranslated and result.untranslated)]
    scores = _perplexities(kept, number, ranker) if ranker else {}
    chosen = sorted(kept, key=lambda result: scores.get(result, inf))[: args.best]
    if args.trace:
        if dropped := len(results) - len(kept):
            say(f"input {number}: {dropped:,} dropped as untranslated")
        for place, result in enumerate(chosen, 1):
            score = f", perplexity {scores[result]:.2f}" if result in scores else ""
            fired = " ".join(result.trace) or "(no rule fired)"
            say(f"input {number}, result {place}{score}: {fired}")
    return chosen


def _perplexities(results: list[Result], number: int, ranker: Ranker) -> dict[Result, float]:
    """Of each result that has a predication."""
    from packedfmt.structures.treebanks import Passage
    from packedfmt.tools.rewriting.engine import encode

    parse = _mrs().parse
    graphs = {r: parse(Passage(1, encode(r)), enhanced=False) for r in results if r.mrs.rels}
    if len(graphs) > 1 and not any(map(ranker.knows_any, graphs.values())):
        say(f"packedfmt: warning: input {number}: the model knows no predicate of its results")
    return {result: ranker.perplexity(graph) for result, graph in graphs.items()}
