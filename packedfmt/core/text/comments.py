"""The comments in which packed text keeps options, scores and notes (spec/text.md section 5.7)."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.limits import MAX_REMARKS
from packedfmt._base.reporting import warn
from packedfmt.core.model import Pack, quote
from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import with_remarks
from packedfmt.core.model.remarks import Remarks, checked_remarks

from . import MARK
from .clauses import Clause, skip_layout
from .directives import is_directive
from .tokens import QUOTED, SYMBOLS, BadSyntax, unescape

_NUMBER = r"[+-]?[0-9]++(?:\.[0-9]++)?+(?:[eE][+-]?[0-9]++)?+"
_IS_NUMBER = re.compile(_NUMBER).fullmatch
_STRING = rf"[ \t]*+([a-z][A-Za-z0-9_]*+|{_NUMBER}|(?=')(?:{QUOTED}))[ \t]*+"
_ENTRY = re.compile(rf"{MARK}[ \t]++(option|score|note)\({_STRING},{_STRING}\)\.[\s\ufeff]*+")
# Passes over quotes and other comments, as the reader of clauses does.
_NEXT_MARKED = re.compile(
    rf"""(?:[^'"`%{SYMBOLS}]++|{QUOTED}|(?!{MARK})%[^\r\n]*+|/\*.*?\*/|(?!/\*)[{SYMBOLS}]++)*+"""
    rf"({MARK}[^\r\n]*+)",
    re.DOTALL,
)
_STARTS_FILE = re.compile(r":-\s*+encoding\(")
_SURROGATE = re.compile("[\ud800-\udfff]")
_MOST_NAMED = 5


class _CommentEntry(NamedTuple):
    kind: str
    name: str
    value: str
    offset: int


def remarks_text(pack: Pack) -> str:
    """The lines that follow the first of a pack's fact."""
    if not (pack.scores or pack.notes):
        return ""
    scores = [
        f"  {MARK} score({quote(name)},{value if _IS_NUMBER(value) else quote(value)}).\n"
        for name, value in pack.scores.items()
    ]
    notes = [f"  {MARK} note({quote(name)},{quote(text)}).\n" for name, text in pack.notes.items()]
    return "".join(scores + notes)


def with_its_remarks(pack: Pack, clause: Clause) -> Pack:
    """The pack of this fact, with the scores and notes that stand inside it."""
    if MARK not in clause.text:
        return pack
    try:
        return with_remarks(pack, *remarks_in(clause))
    except PackedError as error:
        raise error.locate(pack_id=pack.id) from None


def remarks_in(clause: Clause) -> tuple[Remarks, Remarks]:
    """The scores and notes that stand inside a fact."""
    entries = []
    for entry in _entries(clause, skip_layout(clause.text), len(clause.text)):
        if entry.kind == "option":
            raise _misplaced(clause, entry)
        entries.append(entry)
        if len(entries) > MAX_REMARKS:
            break
    try:
        return _checked(entries)
    except PackedError as error:
        raise clause.locate(error, _first_faulty(entries)) from None


class OptionReader:
    """Gathers the options before a text's first fact, and warns of other options after it."""

    def __init__(self, file: BinaryIO) -> None:
        self._label: str | None = getattr(file, "label", None)
        self._options: dict[str, str] = {}
        self._in_header = True
        #: The options of the file that has been joined on, and the clause at which they start.
        self._later: tuple[dict[str, str], Clause] | None = None
        self._has_warned = False

    def added_to(self, header: Header) -> Header:
        return header._replace(options=self._options) if self._options else header

    def watch(self, clause: Clause) -> None:
        """Take a clause, or the layout that ends the text."""
        text, start = clause.text, skip_layout(clause.text)
        if MARK in text:
            self._take(clause, start)
        if self._in_header:
            self._in_header = is_directive(text)
        elif start == len(text):
            self._compare()
        elif _STARTS_FILE.match(text, start):
            self._compare()
            self._later = {}, clause

    def _take(self, clause: Clause, start: int) -> None:
        found: dict[str, str] = {}
        for entry in _entries(clause, 0, start):
            if entry.kind != "option":
                raise _misplaced(clause, entry)
            if entry.name in found:
                cause = f"the option {excerpt(entry.name)} is given twice"
                raise clause.locate(PackedError("unknown-term", cause), entry.offset)
            found[entry.name] = entry.value
        if not clause.text.startswith(("packed_rule", "'packed_rule'"), start):
            for entry in _entries(clause, start, len(clause.text)):
                raise _misplaced(clause, entry)
        if self._in_header:
            self._options |= found
        elif found:
            self._later = self._later or (dict(self._options), clause)
            self._later[0].update(found)

    def _compare(self) -> None:
        if self._later is None or self._has_warned:
            return
        later, clause = self._later
        if names := sorted({name for name, _ in later.items() ^ self._options.items()}):
            listed = ", ".join(map(excerpt, names[:_MOST_NAMED]))
            cause = (
                f"the options from here on differ in {listed}"
                f"{' and more' if len(names) > _MOST_NAMED else ''}, but only those before the "
                "first fact are kept; to keep all, join files with 'convert A B -o OUT'"
            )
            line = clause.cursor.after(clause.text[: skip_layout(clause.text)]).line
            warn(f"{self._label}:{line}: {cause}" if self._label else f"line {line}: {cause}")
            self._has_warned = True


def _entries(clause: Clause, start: int, end: int) -> Iterator[_CommentEntry]:
    """Those of a stretch of the clause that starts outside quotes and comments."""
    while found := _NEXT_MARKED.match(clause.text, start, end):
        offset, start = found.span(1)
        if not (entry := _ENTRY.fullmatch(found[1])):
            cause = (
                f"a comment that starts with {MARK} goes on with option(Name,Value), "
                "score(Name,Value) or note(Name,Value) and a full stop, all on its line"
            )
            raise clause.locate(PackedError("syntax-error", cause), offset)
        try:
            name, value = _string(entry, 2, offset), _string(entry, 3, offset)
        except BadSyntax as error:
            raise clause.locate(PackedError(error.code, error.cause), error.offset) from None
        yield _CommentEntry(entry[1], name, value, offset)


def _string(entry: re.Match[str], group: int, offset: int) -> str:
    if (spelt := entry[group])[0] != "'":
        return spelt
    start = offset + entry.start(group)
    text = unescape(spelt[1:-1], "'", start + 1)
    if "\\" in spelt and _SURROGATE.search(text):
        raise BadSyntax(start, "this string holds a surrogate, which is no character", "bad-string")
    return text


def _checked(entries: list[_CommentEntry]) -> tuple[Remarks, Remarks]:
    return checked_remarks(
        [(name, value) for kind, name, value, _ in entries if kind == "score"],
        [(name, value) for kind, name, value, _ in entries if kind == "note"],
    )


def _first_faulty(entries: list[_CommentEntry]) -> int:
    """The offset of the entry with which the list stops being valid."""

    def is_faulty(last: int) -> bool:
        try:
            _checked(entries[: last + 1])
        except PackedError:
            return True
        return False

    return entries[bisect_left(range(len(entries)), True, key=is_faulty)].offset


def _misplaced(clause: Clause, entry: _CommentEntry) -> PackedError:
    if entry.kind == "option":
        cause = "an option must stand before the first fact, and outside directives"
    else:
        cause = f"a {entry.kind} must stand inside its pack's fact, as on the line after the id"
    return clause.locate(PackedError("unknown-term", cause), entry.offset)
