"""What tables of packs and of rules share: a batch in NumPy's and Arrow's arrays."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from packedfmt.core.kernel.batch import END, Batch
from packedfmt.core.kernel.batching import batch_of, batches
from packedfmt.core.model import Pack, Pattern, Type

from .schema import PAIRS, TEXT, list_of

Numbers = NDArray[Any]
# Arrow spells a string out at each use, so a batch with more is taken a pack at a time.
_MAX_STRING_BYTES = 2**26


class BatchArrays:
    """A batch's columns, which it shares with NumPy."""

    def __init__(self, batch: Batch) -> None:
        starts = np.frombuffer(batch.starts, np.int32).reshape(-1, 3)
        #: For each pack and once more: its first context, source and target constraint.
        self.contexts, self.sources, self.targets = starts.T
        self.numbers = np.frombuffer(batch.numbers, np.uint32)
        self.links = np.frombuffer(batch.links, np.int32).reshape(-1, 2)
        self.listed = np.frombuffer(batch.listed, np.uint8)
        self.constraints = np.frombuffer(batch.constraints, np.int32).reshape(-1, 4)
        self.symbols = split_strings(batch.symbols.data, END)

    def side(self, side: int) -> tuple[Numbers, Numbers]:
        """Where each pack's constraints of a side begin, and how many they are."""
        first, end = self.sources[:-1], self.targets[:-1]
        if side:
            first, end = end, self.sources[1:]
        return first, end - first


def even_batches(parts: Iterable[Pack | Batch]) -> Iterator[Batch]:
    """Batches that are neither tiny nor, as Arrow arrays, huge."""
    for batch in batches(parts):
        if sum(batch.string_bytes()) > _MAX_STRING_BYTES:
            yield from map(batch_of, batch.packs())
        else:
            yield batch


def split_strings(data: bytes, end: bytes) -> Any:
    """UTF-8 strings, each of which ends in the byte `end`, as an Arrow array."""
    ends = np.flatnonzero(np.frombuffer(data, np.uint8) == end[0])
    starts = np.concatenate([[0], ends - np.arange(len(ends))]).astype(np.int32)
    buffers = [None, pa.py_buffer(starts), pa.py_buffer(data.replace(end, b""))]
    return pa.Array.from_buffers(TEXT, len(ends), buffers)


def offsets(lengths: Numbers) -> Numbers:
    starts = np.zeros(len(lengths) + 1, np.int32)
    np.cumsum(lengths, out=starts[1:])
    return starts


def owners(lengths: Numbers) -> Numbers:
    """For each item of lists with these lengths: the number of its list."""
    return np.repeat(np.arange(len(lengths), dtype=np.int32), lengths)


def ranges(firsts: Numbers, lengths: Numbers) -> Numbers:
    """So many consecutive numbers from each of `firsts`, all in one array."""
    starts = offsets(lengths)
    found: Numbers = np.repeat(firsts - starts[:-1], lengths)
    return found + np.arange(starts[-1], dtype=np.int32)


def lists(starts: Numbers, items: Any) -> Any:
    items = pa.array(items) if isinstance(items, np.ndarray) else items
    return pa.ListArray.from_arrays(pa.array(starts, pa.int32()), items, list_of(items.type))


def structs(kind: Any, fields: Mapping[str, Any]) -> Any:
    """The fields that are not given are those of features, and get nulls or empty lists."""
    length = len(next(iter(fields.values())))

    def unused(field: Any) -> Any:
        if pa.types.is_list(field.type):
            return lists(np.zeros(length + 1, np.int32), pa.array([], field.type.value_type))
        return pa.nulls(length, field.type)

    arrays = [fields[field.name] if field.name in fields else unused(field) for field in kind]
    return pa.StructArray.from_arrays(arrays, fields=list(kind))


def constant_cell(value: str | Type | Pattern) -> dict[str, str]:
    if isinstance(value, str):
        return {"atom": value}
    return {"type": value.name} if isinstance(value, Type) else {"pattern": value.text}


def remark_columns(batch: Batch, score_columns: Mapping[str, str]) -> dict[str, Any]:
    """For each pack: its scores as spelt, its notes, and the named scores as numbers."""
    packs = list(batch.packs()) if batch.remarks else []
    scores = [pack.scores for pack in packs] or [{}] * len(batch)
    notes = [pack.notes for pack in packs] or scores
    columns = {"scores": _pairs(scores), "notes": _pairs(notes)}
    for name, column in score_columns.items():
        numbers = [float(own[name]) if name in own else None for own in scores]
        columns[column] = pa.array(numbers, pa.float64())
    return columns


def _pairs(remarks: Sequence[Mapping[str, str]]) -> Any:
    names = pa.array([name for own in remarks for name in own], TEXT)
    values = pa.array([value for own in remarks for value in own.values()], TEXT)
    lengths = np.fromiter(map(len, remarks), np.int32, len(remarks))
    return lists(offsets(lengths), structs(PAIRS.value_type, {"name": names, "value": values}))
