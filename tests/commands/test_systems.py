"""`train`, and `translate` with what it makes."""

import json
import random
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import conllu
import pytest

import packedfmt
from packedfmt import PackedError, commands
from packedfmt.cli import main
from packedfmt.commands import UsageError
from packedfmt.tools.induction.aligned_pairs import read_pairs
from packedfmt.tools.transfer.system.features import DEFAULT_WEIGHTS
from packedfmt.tools.transfer.system.tuning import folds_of
from places import ROOT
from waiting import PATIENCE

DE, EN, LINKS = (ROOT / "examples" / name for name in ("de.conllu", "en.conllu", "de-en.align"))
SENTENCES = [f"{text}\n\n" for text in DE.read_text("utf-8").strip().split("\n\n")]
BROKEN = "# sent_id = broken\n1\tHund\tHund\tNOUN\t_\t_\t7\troot\t_\t_\n\n"
NOUNS = {"Hund": "dog", "Kater": "cat", "Vogel": "bird", "Fisch": "fish", "Wolf": "wolf"}
VERBS = {"gesehen": "saw", "gejagt": "chased", "gefunden": "found", "gehört": "heard"}
ADJECTIVES = {"alt": "old", "klein": "small", "rot": "red", "müde": "tired"}


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    folder = tmp_path_factory.mktemp("systems") / "de-en"
    commands.train(DE, EN, folder, align=LINKS, source_language="de")
    return folder


@pytest.fixture
def copy(system, tmp_path):
    return shutil.copytree(system, tmp_path / "copy")


@pytest.fixture
def run(capfd):
    def run(*words, code=0):
        status, printed = main(list(map(str, words))), capfd.readouterr()
        assert status == code, printed.err
        return printed

    return run


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def saved(path, text):
    path.write_text(text, "utf-8")
    return path


def toy_corpus(folder, pairs, seed):
    """Sentences whose verb stands last in the source and in the middle of the target."""
    draw, sides = random.Random(seed), ([], [])
    for _ in range(pairs):
        words = [draw.choice([*table.items()]) for table in (ADJECTIVES, NOUNS, NOUNS, VERBS)]
        tags, relations = ("ADJ", "NOUN", "NOUN", "VERB"), ("amod", "nsubj", "obj", "root")
        for side, order in enumerate([(0, 1, 2, 3), (0, 1, 3, 2)]):
            heads = 2, order.index(3) + 1, order.index(3) + 1, 0
            for number, at in enumerate(order, 1):
                word = words[at][side]
                row = number, word, word, tags[at], "_", "_", heads[at], relations[at], "_", "_"
                sides[side].append("\t".join(map(str, row)) + "\n")
            sides[side].append("\n")
    return [saved(folder / f"{seed}.{n}.conllu", "".join(rows)) for n, rows in enumerate(sides)]


def test_the_lines_are_the_texts_of_the_trees(system, run):
    lines = run("translate", system, DE, "--text").out.splitlines()
    out, err = run("translate", system, DE, "--reference", EN)
    trees = conllu.parse(out)
    assert lines[0] == "Dogs chase cats."
    assert lines == [tree.metadata["text"] for tree in trees]
    assert [word["form"] for word in trees[0]] == ["Dogs", "chase", "cats", "."]
    assert [word["lemma"] for word in trees[0]] == ["dog", "chase", "cat", "."]
    assert all(tree.to_tree() for tree in trees)
    bleu, f1 = re.match(r"BLEU (\S+), triple F1 (\S+) .* on 12 sentences", err).groups()
    assert min(float(bleu), float(f1)) > 80


def test_the_rules_that_are_named_are_in_the_archive(system, run, tmp_path):
    out = run("translate", system, saved(tmp_path / "in", "".join(SENTENCES[:4]))).out
    used = re.findall(r"(?m)^# rule_\d+ = (.*) % word \d+ .* from pack (\d+)", out)
    assert len(used) >= 4
    with packedfmt.open(system / "rules.zarr") as rules:
        assert all(rule in map(str, rules[int(position)].rules()) for rule, position in used)
    brief = conllu.parse(run("translate", system, DE, "--brief").out)
    assert set(brief[0].metadata) == {"sent_id", "text", "score"}


def test_ranked_lines_have_an_id_and_falling_scores(system, run):
    out = run("translate", system, DE, "--text", "--nbest", 3).out
    rows = [line.split("\t") for line in out.splitlines()]
    assert 12 < len(rows) <= 36
    assert rows == sorted(rows, key=lambda row: (int(row[0][1:]), -float(row[1])))
    assert (rows[0][0], rows[0][2]) == ("s1", "Dogs chase cats.")


