import subprocess
import sys

import pytest
from packedfmt.converters.mrs import decode

import packedfmt
from packedfmt import PackedError
from packedfmt.structures.treebanks import open_trees

simplemrs = pytest.importorskip("delphin.codecs.simplemrs")

VERB = "[ _bark_v_1 LBL: h1 ARG0: e2 ARG1: x3 ]"
DOG = "[ _the_q LBL: h4 ARG0: x3 RSTR: h5 BODY: h6 ] [ _dog_n_1 LBL: h7 ARG0: x3 ]"
TREE = {("_bark_v_1", "arg1:neq", "_dog_n_1"), ("_dog_n_1", "det", "_the_q")}


def mrs(rels="", hcons="h0 qeq h1 h5 qeq h7", hook="TOP: h0 INDEX: e2", more=""):
    return f"[ {hook} RELS: < {DOG} {VERB} {rels} > HCONS: < {hcons} > {more} ]"


@pytest.fixture
def read(tmp_path):
    def graphs(text):
        (tmp_path / "in.mrs").write_text(text, encoding="utf-8")
        with open_trees(tmp_path / "in.mrs") as trees:
            return list(trees.graphs())

    return graphs


def tree(graph):
    words = graph.predicates
    return {(words[h], graph.relations[n], words[n]) for n, h in enumerate(graph.heads) if h >= 0}


def extra(graph):
    return {(graph.predicates[h], r, graph.predicates[d]) for h, r, d in graph.extra_edges}


@pytest.mark.parametrize(
    ("text", "more_tree", "more_edges"),
    [
        (mrs(), [], []),
        (mrs(hcons="h5 qeq h7"), [], []),
        (mrs(hcons="h5 qeq h7", hook=""), [], []),
        (mrs("[ big LBL: h7 ARG0: e8 ARG1: x3 ]"), [("_dog_n_1", "arg1-of:eq", "big")], []),
        (mrs("[ so LBL: h1 ARG0: e8 ]"), [("_bark_v_1", "mod-of:eq", "so")], []),
        (mrs("[ oh LBL: h9 ARG0: e8 ]"), [("_bark_v_1", "unlinked", "oh")], []),
        (
            mrs("[ too LBL: h7 ARG0: x3 ARG1: u9 ]"),
            [("_dog_n_1", "arg0-of:eq", "too")],
            [],
        ),
        (
            mrs("[ neg LBL: h8 ARG0: e9 ARG1: h10 ]", "h5 qeq h7 h10 qeq h1"),
            [("neg", "arg1:h", "_bark_v_1")],
            [],
        ),
        (
            mrs("[ at LBL: h1 ARG0: e8 ARG1: e2 ARG2: x3 ]"),
            [("_bark_v_1", "arg1-of:eq", "at")],
            [("at", "arg2:neq", "_dog_n_1")],
        ),
        (mrs(hook="TOP: h0 INDEX: x3"), [], [("_bark_v_1", "index", "_dog_n_1")]),
        (mrs(more="ICONS: < e2 topic x3 >"), [], [("_bark_v_1", "icons:topic", "_dog_n_1")]),
    ],
)
def test_shapes(read, text, more_tree, more_edges):
    (graph,) = read(text)
    assert (tree(graph), extra(graph)) == (TREE | set(more_tree), set(more_edges))


def test_what_links_nothing_is_a_feature(read):
    rels = '[ say LBL: h1 ARG0: e8 ARG1: i9 [ i PERS: 1 ] ARG2: h10 CARG: "A ] \\"b" ]'
    (graph,) = read(mrs(rels, "h0 qeq h1 h5 qeq h99 h10 qeq h98 h97 qeq h7"))
    assert tree(graph) > TREE
    assert graph.features[0] == (("rstr", "dangling"),)
    assert graph.features[1] == (("cvarsort", "x"), ("hcons:qeq", "dangling"))
    assert dict(graph.features[3]) == {
        "carg": 'A ] "b',
        "cvarsort": "e",
        "arg1": "i",
        "arg1:pers": "1",
        "arg2": "dangling",
    }


@pytest.mark.parametrize(
    ("written", "predicate"),
    [
        ('"_Ame_n_rel"<0:1>', "_ame_n"),
        ("_雨_n_1_rel<0:1>", "_雨_n_1"),
        ("_dogs/NNS_u_unknown<4:8>", "_dogs/nns_u_unknown"),
        ("_[_n_unknown", "_[_n_unknown"),
        ("_dog_noun", "_dog_noun"),
        ("ja:_ame_n_rel", "ja:_ame_n"),
        ("'quoted_rel", "quoted"),
        ('"two words"', "two words"),
    ],
)
def test_odd_predicates(read, written, predicate):
    (graph,) = read(f"[ TOP: h1 RELS: < [ {written} LBL: h1 ARG0: e2 ] > ]")
    assert graph.predicates == [predicate]


