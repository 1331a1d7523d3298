"""Fetching by id and skipping, with the pack index, without it, and with a wrong one."""

import io
import json
import random
import shutil
import subprocess
import sys
import warnings
import zipfile
from array import array
from dataclasses import replace
from pathlib import Path

import pytest
import zarr
from hypothesis import given, settings
from hypothesis import strategies as st

import packedfmt
import release
from packedfmt import Dep, Pack, PackedError, Side
from packedfmt.core.archive import building, pages
from packedfmt.core.archive.adopting import adopted_segments
from packedfmt.core.archive.pack_index import trees, writing
from packedfmt.core.archive.segment import Segment
from packedfmt.core.archive.writer import write_folder
from packedfmt.core.blocks import compressing
from packedfmt.core.kernel import batching
from packedfmt.core.kernel.unpack import counts_by_size
from packedfmt.core.sets.ruleset import source_of
from packedfmt.damage import find_damage, salvage
from strategies import chain, packs, star
from web import Web

SHAPES = [star(3), chain(4), star(1), star(5), chain(2)]
IDS = {
    "sequential": lambda n: f"s{n}",
    "sorted": lambda n: f"{n:05}{'x' * (n % 3)}",
    "random": lambda n: f"{random.Random(n).getrandbits(48):x}",
    "repeated": lambda n: f"s{n % 37}",
    "equal": lambda n: "",
    "mixed": lambda n: f"é{n}" if n % 40 < 30 else f"é{n * 7 % 50}{'y' * 300 * (n % 2)}",
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 4)
    monkeypatch.setattr(compressing, "SEGMENT_BLOCKS", 3)
    monkeypatch.setattr(pages, "_FAN_OUT", 3)
    monkeypatch.setattr(trees, "_KEYS_A_PAGE", 8)
    monkeypatch.setattr(writing, "COUNTS", trees.COUNTS._replace(leaf_items=3))
    monkeypatch.setattr(writing, "RANGES", trees.RANGES._replace(leaf_items=3))


@pytest.fixture
def reads(monkeypatch):
    """The blocks whose ids or packs are decoded."""
    seen = []

    def counted(method):
        return lambda *args, **options: seen.append(args[1]) or method(*args, **options)

    for name in ("ids", "batch"):
        monkeypatch.setattr(Segment, name, counted(getattr(Segment, name)))
    return seen


def made(count, kind="sequential", start=0):
    return [replace(SHAPES[n % 5], id=IDS[kind](n)) for n in range(start, start + count)]


def written(path, some):
    packedfmt.write(path, some, workers=1)
    return path


def lines(rules, max_size, skip, limit=3):
    rules.unpack(text := io.BytesIO(), max_size, skip=skip, limit=limit)
    return text.getvalue().decode().splitlines()


def assert_answers(path, some):
    ids = [pack.id for pack in some]
    with packedfmt.open(path, workers=1) as rules, source_of(rules) as source:
        for pack_id in {*ids, "", "s", "s1x", "zzzzzzzzzzzzzz", "\ud800", *(i + "0" for i in ids)}:
            assert source.find(pack_id) == (ids.index(pack_id) if pack_id in ids else None)
        for max_size in (None, 1, 3, 99):
            every = [str(rule) for pack in some for rule in pack.rules(max_size)]
            for skip in (*range(0, len(every), 97), len(every) - 1, len(every), len(every) + 5):
                assert lines(rules, max_size, skip) == every[skip : skip + 3]
            assert rules.estimate(max_size, skip=len(every) - 7)[0] == 7


def parts(path):
    root = json.loads((path / "pack-index/zarr.json").read_text())
    return [(p["first"], p["segments"]) for p in root["attributes"]["packedfmt"]["parts"]]


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@settings(max_examples=150)
@given(st.lists(packs(), min_size=1, max_size=4))
def test_counts_by_size_are_the_references(some):
    total, *up_to = counts_by_size(next(iter(batching.batches(some))))
    assert total == up_to[-1] == sum(pack.count() for pack in some)
    assert up_to == [sum(pack.count(n + 1) for pack in some) for n in range(len(up_to))]


@pytest.mark.parametrize("pack", [star(64), chain(64), star(65), star(70), star(300), chain(200)])
def test_counts_by_size_of_wide_and_deep_packs(pack):
    total, *up_to = counts_by_size(batching.batch_of(pack))
    assert total == pack.count()
    assert len(up_to) > 8
    assert up_to == [pack.count(n + 1) for n in range(len(up_to))]


@pytest.mark.parametrize("name", ["r.zarr", "r.zip"])
@pytest.mark.parametrize("kind", IDS)
def test_answers_are_those_of_a_scan(tmp_path, kind, name, reads):
    some = made(130, kind)
    path = written(tmp_path / name, some)
    assert_answers(path, some)
    assert find_damage(path) == (130, (), False)
    with packedfmt.open(path, workers=1) as rules:
        assert rules.verify() == 130
        reads.clear()
        assert rules[some[-1].id].id == some[-1].id
        assert "absent" not in rules
        assert len(lines(rules, 2, 400, 1)) == 1
        assert len(reads) <= 5


