"""From batches to the rows of one segment: the inverse of decode.py."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from packedfmt.core.kernel.batch import END, Batch
from packedfmt.core.kernel.extras import EXTRAS

from .arrays import (
    ATOM_FOLLOWS,
    BLOCK_ARRAYS,
    LABEL_MOVES,
    NODE_FOLLOWS,
    SUBJECT_DIFFERS,
    TYPECODES,
)

Integers = NDArray[np.integer]

# A relation with more atoms than this is an open class, such as `pred`. Keeping its atoms in a
# column of their own leaves few terms, whose sequences repeat.
_CLOSED_CLASS = 64
# A term is sorted as one number: relation, form, atom. A symbol takes at most 24 bits.
_FORM, _RELATION = 24, 28


def encode_segment(blocks: Sequence[Batch]) -> dict[str, list[Integers]]:
    """Each array's rows, without padding."""
    strings = [block.symbols.data.split(END)[:-1] for block in blocks]
    symbols = sorted(set().union(*strings))
    number = {string: symbol for symbol, string in enumerate(symbols)}
    numberings = [[number[string] for string in own] for own in strings]
    constraints = [
        _renumbered(block, np.array(own or [0], np.int32))
        for block, own in zip(blocks, numberings, strict=True)
    ]
    is_open = _open_classes(constraints, len(symbols))

    rows: dict[str, list[Integers]] = {name: [] for name in BLOCK_ARRAYS}
    keys = []
    for block, fields in zip(blocks, constraints, strict=True):
        key, columns = _constraint_columns(block, fields, is_open)
        keys.append(key)
        for name, row in (_pack_columns(block) | columns).items():
            rows[name].append(narrowed(row))
    for feature, extra in EXTRAS.items():
        if any(feature in block.extras for block in blocks):
            rows[extra.ARRAY] = list(map(partial(_extra_row, feature), blocks, numberings))
    terms = _distinct([_distinct([key]) for key in keys])
    rows["constraints"] = [narrowed(np.searchsorted(terms, key)) for key in keys]
    table = np.stack([terms >> _RELATION, terms >> _FORM & 15, terms & 2**_FORM - 1], axis=1)
    return {"symbols": [_terminated(symbols)], "terms": [table.ravel()], **rows}


def narrowest_type(rows: Sequence[Integers]) -> str:
    low = min(int(row.min(initial=0)) for row in rows)
    high = max(int(row.max(initial=0)) for row in rows)
    return next(t for t in TYPECODES if np.iinfo(t).min <= low and high <= np.iinfo(t).max)


def narrowed(row: Integers) -> Integers:
    return row.astype(narrowest_type([row]))


def padded(row: Integers, data_type: str, width: int) -> bytes:
    return row.astype(data_type).tobytes().ljust(width * np.dtype(data_type).itemsize, b"\0")


def _extra_row(feature: str, block: Batch, symbols: Sequence[int]) -> Integers:
    extra = EXTRAS[feature]
    records = block.extras.get(feature, [extra.BLANK] * len(block))
    items = chain.from_iterable(extra.renumbered(own, symbols.__getitem__) for own in records)
    return narrowed(np.fromiter(items, np.int32))


def _terminated(strings: list[bytes]) -> Integers:
    return np.frombuffer(END.join([*strings, b""]), np.uint8)


def _distinct(parts: Sequence[Integers]) -> Integers:
    """As np.unique, which hashes, and is several times slower on these."""
    items = np.sort(np.concatenate(parts))
    return np.compress(np.diff(items, prepend=-1) != 0, items)


def _renumbered(block: Batch, symbols: Integers) -> Integers:
    """Labels, relations, subjects and values, with the segment's symbols."""
    fields = np.frombuffer(block.constraints, np.int32).reshape(-1, 4).T.copy()
    values = fields[3]
    fields[1] = symbols[fields[1]]
    fields[3] = np.where(values < 0, ~symbols[np.maximum(~values, 0)], values)
    return fields


def _open_classes(constraints: Sequence[Integers], symbols: int) -> NDArray[np.bool_]:
    pairs = _distinct(
        [
            _distinct([(relations.astype(np.int64) << _RELATION | ~values)[values < 0]])
            for _, relations, _, values in constraints
        ]
    )
    return np.bincount(pairs >> _RELATION, minlength=symbols) > _CLOSED_CLASS


def _pack_columns(block: Batch) -> dict[str, Integers]:
    contexts, source, target = np.frombuffer(block.starts, np.int32).reshape(-1, 3).T
    numbers = np.frombuffer(block.numbers, np.uint32).astype(np.int64)
    gaps = np.diff(numbers, prepend=-1) - 1
    gaps[contexts[:-1]] = numbers[contexts[:-1]]
    listed = np.flatnonzero(np.frombuffer(block.listed, np.uint8))
    owners = np.searchsorted(contexts, listed, side="right") - 1
    roots = np.bincount(owners, minlength=len(block))
    sizes = [np.diff(contexts), roots, (target - source)[:-1], source[1:] - target[:-1]]
    return {
        "ids": _terminated([pack_id.encode() for pack_id in block.ids]),
        "sizes": np.stack(sizes, axis=1).ravel(),
        "contexts": gaps,
        "links": np.frombuffer(block.links, np.int32),
        "roots": listed - contexts[owners],
    }


def _constraint_columns(
    block: Batch, fields: Integers, is_open: NDArray[np.bool_]
) -> tuple[Integers, dict[str, Integers]]:
    """Each constraint's term as one number, and the columns of what the terms leave open."""
    labels, relations, subjects, values = fields
    firsts = np.frombuffer(block.starts, np.int32).reshape(-1, 3)[:, 1:].ravel()
    firsts = firsts[firsts < len(labels)]
    steps = np.diff(labels, prepend=0)
    steps[firsts] = labels[firsts]
    moves, differs, is_node = steps != 0, subjects != labels, values >= 0
    follows = ~is_node & is_open[relations]
    form = moves * LABEL_MOVES | differs * SUBJECT_DIFFERS
    form |= follows * ATOM_FOLLOWS | is_node * NODE_FOLLOWS
    key = relations.astype(np.int64) << _RELATION | form << _FORM
    key |= np.where(is_node | follows, 0, ~values)
    offsets = np.stack([subjects - labels, values - labels], axis=1)
    nodes = offsets[np.stack([differs, is_node], axis=1)]
    return key, {"labels": steps[moves], "nodes": nodes, "atoms": ~values[follows]}
