"""Short ways to declare a case: of the level `core` if given text, and of all if given packs."""

from __future__ import annotations

from collections.abc import Sequence

from ..manifest import Call
from .draft import Draft, RawSet, Topic, refusal, unpack
from .packs import RawPack


def valid(
    name: str, about: str, section: str, tags: str, given: str | Sequence[RawPack], *runs: Call
) -> Draft:
    """Packs or their text. Packs with no `runs` are unpacked whole."""
    topic = Topic("core", section, tags)
    if isinstance(given, str):
        return topic.valid(name, about, given.encode(), *runs)
    return topic.valid(name, about, RawSet(given), *(runs or [unpack(given)]))


def invalid(
    name: str,
    about: str,
    section: str,
    tags: str,
    given: str | bytes | RawSet,
    errors: str,
    before: Sequence[RawPack] = (),
    commands: Sequence[str] = ("unpack",),
) -> Draft:
    data = given.encode() if isinstance(given, str) else given
    runs = (refusal(errors, before=before, command=command) for command in commands)
    return Topic("core", section, tags).refused(name, about, data, *runs)
