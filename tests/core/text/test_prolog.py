import io
import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from packedfmt import Constraint, Dep, Pack, PackedError, Side
from packedfmt._base.input import open_input
from packedfmt._base.limits import MAX_CONTEXTS, MAX_STRING_BYTES
from packedfmt.core.model.header import Header
from packedfmt.core.text import PREAMBLE, clauses, pack_term, packed
from strategies import chain, packs, star
from tests.base.test_input import Trickle


def written(some, header=None):
    file = io.BytesIO()
    packed.write(file, header or Header(), some)
    return file.getvalue()


def read(text, step=2**18):
    data = text.encode() if isinstance(text, str) else text
    return list(packed.read(Trickle(data, step))[1])


def term(constraints="", deps="dep(A0,[],[])", properties=""):
    return f"packed_rule(p,source([{deps}],[{constraints}]),target([],[]),[{properties}])."


def refusal(text, step=2**18):
    with pytest.raises(PackedError) as caught:
        read(text, step)
    return caught.value


@given(st.lists(packs(), max_size=3), st.sampled_from([1, 3, 2**18]))
def test_round_trip(some, step):
    data = written(some)
    assert packed.sniff(data[:4096])
    assert read(data, step) == some


@pytest.mark.parametrize("name", ["paper", "random"])
def test_examples_give_their_rules(shared, name):
    some = read((shared / f"examples/{name}.packed.pl").read_bytes())
    lines = "".join(f"{rule}\n" for pack in some for rule in pack.rules())
    assert PREAMBLE + lines.encode() == (shared / f"examples/{name}.rules.pl").read_bytes()


def test_layout():
    side = Side([Dep(3, [1], [0])], [(3, "pred", 3, "Öl"), (1, "a:b", 3, 1)])
    assert written([Pack("p 1", side, roots=[3])]).decode().splitlines()[2:] == [
        "packed_rule('p 1',",
        "  source([dep(A3,[A1],[A0]),",
        "          dep(A0,[],[]),",
        "          dep(A1,[],[])],",
        "         [cf(A3,pred(A3,'Öl')),",
        "          cf(A1,'a:b'(A3,A1))]),",
        "  target([],[]),",
        "  [roots([A3])]).",
    ]


@pytest.mark.slow
def test_largest_packs():
    atom = "it's " + "x" * (MAX_STRING_BYTES - 6)
    some = [chain(MAX_CONTEXTS), star(MAX_CONTEXTS), Pack("", Side([Dep(0)], [(0, "p", 0, atom)]))]
    assert read(written(some)) == some


@pytest.mark.parametrize("step", [1, 1000])
@pytest.mark.parametrize(
    ("spelling", "atom"),
    [
        *((s, s) for s in ["007", "-1", "+1", "1.50e-3", "0xFF", "-", "=..", ".", "+/*", "[]"]),
        *((s, s) for s in ["{}", "!", ";", "dynamic", "mod", "été", "言語", "हिन्दी", "→", "😀"]),
        (r"'\a\b\f\n\r\t\v\e\s\\\'\"\`'", "\a\b\f\n\r\t\v\x1b \\'\"`"),
        (r"'\x41\\101\\0\'", "AA\0"),
        (r"'\u00e9\U0001F600'", "é😀"),
        (r"gr\u00F6\u00DFe", "größe"),
        (r"'a\\'", "a\\"),
        (r"'\'''\x41\'''", "''A'"),
        ("'a\\\nb\\\r\nc'", "abc"),
        ("'it''s'", "it's"),
        ("'). % /* '", "). % /* "),
        ("'A1'", "A1"),
        ("( (-) )", "-"),
        ("/*/ ' **/ a % it's. \n", "a"),
    ],
)
def test_values(spelling, atom, step):
    [pack] = read(term(f"cf(A0,p(A0,{spelling}))"), step)
    assert pack.source.constraints == (Constraint(0, "p", 0, atom),)


@pytest.mark.parametrize("step", [1, 1000])
@pytest.mark.parametrize(
    "text",
    [
        term() + "% no line end",
        term()[:-1] + " /* c */ .",
        term()[:-1] + "/**/.% c",
        f"% c\r{term()}\r",
        term(deps="dep(A0,[],[],),", properties="roots([]),"),
        term(deps="dep(A0,[ ],[/**/])|[]").replace(",", "\r\n,\t"),
        f":- dynamic packed_rule/4, b/2.\n:- initialization(main).\n?- X is -1+2*3.\n{term()}",
        f"packedfmt(1,[]).\n{term()}\ufeff:- encoding(utf8).",
    ],
)
def test_other_ways_to_write_a_pack(text, step):
    assert packed.sniff(text.encode())
    assert read(text, step) == [Pack("p", Side([Dep(0)]))]


