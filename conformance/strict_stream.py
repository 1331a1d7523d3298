"""The protobuf that a writer may use, which is less than readers may take (SPEC.md 6.2)."""

from __future__ import annotations

from pathlib import Path
from typing import TypeAlias

from packedfmt._base.errors import PackedError

#: The fields of a message that hold messages, by number.
_Nesting: TypeAlias = "dict[int, _Nesting]"

_SIDE: _Nesting = {1: {}, 2: {}}
_PACK: _Nesting = {2: _SIDE, 3: _SIDE, 5: {}, 6: {1: {}}, 9: {}, 10: {}, 11: {}}
_FRAMES: _Nesting = {1: {3: {}, 4: {}, 5: {2: {}}}, 2: {1: _PACK}, 4: {1: {}}, 5: {2: {}}}
_FIXED_BYTES = {1: 8, 5: 4}
_MOST_SPELT_BYTES = 5
# Larger frames would take seconds each, and a writer's habits show in the small ones.
_MOST_FRAME_BYTES = 2**20


def check_spelling(path: Path) -> None:
    """Refuse a valid stream that has a group, or a tag or length of over 5 bytes."""
    with path.open("rb") as file:
        file.seek(8)
        while start := file.read(9):
            length = int.from_bytes(start[1:5], "little")
            end = file.tell() + length + 4
            if length <= _MOST_FRAME_BYTES:
                _check_message(file.read(length), _FRAMES.get(start[0], {}))
            file.seek(end)


def _check_message(data: bytes, nesting: _Nesting) -> None:
    at = 0
    while at < len(data):
        tag, at = _varint(data, at, "tag")
        number, wire_type = divmod(tag, 8)
        if wire_type == 0:
            _, at = _varint(data, at)
        elif wire_type == 2:
            length, at = _varint(data, at, "length")
            if number in nesting:
                _check_message(data[at : at + length], nesting[number])
            at += length
        elif wire_type in _FIXED_BYTES:
            at += _FIXED_BYTES[wire_type]
        else:
            raise PackedError("malformed", f"field {number} is a group, which no writer may write")


def _varint(data: bytes, start: int, bounded: str | None = None) -> tuple[int, int]:
    end = start + 1
    while data[end - 1] & 0x80:
        end += 1
    if bounded and end - start > _MOST_SPELT_BYTES:
        cause = f"a {bounded} takes {end - start} bytes, which a reader need not accept"
        raise PackedError("malformed", cause)
    return sum((byte & 0x7F) << 7 * i for i, byte in enumerate(data[start:end])), end
