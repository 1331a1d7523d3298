"""Packed text that is valid, though no writer would lay it out so (spec/text.md section 5)."""

from __future__ import annotations

import re
from collections.abc import Iterator

from ..manifest import Call
from .core import valid
from .draft import Draft, count, unpack
from .packs import PREAMBLE, Cf, RawPack, RawSide, fact, sketch, tree

_PACKS = [sketch("0: 1", "0: 1!", id="a"), sketch("2", id="b", roots=[2])]
_ONE, _TWO = ("".join(fact(pack).split()) for pack in _PACKS)
_BOTH = f"{_ONE}\n{_TWO}\n"
_ENCODING, _STYLE = PREAMBLE.splitlines(keepends=True)


def _spread(layout: str) -> str:
    """Both facts, with `layout` wherever it may stand."""
    return layout.join(["", *re.findall(r"\w+\(?|\.\n|\S", _BOTH), ""])


_LAYOUTS = [
    ("no-preamble", "The preamble is optional.", _BOTH),
    ("byte-order-mark", "It comes before a fact.", "\ufeff" + _BOTH),
    ("byte-order-mark-and-preamble", "It comes before a directive.", "\ufeff" + PREAMBLE + _BOTH),
    ("no-last-line-end", "The file ends with the dot.", _BOTH.rstrip()),
    ("one-line", "Two facts share a line.", f"{_ONE} {_TWO}\t"),
    ("crlf", "Lines end in CR LF.", (PREAMBLE + _spread("\n")).replace("\n", "\r\n")),
    ("cr", "A CR ends a comment.", f"% a\r{_ONE}\r% b\r{_TWO}\r"),
    ("white-space", "All six kinds stand around each token.", _spread(" \t\n\v\f\r")),
    ("line-comments", "One follows each token.", _spread("% it's /* ).\n")),
    ("block-comments", "One follows each token.", _spread("/*'%.\n*/")),
    ("comments-do-not-nest", "The first */ ends one.", f"/* /* */{_ONE} /***/ /*/ */{_TWO} /**/"),
    ("comment-after-dot", "A % ends a fact, and the file a comment.", f"{_ONE}%a\n{_TWO}%b"),
    ("pack-in-comment", "It is no pack.", f"% {_TWO}\n{_ONE}\n/*\n{_ONE}\n*/{_TWO}\n"),
    (
        "other-line-ends-in-comment",
        "Only CR and LF end a comment.",
        f"{_ONE} % é\v\f\x1c\x85\u2028\u2029{_ONE}\n{_TWO}\n",
    ),
    ("long-layout-first", "A comment of 5 KB comes first.", "%" + "-" * 5000 + "\n" + _BOTH),
    ("quoted-names", "'dep' is dep.", re.sub(r"\b([a-z]\w*)\(", r"'\1'(", _BOTH)),
    ("escaped-names", "A name is compared once read.", _BOTH.replace("dep(", r"'d\x65\p'(")),
]

_DIRECTIVES = [
    ("directives-between", "The preamble follows a fact.", f"{_ONE}\n{PREAMBLE}{_TWO}\n"),
    ("directives-after", "The preamble comes last.", _BOTH + PREAMBLE),
    ("directives-repeated", "Two files were joined.", f"{PREAMBLE}{_ONE}\n{PREAMBLE}{_TWO}\n"),
    ("directives-reversed", "Their order is free.", _STYLE + _ENCODING + _BOTH),
    (
        "directives-laid-out",
        "Directives are tokens, not lines.",
        f":-encoding( utf8 ). :- % a.\n style_check(\n-singleton\n) . {_BOTH}",
    ),
]

_HEADERS = [
    ("header", "The file starts with its version.", f"packedfmt(1,[]).\n{_BOTH}"),
    (
        "header-after-preamble",
        "Directives may come first.",
        f"{PREAMBLE}packedfmt(1, [ ]).\n{_BOTH}",
    ),
]

_EMPTY = [
    ("preamble", PREAMBLE),
    ("header", "packedfmt(1,[]).\n"),
    ("comment", "% Nothing yet.\n"),
    ("line-end", "\n"),
]