def test_counts_past_64_bits(tmp_path, reads):
    some = [star(70)] * 48 + [chain(3)]
    with packedfmt.open(written(tmp_path / "r.zarr", some), workers=1) as rules:
        for max_size in (None, 5, 66):
            reads.clear()
            skip = 48 * star(70).count(max_size) + 1
            assert lines(rules, max_size, skip, 1) == [str(chain(3).rule(1, max_size))]
            assert len(reads) == (13 if max_size == 66 else 1)
        assert rules.verify() == 49


def test_only_the_blocks_of_tangled_packs_are_counted(tmp_path, reads):
    leaves = [Dep(n) for n in range(2, 18)]
    other = Side([Dep(0, (1, *range(3, 18))), Dep(1, (2,)), *leaves])
    tangled = Pack("t", Side([Dep(0, tuple(range(1, 18))), Dep(1), *leaves]), other)
    some = made(100)
    some[9] = some[50] = tangled
    with packedfmt.open(written(tmp_path / "r.zarr", some), workers=1) as rules:
        for position, k in ((9, 5), (10, 0), (53, 1), (99, 1)):
            reads.clear()
            skip = sum(pack.count() for pack in some[:position]) + k
            assert next(rules.rules(skip=skip)) == some[position].rule(k)
            assert len(reads) <= 3
        assert rules.verify() == 100


@pytest.mark.parametrize("kind", ["sequential", "random"])
def test_appends_keep_few_parts(tmp_path, kind):
    some, path = [], tmp_path / "r.zarr"
    for count in (3, 50, 1, 2, 200, 40, 37, *[9] * 12, 60):
        some += (new := made(count, kind, len(some) % 300))
        packedfmt.write(path, new, append=True, workers=1)
        if len(some) > 3:
            assert len(list((path / "pack-index").iterdir())) == len(parts(path)) + 1 <= 4
    assert_answers(path, some)
    assert find_damage(path) == (len(some), (), False)


@pytest.mark.parametrize("step", range(4))
def test_an_append_that_is_cut_off_leaves_a_right_index(tmp_path, monkeypatch, step):
    path = written(tmp_path / "r.zarr", made(60, "random"))
    steps = iter(range(9))

    def cut_off(method):
        def call(file, *args):
            if Path(*args or [file]).is_relative_to(path) and next(steps) == step:
                raise KeyboardInterrupt
            return method(file, *args)

        return call

    # The manifest, the new part and the list of parts are swapped in, and the old part removed.
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        for name in ("replace", "unlink"):
            patch.setattr(Path, name, cut_off(getattr(Path, name)))
        packedfmt.write(path, made(60), append=True)
    some = made(60, "random") + made(60 if step else 0)
    assert_answers(path, some)
    assert find_damage(path) == (len(some), (), False)
    packedfmt.write(path, made(120), append=True)
    assert len(list((path / "pack-index").iterdir())) == len(parts(path)) + 1 == 2


def test_an_open_set_outlasts_the_merging_of_its_index(tmp_path):
    path = written(tmp_path / "r.zarr", made(60, "random"))
    with packedfmt.open(path) as asked, packedfmt.open(path) as unasked:
        assert len(lines(asked, None, 9)) == 3
        packedfmt.write(path, made(60, start=60), append=True)
        assert parts(path) == [(0, 10)]
        for rules in (asked, unasked):
            assert (IDS["random"](59) in rules, "s61" in rules, rules.verify()) == (True, False, 60)


def test_a_large_archive_has_several_parts(tmp_path, monkeypatch):
    monkeypatch.setattr(writing, "PART_PACKS", 48)
    path = written(tmp_path / "r.zarr", some := made(150, "mixed"))
    assert parts(path) == [(0, 4), (4, 4), (8, 4)]
    assert_answers(path, some)


def test_gaps_are_scanned_and_every_copy_has_the_same_index(tmp_path):
    path = written(tmp_path / "r.zarr", some := made(200, "random"))
    indexed = contents(path)
    shutil.rmtree(path / "pack-index")
    with packedfmt.open(path) as rules, source_of(rules) as source:
        packedfmt.write(tmp_path / "a.zarr", rules)
        write_folder(tmp_path / "b.zarr", rules.header, adopted_segments(source.stored_parts(), ()))
    packedfmt.write(tmp_path / "c.zarr", some, workers=3)
    assert all(contents(tmp_path / f"{name}.zarr") == indexed for name in "abc")
    packedfmt.write(path, made(40), append=True)
    assert parts(path) == [(17, 4)]
    assert_answers(path, some + made(40))