@pytest.mark.parametrize(
    ("names", "contexts"),
    [
        ("A5 A2 A9", [5, 2, 9]),
        ("A05 A02 A4294967295", [5, 2, 2**32 - 1]),
        ("Z A1 B", [0, 1, 2]),
        ("_12 _ _G3", [0, 1, 2]),
        ("A7 A007 A3", [0, 1, 2]),
        ("A1 _ _", [1, 0, 2]),
    ],
)
def test_variables(names, contexts):
    [pack] = read(term(deps="dep({},[{}],[{}])".format(*names.split())))
    assert pack.source.deps == (Dep(contexts[0], (contexts[1],), (contexts[2],)),)


@pytest.mark.parametrize("text", ["", "\n", "% a\n/* b */", PREAMBLE.decode()])
def test_no_packs(text):
    assert packed.sniff(text.encode("utf-16"))
    assert read(text) == []


@pytest.mark.parametrize("head", [b"PK\3\4", b"{}", b"# text", b"% c\nfstructure(", b"\0\0\0\0"])
def test_other_formats_are_not_claimed(head):
    assert not packed.sniff(head)


# § stands before the place that the error must name.
@pytest.mark.parametrize("step", [1, 1000])
@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (term()[:-1] + "§\n", "syntax-error", "full stop, but the file ends"),
        (term()[:-1] + "\n§" + term(), "syntax-error", "expected a full stop"),
        (term()[:-2] + "§.\n", "syntax-error", "found a full stop"),
        ("§.", "syntax-error", "expected a term"),
        ("§/* a\nb.\n", "syntax-error", "never closed"),
        (term("cf(A0,p(A0,§'a)),\ncf(A0,p(A0,'b'))"), "syntax-error", "not closed"),
        (term("cf(A0,p(A0,§'a)),cf(A0,p(A0,'b'))"), "syntax-error", "left open"),
        (term(r"cf(A0,p(A0,§'a\'))"), "syntax-error", "not closed"),
        (term(r"cf(A0,p(A0,'a§\q'))"), "syntax-error", "escape"),
        (term(r"cf(A0,p(A0,'§\x41'))"), "syntax-error", "escape"),
        (term(r"cf(A0,p(A0,'§\x110000\'))"), "syntax-error", "U+10FFFF"),
        (term("cf(A0,p(A0,a §b))"), "syntax-error", "found 'b'"),
        (term("cf(A0,p(A0,‘§a’))"), "syntax-error", "found 'a’'"),
        (term("cf(A0,p(A0,§\x1b))"), "syntax-error", r"'\x1b'"),
        (term("cf(A0,p(§A0\u200b,a))"), "syntax-error", "variable"),
        (term("cf(A0,p(A0,a)),§,"), "syntax-error", "expected a term"),
        (term("cf(A0,p(§))"), "syntax-error", "argument"),
        (term("cf(A0,A0=a§=b)"), "syntax-error", "found '='"),
        ("§rule([],[]).", "unknown-term", "enumerated rules"),
        ("§end_of_file.", "unknown-term", "end_of_file"),
        ("§" + term()[:-1] + ":- fail.", "unknown-term", "':-'/2"),
        (term("§dep(A0,[],[])"), "unknown-term", "pack 1 'p': expected cf("),
        (term("cf(A0,p(A0,a)),\n cf(A0,p(§a,a))"), "unknown-term", "a context"),
        (term("cf(A0,§p(A0))"), "unknown-term", "'p'/1"),
        (term("cf(A0,p(A0,§a-b))"), "unknown-term", "'-'/2"),
        (term('cf(A0,p(A0,§"a"))'), "unknown-term", "single quotes"),
        (term(deps="dep(A0,§[A1|A2],[])"), "unknown-term", "a list"),
        (term().replace("(p,", "(§P,"), "unknown-term", "id"),
        (term().replace("source", "§target"), "unknown-term", "source("),
        (term(properties="roots([A0]),§roots([])"), "unknown-term", "twice"),
        (term(properties="§weight(1)"), "unsupported-feature", "weight"),
        (term(properties="§colour(1)"), "unknown-property", "colour"),
        (term("cf(§or(A0,A1),p(A0,a))"), "unsupported-feature", "or-labels"),
        ("§packedfmt(1,[]).", "unknown-term", "the first fact"),
        (":- §include(other).", "unknown-term", "another file"),
        (":- §[other].", "unknown-term", "another file"),
        (":- module(m,[§op(700,xfx,a)]).", "unknown-term", "'op'"),
        (":- a, §set_prolog_flag(character_escapes,false).", "unknown-term", "flag"),
        (":- §if(false).", "unknown-term", "leave clauses out"),
        (":- encoding(utf8). §:- encoding(iso_latin_1).", "bad-encoding", "second"),
        ("f(" * 65 + "§" + "f(" * 5000, "limit-exceeded", "64 levels"),
        ("a+" * 65 + "§" + "a+" * 5000, "limit-exceeded", "64 levels"),
        ("§" + term(deps="dep(A0,[A0],[])"), "cycle", "pack 1 'p'"),
        ("§" + term(deps="dep(A4294967296,[],[])"), "bad-context", "4294967296"),
        ("§" + term(deps=f"dep(A{'9' * 5000},[],[])"), "bad-context", "999"),
        ("§" + term(r"cf(A0,p(A0,'\uD800'))"), "bad-string", "D800"),
    ],
    ids=lambda value: value[-40:],
)
def test_faults(text, code, words, step):
    text = f"{term()}\r\n% größe\n  {text}"
    before = text[: text.index("§")].split("\n")
    error = refusal(text.replace("§", ""), step)
    assert (error.code, error.line, error.column) == (code, len(before), len(before[-1]) + 1)
    assert words in str(error)


