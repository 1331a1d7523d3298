import shutil
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest

import packedfmt
from packedfmt import PackedError
from packedfmt.core.archive import building
from packedfmt.core.archive.writer import write_folder
from packedfmt.core.model import header as _header
from packedfmt.core.sets.segments import segments_of
from strategies import chain, star

A, B, C = [star(3), chain(4)], [star(5)], [chain(2), star(2)]


def held(path):
    with packedfmt.open(path) as rules:
        rules.verify()
        return list(rules)


def header(path):
    with packedfmt.open(path) as rules:
        return rules.features, dict(rules.options)


def files(folder):
    """What tells whether each file is still the very same one."""
    found = {path: path.stat() for path in folder.rglob("*") if path.is_file()}
    return {path: (s.st_ino, s.st_mtime_ns, path.read_bytes()) for path, s in found.items()}


def meanwhile(packs, other_writer):
    yield from packs
    other_writer()


@pytest.fixture
def out(tmp_path):
    packedfmt.write(tmp_path / "out.zarr", A, options={"kept": "1", "differs": "a"})
    return tmp_path / "out.zarr"


def test_append_touches_only_the_manifest_and_an_open_set_keeps_its_packs(out):
    before = files(out)
    with packedfmt.open(out) as earlier:
        assert packedfmt.write(out, B, append=True) == 1
        assert list(earlier) == A
    after = files(out)
    assert [path for path in before if before[path] != after[path]] == [out / "zarr.json"]
    assert held(out) == A + B


@pytest.mark.parametrize("empty_folder", [False, True])
def test_append_to_nothing_creates(tmp_path, empty_folder):
    if empty_folder:
        (tmp_path / "new.zarr").mkdir()
    packedfmt.write(tmp_path / "new.zarr", B, append=True)
    assert held(tmp_path / "new.zarr") == B


def test_appending_no_packs_changes_nothing(out):
    before = files(out)
    assert packedfmt.write(out, [], append=True) == 0
    assert files(out) == before


def test_an_archive_appended_to_itself_is_doubled_and_stored_once(out, cli):
    before = set(files(out))
    cli("convert", out, "-o", out, "--append")
    assert (held(out), set(files(out))) == (A + A, before)


def test_new_packs_do_not_share_a_damaged_segment(out):
    next(out.glob("*/atoms/c.0.0")).write_bytes(b"")
    with pytest.raises(PackedError, match="would share it"):
        packedfmt.write(out, A, append=True)


def test_options_that_agree_stay_and_features_add_up(out, tmp_path, monkeypatch):
    monkeypatch.setattr(_header, "KNOWN_FEATURES", {"x", "y"})
    for feature in "yx":
        made = _header.Header(features=(feature,), options={"kept": "1", "differs": feature})
        write_folder(tmp_path / feature, made, segments_of(B))
        with packedfmt.open(tmp_path / feature) as rules:
            packedfmt.write(out, rules, append=True)
    assert header(out) == (("x", "y"), {"kept": "1", "mixed:differs": '["a","x","y"]'})
    monkeypatch.undo()
    with pytest.raises(PackedError, match="unsupported-feature"):
        packedfmt.write(out, C, append=True)


@pytest.mark.parametrize("name", ["x.zarr.zip", "x.packed", "x.pl"])
def test_only_folders_are_appended_to(tmp_path, name, cli):
    packedfmt.write(tmp_path / name, A)
    with pytest.raises(PackedError, match="bad-output"):
        packedfmt.write(tmp_path / name, B, append=True)
    with pytest.raises(PackedError, match="is a file"):
        packedfmt.write(tmp_path / name, B, append=True, format="archive")
    cli("convert", tmp_path / name, "-o", tmp_path / name, "--append", code=2)
    assert held(tmp_path / name) == A


def test_bad_appends_change_nothing(out, tmp_path, cli):
    before = files(tmp_path)
    with pytest.raises(PackedError, match="not-packedfmt"):
        packedfmt.write(tmp_path, B, append=True, format="archive")
    with pytest.raises(ZeroDivisionError):
        packedfmt.write(out, meanwhile(B, lambda: 1 / 0), append=True)
    with pytest.raises(ValueError, match="exclude"):
        packedfmt.write(out, B, append=True, force=True)
    cli("convert", out, "-o", out, "--append", "--force", code=2)
    assert (files(tmp_path), list(tmp_path.iterdir())) == (before, [out])


