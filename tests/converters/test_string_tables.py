"""The formats `moses` and `scfg`."""

import gzip
import io
import lzma
import math
import random
import warnings

import pytest
from packedfmt.converters import moses, scfg

import packedfmt
from packedfmt import Dep, Header, Pack, PackedError, Side, commands
from packedfmt._base.errors import UsageError
from packedfmt._base.refusals import leaving_out
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model.pack import remarked
from packedfmt.structures.string_rules import Nonterminal, StringRule, string_pack, string_rule
from packedfmt.tools.fragments.brackets import fragment_text
from places import ROOT

PHRASES = """\
das Haus ||| the house ||| 0.8 .5 1e-05 0 2.718 ||| 0-0 1-1 ||| 10 2.12506e+06 0.0833333 ||| |||
&#91;a&#93; &#124; ||| &lt;s&gt; it &apos;s ||| 1 1 1 1 2.718 ||| ||| 3 |||
it 's ||| &bar; & [b] ||| 1 1 1 1 2.718 ||| 0-0 ||| ||| dom 1 len -0.5 ||| {{Tree [a b]}} ||| more
10\u00a0kg \x01 ||| ||| 1 1 1 1 2.718 ||| ||| 1 2 3 4 ||| a=1 count 2
"""
FACTORS = """\
a|DT b|NN ||| c|DT ||| 0.5
&#124;|PUNCT ||| &#124;|PUNCT ||| 0.5
"""
SYNTAX = """\
[X][NP] of [X][PP] [X] ||| [X][PP] 's [X][NP] [NP] ||| 0.5 ||| 0-2 1-1 2-0 ||| 1 1
[A][B] [A&#124;][C] [S] ||| [A][B] [D][C] [T] ||| 0.5 ||| 1-1 0-0
<s> [X] ||| <s> [S] ||| 1 ||| ||| 0
[X][S] </s> [X] ||| [X][S] </s> [S] ||| 1 ||| 0-0 ||| 0
[b] [X] ||| [X] ||| 1
"""
CDEC = """\
[X] ||| [X,1] de [X,2] ||| [2] of [1] ||| 0.5 -0.0 Glue=1 ||| 1-1
 [X_1] ||| [X_2,1] de [X_1,2] ||| [2] of [1] ||| 0.25
\t\t[X_3] ||| [X] de [X] ||| [X,2] of [1] ||| A=1;B=2e-3 ||| ||| (X a)
[X] ||| a|||b | [ ||| [b] ] ||| PhraseModel_0=1 count=2 p(t|s)=3 scfg:x=4
[X] ||| a ||| b
[X] ||| a ||| ||| ||| 0-0
"""
JOSHUA = """\
[$+PRN] ||| ['',2] -lsb-b-rsb- [COMMA,1] ||| [COMMA,1] -pipe- ['',2] ||| p(e|f,LHS)=0.7 \n\
[GOAL] ||| <s> ||| <s> &quot; " ||| p(e|f,LHS)=0 \n\
[a,b] ||| [a,b,1] x ||| [c,1] ||| p(e|f,LHS)=0
"""
TRICKY = (
    *("[X,1]", "[1]", "[b]", "[X][X]", "[", "]", "[]", "|", "|||", "a|b", "a|||b", "||||"),
    *("<s>", "</s>", "<b>", "&", "&amp;", "&#124;", "&#45;", "&amp;lt;", "'s", '"', "{{a}}", "#"),
    *("-lsb-", "-lsb[", "[-pipe-]", "-", "a\u00a0b", "a\u2028b", "\x85", "F=1", "0-0", ";"),
)


def read(form, text):
    header, packs = form.read(io.BytesIO(text.encode()))
    return header, list(packs)


def written(form, header, packs):
    file = io.BytesIO()
    form.write(file, header, packs)
    return file.getvalue().decode()


def converted(source, target, text):
    return written(target, *read(source, text))


def rules_of(form, text):
    return [string_rule(pack) for pack in read(form, text)[1]]


def scored(rule, **notes):
    return remarked(string_pack(rule), {"p(t|s)": "0.5"}, notes)


def words(source, target=("b",)):
    return StringRule("X", "X", tuple(source), tuple(target))


def folder_bytes(folder):
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


