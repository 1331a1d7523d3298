"""Feature detection: the paper's figure, a listing of all pairs, and files as people save them."""

import csv
import itertools
import random

import pytest

from packedfmt import PackedError
from packedfmt.features import detect
from packedfmt.tools.features.clusters import cells_of, read_merges
from places import ROOT

FOLDER = ROOT / "examples" / "features"
SPEC, CORPUS, CLUSTERS = (FOLDER / f"{name}.tsv" for name in ("spec", "corpus", "clusters"))


def corpus_of(tmp_path, *rows):
    path = tmp_path / "corpus.tsv"
    path.write_text(
        "".join("\t".join(r) + "\n" for r in [("target", "cluster", "features"), *rows])
    )
    return path


def test_the_papers_corpus_gives_figure_3(shared):
    paper = (shared / "papers/feature-detection.txt").read_text()
    figure = {}
    for row in paper.split("Candidate Morphemes\n")[1].split("\n\n")[0].splitlines():
        feature, values, words = row.split("\t")
        key = feature, values if values == "-" else values.replace("-", ",")
        figure[key] = None if words == "*unobserved*" else set(words.split(", ")) - {"—"}
    clusters = detect(shared / "examples/feature-spec.tsv", shared / "examples/elicitation.tsv")
    ours = {(f, ",".join(v)): None if words is None else set(words) for f, v, words in clusters}
    assert list(ours) == list(figure)
    differences = {
        k: (figure[k] - ours[k], ours[k] - figure[k]) for k in ours if ours[k] != figure[k]
    }
    assert differences == {
        # "ella" is the object of both s1 and s2, and the figure overlooks the article of s5.
        ("np-gen", "f"): ({"ella"}, {"la"}),
        # No masculine sentence has an indefinite or a plural twin, nor has s2.
        ("np-def", "+"): ({"el"}, set()),
        ("np-num", "sg"): ({"el", "ella", "niño"}, set()),
    }


@pytest.mark.parametrize("seed", range(30))
def test_counting_pairs_equals_listing_them(seed, tmp_path):
    draw = random.Random(seed)
    spec = {"Number": ["Sing", "Dual", "Plur"], "Tense": ["Past", "Pres", "Fut"]}
    slots = ["Number", "Number", "Tense"]
    texts = ["a", "a", "a", "a b", "b a", "c d"]
    sentences = [
        (draw.choice(texts), draw.choice("xy"), [draw.choice(spec[slot]) for slot in slots])
        for _ in range(draw.randint(3, 40))
    ]
    threshold = draw.choice([0, 0.3, 0.5, 0.7, 1])
    arcs = {}
    for (text, words, own), (text2, words2, own2) in itertools.permutations(sentences, 2):
        changed = [i for i in range(3) if own[i] != own2[i]]
        if words == words2 and len(changed) == 1:
            arcs.setdefault((own[changed[0]], own2[changed[0]]), []).append((text, text2))
    groups = {value: frozenset([value]) for _, _, own in sentences for value in own}
    for (first, second), pairs in arcs.items():
        if sum(a != b for a, b in pairs) / len(pairs) < threshold:
            joined = groups[first] | groups[second]
            groups.update(dict.fromkeys(joined, joined))
    expected = {group: set() for group in groups.values()}
    for (first, second), pairs in arcs.items():
        if second not in groups[first]:
            for a, b in pairs:
                expected[groups[first]] |= set(a.split()) - set(b.split())

    form = "((actor (Number {})) (undergoer (Number {})) (Tense {}))"
    corpus = corpus_of(tmp_path, *((t, c, form.format(*own)) for t, c, own in sentences))
    found = detect(SPEC, corpus, threshold=threshold)
    assert {frozenset(v): set(words) for _, v, words in found if words is not None} == expected
    (tmp_path / "t").write_text("".join("\t".join(cells_of(row)) + "\n" for row in found))
    assert read_merges(tmp_path / "t") == [(row.feature, list(row.values)) for row in found]


def test_the_command_prints_the_table_that_induce_reads(cli):
    assert cli("features", SPEC, CORPUS).stdout == CLUSTERS.read_bytes()
    assert ("Case", ["Acc", "Dat"]) in read_merges(CLUSTERS)
    assert b"Case\tAcc\thim\n" in cli("features", SPEC, CORPUS, "--threshold", "0").stdout
    assert b"from 0 to 1" in cli("features", SPEC, CORPUS, "--threshold", "nan", code=2).stderr


