"""A right reader of streams (SPEC.md section 6), cut into pieces to swap."""

import io
import struct
import zlib

from google.protobuf.message import DecodeError

from packedfmt import Pack, PackedError, Pattern, Properties, Side, Type
from packedfmt.v1 import rules_pb2, stream_pb2

MAGIC = b"\x89PKD\r\n\x1a\n"
HEADER, BATCH, END = 1, 2, 3


def read(data):
    file = io.BytesIO(data[len(MAGIC) :])
    stream = frames(file)
    check_header(header := parse(rules_pb2.Header, expect(HEADER, *next(stream))))
    count = 0
    for kind, payload in stream:
        if kind == END:
            check_count(parse(stream_pb2.End, payload).pack_count, count)
            check_nothing_follows(file)
            return
        for message in batch(expect(BATCH, kind, payload)):
            sides = side(message.source), side(message.target)
            pack = Pack(message.id, *sides, message.roots, properties(message))
            check_declared([*pack.features, *["or-labels"] * has_or_labels(message)], header)
            yield pack
            count += 1


def frames(file):
    crc = zlib.crc32(MAGIC)
    while more(file):
        start = take(file, 5)
        check_start(crc := zlib.crc32(start, crc), take(file, 4))
        kind, length = struct.unpack("<BI", start)
        check_length(length)
        payload = take(file, length)
        check_payload(crc := zlib.crc32(payload, crc), take(file, 4))
        yield kind, payload


def more(file):
    """Whether to read another frame. Only the End frame ends a stream."""
    return True


def take(file, size):
    if len(data := file.read(size)) < size:
        raise PackedError("truncated", "the stream stops early")
    return data


def check_start(crc, stored):
    if stored != struct.pack("<I", crc):
        raise PackedError("checksum-mismatch", "a check fails")


def check_payload(crc, stored, check=check_start):
    check(crc, stored)


def check_length(length):
    if length > 2**27:
        raise PackedError("limit-exceeded", "a frame is too long")


def expect(wanted, kind, payload):
    if kind != wanted:
        raise PackedError("malformed", "a frame is unknown or out of order")
    return payload


def parse(kind, payload):
    try:
        return kind.FromString(payload)
    except (DecodeError, UnicodeDecodeError):
        raise PackedError("malformed", "a payload is not protobuf") from None


def check_header(header):
    if header.version != 1:
        raise PackedError("unsupported-version", f"version {header.version}")
    if set(header.features) - {"rewrite", "or-labels"}:
        raise PackedError("unsupported-feature", ", ".join(header.features))
    check_declared(["rewrite"] if header.types or header.tables else [], header)
    check_types(header.types)
    check_tables(header.tables)


def check_declared(used, header):
    if set(used) - set(header.features):
        raise PackedError("unsupported-feature", "a feature is used, but not declared")


def check_types(types):
    known = set()
    for declared in types:
        if declared.name in known or not known.issuperset(declared.parents):
            raise PackedError("bad-hierarchy", "a type comes twice, or before a supertype")
        known.add(declared.name)


def check_tables(tables):
    if len({table.name for table in tables}) < len(tables):
        raise PackedError("bad-hierarchy", "two tables have one name")


def check_count(stated, found):
    if stated != found:
        raise PackedError("malformed", "the End frame has another count")


def check_nothing_follows(file):
    if file.read(1):
        raise PackedError("trailing-data", "bytes follow the End frame")


def has_or_labels(message):
    """Also where they only repeat a label, which a `Pack` forgets."""
    lists = [part.constraints for part in (message.source, message.target, *message.filters)]
    return any(c.or_labels for cs in (*lists, message.context) for c in cs)


def batch(payload):
    return parse(rules_pb2.PackBatch, payload).packs


def side(message):
    return Side(
        [(dep.parent, dep.optional, dep.obligatory) for dep in message.deps],
        constraints(message.constraints),
    )


def constraints(messages):
    return [(label(c), c.relation, c.subject, value(c)) for c in messages]


def label(constraint):
    others = constraint.or_labels
    return (constraint.label, *others) if others else constraint.label


def properties(message):
    filters = [constraints(item.constraints) for item in message.filters]
    flags = [(flag.name, flag.value) for flag in message.flags]
    context = constraints(message.context)
    return Properties(context, filters, message.optional, weight(message), flags)


def weight(message):
    return message.weight if message.HasField("weight") else None


def value(constraint):
    if not (field := constraint.WhichOneof("value")):
        raise PackedError("missing-value", "a constraint has no value")
    found = getattr(constraint, field)
    return Type(found) if field == "type" else Pattern(found) if field == "pattern" else found
