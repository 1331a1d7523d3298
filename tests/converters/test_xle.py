"""XLE's Prolog files, from text to reading and graph."""

import contextlib
import gzip
import io
import itertools
import random
import re
import subprocess

import pytest
from packedfmt.converters import xle

from packedfmt import PackedError
from packedfmt.structures.fstructure import SemanticForm
from packedfmt.structures.treebanks import Passage, open_trees
from packedfmt.tools.transfer.matching.query import query_of
from places import ROOT

EXAMPLES = ROOT / "examples" / "xle"
GERMAN = (EXAMPLES / "de.pl").read_text(encoding="utf-8")


def attr(node, name, value):
    return f"eq(attr(var({node}),'{name}'),{f'var({value})' if isinstance(value, int) else value})"


def pred(node, lemma, arguments="", others=""):
    return attr(node, "PRED", f"semform({lemma},{node},[{arguments}],[{others}])")


def term(*facts, choices="", equivalences="", tree=""):
    """The first fact is on line 2. A fact may be a pair of a context and a fact."""
    items = ",\n".join("cf({},{})".format(*((1, f) if isinstance(f, str) else f)) for f in facts)
    return f"fstructure('s',[],[{choices}],[{equivalences}],[\n{items}],[{tree}])."


def graph(*facts, **lists):
    return xle.parse(Passage(1, term(*facts, **lists)), enhanced=False)


def facts_of(g):
    """The features, the tree's edges and the other edges, with nodes by their `var` numbers."""
    names = g.link_names()
    return (
        {(names[node], *feature) for node, own in enumerate(g.features) for feature in own},
        {(names[g.heads[node]], g.relations[node], names[node]) for node in g.preorder[1:]},
        {(names[head], relation, names[node]) for head, relation, node in g.extra_edges},
    )


def read_file(path):
    with open_trees(path) as trees:
        return [(g.predicates, facts_of(g)) for g in trees.graphs()]


def test_arguments_bundles_and_sets():
    g = graph(
        *(pred(0, "see", "'NULL',var(1)", "var(9)"), attr(0, "SUBJ", 1), attr(9, "FORM", "it")),
        *(attr(0, "TNS-ASP", 2), attr(2, "PERF", "'-_'"), attr(0, "EMPTY", 20)),
        *(pred(1, "'Dog'"), attr(1, "SPEC", 3), attr(3, "DET", 4), pred(4, "the")),
        *(attr(1, "NTYPE", 5), attr(5, "NSEM", 6), attr(6, "COMMON", "count")),
        *(attr(0, "ADJUNCT", 7), "in_set(var(8),var(7))", pred(8, "now")),
        *(attr(8, "PSEM", 10), "in_set(loc,var(10))", attr(8, "REL", "semform(r,1,[var(1)],[])")),
        *("eq(proj(var(0),'o::'),var(11))", "in_set(mark,var(11))", "not(eq(var(0),var(1)))"),
    )
    assert g.predicates == ["see", "Dog", "the", "now", None]
    assert facts_of(g) == (
        {(0, "arg1", "NULL"), (0, "perf", "-_"), (1, "ntype:nsem:common", "count")}
        | {(8, "psem", "loc"), (8, "rel", "r"), (9, "form", "it")},
        {(0, "subj", 1), (1, "det", 4), (0, "adjunct", 8), (0, "nonarg1", 9)},
        {(0, "arg2", 1), (8, "rel:arg1", 1)},
    )


def test_a_coordinated_top_has_no_predicate():
    members = "in_set(var(1),var(0))", "in_set(var(2),var(0))"
    shared = attr(1, "TNS-ASP", 3), attr(2, "TNS-ASP", 3), attr(3, "TENSE", "past")
    g = graph(*members, *shared, attr(0, "COORD", "and"), pred(1, "come"), pred(2, "go"))
    assert g.predicates[g.preorder[0]] is None
    features = {(0, "coord", "and"), (1, "tense", "past"), (2, "tense", "past")}
    assert facts_of(g) == (features, {(0, "member", 1), (0, "member", 2)}, set())


def test_a_topic_hangs_from_its_verb_and_cycles_are_kept():
    g = graph(
        *(pred(n, f"w{n}") for n in range(4)),
        *(attr(0, "TOPIC", 2), attr(0, "COMP", 1), attr(1, "OBJ", 2)),
        *(attr(2, "ADJUNCT", 4), "in_set(var(3),var(4))", attr(3, "SUBJ", 2), attr(3, "UP", 0)),
    )
    assert facts_of(g)[1:] == (
        {(0, "comp", 1), (1, "obj", 2), (2, "adjunct", 3)},
        {(0, "topic", 2), (3, "subj", 2), (3, "up", 0)},
    )


