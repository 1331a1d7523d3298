"""Injected faults give no wrong rule, and what is lost and what is saved make up the original."""

import io
import zipfile
from random import Random

import pytest

import packedfmt
from faults import Pipe, archive_files, file_fault, packs_named, put, spoiled, zipped
from packedfmt import Header, PackedError
from packedfmt.core.stream import frames as _stream
from packedfmt.damage import find_damage, salvage

PACKS = packs_named("s", 18)
FILES = archive_files(PACKS)
STRANGERS = archive_files(packs_named("x", 18))
ZIPS = {
    "stored": {},
    "deflated, in a folder": {"method": zipfile.ZIP_DEFLATED, "prefix": "rules.zarr/"},
    "piped": {"sink": Pipe},
}


def read_rightly(path):
    """Whether a plain reader gets through. Whatever it gives is right."""
    read = []
    try:
        with packedfmt.open(path) as rules:
            for pack in rules:
                read.append(pack)
    except PackedError:
        assert read == PACKS[: len(read)]
        return False
    assert read == PACKS
    return True


def accounted_for(path):
    """The report on a damaged set, once it has been held against the original. None if refused."""
    readable = read_rightly(path)
    output = path.with_name("saved.packed")
    output.unlink(missing_ok=True)
    try:
        report = salvage(path, output)
    except PackedError:
        assert not readable
        assert not output.exists()
        return None
    found = find_damage(path)
    assert found.intact == report.intact
    assert [damage[1:] for damage in found.damage] == [damage[1:] for damage in report.damage]
    assert readable or report.damage
    saved = []
    if report.intact:
        with packedfmt.open(output) as rules:
            saved = list(rules)
            assert rules.options == ({} if report.manifest_lost else {"a": "b"})
    assert len(saved) == report.intact
    if report.manifest_lost:
        assert len(set(saved)) == len(saved)
        assert set(saved) <= set(PACKS)
        named = {pack_id for damage in report.damage for pack_id in damage.ids or ()}
        assert named <= {pack.id for pack in set(PACKS) - set(saved)}
        return report
    lost = []
    for _, count, start, ids in report.damage:
        if count != 0:
            run = PACKS[start : None if count is None else start + count]
            assert ids in (None, tuple(pack.id for pack in run))
            lost += run
    assert saved == [pack for pack in PACKS if pack not in lost]
    assert len(saved) + len(lost) == len(PACKS)
    return report


def check_file_fault(report, changes):
    assert report.damage
    segments = {name.partition("/")[0] for name in changes if "/" in name}
    assert report.intact >= len(PACKS) - 6 * len(segments)
    assert report.manifest_lost == ("zarr.json" in changes)


@pytest.mark.slow
def test_faults_in_a_folder(tmp_path):
    random, folder = Random(1), put(tmp_path / "rules.zarr", FILES)
    for _ in range(350):
        changes = file_fault(random, FILES, STRANGERS)
        check_file_fault(accounted_for(put(folder, changes)), changes)
        put(folder, {name: FILES[name] for name in changes})


@pytest.mark.parametrize("kind", ZIPS)
def test_faults_in_the_files_of_a_zip(tmp_path, kind):
    random, path = Random(kind), tmp_path / "rules.zip"
    for _ in range(30):
        changes = file_fault(random, FILES, STRANGERS)
        path.write_bytes(zipped(FILES | changes, **ZIPS[kind]))
        check_file_fault(accounted_for(path), changes)


@pytest.mark.parametrize("kind", ZIPS)
@pytest.mark.slow
def test_faults_in_the_bytes_of_a_zip(tmp_path, kind):
    random, path, whole = Random(kind), tmp_path / "rules.zip", zipped(FILES, **ZIPS[kind])
    entries = zipfile.ZipFile(io.BytesIO(whole)).infolist()
    # Where each segment ends: it has a description, and two files for each of 11 arrays.
    ends = [entry.header_offset for entry in entries[23::23]]
    for _ in range(100):
        path.write_bytes(data := spoiled(random, whole))
        report = accounted_for(path)
        if whole.startswith(data):
            assert (report.intact if report else 0) >= 6 * sum(end <= len(data) for end in ends)
        else:
            assert report.intact >= 6  # A stretch may touch two segments.


def test_faults_in_a_stream(tmp_path, monkeypatch):
    monkeypatch.setattr(_stream, "_BATCH_BYTES", 300)
    random, path, file = Random(3), tmp_path / "rules.packed", io.BytesIO()
    _stream.write(file, Header(options={"a": "b"}), PACKS)
    whole, amounts = file.getvalue(), set()
    for _ in range(300):
        path.write_bytes(data := spoiled(random, whole))
        if report := accounted_for(path):
            assert len(report.damage) == 1
            amounts.add(report.intact)
        else:
            assert data[:31] != whole[:31]  # The magic and the header.
    assert {0, len(PACKS)} < amounts
