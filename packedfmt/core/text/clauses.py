"""A Prolog file as a stream of clauses.

>>> import io
>>> [clause.term() for clause in read_clauses(io.BytesIO(b"a('B', C). % d"))]
[Compound(name='a', args=[Atom(text='B', quoted=True), Var(name='C')])]
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import BinaryIO, NamedTuple, TypeVar

from packedfmt._base.decoding import Cursor, text_blocks
from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import MAX_TERM_CHARS

from .parser import parse, parse_for
from .terms import Term, TermError
from .tokens import LAYOUT, OPEN_QUOTES, QUOTED, SPACE, SYMBOLS, BadSyntax

_T = TypeVar("_T")

# After `)` a dot can be nothing else, so a reader on a pipe need not wait for what follows it.
_STOP = rf"(?<=\))\.|\.(?=[{SPACE}%])"
# Up to a full stop, or else to whatever the end of the text leaves unfinished.
_CLAUSE = re.compile(
    rf"""(?:[^'"`%{SYMBOLS}]++|{QUOTED}|%[^\r\n]*+[\r\n]|/\*.*?\*/"""
    rf"""|(?!/\*|{_STOP})[{SYMBOLS}]++(?!\Z))*+(?P<stop>{_STOP})?""",
    re.DOTALL,
)
_OPEN_QUOTE = re.compile("|".join(OPEN_QUOTES), re.DOTALL)
_LAYOUT = re.compile(LAYOUT, re.DOTALL)


class Clause(NamedTuple):
    """The text from one full stop up to the next. Only parsing it shows whether it is Prolog."""

    text: str
    cursor: Cursor
    #: False where the file ends, or a quote is left open, before a full stop.
    closed: bool = True

    def term(self) -> Term:
        try:
            return parse(self.text, self.closed)
        except BadSyntax as error:
            raise self.locate(PackedError(error.code, error.cause), error.offset) from None

    def interpret(self, meaning: Callable[[Term], _T]) -> _T:
        """`meaning(term)`, with a line and a column in any error.

        Terms do not carry their places. After a `TermError` the clause is parsed again,
        and `meaning` is called again to point at the part, so it must have no side effects.
        """
        offsets: dict[int, int] = {}
        try:
            try:
                return meaning(self.term())
            except TermError as error:
                suspect = error.term
            term, offsets = parse_for(suspect, self.text, self.closed)
            return meaning(term)
        except TermError as error:
            plain = PackedError(error.code, error.cause, pack_id=error.pack_id)
            raise self.locate(plain, offsets.get(id(error.term))) from None
        except PackedError as error:
            raise self.locate(error) from None

    def locate(self, error: PackedError, offset: int | None = None) -> PackedError:
        """Place an error at an offset of the text, or else where the term starts."""
        place = self.cursor.after(self.text[: skip_layout(self.text) if offset is None else offset])
        return error.locate(line=place.line, column=place.column)


def skip_layout(text: str) -> int:
    """How many characters of white space and comments `text` starts with."""
    layout = _LAYOUT.match(text)
    return layout.end() if layout else 0


#: Is shown each clause and, as one more, the layout that ends the text.
Watcher = Callable[[Clause], None]


def read_clauses(file: BinaryIO, watch: Watcher | None = None) -> Iterator[Clause]:
    """Each clause, directives too, as soon as its full stop has arrived."""
    return split_clauses(text_blocks(file), Cursor(), watch)


def split_clauses(
    blocks: Iterable[str], cursor: Cursor, watch: Watcher | None = None
) -> Iterator[Clause]:
    """The clauses of a text that starts at `cursor`. No block is asked for before it is needed."""
    for clause in _stretches(blocks, cursor):
        if watch:
            watch(clause)
        if clause.closed or skip_layout(clause.text) < len(clause.text):
            yield clause


def _stretches(blocks: Iterable[str], cursor: Cursor) -> Iterator[Clause]:
    """The clauses, and then whatever follows the last full stop."""
    pieces: list[str] = []
    length = 0
    unfinished: str | None = ""
    for block in blocks:
        assert unfinished is not None
        text = unfinished + block
        offset, stored = 0, len(unfinished)
        while True:
            found = _CLAUSE.match(text, offset)
            assert found, "the pattern may match nothing"
            offset = found.end()
            pieces.append(text[stored : offset if found["stop"] else None])
            length += len(pieces[-1])
            if length > MAX_TERM_CHARS:
                error = over_limit("characters in a term", None, MAX_TERM_CHARS)
                raise Clause("".join(pieces[:16]), cursor).locate(error)
            if not found["stop"]:
                break
            whole = "".join(pieces)
            pieces, length, stored = [], 0, offset
            yield Clause(whole[:-1], cursor)
            cursor = cursor.after(whole)
        if (unfinished := _stand_in(text, offset)) is None:
            break
    rest = "".join(pieces)
    if unfinished == ".":
        yield Clause(rest[:-1], cursor)
        rest, cursor = "", cursor.after(rest)
    yield Clause(rest, cursor, closed=False)


def _stand_in(text: str, offset: int) -> str | None:
    """A few characters that the next block continues just as it would `text[offset:]`.

    With them nothing is scanned twice, however long. None if a line has ended inside a quote.
    """
    if offset == len(text):
        return ")" if text.endswith(")") else ""
    if quote := _OPEN_QUOTE.match(text, offset):
        escape = text[quote.end() :]
        return None if escape.startswith(("\r", "\n")) else text[offset] + escape
    if text[offset] == "%":
        return "%"
    if text.startswith("/*", offset):
        return "/**" if text.endswith("*", offset + 2) else "/*"
    return text[offset] if offset + 1 == len(text) else "+"
