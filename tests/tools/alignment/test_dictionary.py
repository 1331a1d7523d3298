import gzip
import lzma

import pytest

from packedfmt import PackedError
from packedfmt.tools.alignment import dictionary

TABLE = "Hund\tdog\nBrücke\tbridge\n"


@pytest.fixture
def read(tmp_path):
    def run(content):
        path = tmp_path / "words"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return {word: set(found) for word, found in dictionary.read_dictionary(path).items()}

    return run


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        TABLE.encode("utf-16"),
        TABLE.replace("\n", "\r\n").encode("utf-8-sig"),
        gzip.compress(TABLE.encode(), mtime=0),
        lzma.compress(TABLE.encode()),
        "My words\n\n# animals\nHund \t dog\t\t\n\t\nKatze\t\nBru\u0308cke\tBRIDGE",
        'sep=;\n"Hund";"dog"\n;\nBrücke;bridge\n',
        'Hund, "dog"\nBrücke,bridge\n',
        "# Version :: 1\nHund {m} [zool.] :: dog\nBrücke {f} (aus (Stein; Holz)) :: bridge\n",
        "Hund dog\nBrücke   bridge\n",
        "A list of words\nHund dog 0.9\nBrücke (f) bridge\n",
        "Hund\tdog\tnoun\nKatze\t\tnoun\nBrücke\tbridge\tover water, mostly\n",
        "1\tHund\tdog\n2\tBrücke\tbridge\n",
        "\tHund {m}\tdog (animal, pet)\n\tBrücke\tbridge [arch.]\n",
        "Hund = dog\nBrücke = bridge\n",
        "Hund\tn.\tdog\nBrücke\tnoun\tbridge\n",
        "Hund\tm\tdog\nBrücke\tf.\tbridge\n",
        "Hund\tNN\tdog\tNN\nBrücke\tNN\tbridge\tNN\n",
        "Hund: dog (animal, pet)\nBrücke: bridge (road, rail)\n",
        "Hund=dog\nBrücke=bridge\n",
        "Hund|dog\nBrücke | bridge\n",
        "Hund -> dog\nBrücke->bridge\n",
        "Hund => dog\nBrücke => bridge\n",
    ],
    ids=range(23),
)
def test_however_it_is_saved(read, content):
    expected = {"hund": {"dog"}, "dog": {"hund"}, "brücke": {"bridge"}, "bridge": {"brücke"}}
    assert read(content) == expected


@pytest.mark.parametrize("space", [" ", "\xa0"])
def test_ding_parts_synonyms_and_fillers(read, space):
    text = (
        "Tasse {f}; Becher {m} | Tassen {pl} :: cup; mug [Br.] | cups\n"
        "jdm./etw. folgen {vi} :: to follow sb./sth.\n"
        "sich irren {vr} :: to err\n"
        "zu :: to | towards\n"
        "Seite {f} /S./ :: page /p./ <paige>\n"
    )
    found = read(text.replace(" ", space))
    assert found["tasse"] == found["becher"] == {"cup", "mug"}
    for word, translation in [
        ("tassen", "cups"),
        ("folgen", "follow"),
        ("irren", "err"),
        ("zu", "to"),
        ("seite", "page"),
    ]:
        assert found[word] == {translation}


@pytest.mark.parametrize(
    "entry",
    [
        "Weg\tway, path",
        "Weg\tway; path (narrow)",
        "Weg\tway/path",
        'Weg,"way, path"',
        "Weg way, path",
    ],
)
def test_synonyms_in_a_cell(read, entry):
    mark = entry[3]
    assert read(f"Tor{mark}gate\n{entry}\n")["weg"] == {"way", "path"}


def test_commas_that_part_no_synonyms(read):
    found = read("tausend\t1,000\nKomma\t,\nTor\tgate\n")
    assert (found["tausend"], found["komma"]) == ({"1,000"}, {","})


def test_quotes_and_compounds(read):
    found = read('„\t"\nHausschlüssel\thouse key\n"a""b"\tc\n')
    assert found["„"] == {'"'}
    assert found["hausschlüssel"] == {"house key", "house", "key"}
    assert found["c"] == {'a"b'}


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("", None),
        ("Hund dog\nKatze cat\nHausschlüssel house key\n", 3),
        ("Hund\n", 1),
        (TABLE + "Katze\n", 3),
        ("a :: b\nc :: d\ne\n", 3),
        ("a :: b :: c\n", 1),
    ],
)
def test_refusals(read, content, line):
    with pytest.raises(PackedError) as caught:
        read(content)
    assert (caught.value.code, caught.value.line) == ("bad-dictionary", line)
    assert caught.value.path.endswith("words")


def test_limit_counts_phrases_too(read, monkeypatch):
    monkeypatch.setattr(dictionary, "MAX_WORD_PAIRS", 3)
    with pytest.raises(PackedError, match="more than 3 pairs"):
        read("a a; b b :: c c; d d\n")


@pytest.mark.parametrize("mark", "\t;,")
@pytest.mark.parametrize(
    "row",
    [
        'Weg@"way\npath"',
        '"Weg\n(m)"@"way,\n\npath\n"',
        'Weg@"\nway\npath"',
        '"way\npath"@Weg',
        'Weg@way/path@"a ""narrow""\nroad, or\n# a track"',
    ],
)
def test_line_breaks_in_a_quoted_cell(read, row, mark):
    found = read(f"Tor@gate\r\n{row}\r\nDach@roof\r\n".replace("@", mark))
    assert found["weg"] == {"way", "path"}
    assert set(found) == {"tor", "gate", "weg", "way", "path", "dach", "roof"}


@pytest.mark.parametrize("mark", "\t;")
@pytest.mark.parametrize("last", ['“@"', '"@“', '"a@b', "a@b"])
def test_quotes_as_words_join_no_rows(read, last, mark):
    found = read(f'„@"\nTor@gate\n{last}\n'.replace("@", mark))
    assert (found["„"], found["tor"]) == ({'"'}, {"gate"})