OWN_TABLES = [(moses, PHRASES), (moses, FACTORS), (moses, SYNTAX), (scfg, CDEC), (scfg, JOSHUA)]
each_table = pytest.mark.parametrize(("form", "text"), OWN_TABLES, ids=range(len(OWN_TABLES)))
each_form = pytest.mark.parametrize("form", [moses, scfg], ids=["moses", "scfg"])


@each_table
def test_a_table_comes_back_byte_for_byte_from_an_archive(form, text, tmp_path):
    (tmp_path / "table").write_bytes(text.encode())
    commands.convert(tmp_path / "table", tmp_path / "table.zarr")
    commands.convert(tmp_path / "table.zarr", tmp_path / "back", output_format=form.NAME)
    assert (tmp_path / "back").read_bytes() == text.encode()


@each_table
def test_batches_hold_the_packs_of_the_plain_reader_and_each_has_one_rule(form, text):
    long = text.partition("\n")[0].replace(" ||| ", " ||| " + "w" * 5000 + " ", 1)
    text += f"{long}\n{text}" if text is not SYNTAX else ""
    _, parts = form.read_batches(io.BytesIO(text.encode()))
    packs = []
    for part in parts:
        assert not isinstance(part, Batch) or part.measure()[0] is None
        packs += part.packs() if isinstance(part, Batch) else [part]
    assert packs == read(form, text)[1]
    assert {(pack.count(), pack.features) for pack in packs} == {(1, ())}


@each_table
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: gzip.compress(f"\n{text}\n \n".encode()),
        lambda text: text.removesuffix("\n").encode(),
    ],
)
def test_a_table_is_recognised_however_it_was_saved(form, text, save, tmp_path):
    (tmp_path / "table").write_bytes(save(text))
    with packedfmt.open(tmp_path / "table") as rules:
        assert (rules.format, list(rules)) == (form.NAME, read(form, text)[1])


@pytest.mark.parametrize("first", ["#", "%", ";", "{", '"', "[b]", "&lt;", "rule", "1"])
def test_a_phrase_table_is_known_though_its_first_word_opens_another_format(first, tmp_path):
    (tmp_path / "table").write_text(f"{first} ||| a ||| 0.5 ||| 0-0\nb ||| c ||| 0.5\n")
    with packedfmt.open(tmp_path / "table") as rules:
        assert (rules.format, len(rules)) == ("moses", 2)


@pytest.mark.parametrize("first", ["/*", ":-"])
def test_a_table_that_starts_like_prolog_text_needs_its_format_named(first, tmp_path):
    (tmp_path / "table").write_text(f"{first} ||| a ||| 0.5\n")
    with pytest.raises(PackedError, match="syntax-error"):
        commands.count(tmp_path / "table")
    assert commands.count(tmp_path / "table", input_format="moses") == 1


def test_no_other_file_is_claimed():
    heads = [path.read_bytes()[:4096] for path in (ROOT / "examples").glob("*.*")]
    heads += [b"% a comment\nrule([p(n(0),'a ||| b ||| 1')],[]).", b"ein Haus ||| a house\n"]
    assert len(heads) > 5
    assert not any(form.sniff(head) for form in (moses, scfg) for head in heads)


def test_what_a_pack_holds_of_a_moses_line():
    header, (first, second, third, _) = read(moses, PHRASES)
    assert header.description.score_columns == (
        *("p(s|t)", "lex(s|t)", "p(t|s)", "lex(t|s)", "p(5)", "count(t)", "count(s)", "count"),
    )
    assert (first.id, first.scores["p(t|s)"], first.notes["alignment"]) == (
        *("das Haus", "1e-05", "0-0 1-1"),
    )
    assert string_rule(second) == words(["[a]", "|"], ["<s>", "it", "'s"])
    assert third.scores["len"] == "-0.5"


def test_variables_are_linked_across_the_sides():
    assert fragment_text(read(moses, SYNTAX)[1][0].rule(0)) == (
        "(X@1 (X@2) of (X@3))\t(NP@1 (PP@3) 's (NP@2))"
    )
    assert fragment_text(read(scfg, JOSHUA)[1][0].rule(0)) == (
        "($+PRN@1 (''@2) [b] (COMMA@3))\t($+PRN@1 (COMMA@3) | (''@2))"
    )


