"""Grammars laid out as the ERG, Jacy and the Grammar Matrix are."""

import re

import pytest
from delphin import tdl
from packedfmt.converters.mrs import decode
from packedfmt.converters.tdl.configuration import reversed_vpm

import packedfmt
from packedfmt import PackedError, Type, commands
from packedfmt.structures.grammar_packs import grammar_of

TYPES = """\
*list* := *top*. *null* := *list*. *cons* := *list* & [ FIRST *top*, REST *top* ].
wrapper := *top* & [ LIST *list* ]. *dl* := wrapper & [ LAST *list* ]. appendable := wrapper.
string := *top*. bool := *top*. + := bool. - := bool.
number := *top*. one := number. many := number. gender := *top*. fem := gender.
agr_min := *top*. agr := agr_min & [ NUM number, GEN gender ].
aspect := *top* & [ PRF bool, PROG bool ]. simple := aspect & [ PRF -, PROG - ].
tam := *top* & [ ASPECT aspect ].
semarg := *top* & [ INSTLOC string ]. handle := semarg.
thing := semarg & [ AGR agr_min ]. full_thing := thing. event := semarg & [ E tam ].
group := thing & [ AGR.NUM many ].
relation := *top* & [ PRED string, LBL handle, ARG0 semarg, LNK *list*, CFROM *top* ].
qeq := *top* & [ HARG handle & [ INSTLOC #i ], LARG handle & [ INSTLOC #i ] ].
hook := *top* & [ LTOP handle, INDEX semarg, XARG semarg ].
mrs := *top* & [ HOOK hook, RELS *dl*, HCONS *dl*, ICONS *dl* ].
sign := *top* & [ ORTH string, CONT mrs ].
flags := *top* & [ EQUAL *list*, TRIGGER string, WORD *top* ].
mtr := *top* & [ CONTEXT mrs, INPUT mrs, FILTER mrs, OUTPUT mrs, FLAGS flags ].
word := mtr & [ INPUT [ HOOK.LTOP #t, RELS.LIST < [ LBL #l ], ... > ],
                OUTPUT [ HOOK.LTOP #t, RELS.LIST < [ LBL #l ], ... >, ICONS <! !> ] ].
"""
SETTINGS = """\
list-type := *list*. null-type := *null*. diff-list-type := *dl*. semarg-type := semarg.
mrs-deleted-roles := LNK
; and also. This one:
  CFROM.
"""
VPM = """\
event <> e
thing <> x
handle <> h
* >> u
AGR.NUM : NUM
  one <> sg
  many <> pl
AGR.GEN : GEND
  fem <> f
E.ASPECT.PRF : PERF
  * <> *
  + << [e]
E.ASPECT.PROG : PROG
  * <> *
"""
BOTH_WAYS = 'transfer := yes. bidir-vpm := "semi.vpm".\n'


def rule(old, new, more=""):
    return (
        f'r := word & [ INPUT.RELS <! [ PRED "old", ARG0 {old} ] !>,\n'
        f'  OUTPUT.RELS <! [ PRED "new", ARG0 {new} ] !> {more} ].\n'
    )


def mrs(predicate, variable):
    return f'[ TOP: h0 RELS: < [ "{predicate}" LBL: h1 ARG0: {variable} ] > HCONS: < h0 qeq h1 > ]'


@pytest.fixture
def grammar(tmp_path):
    def write(rules, settings=BOTH_WAYS, types=TYPES):
        (tmp_path / "semi.vpm").write_text(VPM)
        (tmp_path / "top.tdl").write_text(
            f":begin :type.\n{types}:end :type.\n:begin :instance.\n{rules}\n:end :instance.\n"
        )
        (tmp_path / "config.tdl").write_text(f'grammar-top := "top.tdl".\n{SETTINGS}{settings}')
        return tmp_path / "config.tdl"

    return write


def stored(path):
    with packedfmt.open(path) as rules:
        return rules.header, list(rules)


def imported(path):
    """The grammar, once it is seen to survive export and packed text."""
    header, packs = stored(path)
    for name in ("export.tdl", "export.pl"):
        packedfmt.write(path.with_name(name), packs, header=header)
        assert stored(path.with_name(name)) == (header, packs)
    return grammar_of(header, packs)


def rewritten(path, text):
    path.with_name("in.mrs").write_text(text)
    (answer,) = commands.rewrite(path, path.with_name("in.mrs"))
    (result,) = answer.results
    return result.mrs


