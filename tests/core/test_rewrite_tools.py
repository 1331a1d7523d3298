"""Rewrite rules in damaged archives, behind a server, and in the commands."""

import json
from xml.etree import ElementTree

import pytest

import packedfmt
from packedfmt import Dep, Pack, Pattern, Properties, Side, Type
from packedfmt.core.archive.building import build_segment
from packedfmt.core.archive.writer import write_folder
from packedfmt.core.kernel.batching import batch_of
from packedfmt.core.sets.ruleset import source_of
from packedfmt.core.stream.messages import header_to_message, pack_to_message
from packedfmt.damage import salvage
from packedfmt.tools.transfer.decoding import LocalStore
from packedfmt.tools.transfer.index import Index
from packedfmt.tools.transfer.lookup import Lookup
from packedfmt.tools.transfer.remote_messages import METHODS
from packedfmt.tools.transfer.scoring import score
from packedfmt.tools.transfer.serving import TRANSFER
from packedfmt.tools.transfer.stores import store_for
from packedfmt.v1 import service_pb2, transfer_pb2
from serving import serve  # noqa: F401
from tests.core.test_rewrite_sets import HEADER, PLAIN, code_of, lines_of, random_packs, unpacked

RULE = Pack(
    "lie",
    Side([Dep(0)], [(0, "rel", 0, 1), (0, "pred", 1, Pattern("^uso")), (0, "ARG0", 1, 2)]),
    Side([Dep(0)], [(0, "rel", 0, 3), (0, "pred", 3, "_lie_n"), (0, "NUM", 2, Type("sg"))]),
    properties=Properties(
        [(0, "ARG2", 4, 2)], [[(0, "pred", 5, "<&\x1b")]], True, "0.5", [("equal", "x")]
    ),
)


@pytest.fixture
def archive(tmp_path):
    packedfmt.write(tmp_path / "r.zarr", [RULE, *random_packs(30)], header=HEADER)
    return tmp_path / "r.zarr"


# The pack's symbols are arg, 1 and x. Its constraints hold a node, an atom and an atom.
@pytest.mark.parametrize(
    ("record", "code"),
    [
        ((2, 0, 0, 0, 0, 0), "malformed"),
        ((0, 0, -1, 0, 0, 0), "malformed"),
        ((0, 0, 4, 0, 0, 0), "malformed"),
        ((0, 0, 2, 1, 0, 0, 2), "malformed"),
        ((0, 0, 2, 1, 0, 0, -1), "malformed"),
        ((0, 0, 0, 2**30, 0, 0), "malformed"),
        ((0, 0, 0, 0, 0, 1, 0, 1), "malformed"),
        ((0, 0, 0, 0, 0, 1, 3, 1), "malformed"),
        ((0, 0, 0, 0, 0, 1, 1, 3), "malformed"),
        ((1, 0, 0, 0, 0, 0, 1), "malformed"),
        ((1, 0, 0), "malformed"),
        ((0, 4, 0, 0, 0, 0), "malformed"),
        ((0, 0, 0, 0, 1, 0, 0, 3), "malformed"),
        ((0, 3, 0, 0, 0, 0), "bad-weight"),
    ],
)
def test_a_faulty_row_is_refused(tmp_path, monkeypatch, record, code):
    monkeypatch.setattr("packedfmt.core.kernel.rewrite.renumbered", lambda own, _: own)
    batch = batch_of(Pack("p", Side([Dep(0)], [(0, "arg", 0, v) for v in (0, "1", "x")])))
    batch.extras = {"rewrite": [record]}
    write_folder(tmp_path, HEADER, [build_segment([batch])])
    with packedfmt.open(tmp_path) as rules:
        assert code_of(rules.count) == code


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"features": (), "types": (), "tables": ()}, "unsupported-feature"),
        ({"features": ()}, "unsupported-feature"),
        ({"types": HEADER.types[::-1]}, "bad-hierarchy"),
        ({"tables": HEADER.tables * 2}, "bad-hierarchy"),
        ({"types": [["a", "b"]]}, "malformed"),
        ({"types": [["\ud800", []]]}, "malformed"),
        ({"tables": [["a", ["b"]]]}, "malformed"),
        ({"tables": [["a", [[1]]]]}, "malformed"),
    ],
)
def test_a_faulty_manifest_is_refused(tmp_path, change, code):
    write_folder(tmp_path, HEADER._replace(**change), [build_segment([batch_of(RULE)])])
    assert code_of(lambda: packedfmt.open(tmp_path).verify()) == code


