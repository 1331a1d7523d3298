"""Packed text as editors, compressors and SWI-Prolog save it, through the command line."""

import gzip
import lzma
from collections import Counter
from pathlib import Path

import pytest
import zstandard

import packedfmt
from packedfmt import Dep, Pack, Side
from packedfmt.core.text import PREAMBLE
from places import ROOT
from tests.cli.test_cli import run  # noqa: F401
from tests.core.text.test_prolog import read, term, written
from tests.core.text.test_prolog_swi import EACH
from tests.core.text.test_prolog_swi import run as run_swipl

EXAMPLES = ROOT / "examples"
WORDS = ["größe", "été", "it's", "a\\", "A1", "_", "007", "[", "]).", "% no", "/*", "a\r\nb"]
PACKS = [
    Pack(name, Side([Dep(0, [1])], [(0, "é", 0, 1), *((1, "pred", 1, word) for word in WORDS)]))
    for name in ("süß", "2")
]
TEXT = written(PACKS).decode()
BODY = TEXT.removeprefix(PREAMBLE.decode())
LATIN_1 = ":- encoding(iso_latin_1).\n"
EMACS = "% -*- coding: iso-8859-1 -*-\n"
LONG_COMMENT = "% it's a long licence.\n" * 400

ENCODED = {
    "utf-8": (TEXT, "utf-8"),
    "no preamble": (BODY, "utf-8"),
    "mark": (TEXT, "utf-8-sig"),
    "utf-16": (TEXT, "utf-16"),
    "utf-16 unmarked": (TEXT, "utf-16-be"),
    "utf-32": (TEXT, "utf-32"),
    "latin-1": (LATIN_1 + BODY, "latin-1"),
    "latin-1 by emacs": (EMACS + BODY, "latin-1"),
    "latin-1 after a comment": (LONG_COMMENT + LATIN_1 + BODY, "latin-1"),
    "latin-1 after a dotted directive": (":- writeln('v1.0. ok').\n" + LATIN_1 + BODY, "latin-1"),
    "latin-1 after a flag": (":- X = 1.5, a/1 \\= X. % it's\n" + LATIN_1 + BODY, "latin-1"),
    "latin-1 in a query": (LATIN_1.replace(":-", "?-") + BODY, "latin-1"),
    "latin-1 by its iso name": (":- encoding('ISO-8859-1').\n" + BODY, "latin-1"),
    "not latin-1": (LATIN_1 + BODY, "utf-8"),
    "not latin-1 by emacs": (EMACS + TEXT, "utf-8"),
    "not latin-1 but utf-16": (LATIN_1 + BODY, "utf-16"),
}
COMPRESSORS = [bytes, gzip.compress, lzma.compress, zstandard.compress]


@pytest.fixture
def convert(run):  # noqa: F811
    def convert(data, code=0):
        Path("saved").write_bytes(data)
        return run("convert", "saved", "-o", "-", code=code)

    return convert


@pytest.mark.parametrize(("text", "encoding"), ENCODED.values(), ids=ENCODED)
def test_every_way_to_save_gives_the_same_packs(convert, text, encoding):
    for end in "\n", "\r\n", "\r":
        for lines in text, text.rstrip():
            for compress in COMPRESSORS:
                data = compress(lines.replace("\n", end).encode(encoding))
                assert convert(data) == TEXT.encode()


@pytest.mark.parametrize("encoding", ["", "latin-1", "utf-16"])
def test_the_locale_changes_nothing(cli, encoding):
    env = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    env["PYTHONIOENCODING"] = encoding
    done = cli("convert", "-", "-o", "-", stdin=gzip.compress(TEXT.encode("utf-16")), env=env)
    assert done.stdout == TEXT.encode()


