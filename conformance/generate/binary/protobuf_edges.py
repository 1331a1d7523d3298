"""Where protobuf's libraries differ (SPEC.md 6.2): long tags and lengths, groups, stale strings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..draft import Draft, Topic, unpack
from . import compact, stream
from .archive import Layout
from .declare import FIRST, THIRD
from .stream import BATCH, END, HEADER, PLAIN, end, header, join, pack_fields, raw_batch
from .wire import GROUP, GROUP_END, Field, Style, delimited, integer, tag

_BAD = b"\xc3("


def _groups(depth: int) -> bytes:
    return tag(100, GROUP) * depth + integer(1, 9) + tag(100, GROUP_END) * depth


def _styles() -> Iterator[tuple[str, str, Style, bool]]:
    """The last item is whether a reader may refuse it."""
    for width in 2, 5, 6, 10:
        yield f"tags-of-{width}", f"Tags have {width} bytes", Style(tag_width=width), width > 5
        about = f"Lengths have {width} bytes"
        yield f"lengths-of-{width}", about, Style(length_width=width), width > 5
    about = "A field has the number 2^29"
    yield "field-past-highest", about, Style(unknown=integer(2**29, 1)), True
    yield "bits-past-64", "Varints have a 65th bit", Style(high_bits=2**64), True
    for depth in 32, 33, 100, 101:
        about = f"Unknown groups are {depth} deep"
        yield f"groups-{depth}-deep", about, Style(unknown=_groups(depth)), depth > 32


def _compact(style: Style) -> bytes:
    def rows(number: int, stored: list[compact.RawRow]) -> list[Field]:
        fields = (
            [Field(1, array), Field(2, data_type), Field(3, width), Field(4, frame)]
            for array, data_type, width, frame in stored
        )
        return [Field(number, row, repeated=True) for row in fields]

    (_, tables), (_, block) = compact.archive_rows(Layout().files([[THIRD]]))
    return join(
        header(features=[compact.FEATURE]),
        (compact.TABLES, style.encode(rows(1, tables))),
        (compact.BLOCK, style.encode([Field(1, 1), *rows(2, block)])),
        end(1),
    )


def _spellings() -> Iterator[Draft]:
    for name, about, style, optional in _styles():
        run = replace(unpack([THIRD]), errors=("malformed",) * optional)
        ending = ", which a reader may refuse." if optional else "."
        in_pack = join(header(), raw_batch(style.encode(pack_fields(THIRD))), end(1))
        around = join(
            header(options=[("k", "v")], style=style),
            (BATCH, style.encode([Field(1, PLAIN.encode(pack_fields(THIRD)))])),
            (END, style.encode([Field(1, 1)])),
        )
        topic = Topic("stream", "6.2", "R6.2 R6.10")
        draft = topic.valid(f"{name}-in-pack", f"{about} in a pack{ending}", in_pack, run)
        yield replace(draft, portable=optional)
        yield topic.valid(f"{name}-in-frames", f"{about} outside packs{ending}", around, run)
        topic = Topic("compact", "17.1", "R6.2 R6.10")
        yield topic.valid(name, f"{about} in tables and a block{ending}", _compact(style), run)

    given = join(header(), raw_batch(PLAIN.encode(pack_fields(THIRD)) + _groups(20_000)), end(1))
    run = replace(unpack([THIRD]), errors=("malformed",))
    about = "Unknown groups are 20,000 deep, which a reader may refuse, but not by a crash."
    yield Topic("stream", "6.2", "R6.2").valid("groups-20000-deep", about, given, run)
    for name, style in ("tags", Style(tag_width=11)), ("lengths", Style(length_width=11)):
        about, batch = f"The {name} have 11 bytes.", stream.batch([THIRD], style)
        for level, data in ("stream", join(header(), batch, end(1))), ("compact", _compact(style)):
            yield Topic(level, "6.2", "R6.6").invalid(f"{name}-of-11", about, data, "malformed")


def _stale_strings() -> Iterator[Draft]:
    def twice(number: int) -> bytes:
        return delimited(number, _BAD) + delimited(number, b"a")

    def pack(constraint: bytes) -> bytes:
        return delimited(2, delimited(1, b"") + delimited(2, constraint))

    topic, node = Topic("stream", "6.2", "R6.2 R6.6"), integer(4, 0)
    for name, stored in {
        "id": twice(1) + pack(node),
        "relation": pack(twice(2) + node),
        "atom": pack(twice(5)),
        "atom-under-node": pack(delimited(5, _BAD) + node),
    }.items():
        given = join(header(), stream.batch([FIRST]), raw_batch(stored), end(2))
        about = f"A string that is overwritten is not UTF-8 ({name.replace('-', ' ')})."
        draft = topic.invalid(f"overwritten-{name}-not-utf8", about, given, "malformed", [FIRST])
        yield replace(draft, portable=True)
    key = delimited(1, b"k")
    for name, stored in {
        "key": delimited(3, twice(1)),
        "value": delimited(3, key + twice(2)),
        "option": delimited(3, key + delimited(2, _BAD)) + delimited(3, key + delimited(2, b"v")),
    }.items():
        given = join((HEADER, integer(1, 1) + stored), end(0))
        about = f"A string of the header that is overwritten is not UTF-8 ({name})."
        yield topic.invalid(f"overwritten-{name}-not-utf8", about, given, "malformed")

    (_, tables), (_, block) = compact.archive_rows(Layout().files([[FIRST]]))
    for name, number in ("array", 1), ("type", 2):
        row = delimited(2, delimited(number, _BAD) + b"".join(block[0].fields()))
        last = compact.BLOCK, compact.block(1, block[1:])[1] + row
        given = join(header(features=[compact.FEATURE]), compact.tables(tables), last, end(1))
        about, topic = f"A row's overwritten {name} is not UTF-8.", Topic("compact", "17.1", "R6.6")
        yield topic.invalid(f"overwritten-{name}-not-utf8", about, given, "malformed")


def cases() -> Iterator[Draft]:
    yield from _spellings()
    yield from _stale_strings()