def test_layout_means_nothing(read):
    line = mrs()
    tight = line.replace("[ ", "[").replace(" ]", "]").replace(" >", ">").replace(": ", ":")
    indented = line.replace(" [", "\n\t[").replace(": ", ":\t")
    graphs = read(f"; a [ comment\n{line} {tight} ; (root [)\n# 2\n{indented}")
    assert [tree(graph) for graph in graphs] == [TREE] * 3
    assert graphs[2].lines == [5, 6, 7]


@pytest.mark.parametrize(
    ("broken", "line", "cause"),
    [
        (mrs()[:-1], 2, "ends within this MRS"),
        (mrs()[:-1] + "\n" + mrs(), 2, "lacks a ']' before the next"),
        ("SKIP: no parse", 2, "expected an MRS"),
        ("[ TOP: h1 RELS: < > ]", 2, "no predications"),
        (mrs("\n[ a LBL: h1 ARG1: x3 ARG1: e2 ]"), 3, "'ARG1' twice"),
        (mrs("\n[ a LBL: h1 ARG1: x3 [ x NUM: sg ] ARG2: x3 [ x NUM: pl ] ]"), 3, "'NUM' twice"),
        (mrs("\n\n[ a ARG0: e8 ]"), 4, "found 'ARG0:'"),
        (mrs("\n[ a LBL: h1 ARG0: dog ]"), 3, "expected a variable"),
        (mrs('\n[ a LBL: h1 CARG: "open ]'), 3, "string does not end"),
        (mrs(hcons="\nh0 qeq"), 3, "found '>'"),
        (mrs(hcons="\nh0 qeq one"), 3, "expected a variable"),
        (mrs(more="\nXARG: x3"), 3, "no part 'XARG'"),
    ],
)
def test_errors_have_lines(read, broken, line, cause):
    with pytest.raises(PackedError, match=cause) as caught:
        read(f"{mrs()}\n{broken}\n")
    assert caught.value.line == line


def test_pydelphin_is_needed_only_to_parse(tmp_path):
    (tmp_path / "in.mrs").write_text(mrs())
    code = "import sys; sys.modules['delphin'] = None; import runpy; runpy.run_module('packedfmt', "
    code += "run_name='__main__')"
    command = [sys.executable, "-c", code, "lm", "counts", tmp_path / "in.mrs", "--order", "2"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert "pip install '.[mrs]'" in done.stderr


@pytest.mark.filterwarnings("ignore")
def test_real_links_are_those_of_pydelphin(shared):
    from delphin import dmrs

    path = shared / "data/mrs-ja-en/en.mrs"
    with open_trees(path) as trees:
        pairs = list(zip(trees.graphs(), simplemrs.load(path), strict=True))
    for graph, whole in pairs:
        expected = dmrs.from_mrs(whole)
        edges = [(h, graph.relations[n], n) for n, h in enumerate(graph.heads) if h >= 0]
        found = set()
        for head, relation, dependent in [*edges, *graph.extra_edges]:
            role, _, post = relation.replace("det", "rstr-of:h").upper().partition(":")
            ends = (dependent, head) if role.endswith("-OF") else (head, dependent)
            if role != "ICONS" and post != "SHARED":
                found.add((*ends, role.removesuffix("-OF"), post))
        first = dmrs.FIRST_NODE_ID
        assert found == {(k.start - first, k.end - first, k.role, k.post) for k in expected.links}
        assert graph.preorder[0] == expected.top - first
    assert len(pairs) == 100


def test_real_corpus_gives_packs_that_fit_it(shared, cli, tmp_path):
    ja, en = (shared / f"data/mrs-ja-en/{name}.mrs" for name in ("ja", "en"))
    cli("induce", ja, en, "-o", tmp_path / "rules.packed")
    with packedfmt.open(tmp_path / "rules.packed") as packs:
        smallest = [{str(rule) for rule in pack.rules(max_size=1)} for pack in packs]
    found = cli("lookup", tmp_path / "rules.packed", ja, "--max-size", 1).stdout.decode()
    sentences = found.split("% sentence ")[1:]
    assert len(sentences) == 100
    for own, sentence in zip(smallest, sentences, strict=True):
        assert own
        assert own <= set(sentence.splitlines())


def test_a_file_that_starts_with_comments_is_not_taken_for_conllu(read):
    (graph,) = read(f"# 1 results 1\n\n# more\n{mrs()}\n")
    assert tree(graph) == TREE


@pytest.mark.parametrize("text", ["", "[", "[ TOP: h1 ] ]", "[ TOP: h1 ] [ TOP: h1 ]", "rain"])
def test_decode_takes_one_whole_mrs(text):
    with pytest.raises(PackedError, match="expected one MRS"):
        decode(text)
