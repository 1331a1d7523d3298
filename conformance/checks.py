"""All the checks, and choosing among them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from fnmatch import fnmatchcase
from pathlib import Path
from typing import TYPE_CHECKING

from . import clients, listing, manifest, readers, servers, wire, writers
from .calling import Program
from .manifest import FOLDER, SCORES, Case
from .verdicts import Check, Subject

if TYPE_CHECKING:
    from .remote import Remote

FILE_LEVELS = ("core", "stream", "archive")
#: A level of files that is tested only if it is named.
COMPACT = "compact"
SERVICE = clients.LEVEL


def features(folder: Path = FOLDER) -> list[str]:
    return sorted({name for case in manifest.load(folder) for name in case.features} - {SCORES})


def levels(folder: Path = FOLDER) -> list[str]:
    """The levels that can be asked for, extensions included."""
    return [*FILE_LEVELS, COMPACT, SERVICE, *features(folder), SCORES]


def is_server(command: Sequence[str]) -> bool:
    return bool(command) and command[0].startswith(("grpc://", "grpcs://"))


def for_program(
    levels: Collection[str] = FILE_LEVELS,
    forms: Collection[str] = (),
    folder: Path = FOLDER,
    *,
    listing_only: bool = False,
) -> list[Check[Program]]:
    """The checks of a reader of `levels` or, with `forms`, of its writing those."""
    cases = _cases(levels, folder)
    if forms:
        return [
            writers.check(case, folder, form)
            for form in dict.fromkeys(forms)
            for case in filter(writers.applies_to, cases)
        ]
    narrowed = listing.cases if listing_only else list
    checks = [
        (writers.copy_check if SCORES in case.features else readers.check)(case, folder)
        for case in narrowed(cases)
    ]
    if SERVICE in levels:
        served = filter(wire.is_servable, _cases([*FILE_LEVELS, *levels], folder))
        checks += [clients.check(case, folder) for case in narrowed(served)]
        blocks = filter(wire.is_at_a_block_limit, _cases([COMPACT, *levels], folder))
        checks += [clients.check_block(case, folder) for case in blocks if not listing_only]
        checks += map(listing.shortened, clients.OWN) if listing_only else clients.OWN
    return checks


def for_server(features: Collection[str] = (), folder: Path = FOLDER) -> list[Check[Remote]]:
    from . import served  # Late, as it loads protobuf.

    sent = filter(servers.applies_to, _cases([*FILE_LEVELS, *features], folder))
    return [*(servers.check(case, folder) for case in sent), *servers.OWN, *served.CHECKS]


def names(folder: Path = FOLDER) -> set[str]:
    """The name of every check, of any kind."""
    every = levels(folder)
    programs = for_program(every, (), folder) + for_program(every, writers.FORMS, folder)
    return {check.name for check in programs} | {check.name for check in for_server(every, folder)}


def matching(
    checks: Iterable[Check[Subject]], only: Collection[str] = (), skip: Collection[str] = ()
) -> list[Check[Subject]]:
    """The checks that a pattern of `only` fits, if there is any, and none of `skip`.

    A pattern is a name with wildcards, a folder of names, a requirement or a section.
    """

    def fits(check: Check[Subject], pattern: str) -> bool:
        return (
            pattern in check.requirements
            or f"{check.section}.".startswith(f"{pattern}.")
            or fnmatchcase(check.name, pattern)
            or fnmatchcase(check.name, f"{pattern.rstrip('/')}/*")
        )

    return [
        check
        for check in checks
        if (not only or any(fits(check, pattern) for pattern in only))
        and not any(fits(check, pattern) for pattern in skip)
    ]


def _cases(levels: Collection[str], folder: Path) -> list[Case]:
    claimed = set(levels)
    # An extension alone is tested in each of the usual forms.
    if claimed.isdisjoint((*FILE_LEVELS, COMPACT, SERVICE)):
        claimed.update(FILE_LEVELS)
    return [case for case in manifest.load(folder) if {case.level, *case.features} <= claimed]
