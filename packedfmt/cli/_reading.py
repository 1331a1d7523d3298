"""Opening the RULES of a command."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

import packedfmt
from packedfmt import RuleSet
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import say
from packedfmt.core import formats as _formats

from ._arguments import add_workers as add_workers


@contextmanager
def reading(args: argparse.Namespace, doing: str, *, show: bool = True) -> Iterator[RuleSet]:
    """The rule set of `add_rules`, with a progress bar for a pass over it."""
    with open_rules(args) as rules, progress(doing, rules.progress, show=show):
        yield rules


def open_rules(args: argparse.Namespace, engine: str = "auto") -> RuleSet:
    workers = getattr(args, "workers", None)
    rules = packedfmt.open(args.rules, format=args.input_format, engine=engine, workers=workers)
    if getattr(args, "max_size", None) is not None and _formats.holds_bare_rules(rules.format):
        say(f"{rules.label}: bare rules all have size 1, so --max-size keeps them all")
    return rules