@pytest.mark.parametrize(
    ("fact", "code"),
    [
        ("packedfmt(2,[]).", "unsupported-version"),
        ("packedfmt(2,[],more).", "unsupported-version"),
        ("packedfmt(0,[]).", "unsupported-version"),
        ("packedfmt(1,[teleport]).", "unsupported-feature"),
        ("packedfmt(1.0,[]).", "unknown-term"),
        ("packedfmt(1).", "unknown-term"),
        (":- packedfmt(2,[]).", "unknown-term"),
    ],
)
def test_the_header_is_checked_at_once(fact, code):
    with pytest.raises(PackedError) as caught:
        packed.read(io.BytesIO(PREAMBLE + fact.encode()))
    assert (caught.value.code, caught.value.line) == (code, 3)


def test_features_are_written():
    assert written([], Header(features=("a-b",))) == PREAMBLE + b"packedfmt(1,['a-b']).\n"


def test_a_pack_arrives_with_its_full_stop():
    reader, writer = os.pipe()
    os.write(writer, term().encode())
    with open_input(f"/dev/fd/{reader}") as file:
        assert next(packed.read(file)[1]).id == "p"
    os.close(reader)
    os.close(writer)


@pytest.mark.parametrize("start", ["f('", "f(/*", "f(", "f(+"])
def test_an_endless_term_is_refused_early(monkeypatch, start):
    monkeypatch.setattr(clauses, "MAX_TERM_CHARS", 1000)
    file = Trickle(f"\n{start}{'+' * 10_000}".encode(), 100)
    with pytest.raises(PackedError, match=r"^2:1: more than 1,000 characters"):
        packed.read(file)
    assert file.tell() <= 1100


def test_large_packs_are_refused_before_they_are_parsed(monkeypatch):
    many = ",".join(f"A{n}" for n in range(1, 200_000))
    assert "8,192 contexts" in str(refusal(term("not prolog", f"dep(A0,[{many}],[])")))
    monkeypatch.setattr(pack_term, "MAX_CONSTRAINTS", 100)
    constraints = f"cf(A0,cf(A0,'{'cf(A0,p(' * 2000}'))," * 100
    assert len(read(term(constraints))[0].source.constraints) == 100
    assert "100 constraints" in str(refusal(term(constraints + "cf(A0,p(not prolog))")))


PIECES = [*"()[]{},|.'\"\\%\n\r -a0_", "/*", "*/", "\\x41\\", ":-", "A1", "cf(", "f(a)", ". "]


@given(st.lists(st.tuples(st.integers(0, 80), st.sampled_from(PIECES)), max_size=4))
def test_changed_text_reads_the_same_however_it_arrives(changes):
    text = term("cf(A0,p(A0,'a b'))") + "\n"
    for at, piece in changes:
        text = text[:at] + piece + text[at:]

    def outcome(step):
        try:
            return read(text, step)
        except PackedError as error:
            return error.code, error.line, error.column

    assert outcome(1) == outcome(5) == outcome(1000)


def test_a_second_header_is_refused():
    _, packs = packed.read(io.BytesIO(b"packedfmt(1,[]).\npackedfmt(1,[]).\n"))
    with pytest.raises(PackedError, match=r"^2:1: .*first fact"):
        list(packs)
