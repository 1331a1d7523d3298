"""A bank of fragment pairs as a grammar for cdec, Joshua and Moses."""

import math
import random
import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter

import pytest

import packedfmt
from packedfmt import PackedError, commands
from packedfmt.structures.string_rules import string_rule
from packedfmt.tools.fragments.flattening import pair_label
from packedfmt.tools.fragments.unary_cycles import closing_steps
from tests.support.places import ROOT

PAIRS = [
    (
        "(S (NP John) (VP (V likes) (NP Mary)))",
        "(S (NP Marie) (VP (V plaît) (PP (P à) (NP Jean))))",
        "0-0 1-6 4-1",
    ),
    (
        "(S (NP Mary) (VP (V sees) (NP (D the) (N dog))))",
        "(S (NP Marie) (VP (V voit) (NP (D le) (N chien))))",
        "0-0 1-1 2-2 3-3 4-4 6-6",
    ),
    (
        "(S (NP (D the) (N cat)) (VP (V swims)))",
        "(S (NP (D le) (N chat)) (VP (V nage)))",
        "0-0 1-1 3-3 4-4 5-5",
    ),
    (
        "(S (NP Mary) (VP (V is) (AP hungry)))",
        "(S (NP Marie) (VP (V a) (NP faim)))",
        "0-0 1-1 2-2 4-4",
    ),
]


def make_bank(folder, pairs=PAIRS, name="bank.packed"):
    files = [folder / each for each in ("source.mrg", "target.mrg", "links")]
    for file, lines in zip(files, zip(*pairs, strict=True), strict=True):
        file.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    commands.fragments(files[:2], folder / name, links=files[2])
    return folder / name


def exported(bank, format="scfg", **choices):
    output = bank.with_name(f"out.{format}")
    commands.convert(bank, output, output_format=format, force=True, **choices)
    return output


def rules_of(grammar):
    """The probability of each rule, by its label, source and target."""
    rules = {}
    for line in grammar.read_text(encoding="utf-8").splitlines():
        label, source, target, costs = line.split(" ||| ")[:4]
        assert (label[1:-1], source, target) not in rules
        rules[label[1:-1], source, target] = math.exp(-float(costs.split()[1]))
    return rules


def test_pairs_that_flatten_alike_add_their_probabilities(tmp_path):
    pairs = [
        ("(S (A a) (B b))", "(S (B y) (A x))", "0-0 1-2"),
        ("(S (C (A a) b))", "(S y (A x))", "0-0 2-1"),
        ("(S (A a) c)", "(S (A z) c)", "0-0 1-1"),
    ]
    assert rules_of(exported(make_bank(tmp_path, pairs))) == pytest.approx(
        {
            ("A", "a", "x"): 2 / 3,
            ("A", "a", "z"): 1 / 3,
            ("S", "[A,1] b", "y [A,1]"): 2 / 6,
            ("S", "a b", "y x"): 2 / 6,
            ("S", "[A,1] c", "[A,1] c"): 1 / 6,
            ("S", "a c", "z c"): 1 / 6,
        }
    )


def test_variables_ascend_in_the_source_and_two_categories_make_one_label(tmp_path):
    rules = rules_of(exported(make_bank(tmp_path), max_size=1))
    assert rules["S", "[NP,1] likes [NP,2]", "[NP,2] plaît à [NP,1]"] == pytest.approx(1 / 4)
    assert ("VP", "is [AP/NP,1]", "a [AP/NP,1]") in rules
    assert rules["AP/NP", "hungry", "faim"] == 1


def test_moses_gets_labels_on_the_target_side_and_links_as_an_alignment(tmp_path):
    lines = exported(make_bank(tmp_path), "moses", max_size=1).read_text("utf-8").splitlines()
    assert (
        "[X][NP] likes [X][NP] [X] ||| [X][NP] plaît à [X][NP] [S] "
        "||| 0.25 0.25 ||| 0-3 2-0 ||| 4 4 1"
    ) in lines


@pytest.mark.parametrize("size", [1, 2, None])
def test_the_probabilities_of_a_label_sum_to_one(tmp_path, size):
    sums = Counter()
    for (label, *_), probability in rules_of(exported(make_bank(tmp_path), max_size=size)).items():
        sums[label] += probability
    assert sums == pytest.approx(dict.fromkeys(["S", "NP", "VP", "V", "N", "AP/NP"], 1))


def test_counts_on_disk_equal_those_in_memory(tmp_path, monkeypatch):
    bank = make_bank(tmp_path)
    expected = exported(bank).read_bytes()
    monkeypatch.setattr("packedfmt.tools.fragments.string_grammar._HELD_RULES", 2)
    assert exported(bank).read_bytes() == expected


@pytest.mark.parametrize("format", ["moses", "scfg"])
def test_every_way_to_the_grammar_gives_the_same_bytes(tmp_path, format):
    bank, output = make_bank(tmp_path), tmp_path / "other"
    expected = exported(bank, format, max_size=2).read_bytes()

    commands.score(bank, output, max_size=2, output_format=format)
    assert output.read_bytes() == expected

    commands.score(bank, tmp_path / "two.zarr", max_size=2)
    assert exported(tmp_path / "two.zarr", format).read_bytes() == expected
    commands.score(bank, tmp_path / "all.zarr")
    assert exported(tmp_path / "all.zarr", format, max_size=2).read_bytes() == expected

    with packedfmt.open(bank) as packs:
        packedfmt.write(tmp_path / "no-options.pl", packs, options={})
    assert exported(tmp_path / "no-options.pl", format, max_size=2).read_bytes() == expected

    halves = [make_bank(tmp_path, PAIRS[n::2], f"{n}.packed") for n in (0, 1)]
    commands.convert(halves, output, output_format=format, max_size=2, force=True)
    assert output.read_bytes() == expected

    for half in halves:
        commands.score(half, half.with_suffix(".zarr"), max_size=2)
    scored = [half.with_suffix(".zarr") for half in halves]
    commands.convert(scored, output, output_format=format, force=True)
    assert output.read_bytes() == expected


