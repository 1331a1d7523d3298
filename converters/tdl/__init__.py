"""DELPH-IN's MRS transfer grammars, written in TDL (docs/converters/tdl.md)."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO

from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import Pack

from .sources import encoding_of
from .syntax import LAYOUT
from .syntax import NAME as _NAME

NAME = "tdl"
SUFFIXES = (".tdl",)

_START = re.compile(
    rf"{LAYOUT}(?::(?:begin|include)\b|{_NAME}\s*:[=+<])", re.DOTALL | re.IGNORECASE
)
_COMMENTS = re.compile(rf"\s*(?=;|#\|){LAYOUT}(?:#\|.*|:?{_NAME}\s*:?|:)?", re.DOTALL)


def sniff(head: bytes) -> bool:
    try:
        text = head.decode(encoding_of(head), errors="replace")
    except (LookupError, UnicodeError):
        text = head.decode(errors="replace")
    # A licence may fill the whole head.
    return bool(_START.match(text) or _COMMENTS.fullmatch(text))


def read(file: BinaryIO, **options: Any) -> tuple[Header, Iterator[Pack]]:
    """A pack for each rule. The keywords are the fields of `loading.TdlOptions`."""
    # Late, as any file that is opened may be sniffed, and start-up would pay for these.
    from packedfmt.structures.grammar_packs import header_of, pack_of

    from .loading import TdlOptions, load

    path = getattr(file, "label", None) or str(getattr(file, "name", "<input>"))
    grammar = load(file.read(), path, TdlOptions(**options))
    return header_of(grammar), map(pack_of, grammar.rules)


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    from .writing import lines

    for line in lines(header, packs):
        file.write(f"{line}\n".encode())
