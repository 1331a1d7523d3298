"""The conformance suite's binary encoders, against SPEC.md's bytes and other libraries."""

import io
import re
import zipfile

import pytest
import zstandard
from packedfmt.conformance.generate.binary import archive, rows, stream, wire, zips, zstd
from packedfmt.conformance.generate.binary.declare import THREE
from packedfmt.conformance.generate.packs import Cf, RawPack, RawSide, tree

from packedfmt.v1 import rules_pb2
from places import ROOT


def test_stream_has_the_bytes_of_the_worked_example():
    spec = (ROOT / "SPEC.md").read_text(encoding="utf-8")
    listing = spec[spec.index("89 50 4b 44 0d") :].partition("```")[0]
    expected = bytes.fromhex(" ".join(re.findall(r"^(?:[0-9a-f]{2} +)+", listing, re.M)))
    ja, yes = (RawSide(tree("0"), (Cf(0, "pred", 0, word),)) for word in ("ja", "yes"))
    assert stream.encode([RawPack("a", ja, yes)]) == expected


@pytest.mark.parametrize(
    "style",
    [
        wire.Style(numbers="mixed", order="shuffled"),
        wire.Style(overwritten=True, merged=True, order="descending"),
        wire.Style(defaults=True, width=10, high_bits=2**32),
    ],
)
def test_styles_change_the_bytes_but_not_the_message(style):
    plain, styled = stream.batch(THREE)[1], stream.batch(THREE, style)[1]
    assert styled != plain
    assert rules_pb2.PackBatch.FromString(styled) == rules_pb2.PackBatch.FromString(plain)


@pytest.mark.parametrize("sized", [True, False])
@pytest.mark.parametrize(
    "row", [b"a", bytes(255), bytes(range(256)), b"ab" + bytes(300_000)], ids=len
)
def test_zstd_reads_the_frames(row, sized):
    assert zstandard.decompress(zstd.frame(row, sized=sized), len(row)) == row


@pytest.mark.parametrize("zip64", [True, False])
@pytest.mark.parametrize("descriptors", [True, False])
def test_zipfile_reads_the_zips(zip64, descriptors):
    files = {"é/a.json": b"{}" * 50, "b": b"\0\1"}
    data = zips.Zip(deflated=(".json",), zip64=zip64, descriptors=descriptors).encode(files)
    with zipfile.ZipFile(io.BytesIO(data)) as opened:
        assert {name: opened.read(name) for name in opened.namelist()} == files


def test_zarr_reads_the_arrays(tmp_path):
    zarr = pytest.importorskip("zarr")
    blocks = [THREE[:2], THREE[2:]]
    for name, data in archive.Layout(data_type="int16").files(blocks).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(data)
    [(_, segment)] = zarr.open_group(tmp_path, mode="r").groups()
    for name, expected in rows.segment_rows(blocks, rows.Coding()).items():
        array = segment[name]
        padded = [[*row] + [0] * (array.shape[1] - len(row)) for row in expected]
        assert array[:].tolist() == padded
