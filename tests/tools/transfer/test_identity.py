import random
from itertools import combinations, permutations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from packedfmt import Node, PackedError, Triple, Variable
from packedfmt.tools.transfer import identity_order
from packedfmt.tools.transfer.identity import parse, rule_key, source_key, target_key

ROOT = Node(0)
NODES = [Node(1), Node(2), Node(3)]
VARIABLES = [Variable(0), Variable(1)]
AWKWARD = ["a", "n", "X0", "n(1)", "],[", "\\", "'", "\t", "", "a(n(0),b)"]


def spelt(source, target=()):
    return parse(f"rule([{','.join(map(str, source))}],[{','.join(map(str, target))}]).")


def renamed(side, names):
    return [Triple(r, names.get(s, s), names.get(v, v)) for r, s, v in side]


def disguised(sides, generator):
    ends = dict.fromkeys(end for side in sides for _, *both in side for end in both)
    names = {}
    for kind in (Node, Variable):
        old = [end for end in ends if isinstance(end, kind) and end != ROOT]
        names |= zip(old, generator.sample(old, len(old)), strict=True)
    return [generator.sample(renamed(side, names), len(side)) for side in sides]


def brute_force(*sides):
    renamings = (
        dict(zip(NODES + VARIABLES, nodes + variables, strict=True))
        for nodes, variables in product(permutations(NODES), permutations(VARIABLES))
    )
    return min([sorted(map(str, renamed(side, names))) for side in sides] for names in renamings)


names = st.sampled_from([ROOT, *NODES, *VARIABLES])
triples = st.builds(Triple, st.sampled_from("aab"), names, names) | st.builds(
    Triple, st.sampled_from(AWKWARD), names, st.sampled_from(AWKWARD)
)
sides = st.lists(triples, max_size=7)


@settings(max_examples=200)
@given(sides, sides, st.integers(0, 2**32))
def test_keys_agree_with_trying_every_renaming(source, target, seed):
    generator = random.Random(seed)
    rewired = list(source)
    if len(source) > 1:
        rewired[:2] = (
            source[0]._replace(value=source[1].value),
            source[1]._replace(value=source[0].value),
        )
    relinked = disguised([target], generator)[0]
    rules = [(source, target), (source, relinked), (rewired, target), (target, source)]
    rules.append((source + source[:1], target))
    rules += [disguised(rule, generator) for rule in rules]
    for key, part in (rule_key, slice(2)), (source_key, slice(1)), (target_key, slice(1, 2)):
        pairs = {(key(spelt(*rule)), str(brute_force(*rule[part]))) for rule in rules}
        assert len(pairs) == len({key for key, _ in pairs}) == len({form for _, form in pairs})


def directed(edges):
    return [Triple("r", Node(a + 1), Node(b + 1)) for a, b in edges]


def undirected(edges):
    return directed(pair for a, b in edges for pair in ((a, b), (b, a)))


def test_there_are_as_many_keys_as_graphs():
    def keys(make, edges):
        subsets = (c for n in range(len(edges) + 1) for c in combinations(edges, n))
        return len({source_key(spelt(make(subset))) for subset in subsets})

    assert keys(undirected, list(combinations(range(5), 2))) == 34
    assert keys(directed, list(permutations(range(4), 2))) == 218
    assert keys(directed, list(product(range(3), repeat=2))) == 104


@settings(max_examples=60)
@given(st.integers(4, 14), st.integers(0, 2**32))
def test_regular_graphs_keep_their_key(size, seed):
    generator = random.Random(seed)
    edges = [edge for _ in range(2) for edge in enumerate(generator.sample(range(size), size))]
    for side in directed(edges), undirected(edges):
        assert rule_key(spelt(side)) == rule_key(spelt(*disguised([side], generator)))


def torus(steps):
    cells = list(product(range(4), repeat=2))
    return [(4 * x + y, 4 * ((x + a) % 4) + (y + b) % 4) for x, y in cells for a, b in steps]


ROOK = torus([(0, 1), (0, 2), (0, 3), (1, 0), (2, 0), (3, 0)])
SHRIKHANDE = torus([(0, 1), (0, 3), (1, 0), (3, 0), (1, 1), (3, 3)])


def test_graphs_that_refinement_confuses_are_told_apart():
    assert rule_key(spelt(directed(ROOK))) != rule_key(spelt(directed(SHRIKHANDE)))


@pytest.mark.parametrize(
    "edges",
    [
        pytest.param([(-1, n) for n in range(3000)], id="star"),
        pytest.param([(n - 1, n) for n in range(8000)], id="chain"),
        pytest.param([(n // 2 - 1, n) for n in range(2046)], id="binary tree"),
        pytest.param([(n, (n + 1) % 500) for n in range(500)], id="cycle"),
        pytest.param(list(permutations(range(14), 2)), id="clique"),
        pytest.param(list(product(range(10), range(10, 20))), id="all share all"),
        pytest.param([(n, n ^ 1 << bit) for n in range(64) for bit in range(6)], id="cube"),
        pytest.param(SHRIKHANDE, id="strongly regular"),
    ],
)
def test_symmetric_rules_take_little_search(edges, monkeypatch):
    monkeypatch.setattr(identity_order, "MAX_STEPS", 500_000)
    rule = [directed(edges)] * 2
    assert rule_key(spelt(*rule)) == rule_key(spelt(*disguised(rule, random.Random(0))))


def test_a_search_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(identity_order, "MAX_STEPS", 100)
    with pytest.raises(PackedError, match="more than 100 steps"):
        rule_key(spelt(directed(ROOK)))


def test_properties_belong_to_the_rule_and_to_neither_side():
    plain, marked = (parse(f"rule([a(n(0),b)],[c(n(0),d)]{end}).") for end in ("", ",[optional]"))
    assert rule_key(plain) != rule_key(marked)
    assert (source_key(plain), target_key(plain)) == (source_key(marked), target_key(marked))
