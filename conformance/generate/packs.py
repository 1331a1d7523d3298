"""Packs as plain data, valid or not, and their packed text."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

PREAMBLE = ":- encoding(utf8).\n:- style_check(-singleton).\n"


class Dep(NamedTuple):
    parent: int
    optional: tuple[int, ...] = ()
    obligatory: tuple[int, ...] = ()


class Cf(NamedTuple):
    label: int
    relation: str
    subject: int
    #: A number is a node, and a string an atom.
    value: int | str


class Side(NamedTuple):
    deps: tuple[Dep, ...] = ()
    cfs: tuple[Cf, ...] = ()

    def contexts(self) -> set[int]:
        return {c for dep in self.deps for c in (dep.parent, *dep.optional, *dep.obligatory)}

    def parents(self) -> dict[int, int]:
        return {c: dep.parent for dep in self.deps for c in (*dep.optional, *dep.obligatory)}

    def obligatory(self) -> set[int]:
        return {c for dep in self.deps for c in dep.obligatory}


class Pack(NamedTuple):
    id: str
    source: Side
    target: Side = Side()
    roots: tuple[int, ...] = ()


def tree(statements: str) -> tuple[Dep, ...]:
    """Statements from a short notation, in which `!` marks an obligatory dependent.

    >>> tree("0: 1 2!, 1")
    (Dep(parent=0, optional=(1,), obligatory=(2,)), Dep(parent=1, optional=(), obligatory=()))
    """
    deps = []
    for statement in filter(None, statements.split(",")):
        parent, _, rest = statement.partition(":")
        optional = tuple(int(word) for word in rest.split() if not word.endswith("!"))
        obligatory = tuple(int(word[:-1]) for word in rest.split() if word.endswith("!"))
        deps.append(Dep(int(parent), optional, obligatory))
    return tuple(deps)


def worded(deps: Iterable[Dep], stem: str, *, edges: bool = True) -> Side:
    """A side in which each context has a word of its own, so that a line shows its selection."""
    side = Side(tuple(deps))
    cfs = []
    parents = side.parents() if edges else {}
    for context in sorted(side.contexts()):
        cfs.append(Cf(context, "p", context, f"{stem}{context}"))
        cfs += [Cf(context, "d", context, c) for c in sorted(parents) if parents[c] == context]
    return side._replace(cfs=tuple(cfs))


def sketch(
    source: str, target: str = "", *, id: str = "p", roots: Iterable[int] = (), edges: bool = True
) -> Pack:
    """A worded pack from two trees in the notation of `tree`."""
    sides = worded(tree(source), "s", edges=edges), worded(tree(target), "t", edges=edges)
    return Pack(id, *sides, tuple(roots))


def renumbered(pack: Pack, numbers: Mapping[int, int]) -> Pack:
    def new(contexts: Iterable[int]) -> tuple[int, ...]:
        return tuple(numbers[c] for c in contexts)

    def side(old: Side) -> Side:
        deps = [Dep(numbers[p], new(optional), new(must)) for p, optional, must in old.deps]
        cfs = [
            Cf(numbers[label], relation, numbers[s], v if isinstance(v, str) else numbers[v])
            for label, relation, s, v in old.cfs
        ]
        return Side(tuple(deps), tuple(cfs))

    return Pack(pack.id, side(pack.source), side(pack.target), new(pack.roots))


def quoted(string: str) -> str:
    """A string as SPEC.md section 4 prints it."""
    if re.fullmatch("[a-z][A-Za-z0-9_]*", string):
        return string
    string = string.replace("\\", "\\\\").replace("'", "\\'")
    string = re.sub("[\0-\x1f\x7f-\x9f\u2028\u2029]", lambda m: f"\\x{ord(m[0]):x}\\", string)
    return f"'{string}'"


def fact(pack: Pack) -> str:
    def names(contexts: Iterable[int]) -> str:
        return "[" + ",".join(f"A{c}" for c in contexts) + "]"

    def side(part: Side) -> str:
        deps = [f"dep(A{p},{names(optional)},{names(must)})" for p, optional, must in part.deps]
        cfs = [
            f"cf(A{label},{quoted(relation)}(A{s},{quoted(v) if isinstance(v, str) else f'A{v}'}))"
            for label, relation, s, v in part.cfs
        ]
        return f"([{','.join(deps)}],[{','.join(cfs)}])"

    sides = f"\n  source{side(pack.source)},\n  target{side(pack.target)},\n  "
    roots = f"roots({names(pack.roots)})" if pack.roots else ""
    return f"packed_rule({quoted(pack.id)},{sides}[{roots}]).\n"


def text(packs: Iterable[Pack]) -> str:
    return PREAMBLE + "".join(map(fact, packs))
