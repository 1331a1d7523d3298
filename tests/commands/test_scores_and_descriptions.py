"""What the commands do with scores, notes and descriptions."""

import json
import subprocess
import sys
import warnings
from pathlib import Path

import pytest

import packedfmt
import packedfmt.cli
import release
from packedfmt import Dep, Description, Pack, PackedError, Side, commands
from packedfmt._base.errors import UsageError
from places import ROOT

EXAMPLES = ROOT / "examples"
TREES = [str(EXAMPLES / name) for name in ("de.conllu", "en.conllu")]
LINKS = str(EXAMPLES / "de-en.align")
PHRASES = [str(EXAMPLES / "trees" / name) for name in ("en.mrg", "nl.mrg", "en-nl.links")]
SIDES = [Side([Dep(0)], [(0, "pred", 0, word)]) for word in ("Hund", "dog")]
RICH = Pack("a", *SIDES, scores={"z": "-0.0", "p(t|s)": ".5"}, notes={"seen": 'it\'s\n"5%"\x1b'})
PLAIN = Pack("b", *SIDES)
ABOUT = Description(("z", "p(t|s)"), "de", "en", "MIT", "Größe\nline two")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def printed(capfd):
    def printed(*words):
        assert packedfmt.cli.main([*map(str, words)]) == 0
        return capfd.readouterr().out

    return printed


def stored(path):
    with packedfmt.open(path) as rules:
        return rules.header.description, list(rules)


@pytest.mark.parametrize("name", ["a.pl", "a.jsonl"])
def test_text_keeps_everything(name):
    packedfmt.write(name, [RICH, PLAIN, RICH], options=ABOUT.options())
    commands.convert(name, "b.packed")
    assert stored("b.packed") == (ABOUT, [RICH, PLAIN, RICH])
    assert list(stored("b.packed")[1][0].scores) == ["z", "p(t|s)"]


@pytest.mark.slow
def test_the_first_release_reads_both_texts(tmp_path):
    old = release.built(tmp_path / "release")
    (old / "packedfmt/converters").symlink_to(old / "converters")
    for name in "a.pl", "a.jsonl":
        packedfmt.write(name, [RICH, PLAIN], options=ABOUT.options())
        command = [sys.executable, "-m", "packedfmt", "unpack", tmp_path / name]
        lines = subprocess.check_output(command, cwd=old, text=True).splitlines()
        assert lines[2:] == [str(PLAIN.rule(0))] * 2


def test_json_lines_never_gives_scores_to_another_pack():
    packedfmt.write("a.jsonl", [RICH, PLAIN, RICH])
    header, remarks, first, second, *_ = Path("a.jsonl").read_text().splitlines(keepends=True)
    Path("b.jsonl").write_text(header + remarks + second + remarks)
    with pytest.warns(UserWarning, match="b.jsonl:2: the pack 'a' does not follow") as caught:
        assert commands.convert("b.jsonl", "b.pl") == 1
    assert stored("b.pl")[1] == [PLAIN]
    assert len(caught) == 1
    Path("c.jsonl").write_text(remarks + first)
    assert stored("c.jsonl") == (Description(), [RICH])
    for old, new, code in ("score:z", "z", "malformed"), ("-0.0", "low", "bad-score"):
        Path("d.jsonl").write_text(header + remarks.replace(old, new) + first)
        with pytest.raises(PackedError) as refused:
            stored("d.jsonl")
        assert (refused.value.code, refused.value.line) == (code, 2)


@pytest.mark.parametrize("form", ["enumerated", "lemma"])
def test_what_an_output_drops_is_warned_of_once(form):
    packedfmt.write("a.packed", [PLAIN, RICH, RICH], options=ABOUT.options())
    with pytest.warns(UserWarning, match="^out drops") as caught:
        commands.convert("a.packed", "out", output_format=form)
    (warning,) = caught
    assert "the scores, notes, languages, licence and origin;" in str(warning.message)
    packedfmt.write("b.packed", [PLAIN])
    with warnings.catch_warnings(action="error"):
        commands.convert("b.packed", "plain", output_format=form)


@pytest.mark.parametrize("append", [False, True])
def test_joining_loses_no_column_and_no_licence(printed, append):
    other = Pack("c", *SIDES, scores={"count": 2, "z": 1})
    packedfmt.write("a.zarr", [RICH], options=ABOUT.options())
    about = ABOUT._replace(score_columns=("count", "z"), licence="CC0-1.0")
    packedfmt.write("b.pl", [other], options=about.options())
    with pytest.warns(UserWarning, match="unset: set:licence is 'CC0-1.0' or 'MIT'$"):
        commands.convert(["a.zarr", "b.pl"][append:], "a.zarr", append=append, force=not append)
    joined = ABOUT._replace(score_columns=("z", "p(t|s)", "count"), licence=None)
    assert stored("a.zarr") == (joined, [RICH, other])
    assert printed("info", "a.zarr").splitlines()[-4:] == [
        "languages    from de, to en",
        "licence      mixed (CC0-1.0 | MIT)",
        "origin       Größe\\nline two",
        "scores       z, p(t|s), count",
    ]
    commands.convert("a.zarr", "c.pl", licence="MIT", origin="")
    with packedfmt.open("c.pl") as rules:
        assert rules.options == joined._replace(licence="MIT", origin=None).options()