def test_a_string_rule_has_the_line_of_the_same_pair_in_a_bank(tmp_path):
    trees = ROOT / "examples/trees"
    bank = tmp_path / "bank.packed"
    commands.fragments([trees / "en.mrg", trees / "nl.mrg"], bank, links=trees / "en-nl.links")
    table = "[S] ||| [NP,1] [VP,2] ||| [NP,1] [VP,2] ||| 0\n[V] ||| swims ||| zwemt ||| 0\n"
    with packedfmt.open(bank) as rules:
        assert {pack.rule(0) for pack in read(scfg, table)[1]} < set(rules.rules(1))


@each_form
@pytest.mark.parametrize("origin", [None, *OWN_TABLES], ids=range(len(OWN_TABLES) + 1))
def test_a_word_stays_a_word_whatever_it_looks_like(form, origin):
    generator = random.Random(0)
    made = ["".join(generator.choices(TRICKY, k=generator.randint(2, 3))) for _ in range(150)]
    rules = [words([word, word], [word]) for word in (*TRICKY, *made)]
    options = read(*origin)[0].options if origin else {}
    options = {name: value for name, value in options.items() if not name.startswith("set:")}
    text = written(form, Header(options=options), map(scored, rules))
    assert rules_of(form, text) == rules
    is_own_moses = form is moses and "moses:table" in options
    assert {line.count("|||") for line in text[:-1].split("\n")} == {2 if is_own_moses else 3}
    assert not any(pack.notes.get("glue") for pack in read(form, text)[1])


def test_words_from_elsewhere_are_escaped_as_each_decoder_expects():
    packs = [scored(words(["[b]", "a|b", "'s", "<s>", "|||"]))]
    assert written(moses, Header(), packs) == (
        "&#91;b&#93; a&#124;b &apos;s &lt;s&gt; &#124;&#124;&#124; [X] ||| b [X] ||| 0.5 |||\n"
    )
    assert written(scfg, Header(), packs) == (
        "[X] ||| -lsb-b-rsb- a|b 's &lt;s&gt; -pipe--pipe--pipe- ||| b ||| 0.69314718056\n"
    )


def test_probabilities_become_costs_and_come_back():
    table = (
        "a &quot; [X][X] [X] ||| [X][X] b [X] ||| 0.000629742 0 1 2.718 ||| 0-1 2-0 ||| ||| f .5\n"
    )
    grammar = converted(moses, scfg, table)
    assert grammar == (
        "[X] ||| a &quot; [X,1] ||| [X,1] b ||| 7.37020034627 100 0 -0.999896315729 f=0.5 "
        "||| 0-1 2-0\n"
    )
    assert (
        converted(scfg, moses, grammar.replace(" f=0.5", "")) == table.split(" ||| |||")[0] + "\n"
    )


def test_each_moses_line_has_the_same_scores_and_links_its_variables():
    grammar = (
        "[X] ||| [X,1] a [X,2] ||| [X,2] [X,1] b ||| 0 inf rare=2 ||| 1-2 0-0 1-1\n"
        "[X] ||| a|b ||| 's ||| 1\n"
    )
    assert converted(scfg, moses, grammar) == (
        "[X][X] a [X][X] [X] ||| [X][X] [X][X] b [X] ||| 1 0 ||| 0-1 1-2 2-0 ||| ||| rare 2\n"
        "a&#124;b [X] ||| 's [X] ||| 0.367879441 1 |||\n"
    )


def test_pairs_of_labels_stay_apart_in_a_grammar():
    pairs = [("X", "NP"), ("NP", "NP"), ("A", "B"), ("A_B", "A_B"), (",", ","), ("COMMA", "COMMA")]
    packs = [scored(StringRule(*pair, ("a",), ("b",))) for pair in pairs]
    labels = [line.split()[0] for line in written(scfg, Header(), packs).splitlines()]
    assert labels == ["[NP]", "[NP']", "[A_B]", "[A_B']", "[COMMA]", "[COMMA']"]


def test_glue_rules_keep_their_marks_in_the_other_format():
    assert converted(scfg, moses, "[S] ||| <s> [X,1] </s> ||| <s> [X,1] </s> ||| 0\n") == (
        "<s> [X][X] </s> [S] ||| <s> [X][X] </s> [S] ||| 1 ||| 1-1\n"
    )


