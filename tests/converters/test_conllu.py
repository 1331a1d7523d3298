"""The CoNLL-U reader."""

import csv
import gzip
import io

import pytest
from packedfmt.converters.conllu import cutting
from packedfmt.converters.conllu import reading as conllu
from packedfmt.converters.conllu.columns import COLUMNS

from packedfmt import PackedError
from packedfmt._base.input import open_input
from packedfmt.structures.treebanks import reader_for


def row(word_id, head, relation="dep", lemma="w", form="W", upos="X", feats="_", deps="_"):
    return f"{word_id}\t{form}\t{lemma}\t{upos}\t_\t{feats}\t{head}\t{relation}\t{deps}\t_\n"


def graphs(path, enhanced=False):
    with open_input(path) as file:
        reader = reader_for(file)
        return [reader.parse(passage, enhanced=enhanced) for passage in reader.cut(file)]


def outcome(path, enhanced=False):
    """The number of words in each sentence, or the code and line of the refusal."""
    try:
        return [len(graph.heads) for graph in graphs(path, enhanced)]
    except PackedError as error:
        return error.code, error.line


@pytest.fixture
def saved(tmp_path):
    def save(text):
        path = tmp_path / "trees"
        path.write_bytes(text.encode() if isinstance(text, str) else text)
        return path

    return save


SENTENCE = (
    "# newdoc\n# sent_id = größe 1 \n"
    + row("1-2", "_", "_")
    + row(1, 2, "case", lemma="_", form="in", upos="_")
    + row(2, 0, "root", lemma="New York", feats="Number=Sing|Case=Acc,Dat")
    + row("2.1", "_", "_")
    + row(3, 2, "punct", lemma="_", form="_")
    + "\n"
)


