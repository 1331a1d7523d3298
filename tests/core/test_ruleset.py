"""`packedfmt.open` and `packedfmt.write`, in every form."""

import io
import os

import pytest

import packedfmt
from packedfmt import Dep, Pack, PackedError, Side, TooTangledError
from strategies import chain, star
from tests.core.model.test_unpacking import tangle

NAMES = ["r.zarr", "r.zarr.zip", "r.packed", "r.pl", "r.pl.zst"]
NO_RULES = Pack("none", Side([Dep(0, [], [1])]), Side([Dep(1, [0])]), roots=[0])
PACKS = [star(4), NO_RULES, chain(3), Pack("star4", star(2).source), star(3)]


@pytest.fixture(params=NAMES)
def path(request, tmp_path):
    assert packedfmt.write(tmp_path / request.param, iter(PACKS), options={"k": "ü"}) == 5
    return tmp_path / request.param


def unpacked(rules, *args, **options):
    file = io.BytesIO()
    count = rules.unpack(file, *args, **options)
    lines = file.getvalue().decode().split("\n")[:-1]
    assert count == len(lines)
    return lines


def test_it_is_a_sequence(path):
    with packedfmt.open(path) as packs:
        assert (len(packs), list(packs), packs.verify()) == (5, PACKS, 5)
        assert [packs[n] for n in range(-5, 5)] == PACKS * 2
        assert packs[3:0:-2] == PACKS[3:0:-2]
        assert (packs["star4"], packs["chain3"], packs["star4"]) == (star(4), chain(3), star(4))
        assert ("none" in packs, "other" in packs, chain(3) in packs) == (True, False, True)
        for key, error in [(5, IndexError), (-6, IndexError), ("other", KeyError)]:
            with pytest.raises(error):
                packs[key]
        assert packs.summary() == (5, 26, 14, 37, 4)
        assert packs.options == {"k": "ü"}
    with pytest.raises(ValueError, match="closed"):
        packs[0]


@pytest.mark.parametrize("engine", ["kernel", "reference"])
@pytest.mark.parametrize("max_size", [None, 2])
def test_every_range_of_rules(path, engine, max_size):
    expected = [str(rule) for pack in PACKS for rule in pack.rules(max_size)]
    with packedfmt.open(path, engine=engine) as packs:
        assert packs.count(max_size) == len(expected)
        assert list(packs.counts(max_size)) == [(p.id, p.count(max_size)) for p in PACKS]
        assert sum(len(masks.roots) for masks in packs.masks(max_size)) == len(expected)
        for skip in range(len(expected) + 2):
            limit = [None, 0, 1, 7][skip % 4]
            wanted = expected[skip:][:limit]
            assert unpacked(packs, max_size, skip=skip, limit=limit) == wanted
            assert list(map(str, packs.rules(max_size, skip=skip, limit=limit))) == wanted


@pytest.mark.parametrize(("skip", "limit"), [(0, None), (3000, 500), (0, 0), (10**9, None)])
def test_the_estimate_is_near(tmp_path, skip, limit):
    packedfmt.write(tmp_path / "r.zarr", [star(n) for n in (3, 12, 2, 11)])
    with packedfmt.open(tmp_path / "r.zarr") as packs:
        lines = unpacked(packs, skip=skip, limit=limit)
        size = sum(map(len, lines)) + len(lines)
        assert packs.estimate(skip=skip, limit=limit) == (len(lines), pytest.approx(size, rel=0.1))


def test_a_skip_past_64_bits(tmp_path):
    packedfmt.write(tmp_path / "r.zarr", [star(80), star(90)])
    with packedfmt.open(tmp_path / "r.zarr") as packs:
        assert packs.count() == 2**79 + 79 + 2**89 + 89
        assert unpacked(packs, skip=2**79 + 79 + 3**50, limit=1) == [str(star(90).rule(3**50))]


def test_a_pack_that_cannot_be_counted_is_still_unpacked(tmp_path, monkeypatch):
    monkeypatch.setattr("packedfmt.core.model.tangled.MAX_COUNTING_STEPS", 1000)
    hard = tangle(15, 45)
    packedfmt.write(tmp_path / "r.zarr", [star(2), hard])
    expected = [str(rule) for _, rule in zip(range(9), hard.rules(), strict=False)]
    with packedfmt.open(tmp_path / "r.zarr") as packs:
        assert unpacked(packs, skip=3, limit=9) == expected
        assert unpacked(packs, skip=7, limit=5) == expected[4:]
        assert packs.summary().rules is None
        with pytest.raises(TooTangledError, match=r"r\.zarr: pack 1 "):
            packs.count()


@pytest.mark.parametrize("name", NAMES[1:])
def test_a_pipe_is_read_once_or_loaded(tmp_path, name):
    packedfmt.write(tmp_path / name, PACKS)

    def piped():
        reader, writer = os.pipe()
        os.write(writer, (tmp_path / name).read_bytes())
        os.close(writer)
        try:
            return packedfmt.open(f"/dev/fd/{reader}")
        finally:
            os.close(reader)

    with piped() as packs:
        assert (packs[2], packs.count(), list(packs)) == (PACKS[2], 26, PACKS)
    with piped() as packs:
        assert packs.count() == 26
        if packs.format != "zip":
            with pytest.raises(PackedError, match="read already"):
                packs.count()


@pytest.mark.parametrize("name", NAMES)
def test_no_packs(tmp_path, name):
    packedfmt.write(tmp_path / name, [])
    with packedfmt.open(tmp_path / name) as packs:
        assert (list(packs), packs.count(), packs.verify(), unpacked(packs)) == ([], 0, 0, [])


def test_the_content_decides_the_format(path):
    with packedfmt.open(path.rename(path.with_name("misleading.packed"))) as packs:
        assert list(packs) == PACKS


def test_a_failed_write_harms_nothing(path):
    with pytest.raises(PackedError, match="already exists"):
        packedfmt.write(path, [])
    with pytest.raises(TypeError, match="expected a Pack"):
        packedfmt.write(path, [star(2), "star"], force=True)
    assert list(path.parent.iterdir()) == [path]
    with packedfmt.open(path) as packs:
        packedfmt.write(path, packs, force=True)
    with packedfmt.open(path) as packs:
        assert list(packs) == PACKS


@pytest.mark.parametrize("content", [b"", b"hello\n", b"\x00\x01\x02"])
def test_other_files_are_refused(tmp_path, content):
    (tmp_path / "r.packed").write_bytes(content)
    for target in (tmp_path / "r.packed", tmp_path):
        with pytest.raises(PackedError) as caught:
            packedfmt.open(target)
        assert (caught.value.code, caught.value.path) == ("not-packedfmt", str(target))
