"""What is there is not lost, exposed or mixed with other packs when an output changes."""

import os
import shutil
import sys

import pytest

import packedfmt
from packedfmt import PackedError
from packedfmt.damage import salvage
from strategies import chain, star

A, B, C = [star(3), chain(4)], [star(5)], [chain(2), star(2)]


def held(path):
    with packedfmt.open(path) as rules:
        return list(rules)


def test_an_append_under_another_archives_manifest_removes_nothing(tmp_path):
    out, other = tmp_path / "out.zarr", tmp_path / "other.zarr"
    packedfmt.write(out, A)
    packedfmt.write(other, B)
    shutil.copy(other / "zarr.json", out)
    with pytest.raises(PackedError, match="missing-file"):
        packedfmt.write(out, C, append=True)
    salvage(out, tmp_path / "saved.zarr")
    assert held(tmp_path / "saved.zarr") == A


@pytest.mark.parametrize("name", ["out.packed", "out.zarr.zip", "out.pl.gz"])
def test_a_merge_in_place_does_not_undo_another(tmp_path, name):
    out = tmp_path / name
    packedfmt.write(out, A)

    def overtaken():
        yield from held(out) + B
        packedfmt.write(out, held(out) + C, force=True)

    with pytest.raises(PackedError, match="output-changed"):
        packedfmt.write(out, overtaken(), force=True)
    assert held(out) == A + C
    assert list(tmp_path.iterdir()) == [out]


@pytest.mark.skipif(sys.platform == "win32", reason="has no modes")
@pytest.mark.parametrize(
    ("name", "mode"), [("out.packed", 0o600), ("out.pl", 0o666), ("out.zarr", 0o700)]
)
def test_force_keeps_the_permissions(tmp_path, name, mode):
    out = tmp_path / name
    packedfmt.write(out, A)
    out.chmod(mode)
    packedfmt.write(out, B, force=True)
    assert (held(out), out.stat().st_mode & 0o777) == (B, mode)


@pytest.mark.parametrize("name", ["out.packed", "out.pl"])
def test_an_open_file_never_gives_the_packs_that_replaced_it(tmp_path, name):
    out = tmp_path / name
    packedfmt.write(out, A)
    with packedfmt.open(out) as rules:
        assert len(rules) == len(A)
        packedfmt.write(out, B, force=True)
        with pytest.raises(PackedError, match="set-changed"):
            list(rules)


def test_measuring_an_archive_outlasts_the_clearing_of_leftovers(tmp_path, monkeypatch):
    out = tmp_path / "out.zarr"
    packedfmt.write(out, A)
    with packedfmt.open(out) as rules:
        size = rules.stored_bytes
        leftover = out / ("0" * 32)
        leftover.mkdir()
        (leftover / "zarr.json").write_text("{}")
        listing = list(os.walk(out))
        packedfmt.write(out, [], append=True)
        monkeypatch.setattr(os, "walk", lambda _: listing)
        assert rules.stored_bytes == size
