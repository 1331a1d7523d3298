"""The realiser, on small treebanks that are written out here."""

import math
import random
from dataclasses import replace

import pytest

from packedfmt import PackedError
from packedfmt.structures.graph import NO_HEAD, Graph
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.learning.bleu import corpus_bleu
from packedfmt.tools.lm.table import NgramTable
from packedfmt.tools.realisation import Realiser, train_realiser
from packedfmt.tools.realisation.canonical import rearranged
from places import ROOT


def features(tag):
    upos, *others = tag.split("+")
    return (("upos", upos), *((name, "Yes") for name in others))


def sentence(words, text=None):
    """Each word is form/lemma/tag+feature/head/relation."""
    forms, lemmas, tags, heads, relations = zip(*(w.split("/") for w in words.split()), strict=True)
    graph = Graph.of(lemmas, [int(h) - 1 for h in heads], relations, list(map(features, tags)))
    return replace(graph, forms=forms, text=text or " ".join(forms))


def row(words, text=None):
    """A sentence whose tree does not matter. Each word is form, or form/lemma/tag."""
    full = (w if "/" in w else f"{w}/{w.lower()}/X" for w in words.split())
    return sentence(" ".join(f"{w}/{min(n, 1)}/dep" for n, w in enumerate(full)), text)


def trained(graphs, folder):
    train_realiser(graphs, folder)
    strings = NgramTable.of_strings([[form.lower() for form in g.forms] for g in graphs], 3)
    return Realiser(folder, strings)


def shuffled(graph, seed):
    order = random.Random(seed).sample(range(len(graph.heads)), len(graph.heads))
    return rearranged(graph, order, [own[::-1] for own in graph.features])


def content(graph):
    own = [sorted(each) for each in graph.features]
    return graph.text, graph.forms, graph.predicates, graph.heads, graph.relations, own


def read(path):
    with open_trees(path) as trees:
        return list(trees.graphs(forms=True))


@pytest.fixture(scope="module")
def examples():
    return read(ROOT / "examples/en.conllu")


@pytest.fixture(scope="module")
def english(examples, tmp_path_factory):
    return trained(examples, tmp_path_factory.mktemp("english"))


def test_its_own_treebank_comes_back(english, examples):
    assert [english.realise(shuffled(g, 0)).text for g in examples] == [g.text for g in examples]


def test_new_words_are_ordered_inflected_cased_and_joined(english):
    tree = Graph.of(
        [".", "goat", "feed", "farmer"],
        [2, 2, NO_HEAD, 2],
        ["punct", "obj", "root", "nsubj"],
        [
            (("upos", "PUNCT"),),
            (("upos", "NOUN"), ("Number", "Plur")),
            (("upos", "VERB"), ("Tense", "Pres")),
            (("upos", "NOUN"), ("Number", "Plur")),
        ],
    )
    result = english.realise(tree)
    assert (result.text, list(result.heads)) == ("Farmers feed goats.", [1, NO_HEAD, 1, 1])


def test_ties_are_not_broken_by_the_order_given(english):
    # Nothing tells these dependents apart but their unknown lemmas, or a feature that is unknown.
    lemmas = ["qa", "qb", "qc", "qd", "qe", "qe", "qe"]
    marks = [(("original_id", str(n)),) for n in range(len(lemmas))]
    tree = Graph.of(lemmas, [NO_HEAD, 0, 0, 0, 0, 0, 0], ["root", *["zz"] * 6], marks)
    results = [content(english.realise(shuffled(tree, seed))) for seed in range(20)]
    assert results == results[:1] * 20
    assert english.realise(replace(tree, features=marks[::-1])).text == results[0][0]


@pytest.mark.parametrize("seed", range(20))
def test_a_random_tree_keeps_its_edges_and_ignores_its_order(english, examples, seed):
    chance = random.Random(seed)
    pool = [w for g in examples for w in zip(g.predicates, g.relations, g.features, strict=True)]
    lemmas, relations, own = zip(*chance.choices(pool, k=chance.randint(1, 60)), strict=True)
    heads = [NO_HEAD, *(chance.randrange(min(n, 1 + seed)) for n in range(1, len(lemmas)))]
    tree = Graph.of(lemmas, heads, relations, own)

    def edges(graph):
        return sorted((graph.lines[h], r, graph.lines[d]) for h, r, d in graph.edges())

    result = english.realise(tree)
    assert edges(result) == edges(tree)
    assert content(english.realise(shuffled(tree, seed))) == content(result)


@pytest.mark.parametrize("head_of", [lambda n: 0, lambda n: n - 1], ids=["wide", "deep"])
def test_a_huge_tree_is_realised(english, head_of):
    lemmas = [f"w{n}" for n in range(1500)]
    tree = Graph.of(lemmas, [NO_HEAD, *map(head_of, range(1, 1500))], ["amod"] * 1500)
    assert sorted(english.realise(tree).predicates) == sorted(lemmas)


def test_the_string_model_chooses_a_form_by_the_next_word(tmp_path):
    phrases = ["an old cat", "a big owl", "an odd dog", "a red egg"]
    graphs = [
        sentence(f"{a}/a/DET/3/det {b}/{b}/ADJ/3/amod {c}/{c}/NOUN/0/root")
        for a, b, c in map(str.split, phrases * 3)
    ]
    realiser = trained(graphs, tmp_path)
    for wanted in ("an old owl", "a big cat"):
        _, b, c = wanted.split()
        tree = sentence(f"_/{c}/NOUN/0/root _/{b}/ADJ/1/amod _/a/DET/1/det")
        assert realiser.realise(tree).text == wanted


