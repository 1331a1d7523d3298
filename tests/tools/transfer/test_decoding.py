import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import packedfmt
from packedfmt import Dep, Pack, Side, lm
from packedfmt.induction import Options, induce
from packedfmt.structures.graph import Graph
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.induction.pair import Packer
from packedfmt.tools.transfer.decoding import DEFAULT_WEIGHTS, Decoder, LocalStore
from packedfmt.tools.transfer.evaluation import evaluate, triples
from strategies import packs as any_packs


def graph(*words):
    """From (lemma, head, relation), and perhaps features."""
    return Graph(
        id="g",
        lines=range(len(words)),
        predicates=[word[0] for word in words],
        heads=[word[1] for word in words],
        relations=[word[2] for word in words],
        features=[tuple(word[3:]) for word in words],
    )


def clause(verb, noun, relation="nsubj"):
    return graph((verb, -1, "root"), (noun, 0, relation))


def pack(source, target, name="p"):
    links = [(node, node) for node in range(min(len(source.heads), len(target.heads)))]
    return Packer(Options()).pack(name, source, target, links)


def best(packs, sentence, **settings):
    return next(Decoder(LocalStore(packs), **settings).translate([sentence]))[0]


def read(path):
    with open_trees(path) as trees:
        return list(trees.graphs())


def outline(tree, node=0):
    below = sorted(f"{tree.relations[d]!r}:{outline(tree, d)}" for d in tree.dependents[node])
    return f"{tree.predicates[node]!r}({','.join(below)})"


def check(translations, packs, weights=DEFAULT_WEIGHTS):
    """What holds for every n-best list."""
    scores = [translation.score for translation in translations]
    assert scores
    assert scores == sorted(scores, reverse=True)
    assert len({outline(translation.tree) for translation in translations}) == len(translations)
    for translation in translations:
        assert translation.features.keys() == DEFAULT_WEIGHTS.keys()
        total = sum(weights[name] * value for name, value in translation.features.items())
        assert translation.score == pytest.approx(total)
        assert translation.features["rules"] == len(translation.rules)
        assert translation.features["words"] == len(translation.tree.heads)
        for used in translation.rules:
            assert used.pack_id == packs[used.position].id
            assert used.rule in packs[used.position].rules(used.rule.size)


BARK = pack(clause("bellen", "Hund"), clause("bark", "dog"), "bark")
SLEEP = pack(clause("schlafen", "Katze"), clause("sleep", "cat"), "sleep")


def test_rules_of_two_packs_combine():
    found = best([BARK, SLEEP], clause("bellen", "Katze"))
    assert triples(found.tree) == triples(clause("bark", "cat"))
    assert [(u.position, u.pack_id, u.node, u.exact, str(u.rule)) for u in found.rules] == [
        (0, "bark", 0, True, str(BARK.rule(0))),
        (1, "sleep", 1, True, "rule([pred(n(0),'Katze')],[pred(n(0),cat)])."),
    ]


def test_smallest_rules_of_one_pack_join():
    found = best([SLEEP, BARK], clause("bellen", "Hund"))
    assert [(used.rule, used.rule.size) for used in found.rules] == [(BARK.rule(1), 2)]
    assert (found.features["rules"], found.features["rule_size"]) == (1, 2)


def test_a_pack_that_lists_its_roots_gives_only_their_rules():
    rooted = Pack("rooted", BARK.source, BARK.target, roots=[0])
    assert [used.rule for used in best([rooted], clause("bellen", "Hund")).rules] == [BARK.rule(1)]
    alone = best([rooted], graph(("Hund", -1, "root")))
    assert (alone.rules, alone.backed_off) == ((), ((0, "word"),))


def test_a_rule_may_swap_its_variables():
    source = graph(("gefallen", -1, "root"), ("Buch", 0, "nsubj"), ("Mann", 0, "iobj"))
    target = graph(("like", -1, "root"), ("book", 0, "obj"), ("man", 0, "nsubj"))
    sentence = graph(("gefallen", -1, "root"), ("Hund", 0, "nsubj"), ("Katze", 0, "iobj"))
    expected = graph(("like", -1, "root"), ("dog", 0, "obj"), ("cat", 0, "nsubj"))
    found = best([pack(source, target), BARK, SLEEP], sentence)
    assert triples(found.tree) == triples(expected)


