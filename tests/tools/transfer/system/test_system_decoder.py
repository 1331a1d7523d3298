"""A system's decoder, on a small made-up language pair whose right translations are known."""

import itertools
import random
import shutil
from dataclasses import replace

import numpy as np
import pytest

import packedfmt
from packedfmt import PackedError
from packedfmt.structures.graph import Graph
from packedfmt.tools.induction.aligned_pairs import AlignedPair
from packedfmt.tools.lm.table import NgramTable
from packedfmt.tools.transfer.system import models
from packedfmt.tools.transfer.system.building import build_models, build_rules
from packedfmt.tools.transfer.system.columns import TreeColumns
from packedfmt.tools.transfer.system.copying import Copier, CopyingHabits
from packedfmt.tools.transfer.system.decoder import SystemDecoder
from packedfmt.tools.transfer.system.features import DEFAULT_WEIGHTS, FEATURES, starting_weights
from packedfmt.tools.transfer.system.packs import pack_of, pair_of
from packedfmt.tools.transfer.system.search import best_heads
from packedfmt.tools.transfer.system.treelets import by_form, grown
from packedfmt.tools.transfer.system.units import NO_WORD, divide
from packedfmt.tools.transfer.system.vocabulary import InflectedWord, Vocabulary

# The source puts its verb last, has no articles, and marks by an ending what English does by a
# preposition. That preposition is the noun's head, so the two trees differ in shape.
NOUNS = {"kuro": "dog", "misa": "cat", "tavo": "horse", "pelu": "boat", "doma": "house"}
VERBS = {"vidu": "sees", "nesu": "carries", "gonu": "chases"}
ADJECTIVES = {"belo": "white", "malo": "small", "staro": "tired"}
CASES = {"ka": "to", "ot": "from"}


def tree(*rows):
    """Each row has a form, a lemma, a word class, a head, a relation, and any other features."""
    forms, lemmas, classes, heads, relations = ([row[n] for row in rows] for n in range(5))
    features = [(("upos", kind), *row[5:]) for kind, row in zip(classes, rows, strict=True)]
    return replace(Graph.of(lemmas, heads, relations, features), forms=forms)


def pair(subject, adjective, noun, case, verb, name="s"):
    source = tree(
        (subject, subject, "N", 3, "sb", ("Case", "none")),
        (adjective, adjective, "A", 2, "at"),
        (noun + case, noun, "N", 3, "mo", ("Case", case)),
        (verb, verb, "V", -1, "top"),
    )
    words = NOUNS | VERBS | ADJECTIVES
    subject, adjective, noun, verb = (words.get(w, w) for w in (subject, adjective, noun, verb))
    target = tree(
        ("the", "the", "DET", 1, "det"),
        (subject, subject, "NOUN", 2, "nsubj"),
        (verb, verb[:-1], "VERB", -1, "root"),
        (CASES[case], CASES[case], "ADP", 2, "prep"),
        ("a", "a", "DET", 6, "det"),
        (adjective, adjective, "ADJ", 6, "amod"),
        (noun, noun, "NOUN", 3, "pobj"),
    )
    return AlignedPair(name, source, target, [(0, 1), (1, 5), (2, 6), (3, 2)])


def corpus():
    """No boat is ever in the case `ot`."""
    every = list(itertools.product(NOUNS, ADJECTIVES, NOUNS, CASES, VERBS))
    seen = [words for words in every if words[2:4] != ("pelu", "ot")]
    random.Random(1).shuffle(seen)
    return [pair(*words, name=f"s{n}") for n, words in enumerate(seen)]


TRAINING, UNSEEN = corpus()[:150], corpus()[150:190]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("system")
    assert build_rules(TRAINING, path) == len(TRAINING)
    return path


@pytest.fixture(scope="module")
def decoder(folder):
    with SystemDecoder(folder) as opened:
        yield opened


def best(decoder, source, **options):
    return next(decoder.translate([source], **options))[0]


def parts(graph):
    columns = graph.forms, graph.predicates, graph.heads, graph.relations, graph.features
    return list(zip(*columns, strict=True))


def test_new_sentences_get_their_words_order_and_tree(decoder):
    found = decoder.translate(one.source for one in UNSEEN)
    assert [parts(only.tree) for (only,) in found] == [parts(one.target) for one in UNSEEN]


def test_a_word_takes_a_frame_that_it_never_had(decoder):
    wanted = pair("kuro", "belo", "pelu", "ot", "vidu")
    found = best(decoder, wanted.source)
    assert parts(found.tree) == parts(wanted.target)
    assert found.backed_off == ((2, "word"),)


def test_an_unknown_word_is_copied_into_its_frame(decoder):
    found = best(decoder, pair("Ana", "belo", "doma", "ka", "vidu").source)
    assert found.tree.forms == ["the", "Ana", "sees", "to", "a", "white", "house"]
    assert found.backed_off == ((0, "copy"),)


