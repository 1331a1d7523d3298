"""What treebank files hold beside their trees, in the plain and the annotated reader."""

import pytest

from packedfmt import PackedError
from packedfmt.structures.brackets import FAILED_PARSE, parse_trees, tree_items, tree_text
from packedfmt.structures.treebanks import open_trees

both_readers = pytest.mark.parametrize("annotated", [False, True])
ANNOTATED = "(S (N[up-subj=down] Jo[up-pred='Jo'])\n(V[up=down] ran[up-pred='run']))"


def items(text, annotated):
    found = tree_items(text.split("\n"), annotated=annotated, label="t")
    return [one.code if isinstance(one, PackedError) else tree_text(one.nodes) for one in found]


@both_readers
@pytest.mark.parametrize(
    "text",
    [
        "( (A (B x) y)\n  (ID SAGA,.7))",
        "( (METADATA (YEAR 1150)) (CODE <P_2>) (A (B x) y) (ID 1))",
        "/* (a\n query) */ /~*\nx y (SAGA,.7)\n*~/ (A (B x) y) /* ) */\n<+ (\n+>\n// (",
        "(A (B x)\n/* not (this\n one */ y)",
        "\u3000(A\u3000(B\u3000x)\xa0y\xa0)\u2003",
    ],
)
def test_what_is_no_part_of_the_tree(text, annotated):
    assert items(text, annotated) == ["(A (B x) y)"]


@both_readers
def test_an_id_within_a_tree_or_a_lone_code_stays(annotated):
    assert items("(A (ID x) y) ((CODE p) (ID 2))", annotated) == ["(A (ID x) y)", "(CODE p)"]


@both_readers
@pytest.mark.parametrize("comment", ["; why so", "  ## (C z)", "%odd", "// a (b) c"])
def test_a_comment_line_in_a_tree(comment, annotated):
    with pytest.warns(UserWarning, match="t:2: .* passed over as a comment"):
        assert items(f"(A (B x)\n{comment}\n(C y))", annotated) == ["(A (B x) (C y))"]


@both_readers
def test_a_sign_that_is_a_word(annotated):
    assert items("(A (:\n;) (\n# #))", annotated) == ["(A (: ;) (# #))"]
    with pytest.warns(UserWarning, match="t:2: .* read as part of it"):
        assert items("(A (B x)\n;\n(C y))", annotated) == ["(A (B x) ; (C y))"]


@both_readers
@pytest.mark.parametrize("mark", ["(())", "()", "(ROOT ( ))", "(TOP)", "((ID 2))", "(() (ID 2))"])
def test_bad_trees_keep_their_places(mark, annotated):
    found = items(f"(A x)\n{mark}\n(A (B) (C (D z)))\n(A y)", annotated)
    assert found == ["(A x)", FAILED_PARSE, "bad-tree", "(A y)"]


@both_readers
@pytest.mark.parametrize("word", ["5\u2009mm", "a\u3000b", "\u3000", "\xa0", "\u200ag", "g\u200a"])
def test_unicode_spaces_in_words(word, annotated):
    (tree,) = parse_trees([f"(A (B {word}) (C d))"], annotated=annotated)
    assert [node.label for node in tree.nodes] == ["A", "B", word, "C", "d"]


@both_readers
def test_an_open_comment_is_refused(annotated):
    with pytest.raises(PackedError, match="lacks its") as caught:
        items("(A x)\n/~* so\n(A y)", annotated)
    assert caught.value.line == 2


def test_an_annotated_file(tmp_path):
    commented = ANNOTATED.replace("\n", "\n; a doubt\n")
    (tmp_path / "t").write_text(f"/* a\nquery */\n( {commented} (ID X,1))\n(())\n{ANNOTATED}")
    with open_trees(tmp_path / "t") as trees, pytest.warns(UserWarning, match="t:4: ") as seen:
        first, failed, last = trees.passages()
    assert len(seen) == 1
    assert trees.treebank.graph(first).edges() == trees.treebank.graph(last).edges() != []
    with pytest.raises(PackedError, match="failed parse"):
        trees.treebank.graph(failed)
