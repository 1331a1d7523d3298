import random

import pytest

from packedfmt import PackedError
from packedfmt.induction import induce
from packedfmt.structures.graph import Graph
from packedfmt.structures.links import parse_links
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.alignment import aligner, model
from packedfmt.tools.alignment.grid import AlignerTree
from places import ROOT

EXAMPLES = ROOT / "examples"
DE, EN = EXAMPLES / "de.conllu", EXAMPLES / "en.conllu"


def flat(*lemmas):
    """The first word, with all others below it."""
    n = len(lemmas)
    return Graph(
        id=None,
        lines=range(n),
        heads=[-1] + [0] * (n - 1),
        relations=["dep"] * n,
        predicates=lemmas,
        features=[()] * n,
    )


def align(pairs, dictionary=None):
    return aligner.align((tuple(map(AlignerTree.of, pair)) for pair in pairs), dictionary)


def links_of(source, target, dictionary=None):
    [links] = align([(source, target)], dictionary)
    return links


def f1(found, file):
    right = total = 0
    for links, line in zip(found, file.read_text().splitlines(), strict=True):
        gold = set(parse_links(line))
        sources, targets = {i for i, _ in gold}, {j for _, j in gold}
        right += len(gold.intersection(links))
        total += len(gold) + sum(i in sources or j in targets for i, j in links)
    return 2 * right / total


def test_spelling_beats_word_order():
    source, target = (
        flat("x", "Präsident", "1984", "Paris"),
        flat("x", "paris", "1984", "president"),
    )
    assert links_of(source, target) == [(0, 0), (1, 3), (2, 2), (3, 1)]


def test_dictionary_beats_word_order():
    source, target = flat("x", "Hund", "Vogel"), flat("x", "bird", "dog")
    assert (1, 2) not in links_of(source, target)
    assert links_of(source, target, {"hund": ["dog"], "vogel": ["bird"]})[1:] == [(1, 2), (2, 1)]


def test_one_word_each():
    assert links_of(flat("犬"), flat("dog")) == [(0, 0)]


def test_nodes_without_a_predicate_get_no_link():
    assert links_of(flat(None, "Anna"), flat(None, "Anna")) == [(1, 1)]
    assert links_of(flat(None), flat(None)) == []


def test_no_pairs():
    assert list(align([])) == []


def test_what_one_block_learns_serves_the_next(monkeypatch):
    chance = random.Random(1)
    pairs, expected = [], []
    for _ in range(301):
        words = chance.sample(range(30), 5)
        order = [0, *chance.sample(range(1, 5), 4)]
        target = flat(*(chr(0x4E00 + words[at]) for at in order))
        pairs.append((flat(*(chr(0xAC00 + 28 * word) for word in words)), target))
        expected.append(sorted((i, j) for j, i in enumerate(order)))
    monkeypatch.setattr(aligner, "BLOCK_CELLS", 100 * 65)  # The last pair is a block of its own.
    monkeypatch.setattr(model, "_REMEMBERED", 40)
    assert links_of(*pairs[-1]) != expected[-1]
    assert list(align(pairs))[-1] == expected[-1]


@pytest.mark.parametrize("target_words", [1, 60])
def test_long_sentences_are_cut_up(monkeypatch, target_words):
    monkeypatch.setattr(aligner, "PIECE_CELLS", 16)
    monkeypatch.setattr(aligner, "BLOCK_CELLS", 40)
    words = [chr(0x4E00 + at) for at in range(60)]
    pairs = [(flat(*words), flat(*words[-target_words:])), (flat("a"), flat("a"))]
    long, short = align(pairs)
    assert long == [(60 - target_words + j, j) for j in range(target_words)]
    assert short == [(0, 0)]


def test_twelve_pairs_are_enough():
    found = []
    assert len(list(induce(DE, EN, on_links=found.append))) == 12
    assert f1(found, EXAMPLES / "de-en.align") > 0.85


@pytest.mark.parametrize(
    ("corpus", "least"), [("pud-en-fr", 0.87), ("cdt-da-en", 0.83)], ids=["pud", "cdt"]
)
def test_against_links_that_people_made(shared, corpus, least):
    _, source, target = corpus.split("-")
    folder = shared / "data" / corpus
    with open_trees(folder / f"{source}.conllu") as a, open_trees(folder / f"{target}.conllu") as b:
        found = list(align(zip(a.graphs(), b.graphs(), strict=True)))
    assert f1(found, folder / f"{source}-{target}.align") > least
    for links in found:
        assert len({i for i, _ in links}) == len({j for _, j in links}) == len(links)


def test_written_links_give_the_same_packs(cli, tmp_path):
    links = tmp_path / "links.gz"
    first = cli("induce", DE, EN, "--write-links", links, "-o", "-", env={"PYTHONHASHSEED": "1"})
    assert cli("induce", DE, EN, "--align", links, "-o", "-").stdout == first.stdout
    piped = cli("induce", "-", EN, "-o", "-", stdin=DE.read_bytes(), env={"PYTHONHASHSEED": "2"})
    assert piped.stdout == first.stdout


def test_dictionary_from_a_pipe_in_either_order(cli, tmp_path):
    flags = "--dictionary", "-", "--write-links", "-", "-o", tmp_path / "out.packed"
    done = cli("induce", DE, EN, *flags, stdin=b"we\twir\nlike\tgern\nswim\tschwimmen\n")
    lines = done.stdout.decode().splitlines()
    assert lines[7] == "0-0 1-3 2-1 3-4"
    assert "0-0" in lines[8].split()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--align a --dictionary words", b"do nothing"),
        ("--align a --write-links b", b"do nothing"),
        ("--write-links ./out.packed", b"places of their own"),
        ("--dictionary words --write-links words --force", b"is an input"),
    ],
)
def test_bad_usage(cli, tmp_path, flags, message):
    (tmp_path / "words").write_text("a\tb\n")
    done = cli("induce", DE, EN, "-o", "out.packed", *flags.split(), code=2, cwd=tmp_path)
    assert message in done.stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["a\tb\n"]


def test_a_failure_leaves_no_links(cli, tmp_path):
    short = EN.read_bytes().split(b"\n\n")[0]
    flags = "--write-links", "links", "-o", "out.packed"
    done = cli("induce", DE, "-", *flags, stdin=short, code=1, cwd=tmp_path)
    assert b"has 12 sentences and <stdin> has 1 sentence; the first" in done.stderr
    assert not list(tmp_path.iterdir())


def test_library_refusals(tmp_path):
    with pytest.raises(ValueError, match="built-in aligner"):
        next(induce(DE, EN, EXAMPLES / "de-en.align", dictionary="words"))
    (tmp_path / "twice").write_bytes(EN.read_bytes() * 2)
    with pytest.raises(PackedError, match=r"has 12 sentences and .* has 24"):
        next(induce(DE, tmp_path / "twice"))