def test_the_rules_used_are_rules_of_the_archive(decoder, folder):
    used = [rule for one in UNSEEN for rule in best(decoder, one.source).rules]
    assert max(one.rule.size for one in used) > 1
    with packedfmt.open(folder / models.ARCHIVE) as packs:
        for position, pack_id, rule, _, _ in used:
            assert packs[position].id == pack_id
            assert (rule, rule.size) in [(own, own.size) for own in packs[position].rules()]


def test_a_list_is_distinct_sorted_and_scored_by_its_features(decoder, folder):
    source = UNSEEN[0].source
    (found,) = decoder.translate([source], 20)
    assert len({tuple(one.tree.forms) for one in found}) == 20
    assert [one.score for one in found] == sorted((one.score for one in found), reverse=True)
    strings = NgramTable.open(folder / models.STRING)
    for one in found:
        total = sum(DEFAULT_WEIGHTS[name] * value for name, value in one.features.items())
        assert one.score == pytest.approx(total)
        assert one.features["words"] == len(one.tree.forms)
        assert one.features["string"] == pytest.approx(strings.sentence(one.tree.forms), rel=1e-4)
    (light,) = decoder.candidates([source], 20)
    assert light == [(one.tree.forms, list(one.features.values())) for one in found]


@pytest.mark.parametrize(
    ("switch", "feature"),
    [({"max_size": 1}, "joined"), ({"deep": False}, "deep"), ({"string": False}, "string")],
)
def test_a_part_can_be_left_out(decoder, folder, switch, feature):
    source = TRAINING[0].source
    assert best(decoder, source).features[feature] != 0
    with SystemDecoder(folder, **switch) as without:
        assert best(without, source).features[feature] == 0


@pytest.mark.parametrize("value", [0.0, -1.0, 1e30])
@pytest.mark.parametrize("beam", [1, None])
def test_any_weights_give_a_translation(decoder, value, beam):
    weights = dict.fromkeys(FEATURES, value)
    assert best(decoder, UNSEEN[0].source, weights=weights, beam=beam).tree.forms


def test_an_unknown_feature_is_refused(decoder):
    with pytest.raises(ValueError, match="no feature 'lm'"):
        best(decoder, UNSEEN[0].source, weights={"lm": 1.0})


@pytest.mark.parametrize("shape", ["chain", "star"])
@pytest.mark.parametrize("count", [1, 64, 65, 300])
def test_no_unknown_word_of_a_long_sentence_is_lost(decoder, shape, count):
    words = [f"w{n}" for n in range(count)]
    heads = list(range(-1, count - 1)) if shape == "chain" else [-1] + [0] * (count - 1)
    found = best(decoder, Graph.of(words, heads, ["new"] * count))
    assert sorted(form for form in found.tree.forms if form in words) == sorted(words)
    assert found.backed_off == tuple((n, "copy") for n in range(count))
    assert found.tree.relations.count("root") == 1
    assert set(found.tree.relations) <= set(UNSEEN[0].target.relations)


def test_a_sentence_is_translated_alike_in_any_batch(decoder):
    sources = [one.source for one in UNSEEN[:5]]
    together = [found[0] for found in decoder.translate(sources)]
    assert together == [best(decoder, source) for source in sources]


def test_equal_pairs_give_equal_files(folder, tmp_path):
    def contents(path):
        return {f.relative_to(path): f.read_bytes() for f in path.rglob("*") if f.is_file()}

    build_rules(TRAINING, tmp_path)
    assert contents(tmp_path) == contents(folder)


def test_what_leaves_the_archive_leaves_the_translation(folder, tmp_path):
    changed = shutil.copytree(folder, tmp_path / "changed")
    with packedfmt.open(folder / models.ARCHIVE) as packs:
        kept = [pack for pack in packs if "horse" not in pack.notes["target-forms"]]
    packedfmt.write(changed / models.ARCHIVE, kept, force=True)
    with pytest.raises(PackedError, match="the rules have changed"):
        SystemDecoder(changed)
    build_models(changed)
    with SystemDecoder(changed) as decoder:
        assert "tavo" in best(decoder, pair("tavo", "belo", "doma", "ka", "vidu").source).tree.forms


def test_one_pair_of_single_words_without_a_link_is_a_system(tmp_path):
    source, target = (Graph.of([word], [-1], ["root"]) for word in ("ja", "yes"))
    build_rules([AlignedPair("1", source, target, [])], tmp_path)
    with SystemDecoder(tmp_path) as decoder:
        assert best(decoder, source).tree.forms == ["yes"]


def test_unlinked_words_go_with_their_noun():
    (divided,) = divide(TRAINING[:1])
    assert divided.units() == [[0, 1], [5], [3, 4, 6], [2]]
    assert divided.anchors == [1, 5, 6, 2]


def test_any_links_give_a_pack_that_keeps_the_pair():
    generator = random.Random(2)
    cells = list(itertools.product(range(4), range(7)))
    pairs = [one._replace(links=generator.sample(cells, n % 9)) for n, one in enumerate(UNSEEN)]
    for divided in divide(pairs):
        for unit, anchor in zip(divided.units(), divided.anchors, strict=True):
            assert anchor in unit if unit else anchor == NO_WORD
        pack = pack_of(divided)
        # The connected sets of a verb with two dependents, of which one has its own.
        assert pack.count() == 10
        name, source, target, *division = pair_of(pack)
        assert (name, *division) == (divided.id, divided.owners, divided.anchors)
        assert (parts(source), parts(target)) == (parts(divided.source), parts(divided.target))


