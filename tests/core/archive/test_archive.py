"""The Zarr archive."""

import json
import random
import shutil
import zipfile

import numpy as np
import pytest
import zarr
from hypothesis import given, settings
from hypothesis import strategies as st

import packedfmt
from packedfmt import Dep, Pack, PackedError, Side
from packedfmt.core.blocks import compressing, encode, stored
from packedfmt.core.blocks.arrays import ARRAYS
from packedfmt.core.kernel import batching
from strategies import chain, packs, star

PACKS = [star(70), *map(chain, range(1, 9)), Pack("r", *[star(3).source] * 2, roots=[0, 2])]


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 2)
    monkeypatch.setattr(compressing, "SEGMENT_BLOCKS", 3)


@pytest.fixture
def archive(tmp_path, small_blocks):
    packedfmt.write(tmp_path / "r.zarr", PACKS)
    return tmp_path / "r.zarr"


def read(path):
    with packedfmt.open(path) as found:
        return list(found)


def verify(path):
    with packedfmt.open(path) as found:
        return found.verify()


def files(folder):
    return sorted(path for path in folder.rglob("*") if path.is_file())


@settings(max_examples=80)
@given(st.lists(packs(), max_size=8), st.sampled_from([0, 64]))
def test_generated_packs_come_back(tmp_path_factory, some, closed_class):
    path = tmp_path_factory.getbasetemp() / "generated.zarr.zip"
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(batching, "BATCH_PACKS", 2)
        patch.setattr(compressing, "SEGMENT_BLOCKS", 2)
        patch.setattr(encode, "_CLOSED_CLASS", closed_class)
        packedfmt.write(path, some, force=True)
    with packedfmt.open(path) as found:
        assert (list(found), found[::-1], found.verify()) == (some, some[::-1], len(some))


def test_the_largest_packs_come_back(tmp_path):
    long = Pack("long", Side([Dep(0)], [(0, "r", 0, "é" * (2**24 - 10))]))
    some = [star(3), chain(8192), long, star(8192)]
    packedfmt.write(tmp_path / "r.zarr", some)
    assert read(tmp_path / "r.zarr") == some


@pytest.mark.parametrize("name", ["r.zarr", "r.zarr.zip"])
def test_zarr_python_reads_the_arrays(tmp_path, small_blocks, name):
    path = tmp_path / name
    packedfmt.write(path, PACKS)
    store = zarr.storage.LocalStore if path.is_dir() else zarr.storage.ZipStore
    with store(path, read_only=True) as opened:
        root, ids, contexts = zarr.open_group(opened, mode="r"), [], 0
        for entry in root.attrs["packedfmt"]["segments"]:
            arrays = {name: array[...] for name, array in root[entry["name"]].arrays()}
            assert arrays.keys() == set(ARRAYS)
            ids += [i.decode() for row in arrays["ids"] for i in row.tobytes().split(b"\xff")[:-1]]
            contexts += int(arrays["sizes"][:, 0::4].sum())
    assert (ids, contexts) == ([pack.id for pack in PACKS], 70 + 36 + 3)


def test_equal_packs_give_equal_bytes_and_equal_segments_are_stored_once(tmp_path, small_blocks):
    for name in ("a.zip", "b.zip"):
        packedfmt.write(tmp_path / name, [star(2)] * 18)
    assert (tmp_path / "a.zip").read_bytes() == (tmp_path / "b.zip").read_bytes()
    with zipfile.ZipFile(tmp_path / "a.zip") as stored:
        index_files = 2
        assert len(stored.namelist()) == 2 + 2 * len(ARRAYS) + index_files
    assert read(tmp_path / "a.zip") == [star(2)] * 18


@pytest.mark.parametrize("inside", [".", "r.zarr"])
def test_a_folder_that_someone_zipped(archive, inside):
    root = archive if inside == "." else archive.parent
    made = shutil.make_archive(f"{archive.parent}/made", "zip", root, inside)
    assert (read(made), verify(made)) == (PACKS, len(PACKS))


def test_one_pack_needs_only_its_own_segment(archive):
    first, second = json.loads((archive / "zarr.json").read_text())["attributes"]["packedfmt"][
        "segments"
    ]
    shutil.rmtree(archive / first["name"])
    with packedfmt.open(archive) as found:
        assert found[-second["packs"]] == PACKS[6]
        with pytest.raises(PackedError, match=r"packs 0 to 5: .* is missing \[missing-file\]"):
            found[0]


def test_damage_to_any_file_is_never_read_as_other_packs(archive):
    generator, paths = random.Random(1), files(archive)
    for path in paths:
        sound, other = path.read_bytes(), generator.choice(paths).read_bytes()
        flipped = bytearray(sound)
        flipped[generator.randrange(len(sound))] ^= 1 << generator.randrange(8)
        for damaged in {bytes(flipped), sound[:-1], sound + b"\0", b"", other, None} - {sound}:
            path.unlink() if damaged is None else path.write_bytes(damaged)
            with pytest.raises(PackedError):
                verify(archive)
            assert outcome(archive) in (PACKS, None)
            path.write_bytes(sound)


