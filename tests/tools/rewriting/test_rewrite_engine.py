"""How rules apply, on small grammars."""

from dataclasses import replace

import pytest
from delphin.codecs import simplemrs
from packedfmt.converters.mrs import decode, encode
from packedfmt.converters.tdl.loading import TdlOptions, load

from packedfmt import PackedError
from packedfmt.tools.rewriting.applying import RuleApplication
from packedfmt.tools.rewriting.engine import Rewriter
from packedfmt.tools.rewriting.matching import RuleMatcher

TYPES = """
list := top. cons := list & [ FIRST top, REST list ]. null := list.
predsort := top. string := predsort. +upcase+ := string. +downcase+ := string. +copy+ := top.
animal := predsort. pet := predsort. cat := animal & pet. dog := animal & pet. oak := predsort.
bool := top. + := bool. - := bool. number := top. sg := number. pl := number.
scratch := top. done := scratch.
u := top & [ SCRATCH scratch, MARK scratch, DITCH bool ].
h := u. i := u. e := i. x := i & [ NUM number ].
relation := top & [ PRED predsort, LBL h, ARG0 u ].
unary := relation & [ ARG1 u ]. named := relation & [ CARG top ].
qeq := top & [ HARG h, LARG h ].
mrs := top & [ LTOP h, INDEX u, RELS list, HCONS list ].
flags := top & [ OPTIONAL bool, PERMUTE bool, EQUAL list, SUBSUME list, BLOCK string ].
r := top & [ CONTEXT mrs, INPUT mrs, FILTER mrs, OUTPUT mrs, FLAGS flags ].
"""


def grammar(*rules):
    named = "\n".join(f"rule{n} := r & [ {rule} ]." for n, rule in enumerate(rules, 1))
    text = f":begin :type.{TYPES}:end :type.\n:begin :instance :status rule.\n{named}\n"
    return load(f"{text}:end :instance.".encode(), "small.tdl", TdlOptions())


def mrs(*eps):
    rels = " ".join(f"[ {ep.replace(' ', f' LBL: h{100 + n} ', 1)} ]" for n, ep in enumerate(eps))
    return decode(f"[ TOP: h0 RELS: < {rels} > ]")


def run(rules, *eps, **options):
    return Rewriter(grammar(*rules), **options).rewrite(mrs(*eps))


def predicates(results):
    return [" ".join(sorted(ep.predicate for ep in result.mrs.rels)) for result in results]


def swap(old, new, more=""):
    return (
        f'INPUT.RELS < [ PRED "{old}", LBL #h, ARG0 #x ] >,'
        f'OUTPUT.RELS < [ PRED "{new}", LBL #h, ARG0 #x ] > {more}'
    )


OPTIONAL = ", FLAGS.OPTIONAL +"


def test_rules_run_in_order_and_in_one_pass():
    [result] = run([swap("c", "d"), swap("a", "b"), swap("b", "c")], "a ARG0: x1")
    assert (predicates([result]), result.trace) == (["c"], ("rule2", "rule3"))


def test_results_with_most_rules_come_first():
    rules = [swap("a", "b", OPTIONAL), swap("a", "c", OPTIONAL), swap("c", "d")]
    results = run(rules, "a ARG0: x1")
    assert predicates(results) == ["d", "b", "a"]
    assert [result.untranslated for result in results] == [False, False, True]


def test_equal_results_merge():
    results = run([swap("a", "b", OPTIONAL)], "a ARG0: x1", "a ARG0: x2")
    assert predicates(results) == ["b b", "a b", "a a"]


def test_context_and_filter_take_other_eps_than_the_input():
    kept = swap("a", "b", ', CONTEXT.RELS < [ PRED "a" ] >')
    assert predicates(run([kept], "a ARG0: x1")) == ["a"]
    assert predicates(run([kept], "a ARG0: x1", "a ARG0: x2")) == ["a b"]
    alone = swap("a", "b", ", FILTER.RELS < [ ARG0 #x ] >")
    assert predicates(run([alone], "a ARG0: x1", "c ARG0: x2")) == ["b c"]
    assert predicates(run([alone], "a ARG0: x1", "c ARG0: x1")) == ["a c"]


@pytest.mark.parametrize(
    ("flags", "matched"),
    [
        ("", {"", "u", "i", "x"}),
        (", FLAGS.SUBSUME <#v>", {"i", "x"}),
        (", FLAGS.EQUAL <#v>", {"i"}),
    ],
)
def test_types_unify_unless_flagged(flags, matched):
    rewriter = Rewriter(grammar(f"INPUT.RELS < [ ARG1 #v & i ] > {flags}"))
    inputs = {t: mrs("a ARG0: x1" + (t and f" ARG1: {t}2")) for t in ("", "u", "i", "x", "h")}
    assert {t for t, one in inputs.items() if rewriter.rewrite(one)[0].trace} == matched


