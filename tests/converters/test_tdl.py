from dataclasses import replace

import pytest
from delphin import tdl

import packedfmt
from packedfmt import Dep, Pack, PackedError, Pattern, Side, Type
from packedfmt.structures.grammar import UPCASE
from packedfmt.structures.grammar_packs import grammar_of, header_of, pack_of, rewrite_of
from packedfmt.structures.hierarchy import TypeHierarchy

TYPES = """\
list := top. null := list. cons := list & [ FIRST top, REST list ].
predsort := top. string := predsort. bool := top. + := bool. - := bool.
number := top. sg := number. pl := number.
u := top. h := u. e := u. x := u & [ NUM number ]. x_sg := x & [ NUM sg ].
relation := top & [ PRED predsort, LBL h ]. noun := relation & [ ARG0 u ].
named := noun & [ CARG top ]. qeq := top & [ HARG h, LARG h ].
mrs := top & [ LTOP h, INDEX u, RELS list, HCONS list ].
flags := top & [ OPTIONAL bool, PERMUTE bool, EQUAL list, SUBSUME list, BLOCK string ].
mtr := top & [ CONTEXT mrs, INPUT mrs, FILTER mrs, OUTPUT mrs, FLAGS flags ].
label := mtr & [ INPUT.RELS < [ LBL #a ] >, OUTPUT.RELS < [ LBL #a ] > ].
entity := mtr & [ INPUT.RELS < [ ARG0 #a & x ], ... >, OUTPUT.RELS < [ ARG0 #a ], ... > ].
word := label & entity.
"""
DOG = 'dog := word & [ INPUT.RELS < [ PRED "ja:inu" ] >, OUTPUT.RELS < [ PRED "dog" ] > ].\n'


@pytest.fixture
def grammar(tmp_path):
    def write(rules, types=""):
        (tmp_path / "types.tdl").write_text(TYPES + types)
        (tmp_path / "rules.mtr").write_bytes(rules if isinstance(rules, bytes) else rules.encode())
        (tmp_path / "in.vpm").write_text("; numbers\nNUM : NUM\n  * >> *\n")
        (tmp_path / "top.tdl").write_text(
            ':begin :type.\n:include "types".\n:end :type.\n'
            ':begin :instance :status rule.\n:include "rules.mtr".\n:end :instance.\n'
        )
        (tmp_path / "config.tdl").write_text(
            'grammar-top := "top.tdl".\ninput-vpm := "in.vpm".\ninput-relation-prefix := "ja:".\n'
        )
        return tmp_path / "config.tdl"

    return write


def stored(path):
    with packedfmt.open(path) as rules:
        return rules.header, list(rules)


def imported(path):
    """The grammar, once it is seen to survive export."""
    header, packs = stored(path)
    export = path.with_name("export.tdl")
    packedfmt.write(export, packs, header=header)
    assert stored(export) == (header, packs)
    assert sum(event == "TypeDefinition" for event, _, _ in tdl.iterparse(export)) == (
        len(header.types) - 1 + len(packs)
    )
    return grammar_of(header, packs)


def test_tags_are_inherited_from_each_supertype_and_stay_apart(grammar):
    found = imported(grammar(DOG))
    (rule,) = found.rules
    old, new = rule.input.rels[0].roles, rule.output.rels[0].roles
    assert old["LBL"] == new["LBL"] != old["ARG0"] == new["ARG0"]
    assert [rule.nodes[n].value for n in old.values()] == ["ja:inu", Type("h"), Type("x")]
    assert found.input_prefix == "ja:"
    assert found.vpms == {"input-vpm": "NUM : NUM\n* >> *\n"}
    assert TypeHierarchy(found.types, found.constraints).properties_of("x_sg") == {"NUM": "sg"}


def test_output_overwrites_what_input_tests(grammar):
    text = "r := word & [ INPUT.RELS < [ ARG0.NUM pl ] >, OUTPUT.RELS < [ ARG0 x_sg ] > ]."
    (rule,) = imported(grammar(text)).rules
    node = rule.nodes[rule.input.rels[0].roles["ARG0"]]
    assert rule.nodes[node.properties["NUM"]].value == Type("pl")
    assert (node.overwrites, node.written_type) == ({"NUM": Type("sg")}, Type("x_sg"))


