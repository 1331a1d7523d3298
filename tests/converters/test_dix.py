"""Importing Apertium dictionaries and writing them back, held to lttoolbox."""

import gzip
import lzma
import random

import pytest
from packedfmt.converters import dix
from packedfmt.converters.dix import paradigms

import packedfmt
from apertium import (
    EXAMPLE,
    PL,
    SG,
    N,
    V,
    dictionary,
    lines,
    lttoolbox,
    pair,
    read,
    written,
)
from packedfmt import PackedError
from packedfmt._base.refusals import leaving_out
from packedfmt.cli import main
from packedfmt.commands import convert
from packedfmt.tools.alignment.dictionary import read_dictionary

NUMBER = f"""<pardef n="number">{pair(SG, SG)}{pair(PL, PL, 'r="LR"')}{pair(PL, SG, 'r="RL"')}
    {pair("x", "x", 'i="yes"')}</pardef>"""
NOUN = f'<pardef n="noun"><e><i>{N}</i><par n="number"/></e><e vl="a"><i>{V}</i></e></pardef>'
DIGITS = '<pardef n="digits"><e><re>[0-9]+</re></e><e><i>none</i></e></pardef>'
EVERYTHING = dictionary(
    pair(f"Hund{N}", f"dog{N}"),
    pair(f"Hund{N}", f"dog{N}"),
    f"<e><re>[a-z&lt;]+\\.</re><i>{N}</i></e>",
    pair("Katze", "cat", 'c="a &quot;pet&quot;" slr="1"', '<par n="noun"/>'),
    pair("Kater", "cat", 'r="LR" w=".5"', '<par n="noun"/>'),
    f"<!-- {pair('nicht', 'not')} -->",
    pair(f"alt{N}", f"old{N}", 'i="yes"'),
    pair(f"auf<b/>geben{V}", f"give<g><b/>up</g>{V}"),
    pair(f"ab geben{V}", f"hand{V}<g><b/>in</g>"),
    pair('zu<s n="pr"/><j/>der<s n="det"/>', f"to{N}<j/>the{N}<j/>x{N}"),
    pair(f"doch{N}", "", 'r="LR"'),
    pair(f"Farbe{N}", f"color{N}", 'vr="us"'),
    pair(f"Gehweg{N}", f"pavement{N}", 'alt="uk"'),
    pair(f"a/b#+&amp;&lt;n&gt;{N}", f"<a/>c<b/>/d{N}"),
    f"<e><i>a</i><i>/b</i><ig><b/>c</ig><i>{N}</i></e>",
    f'<e><par n="digits"/><i>{N}</i></e>',
    '</section><section id="final" type="inconditional">',
    f"<e><i>.{N}</i></e>",
    pardefs=NUMBER + NOUN + DIGITS,
)


@pytest.fixture
def lt(tmp_path):
    return lttoolbox(tmp_path)


def test_entries_are_rules():
    header, packs = read(EXAMPLE.read_text())
    assert lines(packs)[::3] == [
        "rule([pred(n(0),'Hund'),tag1(n(0),n),tag2(n(0),sg)],"
        "[pred(n(0),dog),tag1(n(0),n),tag2(n(0),sg)]).",
        "rule([pred(n(0),aufgeben),tag1(n(0),vblex)],"
        "[pred(n(0),'give up'),tail(n(0),' up'),tag1(n(0),vblex)]).",
    ]
    assert [pack.id for pack in packs] == ["main"] * 4
    assert (dict(packs[2].scores), dict(packs[2].notes)) == ({"dix:w": "2.5"}, {"dix:r": "LR"})
    assert packs[0].notes["dix:<e>"].startswith(f"<e><p><l><pred/>{N}</l><r><pred/>{N}</r>")
    assert header.description.score_columns == ("dix:w",)
    assert written(packs, header) == EXAMPLE.read_text()


