"""Text and streams at the limits of SPEC.md section 8 that take megabytes, and one past them.

`binary.archive_limits` and the features' modules have the archives, under the same names.
"""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ..manifest import Call
from ..repeats import Repeats, repeated
from .binary import compact, stream
from .binary.archive import Layout
from .binary.declare import FIRST
from .binary.wire import BYTES, delimited, integer, tag, varint
from .draft import Draft, Topic, refusal, unpack
from .packs import Cf, RawDep, RawHeader, RawPack, RawSide, constraint_term, quoted, text

_MAX_FRAME_BYTES = 2**27
#: No rule of size 1 selects its label.
_HIDDEN = Cf(1, "", 0, 0)


class _LargePack(NamedTuple):
    """Its root A0 has the optional dependents A1 to A`leaves`, on both sides."""

    constraint: Cf = _HIDDEN
    #: How often the sides have `constraint`, together.
    constraints: int = 0
    #: The source has this many of `_HIDDEN` as well.
    plain: int = 0
    id: str = ""
    leaves: int = 1
    empty_filters: int = 0
    #: Each flag's name and value.
    word: str = ""
    flags: int = 0


def sized(number: int, data: Repeats) -> Repeats:
    return tag(number, BYTES) + varint(len(data)) + data


def framed(*frames: tuple[int, Repeats | bytes]) -> Repeats:
    """As `stream.join`."""
    whole, crc = Repeats() + stream.MAGIC, zlib.crc32(stream.MAGIC)
    for kind, payload in frames:
        for part in bytes([kind]) + len(payload).to_bytes(4, "little"), payload:
            for chunk in (Repeats() + part).chunks():
                crc = zlib.crc32(chunk, crc)
            whole = whole + part + crc.to_bytes(4, "little")
    return whole


def _sides(pack: _LargePack) -> list[list[tuple[Cf, int]]]:
    half = pack.constraints // 2
    source = [(pack.constraint, half), (_HIDDEN, pack.plain)]
    return [source, [(pack.constraint, pack.constraints - half)]]


def _stream(pack: _LargePack, header: RawHeader) -> Repeats:
    def fields(side: RawSide) -> bytes:
        return stream.PLAIN.encode(stream.side_fields(side))

    stored = Repeats() + delimited(1, pack.id.encode())
    for number, runs in enumerate(_sides(pack), 2):
        side = Repeats() + fields(RawSide((RawDep(0, tuple(range(1, pack.leaves + 1))),)))
        for cf, times in runs:
            side += repeated(fields(RawSide((), (cf,))), times)
        stored += sized(number, side)
    flag = delimited(9, delimited(1, pack.word.encode()) + delimited(2, pack.word.encode()))
    stored += integer(4, 0) + repeated(delimited(6, b""), pack.empty_filters)
    batch = sized(1, stored + repeated(flag, pack.flags))
    return framed(stream.stated_header(header), (stream.BATCH, batch), stream.end(1))


def _items(runs: list[tuple[str, int]]) -> Repeats:
    (first, times), *rest = (run for run in [*runs, ("", 0)] if run[1] or not run[0])
    pieces = [(f",{term}".encode(), n) for term, n in [(first, times - 1), *rest] if n > 0]
    return f"[{first}".encode() + Repeats(tuple(pieces)) + b"]"


def _text(pack: _LargePack, header: RawHeader) -> Repeats:
    leaves = ",".join(f"A{n + 1}" for n in range(pack.leaves))
    whole = Repeats() + f"{text([], header)}packed_rule({quoted(pack.id)},".encode()
    for name, runs in zip(("source", "target"), _sides(pack), strict=True):
        cfs = _items([(constraint_term(cf), times) for cf, times in runs])
        whole += f"{name}([dep(A0,[{leaves}],[])],".encode() + cfs + b"),"
    flags = f"flag({quoted(pack.word)},{quoted(pack.word)})", pack.flags
    return whole + _items([("roots([A0])", 1), ("filter([])", pack.empty_filters), flags]) + b").\n"


