"""Lookup against brute force."""

import itertools
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fitting
from packedfmt import Constraint, Dep, Pack, Side
from packedfmt.induction import induce
from packedfmt.tools.transfer.index import Index
from packedfmt.tools.transfer.lookup import Lookup, fitting_lines, read_queries
from packedfmt.tools.transfer.matching import PackMatcher, Query
from strategies import chain, star


def lines(packs, query, max_size=None):
    lookup = Lookup(Index.of_packs(packs))
    found = [str(rule) for rule in lookup.rules(query, max_size)]
    assert b"".join(fitting_lines(lookup, query, max_size)).decode().splitlines() == found
    return found


def one_rule(triples):
    """Each constraint is labelled with its subject, and all are obligatory."""
    nodes = sorted({n for triple in triples for n in triple[1:] if isinstance(n, int)})
    return Pack("p", Side([Dep(0, [], nodes[1:])], constraints(triples)), roots=[0])


def constraints(triples):
    return [Constraint(subject, relation, subject, value) for relation, subject, value in triples]


@settings(max_examples=150)
@given(
    st.lists(fitting.packs | fitting.natural_packs(), min_size=1, max_size=2),
    st.none() | st.integers(1, 3),
    st.data(),
)
def test_lookup_and_filtering_equal_brute_force(packs, max_size, data):
    queries = [data.draw(fitting.queries(packs)) for _ in range(2)]
    filtered = list(Lookup(Index.of_packs(packs)).packs(queries, max_size))
    for query in queries:
        expected = fitting.brute_force(packs, query, max_size)
        assert lines(packs, query, max_size) == expected
        assert fitting.brute_force(filtered, query, max_size) == expected
        matchers = map(PackMatcher, packs)
        assert [str(m.rule(x)) for m in matchers for x in m.matches(query, max_size)] == expected
    stored = {(str(rule), rule.size) for pack in packs for rule in pack.rules()}
    assert {(str(rule), rule.size) for pack in filtered for rule in pack.rules()} <= stored


def test_graphs_that_need_a_search():
    chance, outcomes = random.Random(1), []
    for _ in range(300):
        rule, sentence = (
            [("e", a, b) for a, b in itertools.permutations(range(n), 2) if chance.random() < 0.35]
            for n in (5, 6)
        )
        pack, query = one_rule([("f", 0, "x"), *rule]), Query(constraints(sentence), 6)
        query = Query(query.constraints, 6, ignore_features=True)
        found = list(PackMatcher(pack).matches(query))
        assert len(found) == len(fitting.brute_force([pack], query))
        assert len(found) == len(lines([pack], query))
        for _, _, words in found:
            assert len(set(words.values())) == len(words)
            assert {(e, words[a], words[b]) for e, a, b in rule} <= set(sentence)
        outcomes.append(len(found))
    assert 50 < sum(outcomes) < 250


@pytest.mark.parametrize("ignore_features", [False, True])
def test_real_sentences(shared, ignore_features):
    folder = shared / "data/pud-de-en/short"
    pairs = induce(folder / "de.conllu", folder / "en.conllu", folder / "de-en.align")
    packs = list(itertools.islice(pairs, 40))
    lookup = Lookup(Index.of_packs(packs))
    sentences = read_queries(folder / "de.conllu", {}, ignore_features=ignore_features)
    rules = [rule for pack in packs for rule in pack.rules(3)]
    for _, query in itertools.islice(sentences, 34, 46):
        fitted = [str(rule) for rule in rules if fitting.fits(rule, query)]
        assert [str(rule) for rule in lookup.rules(query, 3)] == fitted


def test_filtering_in_many_rounds(shared, monkeypatch):
    monkeypatch.setattr("packedfmt.tools.transfer.lookup._CANDIDATES_A_ROUND", 1)
    folder = shared / "data/pud-de-en/short"
    pairs = induce(folder / "de.conllu", folder / "en.conllu", folder / "de-en.align")
    packs = list(itertools.islice(pairs, 40))
    queries = [q for _, q in itertools.islice(read_queries(folder / "de.conllu", {}), 35, 45)]
    filtered = list(Lookup(Index.of_packs(packs)).packs(queries))
    assert [lines(filtered, q) for q in queries] == [lines(packs, q) for q in queries]
    assert sum(pack.count() for pack in filtered) < sum(pack.count() for pack in packs) / 2


def test_few_candidates_fail(shared):
    folder = shared / "data/pud-de-en"
    pairs = induce(folder / "de.conllu", folder / "en.conllu", folder / "de-en.align")
    lookup = Lookup(Index.of_packs(itertools.islice(pairs, 300)))
    fitted = [
        any(lookup.matcher(position).matches(query, roots=[root]))
        for _, query in itertools.islice(read_queries(folder / "de.conllu", {}), 300, 320)
        for position, roots in lookup.index.candidates(query)
        for root in roots
    ]
    assert sum(fitted) > 0.98 * len(fitted) > 1000


@pytest.mark.parametrize(("marked", "rules"), [(39, 0), (40, 1)])
def test_dependents_of_one_name_are_not_permuted(marked, rules):
    def twigs(count, marked):
        edges = [("conj", 0, n) for n in range(1, count + 1)]
        edges += [("cc", n, count + n) for n in range(1, count + 1)]
        return edges + [("pred", 2 * count - n, "and") for n in range(marked)]

    assert len(lines([one_rule(twigs(40, 40))], Query(constraints(twigs(45, marked))))) == rules


def test_a_pack_of_countless_rules_is_not_unpacked():
    pack = star(200)
    kept = [c for c in pack.source.constraints if c.relation == "dep" or c.subject < 4]
    assert len(lines([pack], Query(kept))) == 2**3 + 3
    whole = Query(pack.source.constraints)
    (piece,) = Lookup(Index.of_packs([pack])).packs([whole])
    assert piece.count() == pack.count() > 2**199


def test_a_deep_rule_needs_no_recursion():
    triples = [constraint[1:] for constraint in chain(1100).source.constraints]
    assert len(lines([one_rule(triples)], Query(constraints(triples)))) == 1


def test_no_packs_and_no_constraints():
    assert lines([], Query([])) == []
    assert lines([one_rule([])] * 2, Query([], 0)) == ["rule([],[])."] * 2
