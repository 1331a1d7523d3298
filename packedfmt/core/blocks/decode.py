"""From a block's rows to a valid batch (spec/archive.md section 7.5)."""

from __future__ import annotations

import ctypes
import re
from array import array
from collections.abc import Iterator, Mapping, Sequence
from operator import add, sub
from typing import NamedTuple

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import (
    MAX_BLOCK_CONSTRAINTS,
    MAX_BLOCK_CONTEXTS,
    MAX_CONSTRAINTS,
    MAX_CONTEXTS,
    MAX_STRING_BYTES,
    MAX_SYMBOLS,
)
from packedfmt.core.kernel import or_labels
from packedfmt.core.kernel.batch import ABSENT, END, Batch, Symbols
from packedfmt.core.kernel.extras import EXTRAS, Record
from packedfmt.core.kernel.native import NONE, Column, DecodeFault, Totals, address, library, zeros
from packedfmt.core.model.pack import Pack
from packedfmt.core.model.validation import check_id

from .arrays import COLUMNS

_ENDED, _OUT_OF_RANGE = 1, 2
_FAULTS = {_ENDED: "ends too early", _OUT_OF_RANGE: "holds a value that is out of range"}
_PLAIN = bytes(set(range(0x20, 0x100)) - {0x7F, 0xC2})
_CONTROL = re.compile(b"[\x00-\x1f\x7f]|\xc2[\x80-\x9f]")


class ArrayRow(NamedTuple):
    data: bytes
    typecode: str

    def items(self) -> memoryview:
        return memoryview(self.data).cast(self.typecode)  # type: ignore[call-overload,no-any-return]

    def column(self) -> Column:
        items = self.items()
        sign = -1 if self.typecode.islower() else 1
        return Column(self.data, len(items), sign * items.itemsize, 0)

    def check_padding(self, name: str, used: int) -> None:
        start = used * self.items().itemsize
        if not self.data.endswith(bytes(max(len(self.data) - start, 0))):
            raise _malformed(f"the row of {name} holds more than its packs use")


class SegmentTables(NamedTuple):
    symbols: Symbols
    #: Three for each term: relation, form and atom.
    terms: array[int]