def _packs(over: int) -> Iterator[tuple[str, str, _LargePack]]:
    """A feature or none, a limit, and a pack that is `over` past it."""
    yield "", "constraints", _LargePack(constraints=2**21 + over)
    long = Cf(1, "é" * 2**9, 0, "€" * 341 + "a")
    yield "", "string-bytes", _LargePack(long, 2**14, id="a" * over)
    either = _HIDDEN._replace(label=tuple(range(1, 2**8 + 1)))
    yield "or-labels", "constraints", _LargePack(either, 2**13, plain=over, leaves=2**8)
    yield "rewrite", "string-bytes", _LargePack(id="a" * over, word="a" * 2**10, flags=2**14)
    yield "rewrite", "filters-and-flags", _LargePack(empty_filters=2**15 + over, flags=2**15)


def _first_rule(pack: _LargePack) -> Call:
    """Only flags show in it. A count would do too, but a client may leave that to its server."""
    if pack.word:
        return Call(command="count", text="2\n")
    flags = ",[" + ",".join(["flag('','')"] * pack.flags) + "]" if pack.flags else ""
    return Call(command="unpack", max_size="1", text=f"rule([],[]{flags}).\n")


def _of_packs() -> Iterator[Draft]:
    for level, encode in ("core", _text), ("stream", _stream):
        for over in 0, 1:
            for feature, name, pack in _packs(over):
                features = (feature,) * bool(feature)
                given, limit = encode(pack, RawHeader(features)), name.upper().replace("-", "_")
                if over:
                    about, run = f"A pack is one past MAX_{limit}.", refusal("limit-exceeded")
                    run = replace(run, limit="1")
                    draft = Topic(level, "8", "R8.2").refused(f"too-many-{name}", about, given, run)
                else:
                    about, run = f"A pack reaches MAX_{limit}.", _first_rule(pack)
                    draft = Topic(level, "8", "R8.1").valid(f"most-{name}", about, given, run)
                name = "-".join((*features, draft.name))
                yield replace(draft, name=name, features=features, portable=bool(over))


def _filled(frame: stream.Frame, size: int) -> tuple[int, Repeats]:
    """With an unknown field before its own, whose tag and length take 6 bytes."""
    kind, payload = frame
    filled = sized(100, repeated(b"\0", size - len(payload) - 6)) + payload
    assert len(filled) == size
    return kind, filled


def _of_frames() -> Iterator[Draft]:
    (_, tables), (_, block) = compact.archive_rows(Layout().files([[FIRST]]))
    declared = stream.header(features=[compact.FEATURE])
    for level, start, last in [
        ("stream", [stream.header()], stream.batch([FIRST])),
        ("compact", [declared, compact.tables(tables)], compact.block(1, block)),
    ]:
        most, past = (
            framed(*start, _filled(last, _MAX_FRAME_BYTES + over), stream.end(1)) for over in (0, 1)
        )
        about = "A frame reaches MAX_FRAME_BYTES."
        yield Topic(level, "8", "R8.1").valid("most-frame-bytes", about, most, unpack([FIRST]))
        about, topic = "A whole frame is one past MAX_FRAME_BYTES.", Topic(level, "8", "R8.2")
        yield topic.invalid("too-many-frame-bytes", about, past, "limit-exceeded")


def _beyond_a_block() -> Draft:
    pack, packs = RawPack("", RawSide((RawDep(0),))), 2**16 + 1
    batch = stream.BATCH, repeated(stream.batch([pack])[1], packs)
    given = framed(stream.header(), batch, stream.end(packs))
    run = Call(command="unpack", skip=str(packs - 1), text="rule([],[]).\n")
    about = "A batch has more packs than MAX_BLOCK_PACKS, which is no limit of a batch."
    return Topic("stream", "6.2", "R6.1").valid("most-packs-and-more", about, given, run)


def cases() -> Iterator[Draft]:
    yield from _of_packs()
    yield from _of_frames()
    yield _beyond_a_block()
