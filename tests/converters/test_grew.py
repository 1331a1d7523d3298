"""What is written for Grew, and what is refused. test_grew_program.py runs the real Grew."""

import re

import pytest
from packedfmt.converters import grew
from packedfmt.converters.grew import ranking

import packedfmt
from packedfmt import Dep, Pack, PackedError, Side, commands
from packedfmt.core.model.header import Header


def word(source, target, *features, scores=()):
    sides = [(0, "pred", 0, source), *((0, name, 0, value) for name, value in features)]
    return Pack(
        "w", Side([Dep(0)], sides), Side([Dep(0)], [(0, "pred", 0, target)]), scores=dict(scores)
    )


def star(source, target, dependents=1):
    """Leaves are optional, and `source` and `target` give the top's constraints."""
    tree = [Dep(0, range(1, dependents + 1))]
    leaves = [(at, "pred", at, f"w{at}") for at in range(1, dependents + 1)]
    sides = ([(0, "pred", 0, "top"), *side, *leaves] for side in (source, target))
    return Pack("star", *(Side(tree, side) for side in sides), roots=[0])


@pytest.fixture
def system(tmp_path):
    def written(*packs, **choices):
        packedfmt.write(tmp_path / "r.grs", packs, force=True, **choices)
        return (tmp_path / "r.grs").read_text(encoding="utf-8")

    return written


def targets(text):
    return re.findall(r'T0\.lemma="(.*?)";', text)


def test_a_rule_replaces_its_words_and_opens_its_variable(system):
    pack = star([(0, "Number[psor]", 0, "Sing"), (0, "obl:tmod", 0, 1)], [(0, "obj", 0, 1)])
    rule = re.search(r"rule r1 \{(.*)\}\s+strat first", system(pack, max_size=1), re.DOTALL)[1]
    assert " ".join(rule.split()) == (
        'pattern { S0 [lemma="top", Number__psor="Sing", _state="open"]; X0 [_state="waiting"]; '
        'S0 -["obl:tmod"]-> X0; } without { S0 -> Z; Z [_state="waiting"] } '
        'commands { add_node T0 :> S0; T0.form="top"; T0.lemma="top"; T0.upos="X"; '
        'unorder X0; insert X0 :> T0; X0._state="open"; add_edge T0 -["obj"]-> X0; '
        "shift S0 ==> T0; del_node S0; }"
    )


def test_duplicates_are_merged_and_the_commoner_comes_first(system):
    assert targets(system(word("a", "rare"), word("a", "usual"), word("a", "usual"))) == [
        "usual",
        "rare",
    ]


def test_rules_that_differ_only_in_the_order_of_constraints_are_merged(system):
    edges = [(0, "nsubj", 0, 1), (0, "obj", 0, 2), (0, "Mood", 0, "Ind")]
    packs = star(edges, edges, 2), star(edges[::-1], edges[::-1], 2)
    assert len(targets(system(*packs))) == 4


def test_specific_rules_come_first_then_probable_ones_then_frequent_ones(system):
    text = system(
        word("a", "fifth", scores={"p(t|s)": ".1", "count": "900"}),
        word("a", "fourth", scores={"p(t|s)": ".4", "count": "2"}),
        word("a", "third", scores={"p(t|s)": "4e-1", "count": "3"}),
        word("a", "second", ("Case", "Nom"), scores={"p(t|s)": ".01"}),
        star([(0, "obj", 0, 1)], [(0, "obj", 0, 1)]),
    )
    assert targets(text) == ["top", "second", "top", "third", "fourth", "fifth"]


def test_every_rule_is_named_in_order_by_the_strategy(system):
    text = system(*(word(f"s{n}", "t") for n in range(205)))
    named = ", ".join(re.findall(r"strat first \{ Alt \((.*)\)", text))
    assert named == ", ".join(f"r{n}" for n in range(1, 206))
    assert "Alt (rules1.first, rules2.first, rules3.first, detach, copy)" in text


def test_quotes_and_backslashes_are_escaped(system):
    assert r'S0 [lemma="\"] } % \\", ' in system(word('"] } % \\', "b"))


def test_a_star_is_no_wildcard(system):
    assert 'S0 [lemma=re"[*]", ' in system(word("*", "b"))


def test_recorded_options_reach_the_patterns(system):
    options = {"punctuation": "pnct,p", "merge-values": '[["Case", ["Acc", "Nom"]]]'}
    text = system(word("a", "b", ("Case", "Acc,Nom")), options=options)
    assert 'Case="Acc,Nom"|"Acc"|"Nom"' in text
    assert 'H -["p"|"pnct"]-> W' in text


