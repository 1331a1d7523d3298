import random
import re

import pytest
from packedfmt.converters.equations import analyse, fstructure, parse

from packedfmt import PackedError
from packedfmt.structures.fstructure import FStructure, SemanticForm
from packedfmt.structures.phrase import PhraseNode
from packedfmt.structures.treebanks import Passage, open_trees
from places import ROOT

EXAMPLES = ROOT / "examples/equations"
KIM = "(N[up-subj=down] Kim[up-pred='Kim',up-num=sg])"


def clause(equations, before=KIM):
    return f"(S {before}\n(V[up=down] v[{equations}]))"


def refusal(text):
    with pytest.raises(PackedError) as caught:
        fstructure(text)
    return caught.value


def graphs(tmp_path, data):
    (tmp_path / "trees").write_bytes(data)
    with open_trees(tmp_path / "trees") as trees:
        return list(trees.graphs())


def printed(shared, number):
    text = (shared / "papers/lfg-dop.txt").read_text()
    return re.search(rf"```\n\({number}\) (.*?)```", text, re.DOTALL)[1]


def facts(structure, path=()):
    for key, value in structure.items():
        if isinstance(value, dict):
            yield from facts(value, (*path, str(key)))
        else:
            yield (*path, key, value)


def test_the_chapters_example_25_solves_to_its_example_26(shared):
    misprinted = printed(shared, 25)
    assert refusal(misprinted).code == "bad-tree"
    # Two brackets close before the full stop, where one should close after it.
    solved = fstructure(re.sub(r"\)\s*\)\s*(\(\. \.\))", r"\1)", misprinted))
    # The print's indentation is lost in part, so each line's depth is given here.
    depths = [0, 1, 1, 1, 3, 3, 2, 3, 3, 2, 2, 0, 0, 0, 1, 1, 1]
    expected, path = set(), ()
    for depth, line in zip(depths, filter(None, printed(shared, 26).splitlines()), strict=True):
        path = (*path[:depth], *line.strip().split(" : "))
        expected.add(path)
    assert set(facts(solved)) == expected
    assert solved["subj"]["relmod"]["subj"] is solved["subj"]["relmod"]["topicrel"]


def test_john_swims_as_an_analysis():
    with open_trees(EXAMPLES / "en.trees") as trees:
        found = analyse(next(trees.passages()))
    assert found.nodes == [
        PhraseNode("S", (1, 3), 0),
        PhraseNode("NP", (2,), 1),
        PhraseNode("John", (), 1),
        PhraseNode("VP", (4,), 0),
        PhraseNode("swims", (), 0),
    ]
    assert found.units == {
        0: FStructure({"subj": 1, "pred": SemanticForm("swim", (1,), (), 4), "tense": "pres"}, []),
        1: FStructure({"pred": SemanticForm("John", origin=2), "num": "sg"}, []),
    }


