"""What the commands check of an output before they write it."""

import io
import shutil
import sys
from pathlib import Path

import pytest

import packedfmt
from strategies import star
from test_cli import files, run, set_free_bytes  # noqa: F401

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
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
