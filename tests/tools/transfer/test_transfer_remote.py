"""Lookup and translation through a server give what they give locally."""

import subprocess
import sys
from collections import Counter

import pytest

import packedfmt
from packedfmt import Constraint, PackedError
from packedfmt.core.service import client_connection
from packedfmt.core.service.calls import Calls
from packedfmt.core.stream.messages import parse
from packedfmt.induction import Options, induce
from packedfmt.structures.graph import Edge, Graph
from packedfmt.structures.treebanks import open_trees
from packedfmt.tools.transfer import remote, remote_messages, serving
from packedfmt.tools.transfer.decoding import Decoder, LocalStore
from packedfmt.tools.transfer.decoding.chart import Chart, ChartPiece, RulePlace, Word
from packedfmt.tools.transfer.lookup import Lookup, read_queries
from packedfmt.tools.transfer.matching import Query
from packedfmt.tools.transfer.stores import store_for
from packedfmt.v1 import transfer_pb2 as pb
from places import ROOT
from serving import serve, serve_command  # noqa: F401

EXAMPLES = ROOT / "examples"
GERMAN = EXAMPLES / "de.conllu"
QUERIES = [query for _, query in read_queries(GERMAN, {})]
with open_trees(GERMAN) as trees:
    GRAPHS = list(trees.graphs())


def run(*args):
    command = [sys.executable, "-m", "packedfmt", *map(str, args)]
    return subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("remote") / "rules.zarr"
    run("induce", GERMAN, EXAMPLES / "en.conllu", "--align", EXAMPLES / "de-en.align", "-o", path)
    return path


@pytest.fixture(scope="module")
def local(path):
    with packedfmt.open(path) as rules:
        yield rules


@pytest.fixture(autouse=True)
def _no_probes(monkeypatch):
    """A client that has waited a sixth of its timeout calls StreamPacks, which would be counted."""
    monkeypatch.setenv("PACKEDFMT_TIMEOUT", "600")


@pytest.fixture
def server(serve, path, port):  # noqa: F811
    return serve(path, port=port, services=[serving.TRANSFER])


@pytest.fixture
def served(server):
    with packedfmt.open(server.address) as rules:
        yield rules


@pytest.fixture
def calls(monkeypatch):
    """How often servers in this process have been called, by method."""
    counts, original = Counter(), Calls._run

    def counted(self, method, *args):
        counts[method.name] += 1
        return original(self, method, *args)

    monkeypatch.setattr(Calls, "_run", counted)
    return counts


def found(rules, max_size=None):
    lookup = Lookup(rules)
    lines = [list(map(str, lookup.rules(query, max_size))) for query in QUERIES]
    assert all(lines)
    return lines, list(lookup.packs(QUERIES[1:3], max_size))


def translated(store, graphs=GRAPHS):
    return list(Decoder(store).translate(graphs, 3))


def test_the_commands_write_the_same_bytes(path):
    commands = [
        ("lookup", GERMAN, "--max-size", 3),
        ("lookup", GERMAN, "--ignore-features", "-o", "-", "--to", "stream"),
        ("translate", GERMAN, "--nbest", 3),
    ]
    with serve_command(path) as (_, address):
        for name, *args in commands:
            assert run(name, address, *args) == run(name, path, *args) != b""


@pytest.mark.parametrize("max_size", [None, 1])
def test_lookup_is_the_same_without_a_download(served, local, calls, max_size):
    assert found(served, max_size) == found(local, max_size)
    assert set(calls) == {"Lookup", "GetPacks"}
    assert calls["GetPacks"] <= len(QUERIES)


def test_only_packs_with_matches_are_fetched_and_only_once(served, monkeypatch):
    sent, original = [], serving.TransferServicer._parcels

    def noted(self, positions):
        sent.extend(positions)
        return original(self, positions)

    monkeypatch.setattr(serving.TransferServicer, "_parcels", noted)
    lookup = Lookup(served)
    ids = {pack.id for _ in range(2) for pack in lookup.packs(QUERIES[:1])}
    assert sorted(served[position].id for position in sent) == sorted(ids)
    assert 0 < len(sent) < len(served)


def test_a_batch_is_translated_in_three_calls(server, local, calls):
    graphs = (GRAPHS * 30)[:30]
    with packedfmt.open(server.address) as rules:
        assert translated(store_for(rules), graphs) == translated(LocalStore(local), graphs)
    assert calls == {"Describe": 1, "GetCharts": 1, "GetPacks": 1}


def test_small_requests_pieces_and_caches_change_nothing(served, local, monkeypatch, calls):
    sizes = [remote_messages.query_to_message(query).ByteSize() for query in QUERIES]
    monkeypatch.setattr(remote, "_REQUEST_BYTES", 2 * max(sizes))
    monkeypatch.setattr(remote, "_KEPT_BYTES", 1)
    monkeypatch.setattr(serving, "_ROOTS_A_RESPONSE", 1)
    monkeypatch.setattr(serving.parcels, "PIECE_BYTES", 500)
    assert store_for(served).charts(GRAPHS * 2) == LocalStore(local).charts(GRAPHS * 2)
    assert found(served) == found(local)
    assert calls["GetCharts"] > 1
    assert not calls["StreamPacks"]


