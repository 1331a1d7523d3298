"""Seeded packs: each way that two trees can differ, with each numbering and each kind of call."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from random import Random
from typing import TypeVar

from . import oracle
from .core import valid
from .draft import Draft, count, unpack
from .packs import Cf, RawDep, RawPack, RawSide, renumbered, worded

_T = TypeVar("_T")

_SHAPES = {
    "monolingual": "There is no target",
    "mirrored": "The trees are equal",
    "obligations": "The trees differ in what is obligatory",
    "unshared": "Each tree has contexts of its own",
    "moved": "Contexts have other parents in the target",
    "unrelated": "The trees are drawn apart",
}
_NUMBERINGS = {
    "downward": "parents have the lower numbers",
    "shuffled": "the numbers are shuffled",
    "sparse": "the numbers have gaps and differ in length",
}
_SPARSE = (2, 9, 10, 11, 100, 255, 256, 65536, 2**31 - 1, 2**31, 2**32 - 1)
_CALLS = ("whole", "max-size", "window", "roots")


class _SeededRandom:
    """Uses `random()` alone, the one method whose results Python keeps between versions."""

    def __init__(self, seed: str) -> None:
        self.fraction = Random(seed).random

    def below(self, bound: int) -> int:
        return int(self.fraction() * bound)

    def shuffled(self, items: Sequence[_T]) -> list[_T]:
        return sorted(items, key=lambda _: self.fraction())


def _side(
    random: _SeededRandom, parents: dict[int, int], obligatory: set[int], stem: str
) -> RawSide:
    deps = []
    for parent in random.shuffled(sorted({*parents, *parents.values()})):
        below = random.shuffled([c for c in parents if parents[c] == parent])
        if below or random.below(2):
            optional = tuple(c for c in below if c not in obligatory)
            deps.append(RawDep(parent, optional, tuple(c for c in below if c in obligatory)))
    side = worded(deps, stem, edges=False)
    members = sorted(side.contexts())
    links = [
        Cf(members[random.below(len(members))], "r", random.below(9), random.below(9))
        for _ in range(3)
    ]
    return side._replace(cfs=tuple(random.shuffled([*side.cfs, *links])))


def random_pack(seed: str, shape: str, numbering: str) -> RawPack:
    random = _SeededRandom(seed)
    members = list(range(5 + random.below(2)))

    def parents(order: list[int]) -> dict[int, int]:
        return {c: order[random.below(place)] for place, c in enumerate(order) if place}

    def obligatory() -> set[int]:
        return {c for c in range(8) if random.below(4) == 0}

    source, must = parents(members), obligatory()
    target = dict(source)
    if shape == "unshared":
        for side, own in (source, 6), (target, 7):
            child = members[1 + random.below(len(members) - 1)]
            side[own] = side[child]
            side[child] = own if random.below(3) else side[child]
    elif shape == "moved":
        for child in members[-2:]:
            target[child] = (source[child] + 1 + random.below(child - 1)) % child
    elif shape == "unrelated":
        target = parents(
            random.shuffled([*members[1:], 7]) if random.below(2) else [0, 7, 4, 3, 2, 1]
        )
    other = _side(random, target, must if shape == "mirrored" else obligatory(), "t")
    pack = RawPack(
        shape, _side(random, source, must, "s"), RawSide() if shape == "monolingual" else other
    )
    numbers = {"shuffled": random.shuffled(range(9)), "sparse": random.shuffled(_SPARSE)}
    return renumbered(pack, dict(enumerate(numbers.get(numbering, range(9)))))


def seeded_packs() -> Iterator[tuple[str, str, str, RawPack]]:
    for shape, numbering, call in product(_SHAPES, _NUMBERINGS, _CALLS):
        drawn = (
            random_pack(f"{shape} {numbering} {call} {i}", shape, numbering) for i in range(99)
        )
        # Only a pack in which the maximum size keeps some rules and drops others tests it.
        pack = next(p for p in drawn if 4 <= oracle.count(p, 2) < oracle.count(p) <= 24)
        yield shape, numbering, call, pack


def cases() -> Iterator[Draft]:
    for shape, numbering, call, pack in seeded_packs():
        name = f"matrix-{shape}-{numbering}-{call}"
        random = _SeededRandom(name)
        if call == "roots":
            pack = pack._replace(roots=tuple(random.shuffled(oracle.roots(pack))[:3]))
        packs = [pack._replace(id=name)]
        skip = 1 + random.below(oracle.count(pack, 2) - 2)
        runs = {
            "max-size": [unpack(packs, max_size=2), count(packs, max_size=3)],
            "window": [unpack(packs, skip=skip), unpack(packs, max_size=2, skip=skip, limit=2)],
        }.get(call, [unpack(packs), count(packs)])
        about = f"{_SHAPES[shape]}, and {_NUMBERINGS[numbering]}."
        yield valid(name, about, "3", "R2.2", packs, *runs)