@pytest.mark.parametrize(
    ("source", "target", "text", "loss"),
    [
        (moses, scfg, "a ||| b ||| 1 ||| ||| 1 1", "counts"),
        (moses, scfg, "a ||| b ||| 1 ||| ||| ||| ||| {{A b}}", "moses:properties"),
        (scfg, moses, " [X] ||| a ||| b ||| 1", "scfg:indent"),
        (scfg, scfg, "[X] ||| a ||| b ||| .5", "cdec aborts"),
        (moses, moses, "a ||| b ||| -1", "negative"),
    ],
)
def test_a_loss_or_a_danger_is_told(source, target, text, loss):
    with pytest.warns(UserWarning, match=loss):
        assert converted(source, target, text).count("\n") == 1


def test_a_note_of_spelling_counts_only_while_it_spells_the_rule():
    packs = [scored(words("a"), **{"moses:sides": "x [X] ||| y [X]", "scfg:sides": "[X] ||| x"})]
    assert written(moses, Header(), packs).startswith("a [X] ||| b [X] |||")
    assert written(scfg, Header(), packs).startswith("[X] ||| a ||| b |||")


GOOD = {moses: "a [X] ||| b [X] ||| 0.5\n", scfg: "[X] ||| a ||| b ||| 0.5\n"}


@pytest.mark.parametrize(
    ("form", "line", "reason"),
    [
        (moses, "a [X] ||| b [X]", "three fields"),
        (moses, "a [X] ||| b [X] ||| 0.5 0.5", "number of scores is 2"),
        (moses, "a [X] ||| b [X] ||| 0,5", "'0,5' is no number"),
        (moses, "a [X] ||| b [X] ||| 0-0 ||| 0.5", "alignment before the scores"),
        (moses, "a [X] ||| b [X] ||| 0.5 ||| 0:0", "no pair"),
        (moses, "a ||| b ||| 0.5", "ends in a label"),
        (moses, "[X][X] a [X] ||| [X][X] [X] ||| 0.5 ||| 1-0", "one to one"),
        (moses, "[X][X] [X] ||| [X][X] [X][X] [X] ||| 0.5 ||| 0-0 0-1", "one to one"),
        (scfg, "X ||| a ||| b", "no label"),
        (scfg, "[X] ||| a [b] ||| c ||| 1", "'\\[b\\]' is not in the target"),
        (scfg, "[X] ||| [X,1] ||| [1] [1] ||| 1", "twice"),
        (scfg, "[X] ||| [X,1] [X,1] ||| [1] ||| 1", "twice"),
        (scfg, "[X] ||| a ||| b ||| A=b", "neither a number"),
        (scfg, "[X] ||| a ||| b ||| A=1 A=2", "given twice"),
    ],
)
def test_a_bad_line_is_refused_with_its_number_or_left_out(form, line, reason):
    text = GOOD[form] * 2 + line + "\n" + GOOD[form]
    _, parts = form.read_batches(io.BytesIO(text.encode()))
    assert len(next(parts)) == 2
    with pytest.raises(PackedError, match=reason) as caught:
        next(parts)
    assert caught.value.line == 3
    with pytest.warns(UserWarning, match="left out"), leaving_out() as left_out:
        assert len(read(form, text)[1]) == 3
    assert left_out.rules == 1


@each_form
@pytest.mark.parametrize(
    ("pack", "reason"),
    [
        (Pack("d", *[Side([Dep(0)], [(0, "pred", 0, "a")])] * 2), "no word order"),
        (Pack("m", Side([Dep(0)], [(0, "cat", 0, "X")])), "no target side"),
        (scored(words(["a b"])), "holds a space"),
        (scored(words([""])), "is empty"),
        (scored(words([])), "source is empty"),
        (scored(StringRule("a\n", "X", ("a",), ())), "label"),
        (scored(words("a"), alignment="1-0"), "outside the rule"),
        (string_pack(words("a")), "lacks the score"),
        (remarked(string_pack(words("a")), {"p(t|s)": "-1"}, {}), "no logarithm"),
        (remarked(string_pack(words("a")), {"p(t|s)": "nan"}, {}), "no decoder"),
        (remarked(string_pack(words("a")), {"p(t|s)": "1", "f": "inf"}, {}), "no decoder"),
        (remarked(string_pack(words("a")), {"p(t|s)": "1", "a b": "1"}, {}), "space"),
    ],
)
def test_what_a_line_cannot_hold_is_refused_or_left_out(form, pack, reason):
    packs = [scored(words("a")), pack, scored(words("c"))]
    with pytest.raises(PackedError, match=reason) as caught:
        written(form, Header(), packs)
    assert caught.value.position == 1
    with pytest.warns(UserWarning, match="left out"), leaving_out():
        assert written(form, Header(), packs).count("\n") == 2


