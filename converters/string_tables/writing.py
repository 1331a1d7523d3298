"""From packs to the lines of a table."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import BinaryIO, Protocol

from packedfmt._base.errors import PackedError, TooTangledError, excerpt
from packedfmt._base.refusals import refuse
from packedfmt._base.reporting import warn
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header
from packedfmt.structures.phrase import CATEGORY
from packedfmt.structures.string_rules import string_rule

from .layout import SHARED_NOTES, has_mixed_escapes
from .lines import TableLine

_MAX_NOTED = 30


class TableWriter(Protocol):
    """Made from a set's options and the names of its scores."""

    #: The notes that go into a line.
    NOTES: frozenset[str]

    def text(self, line: TableLine) -> str: ...

    def warnings(self) -> Iterable[str]:
        """What the user should know of the lines so far."""


def write_table(
    file: BinaryIO,
    header: Header,
    packs: Iterable[Pack],
    writer_for: Callable[[Mapping[str, str], Sequence[str]], TableWriter],
    max_size: int | None,
) -> None:
    packs = iter(packs)
    first = list(islice(packs, 1))
    columns = header.description.score_columns or [name for p in first for name in p.scores]
    writer = writer_for(header.options, columns)
    noted: set[str] = set()
    for position, pack in enumerate(chain(first, packs)):
        rules = 1
        try:
            if (rule := string_rule(pack)) is None:
                with suppress(TooTangledError):
                    rules = pack.count(max_size)
                raise PackedError("not-string-rule", _why_not(pack))
            text = writer.text(TableLine(rule, pack.scores, pack.notes))
        except PackedError as error:
            if rules:
                refuse(error.locate(position=position, pack_id=pack.id or None), rules)
        else:
            file.write(f"{text}\n".encode())
            noted.update(pack.notes if len(noted) < _MAX_NOTED else ())
    if lost := sorted(noted - writer.NOTES - SHARED_NOTES):
        warn(f"a line of this table has no place for the notes {', '.join(map(excerpt, lost))}")
    if has_mixed_escapes(header.options):
        warn("the set joins tables with different escapes; a character that one escapes, all do")
    for message in writer.warnings():
        warn(message)


def _why_not(pack: Pack) -> str:
    if "rewrite" in pack.features:
        return "a rewrite rule has no word order, which a line of a table needs"
    if not pack.target.deps:
        return "it has no target side, which a line of a table needs"
    if not any(relation == CATEGORY for _, relation, _, _ in pack.source.constraints):
        return "its rules have no word order, which a line of a table needs"
    return "it is not one linked pair of flat fragments; 'convert' flattens a bank of pairs"
