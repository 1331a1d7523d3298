"""What it means for a rule to fit a sentence, by trying every map."""

from hypothesis import strategies as st

import strategies
from packedfmt import Constraint
from packedfmt.tools.transfer.matching import Query

_STRINGS = st.sampled_from(["pred", "a", "b"])
packs = strategies.packs(max_contexts=6, strings=_STRINGS, max_constraints=5)


def fits(rule, query):
    facts = {constraint[1:] for constraint in query.constraints}
    nodes = list(dict.fromkeys(n for t in rule.source for n in t[1:] if not isinstance(n, str)))
    compared = [
        (relation, subject, value)
        for relation, subject, value in rule.source
        if not (query.ignore_features and relation != "pred" and isinstance(value, str))
    ]

    def extends(words):
        known = dict(zip(nodes, words, strict=False))
        for relation, subject, value in compared:
            ready = subject in known and (isinstance(value, str) or value in known)
            if ready and (relation, known[subject], known.get(value, value)) not in facts:
                return False
        others = (word for word in range(query.words) if word not in words)
        return len(words) == len(nodes) or any(extends([*words, word]) for word in others)

    return extends([])


def brute_force(packs, query, max_size=None):
    return [str(rule) for pack in packs for rule in pack.rules(max_size) if fits(rule, query)]


@st.composite
def natural_packs(draw):
    """Packs in which most constraints are about their label and follow the tree, as if induced."""
    pack = draw(packs)
    constraints = list(pack.source.constraints[: draw(st.integers(0, 1))])
    for parent, optional, obligatory in pack.source.deps:
        for child in (*optional, *obligatory):
            label = draw(st.sampled_from([parent, parent, child]))
            constraints.append(Constraint(label, draw(_STRINGS), parent, child))
            constraints.append(Constraint(child, draw(_STRINGS), child, draw(_STRINGS)))
    return type(pack)(pack.id, (pack.source.deps, constraints), pack.target, pack.roots)


@st.composite
def queries(draw, packs):
    """Most of one pack's source side, with its nodes shuffled or merged, and some noise."""
    source = draw(st.sampled_from(packs)).source.constraints
    nodes = sorted({n for c in source for n in c[2:] if isinstance(n, int)})
    size = max(len(nodes) + draw(st.integers(-1, 1)), 1)
    order = draw(st.permutations(range(size)))
    word = {node: order[index % size] for index, node in enumerate(nodes)}
    kept = [c for c in source if draw(st.integers(0, 7)) < 7]
    constraints = [Constraint(0, r, word[s], word.get(v, v)) for _, r, s, v in kept]
    words = st.integers(0, size - 1)
    noise = st.builds(Constraint, words, _STRINGS, words, words | _STRINGS)
    constraints += draw(st.lists(noise, max_size=6))
    return Query(constraints, size, ignore_features=draw(st.booleans()))
