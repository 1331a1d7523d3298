"""Streams, as SPEC.md section 6 lays them out."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Sequence

from ..packs import NO_FEATURES, Cf, Marked, RawHeader, RawPack, RawProperties, RawSide
from .wire import Field, Style, delimited, integer

MAGIC = b"\x89PKD\r\n\x1a\n"
HEADER, BATCH, END = 1, 2, 3
PLAIN = Style()

#: A kind and a payload.
Frame = tuple[int, bytes]


def constraint_fields(cf: Cf) -> list[Field]:
    if isinstance(cf.value, Marked):
        value = Field({"type": 7, "pattern": 8}[cf.value.kind], cf.value.text, present=True)
    else:
        value = Field(5 if isinstance(cf.value, str) else 4, cf.value, present=True)
    label, *others = cf.labels()
    fields = [Field(1, label), Field(2, cf.relation), Field(3, cf.subject), value]
    return [*fields, Field(6, tuple(others))] if others else fields


def _constraints(number: int, cfs: Iterable[Cf]) -> list[Field]:
    return [Field(number, constraint_fields(cf), repeated=True) for cf in cfs]


def _strings(number: int, strings: Iterable[str]) -> list[Field]:
    return [Field(number, string, present=True, repeated=True) for string in strings]


def _property_fields(properties: RawProperties) -> list[Field]:
    if properties == RawProperties():
        return []
    context, filters, optional, weight, flags = properties
    return [
        *_constraints(5, context),
        *(Field(6, _constraints(1, cfs), repeated=True) for cfs in filters),
        Field(7, int(optional)),
        *([] if weight is None else [Field(8, weight, present=True)]),
        *(Field(9, [Field(1, name), Field(2, value)], repeated=True) for name, value in flags),
    ]


def side_fields(side: RawSide) -> list[Field]:
    deps = [[Field(1, d.parent), Field(2, d.optional), Field(3, d.obligatory)] for d in side.deps]
    fields = [Field(1, dep, repeated=True) for dep in deps]
    return fields + _constraints(2, side.cfs)


def pack_fields(pack: RawPack) -> list[Field]:
    sides = {2: side_fields(pack.source), 3: side_fields(pack.target)}
    stored = [Field(number, fields) for number, fields in sides.items() if fields]
    remarks = [
        Field(number, [Field(1, name), Field(2, value)], repeated=True)
        for number, pairs in ((10, pack.scores), (11, pack.notes))
        for name, value in pairs
    ]
    properties = _property_fields(pack.properties)
    return [Field(1, pack.id), *stored, Field(4, pack.roots), *properties, *remarks]


def header(
    version: int = 1,
    features: Iterable[str] = (),
    options: Iterable[tuple[str, str]] = (),
    style: Style = PLAIN,
) -> Frame:
    return stated_header(RawHeader(tuple(features)), style, version=version, options=options)


def stated_header(
    stated: RawHeader,
    style: Style = PLAIN,
    *,
    version: int = 1,
    options: Iterable[tuple[str, str]] = (),
) -> Frame:
    fields = [Field(1, version), *_strings(2, stated.features)]
    for key, value in options:
        fields.append(Field(3, [Field(1, key), Field(2, value)], repeated=True, entry=True))
    for name, parents in stated.types:
        fields.append(Field(4, [Field(1, name), *_strings(2, parents)], repeated=True))
    for name, rows in stated.tables:
        stored = [Field(2, _strings(1, row), repeated=True) for row in rows]
        fields.append(Field(5, [Field(1, name), *stored], repeated=True))
    return HEADER, style.encode(fields)


def batch(packs: Iterable[RawPack], style: Style = PLAIN) -> Frame:
    return BATCH, style.encode([Field(1, pack_fields(pack), repeated=True) for pack in packs])


def raw_batch(pack: bytes) -> Frame:
    return BATCH, delimited(1, pack)


def end(count: int) -> Frame:
    return END, integer(1, count) if count else b""


def pieces(frames: Iterable[Frame]) -> list[bytes]:
    """The magic, and then each frame's bytes."""
    found, crc = [MAGIC], zlib.crc32(MAGIC)
    for kind, payload in frames:
        piece = b""
        for part in bytes([kind]) + len(payload).to_bytes(4, "little"), payload:
            crc = zlib.crc32(part, crc)
            piece += part + crc.to_bytes(4, "little")
        found.append(piece)
    return found


def join(*frames: Frame) -> bytes:
    return b"".join(pieces(frames))


def encode(
    *batches: Sequence[RawPack], style: Style = PLAIN, stated: RawHeader = NO_FEATURES
) -> bytes:
    last = END, style.encode([Field(1, sum(map(len, batches)))])
    return join(stated_header(stated, style), *(batch(packs, style) for packs in batches), last)