def test_a_cycle_of_bundles_ends():
    g = graph(attr(0, "A", 1), attr(1, "B", 2), attr(2, "C", 1), attr(2, "D", "x"))
    assert facts_of(g) == ({(1, "b:d", "x")}, {(0, "a", 1)}, {(1, "b:c", 1)})


def test_equations_unify_in_any_order():
    facts = [attr(0, "SUBJ", 5), "eq(var(5),var(2))", attr(5, "AGR", 6), attr(2, "AGR", 7)]
    facts += [attr(6, "NUM", 8), "eq(var(8),pl)", attr(7, "PERS", "'3'"), attr(2, "PRED", 9)]
    facts += ["eq(var(9),semform(dog,1,[],[]))"]
    for seed in range(40):
        random.Random(seed).shuffle(facts)
        g = graph(*facts)
        assert facts_of(g)[:2] == ({(2, "agr:num", "pl"), (2, "agr:pers", "3")}, {(0, "subj", 2)})
        assert g.predicates[g.node_named(5)] == g.predicates[g.node_named(2)] == "dog"
        assert g.node_named(6) is None


def alternatives_taken(choices, equivalences, contexts=None):
    contexts = contexts or list(dict.fromkeys(re.findall(r"[A-Z]+\d+", choices)))
    facts = [(context, attr(0, f"F{n}", f"'{context}'")) for n, context in enumerate(contexts)]
    g = graph(pred(0, "p"), *facts, choices=choices, equivalences=equivalences)
    return {value for _, value in g.features[0]}


@pytest.mark.parametrize(
    ("equivalences", "taken"),
    [
        ("", "A1"),
        ("select(A2,1),", "A2 B1"),
        ("select(B2,1)", "A2 B2 C1"),
        ("select(C2,1),select(A3,1)", "A3 C2"),
        ("select(C2,1)", "A2 B2 C2"),
    ],
)
def test_the_reading_is_the_selected_or_the_first(equivalences, taken):
    choices = "choice([A1,A2,A3],1),choice([C1,C2],CV_1),choice([B1,B2],A2),weight(A1,0.5)"
    assert alternatives_taken(choices, f"define(CV_1,or(B2,A3)),{equivalences}") == {*taken.split()}


def test_contexts_combine():
    contexts = ["and(A1,B1)", "and(A1,B2)", "not(A2)", "not(or(A2,B1))"]
    taken = alternatives_taken("choice([A1,A2],1),choice([B1,B2,_,_],1)", "", contexts)
    assert taken == {"and(A1,B1)", "not(A2)"}


def test_selections_against_a_list_of_all_readings():
    for seed in range(150):
        rng, names, parents = random.Random(seed), [], {}
        for letter in "ABCDE":
            parents[letter] = rng.sample(names, min(len(names), rng.randrange(3)))
            names += [f"{letter}1", f"{letter}2"]
        readings = []
        for picks in itertools.product("12", repeat=5):
            readings.append(reading := set())
            for (letter, above), pick in zip(parents.items(), picks, strict=True):
                if not above or reading.intersection(above):
                    reading.add(letter + pick)
        selected = rng.sample(names, 2)
        choices = ",".join(
            f"choice([{c}1,{c}2],{'or(' + ','.join(above) + ')' if above else 1})"
            for c, above in parents.items()
        )
        equivalences = ",".join(f"select({name},1)" for name in selected)
        if fitting := [reading for reading in readings if reading.issuperset(selected)]:
            assert alternatives_taken(choices, equivalences) in fitting
        else:
            with pytest.raises(PackedError, match="no reading"):
                alternatives_taken(choices, equivalences)


def test_a_long_chain_of_choices():
    chain = ",".join(f"choice([A{n},B{n}],B{n - 1})" for n in range(1, 2000))
    taken = alternatives_taken(f"{chain},choice([A0,B0],1)", "select(B1999,1)", ["A0", "B0"])
    assert taken == {"B0"}


