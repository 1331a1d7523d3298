"""The feature `or-labels` in streams and archives (spec/features.md section 16)."""

from __future__ import annotations

from collections.abc import Iterator

from .. import oracle
from ..binary import stream
from ..binary.archive import Layout
from ..binary.declare import FIRST, SECOND
from ..binary.rows import Coding
from ..binary.wire import FIXED32, Style, delimited, tag
from ..draft import Draft, Topic, count, unpack
from ..packs import Cf, RawDep, RawPack, RawSide, tree
from .declare import Feature, zipped
from .or_labels import DECLARED, EITHER, FULL, OR_LABELS, labelled

_BINARY = Feature(OR_LABELS, "16", "R16.4")
_WRONG_WIRE_TYPE = tag(6, FIXED32) + b"\7\0\0\0"

#: The row of `FULL`, worked out from the spec. Its list of contexts is 3, 5, 7, 9, 20 and 300.
_ROW = [3, 0, 1, 2, 1, 2, 2, 0, 1, 1, 3]
_FAULTS = [
    ("count-negative", "A pack has -1 or-labels.", [-1]),
    ("place-negative", "A step of -1 names a constraint again.", [2, 0, 1, 2, -1, 1, 1]),
    ("place-out-of-range", "A place is just past the target.", [*_ROW[:8], 3, 1, 3]),
    ("no-others", "An or-label adds no context.", [2, 0, 0, 1, 1, 2]),
    ("others-negative", "An or-label adds -1 contexts.", [1, 0, -1]),
    ("index-negative", "A step of -1 names a context again.", [1, 0, 1, -1]),
    ("index-out-of-range", "An index is just past the list.", [*_ROW[:-1], 4]),
    ("row-runs-out", "The row lacks its last item.", _ROW[:-1]),
]


def _streams() -> Iterator[Draft]:
    packs = [FULL, labelled((2, 0), (0, 3, 1))]
    for name, about, style in [
        ("unpacked", "The numbers are not packed, and one is 0.", Style(numbers="unpacked")),
        ("half-packed", "They are packed and not.", Style(numbers="mixed", order="descending")),
        ("wrong-wire-type", "The field also has a wrong type.", Style(unknown=_WRONG_WIRE_TYPE)),
    ]:
        given = stream.encode(packs, style=style, stated=DECLARED)
        yield _BINARY.valid("stream", name, about, given, unpack(packs))

    def with_field(header: stream.Frame, field: bytes) -> bytes:
        cf = delimited(2, b"p") + delimited(5, b"a0") + field
        side = delimited(2, delimited(1, b"") + delimited(2, cf))
        return stream.join(header, stream.raw_batch(side), stream.end(1))

    given = with_field(stream.stated_header(DECLARED), delimited(6, b"\x80"))
    yield _BINARY.invalid("stream", "cut-number", "A packed number is cut.", given, "malformed")

    # Every reader must pass this one, with the feature or without.
    given = with_field(stream.header(), delimited(6, b"") + _WRONG_WIRE_TYPE)
    about = "A field `or_labels` that is empty, or of a wrong wire type, is no use of the feature."
    run = unpack([labelled(0, statements="0")])
    yield Topic("stream", "6.2", "R6.2").valid("idle-or-labels", about, given, run)


def _with_row(row: list[int]) -> bytes:
    return zipped(DECLARED, [[FULL]], layout=Layout(rows={"or_labels": [row]}))


def _archives() -> Iterator[Draft]:
    about = "The row as the spec gives it."
    yield _BINARY.valid("archive", "worked-row", about, _with_row(_ROW), unpack([FULL]))
    segments = [[FIRST]], [[SECOND], [FULL, FIRST, EITHER]], [[SECOND]]
    packs = [pack for blocks in segments for block in blocks for pack in block]
    before_last = sum(map(oracle.count, packs[:4]))
    about = "Only one segment has the array, and its first row is zeros."
    runs = unpack(packs), unpack(packs, skip=before_last), count(packs, each=True)
    yield _BINARY.valid("archive", "segments", about, zipped(DECLARED, *segments), *runs)
    coding = Coding(zero_steps=True, unused_contexts=tuple(range(300)))
    layout = Layout(coding=coding, data_type="int32", padding={"or_labels": 7})
    about = "The array is `int32` and padded, and a step passes 255 unused contexts."
    given = zipped(DECLARED, [[FULL, EITHER]], layout=layout)
    yield _BINARY.valid("archive", "wide-rows", about, given, unpack([FULL, EITHER]))

    for name, about, row in _FAULTS:
        yield _BINARY.invalid("archive", name, about, _with_row(row), "malformed")
    about, given = "The row has an item left over.", _with_row([*_ROW, 0, 1])
    yield _BINARY.invalid("archive", "padding", about, given, "malformed", [FULL])


def _limits() -> Iterator[Draft]:
    def pack(*cfs: Cf) -> RawPack:
        """The sides share no context, so it has no rules."""
        return RawPack(
            "p", RawSide((RawDep(0, (), every[1:]),), cfs), RawSide(tree(f"{len(every)}"))
        )

    every = tuple(range(2**12))
    most = (Cf(every, "p", 0, "a"),) * 2**9
    within, beyond = Feature(OR_LABELS, "8", "R8.1"), Feature(OR_LABELS, "8", "R8.2")
    about, given = "Or-labels reach MAX_CONSTRAINTS.", zipped(DECLARED, [[pack(*most)]])
    yield within.valid("archive", "most-constraints", about, given, count([pack(*most)]))
    one = Cf(0, "p", 0, "a")
    for name, packs in [
        ("constraints", [pack(*most, one)]),
        ("block-constraints", [pack(*most), pack(*most), pack(one)]),
    ]:
        about = f"With or-labels, the input is one past MAX_{name.upper().replace('-', '_')}."
        given = zipped(DECLARED, [packs])
        yield beyond.invalid("archive", f"too-many-{name}", about, given, "limit-exceeded")
    about = "With the row of `or_labels`, a block is past MAX_BLOCK_BYTES."
    given = zipped(DECLARED, [[FULL]], layout=Layout(padding={"or_labels": 2**27 - len(_ROW)}))
    yield beyond.invalid("archive", "too-many-block-bytes", about, given, "limit-exceeded")


def cases() -> Iterator[Draft]:
    yield from _streams()
    yield from _archives()
    yield from _limits()
