"""What version 1 wrote stays readable, and its schema may only grow."""

import hashlib
import io
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import packedfmt
from frozen_packs import FIRST_SEGMENT, OPTIONS, PACKS, SECOND_SEGMENT
from places import ROOT

V1 = ROOT / "tests/frozen/v1"
V1_DIGEST = "88eee48e092c0c470581e0551db8b4bcfdfea9bff0b97f409dfa8c33065b93d8"
SCHEMA = "tests/frozen/schema.yaml"
FORMS = ["rules.packed", "rules.zarr", "rules.zarr.zip", "rules.pl"]


def test_the_files_are_never_made_again():
    digest = hashlib.sha256()
    for name in sorted(p.relative_to(V1).as_posix() for p in V1.rglob("*") if p.is_file()):
        digest.update(name.encode() + b"\0" + (V1 / name).read_bytes())
    assert digest.hexdigest() == V1_DIGEST


def test_git_converts_no_line_ends(tmp_path):
    git = [shutil.which("git") or pytest.skip("git is not installed"), "-c", "core.autocrlf=true"]
    shutil.copy(ROOT / ".gitattributes", tmp_path)
    copy = shutil.copytree(V1, tmp_path / V1.relative_to(ROOT))
    env = {name: value for name, value in os.environ.items() if not name.startswith("GIT_")}
    for command in (["init"], ["add", "."], ["checkout-index", "--all", "--prefix=out/"]):
        subprocess.run([*git, *command], cwd=tmp_path, env=env, check=True, capture_output=True)
    for file in filter(Path.is_file, copy.rglob("*")):
        assert (tmp_path / "out" / file.relative_to(tmp_path)).read_bytes() == file.read_bytes()


def test_the_archive_has_two_segments():
    manifest = json.loads((V1 / "rules.zarr/zarr.json").read_bytes())["attributes"]["packedfmt"]
    assert [s["packs"] for s in manifest["segments"]] == [len(FIRST_SEGMENT), len(SECOND_SEGMENT)]


@pytest.mark.parametrize("engine", ["auto", "reference"])
@pytest.mark.parametrize("name", FORMS)
def test_opens_whole(name, engine):
    with packedfmt.open(V1 / name, engine=engine) as packs:
        assert (packs.version, packs.features) == (1, ())
        assert packs.options == ({} if name == "rules.pl" else OPTIONS)
        assert packs.verify() == len(PACKS)
        assert list(packs) == PACKS
        counts = "".join(f"{pack_id}\t{count}\n" for pack_id, count in packs.counts())
        assert counts.encode() == (V1 / "ids.tsv").read_bytes()
        packs.unpack(lines := io.BytesIO())
        assert lines.getvalue() == (V1 / "lines.txt").read_bytes()
        assert [packs[k] for k in reversed(range(len(packs)))] == PACKS[::-1]
        assert packs["monolingual"] == SECOND_SEGMENT[1]


@pytest.fixture
def make(tmp_path):
    """Run a target of the Makefile on a copy of the schema, with the tools already installed."""
    program = shutil.which("make") or pytest.skip("make is not installed")
    for name in ("Makefile", "buf.yaml", SCHEMA):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    shutil.copytree(ROOT / "proto", tmp_path / "proto")

    def run(*args):
        tools = f"BIN={Path(sys.executable).parent}"
        command = [program, "--old-file=.venv/installed-lint", tools, *args]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=120)

    return run


def edit(folder, name, old, new):
    file = folder / f"proto/packedfmt/v1/{name}.proto"
    text = file.read_text(encoding="utf-8")
    assert old in text
    file.write_text(text.replace(old, new, 1), encoding="utf-8")


@pytest.mark.slow
def test_lint_checks_the_schema(make):
    assert f"buf breaking --against {SCHEMA}" in make("--dry-run", "lint").stdout
    assert make("breaking").returncode == 0


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        ("rules", "uint32 roots = 4;", "uint32 roots = 400;", "was deleted"),
        ("rules", "string atom = 5;", "bytes atom = 5;", "changed type"),
        ("stream", "uint64 pack_count", "uint64 packs", "changed name"),
        ("service", "returns (stream ", "returns (", "server streaming"),
    ],
)
@pytest.mark.slow
def test_a_breaking_change_fails_and_cannot_be_frozen(make, tmp_path, name, old, new, complaint):
    edit(tmp_path, name, old, new)
    for target in ("breaking", "freeze-schema"):
        done = make(target)
        assert done.returncode != 0
        assert complaint in done.stdout
    assert (tmp_path / SCHEMA).read_bytes() == (ROOT / SCHEMA).read_bytes()


@pytest.mark.slow
def test_a_new_field_is_guarded_once_frozen(make, tmp_path):
    old, new = "pack_count = 1;", "pack_count = 1; bool added = 400;"
    edit(tmp_path, "stream", old, new)
    assert make("freeze-schema").returncode == 0
    edit(tmp_path, "stream", new, old)
    assert '"added"' in make("breaking").stdout
