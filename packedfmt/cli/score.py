"""`packedfmt score`."""

from __future__ import annotations

import argparse
from contextlib import ExitStack

from packedfmt._base.output import publish_file
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import is_terminal
from packedfmt.commands.outputs import check_text_output
from packedfmt.core.writing import WriteJob

from ._arguments import add_max_size, add_rules, add_text_output, positive_number
from ._reading import open_rules

SUMMARY = "write each distinct rule's count, p(target|source) and p(source|target)"
EXAMPLE = """\
packedfmt score rules.zarr --max-size 2
packedfmt score rules.zarr --max-size 3 -o scores.tsv.zst"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    add_max_size(parser)
    parser.add_argument(
        "--max-rules",
        metavar="N",
        type=positive_number,
        help="refuse a job of more than N rules, copies included (default: 100 million)",
    )
    parser.add_argument(
        "--by-sides",
        action="store_true",
        help="score fragments as other rules are (default: both columns give a fragment's "
        "relative frequency by root category)",
    )
    add_text_output(parser)


def run(args: argparse.Namespace) -> None:
    from packedfmt.commands.room import spooled
    from packedfmt.tools.transfer.scoring import MAX_RULES, checked_count, open_table
    from packedfmt.tools.transfer.scoring_conditions import roots_or_sides, sides

    check_text_output(args.output, [args.rules])
    max_rules = args.max_rules or MAX_RULES
    with ExitStack() as stack:
        rules = stack.enter_context(open_rules(args))
        file = stack.enter_context(publish_file(args.output, force=args.force))
        if not rules.rereadable:
            rules = stack.enter_context(spooled(WriteJob(rules, rules.options, None), rules.label))
        with progress("counting", rules.progress):
            total = checked_count(rules, args.max_size, max_rules)
        table = stack.enter_context(open_table(sides if args.by_sides else roots_or_sides))
        with progress("scoring", lambda: (table.done, total), " rules"):
            table.fill(rules, args.max_size, max_rules)
        written = 0
        with progress("writing", lambda: (written, total), show=not is_terminal(args.output)):
            for score in table.scores():
                file.write(f"{score}\n".encode())
                written += score.copies
