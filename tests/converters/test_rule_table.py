"""A row a rule."""

import tempfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from packedfmt.converters.parquet import rule_arrays, rule_rows, rule_table

import packedfmt
from packedfmt import Dep, Description, Pack, PackedError, Side, commands
from packedfmt.core.kernel import batching
from places import ROOT
from strategies import or_label_packs, packs, rewrite_packs, star

PAPER = ROOT / "examples/paper.pl"


def triples(side):
    return [(t.relation, str(t.subject), str(t.value)) for t in side]


def cells(side):
    def value(cell):
        if cell.get("type") is not None:
            return str(packedfmt.Type(cell["type"]))
        if cell.get("pattern") is not None:
            return str(packedfmt.Pattern(cell["pattern"]))
        return cell["node"] or cell["atom"]

    return [(cell["relation"], cell["subject"], value(cell)) for cell in side]


def check(original, max_size, skip=0, limit=None):
    with tempfile.TemporaryDirectory() as folder:
        packedfmt.write(path := Path(folder, "rules.packed"), original)
        table = rule_table(path, max_size, skip=skip, limit=limit)
    table.validate(full=True)
    rules = [(n, pack, rule) for n, pack in enumerate(original) for rule in pack.rules(max_size)]
    assert [
        (
            r["rule"],
            r["pack"],
            r["pack_id"],
            r["size"],
            r["root"],
            r["line"],
            cells(r["source"]),
            cells(r["target"]),
        )
        for r in table.to_pylist()
    ] == [
        (k, n, pack.id, rule.size, rule.root, str(rule), triples(rule.source), triples(rule.target))
        for k, (n, pack, rule) in enumerate(rules)
    ][skip:][:limit]


@settings(max_examples=25)
@given(
    st.lists(packs(), max_size=3),
    st.none() | st.integers(1, 3),
    st.integers(0, 4),
    st.none() | st.integers(0, 30),
)
def test_the_rows_are_the_models_rules(original, max_size, skip, limit):
    check(original, max_size, skip, limit)


@settings(max_examples=10)
@given(st.lists(or_label_packs() | rewrite_packs(), min_size=1, max_size=2), st.integers(0, 1))
def test_so_are_those_of_packs_with_features(original, skip):
    check(original, 2, skip)


def test_where_the_work_is_cut_changes_nothing(monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 2)
    monkeypatch.setattr(rule_arrays, "_WORK_BYTES", 3000)
    monkeypatch.setattr(rule_rows, "_PACK_BYTES", 12)
    with packedfmt.open(PAPER) as rules:
        check([rules[0], star(4), star(1)] * 3, None, 30, 70)


def test_lemmas_scores_and_notes(tmp_path):
    source = Side([Dep(0, [1])], [(1, "pred", 1, "Hund"), (0, "pred", 0, "a"), (0, "pred", 0, "b")])
    target = Side([Dep(0, [1])], [(0, "pred", 0, 1), (1, "pred", 1, "dog")])
    scored = Pack("s", source, target, scores={"size": "1e3", "x": ".5"}, notes={"by": "us"})
    options = Description(score_columns=("size", "count")).options()
    packedfmt.write(path := tmp_path / "rules.parquet", [scored, star(1)], options=options)
    table = rule_table(path, limit=4).to_pydict()
    assert table["source_lemma"][:3] == ["a", "a", "Hund"]
    assert table["target_lemma"][:3] == [None, None, "dog"]
    assert (table["score_size"], table["count"]) == ([1000.0] * 3 + [None], [None] * 4)
    assert table["scores"][2] == [{"name": "size", "value": "1e3"}, {"name": "x", "value": ".5"}]
    assert table["notes"][2:] == [[{"name": "by", "value": "us"}], []]
    commands.unpack(path, tmp_path / "plain.parquet", limit=4, engine="reference")
    assert pq.read_table(tmp_path / "plain.parquet").to_pydict() == table


def test_a_huge_table_is_refused_whole_and_given_in_batches(tmp_path):
    packedfmt.write(path := tmp_path / "wide.packed", [star(70)])
    with pytest.raises(PackedError, match="ask for batches"):
        rule_table(path)
    with pytest.raises(PackedError, match="--max-size"):
        commands.unpack(path, tmp_path / "rules.parquet")
    reader = rule_table(path, skip=10**15, batches=True)
    assert reader.read_next_batch()["rule"][0].as_py() == 10**15
    with pytest.raises(PackedError, match="numbers its rules only up to"):
        rule_table(path, skip=2**63, limit=1)


def test_an_open_set_stays_open_and_bad_arguments_are_refused_at_once():
    with packedfmt.open(PAPER) as rules:
        assert rule_table(rules, 1, batches=True).read_all().num_rows == rules.count(1)
        with pytest.raises(ValueError, match="negative"):
            rule_table(rules, skip=-1, batches=True)


@pytest.mark.parametrize(
    ("name", "given", "reader"),
    [
        ("rules.parquet", None, pq.read_table),
        ("rules", "parquet", pq.read_table),
        ("rules.ARROW", None, lambda file: pa.ipc.open_file(file).read_all()),
        ("rules.bin", "arrow", lambda file: pa.ipc.open_file(file).read_all()),
    ],
)
def test_unpack_writes_the_table_which_is_not_taken_for_packs(name, given, reader, tmp_path):
    commands.unpack(
        PAPER, path := tmp_path / name, output_format=given, max_size=2, skip=1, limit=5
    )
    found = reader(pa.BufferReader(path.read_bytes()))
    assert found.to_pylist() == rule_table(PAPER, 2).to_pylist()[1:6]
    with pytest.raises(PackedError, match="single rules"):
        commands.count(path)


def test_the_table_is_known_without_its_metadata_and_its_lines_are_read(tmp_path):
    table = rule_table(PAPER).replace_schema_metadata()
    pq.write_table(table, tmp_path / "rules")
    with pytest.raises(PackedError, match="single rules"):
        commands.count(tmp_path / "rules")
    (tmp_path / "lines").write_text("\n".join(table["line"].to_pylist()), "utf-8")
    assert commands.count(tmp_path / "lines") == 19


def test_what_unpack_cannot_write(tmp_path):
    with pytest.raises(commands.UsageError, match="--brackets writes text"):
        commands.unpack(PAPER, tmp_path / "rules.parquet", brackets=True)
    with pytest.raises(commands.UsageError, match="not jsonl"):
        commands.unpack(PAPER, tmp_path / "rules", output_format="jsonl")
