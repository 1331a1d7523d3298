"""LFG-DOP fragments, against the three operations carried out one fragment at a time."""

import random
from collections import Counter
from itertools import combinations, islice, product
from math import prod

import pytest
from packedfmt.converters import xle

import packedfmt
from packedfmt.structures.fstructure import Analysis, FStructure, SemanticForm
from packedfmt.structures.phrase import PhraseNode
from packedfmt.structures.treebanks import Passage, open_trees
from packedfmt.tools.fragments.lfg import lfg_packs

JOHN_SWIMS = Analysis(
    [
        PhraseNode("S", (1, 3), 1),
        PhraseNode("NP", (2,), 2),
        PhraseNode("John"),
        PhraseNode("VP", (4,), 1),
        PhraseNode("V", (5,), 1),
        PhraseNode("swims"),
    ],
    {
        1: FStructure({"SUBJ": 2, "PRED": SemanticForm("swim", (2,), origin=5), "TENSE": "PRES"}),
        2: FStructure({"PRED": SemanticForm("John", origin=2), "NUM": "SG"}),
    },
)


def generated(seed, phrases, units):
    """Any unit may hold any other, so there are shared units, cycles and sets."""
    rng = random.Random(seed)
    daughters = [[] for _ in range(phrases)]
    for node in range(1, phrases):
        daughters[rng.randrange(node)].append(node)
    for below in daughters[:phrases]:
        if not below or rng.random() < 0.15:
            below.append(len(daughters))
            daughters.append([])
    phi = [None, 0, 0, 0, *range(units)]
    nodes = [PhraseNode(f"C{n}", tuple(d), rng.choice(phi)) for n, d in enumerate(daughters)]
    found = {key: FStructure({}, []) for key in range(units)}
    edges = [(rng.randrange(key), key) for key in range(1, units)]
    edges += [(rng.randrange(units), rng.randrange(units)) for _ in range(rng.randrange(3))]
    for number, (key, value) in enumerate(dict.fromkeys(edges)):
        if rng.random() < 0.2:
            found[key].members.append(value)
        else:
            found[key].attributes[f"F{number}"] = value
    for key, (attributes, _) in found.items():
        if rng.random() < 0.5:
            arguments = tuple(value for value in attributes.values() if rng.random() < 0.5)
            attributes["PRED"] = SemanticForm(
                f"p{key}", arguments, origin=rng.randrange(len(nodes))
            )
        if rng.random() < 0.7:
            attributes["A"] = f"a{key}"
    return Analysis(nodes, found)


def under(nodes, node):
    return [node, *(n for daughter in nodes[node].daughters for n in under(nodes, daughter))]


def cuts(nodes, node):
    """Each set of nodes that keep their daughters. A word comes with its mother."""
    ways = [
        [set(), *cuts(nodes, d)] if nodes[d].daughters else [{d}] for d in nodes[node].daughters
    ]
    return [{node}.union(*parts) for parts in product(*ways)]


def reached(pairs, starts):
    found = []

    def visit(key):
        if isinstance(key, int) and key not in found:
            found.append(key)
            for unit, _, value in pairs:
                if unit == key:
                    visit(value)

    for start in starts:
        visit(start)
    return found


def deletable(pairs, linked, top):
    forms = [(unit, value) for unit, _, value in pairs if isinstance(value, SemanticForm)]

    def protected(unit, name, value):
        governed = any(own == unit and value in form.arguments for own, form in forms)
        return name == "member" or isinstance(value, SemanticForm) or value in linked or governed

    firm = reached([pair for pair in pairs if protected(*pair)], linked)

    def needed(key):
        return (
            any(key == unit or key in form.arguments for unit, form in forms)
            or any(unit == key and value in linked and value != top for unit, _, value in pairs)
            or sum(value == key for _, _, value in pairs) > 1
        )

    loose = [pair for pair in pairs if pair[2] not in firm]
    return [
        pair
        for pair in pairs
        if not protected(*pair)
        and (pair[2] in firm or not any(map(needed, reached(loose, [pair[2]]))))
    ]


