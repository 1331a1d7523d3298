"""`--skip-bad` gives what the sound sentences alone would, in every reader and command."""

import pickle
import re
from concurrent.futures import Future
from pathlib import Path

import pytest

import packedfmt
from packedfmt import PackedError, commands
from packedfmt.cli import main
from packedfmt.induction import induce, open_trees
from packedfmt.tools.induction import batches

ROW = "1\tW\tW\tX\t_\t_\t{}\troot\t_\t_\n\n"
XLE = "fstructure(s,[],[],[],[cf(1,eq(attr(var(0),'PRED'),semform({},0,[],[])))],[]).\n"
#: A sound sentence about the word W, and a bad one.
FORMS = {
    "cycle": (ROW.format(0), ROW.format(1)),
    "wordless": (ROW.format(0), "# text = ?\n\n"),
    "mrs": ("[ TOP: h1 RELS: < [ W LBL: h1 ARG0: e2 ] > ]\n", "[ TOP: h1 RELS: < > ]\n"),
    "xle": (XLE.format("W"), XLE.format("a b")),
    "equations": ("(S W[up-pred='W'])\n", "(S a[up-pred='a', up-num=sg, up-num=pl])\n"),
}
TREES = "(S (N W))\n", "(S (N))\n"


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, words, form=FORMS["cycle"]):
    """`!` is a bad sentence."""
    Path(name).write_text("".join(form[1] if w == "!" else form[0].replace("W", w) for w in words))
    return name


def skipping(total):
    return pytest.warns(UserWarning, match=f"^skipped {total}")


def sides_of(packs):
    return [(pack.source, pack.target) for pack in packs]


def stored(path):
    with packedfmt.open(path) as rules:
        return list(rules)


class PicklingExecutor:
    def submit(self, function, job):
        function, job = pickle.loads(pickle.dumps((function, job)))
        future = Future()
        future.set_result(pickle.loads(pickle.dumps(function(job))))
        return future


pytestmark = pytest.mark.filterwarnings("ignore:skipped a")


@pytest.mark.parametrize("form", FORMS)
def test_every_graph_reader(form):
    if form == "mrs":
        pytest.importorskip("delphin")
    source, target = write("s", "a!cd!", FORMS[form]), write("t", "pq!s!", FORMS[form])
    clean = write("cs", "ad", FORMS[form]), write("ct", "ps", FORMS[form])
    with pytest.raises(PackedError):
        list(induce(source, target))
    with skipping("3 of 5 pairs"):
        packs = list(induce(source, target, skip_bad=True))
    assert [pack.id for pack in packs] == ["1", "4"]
    assert sides_of(packs) == sides_of(induce(*clean))
    with skipping("2 of 5 sentences"):
        commands.lm_counts(source, "counts", skip_bad=True)
    commands.lm_counts(write("c", "acd", FORMS[form]), "wanted")
    assert Path("counts").read_text() == Path("wanted").read_text()


@pytest.mark.parametrize("workers", [1, PicklingExecutor()])
@pytest.mark.parametrize("size", [1, 100, 2**20])
def test_any_workers_and_batches(monkeypatch, workers, size):
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", size)
    files = write("s", "!b!!efg!"), write("t", "pqrstu!w")
    with skipping("5 of 8 pairs"):
        commands.induce(*files, "a.zarr", write_links="l", skip_bad=True, workers=workers)
    assert Path("l").read_text() == "\n0-0\n\n\n0-0\n0-0\n\n\n"
    assert [pack.id for pack in stored("a.zarr")] == ["2", "5", "6"]
    Path("l").write_text("\n0-0\n\n\n0-9\n0-0\n\n\n")
    with skipping("6 of 8 pairs"):
        packs = list(induce(*files, "l", skip_bad=True, workers=workers))
    assert packs == stored("a.zarr")[::2]


def test_only_the_first_are_named():
    files = write("s", "!" * 30 + "a"), write("t", "p" * 31)
    with skipping("30 of 31 pairs; the first 20") as said:
        assert len(list(induce(*files, skip_bad=True))) == 1
    assert len(said) == 21
    assert str(said[1].message).startswith("skipped a pair: s:3: ")


