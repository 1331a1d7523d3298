"""Dependency rules as a rewriting system for Grew, which turns CoNLL-U into CoNLL-U."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from packedfmt._base.decoding import sniff_text
from packedfmt._base.errors import PackedError
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header
from packedfmt.core.text.clauses import skip_layout

__all__ = ["NAME", "SUFFIXES", "TAKES_MAX_SIZE", "WRITE_ONLY", "read", "sniff", "write"]

NAME = "grew"
SUFFIXES = (".grs",)
TAKES_MAX_SIZE = True
WRITE_ONLY = True

_START = re.compile(r'(?:package|rule|strat)\s+[\w-]+\s*\{|(?:import|include)\s*"[^"\n]*\.grs"')


def sniff(head: bytes) -> bool:
    text = sniff_text(head)
    return bool(_START.match(text, skip_layout(text)))


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    cause = "a rewriting system for Grew can be written but not read, as it is a program"
    raise PackedError("unknown-format", f"{cause}; use the rule set from which it was made")


def write(
    file: BinaryIO, header: Header, packs: Iterable[Pack], *, max_size: int | None = None
) -> None:
    """Write the distinct rules of the packs, in the order in which Grew is to try them."""
    # Every format is imported to recognise a file.
    from .system import system_text

    for text in system_text(header, packs, max_size):
        file.write(text.encode())
