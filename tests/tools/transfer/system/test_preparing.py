"""Splitting and linking, on a made-up language whose compounds are joined by -o-."""

from dataclasses import replace

import pytest

from packedfmt import PackedError
from packedfmt.structures.graph import Edge, Graph
from packedfmt.tools.induction.aligned_pairs import AlignedPair
from packedfmt.tools.transfer.system.compounds import CompoundSplitter
from packedfmt.tools.transfer.system.preparing import prepare

NOUNS = {
    "vatir": "rain",
    "mulek": "coat",
    "sipan": "door",
    "dorul": "bell",
    "kemis": "fish",
    "balut": "boat",
    "firen": "moon",
    "gosap": "light",
}
COMPOUNDS = list(zip(NOUNS, list(NOUNS)[1:], strict=False))


def sentence(form, lemma=None, tag="N"):
    features = [(("upos", "V"),), (("upos", tag), ("Case", "Acc")), (("upos", "P"),)]
    graph = Graph.of(["zed", lemma or form, "."], [-1, 0, 1], ["root", "obj", "punct"], features)
    return replace(graph, forms=["zed", form, "."])


def english(*nouns):
    count = len(nouns)
    heads = [-1, *range(2, count + 1), 0, 0]
    return Graph.of(["see", *nouns, "."], heads, ["root", *["nn"] * (count - 1), "obj", "punct"])


def corpus():
    pairs = [(sentence(noun), english(NOUNS[noun])) for noun in NOUNS] * 5
    pairs += [(sentence(noun + "im", noun), english(NOUNS[noun])) for noun in list(NOUNS)[:6]]
    pairs += [(sentence(f"{a}o{b}"), english(NOUNS[a], NOUNS[b])) for a, b in COMPOUNDS]
    pairs += [(sentence("firenodorul"), english("gong"))] * 50
    return pairs


@pytest.fixture(scope="module", params=["learnt", "stored"])
def splitter(request, tmp_path_factory):
    learnt = CompoundSplitter.learn(source for source, _ in corpus())
    if request.param == "learnt":
        return learnt
    folder = tmp_path_factory.mktemp("splitter")
    learnt.save(folder)
    return CompoundSplitter.load(folder)


@pytest.mark.parametrize(
    ("form", "lemmas"),
    [
        ("kemisovatir", ["kemis", "vatir"]),
        ("Kemisovatirim", ["kemis", "vatir"]),
        ("balutosipanomulek", ["balut", "sipan", "mulek"]),
        ("XY-balut", ["xy", "balut"]),
        ("gosapim", ["gosap"]),
        ("Gosap", ["gosap"]),
        ("kemisuvatir", ["kemisuvatir"]),
        ("firenodorul", ["firenodorul"]),
        ("kemiso" * 5000 + "vatir", ["kemiso" * 5000 + "vatir"]),
        ("---------", ["---------"]),
    ],
    ids=lambda value: str(value)[:20],
)
def test_rare_words_become_known_ones(splitter, form, lemmas):
    assert list(splitter.split(sentence(form)).predicates[1:-1]) == lemmas


def test_a_tag_that_forms_no_compounds_is_not_split(splitter):
    name = sentence("kemisovatir", tag="Name")
    assert splitter.split(name) is name


def test_the_last_part_takes_the_compounds_place(splitter):
    whole = replace(sentence("Kemisovatirim"), extra_edges=[Edge(2, "ref", 1)])
    split, origins = splitter.split_with_origins(whole)
    assert origins == [0, 1, 1, 2]
    assert split.forms == ["zed", "Kemiso", "vatirim", "."]
    assert split.edges() == [(2, "compound", 1), (0, "obj", 2), (2, "punct", 3), (3, "ref", 2)]
    assert split.features[1:3] == [(("upos", "N"),), whole.features[1]]


def test_words_need_no_forms_tags_or_lemmas(splitter):
    bare = Graph.of([None, "kemisovatir"], [-1, 0], ["root", "obj"])
    assert splitter.split(bare) is bare
    assert CompoundSplitter.learn([bare]).split(bare) is bare
    assert CompoundSplitter.learn([]).split(bare) is bare


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"words": {"a": 1}, "endings": {}}'])
def test_a_damaged_splitter_is_refused(tmp_path, text):
    (tmp_path / "splitter.json").write_text(text)
    with pytest.raises(PackedError, match=r"splitter\.json.*train again"):
        CompoundSplitter.load(tmp_path)


@pytest.mark.parametrize("links", [None, [(0, 0), (1, 1)]])
def test_each_part_is_linked_to_its_own_translation(links):
    pairs = [AlignedPair(str(n), *pair, links) for n, pair in enumerate(corpus())]
    prepared = prepare(pairs).pairs
    assert [(p.id, p.target) for p in prepared] == [(p.id, p.target) for p in pairs]
    split = [pair.links for pair in prepared if len(pair.source.heads) == 4]
    assert split == [[(0, 0), (1, 1), (2, 2), (3, 3)]] * len(COMPOUNDS)


def test_a_known_last_part_is_enough_where_most_words_are_rare(splitter, tmp_path):
    once = [sentence(f"{letter * 4}dorul") for letter in "bcdfgh"]
    CompoundSplitter.learn([sentence("dorul")] * 5 + once).save(tmp_path)
    sparse = CompoundSplitter.load(tmp_path)
    assert sparse.split(sentence("Tavredorul")).forms[1:-1] == ["Tavre", "dorul"]
    for own, form in (sparse, "tavdorul"), (splitter, "Tavredorul"):
        assert own.split(sentence(form)).forms[1:-1] == [form]


def test_a_small_corpus_keeps_a_given_link_that_it_would_not_find():
    pairs = [AlignedPair(str(n), *pair, None) for n, pair in enumerate(corpus())]
    source = Graph.of(["zed", "vatir", "nolu", "pesk"], [-1, 0, 0, 0], ["root", *["obj"] * 3])
    target = Graph.of(["see", "rain", "hill", "tree"], [-1, 0, 0, 0], ["root", *["obj"] * 3])
    crossed = [(0, 0), (1, 1), (2, 3), (3, 2)]
    assert prepare([AlignedPair("x", source, target, crossed), *pairs]).pairs[0].links == crossed
