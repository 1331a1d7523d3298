"""Enumerated Prolog text: a `rule(Source, Target)` fact for each rule."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from packedfmt._header import Header
from packedfmt.kernel.unpack import LineBuffer
from packedfmt.model import Node, Pack, Triple, Variable
from packedfmt.prolog import PREAMBLE
from packedfmt.prolog.clauses import Clause, skip_layout
from packedfmt.prolog.pack_term import atom_text, list_items
from packedfmt.prolog.packed import SYSTEM_RULE, check_not_header, read_header, starts_with_rule
from packedfmt.prolog.terms import Compound, Number, Term, Var, describe, fault, unexpected

from .packing import pack_lines
from .packing.lines import is_canonical, line_of, pack_of_one, unpacked

NAME = "enumerated"
#: An output named `.pl` is packed text.
SUFFIXES = ()


def sniff(head: bytes) -> bool:
    return starts_with_rule(head)


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """A pack for each rule, in the file's order, with the rule's number from 1 as its id."""
    header, clauses = read_header(file)
    lines = enumerate(_lines(clauses), start=1)
    return header, (pack_of_one(line, str(number)) for number, line in lines)


def read_packed(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """The same rules in as few packs as can be found, and so perhaps in another order."""
    header, clauses = read_header(file)
    return header, pack_lines(_lines(clauses))


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    file.write(PREAMBLE)
    buffer = LineBuffer()
    for pack in packs:
        for text in unpacked(pack, buffer):
            file.write(text)


def _lines(clauses: Iterable[Clause]) -> Iterator[str]:
    for clause in clauses:
        term = clause.text[skip_layout(clause.text) :]
        if clause.closed and is_canonical(term):
            yield f"{term}."
        elif not (clause.closed and term.startswith(SYSTEM_RULE)):
            yield clause.interpret(_line_from)


def _line_from(term: Term) -> str:
    check_not_header(term)
    match term:
        case Compound("rule", [source, target] | [source, target, []]):
            names = _Names()
            return line_of(names.triples(source), names.triples(target))
        case Compound("rule", [_, _, properties]):
            first = list_items(properties, "properties")[0]
            cause = f"{describe(first)} is no property that a rule can have"
            raise fault(first, "unknown-property", cause)
        case Compound("packed_rule"):
            cause = "a pack among enumerated rules; keep them in two files, and convert both"
            raise fault(term, "unknown-term", cause)
    raise unexpected(term, "rule(Source, Target)")


class _Names:
    """The nodes and variables of one rule."""

    def __init__(self) -> None:
        self._fresh = itertools.count(1)
        self._known: dict[str, Node | Variable] = {"": Node(0)}

    def triples(self, side: Term) -> list[Triple]:
        return [self._triple(term) for term in list_items(side, "constraints")]

    def _triple(self, term: Term) -> Triple:
        if not (isinstance(term, Compound) and len(term.args) == 2):
            raise unexpected(term, "relation(Subject, Value)")
        subject, value = term.args
        if isinstance(value, (Var, Compound)):
            return Triple(term.name, self._node(subject), self._node(value))
        return Triple(term.name, self._node(subject), atom_text(value, "a node or an atom"))

    def _node(self, term: Term) -> Node | Variable:
        match term:
            case Var("_"):
                return Variable(next(self._fresh))
            case Var(name):
                return self._known.setdefault(name, Variable(next(self._fresh)))
            case Compound("n", [Number(digits)]) if digits.isascii() and digits.isdigit():
                return self._known.setdefault(digits.lstrip("0"), Node(next(self._fresh)))
        raise unexpected(term, "a node, such as n(0), or a variable")