@pytest.mark.parametrize(
    ("equations", "code", "message"),
    [
        ("up-subj:num=pl", "clash", "'subj:num' cannot be both 'sg' (line 1) and 'pl' (line 2)"),
        ("up-subj:pred='Kim'", "clash", "each use of a quoted predicate is distinct"),
        ("up-subj:num:x=y", "clash", "'sg' (line 1) and an f-structure (line 2)"),
        ("up-subj=x", "clash", "'subj' cannot be both an f-structure (line 1) and 'x' (line 2)"),
        ("up-a:num=pl,\nup-a=up:subj", "clash", "as the equation on line 3 requires"),
        ("up-pred='v<subj,obj>'", "incomplete", "needs 'obj', which is missing"),
        ("up-pred='v<subj,obj>',up-obj:num=sg", "incomplete", "which has no pred"),
        ("up-pred='v<>'", "incoherent", "has 'subj', but 'v<>' (line 2) does not govern it"),
        ("up-tense=past", "incoherent", "no pred to govern it"),
        ("up-pred:x=y", "bad-equation", "a pred is a word"),
        ("up-pred='v<subj'", "bad-equation", "expected a form"),
        ("up-pred='v<subj,subj>'", "bad-equation", "twice"),
        ("up-pred='v", "bad-equation", "not closed"),
        ("up-case=c nom", "bad-equation", "expected ',' or ']'"),
        ("up-a=upp:subj", "bad-equation", "a path starts with up or down"),
        ("up-a:elem=up", "bad-equation", "membership"),
        ("down-a=b", "bad-equation", "a word has no down"),
        ("up" + ":a" * 65 + "=b", "limit-exceeded", "65 attributes in a path"),
        ("up-case=~nom", "bad-equation", "'~' is not part"),
        ("up-case!=nom", "bad-equation", "'!' is not part"),
        ("up-case=nom|acc", "bad-equation", "'|' is not part"),
        ("up-topic=up:comp*", "bad-equation", "'*' is not part"),
        ("up-topic=up:comp+", "bad-equation", "'+' is not part"),
        ("up-obj=↓", "bad-equation", "'↓' is not part"),
        ("up-prt=up", "bad-equation", "write 'up' in quotes"),
        ("a=b", "bad-equation", "neither"),
        ("up-a=", "bad-equation", "expected a path"),
    ],
)
def test_faults_are_named(equations, code, message):
    error = refusal(clause(equations))
    assert error.code == code
    assert message in error.cause
    assert None not in (error.line, error.column)


def test_an_unconnected_part_is_refused_at_its_node():
    error = refusal(clause("up-pred='v'", "\n  (N Kim[up-pred='Kim'])"))
    assert (error.code, error.line, error.column) == ("unconnected", 2, 4)


def test_forms_quotes_and_brackets():
    it = "(N[up-subj=down] it[up-form=it]) (P [) (P ])"
    equations = r"'l\'a\<<null> subj' = UP-PRED, up-x='(a, b]''s'"
    text = f"( {clause(equations, it)} )"
    assert fstructure(text) == {"subj": {"form": "it"}, "pred": "l'a<<null>subj", "x": "(a, b]'s"}
    assert analyse(Passage(1, text)).units[0].attributes["pred"][:3] == ("l'a<", ("NULL",), (1,))


@pytest.mark.parametrize("sign", "#%;")
def test_a_sign_that_touches_a_tree_hides_no_other(sign, tmp_path):
    tree = "(S x[up-pred='x'])"
    commented = f"{tree}{sign}\n{tree}{sign} note\n{tree} {sign} {tree}\n{sign}{tree}"
    assert len(graphs(tmp_path, commented.encode())) == 3
    with pytest.raises(PackedError, match=f"trees:1:19: expected '.' .* found '{sign}'"):
        graphs(tmp_path, f"{tree}{sign} {tree}".encode())


def test_signs_are_atoms_and_quotes_make_any_text_one():
    solved = fstructure("(S x[up-a=+, up-b=-, up-c='~a|b', up-prt='up'])")
    assert solved == {"a": "+", "b": "-", "c": "~a|b", "prt": "up"}


def test_a_subject_is_shared_by_coordinated_verbs():
    verbs = "".join(f"(V[down-elem=up] {v}[up-pred='{v}<subj>'])" for v in ("eat", "run"))
    solved = fstructure(f"(S {KIM} (VP[up=down] {verbs}))")
    assert solved[1]["subj"] is solved[2]["subj"] is solved["subj"]
    assert [solved[n]["pred"] for n in (1, 2)] == ["eat<subj>", "run<subj>"]
    solved = fstructure(f"(S {KIM} (VP[up=down] {verbs.replace('=up', '=up:coord')}))")
    assert solved["coord"][1]["subj"] is solved["coord"][2]["subj"] is solved["subj"]


def test_cycles_and_deep_trees():
    text = clause("up-pred='v',up-subj:of=up")
    solved = fstructure(text)
    assert solved["subj"]["of"] is solved
    assert parse(Passage(1, text), enhanced=False).extra_edges == [(0, "of", 1)]
    deep = "(S " + "(S[up-comp=down,up-pred='say<comp>'] " * 3000 + "x[up-pred='x']" + ")" * 3001
    assert len(parse(Passage(1, deep), enhanced=False).heads) == 3001


