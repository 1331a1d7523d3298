"""A row a pack."""

import gzip
import io
import json
import math
import subprocess
import sys

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from packedfmt.converters import parquet
from packedfmt.converters.parquet import reading, row_batches, writing

import packedfmt
from packedfmt import Dep, Description, Header, Pack, PackedError, Properties, Side, Type, commands
from packedfmt.core.kernel import batching
from packedfmt.core.kernel.batch import Batch
from strategies import or_label_packs, packs, rewrite_headers, rewrite_packs


def side(verb, noun):
    return Side([Dep(0, [1])], [(0, "pred", 0, verb), (0, "subj", 0, 1), (1, "pred", 1, noun)])


HEADER = Header(
    options={"made": "by hand"}
    | Description(("count", "p(t|s)", "id", "Count"), "de", "en", "CC0-1.0", "a test").options()
)
PACKS = [
    Pack(
        "s1",
        side("bellen", "Hund"),
        side("bark", "dog"),
        scores={"p(t|s)": ".5", "count": "2.1e+06", "sparse": "-0.0", "id": "nan"},
        notes={"sentence": "Der Hund\nbellt", "": ""},
    ),
    Pack("s2", side("miauen", "Katze"), side("mew", ""), [1], scores={"Count": "-inf"}),
    Pack("", Side([Dep(2**32 - 1)], [(2**32 - 1, "", 7, 0)])),
]
EITHER = Pack("either", Side([Dep(0, [1, 2])], [({2, 1}, "num", 0, "pl")]))
REWRITE = Pack(
    "inu",
    Side([Dep(0)], [(0, "pred", 1, "inu"), (0, "arg0", 1, 2)]),
    Side([Dep(0)], [(0, "pred", 1, Type("dog"))]),
    properties=Properties(
        [(0, "sort", 2, Type("x"))], [[(0, "a", 1, 2)], []], True, "1", [("a", "")]
    ),
    scores={"count": "1"},
)
TYPED = Header(features=("rewrite",), types=(("u", ()), ("x", ("u",))))
LONG = TYPED._replace(types=tuple((f"type{n}", ()) for n in range(1000)))


def written(packs, header=HEADER):
    file = io.BytesIO()
    parquet.write(file, header, packs)
    return file.getvalue()


def read(data):
    """By both engines, which have to agree."""
    header, parts = parquet.read_batches(io.BytesIO(data))
    found = [p for part in parts for p in (part.packs() if isinstance(part, Batch) else [part])]
    assert list(parquet.read(io.BytesIO(data))[1]) == found
    return header, found


def saved(table):
    file = io.BytesIO()
    pq.write_table(table, file)
    return file.getvalue()


def table_of(packs=PACKS, header=HEADER):
    return pq.read_table(io.BytesIO(written(packs, header)))


def refusal(data):
    with pytest.raises(PackedError) as caught:
        read(data)
    return caught.value


@settings(max_examples=15)
@given(st.lists(packs(), max_size=4))
def test_packs_come_back(original):
    assert read(written(original)) == (HEADER, original)


@settings(max_examples=10)
@given(
    st.lists(or_label_packs(), max_size=2), st.lists(rewrite_packs(), max_size=2), rewrite_headers()
)
def test_features_come_back(labelled, rewriting, header):
    labels = Header(features=("or-labels",))
    assert read(written(labelled, labels)) == (labels, labelled)
    assert read(written(rewriting, header)) == (header, rewriting)


def test_scores_keep_their_spelling_and_order_and_are_numbers_too():
    _, found = read(written(PACKS))
    assert found == PACKS
    assert list(found[0].scores.items()) == list(PACKS[0].scores.items())
    table = table_of()
    assert table["count"].to_pylist() == [2.1e6, None, None]
    assert table["score_Count"].to_pylist() == [None, -math.inf, None]
    assert math.isnan(table["score_id"][0].as_py())


def test_valid_rows_become_the_kernels_batches():
    for header in (HEADER, HEADER._replace(features=("or-labels",))):
        parts = list(parquet.read_batches(io.BytesIO(written(PACKS, header)))[1])
        assert [type(part) for part in parts] == [Batch]


def test_many_row_groups(monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 7)
    monkeypatch.setattr(writing, "GROUP_BYTES", 1)
    monkeypatch.setattr(reading, "_ROWS", 3)
    monkeypatch.setattr(row_batches, "_MAX_TABLE_CELLS", 0)
    data = written(PACKS * 10)
    assert pq.read_metadata(io.BytesIO(data)).num_row_groups == 5
    assert read(data) == (HEADER, PACKS * 10)


