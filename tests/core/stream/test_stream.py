import io
import itertools
import os
import struct
import subprocess
import sys
import threading
import zlib
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from packedfmt import Constraint, Dep, Pack, PackedError, Side
from packedfmt._base.limits import (
    MAX_CONSTRAINTS,
    MAX_CONTEXT_NUMBER,
    MAX_CONTEXTS,
    MAX_FRAME_BYTES,
    MAX_STRING_BYTES,
)
from packedfmt.core.model.header import Header
from packedfmt.core.stream import frames as _stream
from strategies import chain, packs, star, strings

MAGIC = bytes.fromhex("89 50 4B 44 0D 0A 1A 0A")


def field(number, payload):
    """A length-delimited protobuf field, made without protobuf."""
    length, size = bytearray(), len(payload)
    while size > 127:
        length.append(size & 127 | 128)
        size >>= 7
    return bytes([number << 3 | 2, *length, size]) + payload


def framed(*frames):
    """The magic and each frame's bytes, by the letter of SPEC.md. A frame may claim a length."""
    covered, pieces = MAGIC, [MAGIC]
    for kind, payload, *claim in frames:
        piece = b""
        for part in (struct.pack("<BI", kind, *(claim or [len(payload)])), payload):
            covered += part
            piece += part + struct.pack("<I", zlib.crc32(covered))
        pieces.append(piece)
    return pieces


def batch(pack_id=b"a", constraint=b"\x12\x01p\x2a\x01x", extra=b""):
    side = field(1, extra) + field(2, constraint + extra) + extra
    return 2, field(1, field(1, pack_id) + field(2, side) + extra) + extra


def small(pack_id):
    return Pack(pack_id, Side([Dep(0)], [Constraint(0, "p", 0, "x")]))


def end(count):
    return 3, bytes([8, count])


HEADER = (1, b"\x08\x01")
PIECES = framed(HEADER, batch(b"a"), (2, b""), batch(b"b"), batch(b"b"), end(3))
SMALL = b"".join(PIECES)
SMALL_PACKS = [small("a"), small("b"), small("b")]


def written(some_packs, **header):
    file = io.BytesIO()
    _stream.write(file, Header(**header), some_packs)
    return file.getvalue()


def loaded(data):
    return list(_stream.read(io.BytesIO(data))[1])


def refused(data):
    """The error that reading raises, and the packs that came before it."""
    before = []
    with pytest.raises(PackedError) as caught:
        before.extend(_stream.read(io.BytesIO(data))[1])
    return caught.value, before


def payload_sizes(data):
    offset, sizes = len(MAGIC), []
    while offset < len(data):
        sizes.append(struct.unpack_from("<I", data, offset + 1)[0])
        offset += sizes[-1] + 13
    return sizes


def python(code, stdin=b"", **env):
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, input=stdin, env=os.environ | env)


@given(st.lists(packs(), max_size=3), st.dictionaries(strings, strings, max_size=3))
def test_round_trip(some_packs, options):
    data = written(some_packs, options=options)
    header, again = _stream.read(io.BytesIO(data))
    assert (header, list(again)) == (Header(options=options), some_packs)
    assert written(some_packs, options=dict(reversed(options.items()))) == data
    assert _stream.sniff(data)


def test_the_bytes_are_those_of_the_specification():
    assert written([small("a")]) == b"".join(framed(HEADER, batch(), end(1)))
    assert written([]) == b"".join(framed(HEADER, (3, b"")))
    assert loaded(SMALL) == SMALL_PACKS


def test_unknown_fields_are_ignored():
    extra = b"\xa0\x06\x01" + b"\xaa\x06\x02\xff\xff"
    frames = framed((1, HEADER[1] + extra), batch(extra=extra), (3, end(1)[1] + extra))
    assert loaded(b"".join(frames)) == [small("a")]


def test_every_cut_is_noticed():
    assert refused(b"")[0].code == "not-packedfmt"
    for size in range(1, len(SMALL)):
        error, before = refused(SMALL[:size])
        assert error.code == "truncated"
        assert f"cut short at byte {size}" in str(error)
        assert before == SMALL_PACKS[: len(before)]
        assert _stream.sniff(SMALL[:size])


