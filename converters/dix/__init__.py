"""Apertium's bilingual dictionaries: a pack of one rule for each pair of words."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from packedfmt._base.decoding import sniff_text
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header

NAME = "dix"
SUFFIXES = (".dix",)
TAKES_MAX_SIZE = True
#: As weights. `write` itself warns of those that make none.
KEEPS = ("scores",)

# A licence in a comment may be longer than the bytes that a format is known by.
_START = (
    r"(?s)(?:\s|(?><\?.*?\?>)|(?><!--.*?-->))*+"
    r"(?:<(?:!DOCTYPE\s+)?dictionary(?![\w:.-])|(?P<comment><!--))"
)
_LONG_COMMENT = 2048


def sniff(head: bytes) -> bool:
    found = re.match(_START, sniff_text(head))
    return found is not None and (not found["comment"] or len(head) >= _LONG_COMMENT)


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """The pairs in the file's order, each with the id of its section."""
    from .reading import read_packs

    return read_packs(file)


def write(
    file: BinaryIO, header: Header, packs: Iterable[Pack], *, max_size: int | None = None
) -> None:
    from .writing import write_packs

    write_packs(file, header, packs, max_size)
