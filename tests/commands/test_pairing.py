"""Sides stay in step: the check of ids, and pairing by id, wherever two files are paired."""

import random
from pathlib import Path

import pytest

import packedfmt
from packedfmt import PackedError, commands
from packedfmt.commands import UsageError
from packedfmt.induction import induce
from packedfmt.structures import id_check

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def conllu(word, **ids):
    comments = "".join(f"# {kind} = {name}\n" for kind, name in ids.items())
    return f"{comments}1\t{word}\t{word}\tX\t_\t_\t0\troot\t_\t_\n\n"


def by_sent_id(word):
    return conllu(word, sent_id=word)


def by_parallel_id(word):
    return conllu(word, parallel_id=f"tales/{word}")


def fstructure(word):
    fact = f"cf(1,eq(attr(var(0),'PRED'),semform({word},0,[],[])))"
    return f"fstructure(s,['sentence_id'('{word}')],[],[],[{fact}],[]).\n"


def equations(word):
    return f"( (S {word}[up-pred='{word}']) (ID {word}))\n"


def as_in_ud_1(word):
    return by_sent_id(word).replace(" = ", " " if word < "r" else ": ")


FORMS = [by_sent_id, as_in_ud_1, by_parallel_id, fstructure, equations]


def sides(form, source, target, links=None):
    Path("s").write_text("".join(map(form, source)))
    Path("t").write_text("".join(map(form, target)))
    Path("l").write_text(links or "")
    return ("s", "t") if links is None else ("s", "t", "l")


def words(packs):
    def word(side):
        return next(c.value for c in side.constraints if c.relation == "pred")

    return [word(pack.source) + word(pack.target) for pack in packs]


def refusal(*files, **options):
    with pytest.raises(PackedError) as caught:
        list(induce(*files, **options))
    return caught.value


@pytest.mark.parametrize("form", FORMS)
def test_ids_that_contradict_the_order(form):
    files = sides(form, "pqrs", "psrq")
    error = refusal(*files)
    assert (error.code, error.path) == ("out-of-step", "s")
    assert "at pair 2," in error.cause
    assert words(induce(*files, pair_by="id")) == ["pp", "qq", "rr", "ss"]
    assert words(induce(*files, pair_by="position")) == ["pp", "qs", "rr", "sq"]


@pytest.mark.parametrize("in_memory", [1, 3, 1000])
def test_the_first_contradicted_pair_is_named_however_far_its_partner_is(monkeypatch, in_memory):
    monkeypatch.setattr(id_check, "MAX_IDS_IN_MEMORY", in_memory)
    draw = random.Random(5)
    for _ in range(60):
        source, target = (draw.sample("abcdefghijklmnopqrstuvwx", 5) for _ in range(2))
        pairs = enumerate(zip(source, target, strict=True), 1)
        wrong = [n for n, (s, t) in pairs if s != t and (s in target or t in source)]
        files = sides(by_sent_id, source, target, "\n" * 5)
        if wrong:
            assert f"at pair {wrong[0]}," in refusal(*files).cause
        else:
            assert len(list(induce(*files))) == 5


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ({"sent_id": "fi-{0}"}, {"sent_id": "et-{0}"}),
        ({"sent_id": "{0}"}, {}),
        ({"parallel_id": "x/{0}", "sent_id": "{0}"}, {"parallel_id": "x/{0}", "sent_id": "{1}"}),
        ({"parallel_id": "x/{0}", "sent_id": "{0}"}, {"sent_id": "{0}"}),
        ({"parallel_id": "x/{0}/alt1"}, {"parallel_id": "x/{0}"}),
        ({"parallel_id": "x/{0}"}, {"parallel_id": "y/{1}"}),
        ({"sent_id": "same"}, {"sent_id": "same"}),
    ],
)
def test_ids_that_merely_differ_are_no_fault(source, target):
    for name, ids in ("s", source), ("t", target):
        each = ({kind: form.format(n, 2 - n) for kind, form in ids.items()} for n in range(3))
        Path(name).write_text("".join(conllu("w", **one) for one in each))
    assert len(list(induce("s", "t"))) == 3


def test_each_side_lacks_a_sentence_at_the_same_place():
    assert "at pair 2," in refusal(*sides(by_parallel_id, "pqs", "prs")).cause


def test_a_sentence_without_a_partner_is_named():
    assert "'q' has no partner in s" in refusal(*sides(by_sent_id, "pr", "pqr")).cause
    error = refusal(*sides(by_sent_id, "pq", "pqr"))
    assert error.code == "unequal-lengths"
    assert "'r' at t:7, and --pair-by id" in error.cause


def test_links_are_not_blamed_for_the_order():
    assert refusal(*sides(by_sent_id, "pqr", "prq", "0-0\n4-4\n0-0\n")).code == "out-of-step"


def test_a_spare_blank_line_is_not_taken_for_another_order():
    files = sides(by_sent_id, "pqr", "pqr", "\n" * 3)
    Path("s").write_text(by_sent_id("p") + "2\tw\tw\tX\t_\t_\t1\tdep\t_\t_\n\n" + by_sent_id("q"))
    assert refusal(*files).code == "bad-word-id"


@pytest.mark.parametrize(
    ("links", "line"), [("0-0\n\n7-7\n", 3), ("0-0\n0-0\n7-7\n\n", 3), ("0-0\n7-7\n", 2)]
)
def test_links_follow_the_source_or_the_pairs(links, line):
    files = sides(by_sent_id, "pqr", "xryp", links)
    with pytest.warns(UserWarning, match="left out") as said:
        error = refusal(*files, pair_by="id")
    assert (error.code, error.line) == ("link-out-of-range", line)
    assert [str(warning.message) for warning in said] == [
        "s: left out 1 of 3 sentences for want of a partner; the first is 'q' at s:4",
        "t: left out 2 of 4 sentences for want of a partner; the first is 'x' at t:1",
    ]


