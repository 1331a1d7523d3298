"""The options that rules were induced with, in `lookup -o` and `translate --reference`."""

from pathlib import Path

import pytest

from packedfmt.cli import main
from places import ROOT

EXAMPLES = ROOT / "examples"


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    """Runs a command beside the examples, whose punctuation has the relation `pnct`."""
    monkeypatch.chdir(tmp_path)
    for name in ("de.conllu", "en.conllu", "de-en.align"):
        text = (EXAMPLES / name).read_text("utf-8")
        Path(name).write_text(text.replace("punct", "pnct"), "utf-8")

    def run(command):
        assert main(command.split()) == 0
        return capfd.readouterr()

    return run


INDUCE = "induce de.conllu en.conllu --align de-en.align --workers 1 -o rules.packed"


@pytest.mark.parametrize("tuning", ["", "--tune --rounds 1"])
def test_dropped_punctuation_is_not_counted_as_missed(run, tuning):
    run(f"{INDUCE} --punctuation pnct")
    said = run(f"translate rules.packed de.conllu --reference en.conllu {tuning}").err
    assert "triple F1 100.0" in said


@pytest.mark.parametrize("option", ["--enhanced", "--punctuation pnct"])
def test_filtering_warns_where_a_format_loses_an_option(run, option):
    run(f"{INDUCE} {option}")
    assert option.split()[0] in run("lookup rules.packed de.conllu -o out.lemma").err
    whole = run("lookup rules.packed de.conllu").out
    for name in ("out.packed", "out.jsonl", "out.pl"):
        assert not run(f"lookup rules.packed de.conllu -o {name}").err
        assert run(f"lookup {name} de.conllu").out == whole


def test_filtering_to_text_is_quiet_if_sentences_are_read_as_usual(run):
    run(f"{INDUCE} --optional-unaligned")
    assert not run("lookup rules.packed de.conllu -o out.pl").err
    assert run("lookup out.pl de.conllu").out == run("lookup rules.packed de.conllu").out
