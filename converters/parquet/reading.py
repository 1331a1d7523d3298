"""A Parquet file's packs, some rows at a time."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.input import InputFile
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_REMARK_BYTES, MAX_STRING_BYTES
from packedfmt._base.refusals import refuse
from packedfmt._base.reporting import note
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.remarks import remark_record
from packedfmt.core.model.header import Header, check_declared
from packedfmt.core.model.pack import Pack, remarked

from .header import stored_header
from .row_batches import batch_of_rows
from .row_packs import pack_of_row, remarks_of_row
from .schema import HEADER_KEY, is_list, score_columns
from .shape import check_is_packs, features_shown, used_columns

#: The most different headers that the rows of a file may have.
MAX_HEADERS = 1024
# So many rows are read at once, or fewer if a column would then have more than so many values.
_ROWS, _VALUES = 2**12, 2**16
# Rows become Python objects together only up to this size. No valid row is larger.
_VALUE_BYTES = 4
_MAX_ROW_BYTES = 2 * (MAX_STRING_BYTES + MAX_REMARK_BYTES) + 16 * _VALUE_BYTES * MAX_CONSTRAINTS
_BUFFER_BYTES = 2**20
_SIDES = ("source", "target", "roots")


def read_parts(file: BinaryIO, *, use_kernel: bool) -> tuple[Header, Iterator[Pack | Batch]]:
    # One generator gives both, so that it closes the file even if no pack is ever asked for.
    items = _header_and_parts(file, use_kernel)
    return next(items), items


def _header_and_parts(file: BinaryIO, use_kernel: bool) -> Iterator[Any]:
    label = f"{file.label}: " if isinstance(file, InputFile) else ""
    with ExitStack() as stack:
        source, size = _seekable(file, stack)
        with _damage_reported("its footer"):
            table = _opened(source)
            schema, metadata = table.schema_arrow, table.metadata.metadata or {}
            groups = list(map(table.metadata.row_group, range(table.num_row_groups)))
            check_is_packs(schema, metadata)
            if (total := sum(group.num_rows for group in groups)) != table.metadata.num_rows:
                raise PackedError("malformed", "its footer gives two different numbers of rows")
            header = _header(table, metadata.get(HEADER_KEY), label)
            columns, scores = used_columns(schema, header, label), score_columns(header)
        yield header
        position = 0
        for index, group in enumerate(groups):
            for rows in _group_rows(table, index, columns, position):
                if use_kernel and (batch := _batch(rows, scores)) is not None:
                    yield batch
                else:
                    yield from _packs(rows, header, scores, position)
                position += rows.num_rows
            _advance(file, size * group.num_rows // max(total, 1))


def _seekable(file: BinaryIO, stack: ExitStack) -> tuple[BinaryIO, int]:
    """Parquet is read from its end, so what comes in sequence goes to a temporary file first."""
    plain = isinstance(file, InputFile) and file.rereadable and not file.compressed and file.label
    if plain and Path(plain).is_file():
        source: BinaryIO = stack.enter_context(Path(plain).open("rb"))  # noqa: SIM115
        _check_start(source.read(8))
    else:
        _check_start(start := file.read(8))
        source = stack.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        source.write(start)
        shutil.copyfileobj(file, source)
    size = source.seek(0, 2)
    source.seek(size - 4)
    if size < 12 or source.read() != b"PAR1":
        cause = (
            f"does not end as Parquet does: it is cut after {size:,} bytes, or has been added to"
        )
        raise PackedError("truncated", cause)
    return source, size


def _check_start(start: bytes) -> None:
    if start.startswith(b"ARROW1"):
        cause = "is an Arrow file, as 'unpack' writes for single rules; packs are read from Parquet"
    elif start.startswith(b"PARE"):
        cause = "is encrypted Parquet; decrypt it first"
    elif not start.startswith(b"PAR1"):
        cause = "does not start with PAR1, as Parquet does"
    else:
        return
    raise PackedError("not-packedfmt", cause)


def _advance(file: BinaryIO, size: int) -> None:
    """Progress is measured on `file`, which the rows are not read from."""
    while size > 0 and file.read(min(size, _BUFFER_BYTES)):
        size -= _BUFFER_BYTES


def _opened(source: BinaryIO) -> Any:
    """Strings stay numbers into a dictionary, so that a long one is not copied for each use."""
    metadata = pq.read_metadata(source)
    leaves = [metadata.schema.column(index) for index in range(metadata.num_columns)]
    return pq.ParquetFile(
        source,
        metadata=metadata,
        read_dictionary=[leaf.path for leaf in leaves if leaf.physical_type == "BYTE_ARRAY"],
        page_checksum_verification=True,
        buffer_size=_BUFFER_BYTES,
        pre_buffer=False,
    )


@contextmanager
def _damage_reported(place: str) -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowException, UnicodeDecodeError) as error:
        if getattr(error, "errno", None):  # The system's error, not pyarrow's.
            raise
        if "CRC" in str(error):
            raise PackedError("checksum-mismatch", f"a page is damaged in {place}") from None
        reason = excerpt(str(error).strip().partition("\n")[0], 120)
        raise PackedError("malformed", f"Parquet cannot be read in {place}: {reason}") from None


def _header(table: Any, metadata: bytes | None, label: str) -> Header:
    cells: dict[str | None, None] = {}
    position = 0
    for index in range(table.num_row_groups) if "header" in table.schema_arrow.names else ():
        for rows in _group_rows(table, index, ["header"], position):
            cells |= dict.fromkeys(rows["header"].unique().to_pylist())
            if len(cells) > MAX_HEADERS:
                raise over_limit("different headers", None, MAX_HEADERS)
            position += rows.num_rows
    if None in cells and len(cells) > 1:
        raise PackedError("malformed", "the column 'header' is null in some rows, but not in all")
    header = stored_header([cell for cell in cells if cell is not None], metadata)
    if header is not None:
        return header
    features = features_shown(table.schema_arrow)
    if "rewrite" in features and table.metadata.num_rows:
        cause = "holds rewrite rules, but has lost the column 'header', with their types and tables"
        raise PackedError("malformed", cause)
    note(f"{label}has no header, so the set has no options and no description")
    return Header(features=tuple(sorted(features)))


def _group_rows(table: Any, index: int, columns: list[str], position: int) -> Iterator[Any]:
    group = table.metadata.row_group(index)
    count = group.num_rows
    if not count:
        return
    with _damage_reported(f"rows {position:,} to {position + count - 1:,}"):
        # pyarrow aborts the process if asked about a damaged chunk, but raises when it opens one.
        # So all are opened first, for batches of no rows.
        next(table.reader.iter_batches(0, [index], use_threads=False), None)
        values = max(group.column(n).num_values for n in range(group.num_columns)) // count
        # An empty list counts as a value, so the lists of or-labels may double the number.
        if values > 2 * MAX_CONSTRAINTS:
            raise over_limit("values of one column in a row", values, 2 * MAX_CONSTRAINTS)
        at_once = _ROWS if columns == ["header"] else min(_ROWS, _VALUES // max(values, 1) + 1)
        # By number, as a name would be taken for a path if it had a dot.
        leaves = _leaves(table.schema_arrow, columns)
        for rows in table.reader.iter_batches(at_once, [index], leaves, use_threads=False):
            rows.validate(full=True)
            count -= rows.num_rows
            yield rows
        if count:
            raise pa.ArrowInvalid("the pages and the footer give different numbers of rows")


def _leaves(schema: Any, columns: list[str]) -> list[int]:
    def count(kind: Any) -> int:
        kind = getattr(kind, "storage_type", kind)
        return sum(count(kind.field(i).type) for i in range(kind.num_fields)) or 1

    names = [field.name for field in schema for _ in range(count(field.type))]
    return [index for index, name in enumerate(names) if name in columns]


def _batch(rows: Any, scores: Mapping[str, str]) -> Batch | None:
    """None unless all the rows are valid packs without features."""
    if (batch := batch_of_rows(rows)) is None:
        return None
    rows = rows.drop_columns(["id", *_SIDES])
    if all(c.null_count == len(c) or (is_list(c.type) and not len(c.values)) for c in rows.columns):
        return batch
    if sum(map(_spelt_bytes, rows.columns)) > _MAX_ROW_BYTES:
        return None
    blank = batch.bare_pack(0)
    try:
        packs = (remarked(blank, *remarks_of_row(row, scores)) for row in _cells(rows))
        batch.remarks = list(map(remark_record, packs))
    except PackedError:
        return None
    return batch


def _packs(rows: Any, header: Header, scores: Mapping[str, str], position: int) -> Iterator[Pack]:
    for index, row in _rows(rows, position):
        try:
            pack = pack_of_row(row, scores)
            check_declared(pack.features, header.features, pack.id)
        except PackedError as error:
            _refuse_row(error, position + index)
        else:
            yield pack


def _refuse_row(error: PackedError, row: int) -> None:
    error.cause = f"in row {row:,}: {error.cause}"
    refuse(error.locate(position=row))


def _rows(rows: Any, position: int, first: int = 0) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each row's index and cells."""
    size = sum(map(_spelt_bytes, rows.columns))
    if size <= _MAX_ROW_BYTES:
        yield from enumerate(_cells(rows), first)
    elif rows.num_rows == 1:
        _refuse_row(over_limit("bytes", size, _MAX_ROW_BYTES), position + first)
    else:
        half = rows.num_rows // 2
        yield from _rows(rows[:half], position, first)
        yield from _rows(rows[half:], position, first + half)


