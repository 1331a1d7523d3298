"""Looking over a large payload before protobuf does, which makes 50 bytes of every 2."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_CONTEXTS

# Up to this many bytes are handed to protobuf unseen.
_SAFE_BYTES = 2**21
# Twice what the largest pack needs. Only padding and repeats reach it.
_MAX_ITEMS = 2 * MAX_CONSTRAINTS
_MAX_HEADER_ITEMS = 2**20
_MAX_ROWS = 2**10

_VARINT, _SIZED, _GROUP, _GROUP_END = 0, 2, 3, 4
_FIXED_BYTES = {1: 8, 5: 4, _GROUP: 0, _GROUP_END: 0}
# The tags of fields that have a length.
_PACK = _STATEMENT = 1 << 3 | _SIZED
_CONSTRAINT = 2 << 3 | _SIZED
_SIDES = _DEPENDENTS = (2 << 3 | _SIZED, 3 << 3 | _SIZED)
_ROOTS = _TYPE = 4 << 3 | _SIZED
_TABLE = 5 << 3 | _SIZED
_FILTER = 6 << 3 | _SIZED
_ROW = 2 << 3 | _SIZED


def check_header(payload: bytes) -> None:
    if len(payload) > _SAFE_BYTES:
        for count, _ in enumerate(_fields(payload, 0, len(payload))):
            if count == _MAX_HEADER_ITEMS:
                raise over_limit("fields in the header", None, _MAX_HEADER_ITEMS)
        if any(islice(_declared(payload), _MAX_ITEMS, None)):
            raise over_limit("fields in the header's types and tables", None, _MAX_ITEMS)


def check_pack(payload: bytes) -> None:
    """Of a PackedRule message."""
    if len(payload) > _SAFE_BYTES:
        _check_pack(payload, 0, len(payload))


def check_row_count(payload: bytes) -> None:
    """Of a Tables or Block message."""
    if len(payload) > _SAFE_BYTES and any(
        islice(_fields(payload, 0, len(payload)), _MAX_ROWS, None)
    ):
        raise over_limit("fields in tables or a block", None, _MAX_ROWS)


def _declared(header: bytes) -> Iterator[tuple[int, int, int]]:
    """The fields of a header's types, tables and rows."""
    for tag, start, end in _fields(header, 0, len(header)):
        for field in _fields(header, start, end) if tag in (_TYPE, _TABLE) else ():
            yield field
            if tag == _TABLE and field[0] == _ROW:
                yield from _fields(header, *field[1:])


def split_batch(payload: bytes) -> Iterator[bytes]:
    """A PackBatch as several, each of which is safe to parse."""
    done = 0
    if len(payload) > _SAFE_BYTES:
        for tag, start, end in _fields(payload, 0, len(payload)):
            if tag == _PACK and end - start > _SAFE_BYTES:
                _check_pack(payload, start, end)
            if tag and end - done > _SAFE_BYTES // 2:
                yield payload[done:end]
                done = end
    yield payload[done:]


def _check_pack(data: bytes, first: int, last: int) -> None:
    items = constraints = statements = 0
    for depth, tag, size in _parts(data, first, last):
        # Packed numbers take a byte or more each.
        numbers = (depth == 0 and tag == _ROOTS) or (depth == 2 and tag in _DEPENDENTS)
        items += 1 + size if numbers else 1
        if depth == 1:
            constraints += tag == _CONSTRAINT
            statements += tag == _STATEMENT
        if constraints > MAX_CONSTRAINTS:
            raise over_limit("constraints", None, MAX_CONSTRAINTS)
        if statements > 2 * MAX_CONTEXTS:
            raise over_limit("relation statements on one side", None, MAX_CONTEXTS)
        if items > _MAX_ITEMS:
            raise over_limit("fields and numbers in a pack", None, _MAX_ITEMS)


def _parts(data: bytes, first: int, last: int, depth: int = 0) -> Iterator[tuple[int, int, int]]:
    """The depth, tag and size of each field of a pack, its filters, sides and statements."""
    for tag, start, end in _fields(data, first, last):
        yield depth, tag, end - start
        if (depth == 0 and tag in _SIDES) or (depth == 1 and tag == _STATEMENT):
            yield from _parts(data, start, end, depth + 1)
        elif depth == 0 and tag == _FILTER:
            # These count as a side's constraints do.
            yield from ((1, _CONSTRAINT, to - at) for _, at, to in _fields(data, start, end))


def _fields(data: bytes, at: int, end: int) -> Iterator[tuple[int, int, int]]:
    """Each field's tag, and where its value starts and ends. Inside a group the tag is 0."""
    groups = 0
    while at < end:
        tag, at = _varint(data, at, end)
        kind = tag & 7
        if kind == _SIZED:
            size, at = _varint(data, at, end)
        elif kind == _VARINT:
            size = _varint(data, at, end)[1] - at
        elif kind in _FIXED_BYTES:
            size = _FIXED_BYTES[kind]
            groups += (kind == _GROUP) - (kind == _GROUP_END)
        else:
            raise _invalid()
        if not 8 <= tag < 2**32 or groups < 0 or at + size > end:
            raise _invalid()
        yield 0 if groups else tag, at, at + size
        at += size


def _varint(data: bytes, at: int, end: int) -> tuple[int, int]:
    if at < end and data[at] < 0x80:
        return data[at], at + 1
    value = 0
    for index, byte in enumerate(data[at : min(at + 10, end)]):
        value |= (byte & 0x7F) << 7 * index
        if byte < 0x80:
            return value, at + index + 1
    raise _invalid()


def _invalid() -> PackedError:
    return PackedError("malformed", "the frame's message is not valid protobuf")
