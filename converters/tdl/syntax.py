"""TDL text as statements whose bodies are path equations.

pydelphin's parser reads only files, stops at the first fault and refuses a newline in a string.
Here a broken definition hides no other. Directives are left as words.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.hierarchy import PathEquation

_LETTER = r"""[^\s!"#$%&'(),./:;<=>\[\]^|]"""
NAME = rf"{_LETTER}+(?:\|(?!\#){_LETTER}*)*"
STRING = r'"(?:[^"\\]|\\.)*+"'
#: What starts a comment that holds what TDL has no syntax for.
MARK = ";; packedfmt "
NEWLINES = MARK + "strings: \\n is a newline"
LAYOUT = r"(?:\s+|;[^\n]*|\#\|.*?\|\#)*+"
_TOKEN = re.compile(
    rf'''{LAYOUT}({NAME}|""".*?"""|"(?:[^"\\]|\\.)*+"|\^(?:[^$\\\n]|\\.)*+\$|[\#':]{NAME}(?<!:\+)'''
    r"|:[=+<]|\.\.\.|<!|!>|.|\Z)",
    re.DOTALL,
)
is_name = re.compile(NAME).fullmatch
_DEFINING_LINE = re.compile(rf"\n[ \t]*{NAME}\s*:[=+<]")
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_OPERATORS = (":=", ":+", ":<")
_DIRECTIVES = (":begin", ":end", ":include")
_MAX_DEPTH, _MAX_PATH = 64, 256

_Path = tuple[str, ...]


class ListTypes(NamedTuple):
    """The types that `< ... >`, `< >` and `<! !>` stand for."""

    any: str = "list"
    empty: str = "null"
    difference: str = "diff-list"


class Definition(NamedTuple):
    name: str
    is_addendum: bool
    equations: list[PathEquation]
    line: int


class Directive(NamedTuple):
    """`:begin`, `:end` or `:include`, and the words up to the full stop."""

    words: list[str]
    line: int


def unquoted(token: str, newlines: bool = False) -> str:
    """A backslash keeps the next character as it is, but with `newlines` makes n a newline."""
    return _ESCAPE.sub(lambda m: "\n" if newlines and m[1] == "n" else m[1], token[1:-1])


class TdlParser:
    """Parses the text of one file."""

    def __init__(self, text: str, lists: ListTypes) -> None:
        self._text, self._lists = text, lists
        self._equations: list[PathEquation] = []
        self._newlines = f"\n{NEWLINES}\n" in text
        self._line_ends = [found.start() for found in re.finditer("\n", text)]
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
        """Each statement, or in its place what is wrong with it."""
        while first := self._tokens[self._at]:
            start, line = self._at, self._line()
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
        return bisect_left(self._line_ends, self._starts[self._at]) + 1

    def _expected(self, what: str) -> PackedError:
        token = self._tokens[self._at]
        found = {"": "the end of the file", '"': "a string that is never closed"}.get(token)
        return PackedError("syntax-error", f"expected {what}, found {found or excerpt(token, 30)}")

    def _skip(self, token: str) -> bool:
        found = self._tokens[self._at] == token
        self._at += found
        return found

    def _expect(self, token: str, what: str) -> None:
        if not self._skip(token):
            raise self._expected(what)

    def _name(self, what: str) -> str:
        if not is_name(self._tokens[self._at]):
            raise self._expected(what)
        self._at += 1
        return self._tokens[self._at - 1]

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
        self._expect(".", "'.'")
        return Definition(name, operator == ":+", self._equations, line)

    def _conjunction(self, path: _Path, depth: int) -> None:
        if depth > _MAX_DEPTH or len(path) > _MAX_PATH:
            cause = f"the limits are {_MAX_DEPTH} nested brackets and paths of {_MAX_PATH} steps"
            raise PackedError("limit-exceeded", cause)
        self._term(path, depth + 1)
        while self._skip("&"):
            self._term(path, depth + 1)

    def _term(self, path: _Path, depth: int) -> None:
        token = self._tokens[self._at]
        if self._skip("["):
            self._features(path, depth)
        elif self._skip("<"):
            self._list(path, depth)
        elif self._skip("<!"):
            self._difference_list(path, depth)
        elif len(token) < 2 or token[0] not in "\"'^#":
            self._add(path, "type", self._name("a value").lower())
        else:
            self._at += 1
            if token[0] == "#":
                self._add(path, "tag", token[1:].lower())
            elif token[0] == '"':
                self._add(path, "string", unquoted(token, self._newlines))
            else:
                self._add(path, "string", token[1:] if token[0] == "'" else f"~{token}")

    def _features(self, path: _Path, depth: int) -> None:
        if self._skip("]"):
            self._add(path, "type", "")
            return
        while True:
            steps = [self._name("a feature").upper()]
            while self._skip("."):
                steps.append(self._name("a feature").upper())
            self._conjunction((*path, *steps), depth)
            if self._skip("]"):
                return
            self._expect(",", "',' or ']'")
            if self._skip("]"):
                return

    def _list(self, path: _Path, depth: int) -> None:
        rest, expected = self._members(path, depth, ">"), "'>'"
        if self._tokens[self._at - 1] in ("<", ",") and self._skip("..."):
            self._add(rest, "type", self._lists.any)
        elif self._skip("."):
            self._conjunction(rest, depth)
            self._add(rest, "type", "")
        else:
            self._add(rest, "type", self._lists.empty)
            expected = "',' or '>'"
        self._expect(">", expected)

    def _difference_list(self, path: _Path, depth: int) -> None:
        self._add(path, "type", self._lists.difference)
        rest = self._members((*path, "LIST"), depth, "!>")
        self._expect("!>", "',' or '!>'")
        for end in (rest, (*path, "LAST")):
            self._add(end, "tag", f"end {self._at}")  # No tag that is written has a space.

    def _members(self, path: _Path, depth: int, closing: str) -> _Path:
        """Read a list's members, and give the path of its tail."""
        more = self._tokens[self._at] != closing
        while more and (self._tokens[self._at], closing) != ("...", ">"):
            self._conjunction((*path, "FIRST"), depth)
            path, more = (*path, "REST"), self._skip(",")
        return path

    def _add(self, path: _Path, kind: str, value: str) -> None:
        self._equations.append(PathEquation(path, kind, value))
