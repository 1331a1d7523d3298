"""`packedfmt translate`, and its benchmark."""

import re
import runpy

import conllu
import pytest

import packedfmt
from packedfmt.cli import main
from packedfmt.tools.transfer.decoding import DEFAULT_WEIGHTS
from packedfmt.tools.transfer.evaluation import evaluate
from packedfmt.tools.transfer.weights import read_weights
from places import ROOT

EXAMPLES = ROOT / "examples"
DE, EN, LINKS = (EXAMPLES / name for name in ("de.conllu", "en.conllu", "de-en.align"))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("translate")
    for words in (
        ["induce", DE, EN, "--align", LINKS, "--workers", 1, "-o", folder / "rules.packed"],
        ["lm", "train", EN, "-o", folder / "en.arpa"],
    ):
        assert main(list(map(str, words))) == 0
    return folder


@pytest.fixture
def translate(folder, capfd):
    def run(*words, code=0):
        assert main(["translate", *map(str, [folder / "rules.packed", *words])]) == code
        return capfd.readouterr()

    return run


def f1_in(message):
    return float(re.findall(r"triple F1 ([0-9.]+)", message)[-1])


def test_training_sentences_come_back_with_the_rules_used(translate, folder):
    out, err = translate(DE, "--lm", folder / "en.arpa", "--reference", EN)
    sentences = conllu.parse(out)
    assert [s.metadata["sent_id"] for s in sentences] == [f"s{n}" for n in range(1, 13)]
    assert [word["lemma"] for word in sentences[0]] == ["chase", "dog", "cat"]
    assert f1_in(err) > 85
    with packedfmt.open(folder / "rules.packed") as rules:
        stored = [set(map(str, pack.rules())) for pack in rules]
    used = re.findall(r"(?m)^# rule_\d+ = (.*) % word \d+ .* from pack (\d+)", out)
    assert len(used) >= 12
    assert all(rule in stored[int(position)] for rule, position in used)


def test_nbest_lists_have_unique_ids_and_falling_scores(translate, tmp_path):
    (tmp_path / "twice").write_text(DE.read_text("utf-8") * 2, "utf-8")
    out, _ = translate(tmp_path / "twice", "--nbest", 3, "--brief")
    found = [sentence.metadata for sentence in conllu.parse(out)]
    assert 24 < len({m["sent_id"] for m in found}) == len(found) <= 72
    assert set(found[0]) == {"sent_id", "text", "source_sent_id", "rank", "score"}
    for name in {m["source_sent_id"] for m in found}:
        scores = [float(m["score"]) for m in found if m["source_sent_id"] == name]
        assert scores == sorted(scores, reverse=True)


def test_a_pipe_gives_what_a_file_gives(translate, folder, cli):
    piped = cli("translate", folder / "rules.packed", "-", stdin=DE.read_bytes())
    assert piped.stdout.decode() == translate(DE).out


def test_f_structures_give_a_tree_that_can_be_read_again(translate, tmp_path):
    translate(EXAMPLES / "xle" / "de.pl", "-o", tmp_path / "out.conllu.gz")
    assert len(conllu.parse(translate(tmp_path / "out.conllu.gz").out)) == 1


def test_tuning_mends_bad_weights_and_its_file_gives_its_score(translate, folder, tmp_path):
    bad, tuned = tmp_path / "bad", tmp_path / "tuned"
    bad.write_text("".join(f"{name} {-weight}\n" for name, weight in DEFAULT_WEIGHTS.items()))
    common = DE, "--lm", folder / "en.arpa", "--reference", EN
    _, err = translate(*common, "--weights", bad, "--tune", "--rounds", 3, "-o", tuned)
    assert read_weights(tuned, DEFAULT_WEIGHTS).keys() == DEFAULT_WEIGHTS.keys()
    assert f1_in(translate(*common, "--weights", tuned).err) == f1_in(err)
    assert f1_in(err) > f1_in(translate(*common, "--weights", bad).err)


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ([DE, "--tune"], 2, "--tune needs --reference"),
        ([DE, "--rounds", 2], 2, "nothing without --tune"),
        (["-", "--lm", "-"], 2, "only one input"),
        ([DE, "--beam", 0], 2, "not a whole number from 1"),
        ([DE, "-o", DE], 2, "is an input"),
        ([DE, "--reference", EXAMPLES / "xle" / "en.pl"], 1, "has 1 sentence, but"),
        ([DE, "--weights", LINKS], 1, "de-en.align:1: there is no feature"),
    ],
)
def test_mistakes_are_named_before_anything_is_written(translate, words, code, message):
    out, err = translate(*words, code=code)
    assert not out
    assert message in err


def test_the_baselines_score_what_is_known_of_them(shared):
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "translation_data.py"))
    data = shared / "data" / "atis-tr-en"
    sources, targets, dev, references = (
        benchmark["read_graphs"](data / f"{name}.conllu")
        for name in ("train.tr", "train.en", "dev.tr", "dev.en")
    )
    links = (data / "train.tr-en.align").read_text().splitlines()
    for baseline, known in (
        (benchmark["word_for_word"](sources, targets, links), 24.9),
        (benchmark["nearest_sentence"](sources, targets), 43.5),
    ):
        assert round(evaluate(map(baseline, dev), references).f1, 1) == known
