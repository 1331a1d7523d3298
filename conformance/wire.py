"""Cases as the bytes that travel over gRPC, with their oddities and faults left in."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from packedfmt._base.limits import MAX_CONTEXTS, MAX_FRAME_BYTES
from packedfmt.core import opening

from .manifest import SCORES, Case
from .repeats import SUFFIX

MESSAGE_BYTES = 2**22
PIECE_BYTES = 2**20
_MAGIC = b"\x89PKD\r\n\x1a\n"
_HEADER, _BATCH = 1, 2
_LENGTH_DELIMITED = 2
_BARE_PACK = b"\x12\x02\x0a\x00"
_CONTINUED = b"\x18\x01"
#: The faults of a header or a pack, as against those of the file around them.
_PORTABLE_ERRORS = {
    *("bad-id", "cycle", "duplicate-dependent", "duplicate-statement", "empty-source"),
    *("label-outside-tree", "missing-value", "multiple-tops", "root-not-shared"),
    *("unsupported-feature", "unsupported-version", "bad-hierarchy", "bad-weight"),
}
#: Turns serialized packs into serialized parcels.
Parceller = Callable[[list[bytes]], Iterable[bytes]]
#: Turns the tables and blocks that a call is due into serialized block parcels.
BlockParceller = Callable[[list["SentPart"]], Iterable[bytes]]


class Messages(NamedTuple):
    """A serialized `Header`, and each serialized `PackedRule`."""

    header: bytes
    packs: list[bytes]
    #: The only tables and block, for a client that takes them. Otherwise the packs are compressed.
    parts: tuple[SentPart, ...] = ()


def is_servable(case: Case) -> bool:
    """Whether a case means the same without its file. Blocks add nothing but their layout."""
    errors = {error for run in case.runs for error in run.errors}
    if SCORES in case.features:
        return False
    if case.portable:
        return True
    if case.level == "core" and case.input.endswith(SUFFIX):  # Its stream is served instead.
        return False
    if case.valid:
        return case.level in ("core", "stream") and errors <= {"too-tangled"}
    return case.level == "stream" and errors <= _PORTABLE_ERRORS


def messages(path: Path) -> Messages:
    # Late, as protobuf is slow to import and only the checks of the service need it.
    from google.protobuf.empty_pb2 import Empty
    from google.protobuf.unknown_fields import UnknownFieldSet

    from packedfmt.core.stream.messages import header_to_message, pack_to_message

    data = path.read_bytes()
    if not data.startswith(_MAGIC):
        with opening.open(path) as rules:
            stated = header_to_message(rules.header)
            packs = [pack_to_message(pack).SerializeToString() for pack in rules]
        return Messages(stated.SerializeToString(), packs)
    header, packs = b"", []
    for kind, payload in _frames(data):
        if kind == _HEADER:
            header = payload
        elif kind == _BATCH:
            # Read as unknown fields, the packs stay the bytes that they were.
            items: Any = UnknownFieldSet(Empty.FromString(payload))
            for item in items:
                if (item.field_number, item.wire_type) == (1, _LENGTH_DELIMITED):
                    packs.append(bytes(item.data))
    return Messages(header, packs)


def _frames(stream: bytes) -> Iterator[tuple[int, bytes]]:
    at = len(_MAGIC)
    while at < len(stream):
        length = int.from_bytes(stream[at + 1 : at + 5], "little")
        yield stream[at], stream[at + 9 : at + 9 + length]
        at += 13 + length


def is_at_a_block_limit(case: Case) -> bool:
    """Whether it is a compact stream at or past a limit that only tables and blocks have."""
    pattern = "compact/.*(most|too-many)-(block-[a-z]+|table-bytes|symbols)"
    return bool(re.fullmatch(pattern, case.name))


def of_one_block(path: Path, *, valid: bool) -> Messages:
    """A compact stream's messages. Its packs are stand-ins, for a client that takes no blocks.

    Each has one rule. Unless `valid`, the first is past a limit.
    """
    from packedfmt.v1.blocks_pb2 import Block
    from packedfmt.v1.rules_pb2 import Header, PackedRule

    (_, stated), (_, tables), (_, block), _ = _frames(path.read_bytes())
    header, packs = Header.FromString(stated), Block.FromString(block).pack_count
    header.features.remove("compact")
    first = PackedRule()
    first.source.deps.add(optional=() if valid else range(1, MAX_CONTEXTS + 1))
    sent = [first.SerializeToString(), *[_BARE_PACK] * (packs - 1)]
    parts = SentPart(tables), SentPart(block, range(packs))
    return Messages(header.SerializeToString(), sent, parts)


def of_joined_bytes(sent: Messages, over: int) -> Messages:
    """An unknown field makes the first pack `over` bytes longer than joined pieces may be."""
    first, *rest = sent.packs
    # The field's tag and length take five bytes.
    filling = field(15, bytes(MAX_FRAME_BYTES + over - len(first) - 5))
    return sent._replace(packs=[filling + first, *rest])


class SentPart(NamedTuple):
    """A serialized `Tables`, or a serialized `Block` and the positions of its packs."""

    data: bytes
    positions: range | None = None


def block_parcels(parts: Iterable[SentPart], piece_bytes: int = PIECE_BYTES) -> Iterator[bytes]:
    """Serialized `BlockParcel` messages."""
    from packedfmt.v1.service_pb2 import BlockParcel

    for data, positions in parts:
        for start in range(0, len(data), piece_bytes):
            end = start + piece_bytes
            rest = BlockParcel(
                continued=end < len(data), position=positions.start if positions else 0
            )
            yield field(2 if positions else 1, data[start:end]) + rest.SerializeToString()


def field(number: int, data: bytes) -> bytes:
    """A length-delimited field, whose number is below 16."""
    start, length = bytearray([number << 3 | _LENGTH_DELIMITED]), len(data)
    while length > 127:
        start.append(length & 127 | 128)
        length >>= 7
    return bytes([*start, length]) + data


def parcels(packs: Iterable[bytes], piece_bytes: int = PIECE_BYTES) -> Iterator[bytes]:
    """Serialized parcels, in which a pack above `piece_bytes` travels in pieces."""
    whole = bytearray()
    for pack in packs:
        if whole and len(whole) + len(pack) > piece_bytes:
            yield bytes(whole)
            whole.clear()
        if len(pack) <= piece_bytes:
            whole += field(1, pack)
            continue
        for start in range(0, len(pack), piece_bytes):
            end = start + piece_bytes
            yield field(2, pack[start:end]) + (_CONTINUED if end < len(pack) else b"")
    if whole:
        yield bytes(whole)
