"""Packs with many contexts, huge counts, and the limits of SPEC.md section 8."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from .core import invalid, valid
from .draft import Draft, RawSet, count, unpack
from .oracle import count as rules_in
from .packs import Cf, RawDep, RawPack, RawSide, sketch, tree, worded

_MAX_CONTEXTS = 8192
_ALWAYS_COUNTED = 24


def star(leaves: int) -> RawPack:
    """It has 2^leaves rules at A0, where rule k selects the leaves that are k's bits."""
    return RawPack(
        f"star{leaves}", worded([RawDep(0, tuple(range(1, leaves + 1)))], "s", edges=False)
    )


def _statements(parents: dict[int, int], obligatory: Iterable[int]) -> tuple[RawDep, ...]:
    must = set(obligatory)
    deps = []
    for parent in sorted(set(parents.values())):
        below = [c for c in parents if parents[c] == parent]
        optional = tuple(c for c in below if c not in must)
        deps.append(RawDep(parent, optional, tuple(c for c in below if c in must)))
    return tuple(deps)


def bush(contexts: int, *, tangled: bool) -> RawPack:
    """Twigs of four contexts under A0. Tangled, the target has each twig's last one elsewhere."""
    source = {c: (c - 2, 0, c - 1, c - 2)[c % 4] for c in range(1, contexts)}
    target = {c: c - 5 if tangled and c % 4 == 0 and c > 4 else source[c] for c in source}
    words = worded(_statements(source, range(3, contexts, 12)), "s", edges=False)
    last = (Cf(0, "last", 0, contexts - 1), Cf(contexts - 1, "p", contexts - 1, "t"))
    return RawPack(
        f"bush{contexts}", words, RawSide(_statements(target, range(6, contexts, 16)), last)
    )