def test_what_is_left_of_a_scored_bank_keeps_its_probabilities(tmp_path):
    bank = make_bank(tmp_path)
    whole = rules_of(exported(bank, max_size=1))
    commands.score(bank, tmp_path / "scored.zarr", max_size=1)
    with packedfmt.open(tmp_path / "scored.zarr") as packs:
        packedfmt.write(tmp_path / "some.packed", list(packs)[::2], options=packs.options)
    some = rules_of(exported(tmp_path / "some.packed"))
    assert 0 < len(some) < len(whole)
    assert some == pytest.approx({rule: whole[rule] for rule in some})


def test_by_sides_conditions_on_the_flat_sides(tmp_path):
    pairs = [(f"(N {source})", f"(N {target})", "0-0") for source, target in ("ax", "ay", "by")]
    bank, output = make_bank(tmp_path, [*pairs, pairs[0]]), tmp_path / "sides.moses"
    commands.score(bank, output, by_sides=True, output_format="moses")
    assert [line.split(" ||| ")[2] for line in output.read_text().splitlines()] == [
        "1 0.666666666667",
        "0.5 0.333333333333",
        "0.5 1",
    ]
    commands.score(bank, tmp_path / "sides.zarr", by_sides=True)
    assert exported(tmp_path / "sides.zarr", "moses").read_bytes() == output.read_bytes()


CYCLIC = [
    ("(S (VP (V go)))", "(S (VP (V va)))", "0-0 1-1"),
    ("(S (VP (V run)))", "(S (VP (V cours)))", "0-0 1-1"),
    ("(VP (S (V eat)))", "(VP (S (V mange)))", "0-0 1-1"),
    ("(NP (NP tea))", "(NP le (NP thé))", "0-0 1-1"),
]


def test_the_rarest_rule_of_a_unary_cycle_is_left_out_with_a_warning(tmp_path, cli):
    done = cli(
        "convert", "-", "--to", "scfg", "-o", "-", stdin=make_bank(tmp_path, CYCLIC).read_bytes()
    )
    unary = [line for line in done.stdout.decode().splitlines() if ",1]" in line]
    assert [line.split(" ||| ")[:2] for line in unary] == [["[S]", "[VP,1]"]]
    assert b"left out 2 unary rules" in done.stderr


def test_no_cycle_is_left_and_no_step_is_left_out_needlessly():
    def has_cycle(steps):
        try:
            graph = {upper: [b for a, b in steps if a == upper] for upper, _ in steps}
            TopologicalSorter(graph).prepare()
        except CycleError:
            return True
        return False

    chance = random.Random(1)
    for _ in range(50):
        counts = {tuple(chance.choices("ABCDEF", k=2)): chance.randrange(3) for _ in range(12)}
        closing = closing_steps(counts)
        kept = counts.keys() - closing
        assert not has_cycle(kept)
        assert all(has_cycle({*kept, step}) for step in closing)


AWKWARD = ["", ",", "%2C", "A/B", "A", "B", "/", "[1]", "a|b", "|||", "''", "Goal", "GOAL", "<s>"]


def test_no_two_pairs_of_categories_share_a_label():
    labels = [pair_label(source, target) for source in AWKWARD for target in AWKWARD]
    assert len(set(labels)) == len(labels)
    assert all(re.fullmatch(r"[\w%/]+", label) for label in labels)
    assert not {"Goal", "GOAL"}.intersection(labels)


@pytest.mark.parametrize("format", ["moses", "scfg"])
def test_words_that_look_like_syntax_stay_words(tmp_path, format):
    words = ("[X,1]", "|||", "[b]", "a|b", "<s>", "&amp;")
    tree = f"(, {' '.join(words)})"
    with packedfmt.open(exported(make_bank(tmp_path, [(tree, tree, "0-0")]), format)) as packs:
        (rule,) = map(string_rule, packs)
    assert rule[1:] == ("%2C", words, words)


def test_a_rule_with_more_variables_than_cdec_takes_is_refused_or_left_out(tmp_path):
    tree = f"(S {'(A a)' * 100})"
    bank = make_bank(tmp_path, [(tree, tree, " ".join(f"{n}-{n}" for n in range(101)))])
    with pytest.raises(PackedError, match="100 variables"):
        exported(bank, max_size=1)
    with pytest.warns(UserWarning, match="left out"):
        grammar = exported(bank, max_size=1, skip_bad=True)
    assert list(rules_of(grammar)) == [("A", "a", "a")]
    with pytest.raises(PackedError, match="give --max-size"):
        exported(bank)
    with pytest.raises(PackedError, match="more than 100 fragment"):
        commands.score(bank, tmp_path / "few", max_size=1, max_rules=100, output_format="scfg")


def test_a_bank_without_translations_is_refused(tmp_path):
    commands.fragments(ROOT / "examples/trees/en.mrg", tmp_path / "dop.packed")
    with pytest.raises(PackedError, match="no target"):
        exported(tmp_path / "dop.packed", max_size=1)
