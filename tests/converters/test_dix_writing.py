"""Exporting rules to Apertium, held to lttoolbox's programs and DTD."""

import pytest

import packedfmt
from apertium import (
    SG,
    N,
    V,
    dictionary,
    lines,
    lttoolbox,
    pair,
    read,
    word,
    written,
)
from packedfmt import Dep, Pack, PackedError, Properties, Side, Type
from packedfmt._base.refusals import leaving_out
from packedfmt.commands import convert, induce
from places import ROOT


@pytest.fixture
def lt(tmp_path):
    return lttoolbox(tmp_path)


def test_induced_rules_translate_and_come_back(lt, tmp_path):
    names = [ROOT / "examples" / name for name in ("de.conllu", "en.conllu", "de-en.align")]
    induce(*names[:2], tmp_path / "rules.packed", align=names[2], workers=1)
    with packedfmt.open(tmp_path / "rules.packed") as rules:
        packs = list(rules)
    every = [rule for pack in packs for rule in pack.rules(2)]
    fitting = [str(r) for r in every if all(isinstance(t.value, str) for t in r.source + r.target)]
    with pytest.warns(UserWarning, match="left out"), leaving_out() as left_out:
        text = written(packs, max_size=2)
    assert left_out.rules == len(every) - len(fitting)
    assert lines(read(text)[1]) == list(dict.fromkeys(fitting)) != fitting
    left, right = lt.expand(text)[0].split(":")
    assert f"/{right}" in lt.translate(text, "lr", f"^{left}$")


def test_probabilities_order_the_translations_in_each_direction(lt):
    def scored(source, target, forward, backward):
        scores = {"p(t|s)": forward, "p(s|t)": backward}
        return Pack("p", word(source, upos="NOUN"), word(target, upos="NOUN"), scores=scores)

    for low, high in [("bank", "bench"), ("bench", "bank")]:
        text = written(
            [
                scored("Bank", low, "0.25", "1"),
                scored("Bank", high, "0.125", "0.1"),
                scored("Sitz", high, "1", "0.9"),
                scored("Bank", high, "0.75", "0.1"),
            ]
        )
        assert text.count("<e ") == 6
        assert '<e r="LR" w="1.386294">' in text
        assert '<e r="RL" w="0.000000">' in text
        assert lt.translate(text, "lr", "^Bank<NOUN>$").lower() == (
            f"^bank<noun>/{high}<noun>/{low}<noun>$"
        )
        assert (
            lt.translate(text, "rl", f"^{high}<NOUN>$") == f"^{high}<NOUN>/Sitz<NOUN>/Bank<NOUN>$"
        )


def test_scores_that_make_no_weight_are_named():
    pack = Pack("p", word("a"), word("b"), scores={"count": "3", "p(t|s)": "1"})
    with pytest.warns(UserWarning, match="drops the scores 'count'$"):
        text = written([pack])
    assert '<e r="LR" w="0.000000">' in text
    assert '<e r="RL">' in text


@pytest.mark.parametrize("form", ["enumerated", "lemma"])
def test_bare_rules_make_the_same_words(lt, tmp_path, form):
    text = dictionary(
        pair(f"zu{V}<j/>der{N}", f"to{N}<j/>the{N}"), pair("a<g><b/>b</g>", f"c{N}{SG}")
    )
    (tmp_path / "in.dix").write_text(text)
    convert(tmp_path / "in.dix", tmp_path / "bare", output_format=form)
    convert(tmp_path / "bare", tmp_path / "back.dix")
    assert sorted(lt.expand((tmp_path / "back.dix").read_text())) == sorted(lt.expand(text))


def test_words_that_look_like_markup_stay_words(lt):
    words = [
        '<s n="n"/>',
        "<b/>",
        "&amp;",
        "]]>",
        "<!--",
        "a#b",
        "x+y",
        "a\tb\r\n",
        "c ",
        "'\"",
        "𝔸",
    ]
    features = {"upos": "main", "Number[psor]": "a,b", "Number_psor_": "a b", "1": "<&>", "é€": ""}
    packs = [Pack("p", word(text, **features), word(f"{text}!")) for text in words]
    text = written(packs)
    assert lines(read(text)[1]) == lines(packs)
    lt.validate(text)
    assert lt.translate(written([Pack("p", word("<b/>"), word("a&b"))]), "lr", r"^\<b\/\>$") == (
        r"^\<b\/\>/a&b$"
    )


DOG = word("dog")


@pytest.mark.parametrize(
    ("pack", "cause"),
    [
        (Pack("p", word("a\x01"), DOG), "U\\+0001"),
        (Pack("p", DOG, word("a", Case="\uffff")), "U\\+FFFF"),
        (Pack("p", DOG, DOG, notes={"dix:c": "\x00"}), "U\\+0000"),
        (Pack("p", word(" a"), DOG), "source has no lemma"),
        (Pack("p", DOG, word("")), "target has no lemma"),
        (Pack("p", DOG), "no target"),
        (Pack("p", word("a", obj=5), DOG), "no variables"),
        (Pack("p", DOG, Side([Dep(0, (), [1])], word("a", det=1).constraints)), "no dependents"),
        (Pack("p", Side([Dep(0, (), [1])], [(1, "pred", 1, "a")]), DOG), "has several"),
        (Pack("p", Side([Dep(0)], DOG.constraints * 2), DOG), "several lemmas"),
        (Pack("p", word("a", sort=Type("x")), DOG), "types"),
        (Pack("p", DOG, DOG, properties=Properties(optional=True)), "rewrite rule"),
        (Pack("p", DOG, DOG, scores={"p(t|s)": "-1.5"}), "probability"),
    ],
)
def test_what_does_not_fit_is_refused_or_counted(pack, cause):
    with pytest.raises(PackedError, match=cause) as caught:
        written([pack])
    assert (caught.value.code, caught.value.pack_id) == ("not-an-entry", "p")
    good = Pack("q", DOG, DOG)
    with pytest.warns(UserWarning, match="left out"), leaving_out() as left_out:
        assert written([pack, good]) == written([good])
    assert left_out.rules == 1


def test_a_huge_pack_needs_a_size():
    side = Side([Dep(0, range(1, 60))], [(n, "pred", n, f"w{n}") for n in range(60)])
    with pytest.raises(PackedError, match="--max-size"), leaving_out():
        written([Pack("p", side, side)])
    assert written([Pack("p", side, side)], max_size=1).count("<e>") == 60


def test_notes_cannot_change_the_words():
    other = pair("other", "words")
    notes = {"dix:<e>": other, "dix:<p>": other[4:-4], 'dix:a="1"><b': "x", "sentence": "Hi"}
    assert written([Pack("p", DOG, DOG, notes=notes)]) == written([Pack("p", DOG, DOG)])


def test_no_rules_make_a_valid_dictionary(lt):
    lt.validate(written([]))
    assert read(written([]))[1] == []
