"""As `survivors`, for points that lie in a stream's bytes, and for large inputs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from ..manifest import Call
from ..repeats import Repeats, repeated
from .binary import stream
from .binary.declare import THIRD
from .binary.stream import BATCH, HEADER, PLAIN, end, header, join, pack_fields, raw_batch
from .binary.wire import GROUP, Style, delimited, integer, tag
from .draft import Draft, Topic, refusal, unpack
from .limits import framed, sized
from .packs import Cf, RawDep, RawSide, constraint_term


def _wire() -> Iterator[Draft]:
    for name, bits in ("53", 2**53), ("32-to-63", 2**64 - 2**32):
        stored = Style(high_bits=bits).encode(pack_fields(THIRD))
        about = f"A `uint32` also has these bits set, which a double would round: {name}."
        given = join(header(), raw_batch(stored), end(1))
        yield Topic("stream", "6.2", "R6.2").valid(f"bits-{name}", about, given, unpack([THIRD]))
    stored = PLAIN.encode(pack_fields(THIRD)) + integer(7, 2**64)
    given = join(header(features=["rewrite"]), raw_batch(stored), end(1))
    about = "`optional` has only a bit above the 64th, which a reader drops or refuses."
    run = replace(unpack([THIRD]), errors=("malformed",))
    draft = Topic("stream", "6.2", "R6.2").valid("rewrite-bit-65", about, given, run)
    yield replace(draft, features=("rewrite",))
    topic = Topic("stream", "6.2", "R6.6")
    for wire_type in 6, 7:
        stored = tag(100, GROUP) + tag(100, wire_type) + PLAIN.encode(pack_fields(THIRD))
        about = f"A tag of wire type {wire_type} stands where a group's end is due."
        given = join(header(), raw_batch(stored), end(1))
        yield topic.invalid(f"group-ended-by-type-{wire_type}", about, given, "malformed")
    table = delimited(5, delimited(2, delimited(1, b"\xc3(")))
    given = join((HEADER, header(features=["rewrite"])[1] + table), end(0))
    draft = topic.invalid("rewrite-cell-not-utf8", "A cell is not UTF-8.", given, "malformed")
    yield replace(draft, features=("rewrite",))


def _repeating(cf: Cf, times: int, *features: str) -> Repeats:
    """A stream of the pack `p`, whose root A0 has the dependents A1 to A256."""
    statement, constraint = (
        PLAIN.encode(stream.side_fields(side))
        for side in (RawSide((RawDep(0, (), tuple(range(1, 257))),)), RawSide((), (cf,)))
    )
    pack = delimited(1, b"p") + sized(2, statement + repeated(constraint, times))
    return framed(header(features=features), (BATCH, sized(1, pack)), end(1))


def _limits() -> Iterator[Draft]:
    about = "A pack whose values are all nodes is one past MAX_STRING_BYTES."
    long = Cf(0, "r" * 2**10, 0, 0)
    given, run = _repeating(long, 2**15), refusal("limit-exceeded")
    draft = Topic("stream", "8", "R8.2").refused("too-many-relation-bytes", about, given, run)
    yield replace(draft, portable=True)
    term = constraint_term(long).encode()
    terms = term + repeated(b"," + term, 2**15 - 1)
    text = b"packed_rule(p,source([dep(A0,[],[])],[" + terms + b"]),target([],[]),[]).\n"
    yield replace(draft, level="core", input=text)
    about = "A pack reaches MAX_CONSTRAINTS, as a label that `or_labels` repeats counts once."
    given = _repeating(Cf((1, *range(1, 257)), "", 0, 0), 2**13, "or-labels")
    run = Call(command="count", text="257\n")
    draft = Topic("stream", "8", "R8.1").valid("or-labels-most-repeated-label", about, given, run)
    yield replace(draft, features=("or-labels",))


def cases() -> Iterator[Draft]:
    yield from _wire()
    yield from _limits()