@pytest.mark.parametrize(
    ("old", "new", "given", "wanted"),
    [
        ("#v & [ AGR.NUM one ]", "#v", "x2 [ x NUM: sg ]", "x2 [ x NUM: sg ]"),
        ("#v & [ AGR.NUM one ]", "#v", "x2 [ x NUM: pl ]", None),
        ("#v & group", "#v", "x2 [ x NUM: sg ]", None),
        ("#v & event", "#v", "x2", None),
        ("#v", "#v & [ AGR.NUM many ]", "x2 [ x NUM: sg GEND: f ]", "x2 [ x NUM: pl GEND: f ]"),
        ("#v", "#v & group", "x2 [ x NUM: sg ]", "x2 [ x NUM: pl ]"),
        ("#v", "#v & [ E.ASPECT simple ]", "e2 [ e PROG: + ]", "e2 [ e PERF: - PROG: - ]"),
        ("#v & [ E.ASPECT simple ]", "#v", "e2 [ e PERF: + ]", None),
        ("#v", "#v", "e2", "e2 [ e PERF: + ]"),
        ("[ AGR #a ]", "[ AGR #a ]", "x2 [ x NUM: pl GEND: f ]", "x3 [ x NUM: pl GEND: f ]"),
        ("[ AGR.NUM #n & many ]", "group & [ AGR.NUM #n ]", "x2", "x3 [ x NUM: pl ]"),
        ("event", "group", "e2", "x3 [ x NUM: pl ]"),
    ],
)
def test_nested_properties_pass_through_the_vpm_both_ways(grammar, old, new, given, wanted):
    config = grammar(rule(old, new))
    imported(config)
    expected = mrs("new", wanted) if wanted else mrs("old", given)
    assert rewritten(config, mrs("old", given)) == decode(expected)


def test_a_type_counts_as_far_as_the_vpm_tells_it_apart(grammar):
    config = grammar(rule("#v & full_thing", "#v", ", FLAGS.EQUAL < #v >"))
    assert rewritten(config, mrs("old", "x2")) == decode(mrs("new", "x2"))


def test_a_vpm_is_reversed():
    forward = "a <> b\nA : B C\nx >> y z\n! <= * *\n"
    assert reversed_vpm(forward) == "b <> a\nB C : A\ny z << x\n* * => !\n"


@pytest.mark.parametrize("setting", ["", "hook-path := HOOK."])
def test_the_hook(grammar, setting):
    more = ", INPUT.HOOK.INDEX #v & event, OUTPUT.HOOK.INDEX #v & [ E.ASPECT.PRF + ]"
    (found,) = imported(grammar(rule("#v", "#v", more), BOTH_WAYS + setting)).rules
    assert found.input.top == found.output.top is not None
    assert found.nodes[found.output.index].overwrites == {"E.ASPECT.PRF": Type("+")}


def test_bookkeeping_is_in_no_rule_and_no_result(grammar):
    more = ", INPUT.HCONS <! qeq !>, OUTPUT.HCONS <! !>"
    config = grammar(rule("#v, CFROM #c", '#v, CFROM #c & "3"', more))
    (found,) = imported(config).rules
    assert list(found.output.rels[0].roles) == ["PRED", "LBL", "ARG0"]
    assert not any(node.properties for node in found.nodes)
    assert rewritten(config, mrs("other", "x2 LNK: u9")) == decode(mrs("other", "x2"))


def test_lists_are_exported_as_the_types_declare_them(grammar, tmp_path):
    imported(grammar(rule("#v", "#v")))
    assert "RELS <! " in (tmp_path / "export.tdl").read_text()
    assert sum(event == "TypeDefinition" for event, _, _ in tdl.iterparse(tmp_path / "export.tdl"))


def test_lists_with_other_names_and_wrappers(grammar):
    types = TYPES.replace("RELS *dl*", "RELS appendable").replace("RELS", "LISZT")
    text = 'r := word & [ INPUT.LISZT.LIST < [ PRED "a" ] >, OUTPUT.LISZT.LIST < [ PRED "b" ] > ].'
    (found,) = imported(grammar(text, "mrs-rels-list := LISZT LIST.", types)).rules
    assert found.predicates([*found.input.rels, *found.output.rels]) == ["a", "b"]


