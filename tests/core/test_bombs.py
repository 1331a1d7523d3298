"""Small files that claim or inflate to huge sizes are refused in a process with little memory."""

import gzip
import io
import json
import lzma
import struct
import zipfile
import zlib

import pytest
import zstandard

import packedfmt
from faults import archive_files, packs_named, put, zipped
from packedfmt.core.archive.layout import digest
from packedfmt.core.stream import frames as _stream
from packedfmt.core.stream import large_frames as _large_frames

resource = pytest.importorskip("resource")
FILES = archive_files(packs_named("s", 2))
SEGMENT = next(iter(FILES)).partition("/")[0]


@pytest.fixture
def refusal(cli, tmp_path):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    def run(content):
        path = tmp_path / "bomb"
        put(path, content) if isinstance(content, dict) else path.write_bytes(content)
        done = cli("verify", path, code=1, preexec_fn=cap, env={"OPENBLAS_NUM_THREADS": "1"})
        return done.stderr.decode()

    return run


def inflating(head, mebibytes):
    return zstandard.compress(head) + zstandard.compress(bytes(2**20)) * mebibytes


def manifest(name, listings=1):
    entry = b'{"name":"%b","packs":2}'
    listed = b",".join([entry % name.encode()] * listings)
    body = FILES["zarr.json"][:-49].replace(entry % SEGMENT.encode(), listed)
    return body + b',"checksum":"%b"}}}' % digest(body).encode()


def with_links(width, chunk):
    description = json.loads(FILES[f"{SEGMENT}/zarr.json"])
    links = description["attributes"]["packedfmt"]["arrays"]["links"]
    links.update(width=width, chunks=[[len(chunk), digest(chunk)]])
    name = digest(data := json.dumps(description).encode())
    files = {path.replace(SEGMENT, name): content for path, content in FILES.items()}
    changes = {f"{name}/zarr.json": data, f"{name}/links/c.0.0": chunk}
    return files | changes | {"zarr.json": manifest(name)}


def sized(tag, data):
    length = bytes((len(data) >> shift) & 0x7F | 0x80 for shift in (0, 7, 14, 21))
    return bytes([tag]) + length + b"\0" + data


def stream(*payloads):
    file = io.BytesIO()
    frames = _stream.FrameWriter(file)
    for kind, payload in enumerate(payloads, 1):
        frames.frame(kind, payload)
    return zstandard.compress(file.getvalue(), 1)


def test_a_row_that_claims_a_terabyte(refusal):
    assert "[limit-exceeded]" in refusal(with_links(2**40, b"x"))


def test_a_chunk_that_inflates_past_its_row(refusal):
    # A frame with no stated size, of blocks that each repeat one byte 128 Ki times.
    frame = b"\x28\xb5\x2f\xfd\x00\x38" + b"\x02\x00\x10\x00" * 2**15 + b"\x01\x00\x00"
    assert "[malformed]" in refusal(with_links(2**20, frame))


def test_a_segment_listed_very_many_times(refusal):
    assert "[limit-exceeded]" in refusal(FILES | {"zarr.json": manifest(SEGMENT, 250_000)})


def test_a_segment_listed_as_often_as_it_may_be(tmp_path):
    with packedfmt.open(put(tmp_path, FILES | {"zarr.json": manifest(SEGMENT, 1024)})) as rules:
        assert len(rules) == 2048


@pytest.mark.parametrize("cut", [False, True])
def test_a_zip_entry_that_inflates_hugely(refusal, cut):
    deflater = zlib.compressobj(wbits=-15)
    piece = deflater.compress(b" " * 2**20) + deflater.flush(zlib.Z_FULL_FLUSH)
    data = bytearray(zipped({"zarr.json": piece * 2000}))
    for method, size in ((8, 22), (data.rindex(b"PK\1\2") + 10, data.rindex(b"PK\1\2") + 24)):
        struct.pack_into("<H", data, method, zipfile.ZIP_DEFLATED)
        struct.pack_into("<I", data, size, 2000 * 2**20)
    assert "[limit-exceeded]" in refusal(bytes(data[:-30] if cut else data))


@pytest.mark.parametrize("compress", [gzip.compress, lzma.compress, zstandard.compress])
def test_a_wrapped_zip_that_would_fill_the_disk(refusal, compress):
    assert "[limit-exceeded]" in refusal(compress(b"PK\3\4") + compress(bytes(2**20)) * 2000)


def test_a_huge_zstd_window(refusal):
    assert "[limit-exceeded]" in refusal(b"\x28\xb5\x2f\xfd\x00\xa8\x09\x00\x00x")


def test_a_huge_xz_dictionary(refusal):
    data = bytearray(lzma.compress(b"x", preset=0))
    data[16] = 40  # 4 GiB.
    struct.pack_into("<I", data, 20, zlib.crc32(data[12:20]))
    assert "[limit-exceeded]" in refusal(bytes(data))


def test_a_frame_that_claims_four_gigabytes(refusal):
    start = b"\x89PKD\r\n\x1a\n\x01\xff\xff\xff\xff"
    head = start + struct.pack("<I", zlib.crc32(start))
    assert "[limit-exceeded]" in refusal(inflating(head, 5000))


@pytest.mark.parametrize(
    ("batch", "code"),
    [
        (lambda n: b"\x0a\0" * n, "empty-source"),
        (lambda n: sized(0x0A, sized(0x12, b"\x0a\0" * n)), "limit-exceeded"),
        (lambda n: sized(0x0A, sized(0x12, b"\x12\0" * n)), "limit-exceeded"),
        (lambda n: sized(0x0A, sized(0x22, b"\0\0" * n)), "limit-exceeded"),
    ],
    ids=["packs", "statements", "constraints", "roots"],
)
@pytest.mark.slow
def test_a_frame_of_very_many_empty_parts(refusal, batch, code):
    assert f"[{code}]" in refusal(stream(b"\x08\x01", batch(2**25)))


def test_a_header_of_very_many_features(refusal):
    assert "[limit-exceeded]" in refusal(stream(b"\x08\x01" + b"\x12\0" * 2**25))


def test_a_batch_is_split_only_between_its_fields(monkeypatch):
    monkeypatch.setattr(_large_frames, "_SAFE_BYTES", 1)
    fields = [b"\x0a\x02\x0a\0", b"\x2b\x0a\x01\xff\x2c", b"\x28\x80\x01", b"\x2d1234", b""]
    assert list(_large_frames.split_batch(b"".join(fields))) == fields