def test_given_weights_replace_the_systems(system, run, tmp_path):
    weights = saved(tmp_path / "w", "".join(f"{n} {-w}\n" for n, w in DEFAULT_WEIGHTS.items()))
    usual = run("translate", system, DE, "--text").out
    assert run("translate", system, DE, "--text", "--weights", weights).out != usual


def test_a_narrow_beam_finds_fewer_translations(system, run):
    ranked = "translate", system, DE, "--text", "--nbest", 20
    narrow, wide = (run(*ranked, "--beam", beam).out.count("\n") for beam in (1, 50))
    assert 12 <= narrow < wide


def test_a_skipped_sentence_keeps_its_line(system, run, tmp_path):
    path = saved(tmp_path / "in", SENTENCES[0] + BROKEN + SENTENCES[0])
    out, err = run("translate", system, path, "--text", "--skip-bad")
    assert out == "Dogs chase cats.\n\nDogs chase cats.\n"
    assert "skipped 1 of 3" in err
    assert run("translate", system, path, "--text", code=1).out == "Dogs chase cats.\n"


@pytest.mark.parametrize("text", ["Hunde jagen Katzen.\n", "2 Hunde jagen.\n", "„Hunde jagen.“\n"])
def test_plain_text_is_sent_to_a_parser(system, run, tmp_path, text):
    assert "parse it first" in run("translate", system, saved(tmp_path / "in", text), code=1).err


def test_flags_for_the_other_kind_of_rules_are_refused(system, run):
    assert "run 'train'" in run("translate", system / "rules.zarr", DE, "--text", code=2).err
    assert "not a system" in run("translate", system, DE, "--allow-silent", code=2).err
    assert "limits are" in run("translate", system, DE, "--beam", 257, code=2).err
    assert "has tuned" in run("translate", system, DE, "--tune", "--reference", EN, code=2).err
    assert "inside the input" in run("translate", system, DE, "-o", system / "out", code=2).err


def test_a_system_stands_for_its_rules(system, tmp_path):
    assert commands.count(system) == commands.count(system / "rules.zarr") > 12
    assert commands.info(system)["source_language"] == "de"
    assert commands.convert(system, tmp_path / "rules.packed") == 12
    assert commands.verify(system).report.intact == 12


def test_lookup_finds_every_rule_of_a_sentence_that_the_system_has_seen(copy, run, tmp_path):
    found = run("lookup", copy, saved(tmp_path / "in", SENTENCES[0])).out
    with packedfmt.open(copy / "rules.zarr") as rules:
        assert all(str(rule) in found for rule in rules[0].rules())
    # The index that `lookup` leaves in the archive is no damage.
    assert not commands.verify(copy).report.damage


def test_every_changed_or_missing_file_is_named(copy, tmp_path):
    for within, content in contents(copy).items():
        for changed in (content[:-2] + bytes([content[-2] ^ 1]) + content[-1:], content[:-2], None):
            (copy / within).unlink() if changed is None else (copy / within).write_bytes(changed)
            with pytest.raises(PackedError, match=f"damaged: '?{re.escape(within.as_posix())}"):
                commands.translate(copy, DE, tmp_path / "out")
        (copy / within).write_bytes(content)
    saved(copy / "weights.txt", "")
    with pytest.raises(PackedError, match=r"weights\.txt has 0 bytes"):
        commands.verify(copy)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "version 99.*upgrade"),
        ({"format": "other"}, "not a translation system"),
        ({"files": {}}, "not as 'train' writes it"),
        ({"files": {"weights.txt": [1, 2], "../other": [1, 2]}}, "not as 'train' writes it"),
    ],
)
def test_a_manifest_that_is_not_ours_is_refused(copy, tmp_path, change, message):
    manifest = copy / "system.json"
    saved(manifest, json.dumps(json.loads(manifest.read_bytes()) | change))
    with pytest.raises(PackedError, match=message):
        commands.translate(copy, DE, tmp_path / "out")


def test_force_replaces_a_system_and_keeps_what_a_user_added(system, copy):
    with pytest.raises(PackedError, match="--force replaces it"):
        commands.train(EN, DE, copy)
    commands.train(EN, DE, copy, force=True)
    notes = saved(copy / "notes.txt", "mine")
    commands.train(DE, EN, copy, align=LINKS, source_language="de", force=True)
    assert contents(copy) == contents(system) | {notes.relative_to(copy): b"mine"}