def test_joined_units_are_one_rule():
    assert lines(read(dictionary(pair(f"zu{V}<j/>der{N}", "to<j/>the")))[1]) == [
        "rule([pred(n(0),zu),tag1(n(0),v),joined(n(0),n(1)),pred(n(1),der),tag1(n(1),n)],"
        "[pred(n(0),to),joined(n(0),n(2)),pred(n(2),the)])."
    ]


def test_patterns_and_ignored_entries_are_no_rules():
    text = "".join(lines(read(EVERYTHING)[1]))
    assert "Hund" in text
    assert not [found for found in ["0-9", "a-z", "old", "nicht"] if found in text]


def test_a_pattern_in_a_paradigm_leaves_its_other_pairs(lt):
    only = '<pardef n="only"><e><re>x+</re></e></pardef>'
    outer = '<pardef n="outer"><e><par n="digits"/><i>!</i></e><e><par n="only"/></e></pardef>'
    text = dictionary(
        pair("a", "b", more='<par n="outer"/>'),
        pair("c", "d", more='<par n="only"/>'),
        pardefs=DIGITS + only + outer,
    )
    header, packs = read(text)
    assert lines(packs) == ["rule([pred(n(0),'anone!')],[pred(n(0),'bnone!')])."]
    assert lt.expand(written(packs, header)) == lt.expand(text)


@pytest.mark.parametrize("suffix", ["zarr", "zip", "packed", "pl", "jsonl", "dix"])
def test_everything_comes_back(lt, tmp_path, suffix):
    (tmp_path / "in").write_bytes(gzip.compress(EVERYTHING.encode()))
    convert(tmp_path / "in", tmp_path / f"kept.{suffix}", workers=1)
    convert(tmp_path / f"kept.{suffix}", tmp_path / "back.dix")
    back = (tmp_path / "back.dix").read_text()
    assert read(back) == read(EVERYTHING)
    for flags in [(), ("-a", "uk", "-l", "a", "-r", "us")]:
        assert lt.expand(back, *flags) == lt.expand(EVERYTHING, *flags)
    lt.validate(back)


def test_a_paradigm_that_lost_a_rule_is_written_out(lt):
    header, packs = read(EVERYTHING)
    left = [p for p in packs if not (p.notes.get("dix:r") == "RL" and "Katze" in lines([p])[0])]
    expected = [line for line in lt.expand(EVERYTHING) if not line.startswith("Katze<n><pl>:<:")]
    assert len(left) == len(packs) - 1
    assert sorted(lt.expand(written(left, header))) == sorted(expected)


def random_dictionary(rng):
    def entry(known, start="", directions=("", "", 'r="LR"', 'r="RL"')):
        parts = [
            f'<par n="p{rng.randrange(known)}"/>'
            if known and rng.random() < 0.6
            else f"<p><l>{rng.choice(['a', 'b<b/>', N])}</l><r>{rng.choice(['c', '', V])}</r></p>"
            for _ in range(rng.randint(1, 2))
        ]
        return f"<e {rng.choice(directions)}>{start}{''.join(parts)}</e>"

    # lt-comp goes wrong on a paradigm that is empty in one direction.
    both_ways = [entry(n, directions=[""]) for n in range(3)]
    pardefs = [f'<pardef n="p{n}">{both_ways[n]}{entry(n)}</pardef>' for n in range(3)]
    return dictionary(*(entry(3, f"<i>{n}</i>") for n in range(6)), pardefs="".join(pardefs))


@pytest.mark.parametrize("seed", range(10))
def test_nested_paradigms_give_the_pairs_that_lt_comp_compiles(lt, seed):
    text = random_dictionary(random.Random(seed))
    header, packs = read(text)
    assert lt.expand(written(packs, header)) == lt.expand(text)
    # Without the header's paradigms, each pair is an entry of its own.
    flat = written(packs)
    assert "<par " not in flat
    for direction in "lr", "rl":
        assert lt.compiled_pairs(flat, direction) == lt.compiled_pairs(text, direction) != set()