def test_predicates_unify_in_the_hierarchy():
    eps = (f"{name} ARG0: x1" for name in ("cat", "pet", "oak"))
    assert predicates(run(["INPUT.RELS < [ PRED animal ] >"], *eps)) == ["oak"]


def test_patterns_capture_and_case_changes():
    rules = [
        'INPUT.RELS < [ PRED "~^(.*)_n$", CARG #c ] >,'
        'OUTPUT.RELS < [ PRED "~_$1_n_1", CARG #c & +upcase+ ] >'
    ]
    [ep] = run(rules, 'ox_n ARG0: x1 CARG: "Bo"')[0].mrs.rels
    assert (ep.predicate, ep.carg) == ("_ox_n_1", "BO")


def test_copy_overwrites_and_ditches():
    rules = [
        "INPUT.RELS < [ ARG0 [ NUM pl ] ] >,"
        "OUTPUT.RELS < +copy+ & [ ARG0 [ NUM sg ], ARG1 [ DITCH + ] ] >"
    ]
    [result] = run(rules, "a<2:5> ARG0: x1 [ x NUM: pl ] ARG1: u2 ARG2: e3")
    line = '[ TOP: h1 RELS: < [ "a"<2:5> LBL: h2 ARG0: x3 [ x NUM: sg ] ARG2: e4 ] > HCONS: < > ]'
    assert encode(result.mrs) == line
    assert result.mrs == decode(line)


@pytest.mark.parametrize(("helper", "left"), [("MARK", []), ("SCRATCH", ["b"])])
def test_a_mark_stays_and_scratch_does_not(helper, left):
    rules = [
        'INPUT.RELS < [ PRED "a", ARG0 #x ] >,'
        f'OUTPUT.RELS < [ PRED "b", ARG0 #x & [ {helper} done ] ] >',
        f"INPUT.RELS < [ ARG0 [ {helper} #m & done ] ] >, FLAGS.EQUAL < #m >",
    ]
    assert [ep.predicate for ep in run(rules, "a ARG0: x1")[0].mrs.rels] == left


def test_block_prunes_and_permute_follows_one_match():
    rules = [swap("a", "b", OPTIONAL), 'INPUT.RELS < [ PRED "b" ] >, FLAGS.BLOCK "no"']
    assert predicates(run(rules, "a ARG0: x1")) == ["a"]
    pair = 'INPUT.RELS < [ PRED "a" ], [ PRED "~[bc]" ] >'
    eps = [f"{name} ARG0: x1" for name in "abc"]
    assert predicates(run([pair], *eps)) == ["c", "b"]
    assert predicates(run([pair + ", FLAGS.PERMUTE -"], *eps)) == ["c"]


@pytest.mark.parametrize(
    "rule",
    [
        swap("a", "a"),
        'OUTPUT.RELS < [ PRED "b" ] >',
        'CONTEXT.RELS < [ PRED "a" ] >, OUTPUT.RELS < [ PRED "a" ] >',
    ],
)
def test_a_runaway_rule_is_named(rule):
    with pytest.raises(PackedError, match=r"'rule2'.*limit-exceeded"):
        run([swap("y", "z"), rule], "a ARG0: x1", limit=200)


SPAWN = 'CONTEXT.RELS < [ PRED "a", ARG0 #x ] >, OUTPUT.RELS < [ PRED "a", ARG0 #x ] >'
RUNAWAYS = {
    "equal branches": (SPAWN, 1),
    "optional": (SPAWN + OPTIONAL, 1),
    "a large input": (SPAWN.replace('"a", ARG0 #x ] >,', '"a1", ARG0 #x ] >,'), 60),
    "a tree": (SPAWN.replace("#x ] >,", "#y ] >,").replace("#x", "x, ARG1 #y"), 1),
    "doubling": (swap("~(.+)", "~$1$1"), 1),
    "a match that fails late": (f"INPUT.RELS < {'[ ], ' * 9} [ ARG0 h ] >", 30),
}


@pytest.mark.parametrize("name", RUNAWAYS)
@pytest.mark.parametrize("fan_out", [None, 1])
def test_work_is_limited_where_mrss_are_few(name, fan_out):
    rule, size = RUNAWAYS[name]
    eps = [f"a{n or ''} ARG0: x{n + 1}" for n in range(size)]
    with pytest.raises(PackedError, match=r"'rule1'.*limit-exceeded"):
        run([rule], *eps, limit=100, fan_out=fan_out)


