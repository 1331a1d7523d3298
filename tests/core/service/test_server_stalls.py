"""Stalled clients give way on a full server, and lose nothing by it."""

import asyncio
import random
import threading
from types import SimpleNamespace

import grpc
import pytest

import packedfmt
from packedfmt.core.service import slots
from packedfmt.core.service.limits import Limits
from packedfmt.core.service.methods import Stub
from packedfmt.v1 import service_pb2 as pb
from serving import serve  # noqa: F401
from strategies import star
from tests.core.service.test_server import Code, refusal, sent, text, word
from tests.core.service.test_server_running import ALL, healthy
from waiting import PATIENCE, eventually

# ruff: noqa: F811

ONE_CALL = Limits(calls=1, stall_seconds=0.3)


def admitted(server):
    with grpc.insecure_channel(server.target) as channel:
        assert healthy(channel)
        try:
            Stub(channel).Describe(pb.DescribeRequest(), timeout=PATIENCE)
        except grpc.RpcError as error:
            if not error.details().endswith("[server-busy]"):
                raise
            return False
        return True


@pytest.mark.parametrize("method", ["StreamRules", "Unpack"])
def test_a_client_that_does_not_read_or_send_gives_way(serve, method):
    server, done = serve([star(60)], limits=ONE_CALL), threading.Event()
    request = ALL if method == "StreamRules" else iter(done.wait, True)
    with grpc.insecure_channel(server.target) as channel:
        try:
            call = getattr(Stub(channel), method)(request, timeout=PATIENCE)
            eventually(lambda: server.active_calls == 1)
            eventually(lambda: admitted(server))
            eventually(lambda: server.active_calls == 0)
            with pytest.raises(grpc.RpcError):
                sum(1 for _ in call)
            assert call.code() == Code.UNAVAILABLE
        finally:
            done.set()


@pytest.mark.parametrize(("work", "gives_way"), [(0.1, True), (2, False)])
def test_short_waits_add_up_unless_the_server_is_the_slower(monkeypatch, work, gives_way):
    clock = SimpleNamespace(now=0, monotonic=lambda: clock.now)
    monkeypatch.setattr(slots, "time", clock)
    taken = slots.CallSlots(Limits(calls=1, stall_seconds=5))

    async def read_as_another_calls():
        clock.now += 1
        try:
            taken.take("other")
        except packedfmt.PackedError as error:
            return error.code

    async def stream():
        taken.take("reader")
        for _ in range(20):
            clock.now += work
            try:
                assert await taken.wait("reader", read_as_another_calls()) == "server-busy"
            except slots.DisplacedError:
                return True
        return False

    assert asyncio.run(stream()) == gives_way


def test_a_client_waits_for_a_full_server_until_its_timeout(serve):
    server = serve([star(60)], limits=Limits(calls=1, stall_seconds=PATIENCE))
    with grpc.insecure_channel(server.target) as channel:
        next(call := Stub(channel).StreamRules(ALL))
        with pytest.raises(packedfmt.PackedError, match=r"still full after 0.3 s.*server-busy"):
            packedfmt.open(server.address, timeout=0.3)
        # Longer than a server that never answers is tried for.
        threading.Timer(1.3, call.cancel).start()
        with packedfmt.open(server.address, timeout=PATIENCE) as rules:
            assert rules.count() == star(60).count()


def test_a_displaced_reader_resumes(serve, monkeypatch):
    # A window that grows could take in the whole set before anything is read.
    connect, fixed = grpc.insecure_channel, ("grpc.http2.bdp_probe", 0)
    monkeypatch.setattr(grpc, "insecure_channel", lambda at, rest=(): connect(at, [*rest, fixed]))
    packs = [word(f"p{n}", random.Random(n).randbytes(450_000).hex()) for n in range(24)]
    server = serve(packs, limits=ONE_CALL)
    with packedfmt.open(server.address) as rules:
        stream = iter(rules)
        first = next(stream)
        assert server.active_calls == 1
        eventually(lambda: admitted(server))
        assert [first, *stream] == packs


def test_a_stalled_caller_gives_up_the_room_for_packs(serve):
    server = serve([], limits=Limits(held_bytes=3_000_000, stall_seconds=0.05))
    big = "x" * 2_000_000
    endless = packedfmt.Pack("p", star(60).source._replace(constraints=[(0, "r", 0, big)]))
    with grpc.insecure_channel(server.target) as one, grpc.insecure_channel(server.target) as two:
        next(stalled := Stub(one).Unpack(sent([endless])))

        def unpack():
            return Stub(two).Unpack(sent([word("a", big)]), timeout=PATIENCE)

        def room_is_freed():
            try:
                return text(unpack())
            except grpc.RpcError as error:
                if not error.details().endswith("[server-limit]"):
                    raise
                return False

        assert refusal(unpack)[1] == "server-limit"
        eventually(room_is_freed)
        eventually(lambda: server.active_calls == 0)
        assert text(unpack()).count("\n") == 3
        stalled.cancel()
