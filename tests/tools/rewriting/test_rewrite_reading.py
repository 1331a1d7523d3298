"""What a rule means, in grammars for the LKB and in others. Each rule is exported on the way."""

from dataclasses import replace

import pytest
from packedfmt.converters.mrs import decode, encode
from packedfmt.converters.tdl.loading import TdlOptions, load
from packedfmt.converters.tdl.writing import lines

from packedfmt import PackedError
from packedfmt.structures.grammar_packs import header_of, pack_of
from packedfmt.tools.rewriting.engine import Rewriter
from tests.tools.rewriting.test_rewrite_engine import TYPES

MORE_TYPES = """
binary := unary & [ ARG2 u ]. p := u. x_sg := x & [ NUM sg ]. event := i & [ PAST bool ].
png := top & [ PN number ]. e :+ [ PNG png, PERF bool ]. e_perf := e & [ PERF + ].
monotonic := r & [ INPUT [ LTOP #h, INDEX #i ], OUTPUT [ LTOP #h, INDEX #i ] ].
new_thing := r & [ OUTPUT.RELS < [ ARG0 x & [ NUM pl ], ARG1 i ] > ].
"""
FOR_LKB = "u :+ [ SKOLEM string ]."
TAKE = 'INPUT.RELS < [ PRED "a" ] >'
PLURAL = "[ a LBL: h1 ARG0: x2 [ x NUM: pl ] ]"


def loaded(rules, types="", warn=print):
    named = "".join(f"r{n} := {rule}.\n" for n, rule in enumerate(rules))
    text = f":begin :type.{TYPES}{MORE_TYPES}{types}:end :type.\n"
    text += f":begin :instance.\n{named}:end :instance."
    return load(text.encode(), "small.tdl", TdlOptions(warn=warn))


def rewritten(rule, rels, types="", *, before=(), hook="", hcons=""):
    grammar = loaded([*before, rule], types)
    packs = [pack_of(one) for one in grammar.rules]
    again = load("\n".join(lines(header_of(grammar), packs)).encode(), "export.tdl", TdlOptions())
    assert [pack_of(one) for one in again.rules] == packs
    mrs = decode(f"[ {hook} RELS: < {rels} > HCONS: < {hcons} > ]")
    return [encode(result.mrs) for result in Rewriter(again).rewrite(mrs)]


def relations(*arguments, **options):
    [line] = rewritten(*arguments, **options)
    return line.partition("RELS: <")[2].partition("> HCONS")[0].strip()


@pytest.mark.parametrize(
    ("said", "usually", "in_lkb"),
    [
        ("e_perf", "e2 [ e PERF: + ]", "u2 [ u PERF: + ]"),
        ("e", "e2", "u2"),
        ("[ PERF - ]", "e2 [ e PERF: - ]", "e2 [ e PERF: - ]"),
        ("x_sg & [ NUM pl ]", "x2 [ x NUM: pl ]", "x2 [ x NUM: pl ]"),
        ("[ NUM #n ]", "x2 [ x NUM: pl ]", "x2"),
    ],
)
def test_a_fresh_variable(said, usually, in_lkb):
    rule = f"""r & [ INPUT.RELS < [ PRED "a", ARG0.NUM #n ] >,
        OUTPUT.RELS < [ PRED oak, ARG0 {said} ] > ]"""
    assert relations(rule, PLURAL) == f"[ oak LBL: h1 ARG0: {usually} ]"
    assert relations(rule, PLURAL, FOR_LKB) == f"[ oak LBL: h1 ARG0: {in_lkb} ]"


@pytest.mark.parametrize("types", ["", FOR_LKB])
@pytest.mark.parametrize(("said", "has"), [("x_sg", "NUM: sg"), ("e_perf", "NUM: pl PERF: +")])
def test_a_rules_type_gives_a_fresh_variable_its_type(types, said, has):
    rule = f"new_thing & [ {TAKE}, OUTPUT.RELS < [ PRED oak, ARG0 {said} ] > ]"
    assert relations(rule, PLURAL, types) == f"[ oak LBL: h1 ARG0: x2 [ x {has} ] ARG1: i3 ]"


