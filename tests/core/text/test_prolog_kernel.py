"""The kernel's reader and writer of packed text, against the reference."""

import gzip
import io
import os
import random
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from packedfmt import Dep, Pack, PackedError, Side
from packedfmt._base.input import InputFile, RawInput, open_input
from packedfmt._base.limits import MAX_CONTEXTS, MAX_STRING_BYTES
from packedfmt.core.kernel import prolog as kernel
from packedfmt.core.kernel.batching import batches, new_builder
from packedfmt.core.model.header import Header
from packedfmt.core.text import clauses, packed
from strategies import chain, or_label_packs, packs, rewrite_packs, star
from tests.base.test_input import Trickle
from tests.core.text.test_prolog import term, written
from tests.core.text.test_prolog_swi import run as run_swipl

CASES = Path(__file__).parents[3] / "conformance/cases"
FEATURES = Header(features=("or-labels", "rewrite"))
WHOLE = 2**18

USUAL_VALUES = [
    *("a", "weiß", "été", "言語", "mod", "(dynamic)", "(-)", "-", "=..", ".", "+/*", "!", ";"),
    *("007", "-1", "+1.50e-3", "[]", "[ ]", "{}", "''", "'it''s'", "'). % /* '", "'a\0b'"),
    *(r"gr\u00F6\u00DFe", r"\u00E9t\u00E9", r"'\a\b\f\n\r\t\v\e\s\\\'\"\`'", r"'\x41\\101\\0\'"),
    *(r"'\u00e9\U0001F600'", "'a\\\nb\\\r\nc\\\rd'", "/*/ ' **/ a % it's. \n"),
]
RARE_VALUES = ["0xFF", "1_000", "1.0Inf", "→", "((a))", "( - )", "a\xa0", "- "]
FRAGMENTS = [
    *USUAL_VALUES,
    *RARE_VALUES,
    *"()[]{},.|'\"`\\%_ \n\r\t\0\x1c\x85\ufeff\u2028ÉAa019e+-",
    *("/*", "*/", ").", ". ", "A0", "A01", "A4294967295", "A4294967296", "_G1", "B", "or(A0,A1)"),
    *(r"\x", r"\xD800\ ", r"\x110000\ ", r"\u00C9", ":- a.\n", ":- op(1,fx,a).\n", "roots([A1])"),
]


def outcome(reader, data, step=WHOLE):
    """The header, the packs that were delivered, and all that an error says."""
    header, found = None, []
    try:
        header, parts = reader(Trickle(data, step))
        for part in parts:
            found += [part] if isinstance(part, Pack) else part.packs()
    except PackedError as error:
        return header, found, (error.code, str(error), vars(error))
    return header, found, None


def agreed(text, step=WHOLE):
    data = text.encode() if isinstance(text, str) else text
    expected = outcome(packed.read, data, step)
    assert outcome(packed.read_batches, data, step) == expected, data[:2000]
    return expected


def taken(text):
    """The packs that the kernel reads with no help."""
    builder = new_builder()
    kernel.read_packs(builder, text.encode(), 0)
    return list(builder.batch().packs())


def kernel_written(some, header):
    file = io.BytesIO()
    packed.write_batches(file, header, batches(some))
    return file.getvalue()


@pytest.fixture
def declined(monkeypatch):
    """The positions of the packs that the Python parser was asked for."""
    positions, pack_of = [], packed._pack_of
    monkeypatch.setattr(packed, "_pack_of", lambda *a: positions.append(a[1]) or pack_of(*a))
    return positions


@given(st.lists(packs(), max_size=4), st.sampled_from([1, 7, 100, WHOLE]))
def test_generated_packs(some, step):
    data = written(some)
    assert kernel_written(some, Header()) == data
    assert agreed(data, step)[1:] == (some, None)
    assert taken(data.decode().split("\n", 2)[2]) == some


@given(st.lists(packs() | rewrite_packs() | or_label_packs(), max_size=5))
def test_packs_with_features_among_plain_ones(some):
    data = written(some, FEATURES)
    assert kernel_written(some, FEATURES) == data
    assert agreed(data) == (FEATURES, some, None)


