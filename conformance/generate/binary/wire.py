"""Protobuf's wire format. A message is a list of fields, which a `Style` turns into bytes."""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

VARINT, FIXED64, BYTES, GROUP, GROUP_END, FIXED32 = range(6)


@dataclass(frozen=True)
class Field:
    number: int
    #: A tuple is a repeated number, and a list is a message.
    value: int | str | bytes | tuple[int, ...] | list[Field]
    #: Whether it is stored even when 0 or empty, as in a `oneof` or a list of strings.
    present: bool = False
    #: Whether a second field of this number is another item, rather than an overwrite or a merge.
    repeated: bool = False
    #: A map's entry, in which protobuf's libraries disagree on what unknown fields do.
    entry: bool = False


def varint(number: int, width: int = 1) -> bytes:
    data = bytearray()
    while number > 127 or len(data) + 1 < width:
        data.append(number & 127 | 128)
        number >>= 7
    return bytes([*data, number])


def tag(number: int, wire_type: int) -> bytes:
    return varint(number << 3 | wire_type)


def integer(number: int, value: int) -> bytes:
    return tag(number, VARINT) + varint(value)


def delimited(number: int, data: bytes) -> bytes:
    return tag(number, BYTES) + varint(len(data)) + data


def group(number: int, data: bytes) -> bytes:
    return tag(number, GROUP) + data + tag(number, GROUP_END)


@dataclass(frozen=True, kw_only=True)
class Style:
    """One of the spellings that proto3 allows. None of them changes what a message means."""

    #: Repeated numbers: "packed", "unpacked" or "mixed".
    numbers: str = "packed"
    #: Fields: "ascending", "descending" or "shuffled".
    order: str = "ascending"
    #: Store zeros, empty strings and empty packed lists.
    defaults: bool = False
    #: Store another value before each scalar.
    overwritten: bool = False
    #: Store each single message in two parts.
    merged: bool = False
    #: The least number of bytes in a number or a length.
    width: int = 1
    #: The least number of bytes in a tag, and in a length if that is more than `width` gives.
    tag_width: int = 1
    length_width: int = 1
    #: Added to each number.
    high_bits: int = 0
    #: Put before and after the fields of each message.
    unknown: bytes = b""

    def encode(self, fields: Sequence[Field], *, entry: bool = False) -> bytes:
        extra = b"" if entry else self.unknown
        return extra + b"".join(map(self._field, self._ordered(fields))) + extra

    def _ordered(self, fields: Sequence[Field]) -> list[Field]:
        if self.order != "shuffled":
            return sorted(fields, key=lambda f: f.number, reverse=self.order == "descending")
        # The items of one repeated field keep their order, but others come between them.
        ordered = sorted(fields, key=lambda f: f.number)
        queues = {n: iter(list(same)) for n, same in groupby(ordered, lambda f: f.number)}
        numbers = [field.number for field in fields]
        draw = random.Random(repr(numbers)).random
        numbers.sort(key=lambda _: draw())
        return [next(queues[number]) for number in numbers]

    def _field(self, field: Field) -> bytes:
        number, value = field.number, field.value
        if isinstance(value, list):
            half = len(value) // 2
            parts = [value[:half], value[half:]] if self.merged and not field.repeated else [value]
            return b"".join(self._bytes(number, self.encode(p, entry=field.entry)) for p in parts)
        stale = self.overwritten and not field.repeated
        if not (value or field.present or self.defaults or stale):
            return b""
        if isinstance(value, tuple):
            return self._numbers(number, value)
        if isinstance(value, str):
            value = value.encode(errors="surrogatepass")
        if isinstance(value, bytes):
            return delimited(number, b"stale") * stale + self._bytes(number, value)
        return integer(number, 77) * stale + self._tag(number, VARINT) + self._number(value)

    def _numbers(self, number: int, values: tuple[int, ...]) -> bytes:
        items = list(map(self._number, values))
        if self.numbers == "packed":
            return self._bytes(number, b"".join(items))
        return b"".join(
            self._bytes(number, item)
            if self.numbers == "mixed" and place % 2 == 0
            else self._tag(number, VARINT) + item
            for place, item in enumerate(items)
        )

    def _number(self, value: int) -> bytes:
        return varint(value + self.high_bits, self.width)

    def _bytes(self, number: int, data: bytes) -> bytes:
        width = max(min(self.width, 4), self.length_width)
        return self._tag(number, BYTES) + varint(len(data), width) + data

    def _tag(self, number: int, wire_type: int) -> bytes:
        return varint(number << 3 | wire_type, self.tag_width)
