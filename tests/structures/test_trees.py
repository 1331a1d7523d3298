"""The interface that graph readers share, and induction from f-structures through it."""

import gzip
import pickle

import pytest

from packedfmt import PackedError
from packedfmt.induction import induce
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.transfer.matching.query import query_of
from places import ROOT

EXAMPLES = ROOT / "examples"
FSTRUCTURES = [EXAMPLES / "xle" / name for name in ("de.pl", "en.pl", "de-en.align")]


def fstructure(word):
    return f"fstructure(s,[],[],[],[cf(1,eq(attr(var(0),'PRED'),semform({word},0,[],[])))],[]).\n"


def conllu(word):
    return f"1\t{word}\t{word}\tX\t_\t_\t0\troot\t_\t_\n\n"


def words(path):
    with open_trees(path) as trees:
        return [graph.predicates[0] for graph in trees.graphs()]


@pytest.mark.parametrize("sentence", [fstructure, conllu])
def test_a_folder_is_read_in_natural_order(tmp_path, sentence):
    (tmp_path / "S10").write_text(sentence("c") + sentence("d"))
    (tmp_path / "S2").write_text(sentence("a"))
    (tmp_path / "s03.gz").write_bytes(gzip.compress(sentence("b").encode()))
    size = sum(path.stat().st_size for path in tmp_path.iterdir())
    for name in ".DS_Store", "S2~", "README.md":
        (tmp_path / name).write_text("not a tree")
    assert words(tmp_path) == ["a", "b", "c", "d"]
    with open_trees(tmp_path) as trees:
        assert trees.progress() == (0, size)
        treebank, passages = pickle.loads(pickle.dumps((trees.treebank, list(trees.passages()))))
        assert trees.progress() == (size, size)
    assert treebank.graph(passages[1]).predicates == ["b"]


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("\n" + fstructure("a b"), "syntax-error", 2),
        ("", "empty-sentence", None),
        (conllu("a"), "unknown-format", 1),
    ],
)
def test_errors_name_the_file_in_the_folder(tmp_path, text, code, line):
    (tmp_path / "1.pl").write_text(fstructure("a"))
    (tmp_path / "2.pl").write_text(text)
    with pytest.raises(PackedError) as caught:
        words(tmp_path)
    error = caught.value
    assert (error.path, error.code, error.line) == (str(tmp_path / "2.pl"), code, line)


def test_a_folder_must_hold_files(tmp_path):
    with pytest.raises(PackedError, match="no files"):
        words(tmp_path)
    (tmp_path / "inner").mkdir()
    with pytest.raises(PackedError, match="inner: is a folder"):
        words(tmp_path)


@pytest.mark.parametrize(
    "files", [FSTRUCTURES, [EXAMPLES / name for name in ("de.conllu", "en.conllu", "de-en.align")]]
)
def test_a_sentence_has_the_constraints_of_its_pack(files):
    with open_trees(files[0]) as trees:
        sentences = [query_of(graph, ["punct"]).constraints for graph in trees.graphs()]
    assert sentences == [pack.source.constraints for pack in induce(*files)]


def test_links_name_var_numbers(tmp_path):
    source, target, _ = FSTRUCTURES
    links = tmp_path / "links"
    for line in "0-0 4-2 5-3", "0-0 1-2 2-3":
        links.write_text(line)
        [pack] = induce(source, target, links)
        assert pack.count() == 6
        assert str(pack.rule(5)) == (
            "rule([pred(n(0),'Maus'),num(n(0),pl)],[pred(n(0),mouse),num(n(0),pl)])."
        )
    links.write_text("0-0 4-1")
    with pytest.raises(
        PackedError, match=r"4-1 names no node of the target, which has 0 .chase., 2"
    ):
        list(induce(source, target, links))


def test_every_real_pair_induces(shared):
    folder = shared / "data" / "xle"
    pairs = [line.split("\t") for line in (folder / "pairs.tsv").read_text().splitlines()]
    assert len(pairs) == 28
    for source, target in pairs:
        [pack] = induce(folder / source, folder / target)
        assert pack.count() == len(list(pack.rules())) > 0


def test_the_aligners_links_can_be_given_back(tmp_path, shared):
    source, target = shared / "data/xle/de/D0000.pl", shared / "data/xle/en/E0000.pl"
    found = []
    packs = list(induce(source, target, on_links=found.extend))
    with open_trees(target) as trees:
        assert {j for _, j in found} <= set(next(trees.graphs()).link_names())
    (links := tmp_path / "links").write_text(" ".join(f"{i}-{j}" for i, j in found))
    assert found
    assert list(induce(source, target, links)) == packs


@pytest.mark.parametrize(("names", "warns"), [("023", True), ("012", False), ("abc", False)])
def test_folders_out_of_step_get_a_warning(cli, tmp_path, names, warns):
    for side, files in ("de", "012"), ("en", names):
        (tmp_path / side).mkdir()
        for name in files:
            (tmp_path / side / name).write_text(conllu("a"))
    said = cli("induce", "de", "en", "-o", "rules.pl", cwd=tmp_path).stderr
    assert said == b"packedfmt: warning: de/2 is paired by position with en/3\n" * warns
