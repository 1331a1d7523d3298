"""The feature `or-labels`: what holds in every form, and in text (spec/features.md section 16)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..binary.declare import FIRST
from ..draft import Draft, Topic, count, unpack
from ..packs import PREAMBLE, Cf, RawHeader, RawPack, RawProperties, RawSide, text, tree
from .declare import Feature
from .rewrite import ENDING, HEADER, NOUN, REWRITE

OR_LABELS = "or-labels"
DECLARED = RawHeader((OR_LABELS,))
BOTH = HEADER._replace(features=(OR_LABELS, REWRITE))


def labelled(*labels: int | tuple[int, ...], statements: str = "0: 1 2 3") -> RawPack:
    cfs = tuple(Cf(label, "p", 0, f"a{place}") for place, label in enumerate(labels))
    return RawPack("p", RawSide(tree(statements), cfs))


_AROUND = Cf(0, "first", 0, "a"), Cf((1, 2), "either", 0, 1), Cf(0, "last", 0, "a")
EITHER = RawPack("either", RawSide(tree("0: 1 2"), _AROUND), roots=(0,))
#: Its contexts are not their own indices, and each side has one that the other lacks.
FULL = RawPack(
    "full",
    RawSide(
        tree("3: 5 20, 5: 9!"),
        (Cf((20, 5), "s", 3, 7), Cf(5, "p", 5, "a"), Cf((9, 3, 20), "q", 9, "b")),
    ),
    RawSide(tree("3: 5 300"), (Cf(3, "p", 3, "c"), Cf((300, 5), "t", 300, 7), Cf(5, "p", 5, "d"))),
)
#: It has or-labels in the source, the context, a filter and the target.
REWRITING = RawPack(
    "both",
    RawSide(tree("0: 1 2"), (Cf(0, "p", 0, "a"), Cf((1, 2), "s", 0, NOUN))),
    RawSide(tree("0: 1 2"), (Cf(1, "p", 1, "b"), Cf((2, 1), "t", 4, ENDING))),
    properties=RawProperties(
        context=(Cf((0, 2), "c", 5, 2),),
        filters=((Cf(1, "f", 1, "a"),), (Cf((2, 1), "g", 6, NOUN),)),
        optional=True,
    ),
)


def with_rewrite(draft: Draft) -> Draft:
    return replace(draft, features=BOTH.features)


def _valid() -> Iterator[Draft]:
    lines = Feature(OR_LABELS, "16", "R16.1")
    packs = [FIRST, FULL, EITHER, FIRST]
    about = "Packs with or-labels on both sides stand between plain ones."
    runs = unpack(packs), unpack(packs, max_size=2, skip=3), count(packs, max_size=2, each=True)
    yield from lines.valid_in_all("everything", about, DECLARED, packs, *runs, count(packs))
    untidy = labelled((3, 1, 3), (2, 2), (1,), (3, 0), (2, 1, 1)).source
    for name, about, pack in [
        ("once", "A constraint comes once and in its place, for one context or two.", EITHER),
        (
            "order-and-repeats",
            "Order and repeats within a label mean nothing, but equal constraints stay.",
            RawPack("p", untidy._replace(cfs=untidy.cfs * 2)),
        ),
        ("unused", "The feature is declared, but not used.", FIRST),
    ]:
        yield from lines.valid_in_all(name, about, DECLARED, [pack])
    about = "With `rewrite`, or-labels select from the context and filters too."
    yield from map(with_rewrite, lines.valid_in_all("rewrite", about, BOTH, [REWRITING, EITHER]))


def _invalid() -> Iterator[Draft]:
    validity, error = Feature(OR_LABELS, "16", "R2.1"), "label-outside-tree"
    stray = labelled((0, 1), statements="0").source
    for name, about, pack in [
        ("nowhere", "The last context of a label is in no tree.", labelled((1, 2, 4))),
        ("source", "A context is only in the target's tree.", RawPack("p", stray, FIRST.target)),
        ("target", "A context is only in the source's tree.", RawPack("p", FIRST.source, stray)),
    ]:
        yield from validity.invalid_in_all(f"outside-{name}", about, DECLARED, [FIRST, pack], error)
    packs = [
        FIRST,
        RawPack("p", RawSide(tree("0")), FIRST.target, (), RawProperties((), (stray.cfs,))),
    ]
    about = "A context of a filter's label is only in the target's tree."
    yield from map(
        with_rewrite, validity.invalid_in_all("outside-filter", about, BOTH, packs, error)
    )

    undeclared, error = Feature(OR_LABELS, "16", "R16.2"), "unsupported-feature"
    about, packs = "A set has an or-label, but does not declare the feature.", [FIRST, EITHER]
    yield from undeclared.invalid_in_all("undeclared", about, RawHeader(), packs, error)
    about = "A filter has an or-label, but only `rewrite` is declared."
    packs = [FIRST, labelled(0)._replace(properties=RawProperties((), (stray.cfs,)))]
    drafts = undeclared.invalid_in_all("undeclared-in-filter", about, HEADER, packs, error)
    yield from map(with_rewrite, drafts)

    # Every reader must pass this one, with the feature or without.
    about = "A label is or(...) of one context, with no feature declared."
    given = text([labelled((1,))]).encode()
    yield Topic("core", "5.2", "R5.4 R16.2").invalid("undeclared-or-of-one", about, given, error)


def _text(label: str, top: str = "A0", below: str = "A1,A2,A3", value: str = "a0") -> bytes:
    source = f"source([dep({top},[{below}],[])],[cf({label},p({top},{value}))])"
    header = f"{PREAMBLE}packedfmt(1,['{OR_LABELS}']).\n"
    return f"{header}packed_rule(p,{source},target([],[]),[]).\n".encode()


def _in_text() -> Iterator[Draft]:
    terms = Feature(OR_LABELS, "16", "R16.3")
    for name, about, given in [
        ("nested", "Terms nest, and may have one argument.", _text("or(or(A3,or(or(A1))),A3)")),
        ("layout", "The name is quoted, and layout follows.", _text("'or'( A1 , % A2,\n A3 )")),
        ("other-variables", "Variables have other names.", _text("or(B,Z)", "Top", "Z,_,B")),
    ]:
        yield terms.valid("core", name, about, given, unpack([labelled((1, 3))]))
    for name, given in {
        "atom-argument": _text("or(A1,a)"),
        "number-argument": _text("or(1,A2)"),
        "list-argument": _text("or([A1,A2])"),
        "nested-and": _text("or(A1,or(A2,and(A1,A3)))"),
        "no-arguments": _text("or"),
        "as-dependent": _text("A0", below="or(A1,A2)"),
        "as-value": _text("A0", value="or(A1,A2)"),
    }.items():
        about = f"A term `or` of another shape or place: {name.replace('-', ' ')}."
        yield terms.invalid("core", name, about, given, "unknown-term")
    validity = Feature(OR_LABELS, "16", "R2.1")
    about, given = "Each `_` is a new context, in no tree.", _text("or(A1,_)")
    yield validity.invalid("core", "anonymous", about, given, "label-outside-tree")


def cases() -> Iterator[Draft]:
    yield from _valid()
    yield from _invalid()
    yield from _in_text()
