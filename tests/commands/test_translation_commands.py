"""`translate`, `tune` and the `Decoder` give what the command line gives."""

import re
import subprocess
import sys
from dataclasses import replace

import pytest

import packedfmt
from packedfmt import commands, lm
from packedfmt.cli import main
from packedfmt.induction import open_trees
from packedfmt.tools.transfer.decoding import DEFAULT_WEIGHTS
from packedfmt.tools.transfer.serving import TRANSFER
from packedfmt.tools.transfer.weights import read_weights
from packedfmt.transfer import Decoder, store_for
from places import ROOT
from serving import serve  # noqa: F401

DE, EN, LINKS = (ROOT / "examples" / name for name in ("de.conllu", "en.conllu", "de-en.align"))

# The subject of the first verb is also that of the second.
SHARED_SUBJECT = """\
1 {0} {0} NOUN _ Case={4} 2 nsubj 2:nsubj|3:nsubj _
2 {1} {1} VERB _ _ 0 root 0:root _
3 {2} {2} VERB _ _ 2 xcomp 2:xcomp _
4 {3} {3} PUNCT _ _ 2 stop 2:stop _

""".replace(" ", "\t")


def run(*words):
    assert main(list(map(str, words))) == 0


@pytest.fixture(scope="module")
def rules(tmp_path_factory):
    path = tmp_path_factory.mktemp("translation") / "rules.packed"
    run("induce", DE, EN, "--align", LINKS, "--workers", 1, "-o", path)
    return path


@pytest.fixture(scope="module")
def model(rules):
    run("lm", "train", EN, "-o", rules.with_name("en.arpa"))
    return rules.with_name("en.arpa")


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ([], {}),
        (["--nbest", 3, "--brief"], {"nbest": 3, "brief": True}),
        (["--beam", 1, "--allow-silent"], {"beam": 1, "allow_silent": True}),
    ],
)
def test_translate_is_its_command(rules, model, tmp_path, capfd, flags, keywords):
    summary = commands.translate(rules, DE, tmp_path / "out", lm=model, reference=EN, **keywords)
    assert capfd.readouterr() == ("", "")
    run("translate", rules, DE, "--lm", model, "--reference", EN, *flags)
    out, err = capfd.readouterr()
    assert (tmp_path / "out").read_text("utf-8") == out
    assert summary.sentences == 12
    assert err.startswith(f"triple F1 {summary.overlap.f1:.1f} ")


def test_tune_is_its_command(rules, tmp_path, capfd):
    start = tmp_path / "start"
    start.write_text("expected_edges -1\n")
    best = commands.tune(rules, DE, tmp_path / "out", reference=EN, weights=start, rounds=1)
    assert capfd.readouterr() == ("", "")
    run("translate", rules, DE, "--reference", EN, "--weights", start, "--tune", "--rounds", 1)
    out, err = capfd.readouterr()
    assert (tmp_path / "out").read_text("utf-8") == out
    assert best.weights == read_weights(tmp_path / "out", DEFAULT_WEIGHTS)
    assert best.weights["expected_edges"] != -1
    assert err.endswith(f"best: triple F1 {best.overlap.f1:.1f} on 12 sentences\n")


def test_bad_usage_and_doubtful_input_are_reported(rules, tmp_path):
    with pytest.raises(commands.UsageError, match="2 or more"):
        commands.tune(rules, DE, reference=EN, nbest=1)
    weights = tmp_path / "weights"
    weights.write_text("lm 1\n")
    with pytest.raises(commands.UsageError, match="is an input"):
        commands.translate(rules, DE, weights, weights=weights, force=True)
    with pytest.warns(UserWarning, match="weighs a language model"):
        summary = commands.translate(rules, DE, tmp_path / "out", weights=weights)
    assert summary == (12, None)


@pytest.mark.parametrize("served", [False, True])
def test_the_python_recipe_reads_sentences_as_the_rules_ask(served, serve, tmp_path, capfd):  # noqa: F811
    de, en, test, links, path = (tmp_path / n for n in ("de", "en", "test", "links", "r.packed"))
    de.write_text(SHARED_SUBJECT.format("Hund", "wollen", "bellen", ".", "Nom"))
    en.write_text(SHARED_SUBJECT.format("dog", "want", "bark", ".", "Acc"))
    test.write_text(SHARED_SUBJECT.format("Hund", "wollen", "bellen", "!", "Acc"))
    links.write_text("0-0 1-1 2-2\n")
    (tmp_path / "merges").write_text("Case\tNom,Acc\n")
    options = "--enhanced", "--punctuation", "stop", "--merge-values", tmp_path / "merges"
    run("induce", de, en, "--align", links, *options, "--workers", 1, "-o", path)
    run("lm", "train", en, "-o", tmp_path / "lm")
    where = serve(path, services=[TRANSFER]).address if served else path
    capfd.readouterr()
    run("translate", where, test, "--lm", tmp_path / "lm", "--nbest", 3)
    printed = list(map(float, re.findall(r"# score = (.*)", capfd.readouterr().out)))

    with packedfmt.open(where) as packs, open_trees(test) as trees:
        decoder = Decoder(store_for(packs), lm.Model.load(tmp_path / "lm"))
        (graph,) = trees.graphs()
        found, without = decoder.translate([graph, replace(graph, extra_edges=())], 3)
    assert [translation.score for translation in found] == pytest.approx(printed, abs=1e-4)
    assert sorted(found[0].tree.predicates) == ["bark", "dog", "want"]
    assert found[0].features["feature_misfits"] == 0
    assert without[0].score < found[0].score


def test_local_decoding_loads_no_client(rules, tmp_path):
    code = "import sys; from packedfmt import commands; commands.translate(*sys.argv[1:])\n"
    code += "assert not {'grpc', 'packedfmt.tools.transfer.remote'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code, rules, DE, tmp_path / "out"], check=True)
