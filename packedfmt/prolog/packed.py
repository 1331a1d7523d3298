"""Packed Prolog text, in and out."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from .._decoding import sniff_text
from .._errors import PackedError
from .._header import Header, check_features, check_version
from .._limits import MAX_TERM_CHARS
from ..model import Dep, Pack, Side, quote
from . import PREAMBLE
from .clauses import Clause, skip_layout
from .directives import read_facts
from .pack_term import atom_text, check_text_size, list_items, pack_from
from .terms import Compound, Number, Term, fault, unexpected
from .tokens import LAYOUT, QUOTED

NAME = "prolog"
SUFFIXES = (".pl",)

_NAMES = ("packed_rule", "packedfmt")
_STARTS = (":-", "?-", "/*", *(f"{q}{name}{q}(" for name in _NAMES for q in ("", "'")))
_NEXT_ITEM = ",\n          "

#: SWI-Prolog has a `rule/2` of its own, which `listing(rule/2)` prints before the user's.
SYSTEM_RULE = "'$syspreds':rule("
_OPENING = rf"(?::-|\?-|'?packedfmt'?\(|{re.escape(SYSTEM_RULE)})"
_PROLOGUE = re.compile(
    rf"""(?:(?>{LAYOUT}){_OPENING}"""
    rf"""(?:{QUOTED}|%[^\r\n]*+|/\*.*?\*/|/(?!\*)|[^'"`%./]++|(?<!\))\.(?![\s%]))*+\.)*+""",
    re.DOTALL,
)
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
    return bool(_RULE.match(_after_prologue(head)))


def is_all_prologue(head: bytes) -> bool:
    """Whether the head ends too soon to show what follows its comments and directives."""
    return bool(_UNFINISHED.match(_after_prologue(head)))


def _after_prologue(head: bytes) -> str:
    text = _PROLOGUE.sub("", sniff_text(head), count=1)
    return text[skip_layout(text) :]


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """The header now, and each pack as soon as its full stop has arrived."""
    header, clauses = read_header(file)
    return header, _packs(clauses)


def read_header(file: BinaryIO) -> tuple[Header, Iterator[Clause]]:
    """The header of packed or enumerated text, and the facts after it."""
    clauses = read_facts(file)
    if (first := next(clauses, None)) is None:
        return Header(), clauses
    if first.text.startswith(("packedfmt", "'packedfmt'"), skip_layout(first.text)):
        return first.interpret(_header_from), clauses
    return Header(), itertools.chain([first], clauses)


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    """Write packs as UTF-8. Text has no place for the header's options."""
    file.write(PREAMBLE)
    if header.features:
        features = ",".join(map(quote, header.features))
        file.write(f"packedfmt({header.version},[{features}]).\n".encode())
    for pack in packs:
        file.write(_pack_text(pack).encode())


def _header_from(term: Term) -> Header:
    # A later version may give the fact more arguments, and is still refused as a version.
    match term:
        case Compound("packedfmt", [Number(digits), *_]) if re.fullmatch("[0-9]{1,100}", digits):
            check_version(int(digits))
        case Compound("packedfmt", [version, _]):
            raise unexpected(version, "a whole number as the version")
    match term:
        case Compound("packedfmt", [Number(digits), listed]):
            features = tuple(atom_text(f, "a feature") for f in list_items(listed, "features"))
            check_features(features)
            return Header(int(digits), features)
    raise unexpected(term, "packedfmt(Version, Features)")


def _packs(clauses: Iterable[Clause]) -> Iterator[Pack]:
    for position, clause in enumerate(clauses):
        try:
            check_text_size(clause.text)
        except PackedError as error:
            raise clause.locate(error).locate(position=position) from None
        try:
            pack = clause.interpret(_pack_from)
        except PackedError as error:
            raise error.locate(position=None if error.pack_id is None else position) from None
        yield pack


def _pack_from(term: Term) -> Pack:
    check_not_header(term)
    return pack_from(term)


def check_not_header(term: Term) -> None:
    if isinstance(term, Compound) and term.name == "packedfmt":
        _header_from(term)
        raise fault(term, "unknown-term", "packedfmt(Version, Features) must be the first fact")


def _pack_text(pack: Pack) -> str:
    properties = f"roots({_contexts_text(pack.roots)})" if pack.roots else ""
    text = (
        f"packed_rule({quote(pack.id)},\n"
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
    constraints = _NEXT_ITEM.join(
        f"cf(A{label},{quote(relation)}(A{subject},"
        f"{quote(value) if isinstance(value, str) else f'A{value}'}))"
        for label, relation, subject, value in side.constraints
    )
    return f"[{deps}],\n         [{constraints}]"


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
