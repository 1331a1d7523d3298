"""`packedfmt convert`."""

from __future__ import annotations

import argparse
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path

import packedfmt
from packedfmt import Pack, RuleSet
from packedfmt._base.errors import UsageError
from packedfmt._base.input import open_input
from packedfmt._base.terminal import counted, say
from packedfmt.commands.outputs import output_format, write_packs
from packedfmt.core import formats as _formats
from packedfmt.core.model.header import Header
from packedfmt.core.sets.joining import Joined

from ._arguments import add_output, add_rules, output_of

SUMMARY = "copy packs from one form to another, or find those of enumerated rules"
EXAMPLE = """\
packedfmt convert rules.pl -o rules.zarr
packedfmt convert part1.packed part2.packed -o all.zarr.zip
packedfmt convert more.zarr -o rules.zarr --append
packedfmt convert config.tdl more.mtr --after lexicon.mtr -o grammar.zarr
packedfmt convert rules.zarr --to stream -o - | packedfmt count -"""

_TDL = "tdl"


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser, several=True)
    add_output(parser)
    parser.add_argument(
        "--keep-order",
        action="store_true",
        help="make a pack of each enumerated rule, instead of finding the packs that they share",
    )
    grammar = parser.add_argument_group("a TDL grammar, and files of rules to add to it")
    place = grammar.add_mutually_exclusive_group()
    place.add_argument(
        "--before",
        metavar="NAME",
        help="put the added rules before this file or rule of the grammar "
        "(default: its first file of rules that translate)",
    )
    place.add_argument("--after", metavar="NAME", help="put them after this file or rule")
    grammar.add_argument(
        "--skip-bad",
        action="store_true",
        help="warn of each definition that cannot be imported, and go on without it",
    )


def run(args: argparse.Namespace) -> None:
    if args.rules.count("-") > 1:
        raise UsageError("standard input can be read only once")
    with _packing_reports() as reports:
        _convert(args)
    for report in reports:
        say(report)
    if reports and args.output != "-" and (size := _stored_bytes(Path(args.output))):
        say(f"{args.output}: {counted(size, 'byte')}")


@contextmanager
def _packing_reports() -> Iterator[list[str]]:
    """What the search logs, held back until the output is safe and the progress bar has gone."""
    import logging

    reports: list[str] = []

    class Keeper(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            reports.append(record.getMessage())

    log = logging.getLogger("packedfmt.converters.packing")
    keeper, level = Keeper(), log.level
    log.addHandler(keeper)
    log.setLevel(logging.INFO)
    try:
        yield reports
    finally:
        log.removeHandler(keeper)
        log.setLevel(level)


def _stored_bytes(output: Path) -> int:
    return sum(path.stat().st_size for path in (output, *output.rglob("*")) if path.is_file())


def _open(args: argparse.Namespace, path: str) -> RuleSet:
    find_packs = not (args.keep_order or _formats.holds_bare_rules(output_format(output_of(args))))
    return packedfmt.open(path, format=args.input_format, find_packs=find_packs)


def _convert(args: argparse.Namespace) -> None:
    # No input is kept from being the output: that is replaced only when all have been read.
    if _starts_with_grammar(args):
        _convert_grammar(args)
        return
    if args.before or args.after or args.skip_bad:
        raise UsageError("--before, --after and --skip-bad are for a grammar in TDL")
    if len(args.rules) == 1:
        with _open(args, args.rules[0]) as rules:
            write_packs(output_of(args), rules, rules.options, ())
        return
    with ExitStack() as stack:
        joined = Joined()
        for path in args.rules:
            # Files are closed until their turn, as there may be more than can be open at once.
            with ExitStack() as opened:
                rules = opened.enter_context(_open(args, path))
                if rules.rereadable and _is_stored(path):
                    joined.add(rules, partial(_open, args, path))
                else:
                    joined.add(rules, partial(_kept_open, rules))
                    stack.push(opened.pop_all())
        write_packs(output_of(args), joined, joined.header.options, ())


def _starts_with_grammar(args: argparse.Namespace) -> bool:
    path = args.rules[0]
    # A pipe cannot be looked into twice, and a suffix spares other files the second look.
    if args.input_format or not (path.lower().endswith(".tdl") and Path(path).is_file()):
        return bool(args.input_format == _TDL)
    with open_input(path) as file:
        return _formats.of_content(file) == _TDL


def _convert_grammar(args: argparse.Namespace) -> None:
    path, *added = args.rules
    if (args.before or args.after) and not added:
        raise UsageError("--before and --after place added rules; name their files too")
    output_format(output_of(args))  # A wrong name is better refused before the work.
    read: Callable[..., tuple[Header, Iterator[Pack]]] = _formats.named(_TDL).read
    choices = {"before": args.before, "after": args.after, "skip_bad": args.skip_bad}
    with open_input(path) as file:
        header, packs = read(file, added=added, warn=say, **choices)
    # A grammar's sources say more than its export, so that may not replace them.
    write_packs(output_of(args), packs, header.options, args.rules, header)


@contextmanager
def _kept_open(rules: RuleSet) -> Iterator[RuleSet]:
    yield rules


def _is_stored(path: str) -> bool:
    """A zip that came through a pipe can be read again, but not opened again."""
    return path != "-" and (Path(path).is_file() or Path(path).is_dir())
