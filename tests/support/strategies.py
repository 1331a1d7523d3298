"""Generated packs: tangled or parallel trees, any numbering, awkward strings."""

from hypothesis import strategies as st

from packedfmt import Constraint, Dep, Header, Pack, Pattern, Properties, Side, Type

AWKWARD = [
    *("", " ", "a b", "X0", "A1", "_", "_x", "007", "-1", "1.5e3", "-", "+", ",", "|", "[]", "{}"),
    *("(", ")", "n(0)", "it's", "'", '"', "`", "\\", "a\\", "\\x41\\", "%", "/*", "*/", ":-"),
    *("\n", "\r\n", "\t", "\x00", "\x1b[2J", "\x7f", "\x85", "\xa0", "\u2028", "\u2029", "\ufeff"),
    *("é", "e\u0301", "größe", "言語", "لغة", "😀", "→", "->", "dynamic", "end_of_file", "pred"),
]
strings = st.sampled_from(["pred", "subj", "haus", *AWKWARD]) | st.text(max_size=5)
ids = st.text(st.characters(exclude_categories=["Cc", "Cs"]), max_size=6)
numbers = st.integers(0, 14) | st.sampled_from([63, 64, 255, 256, 65536, 2**31, 2**32 - 1])


def statements(parents, obligatory):
    """The relation statements of a tree given as {context: parent or None}."""
    return [
        Dep(
            context,
            [c for c, p in parents.items() if p == context and c not in obligatory],
            [c for c, p in parents.items() if p == context and c in obligatory],
        )
        for context in parents
    ]


@st.composite
def _any_tree(draw, contexts):
    order = draw(st.permutations(contexts))
    parents = {c: draw(st.sampled_from(order[:i])) if i else None for i, c in enumerate(order)}
    return parents, {c for c in order if draw(st.integers(0, 3)) == 3}


@st.composite
def _with_own_contexts(draw, parents, own, always_obligatory):
    """`parents` with the contexts `own` put in as leaves or on edges."""
    parents = dict(parents)
    obligatory = {c for c in parents if draw(st.integers(0, 4)) == 4}
    for context in own:
        near = draw(st.sampled_from(list(parents)))
        if draw(st.booleans()):
            parents[context] = near
        else:
            parents[context], parents[near] = parents[near], context
        if always_obligatory or draw(st.booleans()):
            obligatory.add(context)
    return parents, obligatory


@st.composite
def _trees(draw, contexts):
    kind = draw(st.sampled_from(["parallel", "near", "tangled", "monolingual"]))
    if kind == "monolingual":
        return [draw(_any_tree(contexts)), ({}, set())]
    places = [draw(st.sampled_from("bbbst")) for _ in contexts[1:]]
    both, source, target = (
        [c for c, place in zip(contexts, ["b", *places], strict=True) if place == wanted]
        for wanted in "bst"
    )
    if kind == "tangled":
        return [draw(_any_tree(both + own)) for own in (source, target)]
    parents, _ = draw(_any_tree(both))
    return [draw(_with_own_contexts(parents, own, kind == "parallel")) for own in (source, target)]


@st.composite
def packs(draw, max_contexts=7, strings=strings, max_constraints=8):
    size = draw(st.integers(1, max_contexts))
    pool = numbers | st.integers(0, 2 * max_contexts)
    contexts = draw(st.lists(pool, min_size=size, max_size=size, unique=True))
    nodes = st.sampled_from([*contexts, draw(numbers)])
    trees = draw(_trees(contexts))
    sides = []
    for parents, obligatory in trees:
        constraints = []
        if parents:
            labels = st.sampled_from(list(parents))
            constraint = st.builds(Constraint, labels, strings, nodes, nodes | strings)
            constraints = draw(st.lists(constraint, max_size=max_constraints))
        sides.append(Side(statements(parents, obligatory), constraints))
    shared = [c for c in trees[0][0] if c in trees[1][0] or not trees[1][0]]
    roots = draw(st.just([]) | st.lists(st.sampled_from(shared), max_size=3))
    return Pack(draw(ids), *sides, roots)


weights = st.sampled_from(["0", "1", "007", "-0.50", "+2", "1e-3", "6.02E+23"])


@st.composite
def rewrite_packs(draw, max_contexts=4):
    """Packs with any mix of types, patterns and properties, or with none."""
    pack = draw(packs(max_contexts, max_constraints=4))
    tree = sorted({c for dep in pack.source.deps for c in (dep[0], *dep[1], *dep[2])})
    nodes = st.sampled_from([*tree, 20, 21])
    special = st.builds(Type, strings) | st.builds(Pattern, strings)
    values = nodes | strings | special
    group = st.lists(
        st.builds(Constraint, st.sampled_from(tree), strings, nodes, values), max_size=3
    )
    properties = st.builds(
        Properties,
        group,
        st.lists(group, max_size=2),
        st.booleans(),
        st.none() | weights,
        st.lists(st.tuples(strings, strings), max_size=2),
    )
    sides = [
        Side(deps, [c._replace(value=draw(st.just(c.value) | special)) for c in constraints])
        for deps, constraints in (pack.source, pack.target)
    ]
    return Pack(pack.id, *sides, pack.roots, draw(st.just(Properties()) | properties))


@st.composite
def rewrite_headers(draw):
    names = draw(st.lists(strings, max_size=4, unique=True))
    types = tuple(
        (name, tuple(draw(st.lists(st.sampled_from(names[:i]), max_size=2))) if i else ())
        for i, name in enumerate(names)
    )
    rows = st.lists(st.lists(strings, max_size=3).map(tuple), max_size=3).map(tuple)
    tables = draw(st.dictionaries(strings, rows, max_size=2))
    return Header(features=("rewrite",), types=types, tables=tuple(tables.items()))


def tree_pack(parents, pack_id="tree"):
    """A pack with the same all-optional tree on both sides, one word for each context."""
    children = {context: [] for context in parents}
    for context, parent in parents.items():
        if parent is not None:
            children[parent].append(context)
    constraints = []
    for context, below in children.items():
        constraints.append(Constraint(context, "pred", context, f"w{context}"))
        constraints += [Constraint(context, "dep", context, child) for child in below]
    side = Side([Dep(context, below) for context, below in children.items()], constraints)
    return Pack(pack_id, side, side)


def star(n):
    return tree_pack({c: 0 if c else None for c in range(n)}, f"star{n}")


def chain(n):
    return tree_pack({c: c - 1 if c else None for c in range(n)}, f"chain{n}")


@st.composite
def or_label_packs(draw, plain=None):
    """Packs in which any label, of a context or filter too, may have further contexts."""
    pack = draw(packs() if plain is None else plain)

    def widened(constraints, deps):
        tree = sorted({c for dep in deps for c in (dep[0], *dep[1], *dep[2])})
        return [
            c._replace(label=[c.label, *draw(st.lists(st.sampled_from(tree), max_size=3))])
            for c in constraints
        ]

    sides = [Side(deps, widened(own, deps)) for deps, own in (pack.source, pack.target)]
    properties = pack.properties._replace(
        context=widened(pack.properties.context, pack.source.deps),
        filters=[widened(group, pack.source.deps) for group in pack.properties.filters],
    )
    return Pack(pack.id, *sides, pack.roots, properties)
