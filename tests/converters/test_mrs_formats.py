"""ACE's output, MRS JSON, MRX and profiles give what the same MRSs give in SimpleMRS."""

import gzip
import io
import json
import re

import pytest
from packedfmt.converters.mrs import cut, decode, parse

from packedfmt import PackedError, commands
from packedfmt.induction import induce
from packedfmt.structures.treebanks import open_trees
from places import ROOT

simplemrs = pytest.importorskip("delphin.codecs.simplemrs")
mrsjson = pytest.importorskip("delphin.codecs.mrsjson")
mrx = pytest.importorskip("delphin.codecs.mrx")

EXAMPLES = ROOT / "examples" / "mrs"
SCHEMA = """item:
  i-id :integer :key  # The item.
  i-input :string

parse:
  parse-id :integer :key
  i-id :integer :key

result:
  parse-id :integer :key
  result-id :integer
  mrs :string

preference:
  parse-id :integer :key
  t-version :integer
  result-id :integer
"""


def mrs(verb, more=""):
    return f"[ TOP: h1 INDEX: e2 [ e TENSE: past ] RELS: < [ {verb} LBL: h1 ARG0: e2 {more} ] > ]"


def graphs(path):
    """Each sentence's graph, or the code of its error."""
    with open_trees(path) as trees:
        for passage in trees.passages():
            try:
                yield trees.treebank.graph(passage)
            except PackedError as error:
                yield error.code


def verbs(path):
    return [g if isinstance(g, str) else g.predicates[0] for g in graphs(path)]


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "in").write_text(text, encoding="utf-8")
        return tmp_path / "in"

    return save


def profile(folder, zipped=False, **tables):
    folder.mkdir()
    (folder / "relations").write_text(SCHEMA)
    for name, rows in tables.items():
        data = "".join(f"{row}\n" for row in rows).encode()
        (folder / (name + ".gz" * zipped)).write_bytes(gzip.compress(data) if zipped else data)
    return folder


def test_ace_gives_first_readings_and_keeps_places(saved):
    text = (
        f'NOTE: loading\nSENT: a [ "\n{mrs("a1")} ; (root [)\n{mrs("a2")}\nNOTE: 2 readings\n\n\n'
    )
    text += f"SKIP: b ]\n\n\nSENT: c\n\n\nSENT: d\nSKIP: d\n\n\nSENT: e\n{mrs('e')}\n\n\nSENT: f\n"
    assert verbs(saved(text)) == ["a1", *["empty-sentence"] * 3, "e", "empty-sentence"]


def test_blank_lines_alone_group_readings(saved):
    text = f"{mrs('a')}\n\n\n{mrs('b1')}\n{mrs('b2')}\n\n\n{mrs('c')}\n\n\n"
    with pytest.warns(UserWarning, match="in:5: .* only the first reading"):
        assert verbs(saved(text)) == ["a", "b1", "c"]
    with pytest.warns(UserWarning, match="each MRS counts as a sentence"):
        assert len(list(cut(io.BytesIO(text.encode())))) == 4


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("between", ["\n", "\n\n", "\n\n\n"])
def test_other_blank_lines_group_nothing(saved, between):
    assert verbs(saved(between.join(map(mrs, "abc")) + "\n\n\n")) == list("abc")


@pytest.mark.parametrize("constant", ["Oslo", "12", "*top*", "B52", "a\\b", "3:4"])
def test_a_constant_without_quotes(constant):
    assert decode(mrs("named", f"CARG: {constant}")).rels[0].carg == constant


@pytest.mark.parametrize(
    "write",
    [
        mrsjson.dumps,
        lambda items: mrsjson.dumps(items, indent=True),
        lambda items: "\n".join(map(mrsjson.encode, items)),
        mrx.dumps,
        lambda items: '<?xml version="1.0"?>\n<!-- <mrs> -->' + mrx.dumps(items, indent=True),
        lambda items: "\n".join(map(mrx.encode, items)),
    ],
)
def test_json_and_mrx(saved, write):
    text = (EXAMPLES / "en.mrs").read_text("utf-8") + mrs("named", 'CARG: "} \\" </mrs> é"')

    def facts(path):
        return [(g.predicates, g.features, g.edges()) for g in graphs(path)]

    expected = facts(saved(text))
    assert facts(saved(write(simplemrs.loads(re.sub("(?m)^;.*", "", text))))) == expected


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ('"ARG0": "e2"', '"ARG0": "e2", "arg0": "e3"'),
        ('"ARG0": "e2"', '"ARG0": "dog"'),
        ('"ARG0": "e2"', '"ARG0": "e2", "CARG": null'),
        ('"label": "h1", ', ""),
        ('"relations"', '"nodes"'),
        ('"constraints": []', '"constraints": [{"hi": "h1"}]'),
        ('"top": "h1"', '"top" "h1"'),
    ],
)
def test_a_bad_object_keeps_its_place(saved, good, bad):
    one = mrsjson.encode(simplemrs.decode(mrs("a")))
    text = f"[{one}, {one.replace(good, bad)}, {json.dumps(None)}, {one}]"
    assert verbs(saved(text)) == ["a", "bad-mrs", "empty-sentence", "a"]