def test_it_is_known_by_content_compressed_and_on_a_pipe(tmp_path, cli):
    (tmp_path / "rules").write_bytes(gzip.compress(written(PACKS)))
    with packedfmt.open(tmp_path / "rules") as rules:
        assert (rules.format, rules.header, list(rules)) == ("parquet", HEADER, PACKS)
        assert rules["s2"] == PACKS[1]
    done = cli("convert", "-", "-o", "-", "--to", "parquet", stdin=written(PACKS))
    assert read(done.stdout) == (HEADER, PACKS)


def test_text_that_starts_like_it_is_not_claimed():
    assert not parquet.sniff(b"PAR1 ||| PAR1 ||| 0.5\r\n")
    assert not parquet.sniff(b"PARENT\t||| Elternteil ||| 1\n")


def test_without_pyarrow_it_is_recognised_and_the_extra_is_named(tmp_path):
    (tmp_path / "rules").write_bytes(written(PACKS))
    code = "import sys, packedfmt; sys.modules['pyarrow'] = None; packedfmt.open(sys.argv[1])"
    done = subprocess.run([sys.executable, "-c", code, tmp_path / "rules"], capture_output=True)
    assert b"needs the extra `parquet`" in done.stderr


def test_a_failed_write_leaves_no_valid_file_behind(monkeypatch):
    monkeypatch.setattr(batching, "BATCH_PACKS", 1)
    monkeypatch.setattr(writing, "GROUP_BYTES", 1)
    file = io.BytesIO()
    with pytest.raises(PackedError, match="does not declare"):
        parquet.write(file, HEADER, [*PACKS, EITHER])
    assert refusal(file.getvalue()).code == "truncated"


@pytest.mark.slow
def test_damage_is_refused_or_changes_nothing():
    data, codes = written(PACKS), set()
    for at in range(0, len(data), 23):
        try:
            found = read(data[:at] + bytes([data[at] ^ 1 << at % 8]) + data[at + 1 :])
        except PackedError as error:
            codes.add(error.code)
        else:
            assert found == (HEADER, PACKS), at
    assert {"checksum-mismatch", "malformed"} <= codes


def test_a_changed_page_and_a_cut_are_refused():
    data = written(PACKS)
    assert refusal(data.replace(b"bellen", b"bellem")).code == "checksum-mismatch"
    assert {refusal(data[:end]).code for end in (4, 11, 500, -1)} == {"truncated"}


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        (lambda t: pa.table({"price": [1.5]}), "no table of packs.*has the column 'price'"),
        (lambda t: t.drop_columns("roots"), "lacks the column 'roots'"),
        (lambda t: t.rename_columns({"notes": "remarks"}), "lacks the column 'notes' and has"),
        (lambda t: t.append_column("id", t["id"]), "'id' more than once"),
        (lambda t: t.set_column(1, "source", t["id"]), "'source' has the type"),
        (lambda t: t.set_column(0, "id", [[1, 2, 3]]), "'id' has the type 'int64'"),
        (lambda t: t.set_column(1, "source", [[{"deps": []}] * 3]), "needs deps, constraints"),
        (lambda t: t.set_column(6, "count", [[1.0, None, None]]), "row 0.*'count' is 1.0.*'2.1e"),
        (lambda t: t.set_column(10, "header", [['{"version":2}'] * 3]), "header.*version 2"),
        (lambda t: t.set_column(10, "header", [["{}"] * 3]), "in the header"),
        (lambda t: t.set_column(10, "header", [["{}", None, None]]), "null in some rows"),
    ],
)
def test_other_tables_are_refused(change, complaint):
    with pytest.raises(PackedError, match=complaint):
        read(saved(change(table_of())))


def dep(parent, *optional):
    return {"parent": parent, "optional": list(optional), "obligatory": []}


@pytest.mark.parametrize(
    ("path", "value", "code"),
    [
        (["id"], None, "malformed"),
        (["id"], "a\nb", "bad-id"),
        (["roots"], [5], "root-not-shared"),
        (["roots"], [None], "malformed"),
        (["roots"], [-1], "bad-context"),
        (["roots"], [2**32], "bad-context"),
        (["roots"], [0.5], "bad-context"),
        (["target"], None, "malformed"),
        (["source", "deps"], [], "empty-source"),
        (["source", "deps"], [dep(0, 1), dep(1, 0)], "cycle"),
        (["source", "deps"], [dep(0, 0, 1)], "cycle"),
        (["source", "deps"], [dep(0, 1, 1)], "duplicate-dependent"),
        (["source", "deps"], [dep(0, 1), dep(0)], "duplicate-statement"),
        (["source", "deps"], [dep(0, 1), dep(2)], "multiple-tops"),
        (["source", "deps"], [dep(0, *range(1, 8193))], "limit-exceeded"),
        (["source", "constraints", 0, "label"], 9, "label-outside-tree"),
        (["source", "constraints", 0, "relation"], None, "malformed"),
        (["source", "constraints", 0, "atom"], None, "missing-value"),
        (["source", "constraints", 0, "node"], 0, "malformed"),
        (["scores", 0, "value"], "many", "bad-score"),
    ],
)
def test_an_invalid_pack_is_refused_with_its_row(path, value, code, tmp_path):
    rows = table_of(PACKS[:2]).to_pylist()
    cell = rows[1]
    for step in path[:-1]:
        cell = cell[step]
    cell[path[-1]] = value
    data = saved(pa.Table.from_pylist(rows))
    error = refusal(data)
    assert (error.code, error.position, "in row 1" in error.cause) == (code, 1, True)
    (tmp_path / "bad").write_bytes(data)
    with pytest.warns(UserWarning, match="left out"):
        commands.convert([tmp_path / "bad"], tmp_path / "good.parquet", skip_bad=True)
    assert read((tmp_path / "good.parquet").read_bytes())[1] == PACKS[:1]


