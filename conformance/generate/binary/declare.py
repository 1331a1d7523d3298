"""Short ways to declare a case of a binary level, and packs for cases that are about bytes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...manifest import Run
from .. import oracle
from ..draft import Draft, Input, refusal
from ..matrix import random_pack
from ..packs import Pack, sketch

FIRST = sketch("0: 1", "0: 1!", id="first")
SECOND = sketch("3: 1 2!", id="second")
THIRD = sketch("0: 1 2", "0: 1, 1: 2", id="third", roots=[0])
BARREN = sketch("0", "1", id="barren")
THREE = FIRST, SECOND, THIRD


@dataclass(frozen=True)
class Topic:
    """The cases of one level that test the same requirements."""

    level: str
    section: str
    tags: str

    def valid(self, name: str, about: str, given: Input, *runs: Run) -> Draft:
        tags = self.tags
        for run in runs:
            tags += " R3.3" if run.command == "count" else " R3.1 R4.1"
            tags += " R3.2" * bool(run.max_size) + " R3.4" * bool(run.skip)
        return self.draft(name, about, given, runs, tags, valid=True)

    def invalid(
        self,
        name: str,
        about: str,
        given: Input,
        errors: str,
        before: Sequence[Pack] = (),
        mentions: str | None = None,
    ) -> Draft:
        runs = [replace(refusal(errors, before=before), mentions=mentions)]
        return self.draft(name, about, given, runs, self.tags, valid=False)

    def draft(
        self, name: str, about: str, given: Input, runs: Sequence[Run], tags: str, *, valid: bool
    ) -> Draft:
        return Draft(
            name=name,
            about=about,
            level=self.level,
            section=self.section,
            tags=tags,
            input=given,
            runs=runs,
            valid=valid,
        )


def drawn(seed: str, shape: str = "moved", numbering: str = "shuffled") -> Pack:
    """A seeded pack with listed roots, and few enough rules to keep its output short."""
    candidates = (random_pack(f"{seed} {i}", shape, numbering) for i in range(999))
    listed = (pack._replace(roots=tuple(oracle.roots(pack)[:-4:-1])) for pack in candidates)
    return next(p for p in listed if 3 <= oracle.count(p, 2) < oracle.count(p) <= 8)


def flipped(data: bytes, place: int) -> bytes:
    changed = bytearray(data)
    changed[place] ^= 1
    return bytes(changed)
