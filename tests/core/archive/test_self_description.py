"""What an archive says of itself, as Zarr libraries and release 1.0.0 take it."""

import json
import re
import subprocess
import sys
import zipfile

import numpy as np
import pytest
import zarr

import packedfmt
import release
from packedfmt.core.archive.writer import is_archive
from packedfmt.core.blocks import compressing
from packedfmt.core.blocks.arrays import ARRAYS, TABLES
from packedfmt.core.kernel import batching
from packedfmt.core.kernel.extras import EXTRAS
from places import ROOT
from strategies import chain, star
from waiting import PATIENCE

# Enough blocks for a pack index, and a pack that needs 16-bit items.
PACKS = [*map(chain, range(1, 20)), chain(300), star(3)]
CONTEXTS = 190 + 300 + 3


@pytest.fixture
def archive(tmp_path, monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 2)
    monkeypatch.setattr(compressing, "SEGMENT_BLOCKS", 6)
    packedfmt.write(tmp_path / "r.zarr", PACKS)
    assert (tmp_path / "r.zarr/pack-index").is_dir()
    return tmp_path / "r.zarr"


@pytest.fixture
def with_features(tmp_path):
    with packedfmt.open(ROOT / "tests/frozen/v1-features/rules.packed") as packs:
        packedfmt.write(tmp_path / "features.zarr", packs)
    return tmp_path / "features.zarr"


def metadata(folder):
    return json.loads((folder / "zarr.json").read_bytes())


def segments(archive):
    listed = metadata(archive)["attributes"]["packedfmt"]["segments"]
    return [archive / entry["name"] for entry in listed]


def stored(segment, name):
    """An array as its own metadata gives it."""
    return zarr.open_array(segment / name, mode="r")[...]


def test_the_archive_and_its_segments_name_the_specification(archive):
    title = (ROOT / "SPEC.md").read_text("utf-8").splitlines()[0].removeprefix("# ")
    for folder in (archive, *segments(archive)):
        attributes = zarr.open_group(folder, mode="r").attrs
        assert "transfer rules" in attributes["description"]
        assert title in attributes["specification"]
        assert "`packedfmt spec -o FOLDER`" in attributes["specification"]
        assert is_archive(folder) == (folder == archive)


def test_consolidated_metadata_adds_only_names_and_descriptions(archive, with_features):
    seen = set()
    for segment in (*segments(archive), *segments(with_features)):
        arrays = metadata(segment)["consolidated_metadata"]["metadata"]
        assert arrays.keys() == {path.name for path in segment.iterdir() if path.is_dir()}
        for name, array in arrays.items():
            rows = "segment" if name in TABLES else "block"
            assert array.pop("dimension_names") == [rows, f"{name}_item"]
            assert array.pop("attributes")["description"]
            assert array == metadata(segment / name)
        seen.update(arrays)
    assert seen == {*ARRAYS, *(extra.ARRAY for extra in EXTRAS.values())}


def test_it_adds_no_file_and_little_to_a_segment(archive):
    for segment in segments(archive):
        assert sum(path.is_file() for path in segment.rglob("*")) == 1 + 2 * len(ARRAYS)
        group = metadata(segment)
        del group["attributes"]["packedfmt"]
        assert len(json.dumps(group, separators=(",", ":"))) < 8_000


def test_a_zip_of_one_segment_pays_nothing_for_it(tmp_path):
    packedfmt.write(tmp_path / "r.zarr.zip", [star(3)])
    with zipfile.ZipFile(tmp_path / "r.zarr.zip") as zipped:
        (entry,) = (entry for entry in zipped.infolist() if entry.filename.count("/") == 1)
        members = json.loads(zipped.read(entry))["attributes"]["packedfmt"]
    assert entry.compress_size < len(json.dumps(members, separators=(",", ":")))


@pytest.mark.slow
def test_xarray_opens_a_segment(archive, with_features):
    import xarray

    for segment in (*segments(archive), *segments(with_features)):
        with xarray.open_zarr(segment, chunks=None) as data:
            blocks = data.attrs["packedfmt"]["blocks"]
            assert (data.sizes["block"], data.sizes["segment"]) == (len(blocks), 1)
            assert set(data) == set(data.attrs["packedfmt"]["arrays"])
            for name, array in data.items():
                assert array.attrs["description"]
                np.testing.assert_array_equal(array.values, stored(segment, name), strict=True)


@pytest.mark.slow
@pytest.mark.parametrize("zipped", [False, True])
def test_xarray_opens_a_whole_archive(archive, zipped):
    import xarray

    if zipped:
        packedfmt.write(path := archive.with_name("r.zarr.zip"), PACKS)
        store = zarr.storage.ZipStore(path, read_only=True)
    else:
        store = zarr.storage.LocalStore(archive, read_only=True)
    with store, xarray.open_datatree(store, engine="zarr", consolidated=False) as tree:
        names = [entry["name"] for entry in tree.attrs["packedfmt"]["segments"]]
        assert set(tree.children) == set(names)
        assert sum(int(tree[name]["sizes"][:, 0::4].sum()) for name in names) == CONTEXTS


@pytest.mark.slow
@pytest.mark.parametrize("zipped", [False, True])
def test_tensorstore_reads_every_array(archive, zipped):
    import tensorstore

    packedfmt.write(path := archive.with_name("r.zarr.zip"), PACKS)
    base = {"driver": "file", "path": str(path if zipped else archive)}
    for segment in segments(archive):
        for name in ARRAYS:
            store = {"driver": "zip", "base": base} if zipped else base
            spec = {"driver": "zarr3", "kvstore": store, "path": f"{segment.name}/{name}"}
            array = tensorstore.open(spec, read=True).result().read().result()
            np.testing.assert_array_equal(array, stored(segment, name), strict=True)


@pytest.mark.slow
def test_the_manuals_example_runs(archive, monkeypatch):
    page = (ROOT / "docs/format/archives.md").read_text("utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    monkeypatch.chdir(archive.rename(archive.with_name("a.zarr")).parent)
    exec(example, names := {})
    assert names["contexts_per_pack"].tolist() == [1, 2]


@pytest.mark.slow
def test_the_release_reads_verifies_converts_and_appends(archive, with_features, tmp_path):
    folder = release.built(tmp_path / "release")

    def old(*words):
        command = [sys.executable, "-m", "packedfmt", *map(str, words)]
        done = subprocess.run(command, cwd=folder, capture_output=True, timeout=PATIENCE)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def checked(path):
        with packedfmt.open(path) as packs:
            assert packs.verify() == len(packs)
            return list(packs)

    zipped, copy, stream = (tmp_path / name for name in ("r.zarr.zip", "copy.zarr", "r.packed"))
    packedfmt.write(zipped, PACKS)
    assert int(old("count", archive)) == sum(pack.count() for pack in PACKS)
    packedfmt.write(small := tmp_path / "small.zarr.zip", PACKS[:1])
    for path in (archive, zipped, small, with_features):
        old("verify", path)
    old("convert", zipped, "-o", copy)
    old("convert", archive, "-o", stream)
    assert checked(copy) == checked(stream) == PACKS
    assert list(map(metadata, segments(copy))) == list(map(metadata, segments(archive)))

    old("convert", stream, "-o", archive, "--append")
    assert checked(archive) == PACKS * 2
    packedfmt.write(archive, PACKS[:1], append=True)
    old("verify", archive)
    assert checked(archive) == PACKS * 2 + PACKS[:1]
    assert "specification" in metadata(archive)["attributes"]
