"""The feature `rewrite` in streams and archives (spec/features.md section 15.4)."""

from __future__ import annotations

from collections.abc import Iterator

from ..binary import stream
from ..binary.archive import Layout
from ..binary.declare import FIRST, SECOND
from ..binary.rows import Coding, Rows, strings
from ..binary.wire import FIXED32, Style, delimited, integer, tag
from ..draft import Draft, Topic, count, unpack
from ..packs import Cf, Marked, RawPack, RawProperties, RawSide, tree
from .declare import Feature, zipped
from .rewrite import DECLARED, FULL, HEADER, REWRITE, having, valued

_BINARY = Feature(REWRITE, "15.4", "R15.6")
_WRONG_WIRE_TYPES = b"".join(tag(number, FIXED32) + b"\7\0\0\0" for number in range(4, 10))

#: A pack and its rows, worked out from the spec rather than by the encoder.
_PACK = RawPack(
    "p",
    RawSide(tree("0"), (Cf(0, "p", 0, 0),)),
    RawSide(tree("0"), (Cf(0, "p", 0, Marked("pattern", "a")),)),
    properties=RawProperties(
        (Cf(0, "p", 0, Marked("type", "a")),), ((Cf(0, "p", 0, "a"),),), True, "1", (("a", "p"),)
    ),
)
_ROW = [1, 1, 1, 1, 1, 2, 1, 2, 1, 1, 1, 1, 2]
_ROWS: Rows = {
    "symbols": [strings(["1", "p", "a"])],
    "terms": [[1, 8, 0, 1, 0, 2]],
    "sizes": [[1, 0, 3, 1]],
    "constraints": [[0, 1, 1, 1]],
    "rewrite": [_ROW],
}
#: A place in `_ROW`, and the item that stands there instead.
_FAULTS = [
    ("optional-2", "`optional` is 2.", 0, 2),
    ("weight-out-of-range", "A weight is no symbol.", 1, 4),
    ("context-negative", "A context has -1 constraints.", 2, -1),
    ("filter-too-long", "The context and a filter do not fit in the source.", 6, 3),
    ("flag-out-of-range", "A flag's value is no symbol.", 8, 3),
    ("type-is-a-node", "A type's place holds a node.", 9, 0),
    ("place-out-of-range", "A pattern's place is past the target.", 11, 2),
    ("kind-3", "A value is neither a type nor a pattern.", 12, 3),
]


def _stream(pack: bytes, header: stream.Frame | None = None) -> bytes:
    frames = header or stream.stated_header(DECLARED), stream.raw_batch(pack), stream.end(1)
    return stream.join(*frames)


def _streams() -> Iterator[Draft]:
    packs = [FULL, having(RawProperties(flags=(("", ""),)))]
    for name, about, style in [
        ("shuffled", "Fields are shuffled.", Style(order="shuffled", defaults=True)),
        ("overwritten", "Each scalar comes twice.", Style(overwritten=True, order="descending")),
        ("wrong-wire-type", "Fields also have a wrong type.", Style(unknown=_WRONG_WIRE_TYPES)),
    ]:
        given = stream.encode(packs, style=style, stated=HEADER)
        yield _BINARY.valid("stream", name, about, given, unpack(packs))
    atom, kind, pattern = (delimited(number, b"a") for number in (5, 7, 8))
    values = kind + atom, atom + pattern, pattern + delimited(7, b"")
    cfs = b"".join(delimited(2, delimited(2, b"p") + value) for value in values)
    side = delimited(2, delimited(1, b"") + cfs)
    packs = [valued("a", Marked("pattern", "a"), Marked("type", ""))]
    about = "Of an atom, a type and a pattern, the last counts."
    yield _BINARY.valid("stream", "oneof", about, _stream(side), unpack(packs))

    plain = stream.PLAIN.encode(stream.pack_fields(FIRST))
    about, given = "A context's constraint has no value.", _stream(plain + delimited(5, b""))
    yield _BINARY.invalid("stream", "missing-value", about, given, "missing-value")
    about, given = "A flag is not UTF-8.", _stream(plain + delimited(9, delimited(2, b"\xff")))
    yield _BINARY.invalid("stream", "flag-not-utf8", about, given, "malformed")

    # Every reader must pass this one, with the feature or without.
    given = _stream(plain + integer(7, 0) + _WRONG_WIRE_TYPES, stream.header())
    about = "Fields of the feature `rewrite` that are 0, or of a wrong wire type, are no use of it."
    yield Topic("stream", "6.2", "R6.2").valid("idle-fields", about, given, unpack([FIRST]))


