"""The stored index, and the command."""

import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import fitting
import packedfmt
import release
from packedfmt.core.text import PREAMBLE
from packedfmt.induction import Options, induce
from packedfmt.tools.transfer.index import index, store_index, stored
from packedfmt.tools.transfer.lookup import Lookup, read_queries
from places import ROOT

EXAMPLES = ROOT / "examples"
SENTENCES = EXAMPLES / "de.conllu"
PAIRS = SENTENCES, EXAMPLES / "en.conllu", EXAMPLES / "de-en.align"


@pytest.fixture(scope="module")
def packs():
    return list(induce(*PAIRS))


@pytest.fixture(scope="module")
def expected(packs):
    return [fitting.brute_force(packs, query, 2) for _, query in read_queries(SENTENCES, {})]


@pytest.fixture
def archive(tmp_path, packs):
    for part in packs[:5], packs[5:]:
        packedfmt.write(tmp_path / "rules.zarr", part, append=True)
    return tmp_path / "rules.zarr"


def found(path):
    with packedfmt.open(path) as rules:
        lookup, queries = Lookup(rules), read_queries(SENTENCES, rules.options)
        return [[str(rule) for rule in lookup.rules(query, 2)] for _, query in queries]


def indexes(archive):
    return {path: path.read_bytes() for path in sorted(archive.rglob("*.index"))}


def test_the_index_is_made_once(archive, expected, monkeypatch):
    assert found(archive) == expected
    assert len(indexes(archive)) == 2
    monkeypatch.delattr(index, "build")
    assert found(archive) == expected


def test_appending_keeps_it_right(archive, packs):
    found(archive)
    before = indexes(archive)
    for part in packs[:5], packs[2:3]:
        packedfmt.write(archive, part, append=True)
    assert indexes(archive) == before
    held = packs + packs[:5] + packs[2:3]
    queries = read_queries(SENTENCES, {})
    assert found(archive) == [fitting.brute_force(held, query, 2) for _, query in queries]


@pytest.mark.parametrize("damage", ["flip", "cut", "empty", "swap"])
def test_damage_is_mended(archive, expected, damage):
    found(archive)
    sound = indexes(archive)
    (path, data), (_, other) = sound.items()
    flipped = data[:99] + bytes([data[99] ^ 1]) + data[100:]
    damaged = {"flip": flipped, "cut": data[:-1], "empty": b"", "swap": other}[damage]
    path.write_bytes(damaged)
    assert found(archive) == expected
    assert indexes(archive) == sound
    path.write_bytes(damaged)
    with packedfmt.open(archive) as rules:
        assert list(store_index(rules)) == [5, 12]
    assert indexes(archive) == sound


def test_damage_met_halfway_is_mended(tmp_path, monkeypatch):
    monkeypatch.setattr(stored, "_PAGE_GROUPS", 100)
    side = [packedfmt.Side([(0, (), ())], [(0, "pred", 0, f"w{n}")]) for n in range(900)]
    packs = [packedfmt.Pack("p", source) for source in side]
    packedfmt.write(tmp_path / "many.zarr", packs)
    with packedfmt.open(tmp_path / "many.zarr") as rules:
        list(store_index(rules))
        ((path, data),) = indexes(tmp_path).items()
        head = 8 + 16 * (pages := data[0])
        assert pages > 5
        path.write_bytes(data[:head] + bytes(len(data) - head))
        (rule,) = Lookup(rules).rules(fitting.Query(packs[7].source.constraints))
    assert (rule, path.read_bytes()) == (packs[7].rule(0), data)


def test_other_readers_do_not_notice(archive, packs):
    import zarr

    def seen():
        with warnings.catch_warnings(action="error"), packedfmt.open(archive) as rules:
            members = zarr.open_group(archive, mode="r").members(max_depth=None)
            return sorted(dict(members)), rules.stored_bytes, rules.verify(), list(rules)

    before = seen()
    found(archive)
    assert seen() == before


def test_a_folder_that_cannot_be_written(archive, expected, monkeypatch):
    def refuse(*args, **options):
        raise PermissionError(13, "Permission denied")

    monkeypatch.setattr(Path, "touch", refuse)  # Modes would not stop root.
    assert found(archive) == expected
    assert not indexes(archive)


