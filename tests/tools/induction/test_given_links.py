"""Links from other aligners: their formats, and the warning for those that are misnumbered."""

import warnings

import pytest

from packedfmt import PackedError
from packedfmt.induction import induce, open_trees
from packedfmt.structures.links import format_links, parse_links


def sentence(*words):
    rows = (word.split() for word in words)
    return "".join(f"{n}\t{w}\t{w}\t{t}\t_\t_\t{h}\t{r}\t_\t_\n" for n, w, t, h, r in rows) + "\n"


FRENCH = sentence(
    "1 elle PRON 2 nsubj",
    "2 va VERB 0 root",
    "3-4 au _ _ _",
    "3 à ADP 5 case",
    "4 le DET 5 det",
    "5 parc NOUN 2 obl",
    "6 . PUNCT 2 punct",
)
TURKISH = sentence(
    "1 o PRON 4 nsubj",
    "2 bir DET 3 det",
    "3 park NOUN 4 obl",
    "4 git VERB 0 root",
    "5 . PUNCT 4 punct",
)
SOUND = "0-0 1-3 3-1 4-2\n"
A3 = (
    "# Sentence pair ({}) source length 6 target length 5 alignment score : 1e-09\n"
    "o bir park git . \n"
    "NULL ({{ 5 }}) elle ({{ 1 }}) va ({{ 4 }}) à ({{ }}) le ({{ 2 }}) parc ({{ 3 }}) . ({{ }}) \n"
)
TWO_A3 = A3.format(1) + A3.format(2)
NAACL = "".join(f"0{n} 1 1 S\n0{n} 2 4\n0{n} 3 0\n0{n} 4 2 S 0.9\n0{n} 5 3 1\n" for n in (2, 1))


@pytest.fixture
def packs(tmp_path):
    def run(links, pairs=2, sides=(FRENCH, TURKISH), **options):
        paths = [tmp_path / name for name in ("source", "target", "links")]
        for path, text in zip(paths, (sides[0] * pairs, sides[1] * pairs, links), strict=True):
            path.write_text(text, encoding="utf-8")
        return list(induce(*paths, **options))

    with warnings.catch_warnings():
        warnings.simplefilter("error")
        yield run


@pytest.mark.parametrize(
    ("links", "options"),
    [
        (f"0\t{SOUND}1\t{SOUND}", {}),
        (f"7 ||| {SOUND}8 ||| {SOUND}", {}),
        ("0-0 1-3 3-1 4-2\t-12\n" * 2, {}),
        ("0-0 1-3 3-1 4-2 0.25\n" * 2, {}),
        ("elle va ||| o git ||| 0-0 1-3 3-1 4-2 ||| -3.5e-2\n" * 2, {}),
        ("0-0:0.9 1-3:1 3-1-0.5 4-2/.7\n" * 2, {}),
        ('"0-0 1-3 3-1 4-2"\t\n' * 2, {}),
        ("0-0 1p3 3?1 4-2-P\n" * 2, {"possible_links": "keep"}),
        ("0-0 0p2 1-3 1?0 3-1 4-2\n" * 2, {"possible_links": "drop"}),
        ("1-1 2-4 4-2 5-3\n" * 2, {"links_from": 1}),
        ("1-1 4-2 2-4 3-5\n" * 2, {"links_from": 1, "swap_links": True}),
        ("0-0 1-3 3-1 4-2;0,5\n" * 2, {}),
        (TWO_A3, {}),
        (NAACL, {}),
        (NAACL + "1 1 3 P\n", {"possible_links": "drop"}),
    ],
)
def test_layouts_give_the_same_packs(packs, links, options):
    assert packs(links, **options) == packs(SOUND * 2) != packs("\n\n")


