"""How one piece of the right program is swapped for a wrong one."""

import pkgutil
from collections.abc import Callable
from dataclasses import dataclass
from unittest import mock

from packedfmt.conformance.verdicts import FailureKind

# How a mistake shows.
WRONG, ACCEPTS, REFUSES = FailureKind.WRONG_OUTPUT, FailureKind.ACCEPTED, FailureKind.REFUSED
MISNAMES, CRASHES, HANGS = FailureKind.WRONG_ERROR, FailureKind.CRASH, FailureKind.HANG
BAD_FILE, WRONG_PACKS = FailureKind.BAD_FILE, FailureKind.WRONG_PACKS


@dataclass(frozen=True)
class Mutant:
    name: str
    #: The requirements of SPEC.md that the mistake goes against.
    breaks: tuple[str, ...]
    symptom: FailureKind
    #: The dotted name of the function that is swapped.
    piece: str
    #: Takes the right function, and then that function's arguments.
    wrong: Callable
    #: For a writer, a form in which the mistake shows.
    writes: str | None
    #: The feature whose cases must catch it, if the mistake is in one.
    feature: str | None

    def applied(self):
        """A context in which the program has the mistake. It raises if the piece is gone."""
        right = pkgutil.resolve_name(self.piece)
        return mock.patch(self.piece, lambda *args, **named: self.wrong(right, *args, **named))


MUTANTS: dict[str, Mutant] = {}


def mutant(piece, breaks, symptom=WRONG, writes=None, feature=None, among=MUTANTS):
    """Register a function as the wrong version of `piece`: a function, or the name of one."""
    if callable(piece):
        piece = f"{piece.__module__}.{piece.__qualname__}"

    def register(wrong):
        name = wrong.__name__.replace("_", "-")
        assert name not in among, name
        among[name] = Mutant(name, tuple(breaks.split()), symptom, piece, wrong, writes, feature)
        return wrong

    return register
