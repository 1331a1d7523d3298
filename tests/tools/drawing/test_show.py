import os
import pty
import random
import re
import subprocess
import sys
import unicodedata
from contextlib import suppress
from itertools import islice
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from wcwidth import wcswidth

import packedfmt
from packedfmt import Dep, Pack, Side, TooTangledError, show
from packedfmt.cli import main
from packedfmt.core.model.tree import Tree
from places import ROOT
from strategies import AWKWARD, chain, packs, star, statements

PAPER = ROOT / "examples/paper.pl"
SVG = "{http://www.w3.org/2000/svg}"
HOSTILE = ["</text><script>", "&amp;", "]]>", "\uffff", "\u202eabc", "\u2067", "\x9b31m", "\u0301"]


def paper():
    with packedfmt.open(PAPER) as rules:
        return rules[0]


def words(*preds, pack_id="p"):
    constraints = [(n, "pred", n, pred) for n, pred in enumerate(preds)]
    side = Side([Dep(0, range(1, len(preds)))], constraints)
    return Pack(pack_id, side, side)


def svg_texts(picture):
    root = ElementTree.fromstring(picture.svg())
    tags = {element.tag.removeprefix(SVG) for element in root.iter()}
    assert tags <= {"svg", "title", "style", "rect", "path", "text", "tspan"}
    return ["".join(text.itertext()) for text in root.iter(f"{SVG}text")]


def read_edges(text):
    """Each side's {context: (parent, obligatory)}, from a picture whose sides are stacked."""
    sides, path = [], []
    for line in text.partition("\n\n")[2].splitlines():
        if line in ("source", "target"):
            sides.append({})
        elif found := re.match(r"([│ ]*)([├└]╌ |[╞╘]═ )?A(\d+)", line):
            depth = found.start(3) // 3
            if found[2]:
                sides[-1][int(found[3])] = (path[depth - 1], "═" in found[2])
            if found[2] or not found[1]:
                path[depth:] = [int(found[3])]
    return sides


def edges(side):
    tree = Tree(side.deps, "")
    return {child: (parent, child in tree.obligatory) for child, parent in tree.parent.items()}


def test_the_picture_in_the_docs_is_current():
    hint = "run: packedfmt show examples/paper.pl paper --rule 0 -o docs/paper.svg --force"
    assert (ROOT / "docs/paper.svg").read_text("utf-8") == show(paper(), 0).svg(), hint


def test_the_example_starts_with_the_papers_rule(shared):
    with packedfmt.open(shared / "examples/paper.packed.pl") as rules:
        assert (paper().rule(0), paper().count()) == (rules[0].rule(0), rules[0].count())


@settings(max_examples=60)
@given(packs(max_contexts=9, strings=st.sampled_from(["pred", "obj", "言語"])))
def test_the_trees_can_be_read_back_from_the_text(pack):
    sides = [side for side in (pack.source, pack.target) if side.deps]
    lines = show(pack).text(20)
    if not re.search("source +target", lines):
        assert read_edges(lines) == [edges(side) for side in sides]
    assert read_edges(show(Pack("", pack.source)).text()) == [edges(pack.source)]


@settings(max_examples=80)
@given(packs(), st.integers(20, 90), st.integers(0, 99))
def test_any_pack_fits_the_width_and_is_well_formed(pack, width, k):
    count = pack.count()
    picture = show(pack, k % count if count else None, features=True)
    text = picture.text(width)
    lines = text.split("\n")
    assert max(map(wcswidth, lines[:-1] if count else lines)) <= width
    assert re.sub("\x1b\\[[0-9;]+m", "", picture.text(width, color=True)).split() == text.split()
    assert picture.text(width, ascii=True).isascii()
    assert {f"A{c}" for c in Tree(pack.source.deps, "").members} <= set(svg_texts(picture))


@pytest.mark.parametrize("atom", [*HOSTILE, *(atom for atom in AWKWARD if not atom.isprintable())])
def test_text_stays_text(atom):
    side = Side([Dep(0, [1])], [(0, "pred", 0, atom), (0, atom, 0, 1), (0, atom, 0, atom)])
    pack_id = "".join(c for c in atom if unicodedata.category(c) != "Cc")
    picture = show(Pack(pack_id, side, side), 0, features=True)
    drawn = "".join([*svg_texts(picture), *picture.text().split("\n")])
    assert not {unicodedata.category(c) for c in drawn} & {"Cc", "Cf", "Cn", "Zl", "Zp"}
    if atom.isprintable():
        assert any(atom in text for text in svg_texts(picture))