def discarded_from(pairs, free, anchors):
    results = set()
    for size in range(len(free) + 1):
        for deleted in combinations(free, size):
            left = [pair for pair in pairs if pair not in deleted]
            alive = reached(left, anchors)
            results.add(tuple(pair for pair in left if pair[0] in alive))
    return results


def discard_after_frontier(pairs, linked, once_linked):
    """Any pairs go, but those linked to a remaining node or governed by the local predicate."""
    forms = [(unit, value) for unit, _, value in pairs if isinstance(value, SemanticForm)]
    free = [
        (unit, name, value)
        for unit, name, value in pairs
        if name not in ("member", "PRED")
        and value not in linked
        and not any(own == unit and value in form.arguments for own, form in forms)
    ]
    adrift = [unit for unit in once_linked if unit not in reached(pairs, linked)]
    return discarded_from(pairs, free, linked + adrift)


def naive(analysis, exact=False):
    nodes, units, _ = analysis
    everything = [
        (key, name, value)
        for key, (attributes, members) in units.items()
        for name, value in [*sorted(attributes.items()), *(("member", m) for m in members)]
    ]

    def without_forms(pairs, kept):
        return [p for p in pairs if not isinstance(p[2], SemanticForm) or p[2].origin in kept]

    for root in (n for n, node in enumerate(nodes) if node.daughters):
        inside = under(nodes, root)
        phi = {n: nodes[n].unit for n in inside if nodes[n].daughters and nodes[n].unit is not None}
        linked = list(phi.values())
        rooted = [p for key in reached(everything, linked) for p in everything if p[0] == key]
        rooted = without_forms(rooted, inside)
        narrow = discarded_from(rooted, deletable(rooted, linked, phi.get(root)), linked)
        for expanded in cuts(nodes, root):
            remaining = {root, *(d for n in expanded for d in nodes[n].daughters)}
            links = [("phi", nodes[n].label, unit) for n, unit in phi.items() if n in remaining]
            whole = without_forms(rooted, expanded)
            if exact:
                results = discard_after_frontier(whole, [unit for *_, unit in links], linked)
            else:
                results = [without_forms(pairs, expanded) for pairs in narrow]
            labels = {nodes[n].label for n in remaining}
            words_of = {nodes[n].label for n in expanded if nodes[n].daughters}
            for pairs in results:
                yield fragment(labels, words_of, [*links, *stated(pairs)], len(pairs) < len(whole))


def stated(pairs):
    for unit, name, value in pairs:
        if isinstance(value, SemanticForm):
            yield name, unit, value.lemma
            yield from ((f"{name}:arg{n}", unit, a) for n, a in enumerate(value.arguments, 1))
        else:
            yield name, unit, value


def fragment(labels, expanded, facts, discarded):
    numbers = {}

    def name(value):
        return value if isinstance(value, str) else numbers.setdefault(value, len(numbers))

    facts = tuple((relation, name(subject), name(value)) for relation, subject, value in facts)
    return " ".join(sorted(labels)), " ".join(sorted(expanded)), facts, discarded


def read_back(rule):
    """What a rule's line says, for a tree whose labels all differ."""
    triples = rule.source
    categories = {node: value for relation, node, value in triples if relation == "cat"}
    words = [v for r, node, v in triples if node in categories and isinstance(v, str)]
    discarded = any(relation == "discard" for relation, _, _ in triples)
    facts = [
        (relation, categories.get(subject, subject), value)
        for relation, subject, value in triples
        if relation == "phi" or subject not in categories
    ]
    expanded = {label for node, label in categories.items() if not str(node).startswith("X")}
    return fragment(set(words) - {"yes"}, expanded, facts, discarded)


def fragments(analysis, discard, **options):
    packs = list(lfg_packs(analysis, "s", discard=discard, **options))
    assert len({pack.id for pack in packs}) == len(packs)
    found = [read_back(rule) for pack in packs for rule in pack.rules()]
    assert sum(pack.count() for pack in packs) == len(found)
    return found


