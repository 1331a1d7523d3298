"""The warning for a model that does not know the words of a job."""

from pathlib import Path

import pytest

from packedfmt import commands

EXAMPLES = Path(__file__).parents[3] / "examples"
DE, EN = EXAMPLES / "de.conllu", EXAMPLES / "en.conllu"
ARPA = "\\data\\\nngram 1=4\n\n\\1-grams:\n-1\t<unk>\n-99\t<s>\n-1\t</s>\n-1\t{}\n\n\\end\\\n"


def run(job, model, folder):
    rules = folder / "rules.packed"
    if job == "eval":
        commands.lm_eval(model, EN)
    elif job == "rewrite":
        list(commands.rewrite(EXAMPLES / "mrs/config.tdl", EXAMPLES / "mrs/ja.mrs", lm=model))
    else:
        commands.induce(DE, EN, rules, align=EXAMPLES / "de-en.align")
        rounds = {"rounds": 1} if job == "tune" else {}
        getattr(commands, job)(rules, DE, output=folder / "out", reference=EN, lm=model, **rounds)


@pytest.mark.parametrize("job", ["eval", "translate", "tune", "rewrite"])
def test_a_foreign_model_draws_a_warning(tmp_path, job):
    (tmp_path / "model").write_text(ARPA.format("koira"))
    with pytest.warns(UserWarning, match="knows none of the words.*another language"):
        run(job, tmp_path / "model", tmp_path)


def test_capitals_are_named(tmp_path):
    (tmp_path / "model").write_text(ARPA.format("DOG"))
    with pytest.warns(UserWarning, match="have capitals"):
        run("eval", tmp_path / "model", tmp_path)


@pytest.mark.parametrize("job", ["eval", "translate", "tune"])
def test_the_right_model_draws_none(tmp_path, job, recwarn):
    commands.lm_train(EN, tmp_path / "model")
    run(job, tmp_path / "model", tmp_path)
    assert not recwarn
