"""Induction beside a naive reading of its definition, and on real corpora."""

import hashlib
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from packedfmt.converters import conllu

from packedfmt import Constraint, Dep, Pack, Side
from packedfmt.induction import Options, induce
from packedfmt.structures.treebanks import Passage
from packedfmt.tools.induction.batches import PairBatch, Treebank, induce_batch

FUNCTION_WORDS = {"aux", "cop", "mark", "det", "clf", "case", "cc", "fixed", "goeswith"}
RELATIONS = ["nsubj", "obj", "obl", "obl:in", "compound", "punct", "punct", "punct:x"]
RARE_RELATIONS = [*sorted(FUNCTION_WORDS), "aux:pass", "compound:prt", "compound:prt:x", "detail"]


class Word(NamedTuple):
    form: str
    lemma: str
    upos: str
    feats: str
    head: int
    relation: str
    deps: list


@st.composite
def sentences(draw):
    order = draw(st.permutations(range(draw(st.integers(1, 8)))))
    heads = {w: draw(st.sampled_from(order[:i])) if i else -1 for i, w in enumerate(order)}
    relations = st.sampled_from(RELATIONS * 3 + RARE_RELATIONS)
    return [
        Word(
            f"Form{w}",
            draw(st.sampled_from([f"lemma{w}", "_"])),
            draw(st.sampled_from(["NOUN", "_"])),
            draw(st.sampled_from(["_", "Case=Acc,Dat", "Number=Sing|Case=Nom"])),
            heads[w],
            draw(relations),
            draw(st.lists(st.tuples(st.sampled_from([-1, *order]), relations), max_size=2)),
        )
        for w in range(len(order))
    ]


@st.composite
def pairs(draw):
    source = draw(sentences())
    target = draw(sentences() | st.just(source))
    ends = (st.integers(0, len(words) - 1) for words in (source, target))
    diagonal = [(w, w) for w in range(min(len(source), len(target))) if draw(st.integers(0, 3))]
    return source, target, diagonal + draw(st.lists(st.tuples(*ends), max_size=3))


def passage(words):
    lines = []
    for number, w in enumerate(words, 1):
        deps = "|".join(f"{head + 1}:{relation}" for head, relation in w.deps) or "_"
        row = number, w.form, w.lemma, w.upos, "_", w.feats, w.head + 1, w.relation, deps, "_"
        lines.append("\t".join(map(str, row)))
    return Passage(1, "\n".join(lines))


def below(words, head):
    """The dependents that are not dropped. The top is the one dependent of -1."""
    heads = {word.head for word in words}
    return [
        w
        for w, word in enumerate(words)
        if word.head == head and (head == -1 or word.relation != "punct" or w in heads)
    ]


def subtree(words, w):
    return [w] + [lower for d in below(words, w) for lower in subtree(words, d)]


def naive_pack(source, target, links, options):
    trees = source, target
    orders = [subtree(words, below(words, -1)[0]) for words in trees]
    links = {(i, j) for i, j in links if i in orders[0] and j in orders[1]}

    def link_set(end, w):
        return {link for link in links if link[end] in subtree(trees[end], w)}

    def lowest(end, w):
        return all(link_set(end, d) != link_set(end, w) for d in subtree(trees[end], w)[1:])

    partner = {orders[1][0]: orders[0][0]} | {
        t: s
        for s in orders[0][1:]
        for t in orders[1][1:]
        if link_set(0, s) == link_set(1, t) != set() and lowest(0, s) and lowest(1, t)
    }
    numbered = [(0, s) for s in orders[0]] + [(1, t) for t in orders[1] if t not in partner]

    def context(end, w):
        return numbered.index((0, partner[w]) if end and w in partner else (end, w))

    def is_optional(end, w):
        relation = trees[end][w].relation
        if relation.split(":")[0] in FUNCTION_WORDS or relation == "compound:prt":
            return False
        unaligned = all(link[end] != w for link in links)
        return w in (partner.values(), partner)[end] or (options.optional_unaligned and unaligned)

    def side(end):
        words, deps, constraints = trees[end], [], []
        for w in orders[end]:
            word, here = words[w], context(end, w)
            atoms = [("pred", word.form if word.lemma == "_" else word.lemma)]
            atoms += [("upos", word.upos)] * (word.upos != "_")
            atoms += [f.split("=") for f in word.feats.split("|") if f != "_"]
            constraints += [Constraint(here, name, here, value) for name, value in atoms]
            deps.append(Dep(here, [], []))
            for d in below(words, w):
                there, optional = context(end, d), is_optional(end, d)
                (deps[-1].optional if optional else deps[-1].obligatory).append(there)
                label = there if optional and not link_set(end, d) else here
                constraints.append(Constraint(label, words[d].relation, here, there))
            constraints += [
                Constraint(here, relation, here, context(end, d))
                for d in sorted(orders[end])
                for head, relation in dict.fromkeys(words[d].deps)
                if options.enhanced and head == w
                if words[d].head != w or relation.split(":")[0] != words[d].relation.split(":")[0]
            ]
        return Side(deps, constraints)

    return Pack("1", side(0), side(1))


@settings(max_examples=300)
@given(pairs())
def test_packs_are_those_of_the_definition(pair):
    source, target, links = pair
    treebank = Treebank("trees", conllu.parse)
    line = " ".join(f"{i}-{j}" for i, j in links)
    batch = PairBatch(treebank, treebank, "links", [1], [(passage(source), passage(target), line)])
    for options in (Options(), Options(enhanced=True), Options(optional_unaligned=True)):
        assert list(induce_batch(batch, options)) == [naive_pack(*pair, options)]


CORPORA = {
    "pud-de-en/short": ("de.conllu", "en.conllu", "de-en.align"),
    "pud-de-en": ("de.conllu", "en.conllu", "de-en.align"),
    "pud-en-fr": ("en.conllu", "fr.conllu", "en-fr.align"),
    "cdt-da-en": ("da.conllu", "en.conllu", "da-en.align"),
    "atis-tr-en": ("train.tr.conllu", "train.en.conllu", "train.tr-en.align"),
}


def corpus(shared, name, **options):
    return induce(*(shared / "data" / name / f for f in CORPORA[name]), options=Options(**options))


@pytest.mark.parametrize("name", CORPORA)
def test_counts_of_real_corpora(shared, name):
    expected = (shared / "data" / name / "counts.tsv").read_text("utf-8").splitlines()
    assert [f"{pack.id}\t{pack.count()}" for pack in corpus(shared, name)] == expected


def test_no_corpus_is_left_out(shared):
    data = shared / "data"
    assert {path.parent for path in data.rglob("counts.tsv")} == {data / name for name in CORPORA}


def test_rules_of_a_real_corpus(shared):
    digest = hashlib.sha256()
    for pack in corpus(shared, "pud-de-en/short"):
        digest.update("".join(f"{rule}\n" for rule in pack.rules()).encode())
    assert digest.hexdigest() == "2408910a11bf761d76c28d383d7199c460bcf9cc234f2b1745e26e84a2f74d97"


def test_real_packs_are_valid_and_in_normal_form(shared):
    for pack in corpus(shared, "pud-de-en/short", enhanced=True, optional_unaligned=True):
        assert repr(pack) == repr(Pack(pack.id, pack.source, pack.target))
