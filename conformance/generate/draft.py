"""How a generator module declares a case."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import islice

from ..manifest import Run
from . import oracle
from .packs import Pack

#: A file's bytes, or a folder's files by their paths in it.
Input = bytes | Mapping[str, bytes]


@dataclass(frozen=True, slots=True, kw_only=True)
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
    runs: Sequence[Run]
    valid: bool = True
    features: tuple[str, ...] = ()
    #: The end of the input's name, where it is not the level's usual one.
    suffix: str | None = None


def _digits(number: int | None) -> str | None:
    return None if number is None else str(number)


def unpack(
    packs: Sequence[Pack],
    *,
    max_size: int | None = None,
    skip: int | None = None,
    limit: int | None = None,
) -> Run:
    lines = oracle.lines(packs, max_size, skip or 0)
    # `islice` takes no number above 2^63.
    text = "".join(islice(lines, limit) if limit is None or limit < 2**31 else lines)
    return Run(
        command="unpack",
        max_size=_digits(max_size),
        skip=_digits(skip),
        limit=_digits(limit),
        text=text,
    )


def count(packs: Sequence[Pack], *, max_size: int | None = None, each: bool = False) -> Run:
    counts = [(pack.id, oracle.count(pack, max_size)) for pack in packs]
    table = "".join(f"{name}\t{rules}\n" for name, rules in counts)
    text = table if each else f"{sum(rules for _, rules in counts)}\n"
    return Run(command="count", max_size=_digits(max_size), each=each, text=text)


def refusal(errors: str, *, before: Sequence[Pack] = (), command: str = "unpack") -> Run:
    """A run that ends with one of `errors`, perhaps after rules of the packs `before`."""
    lines = "".join(oracle.lines(before)) if command == "unpack" else ""
    return Run(command=command, errors=tuple(sorted(set(errors.split()))), before=lines)