def test_zarr_reads_the_side_column(tmp_path):
    import zarr

    packedfmt.write(tmp_path / "r.zarr", [PLAIN, RULE], header=HEADER)
    group = zarr.open_group(tmp_path / "r.zarr", mode="r")
    manifest = group.attrs["packedfmt"]
    assert manifest["types"] == [["top", []], ["é\n", ["top"]]]
    segment = group[manifest["segments"][0]["name"]]
    symbol = segment["symbols"][0].tobytes().split(b"\xff").index
    flag = [symbol(b"equal"), symbol(b"x")]
    own = [1, symbol(b"0.5") + 1, 1, 1, 1, 2, 1, *flag, 1, 2, 5, 1]
    assert segment["rewrite"][0].tolist() == [0] * 6 + own


def test_salvage_keeps_the_header_or_says_that_it_is_lost(archive, tmp_path):
    assert not salvage(archive, tmp_path / "whole.zarr").damage
    (archive / "zarr.json").unlink()
    report = salvage(archive, tmp_path / "rest.zarr")
    assert "lost their types and tables" in str(report.damage[-1].error)
    with packedfmt.open(tmp_path / "whole.zarr") as a, packedfmt.open(tmp_path / "rest.zarr") as b:
        assert (a.header, b.header) == (HEADER, HEADER._replace(types=(), tables=()))
        assert list(a) == list(b) == [RULE, *random_packs(30)]


def test_a_server_carries_it_all(serve, archive):  # noqa: F811
    packs = [RULE, *random_packs(30)]
    with packedfmt.open(serve(archive).address) as rules, source_of(rules) as source:
        assert (rules.header, list(rules), rules["lie"]) == (HEADER, packs, RULE)
        assert unpacked(rules, skip=7, limit=30) == b"".join(lines_of(packs)[7:37])
        assert rules.verify() == 31

        def unpack(**header):
            parcel = service_pb2.PackParcel(packs=[pack_to_message(RULE)])
            request = service_pb2.UnpackRequest(parcel=parcel, **header)
            return [response.lines for response in source.connection.call("Unpack", [request])]

        assert unpack(header=header_to_message(HEADER)) == lines_of([RULE])
        assert code_of(unpack) == "unsupported-feature"


def test_the_fingerprint_covers_types_tables_and_properties(serve, tmp_path):  # noqa: F811
    other = Pack("lie", RULE.source, RULE.target, (), RULE.properties._replace(optional=False))
    headers = HEADER, HEADER._replace(types=()), HEADER._replace(tables=())
    found = set()
    for pack, header in [*((RULE, header) for header in headers), (other, HEADER)]:
        packedfmt.write(path := tmp_path / "r.zarr", [pack], header=header, force=True)
        with packedfmt.open(serve(path).address) as rules, source_of(rules) as source:
            found.add(source.fingerprint)
    assert len(found) == 4


def test_transfer_tools_refuse_rewrite_rules(serve, archive):  # noqa: F811
    for place in (archive, serve(archive, services=[TRANSFER]).address):
        with packedfmt.open(place) as rules:
            for tool in (Lookup, store_for, LocalStore, lambda rules: list(score(rules))):
                assert code_of(tool, rules) == "rewrite-rules"
    assert code_of(Index.of_packs, [RULE]) == code_of(LocalStore, [RULE]) == "rewrite-rules"
    with packedfmt.open(place) as rules, source_of(rules) as source:
        for name in ("Lookup", "GetCharts"):
            request = getattr(transfer_pb2, f"{name}Request")()
            call = source.connection.call(METHODS[name], [request])
            assert code_of(list, call) == "rewrite-rules"


def test_commands(cli, archive, tmp_path):
    cli("convert", archive, archive, "-o", tmp_path / "two.zip")
    facts = json.loads(cli("info", tmp_path / "two.zip", "--json").stdout)
    assert [facts[key] for key in ("kind", "types", "tables")] == ["rewrite", 2, ["vpm", ""]]
    packedfmt.write(plain := tmp_path / "plain.packed", [PLAIN])
    refusal = cli("convert", archive, plain, "-o", tmp_path / "mixed.zip", code=1).stderr
    assert b"plain.packed" in refusal
    assert b"[cannot-join]" in refusal


def test_a_picture_shows_the_properties():
    picture = packedfmt.show(RULE, 0)
    drawn = "".join(ElementTree.fromstring(picture.svg()).itertext())
    for part in ("pattern(^uso)", "NUM=type(sg)", "A4 ARG2 → A2", "'<&\\x1b\\'", "0.5", "equal=x"):
        assert part in picture.text()
        assert part in drawn
    for pack in [RULE, *random_packs(30)]:
        assert packedfmt.show(pack, 0).text(40).endswith(str(pack.rule(0)))
