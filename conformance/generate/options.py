"""The extremes of each option of SPEC.md section 14, and a skip in the widest pack."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from .core import valid
from .draft import Draft, RawSet, Topic, count, refusal, unpack
from .packs import Cf, RawDep, RawHeader, RawPack, RawSide, sketch

#: Where a number of 32 or 64 bits, signed or not, turns negative or 0, and far beyond.
_HUGE = 2**31, 2**32, 2**63, 2**64, 10**80


def _packs(name: str) -> list[RawPack]:
    """They have 11 and 3 rules, of sizes up to 4."""
    return [sketch("0: 1 2 3", id=name, edges=False), sketch("0: 1", "0: 1", edges=False)]


def _extremes() -> Iterator[Draft]:
    def case(name: str, about: str, *options: dict[str, int]) -> Draft:
        packs = _packs(name)
        return valid(name, about, "3.4", "", packs, *(unpack(packs, **given) for given in options))

    about = "A huge number is not cut down to a machine's word."
    yield case("limit-huge", about, *({"limit": n} for n in _HUGE))
    yield case("skip-huge", about, *({"skip": n} for n in _HUGE))
    yield case("size-huge", about, *({"max_size": n, "limit": 8} for n in _HUGE))
    about = "A limit is 1, ends with a pack, and is one short of all rules, all, or one more."
    yield case("limit-edges", about, *({"limit": n} for n in (1, 11, 13, 14, 15)))
    about = "A limit of 0 gives nothing, whatever the other options are."
    yield case("limit-0-after-skip", about, {"limit": 0, "skip": 1, "max_size": 1})
    about = "The sum of a skip and a limit does not wrap round."
    yield case("skip-plus-limit", about, *({"skip": 12, "limit": 2**n - 1} for n in (63, 64)))

    packs = _packs("sizes")
    runs = [count(packs, max_size=n, each=n in (1, 2**64)) for n in (1, 3, 4, 5, 2**32, 2**64)]
    about = "A count's maximum size is the least, around the largest rule's, or huge."
    yield valid("count-size-edges", about, "3.4", "", packs, *runs)
    packs = _packs("zeros")
    run = replace(unpack(packs, max_size=9, skip=10, limit=2), skip="010", max_size="09")
    about = "Numbers with leading zeros are decimal."
    yield valid("leading-zeros", about, "3.4", "", packs, replace(run, limit="0" * 30 + "2"))


def _nothing_asked() -> Iterator[Draft]:
    packs = _packs("p")[1:]
    for name, tags, content, error in [
        ("version", "R9.1", RawSet(packs, version=2), "unsupported-version"),
        ("feature", "R9.2", RawSet(packs, RawHeader(("levitation",))), "unsupported-feature"),
    ]:
        about = f"The header's {name} is checked though no rule is to be printed."
        run = replace(refusal(error), mentions=next(iter(content.header.features), None))
        runs = replace(run, limit="0"), replace(run, skip=str(2**64))
        yield Topic("core", "9", tags).refused(f"limit-0-bad-{name}", about, content, *runs)


def _widest() -> Draft:
    leaves = range(1, 8192)
    words = tuple(Cf(c, "p", c, f"s{c}") for c in (*leaves[::500], *leaves[-3:]))
    packs = [RawPack("widest", RawSide((RawDep(0, tuple(leaves)),), words), roots=(0,))]
    about = "A skip among 2^8191 rules, which is slow if each choice counts the pack afresh."
    run = unpack(packs, skip=2 ** len(leaves) * 5 // 7, limit=2)
    return valid("skip-in-widest-pack", about, "3.4", "R3.5 R8.1", packs, run)


def cases() -> Iterator[Draft]:
    yield from _extremes()
    yield from _nothing_asked()
    yield _widest()