def _with_row(row: list[int]) -> bytes:
    return zipped(DECLARED, [[_PACK]], layout=Layout(rows=_ROWS | {"rewrite": [row]}))


def _archives() -> Iterator[Draft]:
    about = "Rows as the spec gives them, where the weight is symbol 0."
    yield _BINARY.valid("archive", "worked-rows", about, _with_row(_ROW), unpack([_PACK]))
    segments = [[FIRST]], [[SECOND], [FULL, FIRST, _PACK]], [[SECOND]]
    packs = [pack for blocks in segments for block in blocks for pack in block]
    about = "Only one segment has the array, and its first row is zeros."
    runs = unpack(packs), unpack(packs, skip=8), count(packs, each=True)
    yield _BINARY.valid("archive", "segments", about, zipped(HEADER, *segments), *runs)
    coding = Coding(listed_atoms=True, repeats=True, unused_symbols=("",) * 300)
    layout = Layout(coding=coding, data_type="int32", padding={"rewrite": 7})
    about = "The array is `int32` and padded, symbols pass 255, and types come from `atoms`."
    given = zipped(DECLARED, [[FULL, _PACK]], layout=layout)
    yield _BINARY.valid("archive", "wide-rows", about, given, unpack([FULL, _PACK]))

    for name, about, place, item in _FAULTS:
        given = _with_row([*_ROW[:place], item, *_ROW[place + 1 :]])
        yield _BINARY.invalid("archive", name, about, given, "malformed")
    about, given = "The row lacks its last item.", _with_row(_ROW[:-1])
    yield _BINARY.invalid("archive", "row-runs-out", about, given, "malformed")
    about, given = "The row has an item left over.", _with_row([*_ROW, 0, 1])
    yield _BINARY.invalid("archive", "padding", about, given, "malformed", [_PACK])
    members: list[tuple[str, str, dict[str, object]]] = [
        ("supertypes-string", "A type's supertypes are a string.", {"types": [["a", ""]]}),
        ("cell-number", "A table holds a number.", {"tables": [["t", [[1]]]]}),
    ]
    for name, about, manifest in members:
        given = zipped(DECLARED, layout=Layout(manifest=manifest))
        yield _BINARY.invalid("archive", name, about, given, "malformed")


def _limits() -> Iterator[Draft]:
    def pack(properties: RawProperties) -> RawPack:
        return RawPack("", RawSide(tree("0")), properties=properties)

    long = RawProperties(flags=(("a" * 2**18,) * 2,) * 2**6)
    many = RawProperties(filters=((),) * 2**15, flags=(("", ""),) * 2**15)
    within, beyond = Feature(REWRITE, "8", "R8.1"), Feature(REWRITE, "8", "R8.2")
    for name, most, past in [
        ("string-bytes", long, long._replace(weight="1")),
        ("filters-and-flags", many, many._replace(filters=(*many.filters, ()))),
    ]:
        limit = f"MAX_{name.upper().replace('-', '_')}"
        about, given = f"Properties reach {limit}.", zipped(DECLARED, [[pack(most)]])
        yield within.valid("archive", f"most-{name}", about, given, count([pack(most)]))
        about, given = f"Properties are one past {limit}.", zipped(DECLARED, [[pack(past)]])
        yield beyond.invalid("archive", f"too-many-{name}", about, given, "limit-exceeded")
    about = "With the row of `rewrite`, a block is past MAX_BLOCK_BYTES."
    layout = Layout(padding={"rewrite": 2**27 - len(_ROW)})
    given = zipped(DECLARED, [[_PACK]], layout=layout)
    yield beyond.invalid("archive", "too-many-block-bytes", about, given, "limit-exceeded")


def cases() -> Iterator[Draft]:
    yield from _streams()
    yield from _archives()
    yield from _limits()
