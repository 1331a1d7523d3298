"""The feature `rewrite` in the model, the stream, JSON Lines and both texts."""

import io
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from packedfmt.converters import enumerated, jsonl, lemma
from packedfmt.converters.packing import pack_rules

import packedfmt
from packedfmt import Dep, Header, Node, Pack, PackedError, Pattern, Properties, Side, Triple, Type
from packedfmt._base.limits import MAX_FILTERS_AND_FLAGS, MAX_STRING_BYTES
from packedfmt.core.stream import frames as _stream
from packedfmt.core.stream import large_frames as _large_frames
from packedfmt.core.text import packed
from strategies import rewrite_headers, rewrite_packs

HEADER = Header(
    features=("rewrite",),
    types=(("table", ()), ("Noun", ("table",))),
    tables=(("dynamic", (("a", "1"), ())),),
)
TOP = Side([Dep(0)])
FULL = Pack(
    "full",
    Side([Dep(0, [1])], [(0, "pred", 5, Pattern("^_")), (1, "sort", 1, Type("Noun"))]),
    Side([Dep(0, [1])], [(0, "pred", 6, "dog")]),
    [0],
    Properties(
        [(0, "arg", 7, 5)],
        [[(1, "neg", 8, 1)], [(0, "q", 9, "")]],
        True,
        "-0.50",
        [("Block", "it's")],
    ),
)
PLAIN = Pack("plain", TOP, TOP)
DECLARED = "packedfmt(1,[rewrite]).\n"


def written(form, header, packs):
    file = io.BytesIO()
    form.write(file, header, packs)
    return file.getvalue()


def read(reader, data):
    header, packs = reader(io.BytesIO(data))
    return header, list(packs)


def lines(packs):
    return [str(rule) for pack in packs for rule in pack.rules()]


def refusal(call, *args, **keywords):
    with pytest.raises(PackedError) as caught:
        call(*args, **keywords)
    return caught.value


def test_a_line_has_the_properties_that_its_rule_selects():
    rest = r"optional,weight('-0.50'),flag('Block','it\'s')])."
    assert lines([FULL]) == [
        "rule([pred(X0,pattern('^_'))],[pred(X1,dog)],"
        f"[context([arg(X2,X0)]),filter([q(X3,'')]),{rest}",
        "rule([pred(X0,pattern('^_')),sort(n(1),type('Noun'))],[pred(X1,dog)],"
        f"[context([arg(X2,X0)]),filter([neg(X3,n(1))]),filter([q(X4,'')]),{rest}",
    ]


def test_a_rule_that_selects_no_property_has_two_lists():
    pack = Pack("", Side([Dep(0, [1])]), properties=Properties(filters=[[(1, "a", 0, "b")]]))
    assert lines([pack])[:2] == ["rule([],[]).", "rule([],[],[filter([a(n(0),b)])])."]


def test_a_pack_needs_the_feature_only_if_it_uses_it():
    assert Pack("plain", TOP, TOP, properties=Properties([], [], False, None, [])) == PLAIN
    assert PLAIN.features == ()
    assert Pack("", TOP, properties=Properties(filters=[[]])).features == ("rewrite",)
    values = ["a", Type("a"), Pattern("a")]
    packs = [Pack("", TOP, Side([Dep(0)], [(0, "p", 0, value)])) for value in values]
    assert [pack.features for pack in packs] == [(), ("rewrite",), ("rewrite",)]
    assert len(set(packs)) == 3


@pytest.mark.parametrize(
    ("properties", "code"),
    [
        *((Properties(weight=w), "bad-weight") for w in ("", "1.", "1\n", "nan", "\u0663")),
        (Properties([(1, "a", 0, "b")]), "label-outside-tree"),
        (Properties(filters=[[], [(1, "a", 0, "b")]]), "label-outside-tree"),
        (Properties([(0, "a", 2**32, "b")]), "bad-context"),
        (Properties([(0, "a", 0, Type("\ud800"))]), "bad-string"),
        (Properties(flags=[("a", "\ud800")]), "bad-string"),
        (Properties(flags=[("a", "b" * 2**20)] * (MAX_STRING_BYTES >> 20)), "limit-exceeded"),
        (Properties(filters=[()] * (MAX_FILTERS_AND_FLAGS + 1)), "limit-exceeded"),
    ],
)
def test_properties_are_validated(properties, code):
    assert refusal(Pack, "", TOP, Side([Dep(0, [1])]), properties=properties).code == code


@pytest.mark.parametrize("fields", [{"weight": 1}, {"optional": "no"}, {"flags": ["ab"]}])
def test_properties_of_the_wrong_type_are_refused(fields):
    with pytest.raises(TypeError):
        Pack("", TOP, properties=Properties(**fields))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(rewrite_headers(), st.lists(rewrite_packs(), max_size=3))
def test_every_form_gives_back_what_was_written(header, packs):
    for form in (_stream, jsonl, packed):
        data = written(form, header, packs)
        assert form.sniff(data)
        assert read(form.read, data) == (header, packs)
    data = written(enumerated, header, packs)
    assert enumerated.sniff(data) == bool(lines(packs)) != packed.sniff(data)
    for reader in (enumerated.read, enumerated.read_packed):
        found, singles = read(reader, data)
        assert (found, lines(singles), len(singles)) == (header, lines(packs), len(lines(packs)))


@pytest.mark.parametrize("form", [_stream, jsonl, packed, enumerated, lemma])
def test_undeclared_use_is_not_written(form):
    error = refusal(written, form, Header(), [PLAIN, FULL])
    assert (error.code, error.position, error.pack_id) == ("unsupported-feature", 1, "full")


