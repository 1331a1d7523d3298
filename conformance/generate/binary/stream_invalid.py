"""Streams with one fault each."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import replace
from itertools import accumulate

from ..draft import Draft, RawSet, Topic, refusal
from ..packs import sketch
from .declare import FIRST, SECOND, flipped
from .stream import BATCH, END, HEADER, MAGIC, batch, encode, end, header, join, pieces, raw_batch
from .wire import FIXED64, GROUP, GROUP_END, delimited, integer, tag

_MAX_FRAME_BYTES = 2**27
_BOTH = FIRST, SECOND
_FRAMES = header(), batch([FIRST]), batch([SECOND]), end(2)
_PIECES = pieces(_FRAMES)
_WHOLE = b"".join(_PIECES)
#: Where each frame starts, and the stream ends.
_HEADER, _BATCH_1, _BATCH_2, _END, _SIZE = accumulate(map(len, _PIECES))
_STATEMENT = delimited(1, b"")


def _topic(tags: str) -> Topic:
    return Topic("stream", "6.3", tags)


def _damage() -> Iterator[Draft]:
    # Without its first four bytes, a stream may be taken for text.
    as_text = "not-packedfmt bad-encoding syntax-error"
    for name, about, given, errors in [
        ("letter", "A letter of the magic is changed.", flipped(_WHOLE, 3), as_text),
        ("last-byte", "The magic's last byte is changed.", flipped(_WHOLE, 7), "not-packedfmt"),
        ("line-end", "The magic has lost its CR.", _WHOLE[:4] + _WHOLE[5:], "not-packedfmt"),
    ]:
        yield _topic("R6.3").invalid(f"magic-{name}", about, given, errors)
    for name, size, whole in [
        ("after-one-byte", 1, 0),
        ("in-the-magic", 6, 0),
        ("after-the-magic", _HEADER, 0),
        ("after-the-header", _BATCH_1, 0),
        ("between-batches", _BATCH_2, 1),
        ("in-a-length", _BATCH_2 + 3, 1),
        ("in-a-first-check", _BATCH_2 + 7, 1),
        ("in-a-payload", _BATCH_2 + 20, 1),
        ("before-a-second-check", _END - 4, 1),
        ("before-the-end-frame", _END, 2),
        ("before-the-last-byte", _SIZE - 1, 2),
    ]:
        about, given = f"The stream stops {name.replace('-', ' ')}.", _WHOLE[:size]
        yield _topic("R6.4").invalid(f"cut-{name}", about, given, "truncated", _BOTH[:whole])
    changes = []
    for name, place, whole in [
        ("version", _HEADER + 10, 0),
        ("kind", _BATCH_2, 1),
        ("length", _BATCH_2 + 3, 1),
        ("first-check", _BATCH_2 + 5, 1),
        ("last-atom", _END - 5, 1),
        ("second-check", _END - 1, 1),
        ("pack-count", _END + 10, 2),
        ("last-check", _SIZE - 1, 2),
    ]:
        about = f"A bit is changed in the {name.replace('-', ' ')}."
        changes.append((f"changed-{name}", about, flipped(_WHOLE, place), whole))
    for name, order, whole in [
        ("lost", (0, 1, 3, 4), 0),
        ("repeated", (0, 1, 2, 2, 3, 4), 1),
        ("moved", (0, 1, 3, 2, 4), 0),
    ]:
        given = b"".join(_PIECES[place] for place in order)
        changes.append((f"frame-{name}", f"A whole frame is {name}.", given, whole))
    afresh = b"".join(pieces([frame])[1] for frame in _FRAMES)
    changes.append(("crc-restarts", "Each frame's CRC leaves out other frames.", MAGIC + afresh, 0))
    for name, about, given, whole in changes:
        yield _topic("R6.5").invalid(name, about, given, "checksum-mismatch", _BOTH[:whole])
    for name, about, more in [
        ("zero", "A zero byte follows the End.", b"\0"),
        ("line-end", "A line end follows the End.", b"\n"),
        ("stream", "A second stream follows the End.", _WHOLE),
        ("frame", "A frame with good checks follows the End.", pieces([*_FRAMES, batch([])])[-1]),
    ]:
        given = _WHOLE + more
        yield _topic("R6.9").invalid(f"trailing-{name}", about, given, "trailing-data", _BOTH)
    for name, given, error, tags in [
        ("cut", encode([SECOND])[:-15], "truncated", "R6.4"),
        ("lengthened", encode([SECOND]) + b"x", "trailing-data", "R6.9"),
    ]:
        about, run = f"A {name} stream has no count.", refusal(error, command="count")
        yield _topic(tags).refused(f"count-{name}", about, given, run)


def _frames() -> Iterator[Draft]:
    start, last = (header(), batch([FIRST])), end(1)
    for name, about, frames, whole in [
        ("kind-0", "A frame has the kind 0.", (*start, (0, b""), last), 1),
        ("kind-130", "A frame has the kind 130.", (*start, (130, b""), last), 1),
        ("second-header", "The Header comes again.", (*start, header(), last), 1),
        ("batch-first", "A batch comes before the Header.", (*start[::-1], last), 0),
        ("end-first", "The only frame is an End, which reads as a Header.", (last,), 0),
        ("header-not-protobuf", "The Header stops in a tag.", ((HEADER, b"\10\1\x80"), end(0)), 0),
        ("end-not-protobuf", "The End stops after a tag.", (*start, (END, b"\10\1\10")), 1),
    ]:
        yield _topic("R6.6").invalid(name, about, join(*frames), "malformed", _BOTH[:whole])
    for name, about, payload in [
        ("varint-cut", "A varint does not end.", tag(100, 0) + b"\x80"),
        ("varint-too-long", "A varint has 11 bytes.", tag(100, 0) + b"\x80" * 10 + b"\0"),
        ("length-past-payload", "A field is longer than its frame.", tag(100, 2) + b"\5ab"),
        ("fixed64-cut", "A 64-bit field has 4 bytes.", tag(100, FIXED64) + bytes(4)),
        ("field-0", "A field has the number 0.", integer(0, 1)),
        ("wire-type-6", "A field has the wire type 6.", tag(100, 6) + b"\0"),
        ("group-open", "A group does not end.", tag(100, GROUP)),
        ("group-end-alone", "A group ends that did not start.", tag(100, GROUP_END)),
        ("group-mismatched", "Another group ends.", tag(100, GROUP) + tag(101, GROUP_END)),
        (
            "packed-number-cut",
            "A packed list stops inside a number.",
            delimited(1, delimited(4, b"\x80") + delimited(2, _STATEMENT)),
        ),
    ]:
        given = join(*start, (BATCH, payload), end(1 + (name == "packed-number-cut")))
        yield _topic("R6.6").invalid(name, about, given, "malformed", [FIRST])
    for name, stated in ("low", 1), ("high", 3), ("absent", 0), ("past-32-bits", 2**32 + 2):
        given, about = join(*_FRAMES[:-1], end(stated)), f"The End counts {stated} of 2 packs."
        yield _topic("R6.7").invalid(f"pack-count-{name}", about, given, "malformed", _BOTH)
    # A file that had all these bytes would be too large to keep.
    for name, length, errors, tags in [
        ("at", _MAX_FRAME_BYTES, "truncated", "R6.4 R8.1"),
        ("past", _MAX_FRAME_BYTES + 1, "limit-exceeded truncated", "R8.2"),
        ("far-past", 2**32 - 1, "limit-exceeded truncated", "R8.2"),
    ]:
        claim = bytes([BATCH]) + length.to_bytes(4, "little")
        before = join(header())
        crc = zlib.crc32(claim, int.from_bytes(before[-4:], "little"))
        about = f"A cut frame's length is {name.replace('-', ' ')} MAX_FRAME_BYTES."
        given = before + claim + crc.to_bytes(4, "little") + bytes(8)
        yield Topic("stream", "8", tags).invalid(f"length-{name}-limit", about, given, errors)


def _constraint(fields: bytes) -> bytes:
    return delimited(2, _STATEMENT + delimited(2, fields))


def _packs() -> Iterator[Draft]:
    def case(name: str, about: str, pack: bytes, errors: str, tags: str = "R6.6") -> Draft:
        given = join(header(), batch([FIRST]), raw_batch(pack), end(2))
        draft = _topic(tags).invalid(name, about, given, errors, [FIRST])
        return replace(draft, portable="malformed" in errors)

    atom = delimited(5, b"a")
    pack = delimited(1, b"\xe9") + _constraint(atom)
    yield case("id-not-utf8", "An id is Latin-1.", pack, "malformed")
    pack = _constraint(delimited(2, b"\xc0\x80") + atom)
    yield case("relation-overlong", "A relation has an overlong UTF-8 form.", pack, "malformed")
    pack = _constraint(delimited(5, b"\xed\xa0\x80"))
    yield case("atom-surrogate", "An atom has a surrogate.", pack, "malformed bad-string")
    pack = _constraint(delimited(5, b"\xf4\x90\x80\x80"))
    yield case("atom-past-unicode", "An atom has U+110000.", pack, "malformed")
    about, pack = "A constraint has no value.", _constraint(delimited(2, b"p"))
    yield case("missing-value", about, pack, "missing-value", "R6.8")
    about, pack = "The only value has a wrong wire type.", _constraint(integer(5, 1))
    yield case("missing-value-wrong-type", about, pack, "missing-value", "R6.8")
    yield case("empty-pack", "A pack has no bytes.", b"", "empty-source", "R2.1")
    about, pack = "A merged source has a statement twice.", delimited(2, _STATEMENT) * 2
    yield case("source-twice", about, pack, "duplicate-statement", "R2.1 R6.2")


def _trees() -> Iterator[Draft]:
    statement, dependent = "duplicate-statement", "duplicate-dependent"
    for name, about, statements, errors in [
        ("duplicate-statement", "A parent has two statements.", "0: 1, 0: 2", statement),
        ("dependent-in-both-lists", "A dependent is of both kinds.", "0: 1 1!", dependent),
        ("dependent-of-two", "A dependent has two parents.", "0: 1 2, 1: 2", dependent),
        ("own-parent", "A context depends on itself.", "0: 0", "cycle"),
    ]:
        given = RawSet([sketch("0", statements, id=name)])
        yield Topic("stream", "2.4", "R2.1").invalid(name, about, given, errors)


def _headers() -> Iterator[Draft]:
    def having(fields: bytes) -> bytes:
        return join((HEADER, integer(1, 1) + fields), end(0))

    about, given = "An option is not UTF-8.", having(delimited(3, delimited(2, b"\xff")))
    yield _topic("R6.6").invalid("option-not-utf8", about, given, "malformed")
    about, given = "The last of two versions is 2.", having(integer(1, 2))
    yield _topic("R9.1").invalid("version-overwritten", about, given, "unsupported-version")


def cases() -> Iterator[Draft]:
    yield from _damage()
    yield from _frames()
    yield from _packs()
    yield from _trees()
    yield from _headers()