def test_damage_is_reported_and_changes_no_answer(tmp_path):
    path = written(tmp_path / "r.zarr", some := made(50, "mixed"))
    other = written(tmp_path / "other.zarr", made(50)) / "pack-index/zarr.json"
    generator = random.Random(1)
    for file in sorted((path / "pack-index").iterdir()):
        sound = file.read_bytes()
        flips = [
            sound[:at] + bytes([sound[at] ^ 4]) + sound[at + 1 :]
            for at in generator.sample(range(len(sound)), 4)
        ]
        for damaged in (*flips, sound[:-1], sound + b" ", b"", other.read_bytes()):
            file.write_bytes(damaged)
            assert_answers(path, some)
            with packedfmt.open(path) as rules, pytest.raises(PackedError, match="pack-index"):
                rules.verify()
            report = find_damage(path)
            assert (report.intact, [damage.lost for damage in report.damage]) == (50, [0])
        file.write_bytes(sound)
    file.write_bytes(b"")
    salvage(path, tmp_path / "saved.zarr")
    packedfmt.write(path, some, append=True)
    assert find_damage(path).damage == find_damage(tmp_path / "saved.zarr").damage == ()


@pytest.mark.parametrize(
    ("kind", "change", "fault"),
    [
        ("random", {"counts": [7, 7]}, "count"),
        ("random", {"hashes": array("I", [1, 2, 3, 4])}, "hash"),
        ("sequential", {}, "range"),
    ],
)
def test_verify_holds_sound_digests_to_the_packs(tmp_path, monkeypatch, kind, change, fault):
    honest = building.summarised
    ranges = writing._ranges
    if not change:
        monkeypatch.setattr(writing, "_ranges", lambda *a: [[x, x, n] for x, _, n in ranges(*a)])
    monkeypatch.setattr(building, "summarised", lambda b: honest(b)._replace(**change))
    path = written(tmp_path / "r.zarr", made(50, kind))
    with packedfmt.open(path) as rules, pytest.raises(PackedError, match=f"wrong {fault}"):
        rules.verify()


def test_a_zips_contents_are_checked_and_not_trusted_after_a_change(tmp_path):
    path = written(tmp_path / "r.zip", some := made(120))
    sound = path.read_bytes()
    with zipfile.ZipFile(path) as stored:
        at = stored.start_dir - 9
    path.write_bytes(sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :])
    assert_answers(path, some)
    assert "table of contents" in find_damage(path).damage[0].error.cause
    path.write_bytes(sound)
    with zipfile.ZipFile(path, "a") as stored, pytest.warns(UserWarning, match="Duplicate"):
        stored.writestr("zarr.json", b"{}")
    with pytest.raises(PackedError, match="two entries"):
        packedfmt.open(path)


@pytest.mark.parametrize(("name", "kind"), [("r.zarr", "random"), ("r.zip", "sequential")])
@pytest.mark.slow
def test_ten_times_the_packs_cost_little_more_over_http(tmp_path, monkeypatch, name, kind):
    pytest.importorskip("fsspec")
    monkeypatch.undo()
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(batching, "BATCH_PACKS", 4)
    costs = []
    for count in (720, 7200):
        some = made(count, kind)
        written(tmp_path / f"{count}{name}", some)
        last = count // 5 * sum(pack.count(3) for pack in SHAPES) - 1
        with Web(tmp_path) as web:
            with packedfmt.open(f"{web.url}/{count}{name}", workers=1) as rules:
                assert rules[some[-9].id] == some[-9]
                assert "absent" not in rules
                assert len(lines(rules, 3, last, 1)) == 1
            costs.append((len(web.sent), sum(web.sent)))
    assert costs[1][0] <= costs[0][0] + 8
    assert costs[1][1] <= 2 * costs[0][1]


@pytest.mark.parametrize("name", ["r.zarr", "r.zip"])
def test_zarr_python_lists_it_without_warnings(tmp_path, name):
    path = written(tmp_path / name, made(110))
    store = zarr.storage.LocalStore if path.is_dir() else zarr.storage.ZipStore
    with store(path, read_only=True) as opened, warnings.catch_warnings():
        warnings.simplefilter("error")
        members = dict(zarr.open_group(opened, mode="r").members())
        assert (len(members), members["pack-index"][...].size) == (11, 0)


@pytest.mark.slow
def test_release_1_0_0_verifies_and_appends(tmp_path, reads):
    old = release.check_out(tmp_path / "release")
    built = [sys.executable, "setup.py", "-q", "build_ext", "--inplace"]
    subprocess.run(built, cwd=old, check=True, capture_output=True)
    path, zipped = (written(tmp_path / name, made(120)) for name in ("r.zarr", "r.zip"))
    more = written(tmp_path / "more.packed", made(5, start=118))
    for command in (
        ["verify", path],
        ["verify", zipped],
        ["convert", more, "-o", path, "--append"],
    ):
        subprocess.run([sys.executable, "-m", "packedfmt", *command], cwd=old, check=True)
    assert parts(path) == [(0, 10)]
    assert_answers(path, made(120) + made(5, start=118))
    assert find_damage(path).damage == ()
    reads.clear()
    with packedfmt.open(path) as rules:
        assert "s122" in rules
    assert len(reads) == 1
