"""Short ways to declare a case of the level `core`."""

from __future__ import annotations

from collections.abc import Sequence

from ..manifest import Run
from . import packs
from .draft import Draft, refusal, unpack
from .packs import Pack


def valid(
    name: str, about: str, section: str, tags: str, given: str | Sequence[Pack], *runs: Run
) -> Draft:
    """Packs or their text. Packs with no `runs` are unpacked whole."""
    if not isinstance(given, str):
        runs = runs or (unpack(given),)
        given = packs.text(given)
    for run in runs:
        tags += " R3.3" if run.command == "count" else " R3.1 R4.1"
        tags += " R3.2" * bool(run.max_size) + " R3.4" * bool(run.skip)
    data = given.encode()
    return Draft(
        name=name, about=about, level="core", section=section, tags=tags, input=data, runs=runs
    )


def invalid(
    name: str,
    about: str,
    section: str,
    tags: str,
    given: str | bytes,
    errors: str,
    before: Sequence[Pack] = (),
    commands: Sequence[str] = ("unpack",),
) -> Draft:
    return Draft(
        name=name,
        about=about,
        level="core",
        section=section,
        tags=tags,
        input=given.encode() if isinstance(given, str) else given,
        runs=[refusal(errors, before=before, command=command) for command in commands],
        valid=False,
    )
