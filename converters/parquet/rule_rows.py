"""Rules as rows of a table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
import pyarrow as pa

from packedfmt._base.errors import PackedError, TooTangledError
from packedfmt._base.terminal import rounded_bytes
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.unpack import LineBuffer
from packedfmt.core.model import Node, Rule, Triple, Variable
from packedfmt.core.model.pack import rule_at, unpacking
from packedfmt.core.model.unpacking import Place
from packedfmt.core.sets import runs
from packedfmt.core.sets.ruleset import RuleSet, check_range, source_of

from .arrays import constant_cell, even_batches, remark_columns
from .header import header_json
from .rule_arrays import LEMMA, kernel_columns
from .schema import TEXT, rule_schema, score_columns

#: The most that a table may take which is held whole.
MAX_TABLE_BYTES = 2**32
# A table takes about so many times the bytes of its lines.
_BYTES_FOR_TEXT = 2
# The most that one record batch gets of lines made in Python, and of its packs' scores and notes.
_LINE_BYTES, _PACK_BYTES = 2**20, 2**25
_LAST_NUMBER = 2**63 - 1


def rule_rows(
    rules: RuleSet, max_size: int | None, skip: int, limit: int | None, *, use_kernel: bool = True
) -> tuple[Any, Iterator[Any]]:
    """A schema, and record batches that have it."""
    check_range(max_size, skip, limit)
    schema = rule_schema(rules.header, header_json(rules.header))
    return schema, _rows(rules, schema, max_size, skip, limit, use_kernel)


def record_reader(
    rules: RuleSet,
    max_size: int | None,
    skip: int,
    limit: int | None,
    owned: AbstractContextManager[object],
) -> Any:
    """`owned` is left when the rows end, or when the reader is dropped."""

    def schema_and_rows() -> Iterator[Any]:
        with owned:
            schema, rows = rule_rows(rules, max_size, skip, limit)
            yield schema
            yield from rows

    items = schema_and_rows()
    return pa.RecordBatchReader.from_batches(next(items), items)


def whole_table(rules: RuleSet, max_size: int | None, skip: int, limit: int | None) -> Any:
    def check(size: int) -> None:
        if size > MAX_TABLE_BYTES:
            cause = (
                f"the table would take more than {rounded_bytes(MAX_TABLE_BYTES)}, which is the "
                "limit; keep fewer rules with max_size or limit, or ask for batches"
            )
            raise PackedError("limit-exceeded", cause, path=rules.label)

    try:
        if rules.rereadable:
            check(_BYTES_FOR_TEXT * rules.estimate(max_size, skip=skip, limit=limit)[1])
    except TooTangledError:
        pass  # Its rules can still be listed, and are measured as they come.
    schema, rows = rule_rows(rules, max_size, skip, limit)
    held, size = [], 0
    for batch in rows:
        check(size := size + batch.nbytes)
        held.append(batch)
    return pa.Table.from_batches(held, schema)


def _rows(
    rules: RuleSet,
    schema: Any,
    max_size: int | None,
    skip: int,
    limit: int | None,
    use_kernel: bool,
) -> Iterator[Any]:
    number, end = skip, None if limit is None else skip + limit
    if limit == 0:
        return
    with source_of(rules) as source:
        scores = score_columns(rules.header)
        for position, batch, start in _after(even_batches(source.parts()), skip, max_size):
            of_packs = remark_columns(batch, scores) | {"pack_id": pa.array(batch.ids, TEXT)}
            step = _rules_at_once(of_packs)
            make = kernel_columns if use_kernel and not batch.extras else _object_columns
            for packs, columns in make(batch, max_size, *start, schema):
                count = len(packs) if end is None else min(len(packs), end - number)
                if number + count > _LAST_NUMBER:
                    cause = f"a table numbers its rules only up to {_LAST_NUMBER:,}"
                    raise PackedError("limit-exceeded", cause)
                columns["pack"] = pa.array(packs.astype(np.int64) + position)
                columns["rule"] = pa.array(np.arange(count, dtype=np.int64) + number)
                for first in range(0, count, step):
                    part = slice(first, min(first + step, count))
                    row = {name: column[part] for name, column in columns.items()}
                    row |= {name: column.take(packs[part]) for name, column in of_packs.items()}
                    yield pa.record_batch([row[name] for name in schema.names], schema=schema)
                if (number := number + count) == end:
                    return


def _rules_at_once(of_packs: dict[str, Any]) -> int:
    """Each rule repeats its pack's id, scores and notes, which may be long."""
    longest = np.diff(np.frombuffer(of_packs["pack_id"].buffers()[1], np.int32)).max()
    for pairs in (of_packs["scores"], of_packs["notes"]):
        if len(pairs.values):
            for strings in pairs.values.flatten():
                starts = np.frombuffer(strings.buffers()[1], np.int32)
                longest += np.diff(starts[pairs.offsets.to_numpy()]).max()
    return max(1, _PACK_BYTES // (int(longest) + 1))


def _after(
    batches: Iterable[Batch], skip: int, max_size: int | None
) -> Iterator[tuple[int, Batch, tuple[int, Place | None]]]:
    """The batches left after `skip` rules, with their positions and the place to start from."""
    position = 0
    for batch in batches:
        skip, start = runs.within(runs.KernelRun(position, batch, LineBuffer(0)), skip, max_size)
        if start:
            yield position, batch, start
        position += len(batch)


def _object_columns(
    batch: Batch, max_size: int | None, first: int, start: Place | None, schema: Any
) -> Iterator[tuple[Any, dict[str, Any]]]:
    """As `kernel_columns`, for any pack, in plain Python."""
    packs: list[int] = []
    rows: list[dict[str, Any]] = []

    def taken() -> tuple[Any, dict[str, Any]]:
        columns = {n: pa.array([row[n] for row in rows], schema.field(n).type) for n in rows[0]}
        return np.array(packs), columns

    size = 0
    for index in range(first, len(batch)):
        pack = batch.pack(index)
        rules = unpacking(pack, max_size)
        for place in rules.places(start if index == first else None):
            packs.append(index)
            rows.append(_rule_cells(rule_at(pack, rules, place)))
            if (size := size + len(rows[-1]["line"])) >= _LINE_BYTES:
                yield taken()
                packs, rows, size = [], [], 0
    if rows:
        yield taken()


def _rule_cells(rule: Rule) -> dict[str, Any]:
    cells: dict[str, Any] = {"size": rule.size, "root": rule.root, "line": str(rule)}
    for name, triples in (("source", rule.source), ("target", rule.target)):
        cells[name] = list(map(_triple_cell, triples))
        cells[f"{name}_lemma"] = _root_lemma(triples)
    return cells


def _triple_cell(triple: Triple) -> dict[str, str]:
    relation, subject, value = triple
    cell = {"node": str(value)} if isinstance(value, Node | Variable) else constant_cell(value)
    return cell | {"relation": relation, "subject": str(subject)}


def _root_lemma(triples: Sequence[Triple]) -> str | None:
    for relation, subject, value in triples:
        if relation == LEMMA and subject == Node(0) and isinstance(value, str):
            return value
    return None
