"""Enumerated Prolog text: a `rule(Source, Target)` fact for each rule."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Iterator
from typing import BinaryIO

from packedfmt.core.kernel import unpack
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batch_of, new_builder
from packedfmt.core.kernel.enumerated import LineChecker, RuleParser
from packedfmt.core.kernel.unpack import LineBuffer
from packedfmt.core.model import Node, Pack, Triple, Variable
from packedfmt.core.model.header import Header, declared_packs
from packedfmt.core.model.pack import trusted_pack
from packedfmt.core.model.rule import RuleProperties
from packedfmt.core.text.clauses import Clause, skip_layout
from packedfmt.core.text.fast_clauses import DECLINED, FULL, FactReader
from packedfmt.core.text.header import check_not_header, read_header
from packedfmt.core.text.packed import SYSTEM_RULE, starts_with_rule
from packedfmt.core.text.rewrite_terms import PropertyReader, constant
from packedfmt.core.text.starts import enumerated_start
from packedfmt.core.text.terms import Compound, Number, Term, Var, fault, list_items, unexpected

from .packing import pack_texts
from .packing.lines import is_canonical, line_of, pack_of_one, pack_of_triples

NAME = "enumerated"
#: An output named `.pl` is packed text.
SUFFIXES = ()

_CONSTANTS = ("type", "pattern")


def sniff(head: bytes) -> bool:
    return starts_with_rule(head)


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """A pack for each rule, in the file's order, with the rule's number from 1 as its id."""
    header, clauses = read_header(file)
    if "rewrite" in header.features:
        return header, _rewrite_rules(clauses, header.features)
    lines = enumerate(_lines(clauses), start=1)
    return header, (pack_of_one(line, str(number)) for number, line in lines)


def read_batches(file: BinaryIO) -> tuple[Header, Iterator[Pack | Batch]]:
    """As `read`, with the kernel for canonical lines."""
    reader = FactReader(file)
    if "rewrite" in reader.header.features:
        return reader.header, _rewrite_rules(_all_facts(reader), reader.header.features)
    return reader.header, _batches(reader)


def read_packed(file: BinaryIO) -> tuple[Header, Iterator[Pack | Batch]]:
    """The same rules in as few packs as can be found, and so perhaps in another order.

    Rewrite rules stay a pack each, as their order has a meaning.
    """
    reader = FactReader(file)
    if "rewrite" in reader.header.features:
        return reader.header, _rewrite_rules(_all_facts(reader), reader.header.features)
    return reader.header, pack_texts(_texts(reader))


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    write_batches(file, header, map(batch_of, declared_packs(header, packs)))


def write_batches(file: BinaryIO, header: Header, batches: Iterable[Batch]) -> None:
    file.write(enumerated_start(header))
    buffer = LineBuffer()
    for batch in filter(None, batches):
        for _, text in unpack.lines(batch, None, 0, None, None, buffer):
            file.write(bytes(text))


def _batches(reader: FactReader) -> Iterator[Batch]:
    builder = new_builder()
    parser = RuleParser(builder)
    try:
        for clause in reader.declined(parser):
            for line in _lines([clause]) if clause else ():
                builder.add(pack_of_one(line, parser.next_id()))
            if builder.is_full() or (not clause and len(builder)):
                yield builder.batch()
    except Exception:
        if len(builder):
            yield builder.batch()
        raise
    if len(builder):
        yield builder.batch()


def _texts(reader: FactReader) -> Iterator[bytes]:
    """The rules' canonical lines, some at a time."""
    checker = LineChecker()
    taken: list[bytes] = []

    def parse(text: bytes, start: int) -> tuple[int, int]:
        lines, end, reason = checker.lines(text, start)
        if not lines:
            return end, reason
        taken.append(lines)
        return end, FULL

    for clause in reader.declined(parse):
        yield from taken
        taken.clear()
        for line in _lines([clause]) if clause else ():
            yield f"{line}\n".encode()


def _all_facts(reader: FactReader) -> Iterator[Clause]:
    return filter(None, reader.declined(lambda _, start: (start, DECLINED)))


def _lines(clauses: Iterable[Clause]) -> Iterator[str]:
    for clause in clauses:
        term = clause.text[skip_layout(clause.text) :]
        if clause.closed and is_canonical(term):
            yield f"{term}."
        elif not _is_system_rule(clause):
            yield clause.interpret(_line_from)


def _rewrite_rules(clauses: Iterable[Clause], features: Collection[str]) -> Iterator[Pack]:
    rules = (clause for clause in clauses if not _is_system_rule(clause))
    for number, clause in enumerate(rules, start=1):
        pack = clause.interpret(lambda term: pack_of_triples(*_parts(term, features)))
        yield trusted_pack(str(number), pack.source, pack.target, pack.roots, pack.properties)


def _is_system_rule(clause: Clause) -> bool:
    return clause.closed and clause.text.startswith(SYSTEM_RULE, skip_layout(clause.text))


def _line_from(term: Term) -> str:
    source, target, _ = _parts(term, ())
    return line_of(source, target)


def _parts(
    term: Term, features: Collection[str]
) -> tuple[list[Triple], list[Triple], RuleProperties]:
    check_not_header(term, features)
    match term:
        case Compound("rule", [source, target, *rest]) if len(rest) < 2:
            names = _RuleNodes(features)
            sides = names.triples(source), names.triples(target)
            found = PropertyReader(names.triple, features)
            for item in list_items(rest[0], "properties") if rest else ():
                found.read(item)
            groups = tuple(found.context), tuple(map(tuple, found.filters))
            return *sides, RuleProperties(*groups, found.optional, found.weight, tuple(found.flags))
        case Compound("packed_rule"):
            cause = "a pack among enumerated rules; keep them in two files, and convert both"
            raise fault(term, "unknown-term", cause)
    raise unexpected(term, "rule(Source, Target)")


class _RuleNodes:
    """The nodes and variables of one rule."""

    def __init__(self, features: Collection[str]) -> None:
        self._features = features
        self._fresh = itertools.count(1)
        self._known: dict[str, Node | Variable] = {"": Node(0)}

    def triples(self, side: Term) -> list[Triple]:
        return [self.triple(term) for term in list_items(side, "constraints")]

    def triple(self, term: Term) -> Triple:
        if not (isinstance(term, Compound) and len(term.args) == 2):
            raise unexpected(term, "relation(Subject, Value)")
        subject, value = term.args
        if isinstance(value, Var) or (isinstance(value, Compound) and value.name not in _CONSTANTS):
            return Triple(term.name, self._node(subject), self._node(value))
        return Triple(term.name, self._node(subject), constant(value, self._features))

    def _node(self, term: Term) -> Node | Variable:
        match term:
            case Var("_"):
                return Variable(next(self._fresh))
            case Var(name):
                return self._known.setdefault(name, Variable(next(self._fresh)))
            case Compound("n", [Number(digits)]) if digits.isascii() and digits.isdigit():
                return self._known.setdefault(digits.lstrip("0"), Node(next(self._fresh)))
        raise unexpected(term, "a node, such as n(0), or a variable")
