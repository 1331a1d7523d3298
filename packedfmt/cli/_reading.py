"""Opening the RULES of a command."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager

import packedfmt

from .. import RuleSet
from ._progress import progress


@contextmanager
def reading(args: argparse.Namespace, doing: str, *, show: bool = True) -> Iterator[RuleSet]:
    """The rule set of `add_rules`, with a progress bar for a pass over it."""
    with (
        packedfmt.open(args.rules, format=args.input_format) as rules,
        progress(doing, rules.progress, show=show),
    ):
        yield rules
