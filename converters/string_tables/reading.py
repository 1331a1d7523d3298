"""From the lines of a table to packs, as they come."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import BinaryIO, Protocol

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError
from packedfmt._base.refusals import refuse
from packedfmt.core.model import Pack
from packedfmt.core.model.description import Description
from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import remarked, trusted_pack, with_remarks
from packedfmt.core.model.remarks import NO_REMARKS, Remarks
from packedfmt.structures.string_rules import flat_side, string_pack

from .lines import TableLine

#: A table's usual layout is that of its first so many lines. A rule notes where it departs.
SAMPLE_LINES = 1000
MAX_LINE_CHARACTERS = 2**18
# A line no longer than this is within every limit of a pack.
_SHORT_LINE = 4000


class TableReader(Protocol):
    """Made from a sample of a table's lines."""

    #: The table's usual layout.
    options: Mapping[str, str]

    def parse(self, line: str) -> TableLine | None:
        """None for a comment."""

    def columns(self, sample: Sequence[TableLine]) -> Iterable[str]: ...


def read_table(
    file: BinaryIO, reader_for: Callable[[list[str]], TableReader]
) -> tuple[Header, Iterator[Pack]]:
    numbered = enumerate(text_lines(file, MAX_LINE_CHARACTERS), 1)
    # A byte-order mark is left in the middle where files were joined.
    lines = ((n, line.removeprefix("\ufeff")) for n, line in numbered if line.strip(" \t\ufeff"))
    sample = list(islice(lines, SAMPLE_LINES))
    reader = reader_for([line for _, line in sample])
    parsed = []
    for _, line in sample:
        with suppress(PackedError):  # It is refused in its turn.
            parsed.append(reader.parse(line))
    columns = tuple(reader.columns(list(filter(None, parsed))))
    options = {**reader.options, **Description(columns).options()}
    return Header(options=dict(sorted(options.items()))), _packs(reader, chain(sample, lines))


def commonest(values: Iterable[str], default: str = "") -> str:
    counts = Counter(values)
    return max(counts, key=counts.__getitem__, default=default)


def _packs(reader: TableReader, lines: Iterable[tuple[int, str]]) -> Iterator[Pack]:
    for number, line in lines:
        try:
            if (parsed := reader.parse(line)) is None:
                continue
            rule, scores, notes = parsed
            if len(line) > _SHORT_LINE:
                pack = remarked(string_pack(rule), scores, notes)
            else:
                source = flat_side(rule.source_label, rule.source)
                pack = trusted_pack(
                    "", source, flat_side(rule.target_label, rule.target), features=()
                )
                pack = with_remarks(pack, _remarks(scores), _remarks(notes))
        except PackedError as error:
            refuse(error.locate(line=number))
        else:
            yield pack


def _remarks(values: Mapping[str, str]) -> Remarks:
    return Remarks(values) if values else NO_REMARKS