@pytest.mark.parametrize("form", [_stream, jsonl, packed, enumerated])
def test_a_bad_header_is_not_written(form):
    assert refusal(written, form, HEADER._replace(features=()), []).code == "unsupported-feature"
    twice = HEADER._replace(tables=HEADER.tables * 2)
    assert refusal(written, form, twice, []).code == "bad-hierarchy"


@pytest.mark.parametrize("form", [_stream, jsonl, packed, enumerated])
def test_undeclared_use_is_not_read(form, monkeypatch):
    monkeypatch.setattr(form, "declared_packs", lambda header, packs: packs)
    error = refusal(read, form.read, written(form, Header(), [PLAIN, FULL]))
    assert error.code == "unsupported-feature"
    assert "'rewrite'" in error.cause


def test_bare_rule_tools_refuse_the_feature_by_name():
    assert "'rewrite'" in refusal(written, lemma, HEADER, []).cause
    rule = [Triple("a", Node(0), Type("b"))], []
    assert "'rewrite'" in refusal(list, pack_rules([rule])).cause


@pytest.mark.parametrize(
    ("form", "fact"),
    [
        (packed, "packed_rule(a,source([dep(A0,[],[])],[]),target([],[]),[{}]).\n"),
        (enumerated, "rule([],[],[{}]).\n"),
    ],
)
@pytest.mark.parametrize(
    ("before", "properties", "after", "code", "line"),
    [
        ("", "context([])", "", "unsupported-feature", 1),
        ("", "optional(yes)", "", "unknown-property", 1),
        ("type(a,[]).\n", "", "", "unsupported-feature", 1),
        (DECLARED, "optional(yes)", "", "unknown-term", 2),
        (DECLARED, "weight(1),weight(1)", "", "unknown-term", 2),
        (DECLARED, "weight(heavy)", "", "bad-weight", 2),
        (DECLARED, "flag(a,B)", "", "unknown-term", 2),
        (DECLARED, "colour(red)", "", "unknown-property", 2),
        (DECLARED, "", "table(a,[]).\n", "unknown-term", 3),
        (DECLARED + "type(a,[]).\ntype(a,[]).\n", "", "", "bad-hierarchy", 3),
        (DECLARED + "type(a,[a]).\n", "", "", "bad-hierarchy", 2),
        (DECLARED + "table(a,[b]).\n", "", "", "unknown-term", 2),
    ],
)
def test_bad_text_is_refused_at_its_line(form, fact, before, properties, after, code, line):
    error = refusal(read, form.read, (before + fact.format(properties) + after).encode())
    assert (error.code, error.line) == (code, line)


def test_json_lines_of_other_types_are_not_joined():
    data = written(jsonl, HEADER, [FULL])
    assert read(jsonl.read, data * 2) == (HEADER, [FULL, FULL])
    other = written(jsonl, HEADER._replace(types=()), [FULL])
    assert refusal(read, jsonl.read, data + other).code == "cannot-join"


def test_a_stream_counts_the_fields_inside_tables_and_filters(monkeypatch):
    table = HEADER._replace(tables=(("t", (("",) * 60,) * 2),))
    pack = Pack("", TOP, properties=Properties(filters=[[(0, "a", 0, 0)] * 120]))
    streams = [written(_stream, table, []), written(_stream, HEADER, [pack])]
    monkeypatch.setattr(_large_frames, "_SAFE_BYTES", 100)
    monkeypatch.setattr(_large_frames, "_MAX_ITEMS", 100)
    assert [refusal(read, _stream.read, s).code for s in streams] == ["limit-exceeded"] * 2


@pytest.mark.parametrize("form", [packed, enumerated])
def test_a_text_is_recognised_after_a_long_header(form, tmp_path):
    header = HEADER._replace(types=tuple((f"type. {n}", ()) for n in range(3000)))
    (tmp_path / "rules").write_bytes(written(form, header, [FULL]))
    with packedfmt.open(tmp_path / "rules") as rules:
        assert (rules.format, rules.header, lines(rules)) == (form.NAME, header, lines([FULL]))


def test_unpack_prints_the_header_before_the_rules():
    command = [sys.executable, "-m", "packedfmt", "unpack", "-"]
    stream = written(_stream, HEADER, [FULL])
    text = subprocess.run(command, input=stream, capture_output=True, check=True).stdout
    assert text.decode().splitlines()[2:] == [
        "packedfmt(1,[rewrite]).",
        "type(table,[]).",
        "type('Noun',[table]).",
        "table(dynamic,[[a,'1'],[]]).",
        ":- style_check(-discontiguous).",
        *lines([FULL]),
    ]


@pytest.mark.parametrize(
    ("form", "fact", "count"),
    [(packed, "packed_rule(_,_,_,_)", 4), (enumerated, "(rule(_,_);rule(_,_,_))", 6)],
)
def test_swi_prolog_loads_the_text_silently(prolog, form, fact, count, tmp_path):
    (tmp_path / "rules.pl").write_bytes(written(form, HEADER, [FULL, PLAIN] * 2))
    goal = f"type(T,[_]),table(_,R),aggregate_all(count,{fact},N),writeq(T-R-N)"
    command = [*prolog, "-g", goal, "-t", "halt", tmp_path / "rules.pl"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.stdout, done.stderr) == (f"'Noun'-[[a,'1'],[]]-{count}", "")
