"""What `verify` says of damage, and what it saves."""

import os
import subprocess
import sys
import zipfile

import pytest

import packedfmt
from faults import Pipe, archive_files, packs_named, put, zipped
from packedfmt import Header, PackedError
from packedfmt.core.archive.layout import digest
from packedfmt.core.archive.metadata import Manifest, manifest_bytes
from packedfmt.damage import find_damage, salvage

PACKS = packs_named("s", 18)
FILES = archive_files(PACKS)
SEGMENTS = list(dict.fromkeys(name.partition("/")[0] for name in FILES if "/" in name))


@pytest.fixture
def folder(tmp_path):
    return put(tmp_path / "rules.zarr", FILES)


def read(path):
    with packedfmt.open(path) as rules:
        return list(rules)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_verify_names_all_damage_and_saves_the_rest(cli, folder, tmp_path):
    shard, description = f"{SEGMENTS[0]}/links/c.0.0", f"{SEGMENTS[2]}/zarr.json"
    before = contents(put(folder, {shard: b"?" + FILES[shard][1:], description: None}))
    done = cli("verify", folder, "--salvage", tmp_path / "saved.zarr", code=1)
    assert done.stdout.decode().splitlines() == [
        f"lost packs 0 to 1: the file {shard} is damaged: a digest fails [checksum-mismatch]",
        "\t0\ts0",
        "\t1\ts1",
        f"lost packs 12 to 17: the file {description} is missing [missing-file]",
    ]
    assert b"10 packs intact and 8 lost [checksum-mismatch]" in done.stderr
    assert read(tmp_path / "saved.zarr") == PACKS[2:12]
    assert contents(folder) == before


def test_damage_fails_even_if_nobody_reads_the_list(folder):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "packedfmt", "verify", put(folder, {"zarr.json": b""})]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, b"damaged" in done.stderr) == (1, True)


def test_segments_are_saved_without_a_manifest(cli, folder, tmp_path):
    done = cli("verify", put(folder, {"zarr.json": None}), "--salvage", tmp_path / "o.pl", code=1)
    assert b"order and header are unknown" in done.stderr
    assert set(read(tmp_path / "o.pl")) == set(PACKS)


def test_a_flipped_version_is_damage_but_a_later_one_is_not(folder):
    put(folder, {"zarr.json": FILES["zarr.json"].replace(b'"version":1', b'"version":3')})
    assert find_damage(folder).intact == len(PACKS)
    put(folder, {"zarr.json": manifest_bytes(Manifest(Header(version=3), []))})
    with pytest.raises(PackedError, match="unsupported-version"):
        find_damage(folder)


@pytest.mark.parametrize(
    "how", [{}, {"sink": Pipe}, {"method": zipfile.ZIP_DEFLATED, "prefix": "a.zarr/"}]
)
def test_a_cut_zip_gives_the_entries_before_the_cut(tmp_path, how):
    whole, path = zipped(FILES, **how), tmp_path / "cut.zip"
    path.write_bytes(whole[:-30])
    report = salvage(path, tmp_path / "all.pl")
    assert [(damage.error.code, damage.lost) for damage in report.damage] == [("truncated", 0)]
    assert read(tmp_path / "all.pl") == PACKS
    path.write_bytes(whole[: whole.index(f"{SEGMENTS[2]}/links".encode())])
    assert salvage(path, tmp_path / "some.pl").manifest_lost
    assert read(tmp_path / "some.pl") == PACKS[:12]


def test_salvage_replaces_nothing_and_stays_out_of_the_original(folder, tmp_path):
    (tmp_path / "there.pl").write_text("mine")
    (tmp_path / "link").symlink_to(folder)
    before = contents(tmp_path)
    for output in ("rules.zarr", "rules.zarr/in.pl", "link/in.pl", "there.pl"):
        with pytest.raises(PackedError, match=r"bad-output|output-exists"):
            salvage(folder, tmp_path / output)
    assert contents(tmp_path) == before


def test_text_is_not_salvaged(tmp_path):
    packedfmt.write(tmp_path / "rules.pl", PACKS)
    with pytest.raises(PackedError, match="no-checksums"):
        salvage(tmp_path / "rules.pl", tmp_path / "saved.pl")


@pytest.mark.parametrize("name", ["../outside", "/etc", f"../{'0' * 29}", "0" * 32 + "/.."])
def test_a_manifest_cannot_name_a_path(folder, name):
    body = FILES["zarr.json"][:-49].replace(SEGMENTS[0].encode(), name.encode())
    put(folder, {"zarr.json": body + b',"checksum":"%b"}}}' % digest(body).encode()})
    for opener in (packedfmt.open, find_damage):
        with pytest.raises(PackedError, match="hexadecimal"):
            opener(folder)


def test_nothing_is_extracted_from_a_zip(tmp_path):
    path = put(tmp_path, {"in/cut.zip": zipped({"../up": b"x"} | FILES)[:-30]}) / "in/cut.zip"
    assert salvage(path, tmp_path / "in/saved.zarr").intact == len(PACKS)
    assert not list(tmp_path.rglob("up"))


def test_links_are_followed_and_held_to_their_digests(folder, tmp_path):
    shard, elsewhere = folder / SEGMENTS[0] / "links/c.0.0", tmp_path / "elsewhere"
    shard.rename(elsewhere)
    shard.symlink_to(elsewhere)
    assert find_damage(folder).damage == ()
    elsewhere.write_bytes(b"secret" * 100)
    assert find_damage(folder).intact == 12
    elsewhere.unlink()
    elsewhere.symlink_to(shard)  # A loop: the file cannot be read.
    assert find_damage(folder).intact == 12
