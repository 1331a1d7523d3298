"""TDL text as statements whose bodies are path equations.

pydelphin parses each definition. It stops at the first fault and at a string with a newline, so
the text is cut into statements here, and a broken one hides no other. Directives are left as
words, since pydelphin takes an `:end` only together with its `:begin`.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from tempfile import TemporaryDirectory
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.grammar import Equation

from .terms import LIMITS, MAX_DEPTH, ListTypes, TermReader

NAME = r"""[^\s!"#$%&'(),./:;<=>\[\]^|]+"""
#: What starts a comment that holds what TDL has no syntax for.
MARK = ";; packedfmt "
NEWLINES = MARK + "strings: \\n is a newline"
LAYOUT = r"(?:\s+|;[^\n]*|\#\|.*?\|\#)*+"
_TOKEN = re.compile(
    rf'''{LAYOUT}({NAME}|""".*?"""|"(?:[^"\\]|\\.)*+"|\^(?:[^$\\\n]|\\.)*+\$|[\#':]{NAME}(?<!:\+)'''
    r"|:[=+<]|\.\.\.|<!|!>|.|\Z)",
    re.DOTALL,
)
_IS_NAME = re.compile(NAME).fullmatch
_DEFINING_LINE = re.compile(rf"\n[ \t]*{NAME}\s*:[=+<]")
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_OPERATORS = (":=", ":+", ":<")
_DIRECTIVES = (":begin", ":end", ":include")
_OPENING, _CLOSING = ("[", "<", "<!"), ("]", ">", "!>")
_PUNCTUATION = frozenset((*_OPENING, *_CLOSING, "&", ",", ".", "..."))
#: A token that pydelphin knows, and accepts nowhere.
_REFUSED = "/"


class Definition(NamedTuple):
    name: str
    is_addendum: bool
    equations: list[Equation]
    line: int


class Directive(NamedTuple):
    """`:begin`, `:end` or `:include`, and the words up to the full stop."""

    words: list[str]
    line: int


def unquoted(token: str, newlines: bool = False) -> str:
    """A backslash keeps the next character as it is, but with `newlines` makes n a newline."""
    return _ESCAPE.sub(lambda m: "\n" if newlines and m[1] == "n" else m[1], token[1:-1])


def statements(text: str, lists: ListTypes) -> Iterator[Definition | Directive | PackedError]:
    """Each statement, or in its place what is wrong with it."""
    with (
        TemporaryDirectory(prefix="packedfmt-") as folder,
        open(f"{folder}/definition.tdl", "wb") as scratch,  # noqa: PTH123
    ):
        yield from _Splitter(text, TermReader(scratch, lists)).statements()


class _Splitter:
    def __init__(self, text: str, reader: TermReader) -> None:
        self._text, self._reader = text, reader
        self._newlines = f"\n{NEWLINES}\n" in text
        self._counted, self._lines = 0, 1
        self._scan(0)

    def _scan(self, place: int) -> None:
        self._tokens: list[str] = []
        self._starts: list[int] = []
        for match in _TOKEN.finditer(self._text, place):
            if not match[1].startswith('"""'):  # Documentation.
                self._tokens.append(match[1])
                self._starts.append(match.start(1))
        self._tokens += ["", ""]
        self._starts += [len(self._text)] * 2
        self._at = 0

    def statements(self) -> Iterator[Definition | Directive | PackedError]:
        while first := self._tokens[self._at]:
            start = self._at
            line = self._line()
            try:
                yield self._directive(line) if first[0] == ":" else self._definition(line)
            except PackedError as error:
                named = self._tokens[start + 1] in _OPERATORS
                error.cause = f"{excerpt(first)}: {error.cause}" if named else error.cause
                yield error.locate(line=self._line())
                self._at = start + 1
                self._resume()

    def _resume(self) -> None:
        while not self._starts_statement():
            # A lost quote would hide the next definitions in a string.
            if hidden := _DEFINING_LINE.search(self._tokens[self._at]):
                self._scan(self._starts[self._at] + hidden.start())
                return
            self._at += 1

    def _starts_statement(self) -> bool:
        token = self._tokens[self._at]
        return not token or token.lower() in _DIRECTIVES or self._tokens[self._at + 1] in _OPERATORS

    def _line(self) -> int:
        place = self._starts[self._at]
        self._lines += self._text.count("\n", self._counted, place)
        self._lines -= self._text.count("\n", place, self._counted)
        self._counted = place
        return self._lines

    def _expected(self, what: str) -> PackedError:
        token = self._tokens[self._at]
        found = {"": "the end of the file", '"': "a string that is never closed"}.get(token)
        return PackedError("syntax-error", f"expected {what}, found {found or excerpt(token, 30)}")

    def _skip(self, token: str) -> bool:
        found = self._tokens[self._at] == token
        self._at += found
        return found

    def _directive(self, line: int) -> Directive:
        words = [self._tokens[self._at].lower()]
        if words[0] not in _DIRECTIVES:
            raise self._expected(":begin, :end or :include")
        self._at += 1
        while not self._skip("."):
            if self._starts_statement():
                raise self._expected("'.'")
            words.append(self._tokens[self._at])
            self._at += 1
        return Directive(words, line)

    def _definition(self, line: int) -> Definition:
        name = self._tokens[self._at]
        if not _IS_NAME(name):
            raise self._expected("a name")
        self._at += 1
        operator = self._tokens[self._at]
        if operator not in _OPERATORS:
            raise self._expected("':='")
        self._at += 1
        # An addendum may be documentation alone.
        if operator == ":+" and self._skip("."):
            return Definition(name, True, [], line)
        start = self._at
        body = self._body()
        end, self._at = self._at, start
        if wanted := self._reader.parse(body):
            self._at = start + bisect_left(
                range(len(body)),
                True,
                key=lambda last: not self._reader.can_start(body[: last + 1]),
            )
            if self._at < start + len(body):
                wanted = self._reader.parse([*body[: self._at - start + 1], "&"])
            raise self._expected(wanted)
        equations = self._reader.equations(self._word)
        self._at = end
        return Definition(name, operator == ":+", equations, line)

    def _body(self) -> list[str]:
        """The tokens up to the full stop, or a colon, with a number for each word.

        So pydelphin meets no newline in a string, and merges no paths, which would reorder them.
        """
        body: list[str] = []
        brackets: list[str] = []
        while (token := self._tokens[self._at]) and token[0] != ":":
            if token not in _PUNCTUATION:
                quoted = len(token) > 1 and token[0] in "\"#'^"
                token = f"#{self._at}" if quoted else str(self._at) if _IS_NAME(token) else _REFUSED
            elif token in _OPENING:
                brackets.append(token)
                if len(brackets) > MAX_DEPTH:
                    raise PackedError("limit-exceeded", LIMITS)
            elif token in _CLOSING:
                del brackets[-1:]
            elif token[0] == "." and brackets[-1:] == ["<!"]:
                token = _REFUSED  # pydelphin would drop the tail of a difference list.
            body.append(token)
            self._at += 1
            if token == "." and not brackets:
                break
        return body

    def _word(self, number: int) -> str:
        self._at = number  # Where a fault is, if one is found now.
        token = self._tokens[number]
        if token[0] == '"':
            return '"' + unquoted(token, self._newlines)
        return {"'": '"' + token[1:], "^": '"~' + token}.get(token[0], token)
