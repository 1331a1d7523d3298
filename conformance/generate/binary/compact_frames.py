"""Compact streams whose point is in their frames and messages, and not in their rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ..draft import Draft, Topic, count, unpack
from . import zstd
from .archive import Layout
from .compact import BLOCK, FEATURE, TABLES, RawRow, archive_rows, block, tables
from .declare import FIRST, SECOND, THIRD, THREE, flipped
from .stream import BATCH, Frame, batch, end, header, join, pieces
from .wire import delimited, group, integer

_HEADER = header(features=[FEATURE])
# A segment of two blocks, and one of one.
_TABLES, _FIRST, _SECOND, _OTHER_TABLES, _THIRD = (
    rows for _, rows in archive_rows(Layout().files([[FIRST], [SECOND]], [[THIRD]]))
)
_START = _HEADER, tables(_TABLES), block(1, _FIRST)
_WHOLE = *_START, block(1, _SECOND), tables(_OTHER_TABLES), block(1, _THIRD), end(3)


def _changed(rows: Sequence[RawRow], array: str, **changes: Any) -> list[RawRow]:
    return [row._replace(**changes) if row.array == array else row for row in rows]


def _row(rows: Sequence[RawRow], array: str) -> RawRow:
    return next(row for row in rows if row.array == array)


def _without_checksum(frame: bytes) -> bytes:
    return frame[:4] + bytes([frame[4] & ~4]) + frame[5:-4]


def _second_blocks() -> Iterator[tuple[str, str, Frame]]:
    yield "rows-reversed", "A block's rows come in another order.", block(1, _SECOND[::-1])
    unknown = RawRow("colours", "float64", 2**60, b"no frame")
    about = "A block has rows of unknown arrays, which are not looked at."
    yield "unknown-arrays", about, block(1, [unknown, *_SECOND, unknown, *_TABLES])
    extra = integer(9, 1) + group(10, integer(1, 7)) + integer(2, 5)
    rows = [delimited(2, extra + b"".join(row.fields()[::-1])) for row in _SECOND]
    about = "Fields are unknown, overwritten or in another order."
    yield "unknown-fields", about, (BLOCK, b"".join([integer(1, 9), *rows, extra, integer(1, 1)]))
    wide = RawRow("atoms", "int32", 100, zstd.frame(bytes(400)))
    about = "An array's rows differ in type and width."
    yield "rows-unequal", about, block(1, _changed(_SECOND, **wide._asdict()))
    bare = [row._replace(frame=_without_checksum(row.frame)) for row in _SECOND]
    yield "frames-without-checksum", "zstd's checksum is left out.", block(1, bare)


def _valid() -> Iterator[Draft]:
    topic = Topic("compact", "17.1", "R17.2")
    for name, about, frame in _second_blocks():
        yield topic.valid(name, about, join(*_START, frame, end(2)), unpack([FIRST, SECOND]))
    given = join(_HEADER, tables(_OTHER_TABLES), *_WHOLE[1:-1], tables(_TABLES), end(3))
    about = "Tables replace those before them, and some serve no block."
    yield topic.valid("tables-unused", about, given, unpack(THREE), count(THREE, each=True))
    given = join(header(features=[FEATURE, FEATURE], options=[("a", "b")]), *_WHOLE[1:])
    about = "The feature is declared twice, beside an option."
    yield topic.valid("declared-twice", about, given, unpack(THREE))


def _faulty_frames() -> Iterator[tuple[str, str, Frame]]:
    """Each is malformed after a sound first block."""
    links = _row(_SECOND, "links")
    yield "pack-batch", "A PackBatch stands among blocks.", batch([SECOND])
    yield "unknown-kind", "A frame is of kind 6.", (6, b"")
    yield "second-header", "A Header stands among blocks.", _HEADER
    yield "block-not-protobuf", "A block's message is cut.", (BLOCK, block(1, _SECOND)[1][:-1])
    yield "tables-not-protobuf", "The tables' message is cut.", (TABLES, tables(_TABLES)[1][:-1])
    yield "no-packs", "A block counts no packs.", block(0, _SECOND)
    yield "packs-miscounted", "A block counts two packs, and has one.", block(2, _SECOND)
    yield "row-missing", "A block lacks its last row.", block(1, _SECOND[:-1])
    yield "table-missing", "The tables lack the terms.", tables(_TABLES[:1])
    yield "row-twice", "A block has the same row twice.", block(1, [*_SECOND, links])
    yield "table-twice", "The tables have the symbols twice.", tables([*_TABLES, _TABLES[0]])
    name = delimited(2, delimited(1, b"\xff"))
    yield "name-not-utf8", "An array's name is not UTF-8.", (BLOCK, block(1, _SECOND)[1] + name)
    changes: list[tuple[str, str, str, dict[str, Any]]] = [
        ("type-unknown", "has an unknown type", "links", {"data_type": "uint64"}),
        ("ids-signed", "of strings is not uint8", "ids", {"data_type": "int8"}),
        ("width-0", "has no items", "atoms", {"width": 0, "frame": zstd.frame(b"")}),
        ("frame-short", "is wider than its frame", "links", {"width": links.width + 1}),
        ("frame-absent", "has no frame", "links", {"frame": b""}),
        ("frame-twice", "has a frame too many", "links", {"frame": links.frame * 2}),
        ("frame-damaged", "fails zstd's checksum", "links", {"frame": flipped(links.frame, -1)}),
    ]
    for sized, word in (True, "sized"), (False, "unsized"):
        frame = zstd.frame(bytes(2**23), sized=sized)
        changes.append((f"frame-long-{word}", "has a frame of 8 MiB", "atoms", {"frame": frame}))
    for case, about, array, change in changes:
        yield case, f"A row {about}.", block(1, _changed(_SECOND, array, **change))


def _invalid() -> Iterator[Draft]:
    topic = Topic("compact", "17.2", "R17.3")
    for name, about, frame in _faulty_frames():
        # The End is right for a reader that overlooks the fault.
        given = join(*_START, frame, end(2 if frame[0] in (BATCH, BLOCK) else 1))
        yield topic.invalid(name, about, given, "malformed", [FIRST])
    given = join(_HEADER, block(1, _FIRST), tables(_TABLES), end(1))
    yield topic.invalid("block-before-tables", "A block comes first.", given, "malformed")
    given, about = join(header(), *_WHOLE[1:]), "The header does not declare the feature."
    yield Topic("compact", "17", "R17.1").invalid("undeclared", about, given, "malformed")
    given = join(header(features=[FEATURE, "time-travel"]), *_WHOLE[1:])
    about, topic = "Another feature is unknown.", Topic("compact", "9", "R9.2")
    yield topic.invalid("second-feature", about, given, "unsupported-feature", (), "time-travel")

    topic = Topic("compact", "17.2", "R17.4 R8.2")
    for name, about, frame in [
        ("claims-too-many-packs", "A block counts 65,537 packs.", block(2**16 + 1, _SECOND)),
        ("huge-pack-count", "A block counts 2^32 + 1 packs.", block(2**32 + 1, _SECOND)),
        ("huge-row", "A row claims 2^63 items.", block(1, _changed(_SECOND, "ids", width=2**63))),
        ("huge-table", "A table claims 4 GiB.", tables(_changed(_TABLES, "terms", width=2**32))),
    ]:
        yield topic.invalid(name, about, join(*_START, frame, end(2)), "limit-exceeded", [FIRST])


def _damaged() -> Iterator[Draft]:
    parts, whole = pieces(_WHOLE), join(*_WHOLE)
    start, swapped = len(join(*_START)), [*parts[:3], parts[4], parts[3], *parts[5:]]
    lost, changed = b"".join(parts[:5] + parts[6:]), flipped(whole, start + 30)
    miscounted, fails = join(*_WHOLE[:-1], end(2)), "checksum-mismatch"
    for name, about, tag, given, error, before in [
        ("cut-in-block", "It stops inside a block.", "R6.4", whole[: start + 30], "truncated", 1),
        ("cut-after-block", "It stops after a block.", "R6.4", whole[:start], "truncated", 1),
        ("block-changed", "A bit of a block is flipped.", "R6.5", changed, fails, 1),
        ("tables-lost", "The second tables are gone.", "R6.5", lost, fails, 2),
        ("blocks-swapped", "Two blocks change places.", "R6.5", b"".join(swapped), fails, 0),
        ("end-miscounts", "The End counts a pack too few.", "R6.7", miscounted, "malformed", 3),
        ("trailing-byte", "A byte follows the End.", "R6.9", whole + b"\0", "trailing-data", 3),
    ]:
        yield Topic("compact", "17.2", tag).invalid(name, about, given, error, THREE[:before])


def cases() -> Iterator[Draft]:
    yield from _valid()
    yield from _invalid()
    yield from _damaged()