@pytest.mark.parametrize("codec", [mrsjson, mrx])
@pytest.mark.parametrize("lost", [1, 11, 40])
def test_a_list_that_is_cut_short(saved, codec, lost):
    with pytest.raises(PackedError, match=r"ends within|expected a whole MRS"):
        verbs(saved(codec.dumps([simplemrs.decode(mrs("a"))] * 2)[:-lost]))


@pytest.mark.parametrize("zipped", [False, True])
def test_a_profile_has_the_order_of_its_items(tmp_path, zipped):
    folder = profile(
        tmp_path / "p",
        zipped,
        item=["30@c", "10@a", "20@b", "40@d"],
        parse=["1@10", "2@20", "3@30"],
        result=[f"1@1@{mrs('a1')}", f"1@0@{mrs('a0')}", f"3@0@{mrs('c0')}", "3@5@" + mrs("c\\s5")],
        preference=["3@1@0", "3@2@5"],
    )
    expected = ["c@5", "a0", "empty-sentence", "empty-sentence"]
    assert verbs(folder) == verbs(folder / ("result" + ".gz" * zipped)) == expected


def test_faults_of_a_profile(tmp_path, saved):
    with pytest.raises(PackedError, match="result:2: this row has 2 columns"):
        verbs(profile(tmp_path / "p", result=[f"1@0@{mrs('a')}", "2@0"]))
    with pytest.raises(PackedError, match="name the profile's folder"):
        verbs(saved(f"1@0@{mrs('a')}\n"))


def test_rewrite_reads_them_all(tmp_path, saved):
    def results(source, model=EXAMPLES / "en.mrs"):
        answers = commands.rewrite(EXAMPLES / "config.tdl", source, lm=model)
        return [a.error.code if a.error else [r.mrs for r in a.results] for a in answers]

    def rows(name):
        texts = [" ".join(p.text.split()) for p in cut(io.BytesIO((EXAMPLES / name).read_bytes()))]
        return texts, [f"{number}@0@{text}" for number, text in enumerate(texts, 1)]

    expected, (texts, table) = results(EXAMPLES / "ja.mrs"), rows("ja.mrs")
    ace = "SKIP: x\n\n\n" + "".join(f"SENT: y\n{text}\n{mrs('z')}\n\n\n" for text in texts)
    assert results(saved(ace)) == ["empty-sentence", *expected]
    model = profile(tmp_path / "en", result=[*rows("en.mrs")[1], "99@0@"])
    with pytest.warns(UserWarning, match="leaves out 1 of"):
        assert results(profile(tmp_path / "ja", result=table), model) == expected
    for codec in mrsjson, mrx:
        found = results(saved(codec.dumps(simplemrs.loads("\n".join(texts)))))
        assert list(map(len, found)) == list(map(len, expected))


def test_a_passage_is_parsed_by_its_own_text():
    (passage,) = cut(io.BytesIO(mrx.encode(simplemrs.decode(mrs("_go_v_1"))).encode()))
    assert parse(passage, enhanced=False).predicates == ["_go_v_1"]


def test_profiles_are_paired_by_their_item_ids(tmp_path):
    def side(name, items, failed=()):
        return profile(
            tmp_path / name,
            item=[f"{item}@text" for item in items],
            parse=[f"{at}@{item}" for at, item in enumerate(items)],
            result=[f"{at}@0@{mrs(f'v{i}')}" for at, i in enumerate(items) if i not in failed],
        )

    sides = side("s", [10, 20, 30]), side("t", [30, 20, 10], failed=[20])
    with pytest.raises(PackedError, match="out of step at pair 1,"):
        list(induce(*sides))
    with pytest.warns(UserWarning, match="skipped"):
        packs = list(induce(*sides, pair_by="id", skip_bad=True))
    assert [pack.id for pack in packs] == ["10", "30"]
    assert all(pack.source.constraints == pack.target.constraints for pack in packs)