@pytest.mark.parametrize("name", ["r.zarr.zip", "r.packed", "r.pl.gz"])
def test_other_forms_use_memory(tmp_path, packs, expected, name):
    packedfmt.write(tmp_path / name, packs)
    assert found(tmp_path / name) == expected
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_damaged_rules_are_refused(archive):
    shutil.rmtree(next(archive.glob("*/atoms")))
    with pytest.raises(packedfmt.PackedError, match=r"rules\.zarr.*missing"):
        found(archive)


def test_sentences_follow_the_recorded_options(tmp_path):
    options = Options(punctuation=[], enhanced=True)
    packs = list(induce(*PAIRS, options=options))
    for pack, (_, query) in zip(packs, read_queries(SENTENCES, options.for_header()), strict=True):
        assert query.constraints == pack.source.constraints


def test_the_command_lists_and_filters(cli, archive, expected, tmp_path):
    text = "".join(
        f"% sentence s{number}\n" + "".join(f"{line}\n" for line in lines)
        for number, lines in enumerate(expected, 1)
    )
    cli("lookup", archive, "--index")
    assert len(indexes(archive)) == 2
    assert cli("lookup", archive, "--max-size", 2, SENTENCES).stdout == PREAMBLE + text.encode()
    first = SENTENCES.read_bytes().split(b"\n\n")[0] + b"\n\n"
    cli("lookup", archive, "-", "-o", tmp_path / "small.packed", stdin=first)
    assert found(tmp_path / "small.packed")[0] == expected[0]
    assert found(tmp_path / "small.packed")[-1] != expected[-1]


def test_the_command_refuses(cli, archive):
    assert b"SENTENCES" in cli("lookup", archive, code=2).stderr
    assert b"input" in cli("lookup", archive, SENTENCES, "-o", archive, "--force", code=2).stderr
    assert b"folder" in cli("lookup", EXAMPLES / "paper.pl", "--index", code=1).stderr
    assert cli("lookup", archive, EXAMPLES / "paper.pl", code=1).stdout == b""


@pytest.mark.parametrize(
    ("corpus", "files"),
    [
        ("pud-de-en", ("de.conllu", "en.conllu", "de-en.align")),
        ("cdt-da-en", ("da.conllu", "en.conllu", "da-en.align")),
    ],
)
def test_the_index_is_smaller_than_the_archive(shared, tmp_path, corpus, files):
    packedfmt.write(tmp_path / "r.zarr", induce(*(shared / "data" / corpus / f for f in files)))
    with packedfmt.open(tmp_path / "r.zarr") as rules:
        list(store_index(rules))
        assert 0 < sum(map(len, indexes(tmp_path).values())) < rules.stored_bytes


def test_a_page_with_a_sound_checksum_is_still_checked(archive, expected, monkeypatch):
    found(archive)
    sound, encoded = indexes(archive), stored._encoded
    for spoiled in (
        lambda table, *span: encoded(table._replace(roots=table.roots + 99), *span),
        lambda table, first, end: encoded(table, first, end - 1),
        lambda *_: b"no frame",
    ):
        for path in sound:
            path.unlink()
        with monkeypatch.context() as patch, packedfmt.open(archive) as rules:
            patch.setattr(stored, "_encoded", spoiled)
            list(store_index(rules))
        assert indexes(archive) != sound
        assert (found(archive), indexes(archive)) == (expected, sound)


@pytest.mark.slow
def test_release_1_0_0_and_this_one_take_turns(cli, archive, tmp_path):
    old = release.check_out(tmp_path / "release")

    def run(*arguments):
        command = [sys.executable, *arguments]
        return subprocess.run(command, cwd=old, check=True, capture_output=True).stdout

    run("setup.py", "-q", "build_ext", "--inplace")
    (old / "converters").rename(old / "packedfmt/converters")
    listed = run("-m", "packedfmt", "lookup", archive, SENTENCES)
    theirs = indexes(archive)
    assert cli("lookup", archive, SENTENCES).stdout == listed
    assert indexes(archive).keys() == theirs.keys()
    assert indexes(archive) != theirs
    assert run("-m", "packedfmt", "lookup", archive, SENTENCES) == listed
    assert indexes(archive) == theirs