def test_variants_and_weights_combine_along_a_paradigm():
    inner = pair("a", "a", 'vr="x y" w="1"') + pair("b", "b", 'vr="z"') + pair("c", "c", 'alt="q"')
    entry = pair("w", "w", 'vr="y" alt="p" w="0.5"', '<par n="p"/>')
    packs = read(dictionary(entry, pardefs=f'<pardef n="p">{inner}</pardef>'))[1]
    assert [(p.scores["dix:w"], p.notes.get("dix:vr"), p.notes.get("dix:r")) for p in packs] == [
        ("1.5", "y", None),
        ("0.5", None, "RL"),
    ]


def test_a_second_definition_adds_to_a_paradigm(lt):
    pardefs = "".join(f'<pardef n="p">{pair(tag, tag)}</pardef>' for tag in (SG, PL))
    text = dictionary(pair("a", "b", more='<par n="p"/>'), pardefs=pardefs)
    assert lt.expand(written(read(text)[1])) == lt.expand(text) == ["a<sg>:b<sg>", "a<pl>:b<pl>"]


def test_joined_dictionaries_keep_their_own_paradigms(lt, tmp_path):
    other = dictionary(
        pair("Maus", "mouse", more='<par n="number"/>'),
        '<e><re>x+</re><par n="number"/></e>',
        pardefs=f'<pardef n="number">{pair(N, V)}</pardef>',
    )
    (tmp_path / "other.dix").write_text(other)
    with pytest.warns(UserWarning, match="mix"):
        convert([EXAMPLE, tmp_path / "other.dix"], tmp_path / "both.dix")
    both = (tmp_path / "both.dix").read_text()
    assert sorted(lt.expand(both)) == sorted(lt.expand(EXAMPLE.read_text()) + lt.expand(other))
    lt.validate(both)


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        ('<e><par n="missing"/></e>', "'missing' is not defined"),
        ("<e><p><l>a</l></p></e>", "one <l> and then one <r>"),
        ("<e><p><r>a</r><l>a</l></p></e>", "one <l> and then one <r>"),
        (pair("a<s/>", "b"), "needs a name"),
        (pair("a<prm/>", "b"), "no <prm> within <l>"),
        (pair("a", "b", more="<e><i>c</i></e>"), "no <e> within <e>"),
        (pair("a", "b", more="stray"), "'stray' stands in <e>"),
    ],
)
def test_a_bad_entry_is_refused_with_its_line_or_counted(entry, cause):
    text = dictionary(pair("x", "y"), entry, pair("z", "y"))
    with pytest.raises(PackedError, match=cause) as caught:
        read(text)
    assert (caught.value.code, caught.value.line) == ("bad-dix", 4)
    with pytest.warns(UserWarning, match="left out"), leaving_out() as left_out:
        assert read(text) == read(dictionary(pair("x", "y"), pair("z", "y")))
    assert left_out.rules == 1


def uses(name, *others):
    return f'<pardef n="{name}"><e>{"".join(f"<par n={o!r}/>" for o in others)}</e></pardef>'


def doubling(first, levels, times=2):
    steps = [uses(f"p{n + 1}", *[f"p{n}"] * times) for n in range(levels)]
    pardefs = f'<pardef n="p0">{first}</pardef>{"".join(steps)}'
    return dictionary(f'<e><par n="p{levels}"/></e>', pardefs=pardefs)


@pytest.mark.parametrize(
    ("text", "cause", "line"),
    [
        (dictionary(pardefs=uses("a", "a")), "a cycle", 2),
        (dictionary(pardefs=uses("a", "b") + uses("b", "a")), "a cycle", 2),
        (doubling(pair("a", "b") * 2, 60), "100,000 pairs from one entry", 3),
        (doubling(pair("a", "b"), 60), "10,000 characters in a pair", 3),
        (doubling(pair("", ""), 2000, 1), "64 levels of paradigms", 3),
        (dictionary(pair("<g>" * 50, "")), "16 levels of elements", 3),
        (dictionary("<e><i>a</e>"), "mismatched tag", 3),
        (dictionary(pair("a", "b"))[:-20], "not well-formed", 4),
        (dictionary(pair("&nbsp;", "b")), "undefined entity", 3),
        ("\n<html/>", "no <html> at the top", 2),
    ],
    ids=lambda value: str(value)[:25],
)
def test_a_bad_dictionary_is_refused(text, cause, line):
    with pytest.raises(PackedError, match=cause) as caught:
        read(text)
    assert caught.value.line == line


