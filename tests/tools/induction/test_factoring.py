"""Induction with factored features and merged values."""

import itertools
from collections import Counter

import pytest

import packedfmt
from definition import brute_force
from packedfmt import Pack
from packedfmt.core.model.rule import instantiate
from packedfmt.induction import Options, induce
from packedfmt.structures.reading_options import ReadingOptions, ValueMerger, recorded_options
from packedfmt.tools.induction import batches
from packedfmt.tools.induction.factoring import unfactored
from places import ROOT
from tests.tools.induction.test_induction_workers import Elsewhere

FOLDER = ROOT / "examples"
NAMES = "de.conllu", "en.conllu", "de-en.align"
FILES = [FOLDER / name for name in NAMES]
ARGUMENTS = *FILES[:2], "--align", FILES[2]
MERGES = [("Case", ["Dat", "Acc"]), ("Number", ["Sing", "Plur"])]


def naive_rules(pack, names):
    """Each plain rule without each subset of its words' named features, and its size."""
    sides = pack.source.constraints, pack.target.constraints
    for root, selection, size, _ in brute_force(pack):
        features = {c[:2] for s in sides for c in s if c.label in selection and c.relation in names}
        for count in range(len(features) + 1):
            for dropped in itertools.combinations(features, count):
                kept = [[c for c in side if c[:2] not in dropped] for side in sides]
                line = str(instantiate(*kept, root, frozenset(selection), size))
                yield line, size + len(features) - count