@pytest.mark.parametrize("seed", range(150))
def test_fragments_are_those_of_the_naive_operations(seed):
    analysis = generated(seed, phrases=1 + seed % 5, units=1 + seed % 6)
    expected = Counter(naive(analysis))
    assert set(expected.values()) == {1}
    assert Counter(fragments(analysis, discard=True, limit=0)) == expected
    assert Counter(fragments(analysis, discard=False)) == {f: 1 for f in expected if not f[-1]}


@pytest.mark.parametrize("seed", range(200))
def test_small_analyses_have_discard_judged_after_frontier(seed):
    analysis = generated(seed, phrases=1 + seed % 5, units=1 + seed % 6)
    expected = Counter(naive(analysis, exact=True))
    assert set(expected.values()) == {1}
    assert Counter(fragments(analysis, discard=True)) == expected
    assert expected.keys() >= set(naive(analysis))


def test_a_subject_may_go_once_its_verb_is_cut_off():
    exact, narrow = fragments(JOHN_SWIMS, True), fragments(JOHN_SWIMS, True, limit=0)
    assert Counter(exact) == Counter(naive(JOHN_SWIMS, exact=True))
    links = ("phi", "VP", 0), ("phi", "V", 0)
    assert set(exact) - set(narrow) == {
        ("V VP", "VP", (*links, ("TENSE", 0, "PRES")), True),
        ("V VP", "VP", links, True),
    }


def test_the_limit_counts_packs():
    needed = len(list(lfg_packs(JOHN_SWIMS, "s", discard=True)))
    assert [len(fragments(JOHN_SWIMS, True, limit=n)) for n in (needed - 1, needed)] == [38, 40]


def test_one_warning_counts_the_sentences_with_the_narrower_set(cli):
    small = b"(S (N[up=down] Kim[up-pred='Kim', up-num=sg]))"
    large = b"(S" + b" (N[up=down] a[up-num=sg])" * 40 + b")"
    command = "fragments", "-", "--discard", "-o", "-"
    said = cli(*command, stdin=b"\n\n".join([large, small, large])).stderr
    assert said.count(b"narrower") == said.count(b"2 of 3 sentences") == 1
    assert b"narrower" not in cli(*command, stdin=small).stderr


@pytest.mark.parametrize("seed", range(8))
def test_counts_equal_the_closed_formula(seed):
    nodes = generated(seed, phrases=60, units=1).nodes
    # One unit with 7 atoms, and a bundle of 3 that may go whole or in part.
    units = {
        0: FStructure(dict.fromkeys("ABCDEFG", "x") | {"H": 1}),
        1: FStructure(dict.fromkeys("IJK", "y")),
    }
    analysis = Analysis([node._replace(unit=0) for node in nodes], units)

    def rooted(node):
        return prod(1 + rooted(d) for d in nodes[node].daughters if nodes[d].daughters)

    trees = sum(rooted(n) for n, node in enumerate(nodes) if node.daughters)
    for discard, ways in (False, 1), (True, 2**7 * (1 + 2**3)):
        assert sum(p.count() for p in lfg_packs(analysis, "s", discard=discard)) == trees * ways


def test_john_swims():
    plain, every = fragments(JOHN_SWIMS, discard=False), fragments(JOHN_SWIMS, discard=True)
    assert (len(plain), len(every)) == (10, 6 * 4 + 2 + 3 * 4 + 2)
    links = [("phi", "S", 0), ("phi", "NP", 1), ("phi", "VP", 0)]
    subject, tense, number = ("SUBJ", 0, 1), ("TENSE", 0, "PRES"), ("NUM", 1, "SG")
    john = [number, ("PRED", 1, "John")]
    assert ("John NP S VP", "NP S", (*links, subject, tense, *john), False) in plain  # (3)
    assert ("John NP S VP", "NP S", (*links, subject, *john), True) in every  # (4)
    six = [("PRED", 0, "swim"), ("PRED:arg1", 0, 1), subject, tense, number]
    trees = [tree for tree, _, facts, _ in plain if [f for f in facts if f[0] != "phi"] == six]
    assert trees == ["NP S V VP swims", "V VP swims", "V swims"]  # (5)
    assert (
        "John NP",
        "NP",
        (("phi", "NP", 0), ("NUM", 0, "SG"), ("PRED", 0, "John")),
        False,
    ) in plain