def test_large_packs(monkeypatch):
    long = Pack("long", Side([Dep(4294967295)], [(4294967295, "\1" * 2**17, 7, "'" * 2**17)]))
    some = [star(2), chain(MAX_CONTEXTS), long, star(MAX_CONTEXTS), star(3)]
    data = written(some)
    assert kernel_written(some, Header()) == data
    assert outcome(packed.read_batches, data)[1] == some
    monkeypatch.setattr(kernel, "_MAX_ROOM", 0)
    assert kernel_written(some, Header()) == data


@pytest.mark.parametrize("value", USUAL_VALUES + RARE_VALUES)
def test_spellings(value):
    text = term(f"cf(A0,p(A0,{value}))")
    _, some, error = agreed(text * 2)
    assert (len(some), error) == (2, None)
    assert agreed(text * 2, step=1)[1] == some
    assert taken(text) == (some[:1] if value in USUAL_VALUES else [])


def test_every_character_in_a_bare_atom():
    """The kernel has its own lists of small letters and of white space."""
    codes = [*range(0x80, 0x3200), *range(0x3200, 0xD800, 61), 0xFEFF, sys.maxunicode]
    words = [word for code in codes for word in (f"{chr(code)}a", f"a{chr(code)}")]
    words += [f"{start}\\u00{code:X}" for code in range(0x90, 0x100) for start in ("", "a")]
    builder = new_builder(2**30)
    texts = (term(f"cf(A0,p(A0,{word}))").encode() for word in words)
    accepted = [f"cf(A0,p(A0,{word}))" for word, text in zip(words, texts, strict=True)
                if kernel.read_packs(builder, text, 0)[0]]  # fmt: skip
    assert len(accepted) > len(codes)
    assert agreed(term(",".join(accepted)))[2] is None


@pytest.mark.parametrize(
    ("names", "is_taken"),
    [
        ("A7 A4294967295 A0", True),
        ("B _ A1", True),
        ("A1 A0 _G12", True),
        ("A A1 A01", True),
        ("A1 A01 A2", False),
        ("A01 A5 A2", False),
        ("A5 _ A0", False),
        ("A0 A1 A4294967296", False),
        ("A0 A1 A18446744073709551618", False),
        (f"B A1 A{'1' * 101}", False),
    ],
)
def test_variables(names, is_taken):
    top, first, second = names.split()
    text = term(f"cf({top},p({second},{first}))", f"dep({top},[{first}],[{second}])")
    some = agreed(text)[1]
    assert taken(text) == (some if is_taken else [])
    assert some or not is_taken


def test_many_renamed_variables():
    text = written([chain(MAX_CONTEXTS)]).decode().split("\n", 2)[2].replace("A", "_G")
    assert taken(text) == agreed(text)[1] != []


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("step", [5, 64, WHOLE])
def test_the_kernel_resumes_and_errors_keep_their_place(declined, encoding, end, step):
    usual, rare = term("cf(A0,p(A0,'ä'))"), term("cf(A0,A0 = 'ö')")
    lines = [":- encoding(iso_latin_1).", usual, rare, "% ü", usual, ":- a.", usual + term("ß")]
    data = end.join(lines).encode(encoding)
    _, some, error = outcome(packed.read_batches, data, step)
    assert (len(some), declined) == (4, [1, 4])
    assert (error[2]["line"], error[2]["column"]) == (7, len(usual) + term("ß").index("ß") + 1)
    agreed(data, step)


@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
@pytest.mark.parametrize("printer", ["portray_clause(T)", "writeq(T),writeln(.)", "listing"])
def test_what_swi_prolog_prints_is_taken(prolog, tmp_path, declined, printer, locale):
    values = ["weiß", "über", "Öl", "it's", "-", ",", ".", "mod", "dynamic", "[]", "1", "a\n"]
    some = [star(40), Pack("p 1", Side([Dep(0)], [(0, "p", 0, value) for value in values]))]
    goal = f"T=packed_rule(_,_,_,_),forall(T,({printer}))"
    goal = "listing(packed_rule/4)" if printer == "listing" else goal
    data = run_swipl(prolog, tmp_path, written(some), goal, locale)
    assert (outcome(packed.read_batches, data)[1:], declined) == ((some, None), [])