@pytest.mark.slow
def test_every_changed_byte_is_noticed_before_its_packs_are_used():
    offset = 0
    for piece, good in zip(PIECES, [None, None, 0, 1, 1, 2, 3], strict=True):
        for at, change in itertools.product(range(offset, offset + len(piece)), range(1, 256)):
            error, before = refused(SMALL[:at] + bytes([SMALL[at] ^ change]) + SMALL[at + 1 :])
            assert error.code == ("checksum-mismatch" if offset else "not-packedfmt")
            assert (error.position, before) == (good, SMALL_PACKS[: good or 0])
            assert f"at byte {offset}" in error.cause
        offset += len(piece)


def test_dropped_swapped_and_repeated_frames_are_noticed():
    whole = list(range(1, len(PIECES)))
    orders = [list(order) for order in itertools.permutations(whole)][1:]
    orders += [whole[:i] + whole[i + 1 :] for i in range(len(whole) - 1)]
    orders += [whole[: i + 1] + whole[i:] for i in range(len(whole) - 1)]
    for order in orders:
        error, before = refused(MAGIC + b"".join(PIECES[i] for i in order))
        assert (error.code, before) == ("checksum-mismatch", SMALL_PACKS[: len(before)])


FAULTS = {
    "no header": ("malformed", [batch(), end(1)]),
    "two headers": ("malformed", [HEADER, HEADER, end(0)]),
    "kind 0": ("malformed", [HEADER, (0, b""), end(0)]),
    "kind 4": ("malformed", [HEADER, (4, b""), end(0)]),
    "wrong count": ("malformed", [HEADER, batch(), end(2)]),
    "cut header": ("malformed", [(1, b"\x08")]),
    "cut batch": ("malformed", [HEADER, (2, batch()[1][:-1])]),
    "cut end": ("malformed", [HEADER, (3, b"\x08")]),
    "deep groups": ("malformed", [HEADER, (2, b"\x7b" * 5000 + b"\x7c" * 5000)]),
    "id not UTF-8": ("malformed", [HEADER, batch(b"\xff")]),
    "surrogate": ("malformed", [HEADER, batch(constraint=field(5, b"\xed\xa0\x80"))]),
    "feature not UTF-8": ("malformed", [(1, HEADER[1] + field(2, b"\xc0\x80"))]),
    "no value": ("missing-value", [HEADER, batch(constraint=b"\x12\x01p")]),
    "no source": ("empty-source", [HEADER, (2, field(1, b""))]),
    "no version": ("unsupported-version", [(1, b"")]),
    "newer version": ("unsupported-version", [(1, b"\x08\x02" + field(2, b"telepathy"))]),
    "unknown feature": ("unsupported-feature", [(1, HEADER[1] + field(2, b"telepathy"))]),
    "long frame": ("limit-exceeded", [HEADER, (2, b"", MAX_FRAME_BYTES + 1)]),
    "longest frame, cut": ("truncated", [HEADER, (2, b"", MAX_FRAME_BYTES)]),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_faults_under_good_checksums(fault):
    code, frames = FAULTS[fault]
    error, _ = refused(b"".join(framed(*frames)))
    assert error.code == code
    assert "(frame at byte " in str(error)


def test_the_pure_python_back_end_agrees():
    options = {key: key for key in ("", "b", "ab", "a", "é", "z")}
    good = written([chain(3), Pack("", Side([Dep(0)], [(0, "", 0, 0), (0, "", 0, "")]))])
    streams = [b"".join(framed(*frames)) for _, frames in FAULTS.values()]
    streams += [good, written([], options=options)]
    code = """
import io, sys
from google.protobuf.internal import api_implementation
from packedfmt import PackedError
from packedfmt.core.stream import frames
print(api_implementation.Type())
for line in sys.stdin:
    try:
        frames.write(out := io.BytesIO(), *frames.read(io.BytesIO(bytes.fromhex(line))))
        print(out.getvalue().hex())
    except PackedError as error:
        print(error.code)
"""
    lines = "\n".join(data.hex() for data in streams).encode()
    found = python(code, lines, PROTOCOL_BUFFERS_PYTHON_IMPLEMENTATION="python").decode().split()
    codes = [code for code, _ in FAULTS.values()]
    assert found == ["python", *codes, *(data.hex() for data in streams[-2:])]


def test_an_invalid_pack_is_placed():
    pieces = framed(HEADER, batch(), (2, batch()[1] + batch(b"bad", b"\x08\x07\x20\x00")[1]))
    error, before = refused(b"".join(pieces))
    assert (error.code, error.position, error.pack_id) == ("label-outside-tree", 2, "bad")
    assert f"frame at byte {len(b''.join(pieces[:3]))}" in str(error)
    assert len(before) == 2


@pytest.mark.parametrize("rest", [b"\n", PIECES[-1], SMALL])
def test_trailing_data(rest):
    error, _ = refused(SMALL + rest)
    assert error.code == "trailing-data"
    assert f"byte {len(SMALL)}" in str(error)
    assert ("packedfmt convert A B -o OUT" in str(error)) == (rest == SMALL)


def test_a_stream_copied_as_text_is_recognised_and_refused():
    mangled = SMALL.replace(b"\r\n", b"\n")
    assert _stream.sniff(mangled)
    assert "copied as text" in str(refused(mangled)[0])
    assert not any(map(_stream.sniff, [b"", b"\x89PNG\r\n\x1a\n", b"PK\x03\x04", b"packed_rule("]))


def test_batches_are_near_64_kib_and_a_large_pack_is_alone():
    large = star(3000)
    some_packs = [*[star(20)] * 200, large, star(2)]
    data = written(some_packs)
    _, *full, _, alone, _, _ = payload_sizes(data)
    assert full
    assert all(2**16 - 2000 < size <= 2**16 for size in full)
    assert alone == payload_sizes(written([large]))[1] > 2**16
    assert loaded(data) == some_packs


def test_a_failing_source_leaves_no_end():
    def failing():
        yield star(3000)
        raise KeyError

    file = io.BytesIO()
    with pytest.raises(KeyError):
        _stream.write(file, Header(), failing())
    error, before = refused(file.getvalue())
    assert (error.code, before) == ("truncated", [star(3000)])


def test_an_option_that_is_not_unicode_is_refused():
    with pytest.raises(PackedError, match="bad-string"):
        written([], options={"source": os.fsdecode(b"\xff.conllu")})


@pytest.mark.parametrize("buffering", [0, -1])
def test_a_pipe_is_read_while_it_is_written(buffering):
    large, arrived = star(3000), threading.Semaphore(0)

    def in_step():
        for _ in range(2):
            assert arrived.acquire(timeout=30), "the reader is still waiting"
            yield large
        assert arrived.acquire(timeout=30), "the reader is still waiting"

    def produce(descriptor):
        with os.fdopen(descriptor, "wb", buffering) as file:
            _stream.write(file, Header(), in_step())

    reading, writing = os.pipe()
    with ThreadPoolExecutor(1) as pool, os.fdopen(reading, "rb", buffering) as file:
        producer = pool.submit(produce, writing)
        _, coming = _stream.read(file)
        for expected in (large, large, None):
            arrived.release()
            assert next(coming, None) == expected
        producer.result()


@pytest.mark.slow
def test_a_pack_at_every_limit_fits_a_frame():
    top = MAX_CONTEXT_NUMBER
    contexts = range(top - MAX_CONTEXTS + 1, top + 1)
    deps = [Dep(context, [context + 1]) for context in contexts[:-1]]
    widest = Constraint(top, "r" * (MAX_STRING_BYTES // MAX_CONSTRAINTS), top, top)
    pack = Pack("", Side(deps, [widest] * MAX_CONSTRAINTS), Side(deps), contexts)
    assert loaded(written([pack])) == [pack]


@pytest.mark.parametrize(
    "side",
    [
        field(1, b"") + field(2, b"") * (MAX_CONSTRAINTS + 1),
        field(1, b"") * (MAX_CONTEXTS + 1),
        field(1, field(2, b"\x01" * (MAX_CONTEXTS + 1))),
    ],
    ids=["constraints", "statements", "dependents"],
)
def test_a_pack_past_a_limit_is_refused_before_it_is_built(side):
    error, _ = refused(b"".join(framed(HEADER, (2, field(1, field(2, side))), end(1))))
    assert (error.code, error.position) == ("limit-exceeded", 0)


def test_sniffing_does_not_import_protobuf():
    code = "import sys, packedfmt.core.stream.frames as s; s.sniff(b'x'); print(*sys.modules)"
    assert b"google.protobuf" not in python(code)