#: Name, point, what stands for A0, A1 and A2 in a pack `0: 1 2`, and the numbers that they get.
_VARIABLES = [
    ("renamed", "They are numbered by first appearance.", "Z Y X", (0, 1, 2)),
    ("renamed-by-prolog", "Digits in other names mean nothing.", "_G9 _123 _12", (0, 1, 2)),
    ("numbered", "Numbers hold, whatever comes first.", "A7 A5 A3", (7, 5, 3)),
    ("leading-zeros", "A010 is 10.", "A00 A010 A9", (0, 10, 9)),
    (
        "many-leading-zeros",
        "Length does not make a number large.",
        f"A5 A{'0' * 30}4 A3",
        (5, 4, 3),
    ),
    ("one-number-twice", "A1 and A01 are two, so all are renumbered.", "A5 A1 A01", (0, 1, 2)),
    ("one-other-name", "One other name has all renumbered.", "A5 A3 B", (0, 1, 2)),
    ("no-digits", "A alone has no number.", "A5 A3 A", (0, 1, 2)),
    ("letters-after-digits", "A1x has no number.", "A5 A3 A1x", (0, 1, 2)),
    ("large-but-renumbered", "No context is then too large.", f"A{2**32} A3 B", (0, 1, 2)),
    ("case-matters", "Ab and AB are two.", "Ab AB _Ab", (0, 1, 2)),
]


def _named(names: str) -> str:
    top, one, two = names.split()
    cfs = f"cf({top},p({top},a)),cf({one},p({one},b)),cf({two},p({two},c))"
    return f"packed_rule(p,source([dep({top},[{one},{two}],[])],[{cfs}]),target([],[]),[]).\n"


def _numbered(top: int, one: int, two: int) -> RawPack:
    cfs = (Cf(top, "p", top, "a"), Cf(one, "p", one, "b"), Cf(two, "p", two, "c"))
    return RawPack("p", RawSide(tree(f"{top}: {one} {two}"), cfs))


def _variables() -> Iterator[Draft]:
    for name, about, names, numbers in _VARIABLES:
        run = unpack([_numbered(*numbers)])
        yield valid(f"variables-{name}", about, "5.3", "R5.5", _named(names), run)
    given = _named("X Y Z") + _named("A2 A1 A0") + _named("Z X Y")
    run = unpack([_numbered(0, 1, 2), _numbered(2, 1, 0), _numbered(0, 1, 2)])
    yield valid("variables-local", "Each fact is numbered afresh.", "5.3", "R5.5", given, run)

    none, some = "rule([],[]).\n", "rule([p(n(0),a)],[]).\n"
    word = "cf(A2,p(A2,a))"
    for name, about, deps, cfs, lines in [
        ("each-new", "Each _ is another node.", "A2,[]", "cf(A2,p(_,_))", "rule([p(X0,X1)],[]).\n"),
        ("lowest-unused", "It takes 0.", "A2,[_]", word, none + some * 2),
        ("fill-gaps", "They are 0, 1 and 3.", "A2,[_,_,_]", word, none * 2 + some * 8 + none),
        (
            "avoids-later-name",
            "It does not take a number that is named further on.",
            "A2,[]",
            "cf(A2,p(_,A0))",
            "rule([p(X0,X1)],[]).\n",
        ),
        (
            "among-renamed",
            "It is numbered as it appears.",
            "T,[_]",
            "cf(T,p(T,a))",
            some * 2 + none,
        ),
    ]:
        given = f"packed_rule(p,source([dep({deps},[])],[{cfs}]),target([],[]),[]).\n"
        run = Call(command="unpack", text=lines)
        yield valid(f"anonymous-{name}", about, "5.3", "R5.5", given, run)


def cases() -> Iterator[Draft]:
    for section, tags, texts in [
        ("5.1", "R5.1", _LAYOUTS),
        ("5.4", "R5.6", _DIRECTIVES),
        ("5.2", "R5.1", _HEADERS),
    ]:
        for name, about, given in texts:
            yield valid(f"text-{name}", about, section, tags, given, unpack(_PACKS))
    for name, given in _EMPTY:
        about = "A rule set may have no packs."
        yield valid(f"only-{name}", about, "5.1", "R5.1", given, unpack([]), count([]))

    given = _BOTH.replace("[]).\n", "[roots([])]).\n", 1)
    about = "An empty list of roots means every shared context."
    yield valid("roots-empty", about, "5.2", "R2.2", given, unpack(_PACKS))
    ids = ["007", "7", "+7", "-1.50e3", "[]", "+"]
    given = "".join(_TWO.replace("(b,", f"({name},") + "\n" for name in ids)
    run = count([_PACKS[1]._replace(id=name) for name in ids], each=True)
    yield valid(
        "ids-unquoted", "Numbers and [] as ids keep their spelling.", "5.2", "R5.3", given, run
    )
    names = ["=", "-", ";", "!", ":-", "or", "cf"]
    cfs = ",".join(f"cf(A0,{name}(A0,a))" for name in names)
    given = f"packed_rule(p,source([dep(A0,[],[])],[{cfs}]),target([],[]),[]).\n"
    run = unpack([RawPack("p", RawSide(tree("0"), tuple(Cf(0, name, 0, "a") for name in names)))])
    yield valid("relations-unquoted", "Any atom can be a relation.", "5.1", "R5.1", given, run)
    yield from _variables()
