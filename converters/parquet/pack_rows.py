"""Packs as rows of a table."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa

from packedfmt.core.kernel.batch import ABSENT, TOP, Batch
from packedfmt.core.model import Constraint, Pack, Side
from packedfmt.core.model.header import Header
from packedfmt.core.model.parts import label_contexts

from .arrays import (
    BatchArrays,
    constant_cell,
    even_batches,
    lists,
    offsets,
    ranges,
    remark_columns,
    structs,
)
from .header import header_cell, header_json
from .schema import TEXT, pack_schema, score_columns


def pack_rows(header: Header, parts: Iterable[Pack | Batch]) -> tuple[Any, Iterator[Any]]:
    """A schema, and record batches that have it."""
    text = header_json(header)
    schema, scores = pack_schema(header, text), score_columns(header)
    cell = pa.array([header_cell(text)], TEXT)

    def rows(batch: Batch) -> Any:
        plain = not batch.extras and "rewrite" not in header.features
        columns = (_from_arrays if plain else _from_objects)(batch, schema)
        columns |= remark_columns(batch, scores)
        columns["id"] = pa.array(batch.ids, TEXT)
        columns["header"] = pa.DictionaryArray.from_arrays(np.zeros(len(batch), np.int32), cell)
        return pa.record_batch([columns[name] for name in schema.names], schema=schema)

    return schema, map(rows, even_batches(parts))


def _from_arrays(batch: Batch, schema: Any) -> dict[str, Any]:
    arrays, kind = BatchArrays(batch), schema.field("source").type
    roots = np.flatnonzero(arrays.listed)
    columns = {"roots": lists(np.searchsorted(roots, arrays.contexts), arrays.numbers[roots])}
    for side, name in enumerate(("source", "target")):
        deps = _deps(arrays, side, kind["deps"].type.value_type)
        constraints = _constraints(arrays, side, kind["constraints"].type.value_type)
        columns[name] = structs(kind, {"deps": deps, "constraints": constraints})
    return columns


def _deps(arrays: BatchArrays, side: int, kind: Any) -> Any:
    links = arrays.links[:, side]
    members = np.flatnonzero(links != ABSENT)
    links = links[members]
    above = members - (links >> 1)  # The top's link leads to itself.
    parents = np.flatnonzero(np.bincount(above))
    fields = {"parent": pa.array(arrays.numbers[parents])}
    for flag, name in enumerate(("optional", "obligatory")):
        chosen = np.flatnonzero((links != TOP) & (links & 1 == flag))
        chosen = chosen[np.argsort(above[chosen], kind="stable")]
        starts = np.append(np.searchsorted(above[chosen], parents), len(chosen))
        fields[name] = lists(starts, arrays.numbers[members[chosen]])
    return lists(np.searchsorted(parents, arrays.contexts), structs(kind, fields))


def _constraints(arrays: BatchArrays, side: int, kind: Any) -> Any:
    firsts, lengths = arrays.side(side)
    label, relation, subject, value = arrays.constraints[ranges(firsts, lengths)].T
    base, is_atom = np.repeat(arrays.contexts[:-1], lengths), value < 0
    fields = {
        "label": pa.array(arrays.numbers[base + label]),
        "relation": arrays.symbols.take(relation),
        "subject": pa.array(arrays.numbers[base + subject]),
        "node": pa.array(arrays.numbers[base + np.maximum(value, 0)], mask=is_atom),
        "atom": arrays.symbols.take(pa.array(~value, mask=~is_atom)),
    }
    return lists(offsets(lengths), structs(kind, fields))


def _from_objects(batch: Batch, schema: Any) -> dict[str, Any]:
    rows = list(map(_pack_cells, batch.packs()))
    names = [name for name in rows[0] if name in schema.names]
    return {name: pa.array([row[name] for row in rows], schema.field(name).type) for name in names}


def _pack_cells(pack: Pack) -> dict[str, Any]:
    properties = pack.properties._asdict()
    properties["context"] = list(map(_constraint_cell, pack.properties.context))
    properties["filters"] = [list(map(_constraint_cell, f)) for f in pack.properties.filters]
    sides = {"source": _side_cell(pack.source), "target": _side_cell(pack.target)}
    return sides | {"roots": pack.roots, "properties": properties}


def _side_cell(side: Side) -> dict[str, Any]:
    return {"deps": side.deps, "constraints": list(map(_constraint_cell, side.constraints))}


def _constraint_cell(constraint: Constraint) -> dict[str, Any]:
    label, relation, subject, value = constraint
    first, *others = label_contexts(label)
    cell = {"label": first, "or_labels": others, "relation": relation, "subject": subject}
    return cell | ({"node": value} if isinstance(value, int) else constant_cell(value))