def test_merged_applications_count_towards_the_limit(monkeypatch):
    applied, result = [], RuleApplication.result
    monkeypatch.setattr(RuleApplication, "result", lambda one: applied.append(one) or result(one))
    with pytest.raises(PackedError, match="'rule1' runs away"):
        run([SPAWN], "a ARG0: x1", limit=1000)
    assert len(applied) < 1000


def test_each_input_has_the_whole_limit():
    rewriter = Rewriter(grammar(SPAWN, swap("b", "c")), limit=1000)
    with pytest.raises(PackedError, match="more work"):
        rewriter.rewrite(mrs("a ARG0: x1"))
    assert predicates(rewriter.rewrite(mrs("b ARG0: x1"))) == ["c"]


def test_the_tag_says_which_constant_changes_case():
    rule = """INPUT.RELS < [ PRED "a", CARG #c ], [ PRED "b", CARG #d ] >,
        OUTPUT.RELS < [ PRED "c", CARG #d & +upcase+ ], [ PRED "d", CARG #c & +downcase+ ] >"""
    [result] = run([rule], 'a ARG0: x1 CARG: "Al"', 'b ARG0: x2 CARG: "Bo"')
    assert [ep.carg for ep in result.mrs.rels] == ["BO", "al"]


@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("ARG0 x", "gives EP 1 of its output no predicate"),
        ("PRED string", "gives EP 1 of its output no predicate"),
        ('PRED "b", CARG +upcase+', "changes the case of a CARG, but has no tag"),
    ],
)
def test_an_output_that_says_too_little_is_refused(output, cause):
    with pytest.raises(PackedError, match=f"'rule1' {cause}"):
        run([f'INPUT.RELS < [ PRED "a" ] >, OUTPUT.RELS < [ {output} ] >'], 'a CARG: "Al"')


def test_a_fresh_variable_has_the_type_that_the_rule_gives():
    rule = 'INPUT.RELS < [ PRED "a" ] >, OUTPUT.RELS < [ PRED "b", ARG0 e ] >'
    [result] = run([rule], "a ARG0: x1")
    assert result.mrs.sorts[result.mrs.rels[0].arguments["ARG0"]].type == "e"


def test_fan_out_caps_what_the_limit_would_refuse():
    rules = ['INPUT.RELS < [ PRED "~a" ] >' + OPTIONAL]
    eps = [f"a{n} ARG0: x{n}" for n in range(1, 11)]
    with pytest.raises(PackedError, match="more than 100 MRSs"):
        run(rules, *eps, limit=100)
    assert len(run(rules, *eps, limit=100, fan_out=3)) == 3


def test_independent_matches_are_not_tried_in_every_order():
    eps = [f'a ARG0: x{n} CARG: "{n}"' for n in range(1, 21)]
    [result] = run(['INPUT.RELS < [ PRED "a" ] >'], *eps, limit=30)
    assert len(result.trace) == 20


def test_rules_that_cannot_match_are_not_tried(monkeypatch):
    tried, matches = set(), RuleMatcher.matches
    monkeypatch.setattr(
        RuleMatcher, "matches", lambda m, s: tried.add(m.rule.name) or matches(m, s)
    )
    run([swap(f"w{n}", "z") for n in range(1, 50)], "w7 ARG0: x1")
    assert tried == {"rule7"}
    names = [f'INPUT.RELS < [ PRED "named", CARG "N{n}" ] >' for n in range(1, 50)]
    assert run(names, 'named ARG0: x1 CARG: "n9"')[0].trace == ("rule9",)
    assert tried == {"rule7", "rule9"}
    assert run(names, "named ARG0: x1")[0].trace == ("rule1",)


def test_vpms_map_properties():
    vpms = {"input-vpm": "N : NUM\n one >> sg\n [x] >> pl", "output-vpm": "NUM : COUNT\n * <> *"}
    [result] = Rewriter(replace(grammar(swap("y", "z")), vpms=vpms)).rewrite(
        mrs("a ARG0: x1 [ x N: one ] ARG1: x2 ARG2: e3 [ e LOST: + ]")
    )
    assert [dict(p) for _, p in result.mrs.sorts if p] == [{"COUNT": "sg"}, {"COUNT": "pl"}]
    with pytest.raises(PackedError, match="line 2 of the input-vpm"):
        Rewriter(replace(grammar(swap("y", "z")), vpms={"input-vpm": "A : B\n a b >> c"}))


def test_odd_strings_stay_on_one_readable_line():
    [result] = run([swap("a", 'x \\" ]\ny')], "a ARG0: x1")
    assert simplemrs.decode(encode(result.mrs)).rels[0].predicate == 'x " ] y'
