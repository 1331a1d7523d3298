"""No output harms an input, --force keeps a user's files, and a mix of options is recorded."""

import json
import os
import shutil
import signal
import subprocess
import sys
import warnings
import zipfile
from pathlib import Path

import pytest

import packedfmt
from packedfmt import commands
from packedfmt._base import output
from strategies import star
from tests.cli.test_cli import files, run  # noqa: F401
from tests.cli.test_cli_outputs import EXAMPLES, INDUCE, command, said  # noqa: F401


@pytest.mark.parametrize(
    "words",
    [
        "convert rules.zarr --to stream --force -o rules.zarr/zarr.json",
        "convert rules.zarr -o link/copy.zarr",
        "convert rules.zarr -o absent/../rules.zarr/copy.pl",
        "convert rules.zarr --to stream --force -o manifest",
        "convert file://HERE/rules.zarr -o rules.zarr/copy.pl",
        "unpack link -o rules.zarr/rules.pl",
        "score rules.zarr -o rules.zarr/scores.tsv",
        "show rules.zarr s1 -o rules.zarr/s1.svg",
        "lookup rules.zarr de.conllu -o rules.zarr/few.zarr",
        "translate rules.zarr de.conllu --lm de-en.align --force -o hard",
        "translate rules.zarr de.conllu --reference en.conllu --tune --force -o en.conllu",
        "induce de.conllu en.conllu --align de-en.align --to prolog --force -o hard",
        "induce de.conllu en.conllu -o new.pl --dictionary de-en.align --force --write-links hard",
        "induce trees en.conllu --to prolog --force -o de.conllu",
        "lm train trees -o trees/model.arpa",
        "fragments trees -o trees/bank.packed",
        "convert mrs/config.tdl --to tdl --force -o INCLUDED",
        "unpack mrs/config.tdl --force -o included.txt",
        "rewrite mrs/config.tdl mrs/ja.mrs --force -o INCLUDED",
        "conformance --junit hard --known-failures de-en.align -- true",
        "conformance --cases trees --export trees/copy",
    ],
)
def test_an_output_keeps_clear_of_every_input(command, words):  # noqa: F811
    Path("link").symlink_to("rules.zarr")
    os.link("rules.zarr/zarr.json", "manifest")
    os.link("de-en.align", "hard")
    Path("trees").mkdir()
    Path("trees/all.conllu").symlink_to("../de.conllu")
    shutil.copytree(EXAMPLES / "mrs", "mrs")
    included = max(Path("mrs").glob("*.mtr"))
    Path("included.txt").symlink_to(included)
    before = files()
    words = words.replace("INCLUDED", str(included)).replace("HERE", str(Path.cwd()))
    assert "name another output" in command(words, code=2)
    assert files() == before


@pytest.mark.parametrize(
    ("words", "code"),
    [
        ("unpack - -o own.pl --force < own.pl", 2),
        ("unpack /dev/stdin -o own.pl --force < own.pl", 2),
        ("convert own.pl -o - >> own.pl", 2),
        ("convert - --to prolog -o /dev/stdout < own.pl >> own.pl", 2),
        ("count own.pl >> own.pl", 2),
        ("convert - -o own.pl --force < own.pl", 0),
        ("count - < own.pl > /dev/null", 0),
    ],
)
def test_redirected_streams_are_guarded(tmp_path, words, code):
    packedfmt.write(path := tmp_path / "own.pl", [star(3)])
    before = path.read_bytes()
    line = f"'{sys.executable}' -m packedfmt {words}"
    assert subprocess.run(line, shell=True, cwd=tmp_path, check=False).returncode == code
    assert path.read_bytes() == before


def test_convert_may_replace_the_archive_that_holds_its_source(command):  # noqa: F811
    command("convert rules.zarr -o rules.pl")
    source = Path("rules.pl").rename("rules.zarr/source.pl").read_bytes()
    command("convert rules.zarr/source.pl -o rules.zarr --force")
    assert Path("rules.zarr/source.pl").read_bytes() == source


@pytest.fixture
def annotated(tmp_path):
    """An archive with both indexes and a user's files, and the paths of those."""
    path = tmp_path / "a.zarr"
    for size in range(2, 12):
        packedfmt.write(path, [star(size)], append=True)
    commands.lookup(path, index=True)
    assert list(path.glob("*/*/*.index"))
    assert (path / "pack-index").is_dir()
    segment = min(path.glob("?" * 32)).name
    names = ["NOTES", ".git/objects/x", "pack-index/why", f"{segment}/a", f"{segment}/ids/b.index"]
    for name in names:
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        (path / name).write_text(name)
    (path / ".git/objects").chmod(0o555)
    (path / "empty").mkdir()
    (path / "dangling").symlink_to("nowhere")
    return path, names


