"""The tokens and operators of Prolog text: ISO's, and what SWI-Prolog prints."""

from __future__ import annotations

import re
import sys

from packedfmt._base.errors import excerpt

# A byte-order mark is left in the middle where files were joined.
SPACE = r"\s\ufeff"
LAYOUT = rf"(?:[{SPACE}]++|%[^\r\n]*+|/\*.*?\*/)*+"
SYMBOLS = r"\-+*/\\^<>=~:.?@#&$"

# How far an escape reaches, valid or not. One that the text may yet continue does not match.
_ESCAPE_EXTENT = r"\\(?:[^x0-7\r]|(?:x[0-9a-fA-F]{0,32}+|[0-7]{1,32}+)(?:\\|(?=.))|\r(?:\n|(?=.)))"
OPEN_QUOTES = [rf"{quote}(?:[^{quote}\\\r\n]++|{_ESCAPE_EXTENT})*+" for quote in "'\"`"]
QUOTED = "|".join(f"(?:{opened}{opened[0]})++" for opened in OPEN_QUOTES)

# In an ASCII locale, SWI-Prolog prints the bare atom `été` as `\u00E9t\u00E9`.
_BARE_ESCAPE = r"\\u00[A-F][0-9A-F]"
# Unicode's Other_ID_Start, which \w lacks.
_ALSO_LETTERS = r"\u1885\u1886\u2118\u212e\u309b\u309c"
# \w lacks the combining marks, so a word runs on through anything that is not ASCII.
_WORD = rf"(?:[\w{_ALSO_LETTERS}]|{_BARE_ESCAPE})(?:\w++|[^\x00-\x7f{SPACE}]|{_BARE_ESCAPE})*+"
_SYMBOL = rf"(?!/\*)(?:(?!{_BARE_ESCAPE})[{SYMBOLS}]|[^\x00-\x9f\w{SPACE}\xad\u1885\u1886])++"
_NUMBER = (
    r"0x[0-9a-fA-F]++|0o[0-7]++|0b[01]++"
    r"|[0-9]++(?:_[0-9]++)*+(?:\.[0-9]++(?:Inf|NaN)?)?(?:[eE][+-]?[0-9]++)?"
)
TOKEN = re.compile(
    rf"""{LAYOUT}(?:(?P<mark>[][(){{}},|])|(?P<number>{_NUMBER})|(?P<word>{_WORD})"""
    rf"""|(?P<quoted>{QUOTED})|(?P<symbol>{_SYMBOL}|[!;\xad])|(?P<end>\Z)|(?P<other>/\*|.))""",
    re.DOTALL,
)

_ESCAPE = r"\\(?:x[0-9a-fA-F]{1,32}\\|[0-7]{1,32}\\|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|\r\n|.)"
_ESCAPES = {quote: re.compile(f"({_ESCAPE}|{quote}{quote})", re.DOTALL) for quote in "'\"`"}
# Long text is unescaped a stretch at a time, so that its pieces never fill the memory.
_STRETCH = re.compile(rf"(?:[^\\]++|{_ESCAPE}|.){{1,16384}}+", re.DOTALL)
_MEANINGS = {
    **{f"\\{name}": char for name, char in zip("abfnrtves", "\a\b\f\n\r\t\v\x1b ", strict=True)},
    **{f"\\{char}": char for char in "\\'\"`"},
    **{f"\\{end}": "" for end in ("\n", "\r\n", "\r")},
    **{2 * quote: quote for quote in "'\"`"},
}

_OPERATORS = [
    (1200, "xfx", ":- --> => ==>"),
    (1200, "fx", ":- ?-"),
    (1150, "fx", "dynamic discontiguous initialization meta_predicate module_transparent"),
    (1150, "fx", "multifile public table thread_initialization thread_local volatile"),
    (1105, "xfy", "|"),
    (1100, "xfy", ";"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (900, "fy", r"\+"),
    (800, "xfx", ":="),
    (700, "xfx", r"< = =.. =@= \=@= =:= =< == =\= > >= @< @=< @> @>= \= \== as is >:< :<"),
    (600, "xfy", ":"),
    (500, "yfx", r"+ - /\ \/"),
    (400, "yfx", "* / // << >> div divmod mod rdiv rem tdiv xor"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
]
#: Each operator's priority, and then the highest priority of each of its arguments.
INFIX = {
    name: (priority, priority - (kind[0] == "x"), priority - (kind[2] == "x"))
    for priority, kind, names in _OPERATORS
    if len(kind) == 3
    for name in names.split()
}
PREFIX = {
    name: (priority, priority - (kind[1] == "x"))
    for priority, kind, names in _OPERATORS
    if len(kind) == 2
    for name in names.split()
}


class BadSyntax(Exception):
    """Text that cannot be read, at an offset that the caller turns into a line and a column."""

    def __init__(self, offset: int, cause: str, code: str = "syntax-error") -> None:
        self.offset = offset
        self.cause = cause
        self.code = code


def unescape(text: str, quote: str, offset: int) -> str:
    """What `text` means between a pair of `quote`s. It starts at `offset`."""
    if "\\" not in text:
        return text.replace(2 * quote, quote)

    stretches = []
    for stretch in _STRETCH.finditer(text):
        pieces = _ESCAPES[quote].split(stretch[0])
        escapes = pieces[1::2]
        meanings = {}
        for escape in dict.fromkeys(escapes):
            try:
                meanings[escape] = _meaning(escape)
            except ValueError as error:
                before = sum(map(len, pieces[: 2 * escapes.index(escape) + 1]))
                raise BadSyntax(offset + stretch.start() + before, str(error)) from None
        pieces[1::2] = map(meanings.__getitem__, escapes)
        stretches.append("".join(pieces))
    return "".join(stretches)


def _meaning(escape: str) -> str:
    if escape in _MEANINGS:
        return _MEANINGS[escape]
    if len(escape) == 2:
        raise ValueError(
            f"no valid escape starts with a backslash and {excerpt(escape[1])} here; "
            r"a backslash is written \\, and a character's code as in \x41\ or \u0041"
        )
    code = int(escape.strip("\\xuU"), 8 if escape[1].isdigit() else 16)
    if code > sys.maxunicode:
        raise ValueError(f"the escape {excerpt(escape)} is past the last character, U+10FFFF")
    return chr(code)