def test_every_part_of_a_rule(grammar):
    text = """r := mtr & \"""Doc.\""" [ #| note |#
      CONTEXT [ RELS < [ PRED "~_v_", LBL #l ] >, HCONS < qeq & [ HARG #h, LARG #l ] > ],
      INPUT.RELS < [ PRED #p, CARG #c & "a\\"\\\\n;\nb", ARG0 #x & [ NUM #n & sg ] ] >,
      FILTER.RELS < [ ARG0 #x ] >,
      OUTPUT.RELS < +copy+ & [ ARG0.NUM pl ], [ PRED #p, CARG #c, ARG0 x_sg ] >,
      FLAGS [ OPTIONAL +, PERMUTE -, BLOCK "+", EQUAL < #n >, SUBSUME < #x > ] ]."""
    (rule,) = imported(grammar(text)).rules
    old, (copy, new) = rule.input.rels[0].roles, rule.output.rels
    assert rule.nodes[rule.context.rels[0].roles["PRED"]].value == Pattern("_v_")
    assert rule.context.hcons[0].low == rule.context.rels[0].roles["LBL"]
    assert (old["PRED"], old["CARG"]) == (new.roles["PRED"], new.roles["CARG"])
    assert rule.nodes[old["CARG"]].value == 'a"\\n;\nb'
    assert (copy.copy, list(copy.roles), new.copy) == (True, ["ARG0"], False)
    assert rule.subsume == (old["ARG0"],) == (rule.filter.rels[0].roles["ARG0"],)
    assert rule.equal == (rule.nodes[old["ARG0"]].properties["NUM"],)
    assert (rule.optional, rule.flags) == (True, (("BLOCK", "+"), ("PERMUTE", "-")))


def test_redefinitions_addenda_and_repeated_names(grammar):
    types = "label := mtr & [ INPUT.LTOP #a, OUTPUT.LTOP #a ].\n"
    types += "label :+ [ INPUT.INDEX #a, OUTPUT.INDEX #a, FLAGS.OPTIONAL + ]."
    rule, again = imported(grammar(DOG * 2, types)).rules
    assert rule == again
    assert rule.optional
    assert rule.input.rels[0].roles["LBL"] != rule.output.rels[0].roles["LBL"]
    assert rule.input.top == rule.output.top != rule.input.index == rule.output.index


def test_a_lower_bound_without_a_name_gets_one(grammar):
    types = "a := predsort. b := predsort. c := a & b. d := a & b."
    found = imported(grammar("r := mtr & [ INPUT.RELS < [ PRED a & b ] > ].", types))
    assert found.rules[0].nodes[0].value == Type("glbtype1")
    assert {"a", "b"} <= set(found.types["glbtype1"])
    assert "glbtype1" in set(found.types["c"]) & set(found.types["d"])


def test_every_bad_rule_is_listed_with_its_line(grammar, cli, tmp_path):
    bad = {
        "a := wrod.": "'wrod' is not defined",
        "b := word & [ INPUT.RELS < [ ARG0 e ] > ].": "'x' does not unify with 'e'",
        "c := word & [ INPUT.RELS < [ ARG9 x ] > ].": "no type has the feature 'ARG9'",
        "d := word & [ INPUT.RELS < [ PRED ] > ].": "expected a value",
        "e := word & [ INPUT.RELS < [ ], [ ] > ].": "does not unify",
        "f := word & [ OUTPUT.RELS < [ ARG0.NUM + ] > ].": "does not unify",
        "g := x.": "no transfer rule",
        "h := mtr & [ INPUT.RELS #l & < [ ] . #l > ].": "its own tail",
        "i := mtr & " + "[ INPUT " * 99 + ".": "the limits are",
    }
    config = grammar("\n".join([*bad, DOG]))
    said = cli("convert", config, "-o", tmp_path / "a.packed", code=1).stderr.decode()
    for line, cause in enumerate(bad.values(), start=1):
        assert any(f"rules.mtr:{line}: " in one and cause in one for one in said.splitlines())
    assert not (tmp_path / "a.packed").exists()
    said = cli("convert", config, "-o", tmp_path / "a.packed", "--skip-bad").stderr.decode()
    assert said.count("left out: ") == len(bad)
    assert [pack.id for pack in stored(tmp_path / "a.packed")[1]] == ["dog"]