def test_an_empty_file_in_a_folder_keeps_its_place():
    Path("s").mkdir()
    for name, words in ("1", ""), ("2", "b"), ("3", ""), ("4", "d"):
        write(f"s/{name}", words, FORMS["xle"])
    with skipping("2 of 4 pairs"):
        assert [pack.id for pack in induce("s", write("t", "pqrs"), skip_bad=True)] == ["2", "4"]
    with skipping("2 of 4 sentences"), open_trees("s") as trees:
        assert [graph.predicates[0] for graph in trees.graphs(skip_bad=True)] == ["b", "d"]


def test_files_out_of_step_are_still_refused():
    with pytest.raises(PackedError, match="unequal-lengths"):
        list(induce(write("s", "a!c"), write("t", "pq"), skip_bad=True))


@pytest.mark.parametrize(
    "line",
    [
        "induce bad good -o out",
        "induce good bad --align l -o out",
        "lm counts bad -o out",
        "lm train bad -o out",
        "lm eval model bad",
        "lookup r.packed bad -o out",
        "lookup r.packed bad",
        "translate r.packed bad -o out",
        "translate r.packed good --reference bad -o out",
        "translate r.packed bad --reference good --tune -o out",
        "fragments trees -o out",
        "fragments trees --numbers",
        "fragments trees trees --links l -o out",
        "fragments lfg -o out",
    ],
)
def test_a_run_that_skips_everything_fails(line, capfd):
    write("bad", "!!"), write("trees", "!!", TREES), write("lfg", "!!", FORMS["equations"])
    commands.induce(write("good", "ab"), "good", "r.packed", write_links="l")
    commands.lm_train("good", "model")
    out = "out.txt" if line.startswith(("lm", "translate")) else "out.packed"
    assert main([*line.replace("out", out).split(), "--skip-bad"]) == 1
    assert re.search(r"skipped 2 of 2 \w+, so nothing is left", capfd.readouterr().err)
    assert not Path(out).exists()


@pytest.mark.parametrize("form", [TREES, FORMS["equations"], (TREES[0], "(())\n")])
def test_fragment_banks(form):
    with skipping("2 of 4"):
        commands.fragments(write("s", "a!!d", form), "a.packed", skip_bad=True)
    commands.fragments(write("c", "ad", form), "b.packed")
    assert sides_of(stored("a.packed")) == sides_of(stored("b.packed"))
    assert {pack.id[0] for pack in stored("a.packed")} == {"1", "4"}


def test_linked_trees():
    trees = [write("s", "a!cde", TREES), write("t", "pq!st", TREES)]
    Path("l").write_text("0-0\n0-0\n0-0\n0-7\n0-0 1-1\n")
    with skipping("3 of 5 pairs"):
        commands.fragments(trees, "a.packed", links="l", skip_bad=True)
    assert [(pack.id, pack.count()) for pack in stored("a.packed")] == [("1", 1), ("5", 3)]
    with skipping("1 of 5 trees"):
        lines = list(commands.fragments_numbers("s", skip_bad=True))
    assert lines[1:3] == ["", "(S@0 (N@1 c))"]


def test_a_listing_keeps_the_place():
    commands.induce(write("s", "abc"), write("t", "pqr"), "r.packed")
    with skipping("1 of 3 sentences"):
        commands.lookup("r.packed", write("new", "a!c"), listing="out.pl", skip_bad=True)
    text = Path("out.pl").read_text()
    assert "% sentence 2\n% skipped\n% sentence 3\n" in text
    assert commands.count("out.pl") == 2


@pytest.mark.parametrize(("source", "reference"), [("!bc!e!", None), ("!bcde!", "pqr!tu")])
def test_translations_keep_their_places(source, reference):
    commands.induce(write("s", "abcdef"), write("t", "pqrstu"), "r.packed")
    right = reference and write("right", reference)
    with skipping("3 of 6 sentences"):
        done = commands.translate(
            "r.packed", write("new", source), "out", reference=right, skip_bad=True
        )
    with open_trees("out") as trees:
        found = [graph.id + graph.predicates[0] for graph in trees.graphs()]
    assert found == ["1_", "2q", "3r", "4_", "5t", "6_"]
    assert done.sentences == 3
    if reference:
        assert done.overlap == (3, 3, 3)
        with skipping("3 of 6 sentences"):
            best = commands.tune("r.packed", "new", "weights", reference=right, skip_bad=True)
        assert best.overlap == (3, 3, 3)
