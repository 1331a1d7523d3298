import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from packedfmt.converters import lemma
from packedfmt.converters.lemma import syntax
from packedfmt.converters.lemma.naming import rule_text
from packedfmt.converters.lemma.resolving import resolve

import packedfmt
from packedfmt import Node, PackedError, Triple, Variable
from packedfmt.core.model.header import Header
from strategies import packs, star, strings


def parsed(text):
    return [resolve(rule) for rule in syntax.written_rules(text.split("\n"))]


def lines(text):
    _, packs = lemma.read(io.BytesIO(text.encode()))
    return [str(rule) for pack in packs for rule in pack.rules()]


def test_figure_3_is_the_first_rule_both_ways(shared, cli):
    figure = shared / "examples/figure3.txt"
    first = (shared / "examples/paper.rules.pl").read_bytes().splitlines()[2]
    assert cli("unpack", figure).stdout.splitlines()[2:] == [first]
    written = cli("convert", shared / "examples/paper.packed.pl", "--to", "lemma", "-o", "-")
    assert written.stdout.split(b"\n\n")[0] + b"\n" == figure.read_bytes()


@pytest.mark.parametrize(
    ("text", "line"),
    [
        ("[] → []", "[],[]"),
        ("pred( a) → pred( b)", "[pred(n(0),a)],[pred(n(0),b)]"),
        ("f( a, b) → []", "[pred(n(0),a),f(n(0),b)],[]"),
        ("f( a, b) pred( b) → []", "[pred(n(0),a),f(n(0),n(1)),pred(n(1),b)],[]"),
        ('f( a#0, "a") g( a#0, a#0) → []', "[pred(n(0),a),f(n(0),a),g(n(0),n(0))],[]"),
        ("f( a, 'X0') g( a, X0) → []", "[pred(n(0),a),f(n(0),'X0'),g(n(0),X0)],[]"),
        ("f( a, b) pred( a) → []", "[f(n(0),b),pred(n(0),a)],[]"),
        ('pred( a, b) pred( a, "a") → []', "[pred(n(0),a),pred(n(0),b),pred(n(0),a)],[]"),
        ("f( #0, #1) → g( #1, X0)", "[f(n(0),n(1))],[g(n(1),X0)]"),
        ("f( a#0, a#1) pred( a#1) → []", "[pred(n(0),a),f(n(0),n(1)),pred(n(1),a)],[]"),
        ("pred( a) pred( b#0) → []", "[pred(n(1),a),pred(n(0),b)],[]"),
        ("pred( a#1) → []", "[pred(n(1),a)],[]"),
        ("f( b, x) g( a, b) → []", "[pred(n(1),b),f(n(1),x),pred(n(0),a),g(n(0),n(1))],[]"),
        ("\"rule\"( 'a b', '->') → []", "[pred(n(0),'a b'),rule(n(0),'->')],[]"),
    ],
)
def test_each_mark_is_read_and_written(text, line):
    assert lines(text) == [f"rule({line})."]
    assert rule_text(*parsed(text)[0]).split() == text.split()


@pytest.mark.parametrize(
    "text",
    [
        "f(a,X7)->g(b,X7)",
        "% c\n\nf( a , X0 ), % c\n\n->\n\n\tg ( 'b', X0)\n\n\n% c",
        "pred( a#0, a)\nf( a#0, X0) → g( b, X0)",
    ],
)
def test_layout_and_the_names_of_variables_mean_nothing(text):
    assert lines(text) == ["rule([pred(n(0),a),f(n(0),X0)],[pred(n(0),b),g(n(0),X0)])."]


def test_rules_may_stand_one_a_line():
    assert parsed("pred( a) → pred( b)\npred( c) → []") == parsed(
        "pred( a)\n→\npred( b)\n\npred( c)\n→\n[]"
    )


def test_a_numbered_leaf_needs_no_pred():
    assert lines("f( a, b#9) → []") == ["rule([pred(n(0),a),f(n(0),n(1)),pred(n(1),b)],[])."]


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("f( a, b)", 1, 1, "no arrow"),
        ("f( a, b)\n\ng( a, b)\n→\n[]", 1, 1, "no arrow"),
        ("f( a, b)\n→\n", 2, 1, "nothing follows"),
        ("→\nf( a, b)", 1, 1, "nothing stands before"),
        ("f( a, b)\n→\nf( a, b)\nf( a, b)\n→\n[]", 5, 1, "second arrow"),
        ("[] → []\n[] → pred( a)\npred( b)", 3, 1, "which rule"),
        ("[] f( a, b) → []", 1, 4, "stands alone"),
        ("f( a, 'b)\n→\ng( a, 'c')", 1, 7, "not closed"),
        ("f( a, b c) → []", 1, 9, "straight quotes"),
        ("f( a, ‘b’) → []", 1, 7, "straight quotes"),
        ("f( a, b", 1, 8, "the line ends"),
        ("f( a) → []", 1, 1, "one argument"),
        ("pred( X0) → []", 1, 1, "one argument"),
        ('f( "a", b) → []', 1, 1, "cannot be a subject"),
        (r"f( a, 'x\q') → []", 1, 9, "escape"),
        (r"f( a, '\xd800\') → []", 1, 7, "surrogate"),
        ("f( a#1, b#1) → []", 1, 1, "earlier on this side"),
        ("f( a, b#1)\ng( b, c) → []", 2, 1, "#number elsewhere"),
        ("g( b#1, c)\nf( a, b) → []", 2, 1, "#number elsewhere"),
    ],
)
def test_a_fault_has_its_place_and_cause(text, line, column, cause):
    with pytest.raises(PackedError, match=cause) as raised:
        parsed(text)
    assert (raised.value.line, raised.value.column) == (line, column)


