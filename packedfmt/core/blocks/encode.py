"""From batches to the rows of one segment: the inverse of decode.py."""

from __future__ import annotations

import ctypes
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from packedfmt.core.kernel.batch import END, Batch
from packedfmt.core.kernel.extras import EXTRAS
from packedfmt.core.kernel.native import HASH_SEED, SplitConstraints, checked, library

from .arrays import (
    ATOM_FOLLOWS,
    BLOCK_ARRAYS,
    NODE_FOLLOWS,
    TYPECODES,
)

Integers = NDArray[np.integer]

# A relation with more atoms than this is an open class, such as `pred`. Keeping its atoms in a
# column of their own leaves few terms, whose sequences repeat.
_CLOSED_CLASS = 64
# But its commonest atoms get terms, for as long as a term's number fits a byte, if used so often.
_BYTE_TERMS, _TERM_USES = 256, 20
# So many of the other atoms are numbered by frequency, if used so often.
_LOW_NUMBERS, _LOW_NUMBER_USES = 1024, 8
# A term is sorted as one number: relation, form, atom. A symbol takes at most 24 bits.
_FORM, _RELATION = 24, 28


class _SplitBlock(NamedTuple):
    """A block's constraints as keys, each a relation, a form and an atom, and what those omit."""

    keys: Integers
    uses: Integers
    key_of: Integers
    labels: Integers
    nodes: Integers


def encode_segment(blocks: Sequence[Batch]) -> dict[str, list[Integers]]:
    """Each array's rows, without padding."""
    strings = [block.symbols.data.split(END)[:-1] for block in blocks]
    symbols = sorted(set().union(*strings))
    number = {string: symbol for symbol, string in enumerate(symbols)}.__getitem__
    numberings = [np.array([*map(number, own), 0], np.int64) for own in strings]
    splits = list(map(_split, blocks, numberings))
    keys, key_places = np.unique(np.concatenate([s.keys for s in splits]), return_inverse=True)
    uses = np.bincount(key_places, np.concatenate([s.uses for s in splits]), len(keys))

    relations, forms, atoms = _fields(keys)
    follows = _atoms_that_follow(relations, forms, atoms, uses)
    order = _commonest_first(np.bincount(atoms[follows], uses[follows], len(symbols)))
    moved = np.append(np.argsort(order), 0)
    forms |= follows * ATOM_FOLLOWS
    own_atoms = np.where(forms & (ATOM_FOLLOWS | NODE_FOLLOWS), 0, moved[atoms])
    terms, term_of = np.unique(_keys(moved[relations], forms, own_atoms), return_inverse=True)
    atom_of = np.where(follows, moved[atoms], -1)

    rows: dict[str, list[Integers]] = {name: [] for name in BLOCK_ARRAYS}
    ends = np.cumsum([len(split.keys) for split in splits])
    for block, split, own in zip(blocks, splits, np.split(key_places, ends[:-1]), strict=True):
        following = narrowed(atom_of[own]).take(split.key_of)
        columns = {
            "constraints": narrowed(term_of[own]).take(split.key_of),
            "labels": split.labels,
            "nodes": split.nodes,
            "atoms": np.compress(following >= 0, following),
        }
        for name, row in (_pack_columns(block) | columns).items():
            rows[name].append(narrowed(row))
    for feature, extra in EXTRAS.items():
        if any(feature in block.extras for block in blocks):
            final = [moved[own].tolist() for own in numberings]
            rows[extra.ARRAY] = list(map(partial(_extra_row, feature), blocks, final))
    table = np.stack(_fields(terms), axis=1).ravel()
    return {
        "symbols": [_terminated([symbols[i] for i in order.tolist()])],
        "terms": [table],
        **rows,
    }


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


def _keys(relations: Integers, forms: Integers, atoms: Integers) -> Integers:
    return relations << _RELATION | forms << _FORM | atoms


def _fields(keys: Integers) -> tuple[Integers, Integers, Integers]:
    return keys >> _RELATION, keys >> _FORM & 15, keys & 2**_FORM - 1


def _split(block: Batch, symbols: Integers) -> _SplitBlock:
    """Its keys have the segment's `symbols`."""
    count = len(block.constraints) // 4
    keys = np.empty(count, np.int64)
    uses, key_of, labels, nodes = (np.empty(n * count, np.int32) for n in (1, 1, 1, 2))
    found = SplitConstraints(*(array.ctypes.data for array in (keys, uses, key_of, labels, nodes)))
    structs = ctypes.byref(block.struct()), ctypes.byref(found)
    checked(library().pk_split_constraints(*structs, HASH_SEED))
    relations, forms, atoms = _fields(keys[: found.key_count])
    return _SplitBlock(
        _keys(symbols[relations], forms, np.where(forms & NODE_FOLLOWS, 0, symbols[atoms])),
        uses[: found.key_count].copy(),
        key_of,
        narrowed(labels[: found.label_count]),
        narrowed(nodes[: found.node_count]),
    )


def _atoms_that_follow(
    relations: Integers, forms: Integers, atoms: Integers, uses: NDArray[np.number]
) -> NDArray[np.bool_]:
    """For each key, whether its atom goes to the column `atoms`."""
    is_atom = forms & NODE_FOLLOWS == 0
    pairs = np.unique(_keys(relations, 0 * forms, atoms)[is_atom])
    sizes = np.bincount(pairs >> _RELATION, minlength=int(relations.max(initial=0)) + 1)
    follows: NDArray[np.bool_] = is_atom & (sizes[relations] > _CLOSED_CLASS)
    terms = len(np.unique(_keys(relations, forms, 0 * atoms)[follows])) + int((~follows).sum())
    common = np.flatnonzero(follows & (uses >= _TERM_USES))
    common = common[np.argsort(-uses[common], kind="stable")]
    follows[common[: max(_BYTE_TERMS - terms, 0)]] = False
    return follows


def _commonest_first(uses: NDArray[np.number]) -> Integers:
    """The symbols in their final order: low numbers compress better, and so do sorted strings."""
    order = np.argsort(-uses, kind="stable")
    common = min(int((uses >= _LOW_NUMBER_USES).sum()), _LOW_NUMBERS)
    return np.concatenate([order[:common], np.sort(order[common:])])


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
