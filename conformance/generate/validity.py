"""Packs with one fault of SPEC.md section 2.4."""

from __future__ import annotations

from collections.abc import Iterator

from .core import invalid
from .draft import Draft, RawSet
from .packs import Cf, RawPack, RawSide, sketch, tree

_GOOD = sketch("0: 1", "0: 1", id="good")

#: Each is tried on both sides.
_TREES = [
    ("duplicate-statement", "equal", "0: 1, 0: 1", "duplicate-dependent"),
    ("duplicate-statement", "split", "0: 1, 0: 2", ""),
    ("duplicate-statement", "leaf", "0: 1, 1, 1", ""),
    ("duplicate-dependent", "in-one-list", "0: 1 1", ""),
    ("duplicate-dependent", "in-both-lists", "0: 1 1!", ""),
    ("duplicate-dependent", "two-parents", "0: 1 2, 1: 3, 2: 3", ""),
    ("multiple-tops", "two-trees", "0: 1, 2: 3", ""),
    ("multiple-tops", "stray-leaf", "0: 1, 2", ""),
    ("cycle", "own-parent", "0: 0", ""),
    ("cycle", "no-top", "0: 1!, 1: 2, 2: 0", ""),
    ("cycle", "beside-a-tree", "0: 1, 2: 3, 3: 2", ""),
]


def _refused(error: str, kind: str, about: str, pack: RawPack, also: str = "") -> Draft:
    given = RawSet([pack])
    tags = "R2.1 R8.2" if error == "bad-context" else "R2.1"
    return invalid(f"{error}-{kind}", about, "2.4", tags, given, f"{error} {also}")


def _with(cf: Cf) -> RawPack:
    return RawPack("p", RawSide(tree("0"), (cf,)))


def cases() -> Iterator[Draft]:
    for error, kind, statements, also in _TREES:
        for side, pack in ("source", sketch(statements, "0")), ("target", sketch("0", statements)):
            about = f"The {side}'s statements are no tree: {kind.replace('-', ' ')}."
            yield _refused(error, f"{kind}-{side}", about, pack, also)

    for code in 0x0, 0x9, 0xA, 0x1F, 0x7F, 0x80, 0x85, 0x9F:
        pack = sketch("0", id=f"a{chr(code)}b")
        yield _refused("bad-id", f"u{code:04x}", f"The id has U+{code:04X}.", pack)

    for kind, pack in {
        "id": sketch("0", id="\ud800"),
        "relation": _with(Cf(0, "\udbff", 0, "a")),
        "atom": _with(Cf(0, "p", 0, "\udfff")),
        "pair": _with(Cf(0, "p", 0, "\ud83d\ude00")),
    }.items():
        yield _refused("bad-string", kind, f"A string has a surrogate ({kind}).", pack)

    for kind, pack in {
        "top": sketch(f"{2**32}"),
        "dependent": sketch(f"0: {2**32 + 1}"),
        "subject": _with(Cf(0, "p", 2**32, "a")),
        "value": _with(Cf(0, "p", 0, 2**64)),
        "forty-digits": sketch("0", f"0: {10**39}"),
    }.items():
        yield _refused("bad-context", kind, f"A context is too large ({kind}).", pack)

    yield _refused("empty-source", "alone", "Neither side has a statement.", sketch(""))
    yield _refused("empty-source", "with-target", "Only the target has a tree.", sketch("", "0"))

    one, two = RawSide(tree("0")), RawSide(tree("0: 1"))
    stray = one._replace(cfs=(Cf(1, "p", 0, "a"),))
    for kind, about, pack in [
        ("nowhere", "A label is in no tree.", RawPack("p", stray, one)),
        ("source", "A source label is only in the target's tree.", RawPack("p", stray, two)),
        ("target", "A target label is only in the source's tree.", RawPack("p", two, stray)),
        (
            "no-tree",
            "The target has constraints but no tree.",
            RawPack("p", two, RawSide((), stray.cfs)),
        ),
    ]:
        yield _refused("label-outside-tree", kind, about, pack)

    for kind, about, pack in [
        ("nowhere", "A root is in no tree.", sketch("0", "0", roots=[1])),
        ("source-only", "A root is only in the source.", sketch("0: 1", "0", roots=[1])),
        ("target-only", "A root is only in the target.", sketch("0", "0: 1", roots=[1])),
        ("second", "One root of two is unshared.", sketch("0: 1!", "0", roots=[0, 1])),
        ("monolingual", "A root is not in the only tree.", sketch("0: 1", roots=[2])),
    ]:
        yield _refused("root-not-shared", kind, about, pack)

    for name, about, packs, error in [
        (
            "cycle-between-good-packs",
            "The second pack has a cycle.",
            [sketch("0: 1, 1: 0")],
            "cycle",
        ),
        (
            "bad-id-in-pack-without-rules",
            "A pack is checked although it has no rules.",
            [sketch("0", "1", id="\t")],
            "bad-id",
        ),
    ]:
        given = RawSet([_GOOD, *packs, sketch("0", id="after")])
        yield invalid(name, about, "2.4", "R2.1", given, error, [_GOOD], ("unpack", "count"))
