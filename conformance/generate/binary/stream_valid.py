"""Streams that a reader must accept."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from .. import oracle
from ..draft import Draft, Topic, count, unpack
from ..packs import Cf, RawPack, RawSide, sketch, tree
from .declare import FIRST, NO_RULES, SECOND, THIRD, THREE, drawn
from .stream import MAGIC, PLAIN, batch, encode, end, header, join, pack_fields, raw_batch
from .wire import FIXED32, FIXED64, Style, delimited, group, integer, tag

_BATCHES = Topic("stream", "6.2", "R6.1")
_PROTO3 = Topic("stream", "6.2", "R6.2")

#: These numbers are far from those that features have set aside.
_UNKNOWN = {
    "varint": integer(100, 2**64 - 1),
    "fixed64": tag(101, FIXED64) + b"\x08\x02" * 4,
    "bytes": delimited(102, b"\xff\x00\x0a\x7f"),
    "group": group(103, integer(1, 9) + group(104, delimited(2, b"x"))),
    "fixed32": tag(105, FIXED32) + b"\x0a\x02\x08\x07",
    "highest-number": integer(2**29 - 1, 1),
}
_STYLES = {
    "unpacked": ("Repeated numbers are not packed", Style(numbers="unpacked")),
    "half-packed": ("Repeated numbers are packed and not, in turn", Style(numbers="mixed")),
    "defaults": ("Zeros and empty lists are stored", Style(defaults=True)),
    "overwritten": ("Each scalar comes twice", Style(overwritten=True)),
    "merged": ("Each side comes in two parts", Style(merged=True)),
    "long-varints": ("Varints have needless bytes", Style(width=10)),
    "wrong-wire-type": (
        "Known fields also come with a wrong wire type",
        Style(unknown=b"".join(tag(n, FIXED32) + b"\7\0\0\0" for n in range(1, 6))),
    ),
    **{
        f"unknown-{name}": (f"Each message has unknown fields ({name})", Style(unknown=data))
        for name, data in _UNKNOWN.items()
    },
}


def _divisions() -> Iterator[Draft]:
    tiny = [sketch("0", id=f"p{n}") for n in range(130)]
    divisions: list[tuple[str, str, Sequence[Sequence[RawPack]]]] = [
        ("no-batch", "The End follows the Header.", []),
        ("only-empty-batches", "There are batches but no packs.", [[], []]),
        ("one-batch", "One batch has every pack.", [THREE]),
        ("batch-per-pack", "Each pack has its own batch.", [[pack] for pack in THREE]),
        ("empty-batch-first", "The first batch is empty.", [[], [THIRD, FIRST]]),
        ("empty-batches-between", "An empty batch is not the end.", [[SECOND], [], [], [FIRST]]),
        ("empty-batch-last", "The last batch is empty.", [[THIRD], []]),
        ("equal-batches", "A batch is written twice, with its own checks.", [[FIRST], [FIRST]]),
        ("two-byte-pack-count", "The End counts 130 packs.", [tiny[:127], tiny[127:]]),
    ]
    for name, about, batches in divisions:
        packs = [pack for part in batches for pack in part]
        yield _BATCHES.valid(name, about, encode(*batches), unpack(packs), count(packs))
    packs = [FIRST, SECOND, NO_RULES, THIRD]
    given, edge = encode(packs[:2], [NO_RULES], [THIRD]), sum(map(oracle.count, packs[:2]))
    about = "Skips end where a batch does and past the last; a window and counts span batches."
    skips = unpack(packs, skip=edge), unpack(packs, skip=2**64)
    spans = unpack(packs, skip=edge - 1, limit=2), count(packs, max_size=1, each=True)
    yield _BATCHES.valid("skip-to-batch", about, given, *skips, *spans)
    packs = [RawPack("long", RawSide(tree("0"), (Cf(0, "p", 0, "a" + "€" * 22_000),))), FIRST]
    about = "A frame is longer than 64 KiB, and has a long atom beyond ASCII."
    yield _BATCHES.valid("long-frame", about, encode(packs), unpack(packs))


def _spellings() -> Iterator[Draft]:
    for name, (about, style) in _STYLES.items():
        for order in "ascending", "descending", "shuffled":
            packs = [drawn(f"{name} {order}"), sketch("0: 1 2 3! 4!", id="", roots=[0, 1])]
            given = encode(packs, style=replace(style, order=order))
            runs = [unpack(packs)] + [count(packs, each=True)] * (order == "shuffled")
            yield _PROTO3.valid(f"{name}-{order}", f"{about}; fields are {order}.", given, *runs)
    packs = [drawn("high bits", numbering="sparse")]
    style = Style(high_bits=2**63 + 2**32)
    given = join(header(style=style), batch(packs, style), end(1))
    yield _PROTO3.valid("high-bits", "A uint32 is its varint's low bits.", given, unpack(packs))


def _single_fields() -> Iterator[Draft]:
    node, atom = integer(4, 0), delimited(5, b"a")
    values: list[tuple[str, str, bytes, int | str]] = [
        ("oneof-node-last", "A node replaces an atom.", atom + node, 0),
        ("oneof-atom-last", "An empty atom replaces a node.", node + delimited(5, b""), ""),
        ("atom-as-varint", "An atom of the wrong type replaces nothing.", node + integer(5, 1), 0),
        ("node-as-bytes", "A single number is never packed.", atom + delimited(4, b"\1"), "a"),
    ]
    for name, about, stored, value in values:
        side = delimited(1, b"") + delimited(2, stored)
        given = join(header(), raw_batch(delimited(2, side)), end(1))
        packs = [RawPack("", RawSide(tree("0"), (Cf(0, "", 0, value),)))]
        yield _PROTO3.valid(name, about, given, unpack(packs))
    for name, about, more in [
        ("empty-target", "An empty target is an absent one.", delimited(3, b"")),
        ("empty-source-merged", "An empty second source clears nothing.", delimited(2, b"")),
        ("magic-in-payload", "An unknown field holds a stream.", delimited(100, encode() + MAGIC)),
    ]:
        given = join(header(), raw_batch(PLAIN.encode(pack_fields(SECOND)) + more), end(1))
        yield _PROTO3.valid(name, about, given, unpack([SECOND]))
    packs = [sketch("0: 2 1, 2, 1", roots=[2, 0, 2])]
    about = "Roots repeat and are unsorted, and leaves have statements."
    yield _PROTO3.valid("repeated-roots", about, encode(packs), unpack(packs))
    given = join(header(options=[("k", "a"), ("k", "b")]), batch([FIRST]), end(1))
    yield _PROTO3.valid("option-twice", "A map's key comes twice.", given, unpack([FIRST]))


def cases() -> Iterator[Draft]:
    yield from _divisions()
    yield from _spellings()
    yield from _single_fields()
    ja, yes = (RawSide(tree("0"), (Cf(0, "pred", 0, word),)) for word in ("ja", "yes"))
    packs = [RawPack("a", ja, yes)]
    topic = Topic("stream", "12.2", "R6.2")
    yield topic.valid("worked-example", "The stream of SPEC.md.", encode(packs), unpack(packs))