EDGE = [(0, "obj", 0, 1)]


@pytest.mark.parametrize(
    ("pack", "reason"),
    [
        (word("a\tb", "c"), "control character"),
        (word("a", ""), "is empty"),
        (word("a", "b "), "space at an end"),
        (word("a", "__0__"), "Grew's own name"),
        (word("a", "b", ("Case", "A|B")), "has a space, '|' or '='"),
        (word("a", "b", ("two words", "x")), "not like Case"),
        (word("a", "b", ("_state", "open")), "not like Case"),
        (word("a", "b", ("pattern", "x")), "Grew reserves"),
        (word("a", "b", ("form", "x")), "Grew reserves"),
        (word("a", "b", ("weight", "x")), "Grew reserves"),
        (word("a", "b", ("Case", "Nom"), ("Case", "Acc")), "two values"),
        (star(EDGE, [(0, "E:obj", 0, 1)]), "DEPREL"),
        (star(EDGE, [(0, "a=b", 0, 1)]), "DEPREL"),
        (star(EDGE, [*EDGE, (0, "nsubj", 0, 1)]), "second head"),
        (star(EDGE, []), "one side only"),
        (star([], EDGE), "one side only"),
        (star([], []), "not below the root"),
        (star([*EDGE, (0, "Case", 1, "Acc")], EDGE), "says something of the variable"),
        (Pack("m", Side([Dep(0)], [(0, "pred", 0, "a")])), "the target is empty"),
        (Pack("p", *[Side([Dep(0)], [(0, "Case", 0, "Nom")])] * 2), "has no pred"),
    ],
)
def test_what_grew_cannot_hold_is_refused_with_the_reason(system, tmp_path, pack, reason):
    with pytest.raises(PackedError, match=re.escape(reason)) as caught:
        system(word("good", "gut"), pack)
    assert (caught.value.code, caught.value.position) == ("cannot-hold", 1)
    assert not (tmp_path / "r.grs").exists()


def test_skip_bad_leaves_out_and_counts_only_the_unfit_rules(tmp_path):
    packedfmt.write(tmp_path / "r.packed", [word("a", "b\n"), word("good", "gut")])
    with pytest.warns(UserWarning, match="left out") as warnings:
        commands.convert(tmp_path / "r.packed", tmp_path / "r.grs", skip_bad=True)
    assert "left out 1 rule" in str(warnings[-1].message)
    assert targets((tmp_path / "r.grs").read_text()) == ["gut"]


def test_too_many_rules_are_refused_with_advice(system, monkeypatch):
    edges = [(0, "conj", 0, at) for at in range(1, 61)]
    with pytest.raises(PackedError, match=r"100,000 rules.*give --max-size"):
        system(star(edges, edges, 60))
    assert len(targets(system(star(edges, edges, 60), max_size=1))) == 1
    monkeypatch.setattr(ranking, "MAX_CHARACTERS", 1000)
    with pytest.raises(PackedError, match=r"1,000 characters.*a smaller --max-size"):
        system(*(word(f"s{n}", "t") for n in range(9)), max_size=3)


def test_rewrite_rules_are_refused(system):
    with pytest.raises(PackedError, match="not the feature 'rewrite'"):
        system(header=Header(features=("rewrite",)))


@pytest.mark.parametrize("start", ["", "\ufeff", "rule r { pattern { N } commands { } }\n"])
def test_a_system_is_recognised_and_not_read(system, tmp_path, start):
    (tmp_path / "saved").write_text(start + system(word("a", "b")), "utf-8", newline="\r\n")
    with pytest.raises(PackedError, match="written but not read"):
        commands.convert(tmp_path / "saved", tmp_path / "back.packed")


@pytest.mark.parametrize(
    "head", [b"rule([],[]).", b"% rule r {\n", b"rule ||| Regel ||| 1", b"rule := a & [ ].", b"{}"]
)
def test_other_formats_are_not_claimed(head):
    assert not grew.sniff(head)


def test_no_warning_speaks_of_reading_the_system_again(tmp_path, recwarn):
    packedfmt.write(tmp_path / "r.packed", [word("a", "b")], options={"punctuation": "dep"})
    commands.convert(tmp_path / "r.packed", tmp_path / "r.grs")
    assert not recwarn
    with pytest.warns(UserWarning, match="does not record --punctuation"):
        commands.convert(tmp_path / "r.packed", tmp_path / "r.dix")
