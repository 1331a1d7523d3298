"""Strings as canonical text writes them (SPEC.md section 4)."""

from __future__ import annotations

import re
from functools import lru_cache

_BARE = re.compile(r"[a-z][A-Za-z0-9_]*")
_ESCAPES = {c: f"\\x{c:x}\\" for c in (*range(0x20), *range(0x7F, 0xA0), 0x2028, 0x2029)}
_ESCAPES |= {ord("\\"): "\\\\", ord("'"): "\\'"}


def quote(atom: str) -> str:
    r"""An atom or a relation as canonical text writes it.

    >>> print(quote("haus"), quote("Haus"), quote("it's\n"))
    haus 'Haus' 'it\'s\xa\'
    """
    return _quote_short(atom) if len(atom) < 100 else _quote(atom)


def _quote(atom: str) -> str:
    return atom if _BARE.fullmatch(atom) else f"'{atom.translate(_ESCAPES)}'"


_quote_short = lru_cache(maxsize=2**16)(_quote)
