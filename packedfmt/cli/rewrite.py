"""`packedfmt rewrite`."""

from __future__ import annotations

import argparse
from contextlib import closing

from packedfmt import commands
from packedfmt._base.output import publish_file
from packedfmt._base.terminal import is_terminal, say
from packedfmt.commands.outputs import text_output

from ._arguments import add_rules, add_text_output, positive_number

SUMMARY = "rewrite MRSs with the ordered rules of a transfer grammar"
EXAMPLE = """\
packedfmt rewrite config.tdl ja.mrs --trace
packedfmt rewrite ja-en.zarr ja.mrs --drop-untranslated --lm en.arpa --best 5"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    parser.add_argument(
        "input", metavar="INPUT", help="MRSs, in a file or a profile; - is standard input"
    )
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
    from packedfmt.converters.mrs import encode  # Late, so that --help starts sooner.

    answers = commands.rewrite(
        args.rules,
        args.input,
        input_format=args.input_format,
        drop_untranslated=args.drop_untranslated,
        fan_out=args.fan_out,
        lm=args.lm,
        best=args.best,
        limit=args.limit,
        show_progress=not (args.trace or is_terminal(args.output)),
    )
    guard = text_output(args.output, [args.rules, args.input, *filter(None, [args.lm])])
    failed = False
    with guard, publish_file(args.output, force=args.force) as file, closing(answers):
        for number, results, dropped, error in answers:
            if error:
                failed = True
                say(f"packedfmt: {error}")
            if args.trace and dropped:
                say(f"input {number}: {dropped:,} dropped as untranslated")
            for place, (_, trace, _, perplexity) in enumerate(results if args.trace else (), 1):
                score = "" if perplexity is None else f", perplexity {perplexity:.2f}"
                fired = " ".join(trace) or "(no rule fired)"
                say(f"input {number}, result {place}{score}: {fired}")
            lines = [f"# {number} results {len(results)}", *(encode(one.mrs) for one in results)]
            file.write("".join(f"{line}\n" for line in lines).encode())
            file.flush()  # The next input may wait for this answer.
    return int(failed)