def test_a_file_that_numbers_its_pairs_may_end_early():
    files = sides(by_sent_id, "pqrs", "rp", "1 1 1\n3 1 1\n")
    with pytest.warns(UserWarning, match="left out|ends before"):
        assert words(induce(*files, pair_by="id")) == ["pp", "rr"]


@pytest.mark.parametrize(
    ("numbers", "linked", "said"),
    [
        ("1", "p", "ends before"),
        ("12", "pr", "ends before"),
        ("124", "prt", "left out"),
        ("135", "prt", "left out"),
        ("134", "pst", "read as numbering the pairs"),
    ],
)
def test_what_the_numbers_of_links_count(numbers, linked, said):
    def form(word):
        return by_sent_id(word)[:-1] + "2\tw\tw\tX\t_\t_\t1\tdep\t_\t_\n\n"

    files = sides(form, "pqrstu", "tsrp", "".join(f"{n} 1 1\n{n} 2 2\n" for n in numbers))
    with pytest.warns(UserWarning) as caught:  # noqa: PT030
        packs = list(induce(*files, pair_by="id"))
    assert said in str(caught[-1].message)
    plain = "".join("0-0 1-1" * (word in linked) + "\n" for word in "prst")
    assert packs == list(induce(*sides(form, "prst", "prst", plain)))


def test_numbers_of_links_that_may_count_either():
    with pytest.warns(UserWarning, match="left out"):
        error = refusal(*sides(by_sent_id, "pqrstu", "tsrp", "1 1 1\n3 1 1\n"), pair_by="id")
    assert "may number the 4 pairs or the source's 6" in error.cause


@pytest.mark.parametrize("links", ["0-0\n", "0-0\n" * 4, "0-0\n0-0\n\n"])
def test_links_that_fit_neither_or_both(links):
    with pytest.warns(UserWarning, match="left out"):
        error = refusal(*sides(by_sent_id, "pqr", "rp", links), pair_by="id")
    assert (error.code, error.path) == ("unequal-lengths", "l")


@pytest.mark.parametrize(
    ("source", "target", "code", "path"),
    [
        ("pq", "xy", "no-shared-ids", "s"),
        ("pqp", "pq", "repeated-id", "s"),
        ("pq", "qpq", "repeated-id", "t"),
    ],
)
def test_ids_that_cannot_pair(source, target, code, path):
    error = refusal(*sides(by_sent_id, source, target), pair_by="id")
    assert (error.code, error.path) == (code, path)


def test_the_treebanks_of_one_corpus_differ_in_their_language():
    for side, language, names in ("s", "fi", "pr"), ("t", "krl", "pqr"):
        Path(side).write_text("".join(conllu(w, sent_id=f"{language}_tales-ud-{w}") for w in names))
    assert "--pair-by id" in refusal("s", "t").cause
    with pytest.warns(UserWarning, match="left out 1 of 3"):
        assert words(induce("s", "t", pair_by="id")) == ["pp", "rr"]


def test_files_without_ids_are_paired_by_name():
    for side, names in ("s", "pqr"), ("t", "qr"):
        Path(side).mkdir()
        for name in names:
            Path(side, name).write_text(conllu(name))
    with pytest.warns(UserWarning, match="left out 1 of 3"):
        assert words(induce("s", "t", pair_by="id")) == ["qq", "rr"]


def test_a_pipe_is_paired_by_id(cli, tmp_path):
    sides(by_sent_id, "pqr", "rqp")
    arguments = "induce", "s", "-", "--pair-by", "id", "-o", "r.packed"
    cli(*arguments, cwd=tmp_path, stdin=Path("t").read_bytes())
    with packedfmt.open("r.packed") as rules:
        assert words(rules) == ["pp", "qq", "rr"]


@pytest.mark.parametrize("form", ["( (S {0}) (ID {0}))\n", "# sent_id = {0}\n(S\n {0})\n"])
def test_linked_trees(form):
    *trees, links = sides(form.format, "pqr", "prq", "0-0\n" * 3)
    with pytest.raises(PackedError, match="out of step at pair 2,"):
        commands.fragments(trees, "a.pl", links=links)
    commands.fragments(trees, "a.pl", links=links, pair_by="id")
    commands.fragments(["s", "s"], "b.pl", links=links)
    commands.fragments(trees, "c.pl", links=links, pair_by="position")
    assert Path("a.pl").read_text() == Path("b.pl").read_text() != Path("c.pl").read_text()


@pytest.mark.parametrize("command", [commands.translate, commands.tune])
def test_references(command):
    sides(by_sent_id, "pqrs", "psrq")
    commands.induce("s", "s", "r.packed")
    with pytest.raises(PackedError, match="out of step at pair 2,"):
        command("r.packed", "s", "out", reference="t")
    for pair_by, f1 in ("id", 100), ("position", 50):
        assert command("r.packed", "s", pair_by, reference="t", pair_by=pair_by).overlap.f1 == f1


def test_pair_by_needs_two_sides_and_a_known_way():
    with pytest.raises(UsageError, match="id or position"):
        induce("s", "t", pair_by="name")
    with pytest.raises(UsageError, match="without --reference"):
        commands.translate("r", "s", pair_by="id")
    with pytest.raises(UsageError, match="--links"):
        commands.fragments("s", "r.pl", pair_by="id")


@pytest.mark.parametrize("links", [None, "\n\n"])
def test_a_failed_parse_points_to_skip_bad(links):
    def form(word):
        return "# sent_id = q\n\n" if word == "q" else by_sent_id(word)

    assert refusal(*sides(form, "pq", "pq", links)).cause.count("--skip-bad") == 1