def test_an_escaped_line_is_the_same_term():
    assert str(show(words("a\u202eb"), 0)).endswith(r"[pred(n(0),'a\x202e\b')]).")


def test_wide_and_combining_characters_keep_the_columns():
    lines = str(show(words("反映する", "e\u0301", "لُغَة", "😀", "'s"))).split("\n")[3:8]
    assert len({wcswidth(line[: line.rindex("A")]) for line in lines[1:]}) == 1
    assert wcswidth(lines[0][: lines[0].rindex("A")]) + 3 == lines[4].rindex("A")
    assert lines[2].count("\u200eلُغَة\u200e") == 2
    assert lines[4].endswith("A4 's")


def test_right_to_left_constraints_keep_their_order():
    side = Side([Dep(0)], [(0, "pred", 0, "لغة"), (0, "عدد", 0, "جمع"), (0, "case", 0, "x")])
    line = str(show(Pack("", side), 0)).split("\n")[-1]
    assert line.count("\u200e") == 1
    assert "),\u200e'عدد'" in line


def test_a_variable_is_marked_only_on_the_side_that_has_it():
    picture = show(paper(), 1)
    assert re.search(r"A4\? gen: Union = X1 +└╌ A4 obj: European Union\n", picture.text())
    assert "A7? mod: of = X2" in picture.text()
    assert picture.text().endswith(f"\n{paper().rule(1)}")
    assert str(paper().rule(1)) in "".join(svg_texts(picture))


def test_what_is_not_in_the_tree_is_shown():
    constraints = [(0, "cat", 0, "S"), (0, "subj", 0, 1), (0, "topic", 0, 1), (1, "of", 9, 0)]
    lines = str(show(Pack("p", Side([Dep(0, [], [1])], constraints), roots=[0]))).split("\n")
    assert lines[0] == "p: 1 rule, no target, roots A0"
    assert lines[3:8] == [
        "A0",
        "│  cat=S  topic → A1",
        "╘═ A1 subj",
        "A9 (not in the tree)",
        "   of → A0 [A1]",
    ]


def test_a_deep_chain_is_drawn_whole_in_pieces():
    pack = chain(1500)
    picture = show(pack, 0)
    assert read_edges(picture.text(60)) == [edges(pack.source)] * 2
    assert int(ElementTree.fromstring(picture.svg()).get("width")) < 2000


def test_a_huge_count_is_rounded_and_its_last_rule_found():
    text = show(star(1101), 2**1100 - 1).text()
    assert text.startswith("star1101: about 1.36e+331 rules\n")
    assert text.count("*") == 2 * 1101 + 1


def test_a_pack_too_tangled_to_count_is_drawn(monkeypatch):
    monkeypatch.setattr("packedfmt.core.model.tangled.MAX_COUNTING_STEPS", 1000)
    generator = random.Random(0)
    heads = {0: None} | dict.fromkeys(range(1, 81), 0)
    trees = [heads | {leaf: generator.randint(1, 80) for leaf in range(81, 681)} for _ in "st"]
    pack = Pack("t", *(Side(statements(tree, set())) for tree in trees))
    text = show(pack, 3).text()
    assert text.startswith("t: too tangled to count\n")
    selection = next(islice(pack.rules(), 3, None)).selection
    assert set(map(int, re.findall(r"A(\d+)\*", text))) == selection
    with pytest.raises(TooTangledError):
        show(pack, 10_000)


def test_long_text_is_cut_and_says_so():
    picture = show(words("é" * 100_000), 0)
    texts = svg_texts(picture)
    assert f"{'é' * 40}…  n(0)" in texts
    assert texts[-1] == "… (cut short)"
    assert len(picture.svg()) < 30_000
    assert picture.text().count("é" * 100_000) == 2


def test_a_notebook_gets_svg():
    assert paper()._repr_svg_() == show(paper())._repr_svg_() == show(paper()).svg()


