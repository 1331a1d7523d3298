"""A right reader of streams (SPEC.md section 6), cut into pieces to swap."""

import io
import struct
import zlib

from google.protobuf.message import DecodeError

from packedfmt import Pack, PackedError, Side
from packedfmt.v1 import rules_pb2, stream_pb2

MAGIC = b"\x89PKD\r\n\x1a\n"
HEADER, BATCH, END = 1, 2, 3


def read(data):
    file = io.BytesIO(data[len(MAGIC) :])
    stream = frames(file)
    check_header(parse(rules_pb2.Header, expect(HEADER, *next(stream))))
    count = 0
    for kind, payload in stream:
        if kind == END:
            check_count(parse(stream_pb2.End, payload).pack_count, count)
            check_nothing_follows(file)
            return
        for message in batch(expect(BATCH, kind, payload)):
            yield Pack(message.id, side(message.source), side(message.target), message.roots)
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
    if header.features:
        raise PackedError("unsupported-feature", ", ".join(header.features))


def check_count(stated, found):
    if stated != found:
        raise PackedError("malformed", "the End frame has another count")


def check_nothing_follows(file):
    if file.read(1):
        raise PackedError("trailing-data", "bytes follow the End frame")


def batch(payload):
    return parse(rules_pb2.PackBatch, payload).packs


def side(message):
    return Side(
        [(dep.parent, dep.optional, dep.obligatory) for dep in message.deps],
        [(c.label, c.relation, c.subject, value(c)) for c in message.constraints],
    )


def value(constraint):
    if not (field := constraint.WhichOneof("value")):
        raise PackedError("missing-value", "a constraint has no value")
    return getattr(constraint, field)
