"""What the commands check of an output, and what they say of it."""

import io
import shutil
import sys
from pathlib import Path

import pytest

import packedfmt
from places import ROOT
from strategies import star
from tests.cli.test_cli import files, run, set_free_bytes  # noqa: F401

EXAMPLES = ROOT / "examples"
INDUCE = "induce de.conllu en.conllu --align de-en.align --workers 1"


@pytest.fixture
def command(run):  # noqa: F811
    """Runs a command beside the example treebank and its rules."""
    for name in ("de.conllu", "en.conllu", "de-en.align"):
        shutil.copy(EXAMPLES / name, name)
    run(*INDUCE.split(), "-o", "rules.zarr")
    return lambda words, code=0: run(*words.split(), code=code)


@pytest.mark.parametrize("output", ["out.lemma", "out.pl --to enumerated"])
@pytest.mark.parametrize(
    ("words", "count"),
    [
        ("convert rules.zarr", 210),
        ("convert rules.zarr rules.zarr", 420),
        ("lookup rules.zarr de.conllu", 210),
        (INDUCE, 210),
    ],
)
def test_bare_rules_that_cannot_fit_are_refused(command, monkeypatch, words, count, output):
    command("lookup rules.zarr --index")
    before = files()
    set_free_bytes(monkeypatch, 10_000)
    message = command(f"{words} -o {output}", code=1)
    assert f": {count} rules would take" in message
    assert "--max-size" in message
    assert files() == before
    set_free_bytes(monkeypatch, 10**7)
    command(f"{words} -o {output}")
    name = output.split()[0]
    form = "lemma" if name.endswith(".lemma") else "enumerated"
    assert Path(name).read_bytes() == command(f"{words} --to {form} -o -")


def test_a_huge_set_in_a_pipe_is_refused_without_unpacking(command, monkeypatch):
    packedfmt.write("star.packed", [star(90)])
    piped = io.TextIOWrapper(io.BytesIO(Path("star.packed").read_bytes()))
    monkeypatch.setattr(sys, "stdin", piped)
    assert f"{2**89 + 89:,} rules" in command("convert - -o out.lemma.gz", code=1)
    Path("taken.lemma").touch()
    assert "already exists" in command("convert star.packed -o taken.lemma", code=1)


@pytest.fixture
def said(command, capfdbinary):
    """Runs a command that succeeds, and gives its messages."""

    def said(words):
        assert packedfmt.cli.main(words.split()) == 0
        return capfdbinary.readouterr().err.decode()

    return said


@pytest.mark.parametrize(
    "words",
    [
        f"{INDUCE} --enhanced -o out.lemma",
        "convert enhanced.zarr -o out.lemma",
        "convert enhanced.zarr --to enumerated -o -",
    ],
)
def test_losing_an_option_that_bears_on_sentences_is_warned_of(said, words):
    assert not said(f"{INDUCE} --enhanced -o enhanced.zarr")
    assert "does not record --enhanced, so" in said(words)


def test_options_that_are_kept_or_do_not_matter_are_not_warned_of(command):
    command(f"{INDUCE} --punctuation pnct -o a.zarr.zip")
    command("convert a.zarr.zip a.zarr.zip -o b.jsonl")
    command("convert b.jsonl -o c.zarr --append")
    command("convert b.jsonl -o c.zarr --append")
    command(f"{INDUCE} --optional-unaligned -o usual.lemma")
    command("convert a.zarr.zip -o kept.pl")
    command("convert kept.pl -o c.zarr --append")
    packedfmt.write("empty.packed", [])
    command("convert empty.packed -o c.zarr --append")
    with packedfmt.open("c.zarr") as rules:
        assert rules.options["punctuation"] == "pnct"


@pytest.mark.filterwarnings("default:the dictionary")
@pytest.mark.parametrize("output", ["out.zarr", "out.packed"])
@pytest.mark.parametrize(("entry", "warned"), [("chien\tdog", True), ("Hund\tdog", False)])
def test_a_dictionary_that_matches_nothing_is_warned_of(said, entry, warned, output):
    Path("words").write_text(entry)
    message = said(f"induce de.conllu en.conllu --dictionary words --workers 1 -o {output}")
    assert message.count("warning: the dictionary") == message.count("\n") == warned


def test_no_input_is_replaced_through_a_folder(command):
    shutil.copy("de.conllu", "rules.zarr")
    Path("de").mkdir()
    shutil.copy("de.conllu", "de/all.pl")
    before = files()
    for words in (
        "unpack rules.zarr -o rules.zarr/zarr.json",
        "induce de en.conllu -o de/all.pl",
        "induce rules.zarr/de.conllu en.conllu -o rules.zarr",
        "lookup rules.zarr de.conllu -o ./rules.zarr/",
    ):
        assert "would be lost" in command(f"{words} --force", code=2)
    assert files() == before


@pytest.mark.parametrize("name", ["a.jsonl", "a.lemma.gz", "a.zip", "a.packed.zst"])
def test_unpack_does_not_write_under_the_name_of_another_format(command, name):
    assert "'convert'" in command(f"unpack rules.zarr -o {name}", code=2)
    command("unpack rules.zarr -o a.txt")


@pytest.mark.parametrize("name", ["saved", "saved.lemma"])
def test_salvage_needs_the_name_of_a_format_of_packs(command, name):
    assert "saved.zarr" in command(f"verify rules.zarr --salvage {name}", code=2)
