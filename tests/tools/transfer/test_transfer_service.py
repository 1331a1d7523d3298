"""`TransferService`, as a client with default settings sees it."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import islice
from pathlib import Path

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

import packedfmt
from packedfmt import Constraint, Dep, Pack, Side
from packedfmt._base.cancellation import check_cancelled
from packedfmt.core.service import parcels
from packedfmt.core.service.limits import Limits
from packedfmt.core.service.methods import ERROR_KEY, Stub
from packedfmt.core.stream.messages import pack_from_message
from packedfmt.tools.transfer import serving as transfer_serving
from packedfmt.tools.transfer.index import Index
from packedfmt.tools.transfer.lookup import Lookup
from packedfmt.tools.transfer.matching import Query
from packedfmt.tools.transfer.remote_messages import METHODS, query_to_message
from packedfmt.tools.transfer.serving import TRANSFER
from packedfmt.v1 import service_pb2
from packedfmt.v1 import transfer_pb2 as pb
from serving import serve  # noqa: F401
from waiting import PATIENCE, eventually

Code = grpc.StatusCode
NAME = "packedfmt.v1.TransferService"


def star(name, leaves, gloss="x"):
    """All its 2**leaves + leaves rules fit `sentence(name, leaves)`."""
    below = range(1, leaves + 1)
    edges = [(leaf, f"arg{leaf}", 0, leaf) for leaf in below]
    source = [(0, "pred", 0, name), *edges, *((n, "pred", n, f"{name}{n}") for n in below)]
    return Pack(name, Side([Dep(0, below)], source), Side([Dep(0, below)], [(0, "pred", 0, gloss)]))


def sentence(name, leaves):
    return Query(Constraint(*c) for c in star(name, leaves).source.constraints)


PACKS = [star("a", 3), star("b", 2), star("a", 1, "y"), star("long", 0, "z" * 5 * 2**20)]
PACKS += [star("wide", 60)]
QUERIES = [sentence("a", 2), sentence("none", 1), sentence("long", 0), sentence("a", 0)]
SENTENCES = list(map(query_to_message, QUERIES))
LOCAL = Lookup(Index.of_packs(PACKS))


@pytest.fixture
def connect(serve):  # noqa: F811
    """A function that starts a server, and gives one that calls its methods."""

    def start(**options):
        server = serve(PACKS, services=[TRANSFER], **options)
        channel = channels.enter_context(grpc.insecure_channel(server.target))

        def call(name, metadata=(), **fields):
            method = METHODS[name]
            coders = method.request.SerializeToString, method.response.FromString
            return channel.unary_stream(method.path, *coders)(
                method.request(**fields), PATIENCE, metadata
            )

        call.server, call.channel = server, channel
        return call

    with ExitStack() as channels:
        yield start


def texts(responses):
    found, held = [], b""
    for response in responses:
        held += response.lines
        if response.finished:
            assert response.sentence == len(found)
            found.append(held.decode().splitlines())
            held = b""
    return found


def refusal(responses):
    with pytest.raises(grpc.RpcError) as caught:
        list(responses)
    return caught.value.code(), dict(caught.value.trailing_metadata())[ERROR_KEY]


@pytest.mark.parametrize("max_size", [None, 1, 2])
def test_lines_are_those_of_a_local_lookup(connect, max_size):
    wanted = {"max_size": str(max_size or "")}
    found = texts(connect()("Lookup", sentences=SENTENCES, range=wanted))
    assert found == [list(map(str, LOCAL.rules(query, max_size))) for query in QUERIES]
    assert list(map(bool, found)) == [True, False, True, True]


def test_a_range_applies_to_each_sentence(connect):
    wide = sentence("wide", 60)
    sentences = [query_to_message(wide), SENTENCES[0]]
    found = texts(connect()("Lookup", sentences=sentences, range={"skip": "2", "limit": "3"}))
    assert found == [list(map(str, islice(LOCAL.rules(q), 2, 5))) for q in (wide, QUERIES[0])]


def test_packs_with_matches_come_once_each(connect):
    call = connect()
    responses = list(call("Lookup", sentences=SENTENCES, answer=pb.LOOKUP_ANSWER_PACKS))
    matches = [[(m.position, m.roots[:]) for m in r.matches] for r in responses if r.finished]
    assert matches == [[(0, [0, 1, 2]), (2, [0, 1])], [], [(3, [0])], [(0, [0]), (2, [0])]]
    packs = map(pack_from_message, parcels.join(r.parcel for r in responses))
    assert list(packs) == [PACKS[0], PACKS[2], PACKS[3]]
    alone = list(call("Lookup", sentences=SENTENCES, answer=pb.LOOKUP_ANSWER_CANDIDATES))
    named = [[(m.position, m.roots[:]) for m in r.matches] for r in alone if r.finished]
    assert named == list(map(LOCAL.index.candidates, QUERIES))
    assert not any(response.HasField("parcel") for response in alone)


def test_packs_come_in_the_order_asked_for(connect):
    responses = connect()("GetPacks", positions=[4, 3, 0, 4])
    packs = map(pack_from_message, parcels.join(r.parcel for r in responses))
    assert list(packs) == [PACKS[n] for n in (4, 3, 0, 4)]


def test_bad_requests_are_refused_by_name(connect):
    call = connect()
    bad = Code.INVALID_ARGUMENT, "bad-request"
    limit = Code.RESOURCE_EXHAUSTED, "server-limit"

    def look(**fields):
        return refusal(call("Lookup", sentences=[fields]))

    def chart(*heads, **fields):
        tree = {"words": [{"head": head} for head in heads], **fields}
        return refusal(call("GetCharts", sentences=[tree]))

    assert look(constraints=[{"relation": "pred"}]) == bad
    assert look(constraints=[{"node": 3}], words=3) == bad
    assert look(words=2**32 - 1) == look(constraints=[{"node": 2**32 - 1}]) == limit
    assert refusal(call("Lookup", range={"max_size": "0"})) == refusal(call("Lookup", answer=9))
    assert refusal(call("Lookup", range={"limit": "1"}, answer=pb.LOOKUP_ANSWER_PACKS)) == bad
    assert chart(-1, 2) == chart(-2) == chart(-1, extra_edges=[{"head": 1}]) == bad
    assert chart(-1, 2, 1) == (Code.INVALID_ARGUMENT, "head-cycle")
    assert chart(-1, *[0] * 9000) == limit
    assert refusal(call("GetCharts", release="0")) == (Code.FAILED_PRECONDITION, "other-release")
    assert refusal(call("GetPacks", positions=[0, 5])) == (Code.NOT_FOUND, "no-such-pack")
    for name in METHODS:
        assert refusal(call(name, fingerprint="x")) == (Code.FAILED_PRECONDITION, "set-changed")


def test_it_has_the_token_health_and_reflection_of_the_rest(connect):
    call = connect(token="secret")
    for name in METHODS:
        assert refusal(call(name)) == (Code.UNAUTHENTICATED, "bad-token")
    assert texts(call("Lookup", [("authorization", "Bearer secret")], sentences=SENTENCES[:1]))
    health = health_pb2_grpc.HealthStub(call.channel)
    reply = health.Check(health_pb2.HealthCheckRequest(service=NAME))
    assert reply.status == reply.SERVING
    database = ProtoReflectionDescriptorDatabase(call.channel)
    assert NAME in database.get_services()
    assert database.FindFileContainingSymbol(NAME).name == pb.DESCRIPTOR.name


def test_an_endless_lookup_takes_a_slot_until_it_is_cancelled(connect):
    call = connect(limits=Limits(calls=1, stall_seconds=PATIENCE))
    endless = call("Lookup", sentences=[query_to_message(sentence("wide", 60))])
    assert next(r for r in endless if r.lines).lines.startswith(b"rule(")
    assert refusal(call("GetPacks")) == (Code.UNAVAILABLE, "server-busy")
    endless.cancel()
    eventually(lambda: call.server.active_calls == 0)


def test_a_step_without_an_answer_has_a_time_limit(connect):
    call = connect(limits=Limits(pack_seconds=0.2))
    sentences = [query_to_message(sentence("wide", 60))]
    responses = call("Lookup", sentences=sentences, range={"skip": "9" * 40})
    assert refusal(responses) == (Code.RESOURCE_EXHAUSTED, "server-limit")


@pytest.fixture
def slow_index(monkeypatch):
    """An index that is not made until `go` is set, and the list of tries."""
    go, tries, index = threading.Event(), [], transfer_serving._index

    def slow(snapshot):
        tries.append(snapshot)
        while not go.wait(0.01):
            check_cancelled()
        return index(snapshot)

    monkeypatch.setattr(transfer_serving, "_index", slow)
    monkeypatch.setattr(transfer_serving, "_QUIET_SECONDS", 0.05)
    return go, tries


def test_the_index_is_made_once_when_needed_and_holds_nobody_else_up(connect, slow_index):
    go, tries = slow_index
    call = connect()
    assert list(call("GetPacks", positions=[0]))
    assert not tries
    impatient, *waiting = (call("Lookup", sentences=SENTENCES[:1]) for _ in range(8))
    assert all(next(each) == pb.LookupResponse() for each in (impatient, *waiting))
    impatient.cancel()
    count = (
        Stub(call.channel).CountRules(service_pb2.CountRulesRequest(max_size="2"), PATIENCE).count
    )
    assert int(count) == sum(pack.count(2) for pack in PACKS)
    go.set()
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(texts, waiting)) == [[list(map(str, LOCAL.rules(QUERIES[0])))]] * 7
    assert len(tries) == 1


def test_a_server_stops_in_the_middle_of_its_index(connect, slow_index):
    call = connect()
    next(responses := call("Lookup", sentences=SENTENCES))
    call.server.stop()
    with pytest.raises(grpc.RpcError):
        list(responses)
    assert responses.code() == Code.UNAVAILABLE
    assert not any(t.name.startswith("packedfmt-prepare") for t in threading.enumerate())


def test_the_rule_service_knows_nothing_of_transfer():
    for file in Path(packedfmt.__file__).parent.joinpath("core/service").glob("*.py"):
        assert "transfer" not in file.read_text(encoding="utf-8").lower(), file
