"""The paper's notation: enumerated rules whose nodes are named by their predicates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import BinaryIO

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, excerpt
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header, declared_packs

from ..packing import pack_lines
from ..packing.lines import line_of, pack_of_one
from .naming import rule_text
from .resolving import resolve
from .syntax import MAX_RULE_CHARACTERS, sniff, written_rules

__all__ = ["NAME", "SUFFIXES", "read", "read_packed", "sniff", "write"]

NAME = "lemma"
SUFFIXES = (".lemma",)


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """A pack for each rule, in the file's order, with the rule's number from 1 as its id."""
    lines = enumerate(_canonical_lines(file), start=1)
    return Header(), (pack_of_one(line, str(number)) for number, line in lines)


def read_packed(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """The same rules in as few packs as can be found, and so perhaps in another order."""
    return Header(), pack_lines(_canonical_lines(file))


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    """Write every rule of the packs, with a blank line between two."""
    # Labels do not show in a rule.
    if unfit := [feature for feature in header.features if feature != "or-labels"]:
        cause = f"lemma text cannot hold the feature {excerpt(unfit[0])}"
        raise PackedError("unsupported-feature", cause)
    gap = ""
    for pack in declared_packs(header, packs):
        for rule in pack.rules():
            file.write(f"{gap}{rule_text(rule.source, rule.target)}".encode())
            gap = "\n"
    if not gap:
        # An empty file would be taken for a failed copy.
        file.write(b"% no rules\n")


def _canonical_lines(file: BinaryIO) -> Iterator[str]:
    for source, target in written_rules(text_lines(file, MAX_RULE_CHARACTERS)):
        try:
            yield line_of(*resolve((source, target)))
        except PackedError as error:
            raise error.locate(line=(source or target)[0].line) from None
