"""TDL text as statements whose bodies are path equations.

pydelphin's reader stops at the first fault and at a string with a newline. This one takes such
strings, and goes on after a broken definition, so that all of them can be listed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from packedfmt._errors import PackedError, excerpt
from packedfmt.rewriting.grammar import Equation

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
_MAX_DEPTH = 64
_MAX_PATH = 256

Path = tuple[str, ...]


class Definition(NamedTuple):
    name: str
    is_addendum: bool
    equations: list[Equation]
    line: int


class Directive(NamedTuple):
    """`:begin`, `:end` or `:include`, and the words up to the full stop."""

    words: list[str]
    line: int


class ListTypes(NamedTuple):
    any: str = "list"
    empty: str = "null"
    difference: str = "diff-list"


def unquoted(token: str, newlines: bool = False) -> str:
    """A backslash keeps the next character as it is, but with `newlines` makes n a newline."""
    return _ESCAPE.sub(lambda m: "\n" if newlines and m[1] == "n" else m[1], token[1:-1])


def statements(text: str, lists: ListTypes) -> Iterator[Definition | Directive | PackedError]:
    """Each statement, or in its place what is wrong with it."""
    return _Parser(text, lists).statements()


class _Parser:
    def __init__(self, text: str, lists: ListTypes) -> None:
        self._text, self._lists = text, lists
        self._newlines = f"\n{NEWLINES}\n" in text
        self._counted, self._lines = 0, 1
        self._equations: list[Equation] = []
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

    def _need(self, token: str) -> None:
        if not self._skip(token):
            raise self._expected(repr(token))

    def _name(self, what: str) -> str:
        token = self._tokens[self._at]
        if not _IS_NAME(token):
            raise self._expected(what)
        self._at += 1
        return token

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
        name = self._name("a name")
        operator = self._tokens[self._at]
        if operator not in _OPERATORS:
            raise self._expected("':='")
        self._at += 1
        self._equations = []
        # An addendum may be documentation alone.
        if operator != ":+" or self._tokens[self._at] != ".":
            self._conjunction((), 0)
        self._need(".")
        return Definition(name, operator == ":+", self._equations, line)

    def _conjunction(self, path: Path, depth: int) -> None:
        if depth > _MAX_DEPTH or len(path) > _MAX_PATH:
            cause = f"the limits are {_MAX_DEPTH} nested brackets and paths of {_MAX_PATH} steps"
            raise PackedError("limit-exceeded", cause)
        self._term(path, depth + 1)
        while self._skip("&"):
            self._term(path, depth + 1)

    def _term(self, path: Path, depth: int) -> None:
        token = self._tokens[self._at]
        if self._skip("["):
            self._features(path, depth)
        elif self._skip("<"):
            self._list(path, depth)
        elif self._skip("<!"):
            self._difference_list(path, depth)
        elif len(token) > 1 and token[0] in "\"#'^":
            self._at += 1
            if token[0] == "#":
                self._equations.append(Equation(path, "tag", token[1:].lower()))
            else:
                text = {"'": token[1:], "^": "~" + token}.get(token[0])
                text = text or unquoted(token, self._newlines)
                self._equations.append(Equation(path, "string", text))
        else:
            self._equations.append(Equation(path, "type", self._name("a value").lower()))

    def _features(self, path: Path, depth: int) -> None:
        if self._skip("]"):
            self._equations.append(Equation(path, "type", ""))
            return
        while True:
            longer = (*path, self._name("a feature").upper())
            while self._skip("."):
                longer += (self._name("a feature").upper(),)
            self._conjunction(longer, depth)
            if self._skip("]"):
                return
            if not self._skip(","):
                raise self._expected("',' or ']'")

    def _list(self, path: Path, depth: int) -> None:
        end = self._lists.empty
        while self._tokens[self._at] != ">":
            if self._skip("..."):
                end = self._lists.any
                break
            self._conjunction((*path, "FIRST"), depth)
            path += ("REST",)
            if self._skip("."):
                self._conjunction(path, depth)
                end = ""
                break
            if not self._skip(","):
                break
        self._need(">")
        self._equations.append(Equation(path, "type", end))

    def _difference_list(self, path: Path, depth: int) -> None:
        self._equations.append(Equation(path, "type", self._lists.difference))
        rest = (*path, "LIST")
        while not self._skip("!>"):
            if len(rest) > len(path) + 1:
                self._need(",")
            self._conjunction((*rest, "FIRST"), depth)
            rest += ("REST",)
        # No tag that is written can have a space.
        tag = f"end {self._at}"
        self._equations += [Equation(rest, "tag", tag), Equation((*path, "LAST"), "tag", tag)]