def test_a_restart_in_mid_call_loses_nothing(serve, server, served, path, local, monkeypatch):  # noqa: F811
    monkeypatch.setattr(serving.parcels, "PIECE_BYTES", 100)
    original, asked, ended = client_connection.Connection.call, [], []

    def interrupted(self, method, requests):
        asked.append(len(requests[0].sentences))
        for response in original(self, method, requests):
            yield response
            if response.finished:
                ended.append(response)
            elif len(ended) == 2 and len(asked) == 1:
                # Within the third chart. What was already on its way is lost with the server.
                server.stop()
                serve(path, port=server.port, services=[serving.TRANSFER])
                raise client_connection._LostError

    monkeypatch.setattr(client_connection.Connection, "call", interrupted)
    assert store_for(served).charts(GRAPHS) == LocalStore(local).charts(GRAPHS)
    assert (asked[0], set(asked[1:])) == (len(GRAPHS), {len(GRAPHS) - 2})


def test_a_killed_server_is_waited_for(path, local, port):
    with serve_command(path, port=port) as (process, address), packedfmt.open(address) as rules:
        store = store_for(rules)
        first = translated(store, GRAPHS[:1])
        process.kill()
        process.wait()
        with serve_command(path, port=port):
            assert first + translated(store, GRAPHS[1:]) == translated(LocalStore(local))


def test_another_set_is_noticed(serve, server, served, local):  # noqa: F811
    store, lookup = store_for(served), Lookup(served)
    server.stop()
    serve(local[1:], port=server.port, services=[serving.TRANSFER])
    for use in (translated, lambda s: s.packs([0]), lambda _: list(lookup.rules(QUERIES[0]))):
        with pytest.raises(PackedError) as caught:
            use(store)
        assert (caught.value.code, caught.value.path) == ("set-changed", server.address)


def test_a_plain_rule_service_sends_its_packs(serve, path, local, calls):  # noqa: F811
    with packedfmt.open(serve(path).address) as rules:
        assert translated(store_for(rules)) == translated(LocalStore(local))
        assert found(rules) == found(local)
    assert calls == {"Describe": 1, "StreamPacks": 2}


def test_the_charts_of_another_release_are_not_used(served, local, calls, monkeypatch):
    monkeypatch.setattr(serving, "__version__", "99")
    assert translated(store_for(served)) == translated(LocalStore(local))
    assert calls == {"GetCharts": 1, "StreamPacks": 1}


@pytest.mark.parametrize(
    "extra",
    [("note", 0, "x" * 5 * 2**20), ("note", 9000, "x")],
    ids=["bytes", "words"],
)
def test_a_sentence_that_no_server_takes_is_answered_too(served, local, extra):
    query = Query([*QUERIES[0].constraints, Constraint(0, *extra)])
    assert list(Lookup(served).rules(query, 1)) == list(Lookup(local).rules(query, 1)) != []


@pytest.mark.parametrize(
    ("charts", "code"),
    [
        ([], "truncated"),
        ([b"", b""], "malformed"),
        ([b"\xff"], "malformed"),
        ([pb.Chart(pieces=[{"node": 999}]).SerializeToString()], "malformed"),
        ([pb.Chart(pieces=[{"words": [{"head": 0}]}]).SerializeToString()], "malformed"),
        ([pb.Chart(pieces=[{"places": [{"position": 999}]}]).SerializeToString()], "malformed"),
    ],
)
def test_wrong_answers_are_refused(served, monkeypatch, charts, code):
    responses = (pb.GetChartsResponse(data=data, finished=True) for data in charts)
    monkeypatch.setattr(serving, "_chart", lambda *_: responses)
    with pytest.raises(PackedError) as caught:
        store_for(served).charts(GRAPHS[:1])
    assert caught.value.code == code


def test_messages_keep_every_field():
    words = Word(-1, "", "", (("b", "1"), ("a", ""))), Word(0, "obj", None, (), 0)
    piece = ChartPiece(
        1, "rule", words, (2, 0), {"p": 0.1 + 0.2}, (RulePlace(2**40, 7, (-1, 2**32 - 1)),)
    )
    chart = Chart((piece,), {"empty": {}, "pairs": {("a", ""): -1e-300, (): 0.0}})
    data = remote_messages.chart_to_message(chart).SerializeToString()
    assert remote_messages.chart_from_message(parse(pb.Chart, data)) == chart
    graph = Graph(
        id=None,
        lines=range(1, 3),
        heads=[1, -1],
        relations=["a", ""],
        predicates=[None, ""],
        features=[(), words[0].features],
        extra_edges=[Edge(0, "back", 1)],
    )
    assert remote_messages.tree_from_message(remote_messages.tree_to_message(graph)) == graph


def test_factored_rules_are_named_with_their_features(serve):  # noqa: F811
    paths = GERMAN, EXAMPLES / "en.conllu", EXAMPLES / "de-en.align"
    packs = list(induce(*paths, options=Options(factor=["Number", "Tense"]), workers=1))
    with packedfmt.open(serve(packs, services=[serving.TRANSFER]).address) as rules:
        found = list(Decoder(store_for(rules)).translate(GRAPHS))
    assert "'Tense'(n(0),'Pres')" in str(found[0][0].rules[0].rule)
    assert found == list(Decoder(LocalStore(packs)).translate(GRAPHS))