def test_the_reading_keeps_the_tree():
    tree = """cf(1,subtree(9,'S',8,2)),cf(1,subtree(8,'S',-,1)),cf(A2,subtree(8,'X',-,2)),
    cf(1,terminal(1,'I\\'m',[4])),cf(1,phi(1,var(7))),cf(1,surfaceform(4,'I\\'m',1,4)),
    cf(1,semform_data(0,1,1,4)),cf(1,fspan(var(7),1,4)),cf(1,cproj(1,var(8)))"""
    facts = pred(0, "be", "var(7)"), "eq(var(7),var(3))", "scopes(var(7),var(0))", "novel(1)"
    reading = xle.read(Passage(1, term(*facts, choices="choice([A1,A2],1)", tree=tree)))
    assert reading.structures[0].attributes == {"PRED": SemanticForm("be", (3,), (), 0)}
    assert (reading.daughters(9), reading.subtrees[8].label) == ([1, 2], "S")
    assert (reading.terminals, reading.tokens) == ({1: ("I'm", (4,))}, {4: ("I'm", 1, 4)})
    assert (reading.phi, reading.cproj, reading.spans) == ({1: 3}, {1: 8}, {3: [(1, 4)]})
    assert (reading.origins, reading.scopes) == ({0: (1, 1, 4)}, [(3, 0)])
    assert [fact.name for fact in reading.others] == ["novel"]


GOOD = term(pred(0, "a"))
REFUSED = {
    "two values": (term(attr(0, "N", "sg"), attr(0, "N", "pl")), "clash", 3, 6),
    "two predicates": (term(pred(0, "a"), pred(0, "b")), "clash", 3, 6),
    "an atom's attribute": (term("eq(var(1),a)", attr(1, "N", "pl")), "clash", 3, 6),
    "undeclared": (term(pred(0, "a"), ("or(1,Z1)", "x")), "bad-choice", 3, 9),
    "circular": (term(pred(0, "a"), choices="choice([A1],A1)"), "bad-choice", 1, 28),
    "twice": (term(pred(0, "a"), choices="choice([A1,A1],1)"), "bad-choice", 1, 31),
    "bad node": (term("eq(attr(var(x),'A'),b)"), "unknown-term", 2, 18),
    "no parse": (term(), "empty-sentence", 1, None),
    "open quote": (GOOD + "\n" + term("eq(var(1),'a)"), "syntax-error", 4, 16),
    "cut short": (GOOD + "\n" + GOOD[:-1], "syntax-error", 4, len(GOOD.splitlines()[1])),
    "cut in the name": (GOOD + "\nfstruc", "syntax-error", 3, 7),
    "prose between": (f"{GOOD}\nPage 2.\n{GOOD}", "unknown-term", 3, 1),
    "a quote between": (f"{GOOD}\nit's\n{' ' * 2**19}{GOOD}", "unknown-term", 3, 1),
    "deep": (term(*(attr(n, "A", n + 1) for n in range(99))), "limit-exceeded", 1, None),
}


@pytest.mark.parametrize("name", REFUSED)
def test_faults_have_a_place(tmp_path, name):
    text, *expected = REFUSED[name]
    (path := tmp_path / "bad.pl").write_text(text)
    with pytest.raises(PackedError) as caught:
        read_file(path)
    error = caught.value
    assert [error.path, error.code, error.line, error.column] == [str(path), *expected]


WORDY = GERMAN.replace("Maus", "Mäuschen")
SAVED = {
    "latin-1": WORDY.replace("utf-8", "iso-8859-1").encode("latin-1"),
    "wrongly declared": WORDY.replace("utf-8", "iso-8859-1").encode(),
    "utf-16": WORDY.encode("utf-16"),
    "windows": WORDY.replace("\n", "\r\n").encode("utf-8-sig"),
    "cr": WORDY.replace("\n", "\r").encode(),
    "gzip": gzip.compress(WORDY.rstrip().encode()),
    "footer": f":- encoding(utf8).\n{WORDY}\nMade by Dr. Who's parser, 2021".encode(),
}


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(tmp_path, name):
    (path := tmp_path / "saved").write_bytes(SAVED[name])
    [(_, facts)] = read_file(EXAMPLES / "de.pl")
    assert read_file(path) == [(["Katze", "jagen", "Mäuschen"], facts)]


def test_what_swi_prolog_lists(tmp_path, prolog):
    goal = f"consult('{EXAMPLES / 'de.pl'}'),listing(fstructure/6)"
    done = subprocess.run([*prolog, "-g", goal, "-t", "halt"], capture_output=True, check=True)
    (path := tmp_path / "listed.pl").write_bytes(done.stdout)
    assert read_file(path) == read_file(EXAMPLES / "de.pl")


