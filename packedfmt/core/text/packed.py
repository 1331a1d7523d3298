"""Packed Prolog text, in and out."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator
from functools import partial
from typing import BinaryIO

from packedfmt._base.decoding import sniff_text
from packedfmt._base.errors import PackedError
from packedfmt._base.limits import MAX_TERM_CHARS
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import new_builder
from packedfmt.core.kernel.prolog import PackPrinter, read_packs
from packedfmt.core.model import Constraint, Dep, Pack, Side, quote
from packedfmt.core.model.header import Header, declared_packs
from packedfmt.core.model.rule import constant_text, property_terms

from . import PREAMBLE
from .clauses import Clause, skip_layout
from .comments import OptionReader, remarks_text, with_its_remarks
from .fast_clauses import FactReader
from .header import check_not_header, read_header
from .pack_term import check_text_size, pack_from
from .starts import packed_start
from .terms import Term
from .tokens import LAYOUT, QUOTED

NAME = "prolog"
SUFFIXES = (".pl",)

_NAMES = ("packed_rule", "packedfmt")
_STARTS = (":-", "?-", "/*", *(f"{q}{name}{q}(" for name in _NAMES for q in ("", "'")))
_NEXT_ITEM = ",\n          "

#: SWI-Prolog has a `rule/2` of its own, which `listing(rule/2)` prints before the user's.
SYSTEM_RULE = "'$syspreds':rule("
_OPENING = rf"(?::-|\?-|'?packedfmt'?\(|{re.escape(SYSTEM_RULE)})"
_DECLARATION = r"'?(?:type|table)'?\("
_TO_FULL_STOP = rf"""(?:{QUOTED}|%[^\r\n]*+|/\*.*?\*/|/(?!\*)|[^'"`%./]++|(?<!\))\.(?![\s%]))*+\."""
_PROLOGUE = re.compile(rf"(?:(?>{LAYOUT}){_OPENING}{_TO_FULL_STOP})*+", re.DOTALL)
_UNFINISHED = re.compile(rf"{_OPENING}|/\*|[\w':?/$]{{0,16}}\s*+\Z")
_RULE = re.compile(r"(?:rule|'rule')\s*+\(")


def sniff(head: bytes) -> bool:
    """Whether a file that starts so is ours. Comments alone, or nothing, are no packs."""
    text = sniff_text(head)
    # Spaces are passed over, so that `packed_rule (` gets the reader's message.
    text = "".join(text[skip_layout(text) :].split())
    # The head may end within the first word.
    ours = text.startswith(_STARTS) or any(start.startswith(text) for start in _STARTS)
    return ours and not starts_with_rule(head)


def starts_with_rule(head: bytes) -> bool:
    """Whether the first fact is that of enumerated text."""
    return bool(_RULE.match(_after_prologue(head)[0]))


def is_all_comments(head: bytes) -> bool:
    text = sniff_text(head)
    return "%" in text and skip_layout(text) == len(text)


def is_all_prologue(head: bytes) -> bool:
    """Whether the head ends too soon to show what follows its comments and directives."""
    rest, has_header = _after_prologue(head)
    return bool(_UNFINISHED.match(rest) or (has_header and re.match(_DECLARATION, rest)))


def _after_prologue(head: bytes) -> tuple[str, bool]:
    """What follows the directives and the header's facts, and whether there may be such facts."""
    text = sniff_text(head)
    rest = _PROLOGUE.sub("", text, count=1)
    # Other formats may start with `type(`, so it counts only after a `packedfmt` fact.
    if has_header := "packedfmt" in text[: len(text) - len(rest)]:
        facts = rf"(?:(?>{LAYOUT})(?:{_OPENING}|{_DECLARATION}){_TO_FULL_STOP})*+"
        rest = re.sub(facts, "", rest, count=1, flags=re.DOTALL)
    return rest[skip_layout(rest) :], has_header


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """The header now, and each pack as soon as its full stop has arrived."""
    options = OptionReader(file)
    header, clauses = read_header(file, options.watch)
    return options.added_to(header), _packs(clauses, header.features)


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    """Write packs as UTF-8."""
    file.write(packed_start(header))
    for pack in declared_packs(header, packs):
        file.write(_pack_text(pack).encode())


def read_batches(file: BinaryIO) -> tuple[Header, Iterator[Batch]]:
    """Like `read`, but the kernel takes every fact that it can."""
    options = OptionReader(file)
    facts = FactReader(file, options.watch)
    return options.added_to(facts.header), _batches(facts)


def write_batches(file: BinaryIO, header: Header, batches: Iterable[Batch]) -> None:
    """The same bytes as `write`, for packs that need no feature which the header lacks."""
    file.write(packed_start(header))
    printer = PackPrinter()
    for batch in batches:
        for text in printer.texts(batch):
            file.write(_pack_text(batch.pack(text)).encode() if isinstance(text, int) else text)


def _packs(clauses: Iterable[Clause], features: Collection[str]) -> Iterator[Pack]:
    return (_pack_of(clause, position, features) for position, clause in enumerate(clauses))


def _batches(facts: FactReader) -> Iterator[Batch]:
    builder, done = new_builder(), 0
    try:
        for clause in facts.declined(partial(read_packs, builder)):
            if clause is None:
                is_due = len(builder) > 0
            else:
                is_due = builder.add(_pack_of(clause, done + len(builder), facts.header.features))
            if is_due:
                done += len(builder)
                yield builder.batch()
    except (PackedError, OSError):
        if len(builder):
            yield builder.batch()
        raise
    if len(builder):
        yield builder.batch()


def _pack_of(clause: Clause, position: int, features: Collection[str]) -> Pack:
    def meaning(term: Term) -> Pack:
        check_not_header(term, features)
        return pack_from(term, features)

    try:
        check_text_size(clause.text)
    except PackedError as error:
        raise clause.locate(error).locate(position=position) from None
    try:
        return with_its_remarks(clause.interpret(meaning), clause)
    except PackedError as error:
        raise error.locate(position=None if error.pack_id is None else position) from None


def _pack_text(pack: Pack) -> str:
    roots = [f"roots({_contexts_text(pack.roots)})"] if pack.roots else []
    properties = ",\n   ".join([*roots, *property_terms(pack.properties, _constraints_text)])
    text = (
        f"packed_rule({quote(pack.id)},\n{remarks_text(pack)}"
        f"  source({_side_text(pack.source)}),\n"
        f"  target({_side_text(pack.target)}),\n"
        f"  [{properties}]).\n"
    )
    # The very largest packs are within the limit only without the indentation.
    return text if len(text) + len(PREAMBLE) < MAX_TERM_CHARS else text.replace(_NEXT_ITEM, ",")


def _side_text(side: Side) -> str:
    if not side.deps:
        return "[],[]"
    deps = _NEXT_ITEM.join(
        f"dep(A{parent},{_contexts_text(optional)},{_contexts_text(obligatory)})"
        for parent, optional, obligatory in _statements(side)
    )
    return f"[{deps}],\n         [{_constraints_text(side.constraints)}]"


def _constraints_text(constraints: Iterable[Constraint]) -> str:
    return _NEXT_ITEM.join(
        f"cf({f'A{label}' if isinstance(label, int) else _or_text(label)},"
        f"{quote(relation)}(A{subject},"
        f"{f'A{value}' if isinstance(value, int) else constant_text(value)}))"
        for label, relation, subject, value in constraints
    )


def _or_text(label: Iterable[int]) -> str:
    return f"or({_contexts_text(label)[1:-1]})"


def _statements(side: Side) -> Iterator[Dep]:
    """A statement for every context, leaves too, from the top down."""
    deps = {dep.parent: dep for dep in side.deps}
    waiting = list(deps.keys() - {c for dep in side.deps for c in (*dep.optional, *dep.obligatory)})
    while waiting:
        context = waiting.pop()
        dep = deps.get(context, Dep(context))
        yield dep
        waiting += sorted((*dep.optional, *dep.obligatory), reverse=True)


def _contexts_text(contexts: Iterable[int]) -> str:
    return f"[{','.join(f'A{context}' for context in contexts)}]"
