"""`packedfmt lookup`."""

from __future__ import annotations

import argparse
import os

from packedfmt import RuleSet
from packedfmt._base.errors import UsageError
from packedfmt._base.output import publish_file
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import is_terminal, printable
from packedfmt.commands.outputs import output_format, write_packs
from packedfmt.core.text import PREAMBLE

from ._arguments import add_max_size, add_output, add_rules, output_of
from ._reading import open_rules

SUMMARY = "find the rules that fit some sentences"
EXAMPLE = """\
packedfmt lookup rules.zarr test.conllu --max-size 3
packedfmt lookup rules.zarr test.conllu --ignore-features -o test-rules.zarr
packedfmt lookup rules.zarr --index"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser)
    sentences = parser.add_argument(
        "sentences",
        metavar="SENTENCES",
        help="source trees: a file or folder in any graph format; - is standard input; "
        "not needed with --index",
    )
    sentences.required = False  # With nargs="?", no option could stand between it and RULES.
    add_max_size(parser)
    parser.add_argument(
        "--ignore-features", action="store_true", help="compare only predicates and edges"
    )
    parser.add_argument(
        "--index",
        action="store_true",
        help="make or check the archive's index now (default: it is made when first needed)",
    )
    filtering = "write the parts of packs that hold the fitting rules, and list none"
    add_output(parser.add_argument_group("filtering", filtering), required=False)


def run(args: argparse.Namespace) -> None:
    _check_usage(args)
    # numpy would start a thread a core for linear algebra, of which there is none.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with open_rules(args) as rules:
        if args.index:
            _index(rules)
        if args.output is not None:
            _filter(rules, args)
        elif args.sentences is not None:
            _list(rules, args)


def _check_usage(args: argparse.Namespace) -> None:
    if args.sentences is None and (args.output is not None or not args.index):
        raise UsageError("name the SENTENCES to look up; only --index needs none")
    if args.rules == args.sentences == "-":
        raise UsageError("only one of RULES and SENTENCES can be standard input")
    if args.output is None:
        if args.output_format or args.force or args.append:
            raise UsageError("--to, --force and --append need -o")
        return
    output_format(output_of(args))


def _index(rules: RuleSet) -> None:
    from packedfmt.tools.transfer.index import store_index

    done = [0]
    total = len(rules) if rules.format == "archive" else None
    with progress("indexing", lambda: (done[-1], total)):
        done.extend(store_index(rules))


def _filter(rules: RuleSet, args: argparse.Namespace) -> None:
    from packedfmt.tools.transfer.lookup import Lookup, read_queries

    sentences = read_queries(args.sentences, rules.options, ignore_features=args.ignore_features)
    packs = Lookup(rules).packs((query for _, query in sentences), args.max_size)
    write_packs(output_of(args), packs, rules.options, [args.rules, args.sentences], rules.header)


def _list(rules: RuleSet, args: argparse.Namespace) -> None:
    from packedfmt.tools.transfer.lookup import Lookup, read_queries

    sentences = read_queries(args.sentences, rules.options, ignore_features=args.ignore_features)
    lookup, done = Lookup(rules), 0
    with (
        publish_file("-", force=False) as file,
        progress("looking up", lambda: (done, None), " sentences", show=not is_terminal("-")),
    ):
        for name, query in sentences:
            # The preamble waits, so that input that fails at once prints nothing.
            file.write((b"" if done else PREAMBLE) + f"% sentence {printable(name)}\n".encode())
            for rule in lookup.rules(query, args.max_size):
                file.write(f"{rule}\n".encode())
            file.flush()  # The next sentence may wait for this answer.
            done += 1
        if not done:
            file.write(PREAMBLE)