def test_a_long_string_that_a_row_uses_often_is_refused_before_it_is_copied():
    uses = 2**14
    atoms = pa.DictionaryArray.from_arrays([0] * uses, ["a" * 2**20])
    zeros = pa.array([0] * uses)
    names = ["label", "relation", "subject", "node", "atom"]
    items = pa.StructArray.from_arrays([zeros, atoms, zeros, pa.nulls(uses), atoms], names)
    parts = [pa.array([[dep(0)]]), pa.ListArray.from_arrays([0, uses], items)]
    source = pa.StructArray.from_arrays(parts, ["deps", "constraints"])
    assert (
        refusal(saved(table_of(PACKS[2:]).set_column(1, "source", source))).code == "limit-exceeded"
    )


def test_the_numbers_stand_in_for_dropped_spellings():
    _, found = read(saved(table_of().drop_columns("scores")))
    assert found[0].scores == {"count": "2100000.0", "p(t|s)": "0.5", "id": "nan"}


def test_rows_of_two_sets_are_joined_as_convert_joins_them():
    first, second = (table_of(PACKS[2:], Header(options={"made": way})) for way in "ab")
    header, _ = read(saved(pa.concat_tables([first, second])))
    assert json.loads(header.options["mixed:made"]) == ["a", "b"]


def test_rewrite_rules_are_refused_without_their_header_or_properties():
    long, short = table_of([REWRITE], LONG), table_of([REWRITE], TYPED)
    assert read(saved(long)) == (LONG, [REWRITE])
    assert "metadata has lost it" in refusal(saved(long.replace_schema_metadata())).cause
    bare = short.replace_schema_metadata()
    assert "lost the column 'header'" in refusal(saved(bare.drop_columns("header"))).cause
    assert "lacks the column 'properties'" in refusal(saved(bare.drop_columns("properties"))).cause


def by_duckdb(source, copy, pack_id):
    query = f"COPY (FROM '{source}' WHERE id = '{pack_id}') TO '{copy}'"
    pytest.importorskip("duckdb").connect().execute(query)


def by_pandas(source, copy, pack_id):
    frame = pytest.importorskip("pandas").read_parquet(source)
    frame[frame["id"] == pack_id].to_parquet(copy)


def by_pandas_and_duckdb(source, copy, pack_id):
    by_pandas(source, source, pack_id)
    by_duckdb(source, copy, pack_id)


@pytest.mark.slow
@pytest.mark.parametrize("rewrite", [by_duckdb, by_pandas, by_pandas_and_duckdb])
@pytest.mark.parametrize(
    ("header", "original"),
    [
        (HEADER, PACKS),
        (HEADER._replace(features=("or-labels",)), [*PACKS, EITHER]),
        (TYPED, [REWRITE, PACKS[2]]),
    ],
)
def test_what_other_programs_filter_comes_back(rewrite, header, original, tmp_path):
    source, copy = tmp_path / "all.parquet", tmp_path / "some.parquet"
    for pack in original:
        source.write_bytes(written(original, header))
        rewrite(source, copy, pack.id)
        assert read(copy.read_bytes()) == (header, [pack])
    rewrite(source, copy, "none")
    assert read(copy.read_bytes())[1] == []


@pytest.mark.slow
def test_duckdb_can_be_told_to_keep_a_long_header(tmp_path):
    source, copy = tmp_path / "all.parquet", tmp_path / "some.parquet"
    source.write_bytes(written([REWRITE], LONG))
    database = pytest.importorskip("duckdb").connect()
    query = f"SELECT value FROM parquet_kv_metadata('{source}') WHERE key = 'packedfmt.header'"
    database.execute(f"SET VARIABLE header = ({query})")
    keep = "KV_METADATA {'packedfmt.header': getvariable('header')}"
    database.execute(f"COPY (FROM '{source}') TO '{copy}' ({keep})")
    assert read(copy.read_bytes()) == (LONG, [REWRITE])
