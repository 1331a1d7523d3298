"""`commands.fragments` gives what the command gives."""

import pytest

import packedfmt
from packedfmt import commands
from places import ROOT

TREES = ROOT / "examples/trees"
EN, NL, LINKS = TREES / "en.mrg", TREES / "nl.mrg", TREES / "en-nl.links"
ANALYSES = [ROOT / "examples/equations/en.trees", ROOT / "examples/equations/de.trees"]


@pytest.mark.parametrize(
    ("trees", "options", "words"),
    [
        (EN, {}, [EN]),
        ([EN, NL], {"links": LINKS}, [EN, NL, "--links", LINKS]),
        (ANALYSES, {"discard": True}, [*ANALYSES, "--discard"]),
    ],
    ids=["dop", "dot", "lfg-dop"],
)
def test_the_bank_is_the_commands(trees, options, words, cli, tmp_path):
    ours, theirs = tmp_path / "ours.packed", tmp_path / "theirs.packed"
    written = commands.fragments(trees, ours, **options)
    cli("fragments", *words, "-o", theirs)
    assert ours.read_bytes() == theirs.read_bytes()
    with packedfmt.open(ours) as packs:
        assert written == sum(1 for _ in packs) > 0


def test_the_numbers_are_the_commands(cli):
    printed = cli("fragments", NL, "--numbers").stdout.decode()
    assert list(commands.fragments_numbers(NL)) == printed.splitlines() != []


@pytest.mark.parametrize(
    ("trees", "options", "message"),
    [
        ([], {}, "name the trees"),
        (["-", "-"], {}, "standard input"),
        (EN, {"links": LINKS}, "go together"),
        ([EN, NL], {}, "name their folder"),
        (EN, {"discard": True}, "holds none"),
        ([EN, NL], {"links": LINKS, "discard": True}, "does not go with"),
    ],
)
def test_bad_usage_writes_nothing(trees, options, message, tmp_path):
    with pytest.raises(commands.UsageError, match=message):
        commands.fragments(trees, tmp_path / "bank.packed", **options)
    assert not list(tmp_path.iterdir())