def test_a_sentence(saved):
    (graph,) = graphs(saved(SENTENCE))
    assert graph.id == "größe 1"
    assert list(graph.lines) == [4, 5, 7]
    assert list(graph.heads) == [1, -1, 1]
    assert list(graph.relations) == ["case", "root", "punct"]
    assert list(graph.predicates) == ["in", "New York", "_"]
    assert graph.features[0] == ()
    assert graph.features[1] == (("upos", "X"), ("Number", "Sing"), ("Case", "Acc,Dat"))


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: text.replace("\n", "\t \n"),
        lambda text: text.rstrip(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_files_as_people_save_them(saved, resave):
    def content(path):
        return [(g.id, g.lines, g.heads, g.predicates, g.features) for g in graphs(path)]

    assert content(saved(SENTENCE * 2)) == content(saved(resave(SENTENCE * 2)))


def test_only_line_feeds_end_lines(saved):
    lemma = "a\u2028b\x85c\x0cd"
    assert graphs(saved(row(1, 0, lemma=lemma)))[0].predicates == [lemma]


def test_extra_edges_are_those_that_the_tree_lacks(saved):
    path = saved(
        row(1, 2, "nsubj", deps="2:nsubj|2:obj|3:nsubj:xsubj|3:nsubj:xsubj|2.1:nsubj")
        + row(2, 0, "root", deps="0:root|3:dep")
        + row(3, 2, "obl", deps="0:root|2:obl:in")
    )
    edges = [(1, "obj", 0), (2, "nsubj:xsubj", 0), (2, "dep", 1)]
    assert graphs(path, enhanced=True)[0].extra_edges == edges
    assert not graphs(path)[0].extra_edges


TOP = row(1, 0)


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        (row(1, 2) + row(2, 1), "no-top", 1),
        (TOP + row(2, 3) + row(3, 4) + row(4, 3), "head-cycle", 3),
        (TOP + row(2, 1) + row(3, 0), "several-tops", 3),
        *[(TOP + row(2, head), "bad-head", 2) for head in (3, -1, "_", "1.0", "١", "9" * 5000)],
        (row(0, 0), "bad-word-id", 1),
        (TOP + TOP, "bad-word-id", 2),
        (TOP.replace("\t", " "), "bad-columns", 1),
        (TOP + "2\tW\tw\n", "bad-columns", 2),
        ("# global.columns = ID LEMMA FORM\n" + TOP, "bad-columns", 1),
        ("# global.columns = ID LEMMA FORM\n\n" + TOP, "bad-columns", 1),
        (TOP + row(2, 1, ""), "bad-field", 2),
        (TOP + row(2, 1, upos="X "), "bad-field", 2),
        (TOP + row(2, 1, form="", lemma="_"), "bad-field", 2),
        *[(TOP + row(2, 1, feats=f), "bad-field", 2) for f in ("S g", "A=", "=b", "A=b| C=d")],
        (TOP + "\n# sent_id = 2\n\n" + TOP, "empty-sentence", 3),
        (TOP + "\n" + row("1-2", "_"), "empty-sentence", 3),
        (TOP.encode() + row(2, 1, lemma="ä").encode("latin-1"), "bad-encoding", 2),
        ("Hunde jagen Katzen.\n", "unknown-format", 1),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_faults_are_refused_with_their_line(saved, text, code, line):
    assert outcome(saved(text)) == (code, line)


@pytest.mark.parametrize("gap", ["\n", "  \n", "\t" * 9 + "\n"])
@pytest.mark.parametrize(
    ("first", "second", "line"),
    [(row(1, 2), row(2, 0), 1), (TOP, row(2, 1), 3)],
    ids=["up", "down"],
)
def test_a_blank_line_inside_a_sentence_is_named(saved, first, gap, second, line):
    with pytest.raises(PackedError, match="does a blank line") as caught:
        graphs(saved(first + gap + second))
    assert caught.value.line == line


def content(path, enhanced=False):
    found = graphs(path, enhanced)
    return [(g.heads, g.relations, g.predicates, g.features, list(g.extra_edges)) for g in found]


OWLS = row(1, 2, "nsubj", "owl", feats="Case=Acc,Nom") + row(2, 0, "root", "hoot") + "\n"


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize(
    "names",
    [
        "ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC SEM:NE",
        "ID LEMMA FORM UPOS XPOS FEATS HEAD DEPREL DEPS MISC",
        "DEPREL HEAD SEM:NE FEATS UPOS LEMMA ID",
    ],
)
def test_conllu_plus_is_read_by_its_header(saved, names, gap):
    rows = [dict(zip(COLUMNS, line.split("\t"), strict=True)) for line in OWLS.split("\n")[:2]]
    text = "".join("\t".join(r.get(name, "*") for name in names.split()) + "\n" for r in rows)
    path = saved(f"# global.columns = {names}\n{gap}{text}\n{text}")
    assert list(graphs(path)[1].lines) == [5 + len(gap), 6 + len(gap)]
    assert content(path) == content(saved(OWLS * 2))


@pytest.mark.parametrize("ends", [("", ""), ("\t2\tSB", "\t0\tROOT")])
def test_conll_x(saved, ends):
    text = "1\tUgler\tugle\tN\tNC\tpl|_|def=no\t2\tSB{}\n2\ttuder\t_\tV\tVA\t_\t0\tROOT{}\n"
    features = [(("upos", "N"), ("pl", "Yes"), ("def", "no")), (("upos", "V"),)]
    expected = [1, -1], ("SB", "ROOT"), ["ugle", "tuder"], features, []
    assert content(saved(text.format(*ends)), enhanced=True) == [expected]


@pytest.mark.parametrize(("given", "read"), [("punct",) * 2, ("ROOT", "punct"), ("AuxK",) * 2])
def test_punctuation_on_the_root_goes_below_the_top(saved, given, read):
    (graph,) = graphs(saved(row(1, 0, given, "¿") + row(2, 0, "root") + row(3, 0, given, "?")))
    assert (graph.heads, graph.relations) == ([1, -1, 1], (read, "root", read))


@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_a_spreadsheets_quotes(saved, quoting):
    text = '# text = "a", b\n' + OWLS + TOP + row(2, 1, lemma='"', form='"') + row(3, 1, lemma=",")
    sheet = io.StringIO()
    rows = (line.split("\t") if line else [] for line in text.split("\n"))
    csv.writer(sheet, "excel-tab", quoting=quoting).writerows(rows)
    assert content(saved(sheet.getvalue())) == content(saved(text))
    assert graphs(saved(row(1, 0, feats='"A=b,c"')))[0].features[0][1] == ("A", "b,c")
    assert graphs(saved(row(1, 0, lemma='"so"')))[0].predicates == ['"so"']


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("".join(row(n + 1, n, "_") for n in range(3)), "looks unparsed"),
        ("".join(row(n + 1, 0, "_") for n in range(3)), "looks unparsed"),
        (row(1, "_", "_"), "looks unparsed"),
        (row(1, 0, lemma="_", form="_") + row(2, 1, lemma="_", form="_"), "has no words"),
        (f"# s 1\n\n# s 2\n{TOP}", "has no words"),
        (f"# id: a\n{TOP}\n# id: b\n", "has no words"),
    ],
)
def test_the_cause_is_named(saved, text, cause):
    with pytest.raises(PackedError, match=cause):
        graphs(saved(f"{TOP}\n{text}"))


def test_doubtful_files_draw_a_warning(saved, recwarn):
    assert outcome(saved(f"# Licence: none\n\n{TOP}\n# newdoc\n\n{TOP}\n# end\n")) == [1, 1]
    assert not recwarn
    with pytest.warns(UserWarning, match="trees:3: these comments have no words"):
        assert outcome(saved(f"{TOP}\n# timed out\n\n{TOP}")) == [1, 1]
    with pytest.warns(UserWarning, match="looks unparsed"):
        assert outcome(saved(row(1, 0, "_") + row(2, 1, "_"))) == [2]