def test_unknown_words_and_uncovered_dependents_stay():
    sentence = graph(
        ("bellen", -1, "root"), ("Wolf", 0, "nsubj"), ("laut", 0, "advmod", ("a", "b"))
    )
    found = best([BARK], sentence)
    expected = graph(("bark", -1, "root"), ("Wolf", 0, "nsubj"), ("laut", 0, "advmod"))
    assert triples(found.tree) == triples(expected)
    assert found.backed_off == ((1, "copy"), (2, "copy"))
    assert (("a", "b"),) in found.tree.features


def test_atomic_features_choose_between_rules():
    def word(lemma, *features):
        return graph((lemma, -1, "root", *features))

    packs = [
        pack(word("See", ("Gender", "Masc")), word("lake")),
        pack(word("See", ("Gender", "Fem")), word("sea")),
    ]
    assert best(packs, word("See", ("Gender", "Fem"))).tree.predicates == ["sea"]
    assert best(packs, word("See", ("Gender", "Masc"))).tree.predicates == ["lake"]
    assert not any(used.exact for used in best(packs, word("See")).rules)


def test_a_variable_on_one_side_is_passed_over():
    target = Side([Dep(0)], [(0, "pred", 0, "bark")])
    found = best([Pack("p", BARK.source, target)], clause("bellen", "Wolf"))
    assert found.rules == ()
    assert "Wolf" in found.tree.predicates


def test_an_optional_context_of_one_side_is_covered():
    optional = Side(
        BARK.source.deps, [(0, "pred", 0, "Haus"), (1, "amod", 0, 1), (1, "pred", 1, "weiß")]
    )
    packs = [Pack("p", optional, Side([Dep(0)], [(0, "pred", 0, "palace")]))]
    found = best(packs, clause("Haus", "weiß", "amod"))
    assert found.tree.predicates == ["palace"]
    assert [used.rule for used in found.rules] == [packs[0].rule(1)]


@pytest.mark.parametrize("word", ["bank", "bench"])
def test_the_language_model_decides_a_tie(word):
    packs = [pack(clause("sehen", "Bank"), clause("see", noun)) for noun in ("bank", "bench")]
    model = lm.train([clause("see", word)] * 3 + [clause("rob", "bank"), clause("rob", "bench")])
    found = best(packs, clause("sehen", "Bank"), lm=model)
    assert found.tree.predicates == ["see", word]
    path = (lm.START, "see", word, lm.END)
    total = sum(model.log10(path[i], path[:i]) for i in (1, 2, 3))
    assert found.features["lm"] == pytest.approx(total)


@pytest.mark.parametrize("order", [1, 3])
def test_a_model_without_end_markers_charges_nothing_for_leaves(order):
    sentence = graph(("bellen", -1, "root"), ("Hund", 0, "nsubj"), ("laut", 0, "advmod"))
    expected = graph(("bark", -1, "root"), ("dog", 0, "nsubj"), ("laut", 0, "advmod"))
    model = lm.train([expected], order, end_markers=False)
    found = best([BARK], sentence, lm=model)
    assert triples(found.tree) == triples(expected)
    below = sum(model.log10(word, [lm.START, "bark"]) for word in ("dog", "laut"))
    assert found.features["lm"] == pytest.approx(model.log10("bark", [lm.START]) + below)


def test_punctuation_is_what_the_header_says():
    sentence = graph(("a", -1, "root"), (".", 0, "pnct"), ("!", 0, "punct"))
    for options, kept in [({}, "."), ({"punctuation": "pnct"}, "!")]:
        (found,) = next(Decoder(LocalStore([], options)).translate([sentence]))
        assert found.tree.predicates == ["a", kept]