@pytest.mark.parametrize("mark", "\t;,")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("quoting", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
def test_tables_as_spreadsheets_save_them(mark, encoding, quoting, tmp_path):
    def saved(path, reorder):
        rows = [line.split("\t") for line in path.read_text().splitlines()]
        if reorder:
            rows = [["A title"], *([c.replace("A dog", "A\ndog") for c in r[::-1]] for r in rows)]
        with (tmp_path / path.name).open("w", encoding=encoding, newline="") as file:
            csv.writer(file, delimiter=mark, quoting=quoting).writerows([*rows, ["", ""]])
        return tmp_path / path.name

    assert detect(saved(SPEC, True), saved(CORPUS, True)) == detect(SPEC, CORPUS)
    assert read_merges(saved(CLUSTERS, False)) == read_merges(CLUSTERS)


@pytest.mark.parametrize(
    ("structure", "cause"),
    [
        ("((Case Nom)", "matching brackets"),
        ("(Case Nom)", "expected"),
        ("((Case Nom Acc))", "expected"),
        ("((Case Nom)) ((Tense Past))", "follows the end"),
        ("((Case Gen))", "not among the values"),
        ("((Kasus Nom))", "no feature"),
        ("((Case))", "no value"),
        ("((acter (Case Nom)))", "no role"),
        ("((Case Nom) (Case Acc))", "twice"),
        ("", "needs"),
    ],
)
def test_a_bad_structure_is_refused_with_its_line(structure, cause, tmp_path):
    corpus = corpus_of(tmp_path, ("a", "x", "((Case Nom))"), ("b", "x", structure))
    with pytest.raises(PackedError, match=rf"corpus\.tsv:3: .*{cause}"):
        detect(SPEC, corpus)


@pytest.mark.parametrize("row", ["Case\tDat,Gen", "Case", "pred\ta,b", "Tense\ta\tb\tc"])
def test_a_bad_cluster_is_refused_with_its_line(row, tmp_path):
    (tmp_path / "t.tsv").write_text(f"Case\tAcc,Dat\n{row}\n")
    with pytest.raises(PackedError, match=r"t\.tsv:2: "):
        read_merges(tmp_path / "t.tsv")


def test_a_slip_in_a_lexical_cluster_is_refused(tmp_path):
    corpus = corpus_of(tmp_path, ("a", "he", "((Case Nom))"), ("b", "He.", "((Case Acc))"))
    with pytest.raises(PackedError, match=r"corpus\.tsv:3: .*nearly 'he'"):
        detect(SPEC, corpus)


@pytest.mark.parametrize("order", list(itertools.permutations(range(3)))[1:])
@pytest.mark.parametrize("rows", [slice(None), slice(2, 4)])
@pytest.mark.parametrize("spelt", [str, str.lower])
def test_columns_in_another_order_need_a_header(order, rows, spelt, tmp_path):
    def table(lines):
        cells = (spelt(line).split("\t") for line in lines)
        (tmp_path / "t").write_text("".join("\t".join(c[i] for i in order) + "\n" for c in cells))
        return tmp_path / "t"

    lines = CLUSTERS.read_text().splitlines()[rows]
    with pytest.raises(PackedError, match="unless a header row names them"):
        read_merges(table(lines))
    merges = read_merges(table(["feature\tvalues\tmorphemes", *lines]))
    assert (spelt("Case"), [spelt("Acc"), spelt("Dat")]) in merges


@pytest.mark.parametrize(
    "text",
    [
        "case,acc,dat",
        "case\tacc\tdat\nnum\tdl,pl",
        "him\tAcc,Dat\tCase",
        "Case Acc,Dat",
        "Case=Acc,Dat",
        "Case\tAcc Dat",
        "Case\tAcc;Dat",
    ],
)
def test_values_that_would_not_be_merged_are_refused(text, tmp_path):
    (tmp_path / "t.tsv").write_text(text)
    with pytest.raises(PackedError, match=r"t\.tsv:1: "):
        read_merges(tmp_path / "t.tsv")


def test_a_failed_formula_is_no_sentence(tmp_path):
    corpus = corpus_of(tmp_path, ("he", "x", "((Case Nom))"), ("#NAME?", "x", "((Case Acc))"))
    with pytest.raises(PackedError, match=r"corpus\.tsv:3: .*spreadsheet's error"):
        detect(SPEC, corpus)


def test_a_quote_in_a_remark_hides_no_row(tmp_path):
    (tmp_path / "t").write_text('# a;"b\nCase;Acc,Dat\n# c"\nNumber;Dual,Plur\n')
    assert [feature for feature, _ in read_merges(tmp_path / "t")] == ["Case", "Number"]
