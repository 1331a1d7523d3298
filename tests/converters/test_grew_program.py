"""The real Grew applies our rules. It is found on PATH, or by the environment variable GREW."""

import os
import shutil
import subprocess
from itertools import islice
from pathlib import Path

import pytest

import packedfmt
from packedfmt import commands
from packedfmt.induction import induce

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def transform(tmp_path):
    program = os.environ.get("GREW") or shutil.which("grew") or pytest.skip("grew is not installed")

    def run(text, config="ud"):
        (tmp_path / "in.conllu").write_text(text, encoding="utf-8")
        command = [program, "transform", "-config", config, "-quiet", "-text_from_tokens"]
        command += ["-grs", "r.grs", "-i", "in.conllu"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=100, check=False)
        assert done.returncode == 0, done.stderr
        output = done.stdout.decode()
        for rows in map(rows_of, sentences(output)):
            assert [row[0] for row in rows] == [str(at + 1) for at in range(len(rows))]
            assert [row[6] for row in rows].count("0") == 1
            assert all(int(row[6]) < int(row[0]) for row in rows)
            assert all([row[1], row[4], *row[8:]] == [row[2], "_", "_", "_"] for row in rows)
        return trees(output)

    return run


@pytest.fixture
def learn(tmp_path):
    def export(source, target, links, **choices):
        files = [tmp_path / name for name in ("source.conllu", "target.conllu", "links")]
        for file, text in zip(files, (source, target, f"{links}\n"), strict=True):
            file.write_text(text, encoding="utf-8")
        packedfmt.write(tmp_path / "r.grs", induce(*files), **choices)

    return export


def sentences(text):
    return text.strip("\n").split("\n\n")


def rows_of(sentence):
    return [line.split("\t") for line in sentence.split("\n") if line[0] != "#"]


def trees(text, without=()):
    def below(rows, head):
        own = (row for row in rows if row[6] == head and row[7] not in without)
        return sorted((row[2], row[3], row[5], row[7], below(rows, row[0])) for row in own)

    return [below(rows_of(sentence), "0") for sentence in sentences(text)]


def conllu(*words):
    """A word is its lemma, head, relation and perhaps features."""
    rows = (
        f"{at}\t{lemma}\t{lemma}\tNOUN\t_\t{''.join(features) or '_'}\t{head}\t{relation}\t_\t_\n"
        for at, (lemma, head, relation, *features) in enumerate(words, start=1)
    )
    return "".join(rows) + "\n"


def test_the_examples_become_their_translations(transform, tmp_path):
    source, target = EXAMPLES / "de.conllu", EXAMPLES / "en.conllu"
    commands.induce(source, target, tmp_path / "r.packed", align=EXAMPLES / "de-en.align")
    commands.convert(tmp_path / "r.packed", tmp_path / "r.grs")
    assert transform(source.read_text("utf-8")) == trees(target.read_text("utf-8"), ["punct"])


@pytest.mark.parametrize(("config", "relation"), [("ud", "obl:tmod"), ("basic", "*")])
def test_words_that_look_like_syntax_stay_words(transform, learn, config, relation):
    words = ['"', "\\", '\\"', "a\\n", "%", "}", "X0", "S0.lemma", "rule", "#END", "*", "a|b", "_"]
    words += ['re"."', "1.50", "007", "a b", "a=b", "UNDERSCORE", "__NOFORM__", "]->", "ığ"]
    words += ["**", "*a", "a*"]
    features = "Number[psor]=Sing|PronType=Int,Rel"

    def chain(lemmas, label):
        rest = ((lemma, at, label, features) for at, lemma in enumerate(lemmas, start=1))
        return conllu(("top", 0, "root"), *rest)

    source, target = chain(words, relation), chain(words[::-1], 'a:b:%"]->')
    learn(source, target, " ".join(f"{at}-{at}" for at in range(len(words) + 1)), max_size=1)
    assert transform(source, config) == trees(target)


def test_output_is_not_rewritten_again(transform, learn):
    a, b = conllu(("a", 0, "root")), conllu(("b", 0, "root"))
    learn(a + b, b + a, "0-0\n0-0")
    assert transform(a + b) == trees(b + a)


def test_the_commonest_translation_is_chosen_among_many_rules(transform, learn):
    targets = [*(f"t{n}" for n in range(150)), "t70"]
    source = conllu(("a", 0, "root"))
    learn(source * 151, "".join(conllu((t, 0, "root")) for t in targets), "\n".join(["0-0"] * 151))
    assert transform(source) == trees(conllu(("t70", 0, "root")))


@pytest.mark.parametrize("count", [3, 14])
def test_dependents_with_one_relation_are_told_apart_by_their_order(transform, learn, count):
    source = conllu(("top", 0, "root"), *((f"s{n}", 1, "conj") for n in range(count)))
    target = conllu(("top", 0, "root"), *((f"t{n}", 1, f"r{n}") for n in range(count)))
    learn(source, target, " ".join(f"{at}-{at}" for at in range(count + 1)), max_size=1)
    assert transform(source) == trees(target)


def test_a_sentence_that_is_covered_in_part_stays_a_tree(transform, learn):
    learn(conllu(("Hund", 0, "root")), conllu(("dog", 0, "root")), "0-0")
    source = conllu(
        ("Hund", 2, "nsubj", "Case=Nom"),
        ("bellen", 0, "root", "Mood=Ind"),
        ("alt", 1, "amod"),
        (".", 2, "punct"),
    )
    expected = conllu(("dog", 2, "nsubj"), ("bellen", 0, "root"), ("alt", 1, "amod"))
    assert transform(source) == trees(expected)


def test_tokens_empty_nodes_enhanced_edges_and_misc_are_not_left_behind(transform, learn):
    target = conllu(("to", 2, "case"), ("house", 0, "root"))
    source = (
        "1-2\tzumHaus\t_\t_\t_\t_\t_\t_\t_\tSpaceAfter=No\n"
        "1\tzu\t_\tADP\tAPPR\t_\t2\tcase\t2:case|2.1:dep\tGloss=to\n"
        "2\tHaus\tHaus\tNOUN\tNN\tCase=Dat\t0\troot\t0:root\tfree text\n"
        "2.1\tgehen\tgehen\tVERB\t_\t_\t_\t_\t2:acl\t_\n\n"
    )
    learn(source, target, "0-0 1-1")
    assert transform(source) == trees(target)


@pytest.mark.slow
def test_atis_pairs_come_out_exactly_from_their_own_rules(transform, shared, tmp_path):
    names = "train.tr.conllu", "train.en.conllu", "train.tr-en.align"
    files = [shared / "data/atis-tr-en" / name for name in names]
    sources, targets = (sentences(file.read_text("utf-8"))[100:200] for file in files[:2])
    packs = list(islice(induce(*files, workers=1), 100, 200))
    exact = 0
    for pack, source, target in zip(packs, sources, targets, strict=True):
        packedfmt.write(tmp_path / "r.grs", [pack], force=True)
        exact += transform(f"{source}\n\n") == trees(target, ["punct"])
    assert exact >= 98
