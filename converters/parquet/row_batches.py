"""Rows without features as one of the kernel's batches, by way of NumPy.

It only ever accepts or declines: `row_packs` then finds what is wrong, and says it.
"""

from __future__ import annotations

from array import array
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa

from packedfmt._base.errors import PackedError
from packedfmt._base.limits import (
    MAX_CONSTRAINTS,
    MAX_CONTEXT_NUMBER,
    MAX_CONTEXTS,
    MAX_STRING_BYTES,
)
from packedfmt.core.kernel.batch import ABSENT, END, TOP, Batch, Symbols
from packedfmt.core.model.validation import check_id

from .arrays import Numbers, offsets, owners, ranges
from .schema import is_list, is_text

# Contexts are ranked by a table with so many cells, or else by sorting.
_MAX_TABLE_CELLS = 2**22


class _DeclinedError(Exception):
    pass


class _SideArrays(NamedTuple):
    """A context is here a key: its row times 2**32, plus its number."""

    parents: Numbers
    dependents: Numbers
    labels: Numbers
    subjects: Numbers
    nodes: Numbers
    #: For each dependent: its statement, and whether it is obligatory.
    statements: Numbers
    obligatory: Numbers
    #: For each row: how many constraints it has.
    lengths: Numbers
    is_node: Numbers
    relations: Any
    atoms: Any


def batch_of_rows(rows: Any) -> Batch | None:
    """The packs without their scores and notes, if all are valid and use no feature."""
    try:
        batch = _batch(rows)
        check_id("".join(batch.ids))
    except (_DeclinedError, PackedError):
        return None
    invalid, widths = batch.measure()
    id_bytes = max(len(pack_id.encode()) for pack_id in batch.ids)
    fits = max(widths) <= MAX_CONTEXTS and max(batch.string_bytes()) + id_bytes <= MAX_STRING_BYTES
    return batch if invalid is None and fits else None


def _batch(rows: Any) -> Batch:
    _require("properties" not in rows.schema.names and not rows["id"].null_count)
    sides = [_side(rows[name]) for name in ("source", "target")]
    roots, lengths = _flat(rows["roots"])
    keys = [*sides[0][:5], *sides[1][:5], _keys(roots, owners(lengths))]
    distinct, ranks = _ranked(keys, rows.num_rows)
    contexts = offsets(np.bincount(distinct >> 32, minlength=rows.num_rows))
    listed = np.zeros(len(distinct), np.uint8)
    listed[ranks[-1]] = 1

    lengths = sides[0].lengths + sides[1].lengths
    _require(lengths.max() <= MAX_CONSTRAINTS)
    sources = offsets(lengths)
    targets = sources + np.append(sides[0].lengths, 0)
    links = np.zeros((len(distinct), 2), np.int32)
    constraints = np.empty((sources[-1], 4), np.int32)
    symbols: dict[bytes, int] = {}
    for index, (side, firsts) in enumerate(zip(sides, (sources, targets), strict=True)):
        parents, dependents, labels, subjects, nodes = ranks[5 * index : 5 * index + 5]
        _link(links[:, index], side, parents, dependents)
        base = np.repeat(contexts[:-1], side.lengths)
        values = np.empty(len(labels), np.int32)
        values[side.is_node] = nodes - base[side.is_node]
        values[~side.is_node] = ~_interned(side.atoms, symbols)
        fields = [labels - base, _interned(side.relations, symbols), subjects - base, values]
        constraints[ranges(firsts[:-1], side.lengths)] = np.stack(fields, axis=1)
    return Batch(
        rows["id"].to_pylist(),
        Symbols(END.join([*symbols, b""])),
        _copied("i", np.stack([contexts, sources, targets], axis=1)),
        _copied("I", distinct & MAX_CONTEXT_NUMBER),
        _copied("i", links),
        _copied("B", listed),
        _copied("i", constraints),
    )


