"""Tables among other inputs: joined, told from Prolog text, and named in messages."""

from contextlib import suppress
from importlib.metadata import entry_points

import pytest

import packedfmt
from packedfmt import PackedError, commands
from packedfmt.cli import main

pytestmark = pytest.mark.filterwarnings("ignore:.*will mix packs")


def saved(folder, *texts):
    paths = [folder / f"part{n}" for n in range(len(texts))]
    for path, text in zip(paths, texts, strict=True):
        path.write_text(text)
    return paths


def test_joined_tables_keep_their_factors(tmp_path):
    parts = saved(tmp_path, "a|N ||| 's|P ||| 1\n", "b|N ||| &apos;s|P ||| 1\n")
    with pytest.warns(UserWarning, match="different escapes"):
        commands.convert(parts, tmp_path / "out.moses")
    assert (tmp_path / "out.moses").read_text() == (
        "a|N ||| &apos;s|P ||| 1\nb|N ||| &apos;s|P ||| 1\n"
    )


def test_a_bar_that_may_divide_factors_or_not_is_refused(tmp_path):
    parts = saved(tmp_path, "a|N ||| b|N ||| 1\n", "c&#124;d ||| e ||| 1\n")
    with pytest.raises(PackedError, match="with and without factors"):
        commands.convert(parts, tmp_path / "out.moses")


def test_joined_grammars_keep_their_escapes(tmp_path):
    texts = "[X] ||| a ||| b ||| 1\n", "[X] ||| -lsb- ||| &apos;s ||| 1\n"
    with pytest.warns(UserWarning, match="different escapes"):
        commands.convert(saved(tmp_path, *texts), tmp_path / "out.scfg")
    assert (tmp_path / "out.scfg").read_text() == "".join(texts)


@pytest.mark.parametrize(
    ("text", "format", "packs"),
    [
        ("% ||| % ||| 1\n% ||| per cent ||| 0.5\n", "moses", 2),
        ("a ||| b ||| nan\n", "moses", 1),
        ("% no rules yet\n", "prolog", 0),
        ("% a ||| b ||| 1\n:- encoding(utf8).\n", "prolog", 0),
    ],
)
def test_tables_are_told_from_comments(tmp_path, text, format, packs):
    with packedfmt.open(*saved(tmp_path, text)) as rules:
        assert (rules.format, len(list(rules))) == (format, packs)


def test_a_line_that_is_left_out_is_named_with_its_file(tmp_path):
    parts = saved(tmp_path, "a ||| b ||| 1\n", "a ||| b ||| 1\nc ||| d ||| x\n")
    with pytest.warns(UserWarning, match="left out") as caught:
        commands.convert(parts, tmp_path / "out.packed", skip_bad=True)
    assert "part1:2: " in str(caught[0].message)
    assert str(caught[-1].message) == "left out 1 rule"


def test_help_names_every_format(capsys):
    with suppress(SystemExit):
        main(["convert", "--help"])
    words = capsys.readouterr().out.replace(",", " ").split()
    ours = {e.name for e in entry_points(group="packedfmt.formats") if e.dist.name == "packedfmt"}
    assert "moses" in ours
    assert ours <= set(words)


def test_a_scored_table_keeps_its_factors(tmp_path):
    commands.score(*saved(tmp_path, "a|N ||| 's|P ||| 0.5\n"), tmp_path / "s.packed", max_size=1)
    commands.convert(tmp_path / "s.packed", tmp_path / "out.moses")
    assert (tmp_path / "out.moses").read_text().startswith("a|N [X] ||| 's|P [X] ||| 1.0 1.0")


def test_a_command_without_skip_bad_names_one_that_has_it(tmp_path):
    (path,) = saved(tmp_path, "a ||| b ||| 1\nc ||| d ||| x\n")
    with pytest.raises(PackedError, match=r"\(convert --skip-bad leaves"):
        commands.count(path)
    with pytest.raises(PackedError, match=r"\(--skip-bad leaves"):
        commands.convert(path, tmp_path / "out.packed")
