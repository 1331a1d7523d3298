"""The n-grams of a graph, checked against Figures 2 to 4 of Graham and van Genabith (2010)."""

import itertools
import random
from collections import Counter

import pytest

from packedfmt.lm import count_ngrams, model_word
from packedfmt.structures.graph import Graph
from tests.converters.test_xle import attr, facts_of, graph, pred, term


def conllu(*sentences):
    """A word is `lemma/head`, and perhaps `/relation/deps`. Commas part the words."""
    text = ""
    for sentence in sentences:
        for number, word in enumerate(sentence.split(","), 1):
            lemma, head, relation, deps = (*word.split("/"), "", "")[:4]
            relation = relation or ("root" if head == "0" else "dep")
            text += f"{number}\tw\t{lemma}\tX\t_\t_\t{head}\t{relation}\t{deps or '_'}\t_\n"
        text += "\n"
    return text


def tree(words, heads):
    size = len(words)
    return Graph(
        id=None,
        lines=range(size),
        heads=heads,
        relations=["dep"] * size,
        predicates=words,
        features=[()] * size,
    )


def random_trees(seed, sentences, words):
    rng = random.Random(seed)
    weights = [1 / rank for rank in range(1, words + 1)]
    for _ in range(sentences):
        size = rng.randint(1, 9)
        lemmas = [f"w{n}" for n in rng.choices(range(words), weights, k=size)]
        yield tree(lemmas, [-1, *(rng.randrange(node) for node in range(1, size))])


def member(node, of):
    return f"in_set(var({node}),var({of}))"


def listed(text):
    return Counter(tuple(ngram.split()) for ngram in text.split(","))


def factors(counts):
    """The terms of a trigram model's product."""
    return {g: n for g, n in counts.items() if len(g) == 3 or (len(g) == 2 and g[0] == "<s>")}


PASS = (
    "<s> pass, <s> pass today, pass today </s>, <s> pass congress, pass congress </s>, "
    "<s> pass bill, pass bill obama, bill obama </s>, pass bill care, bill care health, "
    "care health </s>"
)
LIKE = (
    "<s> like, <s> like hillary, like hillary </s>, <s> like be, like be president, "
    "be president </s>, like be at, be at u.n., at u.n. the, u.n. the </s>"
)
AGREE = (
    "<s> agree, <s> agree nobody, agree nobody </s>, <s> agree with, agree with point, "
    "with point and, point and two, and two </s>, point and three, and three </s>"
)
PASS_FACTS = [
    *(pred(0, "pass", "var(2),var(7)"), attr(0, "SUBJ", 2), attr(0, "OBJ", 7)),
    *(attr(0, "ADJUNCT", 20), member(1, 20), pred(1, "today"), pred(2, "congress")),
    *(pred(7, "bill"), attr(7, "SPEC", 21), attr(21, "POSS", 3), pred(3, "'Obama'")),
    *(attr(7, "MOD", 6), pred(6, "care"), attr(6, "MOD", 5), pred(5, "health")),
]


def like_facts(subject):
    return [
        *(pred(0, "like", f"var({subject}),var(3)"), attr(0, "SUBJ", subject), attr(0, "XCOMP", 3)),
        *(pred(subject, "'Hillary'"), pred(3, "be", "var(4)", f"var({subject})")),
        *(attr(3, "SUBJ", subject), attr(3, "XCOMP-PRED", 4), attr(3, "ADJ", 5)),
        *(pred(4, "president", f"var({subject})"), attr(4, "SUBJ", subject)),
        *(pred(5, "at", "var(7)"), attr(5, "OBJ", 7), pred(7, "'U.N.'")),
        *(attr(7, "SPEC", 6), pred(6, "the")),
    ]


def agree_facts(*conjunction):
    return [
        *(pred(0, "agree", "var(1),var(2)"), attr(0, "SUBJ", 1), attr(0, "XCOMP", 2)),
        *(pred(1, "nobody"), pred(2, "with", "var(3)"), attr(2, "OBJ", 3), pred(3, "point")),
        *(attr(3, "ADJ", 4), *conjunction, member(5, 4), member(6, 4)),
        *(pred(5, "two"), pred(6, "three")),
    ]