def test_the_limits_of_cdec_are_kept():
    gaps = [Nonterminal("X", link) for link in range(1, 101)]
    for rule, reason in (words(gaps, gaps), "100 variables"), (words("a" * 201), "201 tokens"):
        with pytest.raises(PackedError, match=reason):
            written(scfg, Header(), [scored(rule)])


@pytest.mark.parametrize("name", ["table.zarr", "table.packed"])
def test_a_phrase_is_looked_up_wherever_its_rules_stand(name, tmp_path, monkeypatch):
    monkeypatch.setattr("packedfmt.core.kernel.batching.BATCH_PACKS", 7)
    lines = [f"[X] ||| w{n % 20} &apos;s [NP,1] ||| [NP,1] t{n} ||| {n}\n" for n in range(100)]
    (tmp_path / "table").write_text("".join(lines))
    commands.convert(tmp_path / "table", tmp_path / name)
    assert name != "table.zarr" or (tmp_path / name / "pack-index").exists()
    phrases = ["w3 's [X]", "w19 &apos;s [NP,1]", "w3"]
    commands.lookup(tmp_path / name, phrase=phrases, listing=tmp_path / "found")
    wanted = [line for n, line in enumerate(lines) if n % 20 in (3, 19)]
    assert (tmp_path / "found").read_text() == "".join(wanted)


def test_phrases_are_for_tables_and_trees_for_other_sets(tmp_path):
    (tmp_path / "table").write_text(GOOD[moses])
    with pytest.raises(UsageError, match="--phrase"):
        commands.lookup(tmp_path / "table", ROOT / "examples/de.conllu")
    with pytest.raises(UsageError, match="moses or scfg"):
        commands.lookup(ROOT / "examples/paper.pl", phrase="a")


def test_the_same_real_rules_agree_in_the_two_formats(shared):
    table = (shared / "data/moses/zh-en.rule-table").read_text("utf-8")
    grammar = (shared / "data/cdec-joshua/joshua-from-moses.scfg").read_text("utf-8")
    assert rules_of(moses, table) == rules_of(scfg, grammar)
    with warnings.catch_warnings(action="ignore"):
        ours = converted(moses, scfg, table)
    for own, theirs in zip(ours.splitlines(), grammar.splitlines(), strict=True):
        own, theirs = own.split(" ||| "), theirs.split(" ||| ")
        costs = zip(own.pop(3).split(), theirs.pop(3).split(), strict=True)
        assert all(math.isclose(float(a), float(b), abs_tol=1e-5) for a, b in costs)
        assert own == theirs


@pytest.mark.slow
@pytest.mark.parametrize(("form", "files"), [("moses", "moses/*table*"), ("scfg", "cdec*/*.scfg*")])
def test_real_tables_come_back_from_archives_smaller_than_gzip(form, files, shared, tmp_path):
    paths = list((shared / "data").glob(files))
    assert len(paths) >= 4
    for path in paths:
        data = lzma.decompress(path.read_bytes()) if path.suffix == ".xz" else path.read_bytes()
        archive, back = tmp_path / f"{path.name}.zarr", tmp_path / "back"
        count = commands.convert(path, archive, workers=1)
        commands.convert(archive, back, output_format=form, force=True)
        assert back.read_bytes().splitlines() == data.splitlines()
        assert count < 1000 or folder_bytes(archive) < len(gzip.compress(data, 9))


def test_a_file_that_could_be_of_either_kind_is_not_guessed_at(tmp_path):
    (tmp_path / "table").write_text("[NP] ||| eins ||| 1\n[NP] ||| zwei ||| 2\n")
    with pytest.raises(packedfmt.PackedError, match="no known format"):
        packedfmt.open(tmp_path / "table")
    with packedfmt.open(tmp_path / "table", format="scfg") as rules:
        assert [pack.id for pack in rules] == ["eins", "zwei"]
