"""The functions that read and copy rule sets give what their commands give."""

import json
import sys
from pathlib import Path

import pytest

import packedfmt
from packedfmt import commands
from packedfmt.cli import main
from packedfmt.commands import UsageError
from packedfmt.induction import Options, induce

EXAMPLES = Path(__file__).parents[2] / "examples"
TREEBANK = [EXAMPLES / name for name in ("de.conllu", "en.conllu", "de-en.align")]
RULES = Path("rules.packed")


@pytest.fixture(autouse=True)
def rules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    packedfmt.write(RULES, induce(*TREEBANK))


@pytest.fixture
def printed(capfd):
    """Runs a command and gives its output. The functions called before it must have been silent."""

    def printed(line, *more, code=0):
        assert tuple(capfd.readouterr()) == ("", "")
        assert main([*line.split(), *more]) == code
        return capfd.readouterr().out

    return printed


def same(first, second):
    return Path(first).read_bytes() == Path(second).read_bytes()


def test_convert_joins(printed):
    assert commands.convert([RULES, EXAMPLES / "paper.pl"], Path("a"), output_format="jsonl") == 13
    printed("convert --to jsonl -o b rules.packed", str(EXAMPLES / "paper.pl"))
    assert same("a", "b")


@pytest.mark.parametrize(("flag", "packs"), [("", 12), ("--keep-order", 210)])
def test_convert_finds_packs(printed, flag, packs):
    commands.unpack(RULES, "lines.pl")
    assert commands.convert("lines.pl", "a.pl", keep_order=bool(flag)) == packs
    printed(f"convert lines.pl -o b.pl {flag}")
    assert same("a.pl", "b.pl")


def test_a_lost_option_is_a_python_warning():
    options = Options(punctuation=())
    packedfmt.write("own.packed", induce(*TREEBANK, options=options), options=options.for_header())
    with pytest.warns(UserWarning, match="^own.lemma does not record --punctuation"):
        commands.convert("own.packed", "own.lemma")


def test_count(printed):
    assert f"{commands.count(RULES, max_size=2)}\n" == printed("count rules.packed --max-size 2")
    lines = [f"{name}\t{number}" for name, number in commands.count_each(RULES, max_size=2)]
    assert lines == printed("count rules.packed --max-size 2 --each").splitlines()
    assert len(lines) == 12


def test_info(printed):
    facts = commands.info(RULES)
    assert (facts["rules"], facts["tables"]) == (210, {})
    assert facts | {"rules": "210", "tables": []} == json.loads(printed("info rules.packed --json"))


def test_show(printed):
    picture = commands.show(RULES, "s2", rule=1, features=True)
    assert f"{picture.text()}\n" == printed("show rules.packed s2 --rule 1 --features")
    commands.show(RULES, position=1, output=Path("a.svg"))
    assert Path("a.svg").read_text("utf-8") == printed("show rules.packed s2 --to svg")


def test_unpack(printed):
    commands.unpack(RULES, Path("a.pl"), max_size=2, skip=3, limit=40)
    text = printed("unpack rules.packed --max-size 2 --skip 3 --limit 40")
    assert Path("a.pl").read_text("utf-8") == text
    assert text.count("\nrule(") == 40


def test_verify(printed):
    assert commands.verify(RULES) == ((12, (), False), "rules.packed", "stream")
    assert printed("verify rules.packed") == "rules.packed: ok, 12 packs\n"
    RULES.write_bytes(RULES.read_bytes() + b"junk")
    [damage] = commands.verify(RULES, salvage=Path("a.packed")).report.damage
    listed = printed("verify rules.packed --salvage b.packed", code=1)
    assert listed == f"no pack lost: {damage.error.cause} [trailing-data]\n"
    assert same("a.packed", "b.packed")


def test_conformance(printed):
    names = [case.name for case in commands.conformance_cases(level=["core"], only=["R4.2"])]
    listed = printed("conformance --list --level core --only R4.2")
    assert names == [line.split("\t")[0] for line in listed.splitlines()]
    silent = [sys.executable, "-S", "-c", "pass"]
    [result] = commands.conformance(silent, only=names[:1], junit=Path("a.xml"))
    report = printed(f"conformance --only {names[0]} --", *silent, code=1)
    assert report.startswith(f"FAIL {result.check.name}: {result.failure.fault}\n")
    assert 'failures="1"' in Path("a.xml").read_text()


def test_conformance_export(printed):
    commands.conformance_export(Path("a"))
    printed("conformance --export b")
    assert same("a/manifest.json", "b/manifest.json")
    assert len(commands.conformance_cases(cases="a")) == len(commands.conformance_cases())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: commands.convert([], "a.pl"), "at least one input"),
        (
            lambda: commands.convert(RULES, "a.pl", input_format="tdl", before="a", after="b"),
            "both",
        ),
        (lambda: commands.show(RULES, "s1", output_format="png"), "text or svg"),
        (lambda: commands.show(RULES, "s1", color=True), "always or never"),
        (lambda: commands.conformance_cases(writer=["json"]), "no writer 'json'"),
    ],
)
def test_what_the_parser_would_refuse_is_refused(call, message):
    with pytest.raises(UsageError, match=message):
        call()


def test_a_string_is_not_taken_for_a_list_of_letters():
    with pytest.raises(TypeError, match="list of strings"):
        commands.conformance_cases(only="*cycle*")
