"""Short ways to declare a case of a binary level, and packs for cases that are about bytes."""

from __future__ import annotations

from .. import oracle
from ..matrix import random_pack
from ..packs import RawPack, sketch

FIRST = sketch("0: 1", "0: 1!", id="first")
SECOND = sketch("3: 1 2!", id="second")
THIRD = sketch("0: 1 2", "0: 1, 1: 2", id="third", roots=[0])
NO_RULES = sketch("0", "1", id="barren")
THREE = FIRST, SECOND, THIRD


def drawn(seed: str, shape: str = "moved", numbering: str = "shuffled") -> RawPack:
    """A seeded pack with listed roots, and few enough rules to keep its output short."""
    candidates = (random_pack(f"{seed} {i}", shape, numbering) for i in range(999))
    listed = (pack._replace(roots=tuple(oracle.roots(pack)[:-4:-1])) for pack in candidates)
    return next(p for p in listed if 3 <= oracle.count(p, 2) < oracle.count(p) <= 8)


def flipped(data: bytes, place: int) -> bytes:
    changed = bytearray(data)
    changed[place] ^= 1
    return bytes(changed)
