"""Options, scores and notes in packed text, by the reference and by the kernel."""

import io
import random
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from packedfmt import Dep, Header, Pack, Side
from packedfmt.core.kernel.batching import batches, new_builder
from packedfmt.core.kernel.prolog import PackPrinter, read_packs
from packedfmt.core.model.pack import remarked
from packedfmt.core.text import PREAMBLE, packed
from strategies import AWKWARD, or_label_packs, packs
from tests.core.text.test_prolog import term, written
from tests.core.text.test_prolog_kernel import agreed
from tests.core.text.test_prolog_swi import run as run_swipl

TEXTS = [
    *AWKWARD,
    *('it\'s\n100% "so"\r', "*/ /* ).", "\\", "\u2028\x85\ufeff\0", "-*- coding: latin-1 -*-"),
    *("%@packedfmt score(a,1).", "007", ",\n  source(", ":- halt.", "Größe"),
]
SCORES = ["1", "-0.0", ".5", "5.", "+2.1e+06", "1E3", "007", "inf", "-Infinity", "NaN"]
SIDE = Side([Dep(0)], [(0, "pred", 0, "%@packedfmt score(a,1).")])
RICH = Pack(
    "%@packedfmt",
    SIDE,
    scores=zip(dict.fromkeys(TEXTS), SCORES, strict=False),
    notes={text: text for text in TEXTS},
)
OPTIONS = {text: text for text in TEXTS}
texts = st.sampled_from(TEXTS)


def with_comment(comment):
    """The comment is on line 3, in the second pack."""
    return f"{term()}\n" + term().replace("p,", f"p,\n  {comment}\n", 1)


def order(some):
    return [(list(pack.scores), list(pack.notes)) for pack in some]


@settings(max_examples=25)
@given(
    st.lists(
        st.builds(
            remarked,
            packs() | or_label_packs(),
            st.dictionaries(texts, st.sampled_from(SCORES), max_size=3),
            st.dictionaries(texts, texts, max_size=2),
        ),
        max_size=3,
    ),
    st.dictionaries(texts, texts, max_size=2),
    st.sampled_from([7, 2**18]),
)
def test_round_trip(some, options, step):
    header = Header(features=("or-labels",), options=options)
    data, file = written(some, header), io.BytesIO()
    packed.write_batches(file, header, batches(some))
    assert file.getvalue() == data
    assert packed.sniff(data)
    read = agreed(data, step)
    assert read == (header, some, None)
    assert order(read[1]) == order(some)


@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r", b" \t\n"])
@pytest.mark.parametrize("some", [[], [RICH, Pack("plain", SIDE), RICH]])
def test_any_text_stays_text_however_the_file_is_saved(some, line_end):
    header = Header(options=OPTIONS)
    data = written(some, header).rstrip().replace(b"\n", line_end)
    assert agreed(data) == agreed(b"\xef\xbb\xbf" + data, 61) == (header, some, None)


def test_the_kernel_itself_reads_and_writes_them():
    some = [remarked(RICH, {"a": "1", "": "-2.5e3"}, RICH.notes), Pack("plain", SIDE)] * 2
    text, builder = written(some).removeprefix(PREAMBLE), new_builder()
    assert read_packs(builder, text, 0)[0] == len(text.rstrip())
    batch = builder.batch()
    assert list(batch.packs()) == some
    assert list(PackPrinter().texts(batch)) == [text]


def test_the_readers_agree_on_any_small_damage():
    pack = remarked(RICH, {"a": "1.5", "b": "2"}, {"a": "it's", "b": "c"})
    text, chance = written([pack, pack]).decode(), random.Random(15)
    start = text.rindex("packed_rule")
    for _ in range(600):
        at = chance.randrange(start, text.rindex("  source("))
        piece = chance.choice(["", *"ab'\\%\n\r ,).é1e-", "score", "/*", "\\x41\\"])
        agreed(
            text[:at] + piece + text[at + chance.choice([0, 1, 1, 4]) :], chance.choice([97, 999])
        )


def test_a_set_without_any_has_no_comment():
    assert b"%" not in written([Pack("p", Side([Dep(0)]))])


