"""Training, ARPA files and evaluation, with KenLM as the outside reader."""

import gzip
import io
import json
import random
from math import log10

import numpy as np
import pytest

from packedfmt import PackedError
from packedfmt.lm import Model, count_ngrams, evaluate, train
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.lm.smoothing import _discounts
from tests.tools.lm.test_lm_paths import conllu, random_trees, tree

ARPA = """\
\\data\\
ngram 1=4
ngram 2=2

\\1-grams:
-99\t<s>\t-0.5
-1\t</s>
-2\t<unk>
-0.5\ta\t-0.25

\\2-grams:
-0.125\t<s> a
-0.75\ta </s>

\\end\\
"""
CORPORA = {
    "one word": lambda: [tree(["a"], [-1])],
    "one wide tree": lambda: [tree(list("abbbbcd"), [-1, 0, 0, 0, 0, 0, 0])] * 7,
    "odd words": lambda: [tree(["<s>", "</s>", "<unk>", "a\xa0b", "-1", "\\end\\"], range(-1, 5))],
    "small": lambda: random_trees(2, 6, 5),
    "large": lambda: random_trees(3, 300, 300),
}


def written(model):
    file = io.BytesIO()
    model.write(file)
    return file.getvalue()


def loaded(tmp_path, text):
    (tmp_path / "m.arpa").write_bytes(text if isinstance(text, bytes) else text.encode())
    return Model.load(tmp_path / "m.arpa")


def state_after(peer, above):
    import kenlm

    state = kenlm.State()
    (peer.BeginSentenceWrite if above[:1] == ("<s>",) else peer.NullContextWrite)(state)
    for word in above[above[:1] == ("<s>",) :]:
        peer.BaseScore(state, word, following := kenlm.State())
        state = following
    return state


def check_with_kenlm(tmp_path, model, contexts):
    import kenlm

    again = loaded(tmp_path, written(model))
    peer = kenlm.Model(str(tmp_path / "m.arpa"))
    assert peer.order == again.order == model.order
    words = [*sorted(model.vocabulary - {"<s>", "<unk>"}), "never-seen"]
    for above in contexts:
        state = state_after(peer, above)
        theirs = [peer.BaseScore(state, word, kenlm.State()) for word in words]
        ours = [model.log10(word, above) for word in words]
        assert ours == [again.log10(word, above) for word in words]
        assert ours == pytest.approx(theirs, abs=2e-5)
        assert sum(10**p for p in ours) == pytest.approx(1, abs=1e-6)
        assert sum(10**p for p in theirs) == pytest.approx(1, abs=1e-5)


def some_contexts(graphs, order):
    rng = random.Random(order)
    seen = sorted({ngram[:-1] for ngram in count_ngrams(graphs, order)})
    words = sorted({word for context in seen for word in context} - {"<s>"})
    unseen = [tuple(rng.choices([*words, "new"], k=rng.randint(1, order))) for _ in range(15)]
    return [(), ("<s>",), ("<s>", "new"), *rng.sample(seen, min(len(seen), 25)), *unseen]


@pytest.mark.parametrize("end_markers", [True, False])
@pytest.mark.parametrize("order", [2, 3, 5])
@pytest.mark.parametrize("corpus", CORPORA)
@pytest.mark.slow
def test_kenlm_gives_our_probabilities_and_they_sum_to_one(tmp_path, corpus, order, end_markers):
    graphs = list(CORPORA[corpus]())
    model = train(graphs, order, end_markers=end_markers)
    check_with_kenlm(tmp_path, model, some_contexts(graphs, order))


@pytest.mark.slow
def test_kenlm_agrees_on_a_real_treebank(tmp_path, shared):
    with open_trees(shared / "data" / "atis-tr-en" / "dev.en.conllu") as trees:
        graphs = list(trees.graphs())
    check_with_kenlm(tmp_path, train(graphs, 4), some_contexts(graphs, 4))


def test_a_worked_example():
    graphs = [tree(list("abbc"), [-1, 0, 0, 0])]
    model = train(graphs, 2)
    # One word stands above each of a, b and c, and two above </s>. Half is set aside, for 5 words.
    b = 0.5 / 5 + 0.5 / 5
    assert model.log10("b") == pytest.approx(log10(b))
    assert model.log10("b", ["a"]) == pytest.approx(log10((2 - 1) / 3 + 1.5 / 3 * b))
    assert model.log10("new", ["a"]) == pytest.approx(log10(1.5 / 3 * 0.5 / 5))
    unigrams = train(graphs, 1)
    assert unigrams.log10("</s>", ["a"]) == pytest.approx(log10((3 - 1.5) / 7 + 3.5 / 7 / 5))


def test_discounts_are_estimated_where_they_can_be():
    assert _discounts(np.repeat([1, 2, 3, 4], [8, 4, 2, 1])) == (0.5, 1.25, 2.0)
    assert _discounts(np.repeat([1, 2, 3, 4], [8, 1, 9, 1])) == (0.5, 1.0, 1.5)


def test_the_order_of_the_sentences_does_not_matter():
    graphs = list(random_trees(4, 200, 100))
    assert written(train(graphs)) == written(train(graphs[::-1]))


