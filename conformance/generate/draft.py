"""How a generator module declares a case."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from ..manifest import Call
from ..repeats import Repeats
from . import oracle
from .packs import NO_FEATURES, RawHeader, RawPack


class RawSet(NamedTuple):
    """A rule set, valid or not, in no form yet."""

    packs: Sequence[RawPack]
    header: RawHeader = NO_FEATURES
    version: int = 1
    options: tuple[tuple[str, str], ...] = ()


#: A file's bytes, or a folder's files by their paths in it. `forms` turns a `RawSet` into a case
#: of each level, whichever level it was declared with.
Input = bytes | Repeats | Mapping[str, bytes] | RawSet


@dataclass(frozen=True, slots=True)
class Draft:
    """A case with its input in memory, and all expected output as the `text` of its runs."""

    #: Lower-case words and hyphens. The case is called LEVEL/valid/NAME or LEVEL/invalid/NAME.
    name: str
    about: str
    level: str
    section: str
    #: The requirements that it tests, with spaces between: "R6.1 R6.2".
    tags: str
    input: Input
    runs: Sequence[Call]
    valid: bool = True
    features: tuple[str, ...] = ()
    #: As in `Case`.
    portable: bool = False


@dataclass(frozen=True)
class Topic:
    """The cases of one level that test the same requirements."""

    level: str
    section: str
    tags: str

    def valid(self, name: str, about: str, given: Input, *runs: Call) -> Draft:
        tags = self.tags
        for run in runs:
            tags += " R3.3" if run.command == "count" else " R3.1 R4.1"
            tags += " R3.2" * bool(run.max_size) + " R3.4" * bool(run.skip)
        return Draft(name, about, self.level, self.section, tags, given, runs)

    def invalid(
        self,
        name: str,
        about: str,
        given: Input,
        errors: str,
        before: Sequence[RawPack] = (),
        mentions: str | None = None,
    ) -> Draft:
        run = replace(refusal(errors, before=before), mentions=mentions)
        return self.refused(name, about, given, run)

    def refused(self, name: str, about: str, given: Input, *runs: Call) -> Draft:
        """An invalid case whose runs are not just one refusal to unpack."""
        return Draft(name, about, self.level, self.section, self.tags, given, runs, valid=False)


def _digits(number: int | None) -> str | None:
    return None if number is None else str(number)


def unpack(
    packs: Sequence[RawPack],
    *,
    max_size: int | None = None,
    skip: int | None = None,
    limit: int | None = None,
) -> Call:
    lines = oracle.lines(packs, max_size, skip or 0)
    # `islice` takes no number above 2^63.
    text = "".join(islice(lines, limit) if limit is None or limit < 2**31 else lines)
    return Call(
        command="unpack",
        max_size=_digits(max_size),
        skip=_digits(skip),
        limit=_digits(limit),
        text=text,
    )


def count(packs: Sequence[RawPack], *, max_size: int | None = None, each: bool = False) -> Call:
    counts = [(pack.id, oracle.count(pack, max_size)) for pack in packs]
    table = "".join(f"{name}\t{rules}\n" for name, rules in counts)
    text = table if each else f"{sum(rules for _, rules in counts)}\n"
    return Call(command="count", max_size=_digits(max_size), each=each, text=text)


def refusal(errors: str, *, before: Sequence[RawPack] = (), command: str = "unpack") -> Call:
    """A run that ends with one of `errors`, perhaps after rules of the packs `before`."""
    lines = "".join(oracle.lines(before)) if command == "unpack" else ""
    return Call(command=command, errors=tuple(sorted(set(errors.split()))), before=lines)