def test_an_induced_pack_is_no_pack_of_a_system():
    pack = pack_of(divide(TRAINING[:1])[0])
    with pytest.raises(PackedError, match="lacks the order and forms"):
        pair_of(packedfmt.Pack(pack.id, pack.source, pack.target))


def test_treelets_are_the_connected_sets_of_words():
    heads = [2, 0, -1, 2, 3, 3, 2]
    columns = TreeColumns([Graph.of(list("abcdefg"), heads, ["dep"] * 7)])
    treelets = by_form(columns)
    for size in 2, 3, 4:
        treelets = grown(columns, treelets)
        sets = itertools.combinations(range(7), size)
        connected = [list(s) for s in sets if sum(heads[word] not in s for word in s) == 1]
        assert sorted(map(sorted, treelets.words.tolist())) == connected
        assert len(set(treelets.keys.tolist())) == len(connected)


def test_the_best_heads_beat_every_other_projective_tree():
    def is_projective_tree(heads):
        spans = [sorted(edge) for edge in enumerate(heads)]
        if heads.count(-1) != 1 or any(a < c < b < d for a, b in spans for c, d in spans):
            return False
        above = list(heads)
        for _ in heads:
            above = [word if word < 0 else heads[word] for word in above]
        return max(above) < 0

    trees = list(filter(is_projective_tree, itertools.product(range(-1, 5), repeat=5)))
    for scores in np.random.default_rng(3).normal(size=(20, 6, 5)).astype(np.float32):
        totals = scores[np.array(trees) + 1, range(5)].sum(1)
        assert tuple(best_heads(scores)) == trees[totals.argmax()]


def test_an_unknown_word_finds_its_cognate_but_a_name_stays():
    noun, name = (("upos", "NOUN"),), (("upos", "PROPN"),)
    stems = ["qual", "real", "banal", "total", "zonal", "plural"]
    sources = [InflectedWord(f"{stem}ität", f"{stem}ität", noun) for stem in stems]
    sources.append(InflectedWord("Lokalität", "Lokalität", name))
    targets = [InflectedWord(f"{stem}ity", f"{stem}ity", noun) for stem in stems]
    targets += [sources[-1], InflectedWord("vanity", "vanity", noun)]
    vocabulary = Vocabulary(targets, [1] * len(targets))
    copier = Copier(CopyingHabits.learn(sources, range(len(sources)), vocabulary), vocabulary)
    assert copier.copy(InflectedWord("Vanität", "Vanität", noun)) == targets[-1]
    assert copier.copy(InflectedWord("Tonalität", "Tonalität", noun)) == (
        "tonality",
        "tonality",
        noun,
    )
    for kept in (
        InflectedWord("Vanität", "Vanität", name),
        InflectedWord("Zwiebel", "Zwiebel", noun),
    ):
        assert copier.copy(kept) == kept


def copies(pairs, words):
    """What a copier makes of some words, once it has seen pairs of a source, a form and a lemma."""
    noun = (("upos", "NOUN"),)
    sources = [InflectedWord(source, source, noun) for source, *_ in pairs]
    vocabulary = Vocabulary([InflectedWord(p[1], p[-1], noun) for p in pairs], [1] * len(pairs))
    copier = Copier(CopyingHabits.learn(sources, range(len(sources)), vocabulary), vocabulary)
    return [copier.copy(InflectedWord(word, word, noun))[:2] for word in words]


def test_an_ending_may_lose_letters_from_its_middle():
    pairs = [(f"{stem}isch", f"{stem}ic") for stem in ("magnet", "poet", "gener", "kinet")]
    assert copies(pairs, ["genetisch"]) == [("genetic", "genetic")]


def test_a_word_without_a_cognates_ending_is_not_respelt():
    stems = ["revolu", "devo", "eleva", "revela", "preven"]
    pairs = [(f"{stem}tion", f"{stem}tion".replace("ev", "év")) for stem in stems]
    found = copies(pairs, ["revelat", "prevotion"])
    assert [form for form, _ in found] == ["revelat", "prévotion"]


def test_a_number_takes_the_targets_separators():
    pairs = [("1.200", "1,200", "1200"), ("3.000", "3,000", "3000"), ("2,5", "2.5"), ("0,1", "0.1")]
    found = copies(pairs, ["7.250.000", "9,75", "1.5", "10:30"])
    assert found == [("7,250,000", "7250000"), ("9.75",) * 2, ("1.5",) * 2, ("10:30",) * 2]


def test_a_small_corpus_starts_from_its_own_weights():
    small, middling, large = map(starting_weights, (800, 2000, 3000))
    assert large == DEFAULT_WEIGHTS
    assert tuple(small) == FEATURES
    assert small["string"] < middling["string"] < large["string"]
