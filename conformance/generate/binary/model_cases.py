"""Points of sections 2 to 4 and 9 that readers of the binary forms are apt to miss."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...manifest import Call
from .. import oracle
from ..draft import Draft, RawSet, Topic, count, unpack
from ..packs import Cf, RawDep, RawHeader, RawPack, RawSide, sketch, tree, worded
from .declare import FIRST, NO_RULES, SECOND, drawn

_MAX_CONTEXTS = 8192
_STRINGS = {
    "quoting": (
        "Strings of each class that is printed bare or in quotes.",
        ["a", "aB_9", "is", "", "A", "_a", "7", "007", "a b", "[]", "+", ".", "a\n", "é", '"', "%"],
    ),
    "escapes": (
        "Each escaped character's range, and its neighbours.",
        [*"\\'\1\t\n\r\x1f ~\x7f\x80\x9f\xa0\u2027\u2028\u2029\u202a", "\\x41\\", "''"],
    ),
    "unnormalised": (
        "Strings that differ only in normal form, case or spaces stay apart.",
        ["\xe9", "e\u0301", "\u212b", "\xc5", "\ufb01", "fi", "Fi", " fi ", "q\u0307\u0323"],
    ),
    "leading-feff": ("U+FEFF starts a string, and is kept.", ["\ufeffa", "a", "\ufeff"]),
    "nul": ("U+0000 is a character, and no end or padding.", ["\0a", "a\0b", "a\0", "\0\0"]),
    "noncharacters": (
        "Astral characters, noncharacters, U+FFFD and U+00FF are kept.",
        [*"\U0001f600\U0010ffff\ufffe\uffff\ufdd0\ufffd\xff\ud7ff\ue000"],
    ),
}

_Example = tuple[str, str, str, str, Sequence[RawPack], Sequence[Call]]


def _star(leaves: int) -> RawPack:
    side = worded([RawDep(0, tuple(range(1, leaves + 1)))], "s", edges=False)
    return RawPack("star", side, RawSide(side.deps), (0,))


def _strings() -> Iterator[_Example]:
    for name, (about, strings) in _STRINGS.items():
        cfs = tuple(Cf(0, string, 0, string) for string in strings)
        packs = [RawPack("p", RawSide(tree("0"), cfs))]
        yield f"strings-{name}", about, "4", "R4.2", packs, [unpack(packs)]
    names = "", "\ufeffa", "e\u0301", "same", "same", " 'a' \\", "\u2028\xa0", ""
    packs = [sketch("0: 1", id=name) for name in names]
    about = "Ids may be empty, shared, or start with U+FEFF."
    yield "ids-of-packs-with-rules", about, "2.1", "R2.2", packs, [count(packs, each=True)]


def _shapes() -> Iterator[_Example]:
    same = RawPack("p", RawSide(tree("0: 1 2"), (Cf(0, "p", 0, "a"),) * 2))
    nodes = Cf(0, "r", 9, 0), Cf(0, "r", 0, "0"), Cf(0, "r", 0, ""), Cf(1, "r", 2**32 - 1, 9)
    loose = RawPack("p", RawSide(tree("0: 1"), nodes), RawSide(tree("0"), (Cf(0, "r", 1, 9),)))
    for name, about, packs in [
        ("root-without-selection", "A root has no selection.", [sketch("0: 1!", "1: 0!, 0: 2")]),
        (
            "no-rules-between-packs",
            "A pack between others has no rules.",
            [FIRST, NO_RULES, SECOND],
        ),
        ("equal-parts", "Equal constraints, rules and packs are all kept.", [same, same]),
        ("nodes-outside-trees", "Nodes are in no tree, and node 0 is no atom.", [loose]),
        ("largest-context", "The top is context 2^32 - 1.", [sketch(f"{2**32 - 1}: 0 {2**31}!")]),
    ]:
        tags = "R2.2" + " R8.1" * (name == "largest-context")
        yield name, about, "3.1", tags, packs, [unpack(packs), count(packs, each=True)]


def _sizes() -> Iterator[_Example]:
    for contexts in 33, 55, 63, 64, 65, 66, 130:
        packs = [FIRST, _star(contexts - 1), SECOND]
        last = oracle.count(FIRST) + 2 ** (contexts - 1) - 1
        runs = [count(packs), unpack(packs, skip=last - 1, limit=3)]
        about = f"A pack has 2^{contexts - 1} rules, and a skip goes to its last two."
        yield f"star-of-{contexts}", about, "3.4", "R3.5", packs, runs
    packs = [_star(69)]
    runs = [count(packs, max_size=30), unpack(packs, max_size=30, skip=2**64 + 1, limit=2)]
    yield "huge-max-size", "A skip past 2^64 with a maximum size.", "3.4", "R3.5", packs, runs
    for contexts, name in (24, "counted"), (70, "listed"):
        rest = " ".join(map(str, range(3, contexts)))
        packs = [sketch(f"0: 1 2 {rest}", f"0: 2 {rest}, 2: 1", roots=[0], edges=False)]
        about = f"A tangled pack of {contexts} contexts is {name}."
        if name == "counted":
            runs = [count(packs), unpack(packs, skip=2**22 + 5, limit=2)]
        else:
            runs = [unpack(packs, limit=5)]
        yield f"tangled-{name}", about, "3.4", "R3.5" if contexts == 24 else "R3.6", packs, runs
    packs = [_wide(_MAX_CONTEXTS)]
    about = "The trees have MAX_CONTEXTS contexts, and one more node is outside them."
    yield "most-contexts-and-a-node", about, "8", "R8.1", packs, [unpack(packs)]


def _wide(contexts: int) -> RawPack:
    """Neither tree alone is near the limit."""
    half = contexts // 2
    source = RawSide((RawDep(0, (), tuple(range(1, half))),), (Cf(1, "r", 0, contexts),))
    return RawPack("wide", source, RawSide((RawDep(0, (), tuple(range(half, contexts))),)))


def _faults() -> Iterator[tuple[str, str, str, RawPack]]:
    one, two = RawSide(tree("0")), RawSide(tree("0: 1"))
    stray = (Cf(1, "p", 0, "a"),)
    yield "bad-id", "nul", "The id ends in U+0000.", sketch("0", id="a\0")
    yield "bad-id", "late", "The id has U+009F.", sketch("0", id="a\x9fb")
    yield "empty-source", "late", "Only the target has a tree.", sketch("", "0")
    yield "multiple-tops", "source", "The source is two trees.", sketch("0: 1, 2: 3", "0")
    yield "multiple-tops", "target", "The target has a stray leaf.", sketch("0", "0: 1, 2")
    yield "cycle", "source", "A cycle stands beside a tree.", sketch("0, 1: 2, 2: 1!", "0")
    yield "cycle", "target", "The target is a cycle with no top.", sketch("0", "0: 1, 1: 0")
    about = "A source label is only in the target's tree."
    yield "label-outside-tree", "late", about, RawPack("p", RawSide(one.deps, stray), two)
    about = "The target has a constraint but no tree."
    yield "label-outside-tree", "late-no-tree", about, RawPack("p", two, RawSide((), stray))
    about = "A root is only in the source."
    yield "root-not-shared", "late", about, sketch("0: 1", "0", roots=[0, 1])
    about = "A root is in no tree, but is a node of a constraint."
    named = RawSide(one.deps, (Cf(0, "p", 0, 1),))
    yield "root-not-shared", "node", about, RawPack("p", named, one, (0, 1))
    chain = tuple(RawDep(c, (), ((c + 1) % 300,)) for c in range(300))
    yield "cycle", "long", "A cycle has 300 contexts.", RawPack("p", RawSide((RawDep(300), *chain)))


def _headers() -> Iterator[Draft]:
    for version in 0, 2, 257:
        given, about = RawSet([FIRST], version=version), f"The version is {version}."
        errors = "unsupported-version"
        yield Topic("stream", "9", "R9.1").invalid(f"version-{version}", about, given, errors)
    topic, errors = Topic("stream", "9", "R9.2"), "unsupported-feature"
    for name, feature in ("unknown", "time-travel"), ("empty", ""):
        given, about = RawSet([FIRST], RawHeader((feature,))), f"An unused feature is {name}."
        yield topic.invalid(f"feature-{name}", about, given, errors, mentions=feature or None)
    given, about = RawSet([], RawHeader(("levitation",))), "An empty set needs a feature."
    yield topic.invalid("feature-without-packs", about, given, errors, mentions="levitation")
    for name, about, options in [
        ("unknown", "Options are unknown or empty.", {"colour": "grün", "": "", "__proto__": "x"}),
        ("like-arguments", "Options change no rule.", {"max_size": "1", "version": "2"}),
    ]:
        given = RawSet([FIRST], options=tuple(options.items()))
        yield Topic("stream", "9", "R9.3").valid(f"options-{name}", about, given, unpack([FIRST]))


def cases() -> Iterator[Draft]:
    for name, about, section, tags, packs, runs in (*_strings(), *_shapes(), *_sizes()):
        yield Topic("stream", section, tags).valid(name, about, RawSet(packs), *runs)
    for shape in "monolingual", "obligations", "unshared", "moved", "unrelated":
        packs = [drawn("stream", shape, "sparse")._replace(roots=())]
        about = f"A seeded pack ({shape}), whole and with a maximum size and a skip."
        runs = [unpack(packs), unpack(packs, max_size=2, skip=1)]
        yield Topic("stream", "3", "R2.2").valid(f"trees-{shape}", about, RawSet(packs), *runs)
    for error, kind, about, pack in _faults():
        given, topic = RawSet([FIRST, pack, SECOND]), Topic("stream", "2.4", "R2.1")
        yield topic.invalid(f"{error}-{kind}", about, given, error, [FIRST])
    about = "The trees together have one context more than MAX_CONTEXTS."
    given = RawSet([_wide(_MAX_CONTEXTS + 1)])
    yield Topic("stream", "8", "R8.2").invalid("too-many-contexts", about, given, "limit-exceeded")
    yield from _headers()