def test_many_large_entries_are_refused_before_any_is_expanded(monkeypatch):
    monkeypatch.delattr(paradigms, "_expanded")
    pardefs = f'<pardef n="p">{pair("a", "b") * 300}</pardef>'
    with pytest.raises(PackedError, match="5,000,000 pairs in a dictionary"):
        read(dictionary('<e><par n="p"/><par n="p"/></e>' * 60, pardefs=pardefs))


def test_entities_are_neither_fetched_nor_expanded(tmp_path):
    (own := tmp_path / "own.dtd").write_text('<!ENTITY x "fetched">')
    for subset in [
        '[<!ENTITY y "aa"><!ENTITY x "&y;&y;">]',
        f'[<!ENTITY x SYSTEM "{own.as_uri()}">]',
        f'[<!ENTITY % p SYSTEM "{own.as_uri()}"> %p;]',
        f'SYSTEM "{own.as_uri()}"',
    ]:
        for entry in pair("&x;", "b"), pair("a", "b", 'c="&x;"'):
            with pytest.raises(PackedError, match="entity"):
                read(dictionary(entry, start=f"<!DOCTYPE dictionary {subset}>"))
    start = f'<!DOCTYPE dictionary SYSTEM "{own.as_uri()}">'
    assert read(dictionary(pair("&#228;", "b"), start=start)) == read(dictionary(pair("ä", "b")))


SAVED = EXAMPLE.read_text()


@pytest.mark.parametrize(
    "data",
    [
        SAVED.encode("utf-8-sig"),
        SAVED.encode("utf-16"),
        SAVED.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        SAVED.replace("\n", " \t\r\n").encode(),
        SAVED.replace("\n", "\r").rstrip().encode(),
        b"\n\n" + SAVED.encode(),
        SAVED.partition("\n")[2].encode(),
        SAVED.replace("?>", f"?><!--{'A licence. ' * 900}-->").encode(),
    ],
    ids=range(8),
)
def test_saved_files_are_known_and_read_alike(tmp_path, data):
    (tmp_path / "saved").write_bytes(data)
    with packedfmt.open(tmp_path / "saved") as rules:
        assert list(rules) == read(SAVED)[1]


def test_other_files_are_not_claimed():
    heads = [b"", b"<html>", b"<dictionary-of-x>", b"<!--\tcomment\n", b"% <dictionary>", b"{}"]
    assert not any(map(dix.sniff, heads))


def test_the_aligner_reads_the_lemmas():
    words = read_dictionary(EXAMPLE)
    assert words["dog"] == ["hund", "köter"]
    assert words["aufgeben"] == ["give up", "give", "up"]
    assert "" not in words


@pytest.mark.slow
@pytest.mark.parametrize("name", ["afr-nld", "isl-eng", "kaz-kir", "tur-aze"])
def test_real_dictionaries_come_back(lt, shared, tmp_path, name):
    real = shared / f"data/apertium-dix/{name}.dix.xz"
    convert(real, tmp_path / "kept.zarr", workers=1)
    convert(tmp_path / "kept.zarr", tmp_path / "back.dix")
    original = lzma.decompress(real.read_bytes()).decode()
    assert lt.expand((tmp_path / "back.dix").read_text()) == lt.expand(original)
    convert(tmp_path / "kept.zarr", tmp_path / "kept.packed", compact=True)
    assert (tmp_path / "kept.packed").stat().st_size < len(gzip.compress(original.encode(), 9))


def test_info_shortens_the_layout(capsys):
    assert main(["info", str(EXAMPLE)]) == 0
    (line,) = [line for line in capsys.readouterr().out.splitlines() if "dix:layout" in line]
    assert len(line) <= 110
    assert line.endswith("characters; --json has all)")
