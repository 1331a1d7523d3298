"""The functions that induce, look up, score and model give what their commands give."""

import json
from dataclasses import asdict
from pathlib import Path

import pytest

import packedfmt
from packedfmt import PackedError, commands
from packedfmt.cli import main
from packedfmt.commands import UsageError
from places import ROOT

DE, EN, LINKS = map(Path, ["examples/de.conllu", "examples/en.conllu", "examples/de-en.align"])
SPEC, CORPUS, CLUSTERS = (
    Path(f"examples/features/{n}.tsv") for n in ("spec", "corpus", "clusters")
)
RULES, OWN = Path("rules.zarr"), Path("own.txt")


@pytest.fixture(autouse=True)
def rules(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(ROOT / "examples")
    commands.induce(DE, EN, RULES, align=LINKS)


@pytest.fixture
def printed(capfdbinary):
    """Runs a command and gives its output. The functions called before it must have been silent."""

    def printed(line):
        assert tuple(capfdbinary.readouterr()) == (b"", b"")
        assert main(line.split()) == 0
        return capfdbinary.readouterr().out

    return printed


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("", {}),
        (f"--align {LINKS} --enhanced", {"align": LINKS, "enhanced": True}),
        ("--punctuation=, --obligatory obj,det", {"punctuation": [], "obligatory": ["obj", "det"]}),
        ("--factor Number --factor Case", {"factor": ["Number", "Case"]}),
        ("--optional-unaligned", {"optional_unaligned": True}),
        (f"--merge-values {CLUSTERS}", {"merge_values": CLUSTERS}),
    ],
)
def test_induce(printed, flags, keywords):
    assert commands.induce(DE, EN, OWN, output_format="stream", **keywords) == 12
    assert printed(f"induce {DE} {EN} -o - --to stream {flags}") == OWN.read_bytes()


def test_induce_saves_its_links(printed):
    commands.induce(DE, EN, "one.packed", write_links=OWN)
    assert printed(f"induce {DE} {EN} -o two.packed --write-links -") == OWN.read_bytes()
    assert len(OWN.read_text().splitlines()) == 12


def test_induce_warns_of_a_table_that_merges_nothing():
    OWN.write_text("Number\tSing\n")
    with pytest.warns(UserWarning, match="nothing is merged"):
        commands.induce(DE, EN, "out.packed", align=LINKS, merge_values=OWN)


@pytest.mark.parametrize("action", ["counts", "train"])
@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("", {}),
        ("--order 2 --no-end-markers", {"order": 2, "end_markers": False}),
        ("--punctuation det,punct", {"punctuation": ["det", "punct"]}),
    ],
)
def test_lm_counts_and_train(printed, action, flags, keywords):
    getattr(commands, f"lm_{action}")(EN, OWN, **keywords)
    assert b"chase" in OWN.read_bytes()
    assert printed(f"lm {action} {EN} {flags}") == OWN.read_bytes()


def test_lm_eval(printed):
    assert commands.lm_train(EN, OWN).order == 3
    with pytest.warns(UserWarning, match="another language"):
        rows = commands.lm_eval(OWN, DE, punctuation=["det"])
    assert len(rows) == 6
    shown = printed(f"lm eval {OWN} {DE} --punctuation det --json")
    assert json.loads(shown) == list(map(asdict, rows))


@pytest.mark.parametrize(("flags", "keywords"), [("", {}), ("--threshold 0", {"threshold": 0})])
def test_features(printed, flags, keywords):
    commands.features(SPEC, CORPUS, OWN, **keywords)
    assert (b"Acc,Dat" in OWN.read_bytes()) == (not keywords)
    assert printed(f"features {SPEC} {CORPUS} {flags}") == OWN.read_bytes()


@pytest.mark.parametrize("ignore", [False, True])
def test_lookup(printed, ignore):
    commands.lookup(RULES, DE, listing=OWN, max_size=2, ignore_features=ignore)
    assert commands.count(OWN) > 70
    flags = "--max-size 2" + " --ignore-features" * ignore
    assert printed(f"lookup {RULES} {DE} {flags}") == OWN.read_bytes()


def test_lookup_filters(printed):
    commands.lookup(RULES, DE, OWN, max_size=1, output_format="stream")
    with packedfmt.open(OWN) as kept:
        assert kept.count(1) > 0
    assert printed(f"lookup {RULES} {DE} --max-size 1 -o - --to stream") == OWN.read_bytes()


def test_lookup_indexes(printed):
    commands.lookup(RULES, index=True)
    [index] = RULES.rglob("lookup.index")
    made = index.read_bytes()
    index.unlink()
    printed(f"lookup {RULES} --index")
    assert index.read_bytes() == made


def test_score(printed):
    commands.score(RULES, OWN, max_size=2)
    assert b"pred(n(0),chase)" in OWN.read_bytes()
    assert printed(f"score {RULES} --max-size 2") == OWN.read_bytes()
    with pytest.raises(PackedError, match="the limit is 5"):
        commands.score(RULES, "more.tsv", max_rules=5)
    assert not Path("more.tsv").exists()


@pytest.mark.parametrize(
    ("name", "paths", "keywords", "message"),
    [
        ("induce", ["-", "-", "out.packed"], {}, "standard input"),
        ("induce", [DE, EN, "out.packed"], {"align": LINKS, "write_links": "x"}, "replaces"),
        ("induce", [DE, EN, "out.packed"], {"factor": ["pred"]}, "holds the lemma"),
        ("induce", [DE, OWN, "out.packed"], {"write_links": OWN, "force": True}, "is an input"),
        ("lm_counts", [OWN, OWN], {"force": True}, "is an input"),
        ("lm_train", [EN, "out.packed"], {}, "writes text"),
        ("lm_eval", ["-", "-"], {}, "standard input"),
        ("features", [SPEC, OWN, OWN], {"force": True}, "is an input"),
        ("lookup", [RULES], {}, "name the SENTENCES"),
        ("lookup", [RULES, DE], {"force": True}, "need -o"),
        ("lookup", [RULES, OWN], {"listing": OWN, "force": True}, "is an input"),
        ("score", [OWN, OWN], {"force": True}, "is an input"),
    ],
)
def test_bad_usage_loses_nothing(name, paths, keywords, message):
    OWN.write_text("kept")
    with pytest.raises(UsageError, match=message):
        getattr(commands, name)(*paths, **keywords)
    assert OWN.read_text() == "kept"
    assert not Path("out.packed").exists()


@pytest.mark.parametrize("command", [commands.lm_counts, commands.lm_train])
@pytest.mark.parametrize("text", ["", "\n\n"])
def test_a_treebank_without_sentences_gives_no_model(command, text):
    Path("empty").write_text(text)
    with pytest.raises(PackedError) as caught:
        command("empty", OWN)
    assert (caught.value.code, caught.value.path) == ("no-sentences", "empty")
    assert not OWN.exists()


def test_inducing_from_nothing_draws_a_warning():
    Path("empty").touch()
    with pytest.warns(UserWarning, match="hold no sentence"):
        assert commands.induce("empty", "empty", "none.packed") == 0