def _side(column: Any) -> _SideArrays:
    side = _fields(column)
    deps, lengths = _flat(side["deps"])
    deps, dep_rows = _fields(deps), owners(lengths)
    below = [_flat(deps[name]) for name in ("optional", "obligatory")]
    statements = [owners(counts) for _, counts in below]
    dependents = [_keys(b[0], dep_rows[s]) for b, s in zip(below, statements, strict=True)]

    constraints, lengths = _flat(side["constraints"])
    fields, rows = _fields(constraints), owners(lengths)
    _require("type" not in fields and not len(_flat(fields["or_labels"])[0]))
    is_node, is_atom = (
        fields[name].is_valid().to_numpy(zero_copy_only=False) for name in ("node", "atom")
    )
    _require(bool((is_node != is_atom).all()))
    return _SideArrays(
        _keys(deps["parent"], dep_rows),
        np.concatenate(dependents),
        _keys(fields["label"], rows),
        _keys(fields["subject"], rows),
        _keys(fields["node"].drop_null(), rows[is_node]),
        np.concatenate(statements),
        owners(np.array(list(map(len, statements)))),
        lengths,
        is_node,
        fields["relation"],
        fields["atom"].drop_null(),
    )


def _link(links: Numbers, side: _SideArrays, parents: Numbers, dependents: Numbers) -> None:
    above = parents[side.statements]
    _require(not (above == dependents).any())
    _require(all(np.bincount(c, minlength=1).max() < 2 for c in (parents, dependents)))
    links[dependents] = 2 * (dependents - above) + side.obligatory
    links[parents[links[parents] == ABSENT]] = TOP


def _ranked(keys: list[Numbers], rows: int) -> tuple[Numbers, list[Numbers]]:
    """The distinct keys in order, and in place of each key its index among them."""
    joined = np.concatenate(keys)
    numbers = joined & MAX_CONTEXT_NUMBER
    width = int(numbers.max(initial=0)) + 1
    if rows * width > _MAX_TABLE_CELLS:
        distinct, ranks = np.unique(joined, return_inverse=True)
    else:
        cells, used = (joined >> 32) * width + numbers, np.zeros(rows * width, np.bool_)
        used[cells] = True
        ranks = (np.cumsum(used, dtype=np.int32) - 1)[cells]
        row, number = np.divmod(np.flatnonzero(used), width)
        distinct = row << 32 | number
    return distinct, np.split(ranks, offsets(np.array(list(map(len, keys))))[1:-1])


def _interned(strings: Any, symbols: dict[bytes, int]) -> Numbers:
    if not len(strings):
        return np.zeros(0, np.int32)
    _require(is_text(strings.type) and not strings.null_count)
    encoded = strings.dictionary_encode()
    indices = encoded.indices.to_numpy()
    used = np.flatnonzero(np.bincount(indices))
    texts = encoded.dictionary.take(used).cast(pa.large_binary()).to_numpy(zero_copy_only=False)
    codes = np.zeros(used[-1] + 1, np.int32)
    codes[used] = [symbols.setdefault(text, len(symbols)) for text in texts]
    return np.asarray(codes[indices])


class _StructFields(dict[str, Any]):
    """A field is missing from a struct of which there are no values, or if a feature adds it."""

    def __missing__(self, name: str) -> Any:
        return pa.nulls(0)


def _fields(structs: Any) -> _StructFields:
    if not len(structs):
        return _StructFields()
    _require(pa.types.is_struct(structs.type) and not structs.null_count)
    return _StructFields(zip([f.name for f in structs.type], structs.flatten(), strict=True))


def _flat(lists: Any) -> tuple[Any, Numbers]:
    """The items of all the lists, and each list's length."""
    if not len(lists):
        return lists, np.zeros(0, np.int32)
    _require(is_list(lists.type) and not lists.null_count)
    return lists.flatten(), np.diff(lists.offsets.to_numpy())


def _keys(contexts: Any, rows: Numbers) -> Numbers:
    if not len(contexts):
        return np.zeros(0, np.int64)
    _require(not contexts.null_count)
    numbers = contexts.to_numpy()
    if numbers.dtype != np.uint32:
        _require(0 <= float(numbers.min()) <= float(numbers.max()) <= MAX_CONTEXT_NUMBER)
        _require(not (numbers % 1).any())
    return np.asarray(rows.astype(np.int64) << 32 | numbers.astype(np.int64))


def _copied(typecode: str, numbers: Numbers) -> array[int]:
    return array(typecode, numbers.astype(typecode, copy=False).tobytes())


def _require(condition: bool) -> None:
    if not condition:
        raise _DeclinedError
