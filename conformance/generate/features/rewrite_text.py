"""The feature `rewrite` in packed text (spec/features.md section 15.3)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..draft import Draft, unpack
from ..packs import PREAMBLE, TABLE, TYPE, Cf, Marked, RawPack, RawProperties, RawSide, text, tree
from .declare import Feature
from .rewrite import FULL, HEADER, REWRITE, valued

_TEXT = Feature(REWRITE, "15.3", "R15.5")
_PLAIN = valued("a")
_DISCONTIGUOUS = ":- style_check(-discontiguous).\n"


def _text(properties: str = "", value: str = "a", before: str = "", after: str = "") -> bytes:
    source = f"source([dep(A0,[],[])],[cf(A0,p(A0,{value}))])"
    pack = f"packed_rule(p,{source},target([],[]),[{properties}]).\n"
    return f"{PREAMBLE}packedfmt(1,[{REWRITE}]).\n{before}{pack}{after}".encode()


def _with(properties: RawProperties, value: str | Marked = "a") -> RawPack:
    return valued(value)._replace(properties=properties)


def _valid() -> Iterator[Draft]:
    one, two, three = ((Cf(0, "r", node, "a"),) for node in (1, 2, 3))
    shuffled = (
        "flag(b,x),filter([cf(A0,r(A2,a))]),weight('1'),roots([A0]),optional,"
        "flag(a,x),context([cf(A0,r(A3,a))]),filter([cf(A0,r(A1,a))])"
    )
    facts = f"{TYPE}(007,[]).\n{TYPE}(7,[007]).\n{TYPE}([],['7']).\n{TABLE}([],[[[],1.0],[]]).\n"
    mixed = f"{TABLE}(t,[]).\n{TYPE}(a,[]). % a\n{PREAMBLE}'{TABLE}'( u , [ ] ) .\n{TYPE}(b,[a]).\n"
    renamed = b"packedfmt(1,[rewrite]).\npacked_rule(p,source([dep(A,[],[])],[]),target([],[]),"
    renamed += b"[filter([cf(A,r(C,_))]),context([cf(A,r(_,C))])]).\n"
    anonymous = RawProperties((Cf(0, "r", 3, 1),), ((Cf(0, "r", 1, 2),),))
    for name, about, given, pack in [
        (
            "any-order",
            "Properties come in any order, and `roots` among them.",
            _text(shuffled),
            _with(RawProperties(three, (two, one), True, "1", (("b", "x"), ("a", "x")))),
        ),
        (
            "numbers-as-atoms",
            "Numbers and `[]` are atoms, of their own spelling.",
            _text("weight(+01.50e3),flag(007,[])", "type([])", facts),
            _with(RawProperties(weight="+01.50e3", flags=(("007", "[]"),)), Marked("type", "[]")),
        ),
        ("empty-lists", "Empty lists print nothing.", _text("context([]),filter([])"), _PLAIN),
        ("discontiguous", "A directive is skipped.", _text(before=_DISCONTIGUOUS), _PLAIN),
        ("facts-mixed", "Types, tables and directives take turns.", _text(before=mixed), _PLAIN),
        (
            "other-variables",
            "A variable is one node through the properties, and each `_` a new one.",
            renamed,
            RawPack("p", RawSide(tree("0")), properties=anonymous),
        ),
    ]:
        yield _TEXT.valid("core", name, about, given, unpack([pack]))


def _enumerated() -> Draft:
    run = unpack([FULL, _PLAIN, FULL])
    given = f"{text([], HEADER)}{_DISCONTIGUOUS}{run.text}".encode()
    about = "A reader that takes enumerated text gives its rules back, in order."
    either = replace(run, errors=("unknown-term",))
    return Feature(REWRITE, "5.6", "R15.5").valid("core", "enumerated", about, given, either)


def _invalid() -> Iterator[Draft]:
    for name, given in {
        "two-contexts": _text("context([]),context([])"),
        "optional-twice": _text("optional,optional"),
        "two-weights": _text("weight(1),weight(1)"),
        "filter-without-list": _text("filter(cf(A0,p(A0,a)))"),
        "variable-as-flag": _text("flag(a,A0)"),
        "variable-as-type": _text(value="type(A0)"),
        "pattern-of-two": _text(value="pattern(a,b)"),
        "supertype-without-list": _text(before=f"{TYPE}(a,[]).\n{TYPE}(b,a).\n"),
        "row-without-list": _text(before=f"{TABLE}(t,[a]).\n"),
    }.items():
        about = f"A term of another shape: {name.replace('-', ' ')}."
        yield _TEXT.invalid("core", name, about, given, "unknown-term")
    for name, fact in ("type", TYPE), ("table", TABLE):
        given, about = _text(after=f"{fact}(a,[]).\n"), f"A {name} follows a pack."
        yield _TEXT.invalid("core", f"late-{name}", about, given, "unknown-term", [_PLAIN])
    about, given = "The feature admits no other property.", _text("colour(1)")
    yield Feature(REWRITE, "5.2", "R5.4").invalid(
        "core", "other-property", about, given, "unknown-property"
    )


def cases() -> Iterator[Draft]:
    yield from _valid()
    yield _enumerated()
    yield from _invalid()
