"""The paper's notation: enumerated rules whose nodes are named by their predicates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import BinaryIO

from packedfmt._decoding import text_lines
from packedfmt._errors import PackedError, excerpt
from packedfmt._header import Header
from packedfmt.model import Pack

from ..packing import pack_rules
from .naming import rule_text
from .resolving import resolve
from .syntax import MAX_RULE_CHARACTERS, sniff, written_rules

__all__ = ["NAME", "SUFFIXES", "read", "sniff", "write"]

NAME = "lemma"
SUFFIXES = (".lemma",)


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """Packs that hold exactly the file's rules."""
    rules = written_rules(text_lines(file, MAX_RULE_CHARACTERS))
    return Header(), pack_rules(map(resolve, rules))


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    """Write every rule of the packs, with a blank line between two."""
    if header.features:
        cause = f"lemma text cannot hold the feature {excerpt(header.features[0])}"
        raise PackedError("unsupported-feature", cause)
    gap = ""
    for pack in packs:
        for rule in pack.rules():
            file.write(f"{gap}{rule_text(rule.source, rule.target)}".encode())
            gap = "\n"
    if not gap:
        # An empty file would be taken for a failed copy.
        file.write(b"% no rules\n")
