"""Long Prolog text: what keeps reading it quick changes neither its meaning nor its errors."""

import pytest

from packedfmt.core.text import parser
from tests.core.text.test_prolog import read, refusal, term

MANY = 20_000


@pytest.mark.parametrize("shift", range(4))
def test_a_long_run_of_escapes(shift):
    written = "\\t" * shift + "\\x01\\''\\\\\\101\\é\\u00e9\\\r\n\\'" * MANY
    [pack] = read(term(f"cf(A0,p(A0,'{written}'))"))
    assert pack.source.constraints[0].value == "\t" * shift + "\x01'\\Aéé'" * MANY


@pytest.mark.parametrize("escape", ["\\q", "\\x110000\\", "\\u12"])
def test_the_first_bad_escape_is_placed(escape):
    text = term("cf(A0,p(A0,'" + "a\\n''" * MANY + f"{escape}\\z{escape}'))")
    error = refusal(text)
    assert (error.code, error.column) == ("syntax-error", text.index(escape) + 1)


@pytest.mark.parametrize("copies", [1, MANY])
def test_a_fault_is_placed_without_parsing_every_item_again(monkeypatch, copies):
    monkeypatch.setattr(parser, "_MAX_SUSPECTS", 10)
    operands = []
    operand = parser._TermParser.operand
    monkeypatch.setattr(parser._TermParser, "operand", lambda *a: operands.append(1) or operand(*a))
    text = term("cf(A0,p(A0,a))," * MANY + "cf(A0,p(wrong,a))," * copies)
    assert refusal(text).column == text.index("wrong") + 1
    assert len(operands) < 200


def test_a_fault_is_told_from_an_equal_part_that_is_right():
    text = term("cf(A0,p(A0,a)),cf(A0,p(a,a))")
    assert refusal(text).column == text.index("a,a") + 1


@pytest.mark.parametrize("item", ["a", "f(a,g(b))", "a+b+c", "'a b'", "[]"])
@pytest.mark.parametrize("clause", ["packed_rule({}).", ":- note({})."])
def test_a_term_cannot_grow_without_bound(monkeypatch, clause, item):
    monkeypatch.setattr(parser, "MAX_TERM_PARTS", 1000)
    error = refusal(clause.format(",".join([f"[{','.join([item] * 40)}]"] * 40)))
    assert error.code == "limit-exceeded"
    assert "1,000 parts in a term" in error.cause


@pytest.mark.parametrize("constraint", ["cf(A0,p(A0,a))", "(cf((A0),((A0)-(a))))"])
def test_the_bound_leaves_room_for_every_constraint(monkeypatch, constraint):
    monkeypatch.setattr(
        parser, "MAX_TERM_PARTS", parser.MAX_TERM_PARTS // parser.MAX_CONSTRAINTS * 100
    )
    [pack] = read(term(",".join([constraint] * 100)))
    assert len(pack.source.constraints) == 100