def test_a_form_agrees_with_a_word_that_is_far_away(tmp_path):
    def clause(subject, verb):
        return sentence(f"{subject}/{subject}/PRON/3/nsubj so/so/ADV/3/advmod {verb}/be/V/0/root")

    graphs = [clause("i", "am"), clause("you", "are"), clause("she", "is")]
    train_realiser(graphs * 5, tmp_path)
    assert [Realiser(tmp_path).realise(g).text for g in graphs] == [g.text for g in graphs]


def test_a_dependency_may_cross(tmp_path):
    def question(noun, place):
        return sentence(
            f"which/which/DET/2/det {noun}/{noun}/NOUN/3/nsubj go/go/VERB/0/root "
            f"to/to/ADP/5/case {place}/{place}/PROPN/2/nmod"
        )

    realiser = trained([question(n, p) for n in ("bus", "tram") for p in "xyz"], tmp_path)
    result = realiser.realise(shuffled(question("boat", "w"), 1))
    assert (result.text, result.heads[4], result.relations[4]) == ("which boat go to w", 1, "nmod")


@pytest.mark.parametrize(
    ("lemma", "tag", "form"),
    [
        ("child", "N+Pl", "children"),
        ("lorry", "N+Pl", "lorries"),
        ("tray", "N+Pl", "trays"),
        ("Oslo", "N+Pl", "Oslos"),
        ("lorry", "N+Pl+Past", "lorries"),
        ("lorry", "N+Pl+Unheard", "lorries"),
        ("kaufen", "V+Past", "gekauft"),
        ("kaufen", "Unheard", None),
    ],
)
def test_forms_are_looked_up_or_guessed(tmp_path, lemma, tag, form):
    nouns = "children/child berries/berry ferries/ferry days/day ways/way cats/cat dogs/dog"
    verbs = "gesagt/sagen gemacht/machen gelernt/lernen"
    words = [*(f"{w}/N+Pl" for w in nouns.split()), *(f"{w}/V+Past" for w in verbs.split())]
    ranked = trained([row(" ".join(["so", *words]))], tmp_path).forms(lemma, features(tag))
    scores = [score for _, score in ranked]
    assert ranked[0][0] == form or form is None
    assert scores == sorted(scores, reverse=True)
    assert 0.5 < sum(map(math.exp, scores)) < 1.0001


def test_text_has_the_treebanks_spaces_quotes_and_contractions(tmp_path):
    graphs = [
        row("Er geht zu dem Zoo/Zoo/N .", "Er geht zum Zoo."),
        row('Sie sagt " ja " , er ( nie ) .', 'Sie sagt "ja", er (nie).'),
        row("Zu dem rot - grün sagt er 's .", "Zum rot-grün sagt er's."),
    ]
    realiser = trained(graphs, tmp_path)
    new = row('zu dem " blau - gelb " , Er geht \'s ( oft ) zu dem zoo/Zoo/N .')
    assert realiser.text(new) == 'Zum "blau-gelb", er geht\'s (oft) zum Zoo.'
    assert realiser.written(new).forms[:2] == ["Zu", "dem"]


@pytest.mark.parametrize(
    ("known", "text", "new", "wanted"),
    [
        ("to rome/Rome/P", None, "Paris/Paris/P now", "paris now"),
        ("İyi/iyi/X bir gün", None, "iki gün", "İki gün"),
        ("我 看 书", "我看书", "你 写 字", "你写字"),
        ("Oui !", "Oui !", "non !", "Non !"),
    ],
)
def test_text_follows_the_treebank_and_no_language(tmp_path, known, text, new, wanted):
    assert trained([row(known, text)], tmp_path).text(row(new)) == wanted


def test_training_is_repeatable(examples, tmp_path):
    for name in "ab":
        train_realiser(examples, tmp_path / name)
    first, second = ({f.name: f.read_bytes() for f in (tmp_path / n).iterdir()} for n in "ab")
    assert first == second


def test_a_treebank_of_single_words_is_enough(tmp_path):
    assert sorted(trained([row("yes")], tmp_path).realise(row("oh no")).forms) == ["no", "oh"]


@pytest.mark.parametrize("name", ["words.json", "agreement.bin", "lifting.bin", "order.bin"])
def test_a_cut_file_is_named(examples, tmp_path, name):
    train_realiser(examples, tmp_path)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:40])
    with pytest.raises(PackedError, match=name):
        Realiser(tmp_path).realise(examples[0])


@pytest.mark.slow
@pytest.mark.parametrize(("language", "floor"), [("en", 94), ("tr", 91)])
def test_held_out_sentences_of_atis(shared, tmp_path, language, floor):
    graphs = read(shared / f"data/atis-tr-en/train.{language}.conllu")
    realiser, held_out = trained(graphs[:-400], tmp_path), graphs[-400:]
    texts = [realiser.realise(shuffled(graph, 0)).text for graph in held_out]
    assert texts == [realiser.realise(graph).text for graph in held_out]
    assert corpus_bleu(texts, [graph.text for graph in held_out]) > floor


def test_a_form_that_stands_in_for_its_lemma_loses_the_first_words_capital(tmp_path):
    rows = ["It/It/PRON rains", "Rose/Rose/PROPN saw it/it/PRON", "A rose/rose/NOUN"]
    realiser = trained(list(map(row, rows)), tmp_path)
    assert realiser.text(row("and It/It/PRON saw Rose/Rose/PROPN")) == "And it saw Rose"
