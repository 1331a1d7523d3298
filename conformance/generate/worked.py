"""Small packs that each show one point of SPEC.md sections 2 and 3."""

from __future__ import annotations

from collections.abc import Iterator

from ..manifest import Call
from . import oracle
from .core import valid
from .draft import Draft, count, unpack
from .packs import Cf, RawPack, RawSide, sketch, tree

_FIGURE_7 = (
    "0 023 0237 023457 0234567 01 0123 01237 0123457 01234567  1  23 237 23457 234567  3  45 456  5"
)

#: Name, point, pack, and its selections as worked out from 3.1 and 3.2, each with its root first.
SELECTIONS = [
    ("one-context", "A tree of one context.", sketch("0", "0"), "0"),
    ("optional", "One optional dependent.", sketch("0: 1", "0: 1"), "0 01 1"),
    ("obligatory", "An obligatory dependent is a root too.", sketch("0: 1!", "0: 1!"), "01 1"),
    ("obligatory-in-source", "One side's obligation binds.", sketch("0: 1!", "0: 1"), "01 1"),
    ("obligatory-in-target", "One side's obligation binds.", sketch("0: 1", "0: 1!"), "01 1"),
    (
        "order-of-selections",
        "The lowest context changes last.",
        sketch("0: 1 2"),
        "0 02 01 012 1 2",
    ),
    ("order-of-lists", "A list's order means nothing.", sketch("0: 2 1"), "0 02 01 012 1 2"),
    ("order-of-roots", "The top is the last root.", sketch("2: 1, 1: 0"), "0 1 10 2 21 210"),
    (
        "order-is-numeric",
        "A9 comes before A10.",
        sketch("0: 9 10", roots=[0]),
        "0 0a 09 09a",
    ),
    (
        "order-is-not-depth-first",
        "A grandchild has the lowest number.",
        sketch("3: 1 2, 2: 0", roots=[3]),
        "3 32 31 312 302 3012",
    ),
    ("source-only-optional", "An unshared context is no root.", sketch("0: 1", "0"), "0 01"),
    ("target-only-optional", "An unshared context is no root.", sketch("0", "0: 1"), "0 01"),
    ("target-only-obligatory", "A word comes with its head.", sketch("0", "0: 1!"), "01"),
    ("target-only-link", "A1 needs A2.", sketch("0: 1", "0: 2, 2: 1"), "0 02 012 1"),
    ("unshared-tops", "Nothing above a root is selected.", sketch("1: 0!", "2: 0!"), "0"),
    ("head-switch", "Each is above the other.", sketch("0: 1", "1: 0"), "0 1"),
    ("root-without-rules", "A0 needs A1, which is above it.", sketch("0: 1!", "1: 0"), "1"),
    ("no-root-has-rules", "Each needs what is above it.", sketch("0: 1!", "1: 0!"), ""),
    ("no-shared-context", "Such a pack is valid.", sketch("0: 1", "2: 3"), ""),
    (
        "sibling-and-child",
        "A2 lies below A1 in one tree only.",
        sketch("0: 1, 1: 2", "0: 1 2"),
        "0 01 012 1 2",
    ),
    (
        "needs-in-a-circle",
        "A1 and A2 are each other's parents, so they come together.",
        sketch("0: 1, 1: 2", "0: 2, 2: 1"),
        "0 012 1 2",
    ),
    (
        "barred-by-obligation",
        "Under A1, A2 is barred, as it needs A3, which lies outside.",
        sketch("0: 1, 1: 2, 2: 3!", "0: 1 3, 1: 2", roots=[1]),
        "1",
    ),
    ("roots-listed", "Only listed roots count.", sketch("0: 1, 1: 2", roots=[1]), "1 12"),
    (
        "roots-repeated",
        "Order and repeats mean nothing.",
        sketch("0: 1", roots=[1, 0, 1]),
        "0 01 1",
    ),
    ("roots-listed-without-rules", "No other stands in.", sketch("0: 1!", "1: 0", roots=[0]), ""),
    ("leaf-statements", "They add nothing, and may come first.", sketch("1, 0: 1"), "0 01 1"),
    (
        "figure-7",
        "The trees of SPEC.md 12.1.",
        sketch("0: 1 2, 2: 4 3!, 4: 6 5!", "0: 1 2, 2: 7 3!, 7: 4, 4: 5!"),
        _FIGURE_7,
    ),
]