def test_drawing_is_imported_late():
    code = "import packedfmt, sys; sys.exit('packedfmt.tools.drawing' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
    assert "show" in dir(packedfmt)
    assert not hasattr(packedfmt, "shew")


@pytest.mark.parametrize("name", ["r.pl", "r.packed", "r.zarr", "-"])
def test_packs_are_picked_by_id_or_position(name, tmp_path, cli):
    path = tmp_path / name.replace("-", "piped.packed")
    packedfmt.write(path, [words(w, pack_id=i) for w, i in [("a", "1"), ("b", "é"), ("c", "é")]])
    rules, stdin = ("-", path.read_bytes()) if name == "-" else (path, b"")
    ascii_locale = {"LC_ALL": "C", "PYTHONUTF8": "0"}
    assert b"A0 b" in cli("show", rules, "é", stdin=stdin, env=ascii_locale).stdout
    assert b"A0 c" in cli("show", rules, "--position", 2, stdin=stdin).stdout
    assert b"among 3 packs" in cli("show", rules, "--position", 3, stdin=stdin, code=1).stderr
    assert b"no pack has the id '0'" in cli("show", rules, "0", stdin=stdin, code=1).stderr


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        ("paper --rule 19", 1, "no rule 19: the pack has 19 rules, numbered from 0"),
        ("--rule 10 --max-size 2 paper", 1, "the pack has 10 rules up to size 2"),
        (f"--position {10**30}", 1, "among 1 pack,"),
        ("", 2, "either a pack's ID or --position"),
        ("paper --position 0", 2, "either a pack's ID or --position"),
        ("paper -o x.png", 2, "name a .svg file"),
    ],
)
def test_errors(arguments, code, message, capsys):
    assert main(["show", str(PAPER), *arguments.split()]) == code
    out, err = capsys.readouterr()
    assert not out
    assert message in err


def test_a_file_is_replaced_only_by_force(tmp_path):
    out = tmp_path / "x.SVG"
    out.write_text("mine")
    command = ["show", str(PAPER), "paper", "-o", str(out)]
    assert (main(command), out.read_text()) == (1, "mine")
    assert (main([*command, "--force"]), out.read_text("utf-8")) == (0, show(paper()).svg())


@pytest.mark.parametrize(
    ("env", "expected"),
    [
        ({}, {"color": True}),
        ({"NO_COLOR": "1"}, {}),
        ({"TERM": "dumb", "COLUMNS": "40"}, {"width": 40}),
        ({"LC_ALL": "C"}, {"color": True, "ascii": True}),
    ],
)
def test_a_terminal_gets_what_it_can_show(env, expected):
    ours, theirs = pty.openpty()
    env = {"LC_ALL": "C.UTF-8", "TERM": "xterm", "COLUMNS": "100"} | env
    command = [sys.executable, "-m", "packedfmt", "show", PAPER, "paper"]
    shown = b""
    with subprocess.Popen(command, stdout=theirs, env=env), suppress(OSError):
        os.close(theirs)
        while chunk := os.read(ours, 4096):
            shown += chunk
    os.close(ours)
    assert shown.decode().replace("\r\n", "\n") == show(paper()).text(**expected) + "\n"


@pytest.mark.parametrize("name", ["r.pl", "r.packed", "r.zarr", "-"])
def test_a_repeated_id_is_pointed_out(name, tmp_path, cli):
    path = tmp_path / name.replace("-", "piped.packed")
    packedfmt.write(path, [words(f"w{n}", pack_id=i) for n, i in enumerate("abcbdddddd")])
    rules, stdin = ("-", path.read_bytes()) if name == "-" else (path, b"")
    once, twice, often = (cli("show", rules, i, stdin=stdin) for i in "cbd")
    assert not once.stderr
    assert b"A0 w1" in twice.stdout
    assert b"packs 1, 3 have the id 'b'" in twice.stderr
    assert b"packs 4, 5, 6, 7, 8 and more have" in often.stderr


def test_a_fault_after_the_pack_does_not_hide_it(tmp_path, cli):
    path = tmp_path / "r.packed"
    packedfmt.write(path, [words("w", pack_id=i) for i in "abc"])
    shown = cli("show", "-", "a", stdin=path.read_bytes()[:-3])
    assert b"A0 w" in shown.stdout
    assert b"ended early" in shown.stderr