@pytest.mark.parametrize(
    "comment",
    [
        "% @packedfmt score(a,1).",
        "%%@packedfmt score(a,1).",
        "% see %@packedfmt score(a,1).",
        "/* %@packedfmt score(a,1).\n %@packedfmt damaged */",
        "%packedfmt score(a,1).",
        "% score(a,1).",
    ],
)
def test_an_ordinary_comment_is_none_of_them(comment):
    _, (first, second), error = agreed(f"{comment}\n{with_comment(comment)}\n{comment}")
    assert first == second
    assert (error, second.scores) == (None, {})


def test_they_may_stand_anywhere_in_the_fact():
    text = term().replace("[]).", "[] %@packedfmt  note( 'a b' , 007 ).\n).")
    text = text.replace("(p,", "( %@packedfmt\tscore(s,'1').\np, %@packedfmt score(r,2).\n")
    (pack,) = agreed(text)[1]
    assert (list(pack.scores.items()), pack.notes) == ([("s", "1"), ("r", "2")], {"a b": "007"})


@pytest.mark.parametrize(
    ("comment", "code"),
    [
        ("%@packedfmt", "syntax-error"),
        ("%@packedfmt score(a,1)", "syntax-error"),
        ("%@packedfmt scroe(a,1).", "syntax-error"),
        ("%@packedfmt score(a,1). more", "syntax-error"),
        ("%@packedfmt score(a,0x1).", "syntax-error"),
        ("%@packedfmt note(a,'open).", "syntax-error"),
        ("%@packedfmt note(A,b).", "syntax-error"),
        ("%@packedfmt note(a,-).", "syntax-error"),
        ("%@packedfmt note(a,é).", "syntax-error"),
        ("%@packedfmt note(a,/*b*/c).", "syntax-error"),
        (r"%@packedfmt note(a,'\q').", "syntax-error"),
        (r"%@packedfmt note(a,'\xD800\').", "bad-string"),
        ("%@packedfmt score(a,high).", "bad-score"),
        ("%@packedfmt score(a,'').", "bad-score"),
        ("%@packedfmt option(a,b).", "unknown-term"),
    ],
)
def test_a_damaged_one_is_refused_with_its_line(comment, code):
    _, before, (found, _, facts) = agreed(with_comment(comment))
    assert (len(before), found, facts["line"]) == (1, code, 3)


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        (with_comment("%@packedfmt note(a,b).\n%@packedfmt note(a,b)."), "bad-score", 4),
        (f"{term()}\n%@packedfmt score(a,1).\n{term()}", "unknown-term", 2),
        (f"{term()}\n\n%@packedfmt note(a,1).", "unknown-term", 3),
        ("%@packedfmt option(a,1).\n%@packedfmt option(a,2).", "unknown-term", 2),
        (":- dynamic(\n%@packedfmt option(a,1).\na).", "unknown-term", 2),
        ("packedfmt(1,\n%@packedfmt note(a,1).\n[]).", "unknown-term", 2),
        (with_comment("%@packedfmt note(a,'cut\\\n')."), "syntax-error", 4),
        (f"{term()}\n%@packedfmt opti", "syntax-error", 2),
    ],
)
def test_a_misplaced_one_is_refused_with_its_line(text, code, line):
    found, _, facts = agreed(text)[2]
    assert (found, facts["line"]) == (code, line)


def test_concatenated_files_warn_only_if_their_options_differ():
    mit, other = (written([RICH], Header(options={"set:licence": v})) for v in ("MIT", "GPL"))
    header = Header(options={"set:licence": "MIT"})
    with warnings.catch_warnings(action="error"):
        assert agreed(mit + mit + mit) == (header, [RICH] * 3, None)
        assert agreed(written([], Header(options={"set:licence": "GPL"})) + mit)[0] == header
    for later in other, written([RICH]), other.removeprefix(PREAMBLE):
        with pytest.warns(UserWarning, match="from here on differ in 'set:licence'") as caught:
            assert agreed(mit + later + later) == (header, [RICH] * 3, None)
        assert len(caught) == 2  # One for each reader.


def test_prolog_sees_the_same_facts(prolog, tmp_path):
    goal = "forall(packed_rule(A,B,C,D), (numbervars(B,0,_), print(p(A,B,C,D)), nl))"
    plain = run_swipl(prolog, tmp_path, written([remarked(RICH, {}, {})]), goal)
    assert plain
    assert run_swipl(prolog, tmp_path, written([RICH], Header(options=OPTIONS)), goal) == plain