def selected_lines(pack: RawPack, selections: str) -> str:
    numbers = ([int(digit, 16) for digit in word] for word in selections.split())
    return "".join(oracle.line(pack, chosen[0], set(chosen)) for chosen in numbers)


def _pack(statements: str, source: list[Cf], target: list[Cf]) -> RawPack:
    sides = (RawSide(tree(statements), tuple(cfs)) for cfs in (source, target))
    return RawPack("p", next(sides), next(sides), (0,))


#: Name, point, pack, and its lines as worked out from section 4.
LINES = [
    ("no-constraints", "An empty rule.", _pack("0", [], []), "rule([],[]).\n"),
    ("equal-rules", "Rules that print alike stay.", _pack("0: 1 2", [], []), "rule([],[]).\n" * 4),
    (
        "repeated-constraints",
        "Constraints keep their order and their repeats.",
        _pack("0", [Cf(0, "b", 0, "x"), Cf(0, "a", 0, "x"), Cf(0, "b", 0, "x")], []),
        "rule([b(n(0),x),a(n(0),x),b(n(0),x)],[]).\n",
    ),
    (
        "variables-across-sides",
        "The target carries on from the source's numbers.",
        _pack("0", [Cf(0, "a", 9, 5)], [Cf(0, "b", 7, 5), Cf(0, "c", 9, 0)]),
        "rule([a(X0,X1)],[b(X2,X1),c(X0,n(0))]).\n",
    ),
    (
        "nodes-across-sides",
        "Nodes are numbered as they appear, not by context.",
        _pack("0: 1! 2! 3!", [Cf(0, "a", 3, 2)], [Cf(0, "b", 1, 3)]),
        "rule([a(n(1),n(2))],[b(n(3),n(1))]).\n",
    ),
    (
        "root-appears-late",
        "The root is n(0), though another node comes first.",
        _pack("0: 1!", [Cf(1, "a", 1, "x")], [Cf(1, "b", 1, 0)]),
        "rule([a(n(1),x)],[b(n(1),n(0))]).\n",
    ),
    (
        "dropped-constraints-name-nothing",
        "A dropped constraint uses up no number.",
        _pack("0: 1", [Cf(1, "a", 8, 1), Cf(0, "b", 9, 1)], []),
        "rule([b(X0,X1)],[]).\nrule([a(X0,n(1)),b(X1,n(1))],[]).\n",
    ),
    (
        "reentrancy-and-loop",
        "Constraints need not follow the tree.",
        _pack("0: 1", [Cf(0, "a", 1, 1), Cf(0, "b", 1, 0), Cf(0, "c", 0, 0)], []),
        "rule([a(X0,X0),b(X0,n(0)),c(n(0),n(0))],[]).\n"
        "rule([a(n(1),n(1)),b(n(1),n(0)),c(n(0),n(0))],[]).\n",
    ),
    (
        "node-or-atom",
        "The node 7 and the atoms '7' and 'A7' differ.",
        _pack("0", [Cf(0, "a", 0, 7), Cf(0, "a", 0, "7"), Cf(0, "a", 0, "A7")], []),
        "rule([a(n(0),X0),a(n(0),'7'),a(n(0),'A7')],[]).\n",
    ),
    (
        "node-of-the-other-tree",
        "A source constraint names a context that only the target's tree has.",
        RawPack("p", RawSide(tree("0"), (Cf(0, "a", 0, 1),)), RawSide(tree("0: 1"))),
        "rule([a(n(0),X0)],[]).\nrule([a(n(0),n(1))],[]).\n",
    ),
]

#: Name, point, pack, maximum size, and the selections that are left.
SIZES = [
    ("one", "Only the root is free.", sketch("0: 1 2"), 1, "0 1 2"),
    ("obligatory-is-free", "It adds no size.", sketch("0: 1! 2, 1: 3!"), 1, "013 13 2 3"),
    ("free-by-either-side", "One side is enough.", sketch("0: 1! 2", "0: 1 2!"), 1, "012 1 2"),
    ("obligatory-root", "A root counts 1 in any case.", sketch("0: 1!, 1: 2"), 1, "01 1 2"),
    ("unshared-is-sized", "An unshared context has a size.", sketch("0: 1", "0: 2"), 2, "0 02 01"),
    (
        "first-rule-too-large",
        "A0 needs A1, which needs the sized A2.",
        sketch("0: 1!", "0: 2, 2: 1"),
        1,
        "1",
    ),
    (
        "small-after-large",
        "A rule that is too large does not end the root.",
        sketch("0: 1 2, 2: 3", roots=[0]),
        2,
        "0 02 01",
    ),
]