@pytest.mark.parametrize(("type_", "sort"), [("p", "e"), ("event", "x")])
def test_only_the_lkb_widens_a_type(type_, sort):
    rule, rels = f"r & [ INPUT.RELS < [ ARG0 {type_} ] > ]", f"[ oak LBL: h1 ARG0: {sort}2 ]"
    assert (relations(rule, rels), relations(rule, rels, FOR_LKB)) == (rels, "")


def test_only_the_lkb_makes_a_new_top_and_index():
    rule = 'r & [ INPUT.RELS < [ PRED "a" ] >, OUTPUT.RELS < [ PRED cat ] > ]'
    rels = "[ oak LBL: h1 ARG0: e2 ] [ a LBL: h3 ]"
    options = {
        "before": ['monotonic & [ INPUT.RELS < [ PRED "z" ] > ]'] * 2,
        "hook": "TOP: h1 INDEX: e2",
    }
    [usually], [in_lkb] = (rewritten(rule, rels, types, **options) for types in ("", FOR_LKB))
    assert usually.startswith("[ TOP: h1 INDEX: e2 RELS: < [ oak LBL: h1 ARG0: e2 ]")
    assert in_lkb.startswith("[ TOP: h1 INDEX: u2 RELS: < [ oak LBL: h3 ARG0: e4 ]")


def test_only_the_lkb_refuses_a_second_tag_for_a_handle():
    rule = 'monotonic & [ INPUT [ RELS < [ PRED "a", LBL #l ] >, HCONS < [ LARG #l ] > ] ]'
    options = {"hook": "TOP: h0", "hcons": "h0 qeq h1"}
    assert rewritten(rule, PLURAL, **options) == ["[ TOP: h1 RELS: < > HCONS: < > ]"]
    assert '"a"' in relations(rule, PLURAL, FOR_LKB, **options)


def test_each_handle_constraint_takes_another():
    rule = f"r & [ {TAKE}, INPUT.HCONS < qeq, qeq > ]"
    assert '"a"' in relations(rule, PLURAL, hcons="h0 qeq h1")
    assert '"a"' in relations(rule, PLURAL, FOR_LKB, hcons="h0 qeq h3")
    assert relations(rule, PLURAL, hcons="h0 qeq h1 h3 qeq h1") == ""


def test_in_the_lkb_input_may_remove_a_handle_constraint_that_context_names():
    link = "HCONS < [ HARG #g, LARG #l ] >"
    rule = f'r & [ INPUT.RELS < [ PRED "a", LBL #l ] >, CONTEXT.{link}, INPUT.{link} ]'
    assert rewritten(rule, PLURAL, FOR_LKB, hcons="h0 qeq h1") == ["[ RELS: < > HCONS: < > ]"]
    assert '"a"' in relations(rule, PLURAL, hcons="h0 qeq h1")


def test_an_export_says_what_a_fresh_variable_needs():
    grammar = loaded([f"r & [ {TAKE}, OUTPUT.RELS < [ PRED oak ] > ]"], FOR_LKB)
    flags = [e for e in grammar.constraints["flags"] if e.path != ("SUBSUME",)]
    header = header_of(replace(grammar, constraints={**grammar.constraints, "flags": flags}))
    with pytest.raises(PackedError, match=r"unless they declare FLAGS\.SUBSUME"):
        list(lines(header, map(pack_of, grammar.rules)))


@pytest.mark.parametrize(("giver", "taker"), [("ARG0", "ARG1"), ("ARG1", "ARG0")])
def test_a_shared_property_reaches_both_variables(giver, taker):
    rule = f"""r & [ INPUT.RELS < [ PRED "a", {giver}.NUM #n, {taker} #y ] >,
        OUTPUT.RELS < [ PRED oak, ARG0 #y & [ NUM #n ] ] > ]"""
    rels = f"[ a LBL: h1 {giver}: x2 [ x NUM: pl ] {taker}: x3 ]"
    assert relations(rule, rels) == "[ oak LBL: h1 ARG0: x2 [ x NUM: pl ] ]"


