import sys
import tempfile

import pytest
from packedfmt.converters.tdl.syntax import ListTypes, TdlParser


def parsed(text):
    return list(TdlParser(text, ListTypes()).statements())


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


def test_neither_pydelphin_nor_a_temporary_folder_is_needed(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "delphin.tdl", None)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert parsed("a := b.")[0].equations == [((), "type", "b")]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("[ A b C d ].", "expected ',' or ']', found 'C'"),
        ("[ A b, , ].", "expected a feature, found ','"),
        ("< b, >.", "expected a value, found '>'"),
        ("< b ... >.", "expected ',' or '>', found '...'"),
        ("< b . c, d >.", "expected '>', found ','"),
        ("b &", "expected a value, found the end of the file"),
    ],
)
def test_a_fault_says_what_was_expected(body, cause):
    (fault,) = parsed(f"\na := {body}")
    assert (fault.line, fault.cause) == (2, f"'a': {cause}")


def test_a_difference_list_ends_in_its_last():
    (found,) = parsed("a := <! b !>.")
    kind, member, rest, last = found.equations
    assert (kind.value, member) == ("diff-list", (("LIST", "FIRST"), "type", "b"))
    assert (rest.path, last.path, rest[1:]) == (("LIST", "REST"), ("LAST",), last[1:])
