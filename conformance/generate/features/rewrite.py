"""The feature `rewrite`: what holds in every form (spec/features.md sections 15.1 and 15.2)."""

from __future__ import annotations

from collections.abc import Iterator

from ..binary.declare import FIRST
from ..draft import Draft, RawSet, Topic, count, unpack
from ..packs import Cf, Marked, RawHeader, RawPack, RawProperties, RawSide, sketch, tree
from .declare import Feature

REWRITE = "rewrite"
DECLARED = RawHeader((REWRITE,))
NOUN, ENDING = Marked("type", "noun"), Marked("pattern", "_n_.*$")
HEADER = RawHeader(
    (REWRITE,),
    types=[("top", []), ("word", ["top"]), ("Thing", []), ("noun", ["word", "Thing"]), ("", [])],
    tables=[("z", [["a", "é\n"], [], ["", "[]", "007"]]), ("top", [])],
)
#: It has one of everything.
FULL = RawPack(
    "full",
    RawSide(tree("0"), (Cf(0, "rel", 0, 1), Cf(0, "pred", 1, NOUN))),
    RawSide(tree("0"), (Cf(0, "rel", 0, 2), Cf(0, "pred", 2, ENDING))),
    properties=RawProperties(
        context=(Cf(0, "arg", 3, 1),),
        filters=((Cf(0, "pred", 3, "not"), Cf(0, "arg", 4, 3)), (Cf(0, "pred", 4, ENDING),)),
        optional=True,
        weight="0.50",
        flags=(("equal", "x"), ("block", "")),
    ),
)


def having(properties: RawProperties, source: str = "0", target: str = "0") -> RawPack:
    return sketch(source, target, edges=False)._replace(properties=properties)


def valued(*values: str | Marked) -> RawPack:
    return RawPack("p", RawSide(tree("0"), tuple(Cf(0, "p", 0, value) for value in values)))


def _valid() -> Iterator[Draft]:
    def case(name: str, about: str, *packs: RawPack) -> Iterator[Draft]:
        return lines.valid_in_all(name, about, DECLARED, packs)

    lines = Feature(REWRITE, "15.2", "R15.4")
    about = "Types, tables, and a pack that has one of everything between plain ones."
    packs = [FIRST, FULL, FIRST]
    yield from lines.valid_in_all("everything", about, HEADER, packs, unpack(packs), count(packs))
    about = "There are types and tables, but no packs."
    yield from lines.valid_in_all("header-alone", about, HEADER, [], unpack([]), count([]))

    strings = "a", "", "A", "7", "[]", "(['\\\n"
    values = [v for s in strings for v in (s, Marked("type", s), Marked("pattern", s))]
    about = "An atom, an undeclared type and an unchecked pattern of one spelling differ."
    yield from case("values", about, valued(*values))

    flags = ("z", "1"), ("a", ""), ("z", "1"), ("", "it's"), ("z", "[]")
    alone = [RawProperties(optional=True), RawProperties(flags=flags)]
    alone += [RawProperties(weight=w) for w in ("0", "007", "+1", "-0.50", "1E+999", "2.5e-03")]
    about = "Each property stands alone. Weights keep their spelling, and flags order and repeats."
    yield from case("single-properties", about, *map(having, alone))

    one, two = Cf(1, "c", 1, 2), Cf(2, "f", 2, NOUN)
    filters = (two,), (), (one, two), (two,)
    packs = [having(RawProperties((one,), filters), "0: 1 2", "0: 1 2")]
    about = "Labels select from the context and filters, and an empty filter or list is dropped."
    runs = unpack(packs), unpack(packs, max_size=2, skip=1), count(packs, max_size=2, each=True)
    yield from lines.valid_in_all("selected-by-label", about, DECLARED, packs, *runs)

    source = RawSide(tree("0: 1! 2! 3!"), (Cf(0, "s", 0, 9),))
    target = RawSide(tree("0"), (Cf(0, "t", 8, 3),))
    later = RawProperties((Cf(0, "c", 7, 2), Cf(0, "c", 9, 8)), ((Cf(0, "f", 6, 1),),) * 2)
    about = "Nodes are numbered through source, target, context and filters, in this order."
    yield from case("numbering", about, RawPack("p", source, target, properties=later))


def _invalid() -> Iterator[Draft]:
    weights = Feature(REWRITE, "15.1", "R15.1")
    for name, weight in ("empty", ""), ("no-fraction", "1."), ("line-end", "1\n"), ("arabic", "٣"):
        packs = [FIRST, having(RawProperties(weight=weight))]
        about = f"A weight is {weight!a}."
        yield from weights.invalid_in_all(f"weight-{name}", about, DECLARED, packs, "bad-weight")

    hierarchy = Feature(REWRITE, "15.1", "R15.2")
    for name, about, header in [
        ("type-twice", "A type is declared twice.", DECLARED._replace(types=[("a", [])] * 2)),
        (
            "supertype-later",
            "A supertype is declared after its subtype.",
            DECLARED._replace(types=[("a", ["b"]), ("b", [])]),
        ),
        ("own-supertype", "A type is its own supertype.", DECLARED._replace(types=[("a", ["a"])])),
        ("table-twice", "Two tables have one name.", DECLARED._replace(tables=[("t", [])] * 2)),
    ]:
        yield from hierarchy.invalid_in_all(name, about, header, [FIRST], "bad-hierarchy")

    validity, stray = Feature(REWRITE, "15.1", "R2.1"), (Cf(1, "p", 0, "a"),)
    for name, properties in (
        ("context", RawProperties(stray)),
        ("filter", RawProperties((), (stray,))),
    ):
        about = f"A label in a {name} is only in the target's tree."
        packs, error = [FIRST, having(properties, "0", "0: 1")], "label-outside-tree"
        yield from validity.invalid_in_all(f"{name}-label", about, DECLARED, packs, error)
    about, packs = "A flag has a surrogate.", [having(RawProperties(flags=(("a", "\ud800"),)))]
    yield from validity.invalid_in_all("surrogate", about, DECLARED, packs, "bad-string")


def _undeclared() -> Iterator[Draft]:
    undeclared, error = Feature(REWRITE, "15.1", "R15.3"), "unsupported-feature"
    for name, header, packs in [
        ("property", RawHeader(), [FIRST, having(RawProperties(optional=True))]),
        ("value", RawHeader(), [FIRST, valued(NOUN)]),
        ("hierarchy", RawHeader(types=[("a", [])]), [FIRST]),
        ("table", RawHeader(tables=[("t", [])]), [FIRST]),
    ]:
        about = f"A set has a {name} of the feature, which it does not declare."
        yield from undeclared.invalid_in_all(f"undeclared-{name}", about, header, packs, error)

    # Every reader must pass this one, with the feature or without.
    words = "type", "pattern", "table", "context", "filter", "optional", "weight", "flag", REWRITE
    packs = [RawPack(REWRITE, RawSide(tree("0"), tuple(Cf(0, word, 0, word) for word in words)))]
    about = "The words of the feature `rewrite` are plain relations and atoms."
    topic = Topic("core", "2.3", "R2.2")
    yield topic.valid("words-of-features", about, RawSet(packs), unpack(packs))


def cases() -> Iterator[Draft]:
    yield from _valid()
    yield from _invalid()
    yield from _undeclared()