@pytest.mark.parametrize(
    ("rules", "types", "cause"),
    [
        ('\n:include "top.tdl".', "", r"rules.mtr:2: .*includes itself"),
        (':include "gone.mtr".', "", r"rules.mtr:1: there is no file"),
        (b"\n; \xff", "", "rules.mtr:2: this is not utf-8"),
        (":end :type.", "", "ends nothing"),
        ("", "a := b. b := a.", "2 of the definitions.*types.tdl:13"),
        ("", "a :+ [ B top ].", "types.tdl:13"),
        (DOG[:-2], "", "rules.mtr:1"),
    ],
)
def test_broken_grammars(grammar, rules, types, cause):
    with pytest.raises(PackedError, match=cause):
        stored(grammar(rules, types))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "euc-jp", "shift_jis"])
def test_encodings(grammar, encoding):
    text = f";;; -*- coding: {encoding} -*-\n{DOG}".replace("inu", "犬").replace("\n", "\r\n")
    assert imported(grammar(text.encode(encoding))).rules[0].nodes[0].value == "ja:犬"


@pytest.mark.parametrize(
    ("options", "order"),
    [
        ((), "tidy cat dog"),
        (("--after", "words.mtr"), "tidy dog cat"),
        (("--before", "tidy"), "cat tidy dog"),
    ],
)
def test_added_rules(grammar, cli, tmp_path, options, order):
    tidy = DOG.replace("dog :=", "tidy :=").replace('"dog"', '"ja:ken"')
    config = grammar(tidy + ':include "words.mtr".')
    (tmp_path / "words.mtr").write_text(DOG)
    (tmp_path / "more.mtr").write_text(DOG.replace("dog", "cat"))
    cli("convert", config, tmp_path / "more.mtr", *options, "-o", tmp_path / "a.packed")
    assert [pack.id for pack in stored(tmp_path / "a.packed")[1]] == order.split()


def test_what_tdl_cannot_hold_is_refused(grammar, tmp_path):
    found = imported(grammar(DOG))
    pack = pack_of(replace(found.rules[0], name="a := b. c"))
    with pytest.raises(PackedError, match="TDL cannot hold the name"):
        packedfmt.write(tmp_path / "a.tdl", [pack], header=header_of(found))
    with pytest.raises(PackedError, match="nothing in the rule leads to"):
        rewrite_of(Pack("p", Side([Dep(0)], [(0, "NUM", 4, "sg")]), Side([Dep(0)])))


def test_a_lost_quote_hides_no_other_rule(grammar, cli, tmp_path):
    config = grammar(DOG.replace('"dog"', '"dog') + DOG.replace("dog", "cat") * 2)
    said = cli("convert", config, "-o", tmp_path / "a.packed", "--skip-bad").stderr.decode()
    assert said.count("left out: ") == 1
    assert [pack.id for pack in stored(tmp_path / "a.packed")[1]] == ["cat", "cat"]


def test_a_type_in_output_does_not_narrow_input(grammar):
    text = "r := mtr & [ INPUT.RELS < [ ARG0 #v ] >, OUTPUT.RELS < [ ARG0 #v & x_sg ] > ]."
    (rule,) = imported(grammar(text)).rules
    node = rule.nodes[rule.input.rels[0].roles["ARG0"]]
    assert (node.value, node.overwrites) == (Type("u"), {"NUM": Type("sg")})


def test_a_change_of_case_keeps_its_tag(grammar):
    text = "r := mtr & [ INPUT.RELS < [ CARG #c ] >, OUTPUT.RELS < [ CARG #c & +upcase+ ] > ]."
    (rule,) = imported(grammar(text, "+upcase+ := string.")).rules
    node = rule.input.rels[0].roles["CARG"]
    assert rule.output.rels[0].roles["CARG"] == node
    assert (rule.nodes[node].value, rule.nodes[node].written_type) == (Type("top"), UPCASE)


@pytest.mark.parametrize("command", ["convert", "rewrite"])
def test_each_fault_has_a_line_of_its_own(grammar, cli, tmp_path, command):
    config, other = grammar("a := wrod.\nb := word &\n [ INPUT\n ].\n"), tmp_path / "a.mrs"
    other.write_text("[ TOP: h0 RELS: < > ]")
    rest = [other] if command == "rewrite" else ["-o", tmp_path / "a.packed"]
    said = cli(command, config, *rest, code=1).stderr.decode()
    assert "\\n" not in said
    assert len(said.splitlines()) == 3
