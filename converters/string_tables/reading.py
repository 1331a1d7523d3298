"""From the lines of a table to packs, as they come."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice
from typing import BinaryIO, Protocol

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError
from packedfmt._base.refusals import refuse
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model import Pack
from packedfmt.core.model.description import Description
from packedfmt.core.model.header import Header
from packedfmt.core.model.pack import remarked
from packedfmt.structures.string_rules import source_id, string_pack

from .batching import TableBatch
from .lines import TableLine

#: A table's usual layout is that of its first so many lines. A rule notes where it departs.
SAMPLE_LINES = 1000
MAX_LINE_CHARACTERS = 2**18
# A line no longer than this is within every limit of a pack.
_SHORT_LINE = 4000
_BATCH_CHARACTERS = 2**17

#: A line after its number and its length.
ParsedLine = tuple[int, int, TableLine]


class TableReader(Protocol):
    """Made from a sample of a table's lines."""

    #: The table's usual layout.
    options: dict[str, str]

    def parse(self, line: str) -> TableLine | None:
        """None for a comment."""

    def columns(self, sample: Sequence[TableLine]) -> Iterable[str]: ...


def read_table(
    file: BinaryIO, reader_for: Callable[[list[str]], TableReader]
) -> tuple[Header, Iterator[ParsedLine]]:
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
    header = Header(options=dict(sorted(options.items())))
    return header, _parsed(reader, chain(sample, lines), getattr(file, "label", None))


def commonest(values: Iterable[str], default: str = "") -> str:
    counts = Counter(values)
    return max(counts, key=counts.__getitem__, default=default)


def table_packs(lines: Iterable[ParsedLine]) -> Iterator[Pack]:
    for number, _, line in lines:
        yield from _checked_pack(number, line)


def table_batches(lines: Iterable[ParsedLine]) -> Iterator[Pack | Batch]:
    """The same packs. Those before a fault come too."""
    gathered, room = TableBatch(), _BATCH_CHARACTERS
    try:
        for number, length, line in lines:
            if length <= _SHORT_LINE:
                gathered.add(line)
                if (room := room - length) > 0:
                    continue
            full, gathered, room = gathered, TableBatch(), _BATCH_CHARACTERS
            if full:
                yield full.batch()
            if length > _SHORT_LINE:
                yield from _checked_pack(number, line)
    except PackedError:
        if gathered:
            yield gathered.batch()
        raise
    if gathered:
        yield gathered.batch()


def _parsed(
    reader: TableReader, lines: Iterable[tuple[int, str]], path: str | None
) -> Iterator[ParsedLine]:
    for number, text in lines:
        try:
            line = reader.parse(text)
        except PackedError as error:
            refuse(error.locate(path=path, line=number))
        else:
            if line is not None:
                yield number, len(text), line


def _checked_pack(number: int, line: TableLine) -> Iterator[Pack]:
    """The line's pack, unless it is refused."""
    rule, scores, notes = line
    try:
        pack = remarked(string_pack(rule, source_id(rule.source)), scores, notes)
    except PackedError as error:
        refuse(error.locate(line=number))
    else:
        yield pack
