"""`realise`, with a system that is trained on the examples."""

import random
import shutil

import pytest

from packedfmt import PackedError
from packedfmt.commands import UsageError, realise, train
from packedfmt.structures.treebanks import open_trees
from places import ROOT

EXAMPLES = ROOT / "examples"
ENGLISH = (EXAMPLES / "en.conllu").read_text("utf-8")
TEXTS = [line[9:] for line in ENGLISH.splitlines() if line.startswith("# text = ")]


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    folder = tmp_path_factory.mktemp("realise") / "system"
    train(EXAMPLES / "de.conllu", EXAMPLES / "en.conllu", folder)
    return folder


@pytest.fixture
def realised(system, tmp_path):
    def run(trees, **options):
        (tmp_path / "in.conllu").write_text(trees, "utf-8")
        realise(system, tmp_path / "in.conllu", tmp_path / "out", force=True, **options)
        return (tmp_path / "out").read_text("utf-8")

    return run


def shuffled(form, lemma, misc="_"):
    """The English trees in a random order. The arguments are templates for three columns."""
    chance, lines = random.Random(form), []
    for block in ENGLISH.strip().split("\n\n"):
        first, *rest = block.split("\n")
        rows = [row for row in (line.split("\t") for line in rest) if row[0].isdigit()]
        chance.shuffle(rows)
        ids = {row[0]: str(number) for number, row in enumerate(rows, 1)} | {"0": "0"}
        lines.append(first)
        for old, _, word, tag, _, features, head, relation, *_ in rows:
            own = form.format(word), lemma.format(word), tag, "_", features
            lines.append("\t".join([ids[old], *own, ids[head], relation, "_", misc]))
        lines.append("")
    return "\n".join([*lines, ""])


@pytest.mark.parametrize(
    "columns", [("_", "{}"), ("{}", "_"), ("wrong", "{}", "SpaceAfter=No")], ids=str
)
def test_order_forms_and_layout_make_no_difference(realised, columns):
    assert realised(shuffled(*columns), text=True).splitlines() == TEXTS
    assert realised(shuffled(*columns)) == realised(ENGLISH)


def test_the_trees_come_back_with_their_forms_and_text(system, tmp_path):
    (tmp_path / "in.conllu").write_text(shuffled("_", "{}"), "utf-8")
    assert realise(system, tmp_path / "in.conllu", tmp_path / "out.conllu.gz") == 12

    def read(path):
        with open_trees(path) as trees:
            graphs = trees.graphs(forms=True)
            return [(g.id, g.text, g.forms, g.heads, g.relations, g.features) for g in graphs]

    assert read(tmp_path / "out.conllu.gz") == read(EXAMPLES / "en.conllu")


def test_a_bad_tree_is_refused_or_keeps_its_place(realised):
    trees = ENGLISH.replace("5\tnsubj", "55\tnsubj", 1)
    with pytest.raises(PackedError, match=r"in\.conllu:12"):
        realised(trees)
    with pytest.warns(UserWarning, match="skipped"):
        lines = realised(trees, text=True, skip_bad=True).splitlines()
    assert lines == [TEXTS[0], "", *TEXTS[2:]]
    with pytest.warns(UserWarning, match="skipped"):
        assert "# skipped = yes" in realised(trees, skip_bad=True).split("\n\n")[1]


def test_nothing_is_overwritten(system, tmp_path):
    trees = shutil.copy(EXAMPLES / "en.conllu", tmp_path)
    with pytest.raises(PackedError, match="exists"):
        realise(system, EXAMPLES / "en.conllu", trees)
    for output in (trees, system / "weights.txt"):
        with pytest.raises(UsageError):
            realise(system, trees, output, force=True)


def test_only_a_sound_system_is_taken(system, tmp_path):
    with pytest.raises(PackedError, match="not a translation system"):
        realise(system / "rules.zarr", EXAMPLES / "en.conllu")
    copy = shutil.copytree(system, tmp_path / "copy")
    (copy / "order.bin").unlink()
    with pytest.raises(PackedError, match=r"order\.bin"):
        realise(copy, EXAMPLES / "en.conllu")


def test_the_command_reads_standard_input(system, cli):
    done = cli("realise", system, "-", "--text", stdin=shuffled("{}", "_").encode())
    assert done.stdout.decode().splitlines() == TEXTS


def test_an_address_is_refused_as_one(tmp_path):
    with pytest.raises(PackedError, match=r"^grpc://localhost:1: is an address"):
        realise("grpc://localhost:1", ROOT / "examples/en.conllu", tmp_path / "out")