def test_every_text_of_the_conformance_suite():
    paths = sorted(CASES.rglob("*.pl"))
    errors = {agreed(path.read_bytes())[2] is None for path in paths}
    assert len(paths) > 400
    assert errors == {True, False}


def mutated(generator, text):
    for _ in range(generator.choice([1, 1, 1, 2, 3])):
        at = generator.randrange(len(text) + 1)
        other = generator.randrange(len(text) + 1)
        new = generator.choice([generator.choice(FRAGMENTS)] * 3 + ["", text[other : other + 12]])
        text = text[:at] + new + text[at + generator.choice([0, 0, 1, 1, 2, 9]) :]
    return text


@pytest.mark.parametrize("seed", range(4))
def test_mutations(seed):
    generator = random.Random(seed)
    valid = 0
    for _ in range(int(os.environ.get("PACKEDFMT_MUTATIONS", "600"))):
        value, name = generator.choice(USUAL_VALUES), generator.choice(["A", "A", "_G"])
        text = term(f"cf(A0,'P'(A0,A1)), cf(A1,q(A1,{value}))", "dep(A0,[A1],[A2])", "roots([A0])")
        if generator.random() < 0.5:
            text = mutated(generator, text.replace("A", name))
        else:
            text = text.replace(f"A1,{value}", f"A1,{mutated(generator, value)}")
        step = generator.choice([3, 50, WHOLE, WHOLE])
        valid += agreed(f"{term()}\n{text}\n{term()}", step)[2] is None
    assert valid > 30


def test_limits_hold(monkeypatch):
    deps = f"dep(A0,[{','.join(f'A{n + 1}' for n in range(MAX_CONTEXTS))}],[])"
    assert agreed(term() + term(deps=deps))[2][0] == "limit-exceeded"
    uses = ",".join([f"cf(A0,p(A0,{'a' * 2**20}))"] * (MAX_STRING_BYTES // 2**20))
    assert taken(term(uses)) == []
    monkeypatch.setattr(clauses, "MAX_TERM_CHARS", 1000)
    for start in ("packed_rule('", "/*", ""):
        assert agreed(term() + start + " " * 5000 + term(), 100)[2][0] == "limit-exceeded"


def test_a_long_clause_is_not_parsed_over_and_over(monkeypatch, declined):
    offered = []

    def counting(builder, text, start):
        offered.append(len(text) - start)
        return kernel.read_packs(builder, text, start)

    monkeypatch.setattr(packed, "read_packs", counting)
    data = written([star(2), star(2000), star(2)])
    assert len(outcome(packed.read_batches, data, 100)[1]) == 3
    assert (sum(offered) < 2 * len(data), declined) == (True, [])


def test_a_full_batch_is_handed_over(tmp_path):
    some = [star(1000), star(2)] * 150
    (tmp_path / "a.pl.gz").write_bytes(gzip.compress(kernel_written(some, Header()), 1))
    with open_input(tmp_path / "a.pl.gz") as file:
        found = list(packed.read_batches(file)[1])
    assert [batch.ids for batch in found] == [batch.ids for batch in batches(some)]
    assert len(found) > 1


def test_packs_come_out_of_a_pipe_as_they_arrive():
    reading, writing = os.pipe()
    facts = [term(), term("cf(A0,A0=a)"), term(), term()[:-1] + " .\n"]
    os.write(writing, facts[0].encode())
    with InputFile(RawInput(io.FileIO(reading), owned=True), "pipe", rereadable=False) as file:
        found = packed.read_batches(file)[1]
        assert len(next(found)) == 1
        for fact in facts[1:]:
            os.write(writing, fact.encode())
            assert len(next(found)) == 1
        os.close(writing)
        assert list(found) == []
