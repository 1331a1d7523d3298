import random
from collections import Counter

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import packedfmt
from packedfmt import Dep, Pack, PackedError, Side, Type, commands
from packedfmt.core.model.description import Description
from packedfmt.core.model.pack import remarked
from packedfmt.structures.string_rules import StringRule, string_pack
from strategies import or_label_packs, packs, rewrite_packs, star

FEW = st.sampled_from(["pred", "a", "b"])
ANY_PACK = packs(strings=FEW) | or_label_packs(packs(strings=FEW))
examples = settings(
    max_examples=50, deadline=None, derandomize=True, suppress_health_check=list(HealthCheck)
)


@pytest.fixture
def filtered(tmp_path):
    def run(given, name="in.packed", options=None, **conditions):
        packedfmt.write(tmp_path / name, given, force=True, options=options, workers=1)
        commands.filter(tmp_path / name, tmp_path / "out.packed", force=True, **conditions)
        with packedfmt.open(tmp_path / "out.packed") as rules:
            assert rules.options == (options or {})
            return list(rules)

    return run


def lines(given, max_size=None):
    return [str(rule) for pack in given for rule in pack.rules(max_size)]


def phrase(source, target, **scores):
    rule = StringRule("X", "X", tuple(source.split()), tuple(target.split()))
    return remarked(string_pack(rule, target), scores, {})


@examples
@given(st.lists(ANY_PACK | or_label_packs(rewrite_packs()), max_size=2), st.integers(1, 4))
def test_a_size_keeps_the_rules_that_unpack_does_in_their_order(filtered, given, max_size):
    assert lines(filtered(given, max_size=max_size)) == lines(given, max_size)


@examples
@given(
    st.lists(ANY_PACK, min_size=1, max_size=3),
    st.sampled_from(["lemma", "source_lemma", "target_lemma", None]),
    st.sampled_from([None, ["a"], ["a", "b"]]),
    st.integers(1, 3),
    st.none() | st.integers(3, 4),
)
def test_it_agrees_with_brute_force(filtered, given, side, relations, min_size, max_size):
    def meets(rule):
        both = rule.source + rule.target
        own = {"source_lemma": rule.source, "target_lemma": rule.target}.get(side, both)
        return (
            min_size <= rule.size <= (max_size or rule.size)
            and (not side or any(t.relation == "pred" and t.value in ("a", "pred") for t in own))
            and (not relations or any(t.relation in relations for t in both))
        )

    conditions = {"relation": relations, "min_size": min_size, "max_size": max_size}
    conditions |= {side: ["a", "pred"]} if side else {}
    expected = Counter(str(rule) for pack in given for rule in pack.rules() if meets(rule))
    assert Counter(lines(filtered(given, **conditions))) == expected
    # Without a condition on rules, a pack that has none is copied too.
    copied = not (side or relations or max_size) and min_size == 1
    whole = [pack for pack in given if copied or any(map(meets, pack.rules()))]
    assert filtered(given, whole_packs=True, **conditions) == whole


def test_a_huge_pack_is_pruned_and_keeps_its_scores_and_notes(filtered):
    pack = remarked(star(80), {"p": ".5"}, {"text": "a b"})
    kept = filtered([pack], options={"made": "so"}, lemma="w7")
    assert [part.count() for part in kept] == [2**78, 1]
    assert all((p.id, p.scores, p.notes) == (pack.id, pack.scores, pack.notes) for p in kept)
    assert filtered([pack], relation="pred", max_size=80) == [pack]


def test_splitting_into_too_many_packs_is_refused(filtered, tmp_path):
    with pytest.raises(PackedError, match=r"star80.*limit is 1,000,000"):
        filtered([star(80)], max_size=30)
    assert not (tmp_path / "out.packed").exists()


@pytest.mark.parametrize("name", ["in.packed", "in.zarr", "in.pl"])
def test_every_pack_with_an_id_is_kept(filtered, name):
    given = [star(2), star(3), star(2), star(4)]
    assert filtered(given, name, id=["star2", "star4"]) == [star(2), star(2), star(4)]
    with pytest.warns(UserWarning, match="no pack has the id 'star'"):
        assert filtered(given, name, id="star") == []


