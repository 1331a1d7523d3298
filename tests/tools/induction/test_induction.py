"""`induce` as it is used: options, large sentences, batches and bad input."""

import pickle
from pathlib import Path

import pytest

from packedfmt import Pack, PackedError
from packedfmt._base import memo
from packedfmt._base.input import open_input
from packedfmt.induction import Options, induce
from packedfmt.structures.link_files import LinkFile
from packedfmt.structures.links import LinkOptions
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.induction import batches
from places import ROOT

EXAMPLES = [ROOT / "examples" / name for name in ("de.conllu", "en.conllu", "de-en.align")]


def tree(*words, sent_id=None):
    """A sentence of words written as `lemma head relation`, with DEPS as a fourth part."""
    text = f"# sent_id = {sent_id}\n" if sent_id else ""
    for number, word in enumerate(words, 1):
        lemma, head, relation, deps = [*word.split(), "_"][:4]
        text += f"{number}\t{lemma}\t{lemma}\t_\t_\t_\t{head}\t{relation}\t{deps}\t_\n"
    return text + "\n"


def chain(words):
    return tree(*(f"w {head} dep" for head in range(words)))


@pytest.fixture
def induced(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(source, target, links, **options):
        for name, text in (("source", source), ("target", target), ("links", links)):
            Path(name).write_bytes(text.encode())
        return list(induce("source", "target", "links", options=Options(**options)))

    return run


@pytest.fixture
def refused(induced):
    def run(*texts):
        with pytest.raises(PackedError) as caught:
            induced(*texts)
        return caught.value

    return run


def lines(pack):
    return [str(rule) for rule in pack.rules()]


def test_the_examples():
    packs = list(induce(*EXAMPLES))
    assert [pack.id for pack in packs] == [f"s{n}" for n in range(1, 13)]
    # A root has the product of 1 + its optional dependents' rules. Function words are roots too.
    assert [pack.count() for pack in packs[:3]] == [
        2 * 2 + 1 + 1,  # jagen, Hund, Katze
        3 * 2 + 2 + 1 + 1 + 1 + 1,  # lesen, Mann, der, alt, Buch, ein
        2 * 2 + 1 + 1 + 1 + 1 + 1,  # spielen, Kind, der, Garten, in, der
    ]
    assert str(packs[0].rule(0)) == (
        "rule([pred(n(0),jagen),upos(n(0),'VERB'),'Tense'(n(0),'Pres'),nsubj(n(0),X0),obj(n(0),X1)],"
        "[pred(n(0),chase),upos(n(0),'VERB'),'Tense'(n(0),'Pres'),nsubj(n(0),X0),obj(n(0),X1)])."
    )


def test_choosing_punctuation_and_obligatory_relations(induced):
    sentence = tree("a 0 root", "b 1 obl:in", "c 1 pnct", "d 1 det")
    texts = sentence, sentence, "0-0 1-1 2-2 3-3"
    assert induced(*texts)[0].source.deps == ((0, (1, 2), (3,)),)
    (pack,) = induced(*texts, punctuation=["pnct"], obligatory=["obl"])
    assert pack.source.deps == ((0, (2,), (1,)),)
    assert "pnct" not in str(pack)


def test_optional_unaligned_words_as_in_the_papers_figure_7(induced):
    source = tree("vielfalt 0 root", "union 1 gen", "eur 2 adj")
    target = tree("diversity 0 root", "of 1 adj", "eu 2 obj")
    assert induced(source, target, "0-0 1-2")[0].count() == 3
    (pack,) = induced(source, target, "0-0 1-2", optional_unaligned=True)
    assert pack.target.deps == ((0, (3,), ()), (3, (1,), ()))
    assert pack.count() == 6
    # The edge to `of` leaves a variable, as it has a link below it. That to `eur` vanishes.
    first, *_, without_eur, _ = lines(pack)
    assert first == "rule([pred(n(0),vielfalt),gen(n(0),X0)],[pred(n(0),diversity),adj(n(0),X1)])."
    assert without_eur == "rule([pred(n(0),union)],[pred(n(0),eu)])."


def test_enhanced_edges_share_nodes_and_close_cycles(induced):
    sentence = tree("man 0 root 0:root|2:nsubj", "sleep 1 acl 1:acl:relcl")
    (pack,) = induced(sentence, sentence, "0-0 1-1", enhanced=True)
    sides = [
        "[pred(n(0),man),acl(n(0),X0)]",
        "[pred(n(0),man),acl(n(0),n(1)),pred(n(1),sleep),nsubj(n(1),n(0))]",
        "[pred(n(0),sleep),nsubj(n(0),X0)]",
    ]
    assert lines(pack) == [f"rule({side},{side})." for side in sides]


def test_options_for_the_header():
    assert Options(enhanced=True, punctuation=[]).for_header() == {
        "enhanced": "true",
        "obligatory": "aux,case,cc,clf,compound:prt,cop,det,fixed,goeswith,mark",
        "optional-unaligned": "false",
        "punctuation": "",
    }
    with pytest.raises(TypeError, match="not one str"):
        Options(punctuation="punct")


def test_ids_and_lines_without_links(induced):
    source = chain(2) + tree("a 0 root", sent_id="x y") + chain(2)
    packs = induced(source, source.replace("x y", "other"), "\n0-0\n\n\n \n")
    assert [(pack.id, pack.count()) for pack in packs] == [("1", 1), ("x y", 1), ("3", 1)]
    assert induced("", "", "") == []


def test_the_deepest_sentence(induced):
    words = 8192
    links = " ".join(f"{w}-{w}" for w in range(words))
    (pack,) = induced(chain(words), chain(words), links)
    assert pack == Pack(pack.id, pack.source, pack.target)
    assert pack.count() == words * (words + 1) // 2


def test_packs_past_the_limits(refused):
    error = refused(chain(1) + chain(5000), chain(1) + chain(5000), "\n\n")
    assert str(error).startswith("source:3: pack '2': 9,999 contexts, but the limit is 8,192")
    word = f"\t_\t{'😀' * 2**22}\t_\t_\t_\t0\troot\t_\t_\n"
    assert "bytes of strings" in refused(f"1{word}", f"1{word}", "\n").cause


def test_an_id_with_a_control_character(refused):
    error = refused(tree("a 0 root", sent_id="a\x1bb"), chain(1), "\n")
    assert (error.code, error.path, error.line) == ("bad-id", "source", 1)


def test_batches_stand_on_their_own(monkeypatch):
    whole = list(induce(*EXAMPLES))
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", 2000)
    de, en, de_en = EXAMPLES
    with open_trees(de) as source, open_trees(en) as target, open_input(de_en) as links:
        jobs = [
            pickle.dumps((batches.induce_batch, batch, Options()))
            for batch in batches.cut_batches(source, target, LinkFile(links, LinkOptions()))
        ]
    assert len(jobs) > 2
    assert [pack for work, *args in map(pickle.loads, jobs) for pack in work(*args)] == whole


def test_a_memo_stays_small():
    lengths = memo.Memo(len, len)
    assert all(lengths["x" * n] == n for n in range(2**20, 2**20 + 50))
    assert len(lengths) <= 5


@pytest.fixture(params=[1, batches.BATCH_CHARACTERS])
def any_batch_size(request, monkeypatch):
    monkeypatch.setattr(batches, "BATCH_CHARACTERS", request.param)


@pytest.mark.usefixtures("any_batch_size")
@pytest.mark.parametrize(
    ("counts", "short"), [((2, 3, 3), "source"), ((5, 2, 5), "target"), ((3, 3, 2), "links")]
)
def test_unequal_lengths(refused, counts, short):
    s, t, n = counts
    assert str(refused(chain(1) * s, chain(1) * t, "0-0\n" * n)) == (
        f"{short}: ends too early: source has {s} sentences, target has {t} sentences "
        f"and links has {n} lines [unequal-lengths]"
    )


def test_a_line_of_links_too_many(refused):
    assert "links has 3 lines" in refused(chain(1), chain(1), "0-0\n\n0-0\n\n").cause


@pytest.mark.usefixtures("any_batch_size")
def test_a_missing_sentence_is_not_blamed_on_the_links(refused):
    error = refused(chain(1) + chain(3) + chain(1) * 3, chain(1) * 4, "0-0\n2-2\n" + "0-0\n" * 3)
    assert (error.code, error.path) == ("unequal-lengths", "target")
    assert error.cause.endswith("first out of range on line 2")


@pytest.mark.usefixtures("any_batch_size")
def test_errors_name_their_file_and_line(refused):
    good, links = chain(2) * 3, "0-0\n" * 3
    for texts, place in [
        ((chain(2) * 2 + tree("a 0 root", "b 2 dep"), good, links), "source:8: "),
        ((good, chain(2) + "# text = a\n\n" + chain(2), links), "target:4: "),
        ((good, chain(2) + chain(2).rstrip() + "\n" + chain(2), links), "target:6: "),
        ((good, good, "0-0\n\n0-0 1-2\n"), "links:3: the link 1-2 is out of range"),
    ]:
        assert str(refused(*texts)).startswith(place)


@pytest.mark.parametrize("link", ["0", "0-", "-1-0", "0-0-0", "0:0", "0!0", "0-0,", "٠-٠"])
def test_malformed_links(refused, link):
    error = refused(chain(1), chain(1), f"0-0 {link}\n")
    assert (error.code, error.path, error.line) == ("bad-link", "links", 1)
    assert repr(link) in error.cause


@pytest.mark.parametrize(
    ("links", "ending"),
    [
        ("1-1 2-4\n1-3\n", "the links look 1-based, judging by 3 of them"),
        ("0-0 3-1\n2-0\n", "the links look swapped (target word first), judging by 3 of them"),
        ("1-1 4-2\n3-1\n", "both 1-based and swapped (target word first), judging by 3 of them"),
        ("1-1 2-3 2-4\n0-0\n", "the links of this line look 1-based, but not those around it"),
        ("2-4\n0-0\n", "the source has 2 words and the target 4, counted from 0"),
        ("3-1\n0-3\n", "counted from 0"),
        ("0-0 1-1 1-99\n0-0\n", "counted from 0"),
    ],
)
def test_links_out_of_range_are_explained(refused, links, ending):
    error = refused(chain(2) * 2, chain(4) * 2, links)
    assert (error.code, error.line) == ("link-out-of-range", 1)
    assert error.cause.endswith(ending)