def analysed(tree):
    facts = ",".join(f"cf(1,{fact})" for fact in tree)
    form = "cf(1,eq(attr(var(0),'PRED'),semform(go,7,[],[])))"
    return xle.analyse(Passage(1, f"fstructure(s,[],[],[],[{form}],[{facts}])."))


def test_xle_trees_lose_their_binary_branching():
    tree = ["subtree(1,s,2,4)", "subtree(2,s,-,3)", "terminal(3,a,[])", "terminal(4,b,[])"]
    nodes, units, _ = analysed([*tree, "phi(1,var(0))", "semform_data(7,2,1,2)"])
    assert nodes == [PhraseNode("s", (1, 2), 0), PhraseNode("a"), PhraseNode("b")]
    assert units[0].attributes == {"PRED": SemanticForm("go", origin=0)}


@pytest.mark.parametrize(
    "tree",
    [
        ["subtree(1,s,-,2)"],
        ["subtree(1,s,-,1)"],
        ["subtree(1,s,-,2)", "subtree(2,s,-,3)", "subtree(3,s,-,2)"],
        ["subtree(1,s,-,3)", "subtree(2,s,-,3)", "terminal(3,a,[])"],
    ],
)
def test_a_broken_c_structure_is_refused(tree):
    with pytest.raises(packedfmt.PackedError, match="bad-tree"):
        analysed(tree)


@pytest.mark.filterwarnings("ignore:.*has no c-structure")
def test_every_parallel_file_gives_a_bank(shared):
    folder = shared / "data/xle"
    for name in (folder / "pairs.tsv").read_text().split():
        with open_trees(folder / name) as trees:
            (analysis,) = map(xle.analyse, trees.passages())
        top, first_discard = islice(lfg_packs(analysis, name, discard=True, limit=0), 2)
        assert top == next(lfg_packs(analysis, name))
        assert 0 < top.count() < first_discard.count()
        assert all(pack.count() for pack in lfg_packs(analysis, name))


def test_the_command_takes_files_folders_and_pipes(cli, shared, tmp_path):
    files = [shared / "data/xle" / name for name in ("ka/0.pl", "en/E0000.pl")]
    folder = tmp_path / "parses"
    folder.mkdir()
    for file in files:
        (folder / file.name).write_bytes(file.read_bytes())
    listed = cli("fragments", *files, "-o", "-")
    assert b"has no c-structure" in listed.stderr
    assert cli("fragments", folder, "-o", "-").stdout == listed.stdout
    piped = b"".join(file.read_bytes() for file in files)
    assert cli("fragments", "-", "-o", "-", stdin=piped).stdout == listed.stdout


def test_the_command_tells_analyses_from_plain_trees(cli, tmp_path):
    plain, annotated, bank = tmp_path / "a.mrg", tmp_path / "b.trees", tmp_path / "bank.packed"
    plain.write_text("(S (N Kim))")
    annotated.write_text("(S (N[up=down] Kim[up-pred='Kim', up-num=sg]))")
    cli("fragments", annotated, "--discard", "-o", bank)
    with packedfmt.open(bank) as packs:
        lines = [str(rule) for pack in packs for rule in pack.rules()]
    assert len(set(lines)) == len(lines) == 6
    assert all(("discard(n(0),yes)" in line) != (",sg)" in line) for line in lines)
    assert b"holds none" in cli("fragments", plain, "--discard", "-o", "-", code=2).stderr
    assert b"a.mrg" in cli("fragments", annotated, plain, "-o", "-", code=1).stderr