def test_a_pack_is_never_unpacked():
    def star(prefix):
        return graph((prefix, -1, "root"), *[(f"{prefix}{i}", 0, f"r{i}") for i in range(70)])

    huge = pack(star("s"), star("t"))
    found = best([huge], star("s"))
    assert huge.count() > 2**70
    assert triples(found.tree) == triples(star("t"))
    assert [used.rule.size for used in found.rules] == [71]


@pytest.mark.parametrize("lemma", ["x", None])
@pytest.mark.parametrize("deep", [True, False])
def test_long_sentences(deep, lemma):
    sentence = graph(*[(lemma, i - 1 if deep or not i else 0, "dep") for i in range(1200)])
    model = lm.train([clause("bark", "dog")])
    assert len(best([BARK], sentence, lm=model, beam=2).tree.heads) == 1200


def test_bad_settings_are_refused():
    store = LocalStore([])
    for bad in [{"beam": 0}, {"weights": {"lenght": 1.0}}, {"weights": {"lm": math.nan}}]:
        with pytest.raises(ValueError, match=r"beam|lenght|finite"):
            Decoder(store, **bad)
    with pytest.raises(ValueError, match="at least 1"):
        Decoder(store).translate([], 0)


LETTERS = st.sampled_from(["a", "b"])


@st.composite
def wordy_packs(draw):
    """Any trees, with words and edges that mostly follow them, so that their rules often fit."""
    shape = draw(any_packs(max_contexts=5))

    def side(deps):
        contexts = sorted({c for top, *lists in deps for c in (top, *lists[0], *lists[1])})
        constraints = [(c, "pred", c, draw(LETTERS)) for c in contexts if draw(st.integers(0, 5))]
        for head, optional, obligatory in deps:
            for below in (*optional, *obligatory):
                constraints.append((draw(st.sampled_from([head, head, below])), "r", head, below))
        if contexts and draw(st.booleans()):
            label, head, below = (draw(st.sampled_from(contexts)) for _ in range(3))
            constraints.append((label, "r", head, draw(st.sampled_from([below, 99]))))
        return Side(deps, constraints)

    return Pack(shape.id, side(shape.source.deps), side(shape.target.deps), shape.roots)


@st.composite
def sentences(draw):
    heads = [draw(st.integers(0, i - 1)) if i else -1 for i in range(draw(st.integers(1, 6)))]
    return graph(*[(draw(LETTERS | st.none()), head, "r") for head in heads])


@settings(max_examples=100, deadline=None, derandomize=True)
@given(st.lists(wordy_packs() | any_packs(), max_size=3), sentences(), st.integers(1, 4))
def test_any_rules_give_any_sentence_a_tree(packs, sentence, beam):
    model = lm.train([clause("a", "b")], 2)
    check(next(Decoder(LocalStore(packs), model, beam=beam).translate([sentence], beam)), packs)


def test_the_examples_translate_themselves(tmp_path):
    paths = [f"examples/{name}" for name in ("de.conllu", "en.conllu", "de-en.align")]
    packedfmt.write(tmp_path / "rules.packed", induce(*paths))
    with packedfmt.open(tmp_path / "rules.packed") as rules:
        found = [first for first, *_ in Decoder(LocalStore(rules)).translate(read(paths[0]))]
    assert evaluate([translation.tree for translation in found], read(paths[1])).f1 == 100
    assert all(len(translation.rules) == 1 and not translation.backed_off for translation in found)


@pytest.mark.slow
def test_real_sentences(shared):
    folder = shared / "data" / "atis-tr-en"
    names = ("train.tr.conllu", "train.en.conllu", "train.tr-en.align")
    source, target, links = (folder / name for name in names)
    packs = list(induce(source, target, links, workers=1))[:1000]
    held_out, references = read(source)[1000:1025], read(target)
    decoder = Decoder(LocalStore(packs), lm.train(references[:1000]))
    lists = list(decoder.translate(held_out, 5))
    for translations in lists:
        check(translations, packs)
    assert evaluate([found[0].tree for found in lists], references[1000:1025]).f1 > 55
    assert sum(map(len, lists)) > 4 * len(lists)
    assert list(decoder.translate(held_out[::-1], 5)) == lists[::-1]
