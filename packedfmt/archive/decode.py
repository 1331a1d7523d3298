"""From a block's rows to a valid batch (SPEC.md section 7.5)."""

from __future__ import annotations

import ctypes
import re
from array import array
from collections.abc import Mapping
from itertools import accumulate, chain
from operator import add, sub
from typing import NamedTuple

from .._errors import PackedError, over_limit
from .._limits import (
    MAX_BLOCK_CONSTRAINTS,
    MAX_BLOCK_CONTEXTS,
    MAX_CONSTRAINTS,
    MAX_CONTEXTS,
    MAX_STRING_BYTES,
    MAX_SYMBOLS,
)
from ..kernel.batch import ABSENT, END, Batch, Symbols
from ..kernel.native import NONE, Column, Fault, address, library, zeros
from ..model.pack import Pack
from ..model.validation import check_id
from .layout import COLUMNS

_FAULTS = {1: "ends too early", 2: "holds a value that is out of range"}
_CONTROL = re.compile(b"[\x00-\x1f\x7f]|\xc2[\x80-\x9f]")


class Row(NamedTuple):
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
        if self.data.count(0, start) != len(self.data[start:]):
            raise _malformed(f"the row of {name} holds more than its packs use")


class Tables(NamedTuple):
    symbols: Symbols
    #: Three for each term: relation, form and atom.
    terms: array[int]


def decode_tables(symbols_row: Row, terms_row: Row) -> Tables:
    strings = _strings("symbols", symbols_row)
    if (count := strings.count(END)) > MAX_SYMBOLS:
        raise over_limit("symbols in a segment", count, MAX_SYMBOLS)
    column = terms_row.column()
    terms = zeros("i", column.length // 3 * 3)
    faulty = library().pk_terms(ctypes.byref(column), count, address(terms))
    if faulty != NONE:
        raise _malformed(f"term {faulty:,} has a relation, form or atom that is out of range")
    terms_row.check_padding("terms", len(terms))
    return Tables(Symbols(strings), terms)


def decode_ids(row: Row, packs: int, position: int) -> list[str]:
    """The ids of a block of so many `packs`, the first of which is at `position`."""
    strings = _strings("ids", row)
    if (count := strings.count(END)) != packs:
        raise _malformed(f"the block has {packs:,} packs, but {count:,} ids")
    if control := _CONTROL.search(strings):
        index = strings.count(END, 0, control.start())
        try:
            check_id(strings.split(END)[index].decode())
        except PackedError as error:
            raise error.locate(position=position + index) from None
    return strings.replace(END, b"\n").decode().split("\n")[:-1]


def decode_block(rows: Mapping[str, Row], tables: Tables, packs: int, position: int) -> Batch:
    ids = decode_ids(rows["ids"], packs, position)
    sizes = rows["sizes"].items()[: 4 * packs].tolist()
    if len(sizes) < 4 * packs or min(sizes) < 0:
        raise _malformed("the row of sizes ends too early or holds a negative number")
    rows["sizes"].check_padding("sizes", len(sizes))
    batch = _empty_batch(ids, tables.symbols, sizes, rows)

    columns = (Column * len(COLUMNS))(*(rows[name].column() for name in COLUMNS))
    roots, terms, fault = array("q", sizes[1::4]), tables.terms, Fault()
    arguments = (columns, address(roots), address(terms), len(terms) // 3, ctypes.byref(fault))
    if why := library().pk_decode(ctypes.byref(batch.struct()), *arguments):
        error = _malformed(f"the row of {COLUMNS[fault.column]} {_FAULTS[why]}")
        raise error.locate(position=position + fault.pack, pack_id=ids[fault.pack])
    for name, column in zip(COLUMNS, columns, strict=True):
        rows[name].check_padding(name, column.used)
    _check_packs(batch, position)
    return batch


def _empty_batch(
    ids: list[str], symbols: Symbols, sizes: list[int], rows: Mapping[str, Row]
) -> Batch:
    firsts = [0, *accumulate(sizes[0::4])]
    sources = [0, *accumulate(map(add, sizes[2::4], sizes[3::4]))]
    contexts, constraints = firsts[-1], sources[-1]
    for name, count, limit in (
        ("contexts", contexts, MAX_BLOCK_CONTEXTS),
        ("constraints", constraints, MAX_BLOCK_CONSTRAINTS),
    ):
        if count > limit:
            raise over_limit(f"{name} in a block", count, limit)
        if count > len(rows[name].items()):
            raise _malformed(f"the row of {name} ends too early")
    targets = map(add, sources, [*sizes[2::4], 0])
    starts = array("i", chain.from_iterable(zip(firsts, sources, targets, strict=True)))
    arrays = zeros("I", contexts), zeros("i", 2 * contexts), zeros("B", contexts)
    return Batch(ids, symbols, starts, *arrays, zeros("i", 4 * constraints))


def _check_packs(batch: Batch, position: int) -> None:
    invalid, contexts, string_bytes = batch.measure()
    id_bytes = map(len, map(str.encode, batch.ids))
    sources = batch.starts[1::3]
    index = 0
    try:
        for what, measures, limit in (
            ("contexts", contexts, MAX_CONTEXTS),
            ("constraints", list(map(sub, sources[1:], sources)), MAX_CONSTRAINTS),
            ("bytes of strings", list(map(add, string_bytes, id_bytes)), MAX_STRING_BYTES),
        ):
            if (most := max(measures)) > limit:
                index = measures.index(most)
                raise over_limit(what, most, limit)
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
    Pack(batch.ids[index], *batch.parts(index))
    raise AssertionError("the kernel refuses a pack that the reference accepts")


def _strings(name: str, row: Row) -> bytes:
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