@pytest.mark.parametrize("optional_unaligned", [False, True])
@pytest.mark.parametrize("names", [["Number"], ["Tense", "Case"]])
def test_a_pack_holds_each_rule_with_and_without_the_features(names, optional_unaligned):
    plain = induce(*FILES, options=Options(optional_unaligned=optional_unaligned))
    options = Options(optional_unaligned=optional_unaligned, factor=names)
    pairs = zip(plain, induce(*FILES, options=options), strict=True)
    for before, pack in itertools.islice(pairs, 9):  # The last three have too many subsets.
        assert Pack(pack.id, pack.source, pack.target, pack.roots) == pack
        rules = list(pack.rules())
        assert Counter((str(r), r.size) for r in rules) == Counter(naive_rules(before, names))
        assert pack.count() == len(rules)
        assert pack.count(max_size=3) == sum(rule.size <= 3 for rule in rules)
        assert pack.rule(len(rules) // 2) == rules[len(rules) // 2]
        assert list(unfactored(pack).rules()) == list(before.rules())


@pytest.mark.parametrize("optional_unaligned", [False, True])
def test_long_real_sentences_are_counted_and_skipped(shared, optional_unaligned):
    files = [shared / "data/pud-de-en" / name for name in NAMES]
    names = ["upos", "Case", "Number", "Gender", "Person", "Tense", "Mood"]
    packs = induce(*files, options=Options(factor=names, optional_unaligned=optional_unaligned))
    first = itertools.islice(packs, 100)
    for pack in sorted(first, key=lambda pack: len(pack.source.constraints))[-3:]:
        plain, count = unfactored(pack), pack.count()
        assert count > 2**60 * plain.count()
        assert len(pack.source.constraints) == len(plain.source.constraints)
        assert pack.rule(count - 1).source == plain.rule(plain.count() - 1).source
        assert pack.rule(count // 3) != pack.rule(count // 3 + 1)


@pytest.mark.parametrize(
    ("value", "merged"),
    [
        ("Dat", "Dat,Gen"),
        ("Acc,Dat", "Acc,Dat,Gen"),
        ("Gen,Dat", "Dat,Gen"),
        ("Nom,Acc", "Nom,Acc"),
    ],
)
def test_a_value_becomes_its_cluster(value, merged):
    assert ValueMerger([("Case", ["Gen", "Dat"])])._value("Case", value) == merged


def test_values_are_merged_on_both_sides_and_nothing_else_changes():
    spelt = {value: ",".join(sorted(values)) for _, values in MERGES for value in values}
    packs = induce(*FILES, options=Options(merge_values=MERGES))
    for before, pack in zip(induce(*FILES), packs, strict=True):
        for old, new in (before.source, pack.source), (before.target, pack.target):
            assert new.deps == old.deps
            assert [*new.constraints] == [
                (*c[:3], spelt.get(c.value, c.value)) for c in old.constraints
            ]


@pytest.mark.parametrize("factor", [[], ["Number"]])
def test_every_route_gives_the_same_packs(factor, tmp_path, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", 1000)
    options = Options(factor=factor, merge_values=MERGES)
    packs = list(induce(*FILES, options=options, workers=1))
    assert list(induce(*FILES, options=options, workers=Elsewhere())) == packs
    packedfmt.write(tmp_path / "a.zarr", induce(*FILES, options=options, workers=Elsewhere()))
    with packedfmt.open(tmp_path / "a.zarr") as stored:
        assert list(stored) == packs


@pytest.mark.parametrize("name", ["a.zarr", "a.packed"])
def test_the_options_are_recorded_and_unknown_names_get_a_warning(cli, tmp_path, name):
    (tmp_path / "t.tsv").write_text("Case\tDat,Acc\thim\nCase\tNom\the\nKasus\ta,b\n")
    more = "--factor", "Number,nsubj", "--merge-values", tmp_path / "t.tsv"
    said = cli("induce", *ARGUMENTS, *more, "-o", tmp_path / name).stderr.decode()
    assert [line.split("'")[1] for line in said.splitlines()] == ["Kasus", "nsubj"]
    with packedfmt.open(tmp_path / name) as rules:
        merges = [MERGES[0], ("Kasus", ["a", "b"])]
        assert recorded_options(rules.options) == ReadingOptions(merge_values=merges)
        assert rules.options["factor"] == "Number,nsubj"


@pytest.mark.parametrize("name", ["a.zarr", "a.packed"])
def test_misspelt_values_get_a_warning(cli, tmp_path, name):
    (table := tmp_path / "t.tsv").write_text("Number\tsing,plur\nNumber\tDual,Plur\n")
    said = cli("induce", *ARGUMENTS, "--merge-values", table, "-o", tmp_path / name).stderr
    [line] = said.decode().splitlines()
    assert "no word has a value of 'Number' among 'plur,sing'" in line


def test_the_lemma_is_not_factored(cli):
    assert b"lemma" in cli("induce", *ARGUMENTS, "--factor", "pred", "-o", "-", code=2).stderr


@pytest.mark.parametrize("text", ["[", "3", '[["Case",[1,2]]]', '[["Case","ab"]]'])
def test_a_broken_record_of_merges_is_refused(text):
    with pytest.raises(packedfmt.PackedError, match="merge-values"):
        recorded_options({"merge-values": text})


def test_features_count_towards_the_limit_on_contexts(tmp_path):
    words = (f"{n}\tw\tw\tX\t_\t_\t{min(n - 1, 1)}\tdep\t_\t_\n" for n in range(1, 2101))
    (tmp_path / "a.conllu").write_text("".join(words))
    (tmp_path / "links").write_text("\n")
    files = [tmp_path / name for name in ("a.conllu", "a.conllu", "links")]
    with pytest.raises(packedfmt.PackedError, match=r"a\.conllu:1: .*8,398 contexts"):
        list(induce(*files, options=Options(factor=["upos"])))


def test_lookup_finds_a_rule_without_the_feature_that_differs(cli, tmp_path):
    (tmp_path / "s.conllu").write_text("1\tHund\tHund\tNOUN\t_\tNumber=Dual\t0\troot\t_\t_\n")
    cli("induce", *ARGUMENTS, "--factor", "Number", "-o", tmp_path / "a.zarr")
    found = cli("lookup", tmp_path / "a.zarr", tmp_path / "s.conllu").stdout.decode()
    assert {line for line in found.splitlines() if line.startswith("rule")} == {
        "rule([pred(n(0),'Hund'),upos(n(0),'NOUN')],[pred(n(0),dog),upos(n(0),'NOUN')])."
    }