FIGURES = {
    "2 xle": (PASS, term(*PASS_FACTS)),
    "2 conllu": (
        PASS,
        conllu("today/3,congress/3,pass/0,Obama/7,health/6,care/7,bill/3,./3/punct"),
    ),
    "3 xle": (LIKE, term(*like_facts(1))),
    "3 xle, subject last": (LIKE, term(*reversed(like_facts(9)))),
    "3 conllu": (LIKE, conllu("Hillary/2/s/2:s|3:s|4:s,like/0,be/2,president/3,at/3,the/7,U.N./5")),
    "4 xle": (AGREE, term(*agree_facts(attr(4, "COORD", "and")))),
    "4 xle, flag and form": (
        AGREE,
        term(*agree_facts(attr(4, "COORD", "'+_'"), attr(4, "COORD-FORM", "and"))),
    ),
    "4 conllu": (AGREE, conllu("nobody/2,agree/0,with/2,point/3,two/6,and/4,three/6")),
}


@pytest.mark.parametrize("figure", FIGURES)
def test_the_papers_figures(cli, figure):
    expected, text = FIGURES[figure]
    lines = cli("lm", "counts", "-", "--order", 3, stdin=text.encode()).stdout.decode().splitlines()
    counts = {tuple(words.split(" ")): int(n) for words, n in (line.split("\t") for line in lines)}
    assert factors(counts) == listed(expected)


def test_the_third_figure_is_reentrant():
    _, _, further = facts_of(graph(*like_facts(1)))
    assert {edge for edge in further if edge[1] == "subj"} == {(3, "subj", 1), (4, "subj", 1)}


def test_a_shared_word_hangs_where_the_walk_first_meets_it_and_cycles_are_cut():
    g = graph(
        *(pred(0, "a"), attr(0, "SUBJ", 1), attr(0, "OBJ", 3), pred(1, "b"), attr(1, "MOD", 2)),
        *(pred(2, "c"), attr(2, "OBJ", 4), attr(2, "SUBJ", 0), pred(3, "d"), attr(3, "MOD", 4)),
        pred(4, "e"),
    )
    bigrams = {ngram: n for ngram, n in count_ngrams([g], 2).items() if len(ngram) == 2}
    assert bigrams == listed("<s> a, a b, b c, c e, e </s>, a d, d </s>")


def test_nodes_without_a_word_are_passed_over():
    g = tree([None, "a", None, "b", None, None, "c"], [-1, 0, 1, 2, 3, 4, 0])
    assert factors(count_ngrams([g])) == listed("<s> a, <s> a b, a b </s>, <s> c, <s> c </s>")
    assert count_ngrams([tree([None], [-1])]) == listed("<s>, </s>, <s> </s>")


@pytest.mark.parametrize("order", [1, 2, 3, 5])
def test_counts_equal_the_papers_procedure(order):
    """List the paths with an id on each word, and keep the n-grams whose ids differ."""
    graphs = list(random_trees(1, 80, 4))
    expected = Counter()
    for g in graphs:
        found = set()
        for leaf in set(g.preorder) - set(g.heads):
            path, node = [(leaf, "</s>")], leaf
            while node >= 0:
                path.insert(0, (node, g.predicates[node]))
                node = g.heads[node]
            path.insert(0, (None, "<s>"))
            spans = itertools.combinations(range(len(path) + 1), 2)
            found.update(tuple(path[a:b]) for a, b in spans if b - a <= order)
        expected.update(tuple(word for _, word in ngram) for ngram in found)
    assert count_ngrams(graphs, order) == expected
    without = {ngram: n for ngram, n in expected.items() if ngram[-1] != "</s>"}
    assert count_ngrams(graphs, order, end_markers=False) == without


def test_spelling():
    assert model_word("A b\tc\xa0d\u2028e\nf\x00g\x1b") == "a_b_c_d_e_f_g_"
    assert model_word("") == "_"
    lemmas = ["<s>", "</S>", "<unk>", "\\<s>", "<s>x"]
    assert list(map(model_word, lemmas)) == ["\\<s>", "\\</s>", "\\<unk>", "\\\\<s>", "<s>x"]


def test_punctuation_is_dropped_as_in_induction(cli):
    text = conllu("a/0,-/1/pnct,b/2,!/1/pnct,./1/punct").encode()
    done = cli("lm", "counts", "-", "--order", 1, "--punctuation", "pnct", stdin=text)
    assert done.stdout == b"-\t1\n.\t1\n</s>\t2\n<s>\t1\na\t1\nb\t1\n"


def test_a_very_deep_tree():
    assert count_ngrams([tree(["a"] * 5000, range(-1, 4999))])["a", "a", "a"] == 4998
