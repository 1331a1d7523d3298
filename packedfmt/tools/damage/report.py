"""What a search for damage finds."""

from __future__ import annotations

from typing import NamedTuple

from packedfmt._base.errors import PackedError


class Damage(NamedTuple):
    """One fault, and the run of packs that it costs."""

    error: PackedError
    #: How many packs are lost. It may be 0, and is None if that cannot be known.
    lost: int | None
    #: The position of the first, if it is known.
    start: int | None = None
    #: Their ids, if those survive.
    ids: tuple[str, ...] | None = None


class Report(NamedTuple):
    #: How many packs passed every check.
    """What `find_damage` or `salvage` found in a rule set."""

    intact: int
    #: Empty if the set is sound.
    damage: tuple[Damage, ...]
    #: Whether an archive's order and header are unknown, and whether it had more segments.
    manifest_lost: bool = False
