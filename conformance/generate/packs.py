"""Packs as plain data, valid or not, and their packed text."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

PREAMBLE = ":- encoding(utf8).\n:- style_check(-singleton).\n"
#: The names of the header's facts (spec/features.md section 15.3).
TYPE, TABLE = "type", "table"


class RawDep(NamedTuple):
    parent: int
    optional: tuple[int, ...] = ()
    obligatory: tuple[int, ...] = ()


class Marked(NamedTuple):
    """A value that is no plain atom (spec/features.md section 15.1)."""

    #: "type" or "pattern".
    kind: str
    text: str


class Cf(NamedTuple):
    #: A tuple is an or-label (spec 16), in the order and with the repeats to be stored.
    label: int | tuple[int, ...]
    relation: str
    subject: int
    #: A number is a node, and a string an atom.
    value: int | str | Marked

    def labels(self) -> tuple[int, ...]:
        return (self.label,) if isinstance(self.label, int) else self.label


class RawSide(NamedTuple):
    deps: tuple[RawDep, ...] = ()
    cfs: tuple[Cf, ...] = ()

    def contexts(self) -> set[int]:
        return {c for dep in self.deps for c in (dep.parent, *dep.optional, *dep.obligatory)}

    def parents(self) -> dict[int, int]:
        return {c: dep.parent for dep in self.deps for c in (*dep.optional, *dep.obligatory)}

    def obligatory(self) -> set[int]:
        return {c for dep in self.deps for c in dep.obligatory}


class RawProperties(NamedTuple):
    context: tuple[Cf, ...] = ()
    filters: tuple[tuple[Cf, ...], ...] = ()
    optional: bool = False
    weight: str | None = None
    flags: tuple[tuple[str, str], ...] = ()


#: Names and values, in order.
Pairs = tuple[tuple[str, str], ...]


class RawPack(NamedTuple):
    id: str
    source: RawSide
    target: RawSide = RawSide()
    roots: tuple[int, ...] = ()
    properties: RawProperties = RawProperties()
    scores: Pairs = ()
    notes: Pairs = ()


class RawHeader(NamedTuple):
    features: tuple[str, ...] = ()
    types: Sequence[tuple[str, Sequence[str]]] = ()
    tables: Sequence[tuple[str, Sequence[Sequence[str]]]] = ()


NO_FEATURES = RawHeader()


def tree(statements: str) -> tuple[RawDep, ...]:
    """Statements from a short notation, in which `!` marks an obligatory dependent.

    >>> [tuple(dep) for dep in tree("0: 1 2!, 1")]
    [(0, (1,), (2,)), (1, (), ())]
    """
    deps = []
    for statement in filter(None, statements.split(",")):
        parent, _, rest = statement.partition(":")
        optional = tuple(int(word) for word in rest.split() if not word.endswith("!"))
        obligatory = tuple(int(word[:-1]) for word in rest.split() if word.endswith("!"))
        deps.append(RawDep(int(parent), optional, obligatory))
    return tuple(deps)


def worded(deps: Iterable[RawDep], stem: str, *, edges: bool = True) -> RawSide:
    """A side in which each context has a word of its own, so that a line shows its selection."""
    side = RawSide(tuple(deps))
    cfs = []
    parents = side.parents() if edges else {}
    for context in sorted(side.contexts()):
        cfs.append(Cf(context, "p", context, f"{stem}{context}"))
        cfs += [Cf(context, "d", context, c) for c in sorted(parents) if parents[c] == context]
    return side._replace(cfs=tuple(cfs))


def sketch(
    source: str, target: str = "", *, id: str = "p", roots: Iterable[int] = (), edges: bool = True
) -> RawPack:
    """A worded pack from two trees in the notation of `tree`."""
    sides = worded(tree(source), "s", edges=edges), worded(tree(target), "t", edges=edges)
    return RawPack(id, *sides, tuple(roots))


def renumbered(pack: RawPack, numbers: Mapping[int, int]) -> RawPack:
    def new(contexts: Iterable[int]) -> tuple[int, ...]:
        return tuple(numbers[c] for c in contexts)

    def relabelled(label: int | tuple[int, ...]) -> int | tuple[int, ...]:
        return numbers[label] if isinstance(label, int) else new(label)

    def side(old: RawSide) -> RawSide:
        deps = [RawDep(numbers[p], new(optional), new(must)) for p, optional, must in old.deps]
        cfs = [
            Cf(relabelled(label), relation, numbers[s], numbers[v] if isinstance(v, int) else v)
            for label, relation, s, v in old.cfs
        ]
        return RawSide(tuple(deps), tuple(cfs))

    return RawPack(pack.id, side(pack.source), side(pack.target), new(pack.roots))


def quoted(string: str) -> str:
    """A string as SPEC.md section 4 prints it."""
    if re.fullmatch("[a-z][A-Za-z0-9_]*", string):
        return string
    string = string.replace("\\", "\\\\").replace("'", "\\'")
    string = re.sub("[\0-\x1f\x7f-\x9f\u2028\u2029]", lambda m: f"\\x{ord(m[0]):x}\\", string)
    return f"'{string}'"


def constant(value: str | Marked) -> str:
    return quoted(value) if isinstance(value, str) else f"{value.kind}({quoted(value.text)})"


def property_terms(properties: RawProperties, listed: Callable[[Sequence[Cf]], str]) -> list[str]:
    """In the order of spec 15.2, with `listed` to spell a list of constraints."""
    context, filters, optional, weight, flags = properties
    terms = [f"context({listed(context)})"] if context else []
    terms += [f"filter({listed(cfs)})" for cfs in filters]
    terms += ["optional"] * optional
    terms += [] if weight is None else [f"weight({quoted(weight)})"]
    return terms + [f"flag({quoted(name)},{quoted(value)})" for name, value in flags]


def _list(terms: Iterable[str]) -> str:
    return f"[{','.join(terms)}]"


def _label(label: int | tuple[int, ...]) -> str:
    return f"A{label}" if isinstance(label, int) else f"or({','.join(map(_label, label))})"


def constraint_term(cf: Cf) -> str:
    value = f"A{cf.value}" if isinstance(cf.value, int) else constant(cf.value)
    return f"cf({_label(cf.label)},{quoted(cf.relation)}(A{cf.subject},{value}))"


def _constraints(cfs: Sequence[Cf]) -> str:
    return _list(map(constraint_term, cfs))


def _marked(kind: str, pairs: Pairs) -> list[str]:
    """The comments of spec/text.md section 5.7."""
    return [f"%@packedfmt {kind}({quoted(name)},{quoted(value)})." for name, value in pairs]


def fact(pack: RawPack) -> str:
    def names(contexts: Iterable[int]) -> str:
        return _list(f"A{c}" for c in contexts)

    def side(part: RawSide) -> str:
        deps = [f"dep(A{p},{names(optional)},{names(must)})" for p, optional, must in part.deps]
        return f"({_list(deps)},{_constraints(part.cfs)})"

    sides = f"\n  source{side(pack.source)},\n  target{side(pack.target)},\n  "
    roots = [f"roots({names(pack.roots)})"] if pack.roots else []
    properties = _list(roots + property_terms(pack.properties, _constraints))
    marked = "".join(
        f"\n  {c}" for c in _marked("score", pack.scores) + _marked("note", pack.notes)
    )
    return f"packed_rule({quoted(pack.id)},{marked}{sides}{properties}).\n"


def text(
    packs: Iterable[RawPack], header: RawHeader = NO_FEATURES, version: int = 1, options: Pairs = ()
) -> str:
    def atoms(strings: Iterable[str]) -> str:
        return _list(map(quoted, strings))

    stated = (header, version) != (NO_FEATURES, 1)
    facts = [f"packedfmt({version},{atoms(header.features)}).\n"] * stated
    facts += [f"{TYPE}({quoted(name)},{atoms(parents)}).\n" for name, parents in header.types]
    facts += [f"{TABLE}({quoted(n)},{_list(map(atoms, rows))}).\n" for n, rows in header.tables]
    comments = [f"{comment}\n" for comment in _marked("option", options)]
    return "".join([PREAMBLE, *comments, *facts, *map(fact, packs)])
