"""Short ways to declare a case of the level `core`."""

from __future__ import annotations

from collections.abc import Sequence

from ..manifest import Call
from . import packs
from .draft import Draft, Topic, refusal, unpack
from .packs import RawPack


def valid(
    name: str, about: str, section: str, tags: str, given: str | Sequence[RawPack], *runs: Call
) -> Draft:
    """Packs or their text. Packs with no `runs` are unpacked whole."""
    if not isinstance(given, str):
        runs = runs or (unpack(given),)
        given = packs.text(given)
    return Topic("core", section, tags).valid(name, about, given.encode(), *runs)


def invalid(
    name: str,
    about: str,
    section: str,
    tags: str,
    given: str | bytes,
    errors: str,
    before: Sequence[RawPack] = (),
    commands: Sequence[str] = ("unpack",),
) -> Draft:
    data = given.encode() if isinstance(given, str) else given
    runs = (refusal(errors, before=before, command=command) for command in commands)
    return Topic("core", section, tags).refused(name, about, data, *runs)
