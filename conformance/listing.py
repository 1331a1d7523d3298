"""The profile `listing`, whose readers neither count nor skip (SPEC.md section 1.1)."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace

from .calling import Outcome, Program
from .manifest import Case
from .verdicts import Check

PROFILE = "listing"
_WAIVED = ("R3.3", "R3.4", "R3.5")


class _BeyondProfileError(Exception):
    """A check has come to a call that counts or skips."""


def cases(every: Iterable[Case]) -> list[Case]:
    """The cases that list rules from the first, with only the runs that do."""
    kept = []
    for case in every:
        if runs := tuple(run for run in case.runs if run.command == "unpack" and run.skip is None):
            tags = tuple(tag for tag in case.requirements if tag not in _WAIVED)
            kept.append(replace(case, runs=runs, requirements=tags))
    return kept


def shortened(check: Check[Program]) -> Check[Program]:
    """A check that has no case and lists first, up to its first call that counts or skips."""

    def test(program: Program) -> None:
        def listing(arguments: list[str], most: int) -> Outcome:
            if arguments[0] == "count" or "--skip" in arguments:
                raise _BeyondProfileError
            return program(arguments, most)

        with suppress(_BeyondProfileError):
            check.test(listing)

    return replace(check, test=test)