def _cells(rows: Any) -> Iterator[dict[str, Any]]:
    names, columns = rows.schema.names, [_spelt(column).to_pylist() for column in rows.columns]
    return (dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True))


def _spelt_bytes(column: Any) -> int:
    """About its size without dictionaries."""
    if is_list(column.type):
        return _VALUE_BYTES * len(column) + _spelt_bytes(column.flatten())
    if pa.types.is_struct(column.type):
        return sum(map(_spelt_bytes, column.flatten()))
    if pa.types.is_dictionary(column.type):
        lengths = pc.binary_length(column.dictionary).take(column.indices.drop_null())
        return _VALUE_BYTES * len(column) + int(lengths.to_numpy().sum(dtype=np.int64))
    return _VALUE_BYTES * len(column)


def _spelt(column: Any) -> Any:
    """Without dictionaries, whose values are slow to become Python's."""
    if pa.types.is_dictionary(column.type):
        return column.dictionary_decode()
    if is_list(column.type):
        starts = pc.subtract(column.offsets, column.offsets[0])
        return type(column).from_arrays(starts, _spelt(column.flatten()), mask=column.is_null())
    if pa.types.is_struct(column.type):
        fields, names = map(_spelt, column.flatten()), [field.name for field in column.type]
        return pa.StructArray.from_arrays(list(fields), names, mask=column.is_null())
    return column