def outcome(path):
    try:
        return read(path)
    except PackedError:
        return None


def test_damage_to_a_zip_is_never_read_as_other_packs(tmp_path):
    path, generator = tmp_path / "r.zip", random.Random(2)
    packedfmt.write(path, PACKS[1:4])
    sound, refused = path.read_bytes(), 0
    for at in generator.sample(range(len(sound)), 600):
        flipped = bytearray(sound)
        flipped[at] ^= 1 << generator.randrange(8)
        path.write_bytes(flipped)
        found = outcome(path)
        assert found in (PACKS[1:4], None)
        refused += found is None
        path.write_bytes(sound[:at])
        assert outcome(path) is None
    assert refused > 100


@pytest.mark.parametrize(
    ("member", "value", "code"),
    [
        ("version", 2, "unsupported-version"),
        ("features", ["time-travel"], "unsupported-feature"),
        ("magic", "other", "not-packedfmt"),
        ("segments", [], "checksum-mismatch"),
    ],
)
def test_an_edited_manifest(archive, member, value, code):
    manifest = json.loads((archive / "zarr.json").read_text())
    manifest["attributes"]["packedfmt"][member] = value
    (archive / "zarr.json").write_text(json.dumps(manifest))
    with pytest.raises(PackedError) as caught:
        read(archive)
    assert caught.value.code == code


def write_changed(path, monkeypatch, some, change):
    """An archive with sound digests, whose rows have been changed."""
    honest = encode.encode_segment

    def changed(blocks):
        rows = {name: row.astype(np.int64) for name, (row,) in honest(blocks).items()}
        change(rows)
        return {name: [np.array(row, np.int64)] for name, row in rows.items()}

    with monkeypatch.context() as patch:
        patch.setattr(encode, "encode_segment", changed)
        packedfmt.write(path, some, force=True)


@pytest.mark.parametrize(
    ("name", "row", "code"),
    [
        ("links", [1, 1, 1, 2], "multiple-tops"),
        ("links", [-2, 1, 2, 2], "cycle"),
        ("links", [0, 1, 0, 2], "empty-source"),
        ("links", [1, 1, 0, 2], "label-outside-tree"),
        ("links", [0, 1, 2, 2], "malformed"),
        ("links", [1, 1, 4, 2], "malformed"),
        ("links", [1, 1, 2, 2, 1], "malformed"),
        ("contexts", [2**32 - 1, 0], "malformed"),
        ("ids", [10, 255], "bad-id"),
        ("ids", [0xC3, 255], "malformed"),
        ("ids", [255, 255], "malformed"),
        ("sizes", [2**30, 0, 3, 3], "limit-exceeded"),
        ("sizes", [2, 0, -1, 3], "malformed"),
        ("terms", [99, 0, 0], "malformed"),
    ],
)
def test_sound_digests_over_bad_columns(tmp_path, monkeypatch, name, row, code):
    write_changed(tmp_path / "r.zip", monkeypatch, [star(2)], lambda rows: rows.update({name: row}))
    with pytest.raises(PackedError) as caught:
        read(tmp_path / "r.zip")
    assert caught.value.code == code


def test_any_columns_are_refused_or_give_valid_packs(tmp_path, monkeypatch):
    generator, accepted = random.Random(3), 0

    def change(rows):
        name = generator.choice([name for name, row in rows.items() if len(row)])
        low = 0 if name in ("ids", "symbols") else -3
        rows[name][generator.randrange(len(rows[name]))] = generator.randint(low, 6)

    for _ in range(300):
        write_changed(tmp_path / "r.zip", monkeypatch, PACKS[-3:], change)
        if found := outcome(tmp_path / "r.zip"):
            accepted += 1
            assert found == [Pack(p.id, p.source, p.target, p.roots) for p in found]
            with packedfmt.open(tmp_path / "r.zip") as rules:
                assert rules.count() == sum(pack.count() for pack in found)
    assert 30 < accepted < 270


def test_a_segment_ends_before_its_tables_could_pass_the_limit(tmp_path, monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 1)
    for module in (compressing, stored):
        monkeypatch.setattr(module, "MAX_TABLE_BYTES", 10_000)
    some = [
        Pack(
            "p", Side([Dep(0)], [(0, f"{n}-{r}", 0, f"{a}") for r in range(20) for a in range(20)])
        )
        for n in range(20)
    ]
    packedfmt.write(tmp_path / "r.zarr", some)
    assert read(tmp_path / "r.zarr") == some