def test_the_order_of_equations_does_not_matter():
    rng, outcomes = random.Random(1), set()
    paths = ["up-a", "up-b", "up-a:a", "up-a:b", "up-b:a", "up-c"]

    def shape(equations):
        try:
            seen = [fstructure(f"(S w[{','.join(equations)}])")]
        except PackedError as error:
            return error.code
        found = []
        for structure in seen:
            for key, value in sorted(structure.items()):
                if isinstance(value, dict) and not any(value is other for other in seen):
                    seen.append(value)
                places = [at for at, other in enumerate(seen) if other is value]
                found.append((key, places or value))
            found.append(None)
        return found

    for _ in range(300):
        equations = [f"{rng.choice(paths)}={rng.choice([*paths, 'x', 'y'])}" for _ in range(4)]
        first = shape(equations)
        assert shape(rng.sample(equations, 4)) == first
        outcomes.add(first == "clash")
    assert outcomes == {True, False}


def test_links_count_words_but_not_traces():
    before = "(-NONE- *) (A[up=down] will) (, ,) (N[up-obj=down] it[up-pred=pro])"
    graph = parse(Passage(1, clause("up-pred='v',up-subj:pred='we'", before)), enhanced=False)
    named = {number: graph.predicates[node] for number, node in graph.names.items()}
    assert named == {0: "v", 2: "pro", 3: "v", 4: "we"}


def test_files_keep_their_lines_and_columns(tmp_path):
    good = clause("up-pred='v'")
    text = f"# note (\n{good} {good} ; more\n"
    assert len(graphs(tmp_path, text.replace("\n", "\r\n").encode("utf-16"))) == 2
    for rest, place in [(" )", (5, 2)), ("  (S (N x)", (5, 3)), ("(S x[up-a=b)", (5, 12))]:
        with pytest.raises(PackedError) as caught:
            graphs(tmp_path, (text + rest).encode())
        assert (caught.value.line, caught.value.column) == place


def test_damaged_text_raises_only_our_error():
    rng, text = random.Random(2), (EXAMPLES / "en.trees").read_text().split("\n\n")[1]
    lines = []
    for _ in range(1500):
        at = rng.randrange(len(text))
        damaged = text[:at] + rng.choice(["", *"()[]',=:<> "]) + text[at + rng.randrange(9) :]
        try:
            parse(Passage(1, damaged), enhanced=False)
        except PackedError as error:
            lines.append(error.line)
    assert len(lines) > 750
    assert None not in lines


def test_induce_and_lm_take_the_trees(cli, tmp_path):
    de, en, out = EXAMPLES / "de.trees", EXAMPLES / "en.trees", tmp_path / "out.packed"
    cli("induce", de, en, "--align", EXAMPLES / "de-en.align", "-o", out)
    assert b"rule([pred(n(0),gut)],[pred(n(0),well)])." in cli("unpack", out).stdout
    assert b"seem sing well" in cli("lm", "counts", en, "--order", "3").stdout


def test_a_long_tree_is_refused(tmp_path):
    with pytest.raises(PackedError, match="262,144 characters in a tree"):
        graphs(tmp_path, b"(S x[up-a=b]" + b" " * 2**18 + b")")


def test_plain_trees_are_told_apart(cli, tmp_path):
    plain, out = tmp_path / "plain.mrg", tmp_path / "out.packed"
    plain.write_text("(S (N Kim) (V ran))")
    assert b"only with equations" in cli("induce", plain, plain, "-o", out, code=1).stderr
    cli("fragments", plain, "-o", out)


def test_fragments_take_the_trees(cli, tmp_path):
    cli("fragments", EXAMPLES / "en.trees", "-o", tmp_path / "out.packed")
    assert b"tense" in cli("unpack", tmp_path / "out.packed").stdout