def _windows() -> Iterator[Draft]:
    # They have 3, 0, 6 and 1 rules, and 3, 0, 5 and 1 up to size 2.
    trees = [("0: 1", "0: 1"), ("0", "1"), ("0: 1 2", ""), ("4", "4")]
    for name, about, max_size, skip, limit in [
        ("skip-nothing", "A skip of 0.", None, 0, None),
        ("skip-to-a-root", "A skip ends between two roots.", None, 2, None),
        ("skip-to-a-pack", "A skip ends at a pack with no rules.", None, 3, None),
        ("skip-to-the-last", "One rule is left.", None, 9, None),
        ("skip-all", "No rule is left.", None, 10, None),
        ("skip-past-the-end", "It is no error.", None, 11, None),
        ("skip-past-32-bits", "A skip does not wrap round.", None, 2**32 + 1, None),
        ("skip-past-64-bits", "A skip does not wrap round.", None, 2**64 + 1, None),
        ("limit-0", "No rule is asked for.", None, None, 0),
        ("limit-across-packs", "The limit is for the whole set.", None, None, 5),
        ("limit-past-64-bits", "A limit does not wrap round.", None, None, 2**64 + 1),
        ("limit-after-skip", "Skipped rules do not use up the limit.", None, 2, 3),
        ("skip-within-size", "Only small enough rules are numbered.", 2, 7, None),
        ("limit-within-size", "Only small enough rules use up the limit.", 2, 4, 3),
        ("size-past-64-bits", "A maximum size does not wrap round.", 2**64 + 1, None, None),
    ]:
        packs = [sketch(*pair, id=f"{name}-{i}") for i, pair in enumerate(trees)]
        run = unpack(packs, max_size=max_size, skip=skip, limit=limit)
        yield valid(name, about, "3.4", "", packs, run)


def _sets() -> Iterator[Draft]:
    packs = [sketch("0: 1 2", id="z"), sketch("0", "1", id="none"), sketch("0: 1", "0", id="a")]
    runs = count(packs, each=True), count(packs, each=True, max_size=1)
    yield valid("each", "Every pack has a line, one without rules too.", "3.4", "", packs, *runs)
    packs = [sketch("0: 1", id="twin")] * 3
    yield valid("equal-packs", "All are kept.", "2.1", "", packs, unpack(packs), count(packs))
    ids = ["", "same", "same", " it's \\ ", "e\u0301", "\xa0~", "\u2028", "😀", "\ufeff", "007"]
    packs = [sketch("0", id=name) for name in ids]
    yield valid("ids", "Ids are printed bare.", "2.1", "R2.2", packs, count(packs, each=True))
    packs = [sketch(f"{i % 7}: 7", id=f"p{i}") for i in range(300)]
    runs = count(packs), unpack(packs, skip=767, limit=4)
    yield valid("many-packs", "A skip over 255 packs.", "3.4", "", packs, *runs)


def cases() -> Iterator[Draft]:
    for name, about, pack, selections in SELECTIONS:
        run = Call(command="unpack", text=selected_lines(pack, selections))
        total = Call(command="count", text=f"{len(selections.split())}\n")
        yield valid(name, about, "3.1", "R2.2", [pack], run, total)
    for name, about, pack, lines in LINES:
        yield valid(name, about, "4", "R2.2", [pack], Call(command="unpack", text=lines))
    for name, about, pack, size, selections in SIZES:
        run = Call(command="unpack", max_size=str(size), text=selected_lines(pack, selections))
        total = Call(command="count", max_size=str(size), text=f"{len(selections.split())}\n")
        yield valid(f"size-{name}", about, "3.3", "", [pack._replace(id="sized")], run, total)
    yield from _windows()
    yield from _sets()