def _word_sizes() -> Iterator[Draft]:
    for contexts in 23, 24, 25, 31, 32, 33, 63, 64, 65, 127, 128, 129:
        for kind in "parallel", "tangled":
            packs = [bush(contexts, tangled=kind == "tangled")]
            name, about = f"{kind}-{contexts}-contexts", f"A {kind} pack of {contexts} contexts."
            if kind == "parallel" or contexts <= _ALWAYS_COUNTED:
                run = unpack(packs, skip=rules_in(packs[0]) * 5 // 7, limit=3)
                yield valid(name, about, "3.4", "R3.5", packs, run, count(packs))
            else:
                total = replace(count(packs), errors=("too-tangled",))
                run = unpack(packs, limit=12) if contexts % 2 else unpack(packs, max_size=1)
                about += " Its count may be given up, but not its first rules."
                yield valid(name, about, "3.4", "R3.6", packs, run, total)


def _huge_counts() -> Iterator[Draft]:
    for bits in 31, 32, 53, 63, 64, 128:
        packs = [star(bits)._replace(roots=(0, 1))]
        runs = count(packs), unpack(packs, skip=2**bits - 2)
        about = f"There are 2^{bits} + 1 rules."
        yield valid(f"count-past-{bits}-bits", about, "3.4", "R3.5", packs, *runs)
        packs = [star(bits + 2)]
        runs = unpack(packs, skip=2**bits - 1, limit=2), unpack(packs, skip=2**bits + 1, limit=1)
        about = f"Skips to either side of rule 2^{bits}."
        yield valid(f"skip-around-{bits}-bits", about, "3.4", "R3.5", packs, *runs)

    for bits in 53, 64:
        packs = [star(bits - 1)._replace(roots=(0,))] * 2 + [sketch("0: 1")]
        about = f"Only the sum of the packs' counts passes 2^{bits}."
        runs = count(packs), unpack(packs, skip=2**bits + 1)
        yield valid(f"sum-past-{bits}-bits", about, "3.4", "R3.5", packs, *runs)

    packs = [star(70), sketch("0", "1"), star(54)]
    runs = count(packs, each=True), count(packs, each=True, max_size=30)
    yield valid("each-huge", "Each pack's count is exact.", "3.4", "R3.5", packs, *runs)

    bare = RawSide(
        (RawDep(0, tuple(range(1, 1101))),), (Cf(1, "p", 1, "a"), Cf(1100, "p", 1100, "z"))
    )
    packs = [RawPack("p", bare, roots=(0,))]
    runs = count(packs), unpack(packs, skip=2**1099 - 1, limit=3)
    yield valid("count-past-floats", "No double holds 2^1100.", "3.4", "R3.5", packs, *runs)

    for name, pack, size in ("star", star(80), 36), ("bush", bush(90, tangled=False), 40):
        packs = [pack._replace(roots=(0,))]
        run = unpack(packs, max_size=size, skip=rules_in(packs[0], size) * 2 // 3, limit=3)
        about = "A skip among a huge number of rules within a maximum size."
        total = count(packs, max_size=size)
        yield valid(f"huge-skip-within-size-{name}", about, "3.4", "R3.5", packs, run, total)

    twigs = range(1, 91, 3)
    source = f"0: {' '.join(map(str, twigs))}," + ",".join(f"{c}: {c + 1}" for c in twigs)
    target = f"99: 0, 0: {' '.join(f'{c + 2}!' for c in twigs)},"
    target += ",".join(f"{c + 2}: {c}, {c}: {c + 1}" for c in twigs)
    packs = [sketch(source, target, edges=False)]
    about = "A pack is parallel in spite of an unshared top and unshared obligatory links."
    runs = count(packs), unpack(packs, skip=3**29 + 1, limit=2)
    yield valid("parallel-through-unshared", about, "3.4", "R3.5", packs, *runs)


def _few_of_many() -> Iterator[Draft]:
    """Few rules among very many subsets, so that trying them all never ends."""
    leaves = " ".join(map(str, range(1, 60)))
    packs = [sketch(f"0: {leaves} 60!", f"60: 0, 0: {leaves}", roots=[0, 59], edges=False)]
    about = "Only its highest context shows that a root has no rules."
    yield valid("wide-root-without-rules", about, "3.2", "R3.6", packs)
    packs = [star(72)]
    about = "A maximum size leaves few of 2^72 rules."
    yield valid("few-small-rules", about, "3.3", "", packs, unpack(packs, max_size=2))
    packs = [sketch(f"0: {leaves}", "0: 60", edges=False)]
    about = "A maximum size leaves few of a tangled pack's 2^60 rules."
    yield valid("few-small-tangled-rules", about, "3.3", "R3.6", packs, unpack(packs, max_size=2))


def _limits() -> Iterator[Draft]:
    last = _MAX_CONTEXTS - 1
    cfs = (Cf(0, "p", 0, last), Cf(last, "p", last, 9000))
    packs = [
        RawPack("deep", RawSide(tuple(RawDep(c, (c + 1,)) for c in range(last)), cfs), roots=(0,))
    ]
    about = "A tree is 8,192 contexts deep. A node outside it does not count towards the limit."
    runs = count(packs), unpack(packs, skip=last - 1)
    yield valid("deepest-tree", about, "8", "R8.1", packs, *runs)

    def fan(first: int, end: int) -> RawSide:
        return RawSide((RawDep(0, (), tuple(range(first, end))),), (Cf(first, "p", 0, end - 1),))

    packs = [RawPack("wide", fan(1, 4200), fan(4000, _MAX_CONTEXTS), (0,))]
    about = "Two trees have 8,192 contexts together, as shared ones count once."
    yield valid("most-contexts", about, "8", "R8.1", packs)
    for name, about, pack in [
        ("one-tree", "A tree has 8,193 contexts.", RawPack("p", fan(1, _MAX_CONTEXTS + 1))),
        (
            "two-trees",
            "Two trees have 8,193 contexts together.",
            RawPack("p", fan(1, 4096), fan(4096, _MAX_CONTEXTS + 1)),
        ),
    ]:
        yield invalid(
            f"too-many-contexts-{name}", about, "8", "R8.2", RawSet([pack]), "limit-exceeded"
        )

    packs = [sketch(f"{2**31}: {2**32 - 1} {2**31 - 1} 0", f"{2**31}: {2**32 - 1} 0")]
    yield valid("highest-context", "Contexts are unsigned 32-bit numbers.", "8", "R8.1", packs)
    packs = [RawPack("p", RawSide(tree("0"), (Cf(0, "p", 0, "€" * 24_000),)))]
    yield valid("long-atom", "An atom passes 64 KiB, in the midst of a character.", "8", "", packs)
    many = range(1, 301)
    links = tuple(Cf(0, "r", 301 - c, 1000 + c) for c in many)
    packs = [RawPack("p", RawSide((RawDep(0, (), tuple(many)),), links), roots=(0,))]
    yield valid("many-names", "A line has 300 nodes and 300 variables.", "4", "", packs)


def cases() -> Iterator[Draft]:
    yield from _word_sizes()
    yield from _huge_counts()
    yield from _few_of_many()
    yield from _limits()