@pytest.mark.parametrize(
    ("links", "line", "cause"),
    [
        (f"1\t{SOUND}3\t{SOUND}", 2, "those of pair 2 are due"),
        (f"doc-a\t{SOUND}doc-b\t{SOUND}", 1, "cut -f2"),
        (A3.format(1) + A3.format(3), 4, "those of pair 2 are due"),
        (TWO_A3[:-20], 6, "lacks the 6 source words"),
        (A3.format(1) + A3.format(2).replace("{ 4 }", "{ 9 }"), 6, "2-9 is out of range"),
        ("1 1 1\n1 2 2\n2 9 1\n", 3, "9-1 is out of range"),
        ("1 1 1\n0-0\n", 2, "NAACL"),
        ("1 1 1\n999999999 1 1\n", 2, "the limit"),
    ],
)
def test_faults_have_the_files_own_line(packs, links, line, cause):
    with pytest.raises(PackedError, match=cause) as caught:
        packs(links)
    assert caught.value.line == line


def test_an_a3_file_of_the_other_direction(packs):
    sides = TURKISH, FRENCH
    with pytest.raises(PackedError, match="give --swap-links"):
        packs(TWO_A3, sides=sides)
    assert packs(TWO_A3, sides=sides, swap_links=True) == packs(
        "0-0 3-1 1-3 2-4\n" * 2, sides=sides
    )


def test_naacl_pairs_without_links(packs):
    with pytest.warns(UserWarning, match="the last pairs have no links"):
        found = packs("2 1 1\n", 3)
    assert found == packs("\n0-0\n\n", 3)


def test_possible_links_are_kept_with_a_warning(packs):
    with pytest.warns(UserWarning, match="links:2: .*--possible-links drop"):
        assert packs(SOUND + SOUND.replace("4-", "4p")) == packs(SOUND * 2)


@pytest.mark.parametrize(
    ("line", "look"),
    [
        ("1-1 2-4 4-2 5-3", "1-based.*--links-from 1"),
        ("0-0 3-1 1-3 2-4", "swapped.*--swap-links"),
        ("0-0 1-3 2-1 3-2", "surface tokens"),
    ],
)
def test_misnumbered_links_within_range_draw_a_warning(packs, line, look):
    with pytest.warns(UserWarning, match=look):
        packs(f"{line}\n" * 12, 12)
    assert len(packs(SOUND * 12, 12)) == 12


def test_one_slip_does_not_hide_that_a_file_is_one_based(packs):
    with pytest.raises(PackedError, match=r"--links-from 1\); the links look 1-based"):
        packs("1-1 2-4 6-5\n" * 5 + "1-1 9-9\n", 6)
    with pytest.raises(PackedError, match=r"0-0 is out .* from 1.* look 0-based"):
        packs(SOUND * 2, links_from=1)


@pytest.mark.parametrize("name", ["pud-de-en", "pud-en-fr", "cdt-da-en"])
@pytest.mark.parametrize("look", [None, "1-based", "swapped"])
def test_real_links(shared, tmp_path, recwarn, name, look):
    folder, (_, *languages) = shared / "data" / name, name.split("-")
    paths, lengths = [tmp_path / language for language in languages], []
    for path in paths:
        blocks = (folder / f"{path.name}.conllu").read_text("utf-8").split("\n\n")[:30]
        path.write_text("\n\n".join(blocks), "utf-8")
        with open_trees(path) as trees:
            lengths.append([len(graph.heads) for graph in trees.graphs()])
    move = {"1-based": lambda i, j: (i + 1, j + 1), "swapped": lambda i, j: (j, i)}.get(look)
    lines = next(folder.glob("*.align")).read_text().splitlines()
    with (tmp_path / "links").open("w") as file:
        for line, left, right in zip(lines, *lengths, strict=False):
            links = [move(*link) if move else link for link in parse_links(line)]
            print(format_links([(i, j) for i, j in links if i < left and j < right]), file=file)
    assert len(list(induce(*paths, tmp_path / "links"))) == 30
    assert [look in str(warning.message) for warning in recwarn] == [True] * bool(look)
