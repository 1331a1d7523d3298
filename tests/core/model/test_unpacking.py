import collections
import itertools
import math
import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from definition import brute_force
from packedfmt import Dep, Pack, Side, TooTangledError
from strategies import chain, packs, star, statements, tree_pack

max_sizes = st.none() | st.integers(1, 5)


def described(rule):
    return rule.root, rule.selection, rule.size, str(rule)


@settings(max_examples=600)
@given(packs(max_contexts=8, max_constraints=4), max_sizes)
def test_rules_count_and_index_agree_with_the_definition(pack, max_size):
    expected = [rule for rule in brute_force(pack) if max_size is None or rule[2] <= max_size]
    assert [described(rule) for rule in pack.rules(max_size)] == expected
    assert pack.count(max_size) == len(expected)
    assert [described(pack.rule(k, max_size)) for k in range(len(expected))] == expected


@settings(max_examples=60)
@given(packs(max_contexts=16, max_constraints=0), max_sizes, st.randoms())
def test_larger_packs_are_indexed_as_they_are_listed(pack, max_size, generator):
    listed = [described(rule) for rule in pack.rules(max_size)]
    assert pack.count(max_size) == len(listed)
    for k in generator.sample(range(len(listed)), min(len(listed), 10)):
        assert described(pack.rule(k, max_size)) == listed[k]


def test_a_root_that_contradicts_itself_has_no_rules():
    # A1 needs A2 on the source side, which is above it on the target side.
    pack = Pack("p", Side([Dep(0, [1]), Dep(1, [], [2])]), Side([Dep(0, [2]), Dep(2, [1])]))
    assert [(r.root, r.selection) for r in pack.rules()] == [(0, {0}), (0, {0, 1, 2}), (2, {2})]


def test_trees_with_nothing_in_common_have_no_rules():
    pack = Pack("p", Side([Dep(0)]), Side([Dep(1)]))
    assert (pack.count(), list(pack.rules()), pack.sample(3)) == (0, [], [])


def test_a_wide_pack_is_counted_and_indexed():
    pack = star(4096)
    assert pack.count() == 2**4095 + 4095
    assert pack.count(max_size=3) == 1 + 4095 + math.comb(4095, 2) + 4095
    assert pack.rule(2**4094 + 5).selection == {0, 1, 4093, 4095}
    assert pack.rule(-4096, max_size=3).selection == {0, 1, 2}


def test_a_deep_pack_is_counted_and_indexed():
    pack = chain(4096)
    assert pack.count() == 4096 * 4097 // 2
    assert pack.count(max_size=2) == 2 * 4096 - 1
    assert pack.rule(4095).selection == set(range(4096))
    assert pack.rule(-1).selection == {4095}


def test_a_deep_pack_is_listed_without_a_search_from_every_context():
    # Such a search takes seconds a rule.
    down, up = chain(4096), tree_pack({c: c + 1 if c < 4095 else None for c in range(4096)})
    listed = itertools.islice(down.rules(), 30)
    assert [rule.selection for rule in listed] == [set(range(n)) for n in range(1, 31)]
    listed = itertools.islice(Pack("p", up.source, up.target, range(4080, 4096)).rules(2), 99)
    assert [rule.selection for rule in listed] == [
        selection for root in range(4080, 4096) for selection in ({root}, {root - 1, root})
    ]


def test_contexts_numbered_from_the_leaves_up():
    pack = tree_pack({c: c + 1 if c < 299 else None for c in range(300)})
    assert pack.rule(-1).selection == set(range(300))
    assert pack.rule(-300).selection == {299}


def test_an_index_outside_the_pack_is_refused():
    with pytest.raises(IndexError, match="no rule 3 among 3"):
        star(2).rule(3)


def test_max_size_below_one_is_refused():
    with pytest.raises(ValueError, match="at least 1"):
        star(2).rules(max_size=0)


def test_samples_are_uniform_distinct_and_repeatable():
    pack = star(3)
    drawn = collections.Counter(str(r) for seed in range(900) for r in pack.sample(2, seed=seed))
    assert len(drawn) == 6
    assert all(250 < times < 350 for times in drawn.values())
    assert pack.sample(100) == list(pack.rules())
    assert star(200).sample(3, seed=1) == star(200).sample(3, seed=1)
    assert {rule.size for rule in star(200).sample(20, max_size=2, seed=1)} == {1, 2}


def tangle(heads, leaves, seed=0):
    """Each leaf hangs from one head on the source side and from another on the target side."""
    generator = random.Random(seed)
    sides = []
    for _ in range(2):
        parents = {0: None} | dict.fromkeys(range(1, heads + 1), 0)
        parents |= {heads + 1 + leaf: generator.randint(1, heads) for leaf in range(leaves)}
        sides.append(Side(statements(parents, set())))
    return Pack("tangle", *sides)


@pytest.mark.parametrize("heads", [3, 7, 11])
def test_every_pack_of_24_contexts_is_counted(heads):
    pack = tangle(heads, 23 - heads)
    needs = collections.defaultdict(set)
    for dep in (*pack.source.deps, *pack.target.deps):
        for leaf in dep.optional if dep.parent else ():
            needs[leaf].add(dep.parent)
    under_top = sum(
        2 ** sum(all(chosen >> head - 1 & 1 for head in needed) for needed in needs.values())
        for chosen in range(2**heads)
    )
    under_heads = sum(2 ** list(needs.values()).count({head}) for head in range(1, heads + 1))
    assert pack.count() == under_top + under_heads + len(needs)


def test_a_hard_tangle_is_refused_a_count_but_still_unpacked():
    pack = tangle(80, 600)
    with pytest.raises(TooTangledError, match=r"pack 'tangle'.*\[too-tangled\]"):
        pack.count()
    assert next(pack.rules()).selection == {0}


@given(packs(max_contexts=8), st.none() | st.integers(1, 4))
def test_bisecting_finds_the_same_rules(pack, max_size):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("packedfmt.core.model.parallel._STEPS_BEFORE_BISECTING", -1)
        found = [pack.rule(k, max_size).selection for k in range(pack.count(max_size))]
    assert found == [rule.selection for rule in pack.rules(max_size)]


def test_a_rule_of_the_deepest_chain_numbered_from_its_foot():
    pack = tree_pack({c: c + 1 if c < 8191 else None for c in range(8192)})
    assert pack.rule(-8192 + 10).selection == frozenset(range(8181, 8192))