def test_limits(monkeypatch):
    with pytest.raises(PackedError, match=r"^1: 8,193 contexts"):
        lines("".join(f"f( a, #{n})\n" for n in range(1, 8193)) + "→ []")
    with pytest.raises(PackedError, match=r"^2: .* bytes of strings"):
        lines(f"\nf( a, {'é' * 2**24}) → []")
    monkeypatch.setattr(syntax, "MAX_CONSTRAINTS", 5)
    for gap in " \n":
        with pytest.raises(PackedError, match="more than 5 constraints"):
            parsed(f"f( a, b){gap}" * 9)
    monkeypatch.setattr(syntax, "MAX_RULE_CHARACTERS", 20)
    with pytest.raises(PackedError, match="more than 20 characters"):
        parsed("f( a, b)\n" * 3)


# Few words, so that they collide.
words = st.sampled_from(["a", "b", "pred", "X0", "a#1", "#1", ""])
terms = st.builds(Node, st.integers(0, 3)) | st.builds(Variable, st.integers(0, 1))
relations = st.sampled_from(["pred", "pred", "f"])
sides = st.lists(st.builds(Triple, relations, terms, terms | words), max_size=7)


def canonical(*sides):
    names = {Node(0): Node(0)}

    def name(term):
        if isinstance(term, str):
            return term
        return names.setdefault(term, type(term)(sum(type(n) is type(term) for n in names)))

    return tuple(tuple(Triple(r, name(s), name(v)) for r, s, v in side) for side in sides)


@settings(max_examples=600)
@given(sides, sides)
def test_any_rule_survives(source, target):
    rule = canonical(source, target)
    assert parsed(rule_text(*rule)) == [rule]


@settings(max_examples=60)
@given(packs(strings=strings | words))
def test_the_rules_of_any_pack_survive_in_order(pack):
    file = io.BytesIO()
    lemma.write(file, Header(), [pack])
    assert lines(file.getvalue().decode()) == list(map(str, pack.rules()))


@pytest.mark.parametrize(
    "relation", ["rule", "packed_rule", "packedfmt", "ru le", ":-", "{", "/*", "%", "", "r" * 5000]
)
def test_no_first_relation_passes_for_another_format(relation, tmp_path):
    rule = (Triple(relation, Node(0), "x"),), ()
    (tmp_path / "r").write_text(rule_text(*rule), encoding="utf-8")
    with packedfmt.open(tmp_path / "r") as read:
        assert (read.format, [(r.source, r.target) for r in read.rules()]) == ("lemma", [rule])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_files_as_people_save_them(encoding, end, tmp_path):
    (tmp_path / "r").write_bytes(end.join(["% c", "f( é, -)", "→", "[]"]).encode(encoding))
    with packedfmt.open(tmp_path / "r") as read:
        assert list(map(str, read.rules())) == ["rule([pred(n(0),'é'),f(n(0),'-')],[])."]


def test_a_feature_is_refused_not_dropped():
    with pytest.raises(PackedError, match="rewrite"):
        lemma.write(io.BytesIO(), Header(features=("rewrite",)), [])


def test_convert_finds_the_pack_again(cli, tmp_path):
    packedfmt.write(tmp_path / "r.lemma.gz", [star(4)])
    cli("convert", tmp_path / "r.lemma.gz", "-o", tmp_path / "r.packed")
    with packedfmt.open(tmp_path / "r.packed") as read:
        (pack,) = read
    assert sorted(map(str, pack.rules())) == sorted(map(str, star(4).rules()))


@pytest.mark.parametrize(
    ("text", "code", "line", "column"),
    [
        ("subj( a, X0);obj( a, X1) -> subj( b, X0)", "syntax-error", 1, 13),
        ("subj( a, X0) ->>subj( b, X0)", "syntax-error", 1, 16),
        ("subj( a, X0).\nobj( a, X1).\n->\nsubj( b, X0).", "syntax-error", 1, 13),
        ("num( a, 1,5) -> num( b, c)", "syntax-error", 1, 10),
        ("pred( a) ->\npron-form( it, it)", "ambiguous-name", 2, 1),
    ],
)
def test_a_slip_of_the_hand_is_recognised_and_placed(text, code, line, column):
    assert lemma.sniff(text.encode())
    with pytest.raises(PackedError) as caught:
        lines(text)
    assert (caught.value.code, caught.value.line, caught.value.column) == (code, line, column)


def test_a_prolog_condition_is_no_arrow():
    assert not lemma.sniff(b"p(X) :- (q(X) -> r ; s).")


def test_a_loop_is_written_with_a_number():
    source = [Triple("pred", Node(0), "it"), Triple("topic", Node(0), Node(0))]
    assert rule_text(source, []) == "topic( it#0, it#0)\n→\n[]\n"