@pytest.mark.parametrize(
    "words",
    [
        ["convert", EXAMPLES / "paper.pl"],
        ["induce", *TREES, "--align", LINKS, "--workers", 1],
        ["fragments", PHRASES[0]],
        ["score", EXAMPLES / "paper.pl"],
    ],
)
def test_a_command_describes_its_output(printed, words):
    flags = "--source-language de --target-language en --license MIT --origin here"
    printed(*words, *flags.split(), "-o", "out.packed")
    facts = json.loads(printed("info", "out.packed", "--json"))
    assert [facts[name] for name in Description._fields[1:]] == ["de", "en", "MIT", "here"]


def test_show_prints_scores_and_notes_inertly():
    lines = packedfmt.show(RICH).text().splitlines()
    start = lines.index("scores:")
    assert lines[start + 1 : start + 4] == [
        "   z=-0.0   p(t|s)=.5",
        "note seen:",
        '   it\'s\\xa\\"5%"\\x1b\\',
    ]


@pytest.mark.parametrize("output", ["out.zarr", "out.pl"])
def test_induce_keeps_sentences(output):
    words = "1\tEr\ter\tPRON\t_\t_\t2\tnsubj\t_\t_\n2\tging\tgehen\tVERB\t_\t_\t0\troot\t_\t_\n\n"
    Path("de.conllu").write_bytes(f"# text_en = no\n# text = Er ging.\n{words}".encode())
    Path("xx.conllu").write_bytes(words.replace("\n", "\r\n").encode())
    Path("links").write_text("0-0 1-1\n")
    commands.induce("de.conllu", "xx.conllu", output, align="links", keep_sentences=True)
    commands.induce("de.conllu", "xx.conllu", "plain.pl", align="links")
    (noted,), (plain,) = stored(output)[1], stored("plain.pl")[1]
    assert noted.notes == {"source-sentence": "Er ging.", "target-sentence": "Er ging"}
    assert (noted.source, noted.target, plain.notes) == (plain.source, plain.target, {})


@pytest.mark.parametrize("kind", ["dependencies", "trees", "tree pairs"])
def test_score_stores_its_lines_as_packs(kind):
    if kind == "dependencies":
        commands.induce(*TREES, "in.packed", align=LINKS, licence="MIT", punctuation=["pnct"])
    elif kind == "trees":
        commands.fragments(PHRASES[0], "in.packed", licence="MIT")
    else:
        commands.fragments(PHRASES[:2], "in.packed", links=PHRASES[2], licence="MIT")
    commands.score("in.packed", "lines.tsv", max_size=2)
    commands.score("in.packed", "out", max_size=2, output_format="archive")
    about, packs = stored("out")
    assert about == Description(("count", "p(t|s)", "p(s|t)"), licence="MIT")
    rows = ["\t".join([*pack.scores.values(), *map(str, pack.rules())]) for pack in packs]
    assert rows == Path("lines.tsv").read_text().splitlines()
    assert commands.info("in.packed")["options"].items() <= commands.info("out")["options"].items()


def test_lookup_finds_scored_rules_and_keeps_their_scores():
    commands.induce(*TREES, "in.packed", align=LINKS)
    commands.score("in.packed", "scored.zarr", max_size=2)
    Path("one.conllu").write_text(Path(TREES[0]).read_text().partition("\n\n")[0] + "\n")
    commands.lookup("in.packed", "one.conllu", listing="all.pl", max_size=2)
    commands.lookup("scored.zarr", "one.conllu", "fitting.packed")
    fitting = stored("fitting.packed")[1]
    assert sum(int(pack.scores["count"]) for pack in fitting) == commands.count("all.pl") > 3
    assert set(fitting) < set(stored("scored.zarr")[1])


def test_score_writes_lines_unless_a_rule_set_is_asked_for():
    commands.score(EXAMPLES / "paper.pl", "lines.pl")
    assert Path("lines.pl").read_text().startswith("1\t")
    with pytest.raises(UsageError, match="give --to"):
        commands.score(EXAMPLES / "paper.pl", "lines.tsv", licence="MIT")


def test_score_keeps_a_users_option_whatever_its_name():
    with packedfmt.open(ROOT / "examples/paper.pl") as packs:
        packedfmt.write("own.packed", packs, options={"lab:run": "7", "moses:layout": "x"})
    commands.score("own.packed", "own.zarr", max_size=1)
    with packedfmt.open("own.zarr") as scored:
        assert set(scored.options) == {"lab:run", "set:score-columns"}
