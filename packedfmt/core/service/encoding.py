"""A batch's packs as serialized messages, with no Python object made for each constraint."""

from __future__ import annotations

from array import array
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from packedfmt.core.kernel.batch import Batch
from packedfmt.core.stream.messages import pack_to_message
from packedfmt.v1.rules_pb2 import Constraint, PackedRule, Side


def serialized(batch: Batch) -> list[bytes]:
    """Each pack as a `PackedRule`. Messages laid end to end are one, so fields are joined."""
    if batch.extras:
        messages = map(pack_to_message, map(batch.pack, range(len(batch))))
        return [message.SerializeToString() for message in messages]
    fields = _constraint_fields(batch)
    trees = replace(batch, constraints=array("i"))
    packs = []
    for index in range(len(batch)):
        message = pack_to_message(trees.pack(index))
        _, source, target, _, end = batch.starts[3 * index : 3 * index + 5]
        parts = [PackedRule(id=message.id).SerializeToString()]
        for number, side, rows in (
            (PackedRule.SOURCE_FIELD_NUMBER, message.source, fields[source:target]),
            (PackedRule.TARGET_FIELD_NUMBER, message.target, fields[target:end]),
        ):
            if data := side.SerializeToString() + b"".join(rows.ravel().tolist()):
                parts += [_prefix(number, len(data)), data]
        parts.append(PackedRule(roots=message.roots).SerializeToString())
        packs.append(b"".join(parts))
    return packs


def _constraint_fields(batch: Batch) -> NDArray[Any]:
    """A row for each constraint: the bytes of its prefix and of its four fields."""
    label, relation, subject, value = np.array(batch.constraints).reshape(-1, 4).T
    numbers = np.array(batch.numbers, np.int64)
    starts = np.array(batch.starts).reshape(-1, 3)
    first = np.repeat(starts[:-1, 0], np.diff(starts[:, 1]))
    symbols = batch.symbols
    fields = np.empty((len(label), 5), object)
    sizes = np.zeros(len(label), np.int64)

    def fill(column: int, keys: NDArray[Any], encode: Callable[[int], bytes]) -> None:
        distinct, where = np.unique(keys, return_inverse=True)
        encoded = list(map(encode, distinct.tolist()))
        fields[:, column] = np.array(encoded, object)[where]
        sizes[:] += np.array(list(map(len, encoded)), np.int64)[where]

    value = np.where(value < 0, value, numbers[first + np.maximum(value, 0)])
    fill(1, numbers[first + label], lambda n: _field(label=n))
    fill(2, relation, lambda n: _field(relation=symbols[n]))
    fill(3, numbers[first + subject], lambda n: _field(subject=n))
    fill(4, value, lambda n: _field(atom=symbols[~n]) if n < 0 else _field(node=n))
    fill(0, sizes.copy(), lambda size: _prefix(Side.CONSTRAINTS_FIELD_NUMBER, size))
    return fields


def _field(**value: Any) -> bytes:
    return Constraint(**value).SerializeToString()


def _prefix(number: int, size: int) -> bytes:
    """What stands before a nested message: its field's tag, and its size as a varint."""
    prefix = [number << 3 | 2]
    while size >= 0x80:
        prefix.append(size & 0x7F | 0x80)
        size >>= 7
    return bytes([*prefix, size])