def test_damaged_files_are_read_or_refused():
    rng, tokens, read = random.Random(1), re.findall(r"\w+|'[^']*'|.|\n", GERMAN), 0
    for _ in range(400):
        damaged = list(tokens)
        damaged[rng.randrange(len(tokens))] = rng.choice(tokens)
        with contextlib.suppress(PackedError):
            for passage in xle.cut(io.BytesIO("".join(damaged).encode())):
                query_of(xle.parse(passage, enhanced=False), ["punct"])
                read += 1
    assert 0 < read < 400


def test_every_real_file_is_read(shared):
    read = {
        f"{path.parent.name}/{path.stem}": read_file(path)
        for path in shared.glob("data/xle/*/*.pl")
    }
    assert len(read) == 67
    assert all(len(sentences) == 1 and any(sentences[0][0]) for sentences in read.values())
    [(predicates, (features, tree, others))] = read["en/E0000"]
    assert predicates[:5] == ["similarly", "pro", "feel", "minor", "must"]
    assert {(11, "arg1", "NULL"), (0, "tense", "pres"), (13, "psem", "loc")} <= features
    assert {(3, "subj", 6), (14, "det", 20)} <= tree
    assert {(3, "nonarg1", 6), (11, "subj", 6)} <= others


@pytest.mark.parametrize(
    ("selection", "lemma"),
    [
        ("select(not(A1),1)", "c"),
        ("select(not(B1),1)", "b"),
        ("select(not(or(B1,B2)),1)", "c"),
        ("select(not(and(A1,B1)),1)", "c"),
        ("select(not(not(B2)),1)", "b"),
        ("define(CV_1,not(B1)),select(CV_1,1),select(A1,1)", "b"),
    ],
)
def test_a_selection_may_be_negated(selection, lemma):
    facts = ("B1", pred(0, "a")), ("B2", pred(0, "b")), ("A2", pred(0, "c"))
    choices = "choice([A1,A2],1),choice([B1,B2],A1)"
    assert graph(*facts, choices=choices, equivalences=selection).predicates == [lemma]


@pytest.mark.parametrize("directive", ["use_module('a.pl')", 'write("a. b")', "version(1.5)"])
def test_a_directive_may_hold_a_dot(directive, tmp_path):
    path = tmp_path / "s.pl"
    path.write_text(f":- {directive}.\n{term(pred(0, 'a'))}")
    with open_trees(path) as trees:
        assert [g.predicates for g in trees.graphs()] == [["a"]]


@pytest.mark.parametrize(
    ("members", "attributes", "order"), [("uvw", "CAB", "uvwx"), ("uv", "ABC", "xuv")]
)
def test_of_two_equal_structures_the_larger_comes_first(members, attributes, order):
    facts = [attr(0, "A", "a"), attr(0, "B", "b"), "in_set(x,var(0))", attr(1, "C", "c")]
    facts += [f"in_set({member},var(1))" for member in members]
    merged = xle.read(Passage(1, term(*facts, "eq(var(0),var(1))"))).structures[0]
    assert (list(merged.attributes), merged.members) == (list(attributes), list(order))


@pytest.mark.parametrize("inline", [True, False])
def test_an_embedded_form_keeps_its_arguments(inline):
    inner = "semform(want,8,[var(1),semform(read,7,['NULL',var(2)],[])],[])"
    facts = [pred(0, "make", f"var(1),{inner if inline else 'var(5)'}"), pred(1, "kim")]
    g = graph(*facts, pred(2, "book"), f"eq(var(5),{inner})")
    top, kim, book = map(g.node_named, range(3))
    assert set(g.features[top]) == {
        ("arg2", "want"),
        ("arg2:arg2", "read"),
        ("arg2:arg2:arg1", "NULL"),
    }
    edges = {(relation, dependent) for _, relation, dependent in g.edges()}
    assert edges == {("arg1", kim), ("arg2:arg1", kim), ("arg2:arg2:arg2", book)}


def test_a_form_that_holds_itself_is_refused():
    with pytest.raises(PackedError, match="forms embedded in the semantic form 'make'"):
        graph(pred(0, "make", "var(5)"), "eq(var(5),semform(do,8,[var(5),var(5)],[]))")
