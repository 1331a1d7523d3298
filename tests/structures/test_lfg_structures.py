"""The bracket reader and writer, and the unifier, apart from any file format."""

import pytest

from packedfmt.structures.brackets import parse_trees, tree_text
from packedfmt.structures.phrase import phrase_numbers
from packedfmt.structures.unification import Cell, Constant, unify


def test_equations_leave_the_tree_as_it_is():
    (plain,) = parse_trees(["(S (NP Kim) ran)"])
    (annotated,) = parse_trees(["( (S (NP[up-subj=down] Kim)", "ran[up-a='(']))"], annotated=True)
    assert annotated.nodes == plain.nodes
    assert tree_text(annotated.nodes) == "(S (NP Kim) ran)"
    assert phrase_numbers(plain.nodes) == {0: 0, 1: 1}
    assert annotated.labels[3] == (2, 1, "ran")
    found = [(node, "".join(t.text for t in tokens)) for node, tokens in annotated.annotations]
    assert found == [(1, "up-subj=down]"), (3, "up-a='(']")]


def test_cycles_unify():
    one, other = Cell(1), Cell(2)
    one.attributes["next"] = one
    other.attributes["next"] = Cell(3, attributes={"next": other, "num": Cell(4)})
    assert unify(one, other) is None
    assert one.at("next:next:next") is other.find()
    assert one.at("num").place == 4


@pytest.mark.parametrize(
    ("value", "clashes"),
    [
        ({}, False),
        ({"constant": Constant("see", use=1)}, False),
        ({"constant": Constant("see", use=2)}, True),
        ({"constant": Constant("see")}, True),
        ({"is_structure": True}, True),
        ({"members": [Cell(0)]}, True),
    ],
)
def test_a_semantic_form_unifies_only_with_itself(value, clashes):
    for first, second in (1, 2), (2, 1):
        form, other = Cell(first, constant=Constant("see", use=1)), Cell(second, **value)
        assert unify(form, other) == ((form, other) if clashes else None)
