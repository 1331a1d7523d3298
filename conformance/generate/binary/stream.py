"""Streams, as SPEC.md section 6 lays them out."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Sequence

from ..packs import Cf, Pack, Side
from .wire import Field, Style, delimited, integer

MAGIC = b"\x89PKD\r\n\x1a\n"
HEADER, BATCH, END = 1, 2, 3
PLAIN = Style()

#: A kind and a payload.
Frame = tuple[int, bytes]


def constraint_fields(cf: Cf) -> list[Field]:
    value = Field(5 if isinstance(cf.value, str) else 4, cf.value, present=True)
    return [Field(1, cf.label), Field(2, cf.relation), Field(3, cf.subject), value]


def side_fields(side: Side) -> list[Field]:
    deps = [[Field(1, d.parent), Field(2, d.optional), Field(3, d.obligatory)] for d in side.deps]
    fields = [Field(1, dep, repeated=True) for dep in deps]
    return fields + [Field(2, constraint_fields(cf), repeated=True) for cf in side.cfs]


def pack_fields(pack: Pack) -> list[Field]:
    sides = {2: side_fields(pack.source), 3: side_fields(pack.target)}
    stored = [Field(number, fields) for number, fields in sides.items() if fields]
    return [Field(1, pack.id), *stored, Field(4, pack.roots)]


def header(
    version: int = 1,
    features: Iterable[str] = (),
    options: Iterable[tuple[str, str]] = (),
    style: Style = PLAIN,
) -> Frame:
    fields = [Field(1, version), *(Field(2, f, present=True, repeated=True) for f in features)]
    for key, value in options:
        fields.append(Field(3, [Field(1, key), Field(2, value)], repeated=True, entry=True))
    return HEADER, style.encode(fields)


def batch(packs: Iterable[Pack], style: Style = PLAIN) -> Frame:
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


def encode(*batches: Sequence[Pack], style: Style = PLAIN) -> bytes:
    last = END, style.encode([Field(1, sum(map(len, batches)))])
    return join(header(style=style), *(batch(packs, style) for packs in batches), last)
