"""Cases of the model, in every form, for wrong readers that the other cases let through.

benchmarks/mutation finds such readers.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..manifest import Call
from . import oracle
from .core import invalid, valid
from .draft import Draft, RawSet, Topic, count, unpack
from .large import star
from .packs import Cf, RawDep, RawHeader, RawPack, RawProperties, RawSide, sketch, tree

_MAX_CONTEXTS = 8192
#: The recurrence T takes about its square in steps, which is past the Node reader's budget.
_DEPTH = 4600
#: Parallel packs in which contexts are decided before their ancestors, at several depths.
_NESTED = {
    "monolingual": ("13: 10 11 12, 10: 7 8, 7: 0 3 5, 8: 1 6, 11: 2 9, 9: 4", ""),
    "obligatory": ("13: 9 12 8!, 8: 3 7, 9: 0! 11, 0: 2 5, 11: 4! 10, 4: 1, 12: 6", ""),
    "unshared": (
        "14: 13, 13: 0! 12, 0: 9 10, 9: 1!, 1: 3 7, 7: 2 5, 10: 4 6, 12: 8",
        "13: 9 10 12, 9: 3 7, 7: 2 5, 10: 11!, 11: 4 6, 12: 8",
    ),
}


def _skips() -> Iterator[Draft]:
    for name, trees in _NESTED.items():
        packs = [sketch(*trees, roots=[13], edges=False)]
        runs = [
            unpack(packs, max_size=size, skip=oracle.count(packs[0], size) * part // 7, limit=1)
            for size, parts in ((None, (2, 5)), (7, (1, 3, 4, 6)))
            for part in parts
        ]
        about = "Skips and a count where a context's number is below those of its ancestors."
        runs.append(count(packs, max_size=5))
        yield valid(f"skip-bottom-up-{name}", about, "3.4", "R3.5", packs, *runs)
    packs = [star(6)]
    runs = [unpack(packs, skip=skip, limit=2) for skip in (7, 32, 48)]
    about = "A skip is the number of contexts, or leads to the first rule of a second branch."
    yield valid("skip-to-a-branch", about, "3.4", "", packs, *runs)
    packs = [sketch("1: 2 4 5 6 7 8 9 10, 2: 3, 3: 0", roots=[1, 2], edges=False)]
    first = oracle.count(packs[0]._replace(roots=(1,)), 3)
    about = "A skip passes all rules of a root whose lowest context is too deep for the size."
    run = unpack(packs, max_size=3, skip=first, limit=1)
    yield valid("skip-to-next-root-within-size", about, "3.4", "", packs, run)


def _deep_parallel() -> Draft:
    last = _DEPTH - 1
    chain = tuple(RawDep(c, (c + 1,)) for c in range(3, last))
    # A0 and A2 are in the source alone, so the shared contexts are one optional chain.
    sides = RawSide(tree("0: 1, 1: 2!, 2: 3") + chain), RawSide(tree("1: 3") + chain)
    shared = _DEPTH - 2
    run = Call(command="count", text=f"{shared * (shared + 1) // 2}\n")
    about = "A parallel pack is too deep to be counted as a tangled one, with every root."
    return valid("most-parallel-depth", about, "3.4", "R3.5 R8.1", [RawPack("p", *sides)], run)


def _deep_tangled() -> Draft:
    last = _DEPTH - 2
    chain = tuple(RawDep(c, (c + 1,)) for c in range(last))
    # The last context is optional and in the source alone. It adds one rule to each root.
    pack = RawPack("p", RawSide((*chain, RawDep(last, (last + 1,)))), RawSide(chain))
    total = (last + 1) * (last + 2) // 2 + last + 1
    runs = (
        Call(command="unpack", limit="2", text="rule([],[]).\n" * 2),
        Call(command="count", text=f"{total}\n", errors=("too-tangled",)),
    )
    about = "A tangled pack is so deep that a reader may well give up counting it, but not listing."
    return valid("most-tangled-depth", about, "3.4", "R3.6 R8.1", [pack], *runs)


def _many_roots() -> Draft:
    side = RawSide((RawDep(0, tuple(range(1, _MAX_CONTEXTS))),))
    given = RawSet([RawPack("p", side, roots=tuple(range(_MAX_CONTEXTS + 1)))])
    about = "All of 8,192 contexts are listed as roots, and then one that is in no tree."
    return invalid("root-after-all-contexts", about, "2.4", "R2.1", given, "root-not-shared")


def _rewrite() -> Iterator[Draft]:
    def weighted(weight: str) -> RawPack:
        side = RawSide(tree("0"), (Cf(0, "p", 0, "a"),))
        return RawPack("p", side, properties=RawProperties(weight=weight))

    header, topic = RawHeader(("rewrite",)), Topic("core", "15.1", "R15.1")
    packs = [weighted("1e5")]
    about, given = "A weight's exponent has no sign.", RawSet(packs, header)
    yield topic.valid("weight-plain-exponent", about, given, unpack(packs))
    about, given = "A letter stands before a weight's digits.", RawSet([weighted("x1")], header)
    yield topic.invalid("weight-after-a-letter", about, given, "bad-weight")
    about = "A supertype has the empty name."
    given = RawSet(packs, header._replace(types=[("", []), ("a", [""])]))
    yield Topic("core", "15.1", "R15.2").valid("type-empty-name", about, given, unpack(packs))


def cases() -> Iterator[Draft]:
    yield from _skips()
    about = "One pack prints over 64 KiB, which is more than most buffers hold."
    yield valid("long-output", about, "4", "", [star(10)])
    yield _deep_parallel()
    yield _deep_tangled()
    yield _many_roots()
    for draft in _rewrite():
        yield replace(draft, name=f"rewrite-{draft.name}", features=("rewrite",))