def decode_tables(symbols_row: ArrayRow, terms_row: ArrayRow) -> SegmentTables:
    strings = _strings("symbols", symbols_row)
    if (count := strings.count(END)) > MAX_SYMBOLS:
        raise over_limit("symbols in a segment", count, MAX_SYMBOLS)
    column = terms_row.column()
    terms = zeros("i", column.length // 3 * 3)
    faulty = library().pk_terms(ctypes.byref(column), count, address(terms))
    if faulty != NONE:
        raise _malformed(f"term {faulty:,} has a relation, form or atom that is out of range")
    terms_row.check_padding("terms", len(terms))
    return SegmentTables(Symbols(strings), terms)


def decode_ids(row: ArrayRow, packs: int, position: int) -> list[str]:
    """The ids of a block of so many `packs`, the first of which is at `position`."""
    strings = _strings("ids", row)
    if (count := strings.count(END)) != packs:
        raise _malformed(f"the block has {packs:,} packs, but {count:,} ids")
    # Searching is slow, so it waits for a byte that could start a control character.
    if strings.translate(None, _PLAIN) and (control := _CONTROL.search(strings)):
        index = strings.count(END, 0, control.start())
        try:
            check_id(strings.split(END)[index].decode())
        except PackedError as error:
            raise error.locate(position=position + index) from None
    return strings.replace(END, b"\n").decode().split("\n")[:-1]


def decode_block(
    rows: Mapping[str, ArrayRow], tables: SegmentTables, packs: int, position: int
) -> Batch:
    ids = decode_ids(rows["ids"], packs, position)
    starts, roots, totals = zeros("i", 3 * packs + 3), zeros("q", packs), Totals()
    sizes = ctypes.byref(rows["sizes"].column())
    if library().pk_starts(sizes, packs, address(starts), address(roots), ctypes.byref(totals)):
        raise _malformed("the row of sizes ends too early or holds a negative number")
    rows["sizes"].check_padding("sizes", 4 * packs)
    batch = _empty_batch(ids, tables.symbols, starts, totals, rows)

    columns = (Column * len(COLUMNS))(*(rows[name].column() for name in COLUMNS))
    terms, fault = tables.terms, DecodeFault()
    arguments = (columns, address(roots), address(terms), len(terms) // 3, ctypes.byref(fault))
    if why := library().pk_decode(ctypes.byref(batch.struct()), *arguments):
        error = _malformed(f"the row of {COLUMNS[fault.column]} {_FAULTS[why]}")
        raise error.locate(position=position + fault.pack, pack_id=ids[fault.pack])
    for name, column in zip(COLUMNS, columns, strict=True):
        rows[name].check_padding(name, column.used)
    extras = {
        feature: _records(feature, rows[extra.ARRAY], batch, position)
        for feature, extra in EXTRAS.items()
        if extra.ARRAY in rows
    }
    batch.extras = {name: records for name, records in extras.items() if any(map(any, records))}
    near_limits = _near_limits(totals, tables.symbols, len(rows["ids"].data))
    _check_packs(batch, position, near_limits or bool(batch.extras))
    return batch


def _records(feature: str, row: ArrayRow, batch: Batch, position: int) -> list[Record]:
    """A side column's record for each pack."""
    extra, items, records = EXTRAS[feature], iter(row.items()), []
    constraints = len(batch.constraints) // 4
    for index, pack_id in enumerate(batch.ids):
        first, source, target, last, end = batch.starts[3 * index : 3 * index + 5]
        fields = batch.constraints[4 * source : 4 * end]
        try:
            record, why = extra.taken(items, last - first, target - source, fields), _OUT_OF_RANGE
        except StopIteration:
            record, why = None, _ENDED
        except PackedError as fault:
            raise fault.locate(position=position + index, pack_id=pack_id) from None
        if record is None or max(extra.symbols(record), default=-1) >= batch.symbols.count:
            error = _malformed(f"the row of {extra.ARRAY} {_FAULTS[why]}")
            raise error.locate(position=position + index, pack_id=pack_id)
        records.append(record)
        if feature == or_labels.FEATURE:
            constraints += or_labels.further(record)
            if constraints > MAX_BLOCK_CONSTRAINTS:
                raise over_limit(
                    "constraints and further labels in a block", None, MAX_BLOCK_CONSTRAINTS
                )
    row.check_padding(extra.ARRAY, sum(map(len, records)))
    return records


def _empty_batch(
    ids: list[str],
    symbols: Symbols,
    starts: array[int],
    totals: Totals,
    rows: Mapping[str, ArrayRow],
) -> Batch:
    contexts, constraints = totals.contexts, totals.constraints
    for name, count, limit in (
        ("contexts", contexts, MAX_BLOCK_CONTEXTS),
        ("constraints", constraints, MAX_BLOCK_CONSTRAINTS),
    ):
        if count > limit:
            raise over_limit(f"{name} in a block", count, limit)
        if count > len(rows[name].items()):
            raise _malformed(f"the row of {name} ends too early")
    arrays = zeros("I", contexts), zeros("i", 2 * contexts), zeros("B", contexts)
    return Batch(ids, symbols, starts, *arrays, zeros("i", 4 * constraints))


def _near_limits(totals: Totals, symbols: Symbols, id_bytes: int) -> bool:
    """Whether any pack could be past a limit, so that each has to be measured."""
    return bool(
        totals.most_contexts > MAX_CONTEXTS
        or totals.most_constraints > MAX_CONSTRAINTS
        or 2 * totals.most_constraints * symbols.longest + id_bytes > MAX_STRING_BYTES
    )


def _measures(batch: Batch, widths: Sequence[int]) -> Iterator[tuple[str, Sequence[int], int]]:
    """For each limit of a pack: what it bounds, how much of that each pack has, and the limit."""
    yield "contexts", widths, MAX_CONTEXTS
    sources = batch.starts[1::3]
    yield "constraints", list(map(sub, sources[1:], sources)), MAX_CONSTRAINTS
    id_bytes = map(len, map(str.encode, batch.ids))
    yield "bytes of strings", list(map(add, batch.string_bytes(), id_bytes)), MAX_STRING_BYTES


def _check_packs(batch: Batch, position: int, near_limits: bool) -> None:
    invalid, widths = batch.measure()
    index = 0
    try:
        for what, measures, limit in _measures(batch, widths) if near_limits else ():
            if (most := max(measures)) > limit:
                index = measures.index(most)
                raise over_limit(what, most, limit)
        for feature, records in batch.extras.items():
            for index, record in enumerate(records[:invalid]):  # noqa: B007 (names the pack below)
                EXTRAS[feature].check(record, batch.symbols)
        if invalid is not None:
            index = invalid
            _explain(batch, index)
    except PackedError as error:
        raise error.locate(position=position + index, pack_id=batch.ids[index]) from None


def _explain(batch: Batch, index: int) -> None:
    """Raise the reference's error for a pack that the kernel found invalid."""
    span = batch.contexts(index)
    for side in (0, 1):
        links = batch.links[2 * span.start + side : 2 * span.stop : 2]
        if (members := len(links) - links.count(ABSENT)) > MAX_CONTEXTS:
            raise over_limit("contexts", members, MAX_CONTEXTS)
        if any(link and links[i - (link >> 1)] == ABSENT for i, link in enumerate(links)):
            raise _malformed("a link leads to a parent that is not in the tree")
    pack = batch.pack(index)
    Pack(pack.id, pack.source, pack.target, pack.roots, pack.properties)
    raise AssertionError("the kernel refuses a pack that the reference accepts")


def _strings(name: str, row: ArrayRow) -> bytes:
    """A row's strings, each with its END, without the padding."""
    strings = row.data[: row.data.rfind(END) + 1]
    row.check_padding(name, len(strings))
    try:
        strings.replace(END, b"\n").decode()
    except UnicodeDecodeError:
        raise _malformed(f"a string among the {name} is not UTF-8") from None
    return strings


def _malformed(cause: str) -> PackedError:
    return PackedError("malformed", cause)