def test_force_replaces_nothing_else(copy, tmp_path):
    (other := tmp_path / "other").mkdir()
    file = saved(other / "system.json", '{"files": {"system.json": [1, 2]}}')
    before = contents(tmp_path)
    for output in (other, file, copy / "rules.zarr"):
        with pytest.raises(PackedError, match="output-exists"):
            commands.train(DE, EN, output, force=True)
    with pytest.raises(UsageError, match="is an input"):
        commands.train(DE, file, file, force=True)
    assert contents(tmp_path) == before


def test_a_faulty_corpus_leaves_nothing_behind(tmp_path):
    source = saved(tmp_path / "de", "".join(SENTENCES[:-1]) + BROKEN.replace("broken", "s12"))
    empty = saved(tmp_path / "empty", "")
    for files, code in [((source, EN), "bad-head"), ((empty, empty), "no-sentences")]:
        with pytest.raises(PackedError, match=code):
            commands.train(*files, tmp_path / "system")
    assert sorted(tmp_path.iterdir()) == [source, empty]
    with pytest.warns(UserWarning, match="skipped"):
        assert commands.train(source, EN, tmp_path / "system", skip_bad=True).pairs == 11


def test_a_treebank_without_forms_gives_lemmas(run, tmp_path):
    rows = re.sub(r"(?m)^(# text|\d+-).*\n", "", EN.read_text("utf-8"))
    target = saved(tmp_path / "en", re.sub(r"(?m)^(\d+)\t[^\t]*", r"\1\t_", rows))
    assert "no word forms" in run("train", DE, target, "-o", tmp_path / "system").err
    assert run("translate", tmp_path / "system", DE, "--text").out.startswith("dog chase cat .\n")


def test_f_structures_and_a_dictionary_can_be_trained_on(run, tmp_path):
    de, en = (ROOT / "examples/xle" / name for name in ("de.pl", "en.pl"))
    with pytest.warns(UserWarning, match="no word forms|the dictionary has no pair") as warned:
        commands.train(de, en, tmp_path / "system", dictionary=ROOT / "examples/de-en.dix")
    assert len(warned) == 2
    assert len(run("translate", tmp_path / "system", de, "--text").out.split()) > 1


@pytest.mark.parametrize(
    ("size", "held"), [(190, []), (200, [25] * 4), (4000, [500, 500]), (29000, [1000])]
)
def test_no_pair_is_tuned_on_by_rules_that_have_seen_it(size, held, tmp_path):
    pair = next(read_pairs(DE, EN))
    folds = folds_of([pair._replace(id=str(n)) for n in range(size)], tmp_path)
    assert [len(fold.held_out) for fold in folds] == held
    assert len({pair.id for fold in folds for pair in fold.held_out}) == sum(held)
    for _, held_out, others in folds:
        assert sorted(int(pair.id) for pair in held_out + others) == list(range(size))


@pytest.mark.slow
def test_a_tuned_system_and_its_output_are_the_same_for_any_workers(cli, tmp_path):
    training, (test, reference) = toy_corpus(tmp_path, 240, 1), toy_corpus(tmp_path, 150, 2)
    outputs = []
    for workers in (1, 2):
        system, seed = tmp_path / str(workers), {"PYTHONHASHSEED": str(workers)}
        err = cli("train", *training, "-o", system, "--workers", workers, env=seed).stderr
        assert b"tuning on 120 held-out pairs" in err
        done = cli("translate", system, test, "--reference", reference, "--workers", workers)
        assert float(done.stderr.split()[1].rstrip(b",")) > 95
        outputs.append(done.stdout)
    assert contents(tmp_path / "1") == contents(tmp_path / "2")
    assert outputs == [cli("translate", system, "-", stdin=test.read_bytes()).stdout] * 2


@pytest.mark.parametrize("workers", ["1", pytest.param("2", marks=pytest.mark.slow)])
def test_a_piped_sentence_is_answered_before_the_next_is_sent(system, workers):
    words = [sys.executable, "-m", "packedfmt", "translate", system, "-", "--text"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "bufsize": 0}
    with (
        ThreadPoolExecutor(1) as reader,
        subprocess.Popen([*words, "--workers", workers], **pipes) as process,
    ):
        for _ in range(3):
            process.stdin.write(SENTENCES[0].encode())
            assert reader.submit(process.stdout.readline).result(PATIENCE) == b"Dogs chase cats.\n"
    assert process.returncode == 0
