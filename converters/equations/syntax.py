"""Bracketed trees with equations: where each starts and ends, and what it holds."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.input import InputFile
from packedfmt.structures.lfg_analysis import EQUATION
from packedfmt.structures.treebanks import Passage

MAX_CHARACTERS = 2**18
MAX_PATH = 64
PRED = "pred"

_QUOTED = r"'(?:[^'\\\n]|\\.|'')*+'"
_NAME = r"[^\s()\[\]<>'\"‘’“”=,:;]++"
# A comment's sign that touches a tree may be a separator, so it may not hide a bracket.
_COMMENTS = re.compile(r"(?:\s|[#%;](?!(?<=\).).*\()[^\r\n]*+)*+")
# A square bracket that is all of a word opens no equations.
_LONE_BRACKET = re.compile(r"(?<=\s)[\[\]](?=\s*+\)|\[)")
# The token for a bracket that does open them, which no word can equal.
_OPEN = " ["
_IN_TREE = re.compile(r"[^\s()\[\]]++|\S")
_IN_EQUATIONS = re.compile(rf"{_QUOTED}|{_NAME}(?::{_NAME})*+|\S")
# Other notations' operators and arrows, which would pass for part of a name. `+` is also a value.
_OPERATOR = re.compile(r"[~¬≠|{}*!^↑↓∈$]")
_PATH = re.compile(r"(up|down)(?:[-:](.*))?")
_FORM = re.compile(r"((?:[^<\\]|\\.)++)<(.*)")
_FUNCTION = re.compile(rf"{_NAME}(?::{_NAME})*+")
_ESCAPE = re.compile(r"\\(.)|'(')")


class Token(NamedTuple):
    text: str
    line: int
    column: int

    def error(self, cause: str, code: str = "bad-equation") -> PackedError:
        return PackedError(code, cause, line=self.line, column=self.column)


class Path(NamedTuple):
    start: str
    attributes: tuple[str, ...]


class Constant(NamedTuple):
    """An atom or a semantic form. `arguments` is None where no list is written."""

    text: str
    is_form: bool = False
    arguments: tuple[str, ...] | None = None
    non_arguments: tuple[str, ...] = ()

    def __str__(self) -> str:
        if self.arguments is None:
            return self.text
        return f"{self.text}<{','.join(self.arguments)}>{','.join(self.non_arguments)}"


class Equation(NamedTuple):
    """With `membership`, `left` is a member of `right`."""

    left: Path
    right: Path | Constant
    membership: bool
    place: Token


@dataclass(slots=True)
class Node:
    """A constituent or a word. A tree is a list of these in preorder, and they go by index."""

    label: Token
    mother: int | None
    is_word: bool = False
    equations: list[Equation] = field(default_factory=list)
    daughters: list[int] = field(default_factory=list)


def recognizes(head: str) -> bool:
    """Plain trees get an error, which `reader_for` quotes only if no other format takes them."""
    start = _after_comments(head, 0)
    if not head.startswith("(", start):
        return False
    if not EQUATION.search(head, start):
        cause = "bracketed trees give a graph only with equations, such as NP[up-subj=down]"
        raise PackedError("unknown-format", f"{cause}, and these have none")
    return True


def cut(file: InputFile) -> Iterator[Passage]:
    """Each tree, however it is laid out. Between trees, `#`, `%` and `;` start comments."""
    scanner = _Scanner()
    lines: list[str] = []
    opening: Token | None = None
    size = 0
    for number, line in enumerate(text_lines(file), 1):
        start = 0
        for token in scanner.tokens(line, number):
            if opening is None:
                opening, start, size = token, token.column - 1, 0
            if size + token.column - start > MAX_CHARACTERS:
                raise _too_long(opening)
            if not scanner.depth:
                # The padding keeps columns true.
                text = "\n".join([*lines, line[start : token.column]])
                yield Passage(opening.line, " " * (opening.column - 1) + text)
                lines, opening = [], None
        if opening is not None:
            lines.append(line[start:])
            if (size := size + len(lines[-1]) + 1) > MAX_CHARACTERS:
                raise _too_long(opening)
    if opening is not None:
        raise opening.error(f"this tree lacks {scanner.depth:,} ')'", "bad-tree")


def read_tree(passage: Passage) -> list[Node]:
    """The nodes of a passage in preorder, less the unlabelled brackets around a Penn tree."""
    scanner = _Scanner()
    lines = enumerate(passage.text.split("\n"), passage.line)
    tokens = [token for number, line in lines for token in scanner.tokens(line, number)]
    if scanner.depth or not tokens:
        raise PackedError("bad-tree", "this is not a whole tree", line=passage.line)
    if tokens[1].text == "(":
        tokens = tokens[1:-1]
    nodes: list[Node] = []
    current: int | None = None
    annotated: Node | None = None
    stream = iter(tokens)
    for token in stream:
        if current is None and nodes:
            raise token.error("a tree has one top, and this stands beside it", "bad-tree")
        if token.text == ")" and current is not None:
            if not nodes[current].daughters:
                raise nodes[current].label.error("this constituent is empty", "bad-tree")
            current, annotated = nodes[current].mother, None
        elif token.text == _OPEN:
            if annotated is None:
                raise token.error("equations must follow a label or a word")
            annotated.equations += _equations(stream)
        else:
            is_word = token.text != "("
            label = token if is_word else next(stream)
            if label.text in ("(", ")", _OPEN):
                raise token.error("this constituent has no label", "bad-tree")
            if current is not None:
                nodes[current].daughters.append(len(nodes))
            nodes.append(annotated := Node(label, current, is_word))
            current = current if is_word else len(nodes) - 1
    return nodes


class _Scanner:
    """Gives the tokens of one line after another, and checks that the brackets pair."""

    def __init__(self) -> None:
        self.depth = 0
        self._equations: Token | None = None

    def tokens(self, line: str, number: int) -> Iterator[Token]:
        at = 0
        while found := (_IN_EQUATIONS if self._equations else _IN_TREE).search(
            line, at if self.depth else _after_comments(line, at)
        ):
            at = found.end()
            token = Token(found[0], number, found.start() + 1)
            if self._equations:
                self._within_equations(token, self._equations)
            elif token.text == "(":
                self.depth += 1
            elif not self.depth:
                cause = f"expected '(' to start a tree, but found {excerpt(token.text)}"
                raise token.error(cause, "bad-tree")
            elif token.text == ")":
                self.depth -= 1
            elif token.text in "[]" and not _LONE_BRACKET.match(line, found.start()):
                if token.text == "]":
                    raise token.error("this ']' closes no equations")
                token = self._equations = token._replace(text=_OPEN)
            yield token

    def _within_equations(self, token: Token, opening: Token) -> None:
        if token.text == "]":
            self._equations = None
        elif token.text == "'":
            raise token.error("this quote is not closed on its line; within quotes, write \\'")
        elif token.text in "()[":
            cause = f"found {token.text!r} among the equations that open at "
            raise token.error(f"{cause}{opening.line}:{opening.column}; is a ']' missing?")


def _too_long(opening: Token) -> PackedError:
    error = over_limit("characters in a tree (is a ')' missing?)", None, MAX_CHARACTERS)
    return error.locate(line=opening.line, column=opening.column)


def _equations(stream: Iterator[Token]) -> Iterator[Equation]:
    while (left := next(stream)).text != "]":
        _check_side(left)
        if (sign := next(stream)).text != "=":
            raise sign.error(f"expected '=', but found {excerpt(sign.text)}")
        _check_side(right := next(stream))
        yield _equation(left, right)
        if (after := next(stream)).text == "]":
            return
        if after.text != ",":
            raise after.error(f"expected ',' or ']', but found {excerpt(after.text)}")


def _check_side(token: Token) -> None:
    if token.text.startswith("'"):
        return
    if found := _OPERATOR.search(token.text):
        raise _no_operator(token, found[0])
    if not _FUNCTION.fullmatch(token.text):
        cause = f"expected a path, an atom or 'quoted text', but found {excerpt(token.text)}"
        raise token.error(cause)


def _no_operator(token: Token, sign: str) -> PackedError:
    cause = f"{sign!r} is not part of the notation, whose equations are like up-subj=down"
    return token.error(f"{cause}; an atom that holds it needs quotes")


def _equation(first: Token, second: Token) -> Equation:
    left, right = _path(first), _path(second)
    if right and (left is None or right.attributes == ("elem",)):
        left, right, value = right, left, first
    else:
        value = second
    if left is None:
        cause = f"neither {excerpt(first.text)} nor {excerpt(second.text)} starts with up or down"
        raise first.error(cause)
    membership = left.attributes == ("elem",)
    if membership:
        left = Path(left.start, ())
    if "elem" in left.attributes + (right.attributes if right else ()) or (
        membership and not right
    ):
        raise first.error("write membership of a set as down-elem=up:adjunct")
    if not membership and len(left.attributes) == 1 and right == Path(left.start, ()):
        cause = f"this makes an f-structure its own {excerpt(left.attributes[0])}"
        raise first.error(f"{cause}; for the word, write '{left.start}' in quotes")
    is_predicate = left.attributes[-1:] == (PRED,)
    return Equation(left, right or _constant(value, is_predicate), membership, first)


def _path(token: Token) -> Path | None:
    if not (found := _PATH.fullmatch(token.text.lower())):
        return None
    if found[2] == "":
        raise token.error("this path lacks an attribute")
    if "+" in token.text:
        raise _no_operator(token, "+")
    attributes = tuple(found[2].split(":")) if found[2] else ()
    if len(attributes) > MAX_PATH:
        error = over_limit("attributes in a path", len(attributes), MAX_PATH)
        raise error.locate(line=token.line, column=token.column)
    return Path(found[1], attributes)


def _constant(token: Token, is_predicate: bool) -> Constant:
    if not token.text.startswith("'"):
        if ":" in token.text:
            raise token.error("a path starts with up or down, and an atom with ':' needs quotes")
        return Constant(token.text)
    text = token.text[1:-1]
    if not text:
        raise token.error("these quotes are empty")
    if not (is_predicate and (form := _FORM.fullmatch(text))):
        return Constant(_unescaped(text), is_predicate)
    inside, closed, outside = form[2].lower().partition(">")
    lists = [tuple(map(str.strip, s.split(","))) if s.strip() else () for s in (inside, outside)]
    functions = lists[0] + lists[1]
    if not (closed and form[1].strip() and all(map(_FUNCTION.fullmatch, functions))):
        cause = f"expected a form such as 'seem<xcomp>subj', but found {excerpt(text)}"
        raise token.error(f"{cause}; in a lemma, write \\<")
    named = [function for function in functions if function != "null"]
    if len(set(named)) < len(named):
        raise token.error(f"{excerpt(text)} lists a function twice")
    return Constant(_unescaped(form[1].rstrip()), True, lists[0], lists[1])


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: found[1] or found[2], text)


def _after_comments(text: str, at: int) -> int:
    found = _COMMENTS.match(text, at)
    return found.end() if found else at
