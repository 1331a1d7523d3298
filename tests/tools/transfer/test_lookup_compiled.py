"""The compiled matcher against the plain-Python one."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fitting
from packedfmt import Constraint, Dep, Pack, Side
from packedfmt.core.kernel.batching import batch_of
from packedfmt.induction import induce
from packedfmt.tools.transfer.matching import PackMatcher, Query, compiled
from packedfmt.tools.transfer.matching.compiled import BatchSearch, CompiledQuery
from places import ROOT
from strategies import chain, star


def search(pack, query, max_size=None, roots=None, steps=None):
    sentence = CompiledQuery(query)
    if steps is not None:
        sentence.struct.steps = steps
    rows = [(0, root) for root in roots or PackMatcher(pack).conditions.roots]
    return BatchSearch(batch_of(pack), np.array(rows).reshape(-1, 2), sentence, max_size)


def assert_like_the_reference(pack, query, max_size, steps=None):
    matcher, found = PackMatcher(pack), search(pack, query, max_size, steps=steps)
    rules = list(map(matcher.rule, matcher.matches(query, max_size)))
    assert [(r, r.root, r.selection, r.size) for r in found.rules()] == [
        (r, r.root, r.selection, r.size) for r in rules
    ]
    assert b"".join(found.lines()).decode() == "".join(f"{rule}\n" for rule in rules)
    assert list(found.usable()) == [
        (0, root, sum(map(len, matcher.choices(root))), contexts)
        for root in matcher.conditions.roots
        if (contexts := matcher.usable(query, root, max_size))
    ]


@st.composite
def or_labelled(draw, packs):
    pack = draw(packs)
    contexts = st.sampled_from(sorted(PackMatcher(pack).conditions.trees[0].members))
    constraints = [
        c._replace(label=tuple({c.label, *draw(st.sets(contexts, max_size=2))}))
        for c in pack.source.constraints
    ]
    return Pack(pack.id, Side(pack.source.deps, constraints), pack.target, pack.roots)


PACKS = fitting.packs | fitting.natural_packs()


@settings(max_examples=200)
@given(PACKS | or_labelled(PACKS), st.none() | st.integers(1, 3), st.data())
def test_generated_packs(pack, max_size, data):
    assert_like_the_reference(pack, data.draw(fitting.queries([pack])), max_size)


@pytest.mark.parametrize("steps", [None, -50, -100, -1000])
def test_giving_up_at_any_rule_changes_nothing(steps, monkeypatch):
    monkeypatch.setattr(compiled, "_BUFFER_BYTES", 1)
    files = (ROOT / "examples" / name for name in ("de.conllu", "en.conllu", "de-en.align"))
    for pack in induce(*files):
        assert_like_the_reference(pack, Query(pack.source.constraints), None, steps)


def test_a_root_is_given_up_after_its_first_rules():
    """The last dependent has no partner, which backtracking learns by permuting the others."""
    edges = [Constraint(0, "conj", 0, n) for n in range(1, 13)]
    marks = [Constraint(n, "pred", n, "and") for n in range(1, 13)]
    pack = Pack("p", Side([Dep(0, [12], range(1, 12))], edges + marks), roots=[0])
    query = Query(edges + marks[:-1])
    kinds = [type(found) for found in search(pack, query)._results(compiled._LINES)]
    assert kinds[-1] is compiled._DeclinedRoot
    assert_like_the_reference(pack, query, None)


def test_a_deep_tree_stays_in_c(monkeypatch):
    monkeypatch.delattr(compiled, "PackMatcher")
    pack = chain(1500)
    found = search(pack, Query(pack.source.constraints), 2)
    assert b"".join(found.lines()).count(b"\n") == pack.count(2)


def test_countless_rules_come_as_they_are_asked_for():
    pack = star(200)
    found = search(pack, Query(pack.source.constraints)).rules()
    assert list(itertools.islice(found, 50)) == list(itertools.islice(pack.rules(), 50))


def test_a_candidate_that_is_no_root_gives_nothing():
    pack = Pack("p", Side([Dep(3, [5])], [(3, "dep", 3, 5), (5, "dep", 5, 7)]), roots=[3])
    query = Query([Constraint(0, "dep", 0, 1)])
    found = search(pack, query, roots=[-1, 0, 3, 4, 5, 7, 2**40])
    assert list(found.rules()) == [pack.rule(0)]