def test_a_pattern_on_an_absent_role_captures_and_outputs_nothing():
    rule = """r & [ INPUT.RELS < [ PRED "~^(a)$", CARG #c & "~(x)" ], [ PRED "~^(b)$" ] >,
        OUTPUT.RELS < [ PRED "~$1.$2.$3", CARG #c ] > ]"""
    assert relations(rule, "[ a LBL: h1 ] [ b LBL: h2 ]") == '[ "a..b" LBL: h1 ARG0: u2 ]'


def test_a_predicate_is_not_taken_for_a_type_of_another_kind():
    assert relations("r & [ INPUT.RELS < relation > ]", "[ named LBL: h1 ] [ x LBL: h2 ]") == ""


@pytest.mark.parametrize(("type_", "matches"), [("u", True), ("x", False)])
def test_a_sort_that_the_grammar_lacks_is_still_a_variable(type_, matches):
    left = relations(f"r & [ INPUT.RELS < [ ARG0 {type_} ] > ]", "[ oak LBL: h1 ARG0: q2 ]")
    assert (left == "") == matches


def test_a_tested_index_must_be_there():
    rule = f"r & [ {TAKE}, INPUT.INDEX #i & e, FLAGS.EQUAL < #i > ]"
    assert '"a"' in relations(rule, PLURAL)
    assert relations(rule, PLURAL, hook="INDEX: e3") == ""


def test_a_tag_that_is_only_in_output_is_fresh_in_a_copy_too():
    output = "+copy+ & [ PRED cat, ARG0 #new ], [ PRED oak, ARG0 #new ]"
    found = relations(f"r & [ {TAKE}, OUTPUT.RELS < {output} > ]", PLURAL)
    assert found == "[ cat LBL: h1 ARG0: u2 ] [ oak LBL: h3 ARG0: u2 ]"


def test_the_values_that_output_spells_out_unify():
    rule = f"r & [ {TAKE}, OUTPUT.RELS < [ PRED cat & animal, ARG0.NUM sg & number ] > ]"
    assert relations(rule, PLURAL) == "[ cat LBL: h1 ARG0: x2 [ x NUM: sg ] ]"


@pytest.mark.parametrize(
    ("said", "cause"),
    [
        ('OUTPUT.RELS < [ PRED "b" & "c" ] >', "does not unify"),
        ("OUTPUT.RELS < [ ARG0 #x & [ NUM sg ] ], [ ARG0 #x & [ NUM pl ] ] >", "does not unify"),
    ],
)
def test_a_value_that_would_be_lost_is_refused(said, cause):
    warnings = []
    with pytest.raises(PackedError, match="cannot be imported"):
        loaded([f"r & [ {said} ]"], warn=warnings.append)
    assert cause in warnings[0]


def test_a_match_that_two_others_free_competes_with_the_first():
    rule = """r & [ INPUT.RELS < [ PRED "a", ARG0 #x, ARG2 #key ], [ PRED "key", ARG0 #key ] >,
        FILTER.RELS < [ PRED "a", ARG1 #x ] > ]"""
    eps = [("e1", "u2", "i3"), ("x4", "u5", "i3"), ("e6", "x4", "i7"), ("e8", "x4", "i9")]
    rels = "".join("[ a LBL: h0 ARG0: {} ARG1: {} ARG2: {} ]".format(*ep) for ep in eps)
    rels += "".join(f"[ key LBL: h0 ARG0: {key} ]" for key in ("i3", "i7", "i9"))
    left = {line.partition("ARG0: ")[2][0] for line in rewritten(rule, rels)}
    assert left == {"x", "e"}
