import sys

import pytest
from packedfmt.converters.tdl.syntax import statements
from packedfmt.converters.tdl.terms import ListTypes

from packedfmt import PackedError


def parsed(text):
    return list(statements(text, ListTypes()))


@pytest.mark.parametrize(
    ("body", "line"),
    [
        ("b\n\nc.", 3),
        ("[ A\nb\nC d ].", 3),
        ("[ A.\n] .", 2),
        ("[ A < b\n\nc > ].", 3),
        ('[ A "x\ny",\n"B" c ].', 3),
        ("[ A <! b,\n... !> ].", 2),
        ("[ A <! b\n. c !> ].", 2),
        ("[ A\n( ].", 2),
        ("b.\n:= c.", 2),
        ("[ A < " + "b, " * 2000 + "b > ].", 1),
    ],
    ids=range(10),
)
def test_a_fault_has_the_line_of_its_token(body, line):
    *_, fault, good = parsed(f"a := {body}\nz := y.")
    assert (fault.line, good.name) == (line, "z")


def test_equations_keep_their_order():
    (found,) = parsed("a :< [ A.B 'c, D < e . *null* >, A.F < ... > ].")
    assert [(".".join(path), kind, value) for path, kind, value in found.equations] == [
        ("A.B", "string", "c"),
        ("D.FIRST", "type", "e"),
        ("D.REST", "type", "*null*"),
        ("D.REST", "type", ""),
        ("A.F", "type", "list"),
    ]


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "delphin.tdl", None)
    with pytest.raises(PackedError, match=r"packedfmt\[mrs\]"):
        parsed("a := b.")