def test_a_flag_with_features_is_kept(grammar):
    more = ', FLAGS.WORD [ ORTH "it", CONT.HOOK [ XARG #v, INDEX event ] ]'
    (found,) = imported(grammar(rule("#v", "#v", more))).rules
    assert dict(found.flags) == {
        "FLAGS.WORD.CONT.HOOK.INDEX": "event",
        "FLAGS.WORD.CONT.HOOK.XARG": "#INPUT.RELS.LIST.FIRST.ARG0",
        "FLAGS.WORD.ORTH": '"it',
    }


@pytest.mark.parametrize(
    ("old", "more", "cause"),
    [
        ("#v", ", INPUT.HOOK.XARG #v", "this one uses 'HOOK.XARG'"),
        ("#v", ", INPUT.ICONS <! [ ] !>", "this one uses 'ICONS'"),
        ("[ AGR #a ]", ", FLAGS.EQUAL < #a >", "'AGR' has features"),
    ],
)
def test_what_a_rule_cannot_use_is_named(grammar, caplog, old, more, cause):
    with pytest.raises(PackedError, match="1 of the definitions"):
        stored(grammar(rule(old, "thing", more)))
    assert cause in caplog.text


def test_a_grammar_for_parsing_gives_the_rules_of_its_rule_files(grammar, tmp_path):
    (tmp_path / "more.tdl").write_text("idiom := word.")
    (tmp_path / "idioms.mtr").write_text("kick := idiom.")
    (tmp_path / "trigger.mtr").write_text('it := mtr & [ CONTEXT.RELS <! !>, FLAGS.TRIGGER "it" ].')
    settings = (
        'generation-trigger-rules := "trigger.mtr". variable-property-mapping := "semi.vpm".\n'
        ':begin :type.\n:include "more".\n:end :type.\nidiom-rules := "idioms.mtr".\n'
    )
    found = imported(grammar('dog := sign.\n:include "absent".\n%(letter-set (!v ae))', settings))
    assert [one.name for one in found.rules] == ["it", "kick"]
    assert found.vpms["input-vpm"].startswith("e <> event\n")


@pytest.mark.parametrize(
    ("settings", "warned"),
    [
        ("invent-ltop := no. transfer-qeq-bridge := no. freezer-megabytes := 9.", None),
        ("invent-ltop := yes.", "invent-ltop"),
        ("transfer-qeq-bridge := enabled.", "transfer-qeq-bridge"),
        ('semantic-interface-2016 := "a.smi".', "semantic-interface-2016"),
        ('bidir-vmp := "semi.vpm".', "bidir-vmp"),
        ('input-vpm := "semi.vpm".', "bidir-vpm"),
        ('idiom-rules := "a.mtr".', "idiom-rules"),
    ],
)
def test_a_setting_that_is_not_honoured_gets_a_warning(grammar, caplog, settings, warned):
    stored(grammar("", BOTH_WAYS + settings))
    named = set(re.findall(r"the setting '(.*?)' is not honoured", caplog.text))
    assert named == {warned} - {None}


def test_a_missing_vpm_is_an_error(grammar):
    with pytest.raises(PackedError, match=r"config.tdl:6: there is no file .*gone.vpm"):
        stored(grammar("", 'bidir-vpm := "gone.vpm".'))


def test_an_empty_vpm_gets_a_warning(grammar, caplog, tmp_path):
    config = grammar("")
    (tmp_path / "semi.vpm").write_text("; nothing")
    stored(config)
    assert "the input-vpm is empty" in caplog.text


def test_rules_that_no_input_can_match_get_a_warning(grammar):
    with pytest.warns(UserWarning, match="no input can match the rule 'r'.*handle <> h"):
        rewritten(grammar(rule("#v", "#v"), ""), mrs("old", "x2"))


def test_a_bar_in_a_name_and_a_comma_before_a_bracket(grammar):
    text = rule("#v, ", "#v", ",").replace("r :=", "this|that#| a comment |# :=")
    assert [one.name for one in imported(grammar(text)).rules] == ["this|that"]


def test_skipping_gives_the_total_and_fails_if_nothing_is_left(grammar, cli, tmp_path):
    bad, out = "a := wrod.\nb := [ .\n", tmp_path / "a.packed"
    said = cli("convert", grammar(bad), "-o", out, "--skip-bad", code=1).stderr.decode()
    assert "0 of 2 rules imported" in said
    assert not out.exists()
    said = cli("convert", grammar(bad + rule("#v", "#v")), "-o", out, "--skip-bad").stderr.decode()
    assert "1 of 3 rules imported" in said
