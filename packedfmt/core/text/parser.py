"""From the text of one clause to its term."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache

from packedfmt._base.errors import excerpt, over_limit
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_TERM_DEPTH, MAX_TERM_PARTS

from .terms import Atom, Compound, Number, String, Term, Var
from .tokens import INFIX, PREFIX, TOKEN, BadSyntax, unescape

# Files repeat a few short items, such as `cf(A3,num(A3,pl))`, over and over. Each is found with
# one match and parsed once, which is many times faster than going by tokens.
_PLAIN = r"""[^()'"`%/]{1,40}+|'[^'\\]{0,60}+'"""
_SHORT_ITEM = re.compile(
    rf"\s*+((?:[a-z]\w{{0,40}}+|'[^'\\]{{0,60}}+')\((?:{_PLAIN}|\((?:{_PLAIN}){{0,8}}+\)){{1,8}}+\)"
    r"|\w{1,40}+)(?:(,)|(?=[\])]))"
)
# Short items are parsed as if this deep, so that they are within the limit anywhere above.
_SHORT_DEPTH = MAX_TERM_DEPTH // 2
# A fault is looked for in this many short items. Past them, it is placed at the clause's start.
_MAX_SUSPECTS = 2**14

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
# Inside an argument, as in SWI-Prolog, any operator will do but those that separate arguments.
_SEPARATORS = (",", "|")


def parse(text: str, closed: bool, offsets: dict[int, int] | None = None) -> Term:
    """The term that `text` holds. `closed` says that a full stop followed it.

    Given `offsets`, no two parts are one object, and it learns where each starts, by its `id`.
    """
    return _TermParser(text, closed, offsets, shortcuts=offsets is None).whole(0)


def parse_for(suspect: Term, text: str, closed: bool) -> tuple[Term, dict[int, int]]:
    """The term, and the offsets by `id` of its parts that equal `suspect`, at `parse`'s speed."""
    offsets: dict[int, int] = {}
    return _TermParser(text, closed, offsets, shortcuts=True, suspect=suspect).whole(0), offsets


@lru_cache(maxsize=2**16)
def _short_item(text: str) -> tuple[Term, tuple[Term, ...]] | None:
    """The item, and all its parts."""
    try:
        item = _TermParser(text, True, None, shortcuts=False).whole(_SHORT_DEPTH)
    except BadSyntax:
        return None
    return item, tuple(_parts(item))


def _parts(term: Term) -> Iterator[Term]:
    yield term
    inner = term.args if isinstance(term, Compound) else term
    if isinstance(inner, list):
        for part in inner:
            yield from _parts(part)


class _TermParser:
    """Operator precedence parsing. `token` is the first token that has not been used."""

    def __init__(
        self,
        text: str,
        closed: bool,
        offsets: dict[int, int] | None,
        shortcuts: bool,
        suspect: Term | None = None,
    ) -> None:
        self.source = text
        self.closed = closed
        self.offsets = offsets
        self.shortcuts = shortcuts
        self.suspect = suspect
        self.suspects_left = 0 if suspect is None else _MAX_SUSPECTS
        self.parts = 0
        self.last_quoted = (0, -1)
        self.scan(0)

    def scan(self, offset: int) -> None:
        match = TOKEN.match(self.source, offset)
        assert match, "anything is a token, if only of the kind `other`"
        self.kind = kind = match.lastgroup or "other"
        self.token = match[kind]
        self.start, self.end = match.span(kind)

    def whole(self, depth: int) -> Term:
        term = self.term(1200, depth, ())
        if self.kind != "end" or not self.closed:
            raise self.expected("a full stop")
        return term

    def term(self, highest: int, depth: int, separators: tuple[str, ...]) -> Term:
        start = self.start
        if depth > MAX_TERM_DEPTH:
            raise _past_limit(start, "levels of nesting", MAX_TERM_DEPTH)
        self.parts += self.token != "("
        if self.parts > MAX_TERM_PARTS:
            raise _past_limit(start, "parts in a term", MAX_TERM_PARTS)
        term, priority = self.operand(depth, separators)
        while True:
            if self.offsets is not None and (self.suspect is None or term == self.suspect):
                self.offsets[id(term)] = start
            name = self.token
            if name not in INFIX or name in separators:
                return term
            own, left, right = INFIX[name]
            if own > highest or priority > left:
                return term
            self.scan(self.end)
            depth += 1
            term, priority = Compound(name, [term, self.term(right, depth, separators)]), own

    def operand(self, depth: int, separators: tuple[str, ...]) -> tuple[Term, int]:
        """A term without an infix operator at its top, and its priority."""
        kind, name, start, end = self.kind, self.token, self.start, self.end
        if name in _CLOSERS:
            if (term := self.bracketed(depth)) is not None:
                return term, 0
            name, end = name + self.token, self.end
        elif kind == "quoted":
            self.last_quoted = (start, end)
            quote = name[0]
            name = unescape(name[1:-1], quote, start + 1)
            if quote != "'":
                self.scan(end)
                return String(name), 0
        elif kind == "number":
            self.scan(end)
            return Number(name), 0
        elif kind == "word":
            if "\\" in name:
                name = unescape(name, "'", start)
            if name[0] == "_" or name[0].isupper():
                if not name.isidentifier():
                    raise BadSyntax(start, f"{excerpt(name)} cannot be a variable's name")
                self.scan(end)
                return Var(name), 0
        elif kind != "symbol":
            raise self.expected("a term")

        self.scan(end)
        if self.start == end:
            if self.token == "(":
                return self.compound(name, depth), 0
            if self.kind == "number" and kind == "symbol" and name in ("-", "+"):
                number = Number(name + self.token)
                self.scan(self.end)
                return number, 0
        if name in PREFIX and kind != "quoted" and self.starts_operand():
            priority, highest = PREFIX[name]
            return Compound(name, [self.term(highest, depth + 1, separators)]), priority
        return [] if kind == "mark" and name == "[]" else Atom(name, kind == "quoted"), 0

    def starts_operand(self) -> bool:
        if self.kind in ("mark", "end"):
            return self.token in _CLOSERS
        return (
            self.token not in INFIX or self.token in PREFIX or self.source.startswith("(", self.end)
        )

    def compound(self, name: str, depth: int) -> Compound:
        args = self.items(depth + 1)
        if not args:
            raise self.expected("an argument")
        self.close(")", "',' or ')'")
        return Compound(name, args)

    def bracketed(self, depth: int) -> Term | None:
        """What stands in brackets. None, at the closing one, for the names `[]` and `{}`."""
        opener = self.token
        if opener == "[":
            return self.listed(depth)
        self.scan(self.end)
        if opener == "{" and self.token == "}":
            return None
        term = self.term(1200, depth + 1, ())
        self.close(_CLOSERS[opener], repr(_CLOSERS[opener]))
        return term if opener == "(" else Compound("{}", [term])

    def listed(self, depth: int) -> Term | None:
        items = self.items(depth + 1)
        if not items and self.token == "]":
            return None
        whole: Term = items
        if self.token == "|":
            self.scan(self.end)
            whole = self.term(1200, depth + 1, _SEPARATORS)
            if isinstance(whole, list):
                whole = items + whole
            elif depth + len(items) > MAX_TERM_DEPTH:
                raise _past_limit(self.start, "levels of nesting", MAX_TERM_DEPTH)
            else:
                for item in reversed(items):
                    whole = Compound("[|]", [item, whole])
        self.close("]", "',' or ']'")
        return whole

    def items(self, depth: int) -> list[Term]:
        """The terms after an opening bracket, between commas. The last may have one too."""
        items: list[Term] = []
        shortcuts = self.shortcuts and depth <= _SHORT_DEPTH
        source, offset = self.source, self.end
        while len(items) <= MAX_CONSTRAINTS:
            short = _SHORT_ITEM.match(source, offset) if shortcuts else None
            if short and (known := _short_item(short[1])):
                item, parts = known
                if self.suspects_left and self.suspect in parts:
                    self.suspects_left -= 1
                elif self.parts + len(parts) <= MAX_TERM_PARTS:
                    self.parts += len(parts)
                    items.append(item)
                    offset = short.end()
                    if short[2]:
                        continue
                    self.scan(offset)
                    return items
            self.scan(offset)
            if self.token in (")", "]"):
                return items
            items.append(self.term(1200, depth, _SEPARATORS))
            if self.token != ",":
                return items
            offset = self.end
        raise _past_limit(offset, "items in a list", MAX_CONSTRAINTS)

    def close(self, closer: str, expected: str) -> None:
        if self.token != closer:
            raise self.expected(expected)
        self.scan(self.end)

    def expected(self, what: str) -> BadSyntax:
        opens, closes = self.last_quoted
        if closes == self.start and self.kind not in ("mark", "end"):
            # With a quote missing, the next one on the line seems to close it.
            return BadSyntax(
                opens,
                f"this quote seems to be left open, or to hold a quote that lacks its backslash: "
                f"{excerpt(self.token)} follows {excerpt(self.source[opens:closes])}",
            )
        if self.token in ("'", '"', "`"):
            return BadSyntax(self.start, "this quote is not closed on its line")
        if self.token == "/*":
            return BadSyntax(self.start, "this comment is never closed")
        if self.kind != "end":
            return BadSyntax(self.start, f"expected {what}, but found {excerpt(self.token)}")
        if self.closed:
            return BadSyntax(self.start, f"expected {what}, but found a full stop")
        return BadSyntax(len(self.source.rstrip()), f"expected {what}, but the file ends")


def _past_limit(offset: int, what: str, limit: int) -> BadSyntax:
    error = over_limit(what, None, limit)
    return BadSyntax(offset, error.cause, error.code)
