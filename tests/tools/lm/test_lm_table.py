"""The mapped table, held to the model that is written as ARPA, and to KenLM."""

import random

import numpy as np
import pytest

from packedfmt import PackedError
from packedfmt.lm import train
from packedfmt.tools.learning.arrays import encode_strings, write_arrays
from packedfmt.tools.lm.table import END_ID, START_ID, UNKNOWN_ID, NgramTable
from tests.tools.lm.test_lm_models import some_contexts, written
from tests.tools.lm.test_lm_paths import random_trees, tree


def random_sentences(seed, count):
    draw = random.Random(seed)
    words = [f"w{n}" for n in range(40)]
    weights = [1 / rank**1.5 for rank in range(1, 41)]
    return [draw.choices(words, weights, k=draw.randint(1, 12)) for _ in range(count)]


def chains(sentences):
    return [tree(words, range(-1, len(words) - 1)) for words in sentences]


@pytest.mark.parametrize("end_markers", [True, False])
@pytest.mark.parametrize("order", [1, 2, 3, 6])
def test_a_table_of_paths_scores_as_the_model_does(tmp_path, order, end_markers):
    graphs = list(random_trees(3, 100, 30))
    model = train(graphs, order, end_markers=end_markers)
    NgramTable.of_paths(graphs, order, end_markers=end_markers).save(tmp_path / "t")
    table = NgramTable.open(tmp_path / "t")
    ids = {word: number for number, word in enumerate(table.words)}
    assert ids.keys() == model.vocabulary
    for above in some_contexts(graphs, order):
        context = [ids.get(word, UNKNOWN_ID) for word in above]
        for word, number in ids.items():
            log10, matched = table.score(number, context)
            assert abs(log10 - model.log10(word, above)) < 2e-5
            ngram = (*above, word)
            assert ngram[-matched:] in model
            assert matched == len(ngram) or ngram[-matched - 1 :] not in model


@pytest.mark.parametrize("order", [1, 2, 4, 6])
def test_states_and_matched_lengths_lose_nothing(order):
    table = NgramTable.of_strings(random_sentences(1, 300), order)
    for words in random_sentences(2, 40):
        row = [START_ID, *table.ids([*words, "new", *words]), END_ID]
        scores = [table.score(row[i], row[:i]) for i in range(1, len(row))]
        for i in range(2, len(row)):
            assert table.score(row[i], row[i - scores[i - 2].matched : i]) == scores[i - 1]
            rest = sum(score.log10 for score in scores[i - 1 :])
            assert table.total(row[i:], row[:i]) == pytest.approx(rest)


@pytest.mark.slow
def test_kenlm_scores_sentences_alike(tmp_path):
    import kenlm

    sentences = random_sentences(1, 500)
    (tmp_path / "m.arpa").write_bytes(written(train(chains(sentences), 5)))
    peer, table = kenlm.Model(str(tmp_path / "m.arpa")), NgramTable.of_strings(sentences, 5)
    for words in [[], ["new", "w0"], *random_sentences(2, 100)]:
        assert table.sentence(words) == pytest.approx(peer.score(" ".join(words)), abs=1e-4)
        row = [START_ID, *table.ids(words), END_ID]
        lengths = [table.score(row[i], row[:i]).matched for i in range(1, len(row))]
        assert lengths == [length for _, length, _ in peer.full_scores(" ".join(words))]


def test_any_text_is_a_word_and_the_order_of_sentences_does_not_matter(tmp_path):
    sentences = [["<s>", "", "a\nb"], [], ["<unk>", "\udc80", "</s>"], *random_sentences(1, 50)]
    NgramTable.of_strings(sentences).save(tmp_path / "a")
    NgramTable.of_strings(sentences[::-1]).save(tmp_path / "b")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    table = NgramTable.open(tmp_path / "a")
    assert len(set(table.ids(sentences[0] + sentences[2])) - {UNKNOWN_ID, START_ID, END_ID}) == 6
    assert table.score(-5, [10**9]) == table.score(UNKNOWN_ID, [UNKNOWN_ID])


@pytest.mark.parametrize(
    ("sizes", "words"), [([5, 3], 3), ([-1, 3], 3), ([4, 7], 3), ([4, 0], 3), ([4], 3), ([4, 3], 2)]
)
def test_a_table_whose_sizes_disagree_is_refused(tmp_path, sizes, words):
    arrays = {
        "sizes": np.array(sizes, np.int64),
        "words": encode_strings("abc"),
        "unigrams": np.zeros((words, 2), np.float32),
        "slots": np.zeros((4, 2), np.uint64),
    }
    write_arrays(tmp_path / "t", "n-grams 1", arrays)
    with pytest.raises(PackedError, match="do not agree"):
        NgramTable.open(tmp_path / "t")