def test_predicates_of_mrs_rules_are_lemmas(filtered):
    direct = [(0, "PRED", 1, Type("_dog_n"))]
    by_node = [(0, "PRED", 1, 2), (0, "value", 2, Type("_dog_n"))]
    other = [(0, "ARG0", 1, 2), (0, "value", 2, Type("_dog_n"))]
    given = [Pack("r", Side([Dep(0)], rows)) for rows in (direct, by_node, other)]
    assert filtered(given, lemma="_dog_n") == given[:2]


def test_words_of_string_rules_are_lemmas_and_their_labels_are_not(filtered):
    given = [phrase("das Haus", "house"), phrase("Haus", "home"), phrase("house", "Haus")]
    assert filtered(given, source_lemma="Haus") == given[:2]
    assert filtered(given, lemma="X") == []


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ("p(t|s)>=0.1", "ab"),
        (" p(t|s) > 1e-1 ", "b"),
        ("p(t|s)!=.1", "bc"),
        (["p(t|s)<0.5", "p(t|s)>-inf"], "ac"),
        ("a>b=2", "d"),
    ],
)
def test_conditions_on_scores(filtered, where, kept):
    values = {"a": "0.10", "b": ".5", "c": "1e-3"}
    given = [phrase("s", name, **{"p(t|s)": value}) for name, value in values.items()]
    given.append(phrase("s", "d", **{"a>b": "2"}))
    assert "".join(pack.id for pack in filtered(given, where=where)) == kept


def test_an_unknown_score_is_refused_with_the_known_ones(filtered, tmp_path):
    options = Description(score_columns=("count",)).options()
    for conditions in ({"where": "q>1"}, {"best": 1, "by": "q"}):
        with pytest.raises(commands.UsageError, match="no score 'q'; its scores are 'count', 'p'"):
            filtered([phrase("s", "t", p="1")], options=options, **conditions)
    assert not (tmp_path / "out.packed").exists()


@pytest.mark.parametrize(
    "conditions",
    [
        *({"where": text} for text in ("p", "p>", "p>x", "p>nan", ">1")),
        {"by": "p"},
        {"best": 0},
        {"best": 1, "by": "p", "whole_packs": True},
        {"min_size": 3, "max_size": 2},
    ],
)
def test_bad_usage(filtered, conditions):
    with pytest.raises(commands.UsageError):
        filtered([phrase("s", "t", p="1")], **conditions)


@pytest.mark.parametrize("lowest", [False, True])
def test_the_best_of_each_source_in_unsorted_input(filtered, lowest):
    rng = random.Random(1)
    rows = [(rng.choice(["a", "b", "a b", "b a"]), rng.randrange(-3, 4), n) for n in range(60)]
    given = [phrase("a", "unscored")] + [phrase(s, str(n), p=str(p)) for s, p, n in rows]
    ranked = sorted(rows, key=lambda row: row[1] if lowest else -row[1])
    best = [[n for s, _, n in ranked if s == source][:3] for source in {row[0] for row in rows}]
    expected = [given[1 + n] for n in sorted(n for own in best for n in own)]
    assert filtered(given, best=3, by="p", lowest=lowest) == expected


def test_the_best_are_rules_and_not_packs(filtered):
    small, large = remarked(star(2), {"p": "2"}, {}), remarked(star(3), {"p": "1"}, {})
    kept = filtered([large, small], best=1, by="p")
    assert Counter(lines(kept)) == Counter(set(lines([small, large])))
    assert [pack.id for pack in kept if "dep" not in str(pack.rule(0))] == ["star3", "star2"]


def test_bad_lines_can_be_left_out(tmp_path):
    table, best = tmp_path / "table", tmp_path / "best"
    table.write_text("a ||| b ||| 1 1 .5 1\nbroken\na ||| c ||| 1 1 .7 1\n")
    with pytest.raises(PackedError, match="--skip-bad"):
        commands.filter(table, best, best=1, output_format="moses")
    with pytest.warns(UserWarning, match="left out") as said:
        commands.filter(table, best, best=1, output_format="moses", skip_bad=True)
    assert "left out 1 rule" in str(said[-1].message)
    assert best.read_text() == "a ||| c ||| 1 1 .7 1\n"