def test_prolog_as_people_type_it(convert):
    text = r"""/* it's */ 'packed_rule'( p , % the id's
        source( [ dep(A0,[_,],[]), ] , [
          cf(A0, größe(A0, 言語)), cf(A0, p(A0, 'it''s\x5c\')), cf(A0, p(A0, '\101\\
')), cf(A0, p(A0, 007)), cf(A0, p(A0, '_')), cf(A0, p(A0, [])), cf(A0, p(A0, _)),
        ]), target([],[]), [] ) ."""
    values = ["it's\\", "A", "007", "_", "[]", 2]
    constraints = [(0, "größe", 0, "言語"), *((0, "p", 0, value) for value in values)]
    assert convert(text.encode()) == written([Pack("p", Side([Dep(0, [1])], constraints))])


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "latin-1"])
def test_an_open_quote_has_one_place_however_it_is_saved(run, end, encoding):  # noqa: F811
    text = LATIN_1 + "% é\npacked_rule(süß, 'open,\n  'b').\n"
    Path("saved").write_bytes(gzip.compress(text.replace("\n", end).encode(encoding)))
    assert "saved:3:18: this quote is not closed" in run("count", "saved", code=1)


# At this length, a reader that took quadratic time would need hours.
LONG = 2**20


@pytest.mark.parametrize(
    ("start", "piece", "words"),
    [
        ("'", "\\'", "1:13: this quote is not closed"),
        ('"', '\\"', "1:13: this quote is not closed"),
        ("", "\\'", "1:14: this quote is not closed"),
        ("'", "''", "1:13: this quote"),
        ("", "/* ", "1:13: this comment is never closed"),
        ("", "[", "1:77: more than 64 levels"),
        ("", "cf(A,", "more than 64 levels"),
        ("", "dep(A,[", "more than 64 levels"),
    ],
)
def test_long_faults_are_refused(run, start, piece, words):  # noqa: F811
    Path("saved").write_text(f"packed_rule({start}{piece * (LONG // len(piece))}).\n")
    assert words in run("count", "saved", code=1)


def test_long_comments_and_many_quotes_are_read(convert):
    text = f"/*{'*' * LONG}*/%{'%' * LONG}\n" + term("cf(A0,p(A0,'" + "''" * LONG + "'))")
    [pack] = read(convert(text.encode()))
    assert pack.source.constraints[0].value == "'" * LONG


@pytest.mark.parametrize("locale", ["C", "C.UTF-8"])
@pytest.mark.parametrize(
    ("goal", "renames"),
    [
        ("listing(packed_rule)", False),
        ("listing(packed_rule, [variable_names(generated)])", True),
        (EACH.format("portray_clause(T)"), True),
        (EACH.format("writeq(T), writeln('.')"), True),
        (EACH.format("write_canonical(T), writeln('.')"), True),
        (EACH.format("numbervars(T,0,_), writeq(T), writeln('.')"), True),
    ],
)
def test_swi_prolog_keeps_each_packs_rules(run, prolog, tmp_path, goal, renames, locale):  # noqa: F811
    """Renamed variables are numbered by first appearance, which may reorder a pack's rules."""
    de, en, links = (EXAMPLES / name for name in ("de.conllu", "en.conllu", "de-en.align"))
    run("induce", de, en, "--align", links, "-o", "ours.pl")
    side = Side([Dep(2, [0, 1])], [(c, "pred", c, word) for c, word in enumerate("abc")])
    text = Path("ours.pl").read_bytes() + written([Pack("top last", side)])
    Path("theirs.pl").write_bytes(run_swipl(prolog, tmp_path, text, goal, locale))
    with packedfmt.open("theirs.pl") as rules:
        theirs = list(rules)
    with pytest.warns(UserWarning, match="the options from here on differ"):
        ours = read(text)
    # In an ASCII locale, `listing` finds no names for a pack with other characters.
    renames = renames or locale == "C"

    def lines(packs, gather):
        return [(pack.id, gather(map(str, pack.rules(max_size=4)))) for pack in packs]

    assert lines(theirs, Counter) == lines(ours, Counter)
    assert (lines(theirs, list) != lines(ours, list)) == renames