def test_merging_encodes_nothing(out, tmp_path, monkeypatch):
    from packedfmt.cli import main

    zipped, merged = tmp_path / "b.zarr.zip", tmp_path / "c.zarr"
    packedfmt.write(zipped, B, options={"kept": "1"})
    monkeypatch.setattr(building, "build_segment", None)
    assert main(["convert", str(out), str(zipped), str(out), "-o", str(merged)]) == 0
    options = {"kept": "1", "mixed:differs": '["a",null]'}
    assert (held(merged), header(merged)) == (A + B + A, ((), options))
    for path in out.glob("*/*/*"):
        assert (merged / path.relative_to(out)).read_bytes() == path.read_bytes()


def test_other_inputs_share_segments_and_a_zip_may_be_piped(out, tmp_path, cli):
    b, c, zipped, merged = (tmp_path / n for n in ("b.packed", "c.pl", "z.zip", "m.zarr"))
    for path, packs in ((b, B), (c, C), (zipped, B)):
        packedfmt.write(path, packs)
    cli("convert", b, c, out, "-", "-o", merged, stdin=zipped.read_bytes())
    assert held(merged) == B + C + A + B
    assert len(list(merged.glob("*/zarr.json"))) == 3


def test_damage_in_any_file_stops_a_merge(out, tmp_path):
    for path in sorted(out.glob("*/**/*.*")):
        sound = path.read_bytes()
        for at in (0, len(sound) - 1):
            path.write_bytes(sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :])
            with packedfmt.open(out) as rules, pytest.raises(PackedError) as caught:
                packedfmt.write(tmp_path / "copy.zarr", rules)
            assert caught.value.path == str(out)
        path.write_bytes(sound)
    assert list(tmp_path.iterdir()) == [out]


def test_force_does_not_undo_an_append_that_it_never_saw(out):
    with pytest.raises(PackedError, match="output-changed"):
        packedfmt.write(out, meanwhile(C, lambda: packedfmt.write(out, B, append=True)), force=True)
    assert held(out) == A + B


def test_an_append_follows_whatever_happened_meanwhile(out):
    packedfmt.write(out, meanwhile(B, lambda: packedfmt.write(out, C, force=True)), append=True)
    assert held(out) == C + B
    shutil.rmtree(out)
    packedfmt.write(out, meanwhile(B, lambda: packedfmt.write(out, A)), append=True)
    assert held(out) == A + B


@pytest.mark.parametrize("how", ["append", "first append", "create", "force"])
def test_of_writers_that_finish_together_each_succeeds_or_is_refused(out, how):
    if how in ("create", "first append"):
        shutil.rmtree(out)
    parts = [star(n) for n in range(6, 12)]
    together = Barrier(len(parts))

    def write(pack):
        flags = {} if how == "create" else {how.split()[-1]: True}
        try:
            return packedfmt.write(out, meanwhile([pack], together.wait), workers=1, **flags)
        except PackedError as error:
            if error.code != ("output-exists" if how == "create" else "output-changed"):
                raise
            return 0

    with ThreadPoolExecutor(len(parts)) as pool:
        stored = [pack for pack, n in zip(parts, pool.map(write, parts), strict=True) if n]
    assert len(stored) == (len(parts) if "append" in how else 1)
    expected = stored + (A if how == "append" else [])
    assert sorted(held(out), key=lambda p: p.id) == sorted(expected, key=lambda p: p.id)
    assert list(out.parent.iterdir()) == [out]


def test_readers_see_whole_appends_only(out):
    parts = [pack for n in range(2, 10) for pack in (star(n), chain(n))]
    with ThreadPoolExecutor(1) as pool:
        jobs = [
            pool.submit(packedfmt.write, out, parts[n : n + 2], append=True, workers=1)
            for n in range(0, len(parts), 2)
        ]
        while not jobs[-1].done():
            seen = held(out)
            assert len(seen) % 2 == 0
            assert seen == (A + parts)[: len(seen)]
    assert held(out) == A + parts