def test_limits(saved):
    def flat(words):
        return "\n" + TOP + "".join(row(n, 1) for n in range(2, words + 1))

    assert outcome(saved(flat(conllu.MAX_WORDS))) == [conllu.MAX_WORDS]
    assert outcome(saved(flat(conllu.MAX_WORDS + 1))) == ("limit-exceeded", 2)
    assert outcome(saved("#\n" * cutting.MAX_SENTENCE_LINES + TOP)) == ("limit-exceeded", 1)
    comment = "#" * (cutting.MAX_SENTENCE_CHARACTERS // 4) + "\n"
    assert outcome(saved(comment * 4 + TOP)) == ("limit-exceeded", 1)


VALID = {
    "empty-file": [],
    "empty-nodes": [6],
    "layered-features": [1],
    "maximal-empty-node": [2],
    "minimal-empty-node": [2],
    "multiple-features": [1],
    "nmod-obl": [5],
    "tanl": [2, 5, 5],
    "whitespace": [3],
}

# The fault is in layout, or in a part that induction skips or keeps as written.
READ_AS_MEANT = {
    (1,): """duplicate-feature duplicate-layered-feature duplicate-value empty-field
    lowercase-feature lowercase-postag lowercase-value misordered-feature misordered-layered-feature
    missing-final-line space-in-field trailing-tab unicode-normalization""",
    (1, 1): "extra-empty-line pseudo-empty-line seemingly-empty-line",
    (2,): """deprel-not-empty-in-empty empty-node-nonempty head-not-empty-in-empty invalid-deps-id
    invalid-deps-syntax lowercase-feature-in-empty lowercase-feature-value-in-empty
    lowercase-postag-in-empty misindexed-empty-node missing-space-after
    nonsequential-empty-node-id self-cycle-deps uppercase-deprel uppercase-deps-deprel""",
    (2, 5, 5): "invalid-deps misplaced-comment no-sent_id non-unix-newline",
    (5,): "mwt-nonempty",
    (6,): """invalid-deps-order invalid-range misordered-multiword misplaced-comment-end
    misplaced-comment-mid misplaced-empty-node misplaced-empty-node-2 misplaced-range
    misplaced-word-interval mwt-nonempty-field mwt-nonempty-upos out-of-bounds-range
    overlapping-multiword overlapping-range overlapping-word-interval reversed-word-interval""",
    (5, 4, 7, 8, 5, 4, 5, 5, 4, 6, 7, 10, 10, 9, 6, 5, 4, 3, 6, 5, 9, 8, 11, 11, 10, 7, 7, 6, 5): (
        "parallel-id"
    ),
}
REFUSED = {
    "ambiguous-feature": ("bad-field", 4),
    "columns-format": ("bad-columns", 4),
    "columns-format-minimal": ("bad-field", 4),
    "cyclic-deps": ("head-cycle", 5),
    "duplicate-id": ("bad-word-id", 5),
    "empty-head": ("bad-head", 4),
    "empty-sentence": ("empty-sentence", 1),
    "extra-field": ("bad-columns", 4),
    "id-starting-from-2": ("bad-word-id", 9),
    "id-with-extra-0": ("bad-word-id", 4),
    "invalid-head": ("bad-head", 5),
    "invalid-line": ("bad-word-id", 5),
    "invalid-range-format": ("bad-word-id", 5),
    "invalid-word-id": ("bad-word-id", 4),
    "invalid-word-interval": ("bad-word-id", 5),
    "multiple-roots": ("several-tops", 4),
    "multiple-sent-id": ("bad-id", 17),
    "multiple-sent_id": ("bad-id", 17),
    "nan-id": ("bad-word-id", 9),
    "nonsequential-id": ("bad-word-id", 5),
    "self-cycle-head": ("head-cycle", 5),
    "tanl-broken": ("bad-word-id", 16),
    "word-id-sequence": ("bad-word-id", 5),
    "word-id-sequence-2": ("bad-word-id", 4),
}
REFUSED_IF_ENHANCED = {
    "invalid-deps": ("bad-field", 9),
    "invalid-deps-id": ("bad-head", 4),
    "invalid-deps-syntax": ("bad-field", 4),
}


@pytest.mark.parametrize("enhanced", [False, True])
def test_the_ud_validators_cases(shared, enhanced):
    expected = {n: list(words) for words, names in READ_AS_MEANT.items() for n in names.split()}
    expected |= VALID | REFUSED | (REFUSED_IF_ENHANCED if enhanced else {})
    paths = list(shared.glob("data/conllu-cases/*/*.conllu"))
    assert {path.stem for path in paths} == set(expected)
    for path in paths:
        assert outcome(path, enhanced) == expected[path.stem], path
