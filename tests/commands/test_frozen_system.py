"""A system that version 1 of `train` stored keeps working."""

import tarfile

import pytest

from packedfmt import commands
from places import ROOT

EXAMPLES = ROOT / "examples"
BEGINNING = ["Dogs chase cats.", "The old man is reading a book."]


@pytest.fixture(scope="module")
def system(tmp_path_factory):
    folder = tmp_path_factory.mktemp("frozen")
    with tarfile.open(ROOT / "tests/frozen/system-1.tar.xz") as files:
        for member in filter(tarfile.TarInfo.isfile, files):
            (path := folder / member.name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(files.extractfile(member).read())
    return folder / "system"


@pytest.mark.parametrize(
    ("command", "trees"), [(commands.translate, "de.conllu"), (commands.realise, "en.conllu")]
)
def test_it_writes_its_sentences(system, tmp_path, command, trees):
    command(system, EXAMPLES / trees, tmp_path / "out.txt", text=True)
    assert (tmp_path / "out.txt").read_text("utf-8").splitlines()[:2] == BEGINNING


def test_its_trees_name_its_rules(system, tmp_path):
    commands.translate(system, EXAMPLES / "de.conllu", tmp_path / "out.conllu")
    assert "# rule_1 = rule([pred(n(0)," in (tmp_path / "out.conllu").read_text("utf-8")
