"""A folder's later file is named when the reader fails to say whether it is its own."""

import pytest
from packedfmt.converters import equations

from packedfmt import PackedError
from packedfmt.induction import open_trees

TREE = "(S (V[up=down] rains[up-pred='rain<>']))\n"


def test_a_readers_refusal_names_the_file(tmp_path):
    (tmp_path / "1").write_text(TREE)
    (tmp_path / "2").write_text("(S (V rains))\n")
    with open_trees(tmp_path) as trees, pytest.raises(PackedError, match="have none") as caught:
        list(trees.graphs())
    assert (caught.value.code, caught.value.path) == ("unknown-format", str(tmp_path / "2"))


def test_a_readers_crash_names_the_file(tmp_path, monkeypatch):
    (tmp_path / "1").write_text(TREE)
    (tmp_path / "2").write_text("odd\n")
    monkeypatch.setattr(equations, "recognizes", lambda head: head == TREE or 1 / 0)
    with open_trees(tmp_path) as trees, pytest.raises(PackedError, match="ZeroDivision") as caught:
        list(trees.graphs())
    assert caught.value.path == str(tmp_path / "2")
