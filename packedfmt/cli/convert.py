"""`packedfmt convert`."""

from __future__ import annotations

import argparse
from collections.abc import Generator
from contextlib import ExitStack, closing

import packedfmt

from .. import Pack, RuleSet
from ._arguments import UsageError, add_output, add_rules
from ._writing import write_packs

SUMMARY = "copy packs from one form to another, joining the inputs in order"
EXAMPLE = """\
packedfmt convert rules.pl -o rules.zarr
packedfmt convert part1.packed part2.packed -o all.zarr.zip
packedfmt convert rules.zarr --to stream -o - | packedfmt count -"""


def configure(parser: argparse.ArgumentParser) -> None:
    add_rules(parser, several=True)
    add_output(parser)


def run(args: argparse.Namespace) -> None:
    if args.rules.count("-") > 1:
        raise UsageError("standard input can be read only once")
    # No input is kept from being the output: that is replaced only when all have been read.
    if len(args.rules) == 1:
        with packedfmt.open(args.rules[0], format=args.input_format) as rules:
            write_packs(args, rules, rules.options, ())
        return
    with ExitStack() as stack:
        pipes: dict[int, RuleSet] = {}
        settings = []
        for position, path in enumerate(args.rules):
            # Files are closed until their turn, as there may be more than can be open at once.
            with ExitStack() as opened:
                rules = opened.enter_context(packedfmt.open(path, format=args.input_format))
                settings.append(set(rules.options.items()))
                if not rules.rereadable:
                    pipes[position] = rules
                    stack.push(opened.pop_all())
        agreed = dict(sorted(set.intersection(*settings)))
        write_packs(args, stack.enter_context(closing(_joined(args, pipes))), agreed, ())


def _joined(args: argparse.Namespace, pipes: dict[int, RuleSet]) -> Generator[Pack, None, None]:
    for position, path in enumerate(args.rules):
        if position in pipes:
            yield from pipes[position]
        else:
            with packedfmt.open(path, format=args.input_format) as rules:
                yield from rules
