"""The syntax of spec/text.md section 5.1, with none of the leniency of 5.5."""

from __future__ import annotations

import re

from packedfmt._base.errors import PackedError, excerpt

_TOKEN = re.compile(
    r"""(?P<layout> [\t-\r ]+ | %[^\r\n]* | /\*.*?\*/ )
      | (?P<end> \.(?=[\t-\r %]|\Z) )
      | (?P<leaf> [A-Z_][A-Za-z0-9_]* | [+-]?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)? )
      | (?P<atom> [a-z][A-Za-z0-9_]* | [-+*/\\^<>=~:.?@\#&$]+ | [!;]
          | '(?: [^'\\\r\n]++ | '' | \\(?: [\\'"`abtnvfr] | x[0-9a-fA-F]{1,32}\\ | [0-7]{1,32}\\
                                        | \r\n? | \n ) )*+' )
      | (?P<mark> [()\[\],] )""",
    re.VERBOSE | re.DOTALL,
)
_CLOSERS = {"(": ")", "[": "]"}


def check_syntax(data: bytes) -> None:
    """Raise `PackedError` at the first place that a reader of 5.1 alone could not read."""
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        raise PackedError("bad-encoding", f"byte {error.start:,} is not UTF-8") from None
    grammar, at = _ClauseState(), 0
    while at < len(text):
        token = _TOKEN.match(text, at)
        if token is None or not grammar.takes(token.lastgroup or "", token[0]):
            cause = f"{excerpt(text[at : at + 30])} is outside the syntax of section 5.1"
            line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
            raise PackedError("syntax-error", cause, path="line", line=line, column=column)
        at = token.end()
    if not grammar.between_clauses:
        raise PackedError("syntax-error", "the last clause has no end")


class _ClauseState:
    def __init__(self) -> None:
        self.between_clauses = True
        self._directive = False
        self._wants_term = True
        self._closers: list[str] = []
        self._previous = ""
        self._after_atom = False

    def takes(self, kind: str, text: str) -> bool:
        after_atom, self._after_atom = self._after_atom, kind == "atom"
        if kind == "layout":
            return True
        previous, self._previous = self._previous, text
        if kind == "end":
            whole = self._directive or not (self._wants_term or self._closers)
            self.between_clauses, self._directive, self._wants_term = True, False, True
            return whole
        self._directive |= self.between_clauses and text == ":-"
        self.between_clauses = False
        if self._directive:
            return True
        wanted, self._wants_term = self._wants_term, kind == "mark" and text in "([,"
        if kind != "mark":
            return wanted
        if text in _CLOSERS:
            self._closers.append(_CLOSERS[text])
            return after_atom if text == "(" else wanted
        if text == ",":
            return bool(self._closers) and not wanted
        closes = bool(self._closers) and self._closers.pop() == text
        return closes and (not wanted or previous == "[")
