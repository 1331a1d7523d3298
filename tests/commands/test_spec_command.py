"""`packedfmt spec`."""

import re

import pytest

from packedfmt import commands
from packedfmt.cli import main
from places import ROOT
from specification import PARTS


def test_the_copy_is_whole_and_its_links_lead_inside_it(tmp_path):
    written = commands.spec(tmp_path)
    due = [*PARTS, *(path for path in (ROOT / "proto").rglob("*") if path.is_file())]
    assert {path.relative_to(tmp_path): path.read_bytes() for path in written} == {
        path.relative_to(ROOT): path.read_bytes() for path in due
    }
    links = [
        (page.parent / link).resolve()
        for page in tmp_path.rglob("*.md")
        for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text("utf-8"))
    ]
    assert links
    assert set(links) <= {path.resolve() for path in written}


def test_the_command_copies_once_and_replaces_nothing(tmp_path, capsys):
    folder = tmp_path / "new" / "format"
    assert main(["spec", "-o", str(folder)]) == 0
    assert f"start with {folder / 'SPEC.md'}" in capsys.readouterr().err
    (folder / "SPEC.md").write_text("mine")
    for taken in folder, folder / "SPEC.md":
        assert main(["spec", "-o", str(taken)]) == 2
        assert "is not an empty folder" in capsys.readouterr().err
    assert (folder / "SPEC.md").read_text() == "mine"


@pytest.mark.parametrize("name", ["", "-", "memory://format"])
def test_what_names_no_local_folder_is_refused(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(commands.UsageError, match="local folder"):
        commands.spec(name)
    assert not list(tmp_path.iterdir())


def test_the_originals_are_guarded(tmp_path, monkeypatch):
    monkeypatch.setattr("packedfmt.commands._spec._SHIPPED", tmp_path)
    (tmp_path / "proto").mkdir()
    with pytest.raises(commands.UsageError, match="is inside the input"):
        commands.spec(tmp_path / "proto" / "copy")