def stored(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


def test_force_replaces_only_the_files_of_the_archive(annotated, tmp_path):
    path, names = annotated
    packedfmt.write(path, [star(20)], force=True)
    assert os.listdir(tmp_path) == ["a.zarr"]  # noqa: PTH208
    packedfmt.write(tmp_path / "fresh.zarr", [star(20)])
    assert stored(path) == stored(tmp_path / "fresh.zarr") | set(names)
    assert (path / ".git/objects").stat().st_mode & 0o777 == 0o555
    assert (path / "empty").is_dir()
    assert (path / "dangling").readlink() == Path("nowhere")
    # One of these brings back the segment in whose folder the user's files lie.
    for size in range(2, 12):
        packedfmt.write(path, [star(size)], append=True)
    assert commands.verify(path).report.intact == 11
    assert [(path / name).read_text() for name in names] == names


@pytest.mark.parametrize("swapped", [False, True])
def test_a_kill_at_the_swap_loses_no_file(annotated, swapped):
    path, names = annotated
    script = f"""
import os, sys, packedfmt
from packedfmt._base import output
swap = output.swap
output.swap = lambda *paths: ({swapped} and swap(*paths), os.kill(os.getpid(), 9))
packedfmt.write(sys.argv[1], [], force=True)"""
    done = subprocess.run([sys.executable, "-c", script, path], check=False)
    assert done.returncode == -signal.SIGKILL
    assert commands.verify(path).report.intact == (0 if swapped else 10)
    packedfmt.write(path, [star(2)], force=True)
    assert [(path / name).read_text() for name in names] == names
    assert list(path.parent.iterdir()) == [path]


def test_a_file_that_is_saved_just_before_the_swap_stays(annotated, monkeypatch):
    path, swap = annotated[0], output.swap
    monkeypatch.setattr(output, "swap", lambda *p: ((path / "late").write_text("x"), swap(*p)))
    packedfmt.write(path, [], force=True)
    assert (path / "late").read_text() == "x"


def test_files_are_copied_on_a_disk_without_links(annotated, monkeypatch):
    def refuse(*_):
        raise PermissionError

    path, names = annotated
    monkeypatch.setattr(os, "link", refuse)
    packedfmt.write(path, [], force=True)
    assert [(path / name).read_text() for name in names] == names


def test_a_file_in_the_way_of_the_new_archive_stops_it(tmp_path):
    packedfmt.write(tmp_path / "new.zarr", [star(3)])
    packedfmt.write(path := tmp_path / "a.zarr", [])
    mine = path / next((tmp_path / "new.zarr").glob("?" * 32)).name
    mine.write_text("mine")
    with pytest.raises(packedfmt.PackedError, match="a name that the new one needs"):
        packedfmt.write(path, [star(3)], force=True)
    assert mine.read_text() == "mine"


def test_force_keeps_what_was_added_to_a_zip(tmp_path):
    packedfmt.write(path := tmp_path / "a.zarr.zip", [star(2)])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("docs/LIESMICH-ä", "mine")
        entries = len(archive.namelist())
    packedfmt.write(path, [star(3)], force=True)
    with zipfile.ZipFile(path) as archive, packedfmt.open(path) as rules:
        assert (archive.read("docs/LIESMICH-ä"), len(archive.namelist())) == (b"mine", entries)
        assert (rules.verify(), list(rules)) == (1, [star(3)])


def test_appending_other_options_warns_first_and_records_the_mix(tmp_path):
    path = tmp_path / "a.zarr"
    packedfmt.write(path, [star(2)], options={"same": "1", "factor": "Case"})
    packedfmt.write(more := tmp_path / "more.packed", [star(3)])
    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning):
        commands.convert(more, path, append=True)
    assert commands.verify(path).report.intact == 1
    for options in ({}, {"factor": "Mood"}, {"factor": "Case"}):
        packedfmt.write(more, [star(3)], options={"same": "1", **options}, force=True)
        with pytest.warns(UserWarning, match="factor is 'Case' or .*unset") as warned:
            commands.convert(more, path, append=True)
        assert len(warned) == 1
    with packedfmt.open(path) as rules:
        assert rules.options == {"same": "1", "mixed:factor": '["Case","Mood",null]'}


@pytest.mark.parametrize(
    "words",
    [
        "convert enhanced.zarr rules.zarr -o rules.zarr --force",
        "convert enhanced.zarr -o rules.zarr --append",
        f"{INDUCE} --enhanced -o rules.zarr --append",
    ],
)
def test_commands_tell_of_a_mix_once(said, words):  # noqa: F811
    said(f"{INDUCE} --enhanced -o enhanced.zarr")
    (message,) = said(words).splitlines()
    assert message.endswith(": enhanced is 'false' or 'true'")
    with packedfmt.open("rules.zarr") as rules:
        assert json.loads(rules.options["mixed:enhanced"]) == ["false", "true"]
