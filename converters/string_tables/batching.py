"""Lines of a table straight into the kernel's columns, in a third of the time that packs take."""

from __future__ import annotations

from array import array
from collections.abc import Sequence

from packedfmt.core.kernel.batch import END, TOP, Batch, Symbols
from packedfmt.core.kernel.remarks import record_of
from packedfmt.structures.phrase import CATEGORY
from packedfmt.structures.string_rules import StringToken, relations, source_id

from .lines import TableLine


class _SymbolNumbers(dict[str, int]):
    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


class TableBatch:
    """Gathers what `string_pack` would make of each line. The lines are within a pack's limits."""

    def __init__(self) -> None:
        self._symbols = _SymbolNumbers({CATEGORY: 0})
        self._ids: list[str] = []
        self._records: list[bytes] = []
        self._starts: list[int] = []
        self._rows: list[int] = []
        self._numbers: list[int] = []
        self._links: list[int] = []
        # A sorted table has each source many times in a row.
        self._source: tuple[str, Sequence[StringToken]] | None = None
        self._source_parts: tuple[str, list[int], list[int], list[int]] = "", [], [], []

    def __len__(self) -> int:
        return len(self._ids)

    def add(self, line: TableLine) -> None:
        (source_label, target_label, source, target), scores, notes = line
        if (source_label, source) != self._source:
            self._source = source_label, source
            own = self._side(source_label, source)
            variables = len(own) // 4 - len(source) - 1
            links = [TOP, TOP] + [0, 0] * variables
            self._source_parts = source_id(source), own, list(range(variables + 1)), links
        pack_id, own, numbers, links = self._source_parts
        rows = self._rows
        self._starts += len(self._numbers), len(rows) // 4, (len(rows) + len(own)) // 4
        rows += own
        rows += self._side(target_label, target)
        self._numbers += numbers
        self._links += links
        self._ids.append(pack_id)
        self._records.append(record_of(scores, notes))

    def batch(self) -> Batch:
        contexts, constraints = len(self._numbers), len(self._rows) // 4
        return Batch(
            self._ids,
            Symbols(END.join([*map(str.encode, self._symbols), b""])),
            array("i", [*self._starts, contexts, constraints, constraints]),
            array("I", self._numbers),
            array("i", self._links),
            array("B", bytes(contexts)),
            array("i", self._rows),
            remarks=self._records if any(self._records) else (),
        )

    def _side(self, label: str, tokens: Sequence[StringToken]) -> list[int]:
        symbols = self._symbols
        rows = [0, 0, 0, ~symbols[label]]
        categories: list[int] = []
        for token, (word, daughter) in zip(tokens, relations(len(tokens)), strict=False):
            if isinstance(token, str):
                rows += 0, symbols[word], 0, ~symbols[token]
            else:
                rows += 0, symbols[daughter], 0, token.link
                categories += 0, 0, token.link, ~symbols[token.label]
        return rows + categories