def test_evaluation_by_hand(tmp_path):
    figures = evaluate(loaded(tmp_path, ARPA), [tree(["A", "a", "x"], [-1, 0, 0])])
    assert [(f.end_markers, f.order, f.predicted, f.unknown, f.coverage) for f in figures] == [
        (True, 1, 5, 1, 4 / 5),
        (True, 2, 5, 1, 2 / 5),
        (False, 1, 3, 1, 2 / 3),
        (False, 2, 3, 1, 1 / 3),
    ]
    known = [3 / 4, 2.625 / 4, 1 / 2, 0.875 / 2]
    assert [log10(f.perplexity) for f in figures] == pytest.approx(known)
    everything = [5 / 5, 4.875 / 5, 3 / 3, 3.125 / 3]
    assert [log10(f.perplexity_with_unknown) for f in figures] == pytest.approx(everything)


def test_a_model_without_unk(tmp_path):
    model = loaded(tmp_path, ARPA.replace("-2\t<unk>\n", "").replace("1=4", "1=3"))
    assert model.log10("x", ["a"]) == -99
    with pytest.warns(UserWarning, match="knows none"):
        first, *_ = evaluate(model, [tree(["x"], [-1])])
    assert (first.perplexity, first.perplexity_with_unknown) == (10, None)


@pytest.mark.parametrize(
    "text",
    [
        f"Made by another tool.\nThe data start at \\data\\\n\n{ARPA}\n\n",
        ARPA.replace("\t", "  ").replace("\n", " \r\n").replace("=", "=   "),
        ARPA.replace("-99", "-inf").replace("-0.125", "-1.25E-01").replace("a </s>", "a </s>\t0"),
        ARPA.replace("<unk>", "<UNK>"),
        ARPA.replace("1=4", "1=5").replace("-1\t</s>", "-1\t</s>\n-3\tb\xa0c"),
        ARPA.encode("utf-16"),
        gzip.compress(ARPA.encode(), mtime=0),
    ],
    ids=["preamble", "spaces", "numbers", "capitals", "no-break space", "utf-16", "gzip"],
)
def test_other_tools_files(tmp_path, text):
    model = loaded(tmp_path, text)
    assert (model.log10("a", ["<s>"]), model.log10("x", ["y", "a"])) == (-0.125, -2.25)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("\\data\\", "data", 1, "not a model"),
        ("\\data\\", "iARPA\n\\data\\", 1, "IRSTLM"),
        ("\\data\\", "mmap lm x", 1, "binary"),
        ("ngram 2", "ngram 3", 3, "ngram 2=COUNT"),
        ("1=4", "1=0", 2, "no words"),
        ("1=4", "1=3", 9, "more 1-grams"),
        ("1=4", "1=5", 11, "but 4 follow"),
        ("\\2-grams:", "\\3-grams:", 11, "2-grams:"),
        ("-0.75", "-0,75", 13, "probability"),
        ("-0.75", "nan", 13, "probability"),
        ("-0.75", "0.75", 13, "above 0"),
        ("-0.25", "1e999", 9, "back-off weight"),
        ("a </s>", "a", 13, "a 2-gram"),
        ("a </s>", "a b", 13, "'b' is not among"),
        ("a </s>", "<s> a", 13, "twice"),
        ("a </s>", "a </s> -1", 13, "longest"),
        ("\n\\end\\\n", "", 13, "cut short"),
        ("\\end\\\n", "\\end\\\n\\data\\", 16, "one model"),
    ],
)
def test_broken_files_are_refused_with_the_line(tmp_path, old, new, line, cause):
    with pytest.raises(PackedError, match=cause) as caught:
        loaded(tmp_path, ARPA.replace(old, new))
    assert (caught.value.path, caught.value.line) == (str(tmp_path / "m.arpa"), line)


def test_training_and_evaluating_on_the_command_line(cli, tmp_path):
    trees, model = tmp_path / "t.conllu", tmp_path / "m.arpa.zst"
    trees.write_text(conllu("a/0,New York/1", "a/0"))
    cli("lm", "train", trees, "-o", model, "--order", 4, "--no-end-markers")
    assert ("<s>", "a", "new_york") in Model.load(model)
    rows = json.loads(cli("lm", "eval", model, trees, "--json").stdout)
    assert [(r["end_markers"], r["ngrams"], r["coverage"]) for r in rows] == [
        (False, 3, 1),
        (False, 3, 1),
        (False, 1, 1),
        (False, 0, None),
    ]
    assert b"already exists" in cli("lm", "train", trees, "-o", model, code=1).stderr
    assert b"is an input" in cli("lm", "train", trees, "-o", trees, "--force", code=2).stderr
    packed = tmp_path / "rules.packed"
    assert b"writes text" in cli("lm", "counts", trees, "-o", packed, "--force", code=2).stderr
    assert b"the limit is 32" in cli("lm", "counts", trees, "--order", 33, code=2).stderr


def test_nothing_to_train_or_evaluate_on(tmp_path):
    with pytest.raises(PackedError, match="no words"):
        train([])
    with pytest.raises(PackedError, match="no words"):
        evaluate(loaded(tmp_path, ARPA), [])


def test_words_that_are_not_utf8_and_huge_backoffs_are_read(tmp_path):
    path = tmp_path / "crawled.arpa"
    head = b"\\data\\\nngram 1=3\nngram 2=1\n\n\\1-grams:\n-1\tcaf\xe9\n-2\tcaf\xe8\n"
    rest = "-3\tthé\t99.999\n\n\\2-grams:\n-1\tthé thé\n\n\\end\\\n".encode()
    path.write_bytes(head + rest)
    with pytest.warns(UserWarning, match="2 of 3 words cannot match"):
        model = Model.load(path)
    assert (model.log10("thé"), model.log10("café")) == (-3, -99)
    with path.open("wb") as file:
        model.write(file)
    assert b"\tcaf\xe9\n" in path.read_bytes()
    assert "thé\t99.0\n".encode() in path.read_bytes()
