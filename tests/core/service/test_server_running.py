"""A server under load, its guards, and `packedfmt serve` from start to stop."""

import asyncio
import os
import signal
import subprocess
import sys
import threading
import traceback
from contextlib import suppress
from pathlib import Path

import grpc
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from grpc_reflection.v1alpha.proto_reflection_descriptor_database import (
    ProtoReflectionDescriptorDatabase,
)

import packedfmt
from packedfmt import PackedError
from packedfmt._base.cancellation import check_cancelled
from packedfmt.core.service import listening
from packedfmt.core.service.extra import require_grpc
from packedfmt.core.service.limits import Limits
from packedfmt.core.service.methods import SERVICE_NAME, Stub
from packedfmt.core.service.workers import BackgroundResult, CallThreads
from packedfmt.v1 import service_pb2 as pb
from places import ROOT
from serving import certificate, serve, serve_command  # noqa: F401
from strategies import star
from tests.core.service.test_server import Code, refusal, sent, text, word
from waiting import PATIENCE, eventually

# ruff: noqa: F811

PAPER = ROOT / "examples" / "paper.pl"
ALL = pb.StreamRulesRequest()
BIG = "a" * 2_000_000


def healthy(channel):
    request = health_pb2.HealthCheckRequest(service=SERVICE_NAME)
    answer = health_pb2_grpc.HealthStub(channel).Check(request, timeout=PATIENCE)
    return answer.status == health_pb2.HealthCheckResponse.SERVING


def counting():
    """Whether some thread is in the model's code."""
    frames = [f for top in sys._current_frames().values() for f, _ in traceback.walk_stack(top)]
    files = [frame.f_code.co_filename for frame in frames]
    return any(Path(file).name in ("tally.py", "parallel.py") for file in files)


def test_stalled_streams_keep_nobody_waiting(serve):
    server = serve([star(60)])
    small_window = [("grpc.http2.bdp_probe", 0)]
    with (
        grpc.insecure_channel(server.target, small_window) as stalling,
        grpc.insecure_channel(server.target) as channel,
    ):
        stalled = [Stub(stalling).StreamRules(ALL) for _ in range(50)]
        for call in stalled:
            next(call)
        stub = Stub(channel)
        endless = stub.StreamRules(ALL)
        reader = threading.Thread(target=pytest.raises, args=(grpc.RpcError, text_size, endless))
        reader.start()
        eventually(lambda: server.active_calls == 51)
        assert healthy(channel)
        last = pb.StreamRulesRequest(range={"skip": str(star(60).count() - 1)})
        assert text(stub.StreamRules(last, timeout=PATIENCE)) == f"{star(60).rule(-1)}\n"
        for call in (endless, *stalled):
            call.cancel()
        reader.join()
        eventually(lambda: server.active_calls == 0)


def text_size(responses):
    return sum(len(response.lines) for response in responses)


@pytest.mark.parametrize("ending", ["cancel", "deadline", "limit", "stop"])
@pytest.mark.slow
def test_work_inside_one_pack_stops(serve, ending):
    server = serve([], limits=Limits(pack_seconds=2 if ending == "limit" else 600))
    hard = sent([star(8000)], range={"max_size": "7000", "skip": "9" * 2000})
    with grpc.insecure_channel(server.target) as channel:
        call = Stub(channel).Unpack(hard, timeout=2 if ending == "deadline" else None)
        eventually(lambda: counting() or call.done())
        assert healthy(channel)
        {"cancel": call.cancel, "stop": server.stop}.get(ending, lambda: None)()
        with pytest.raises(grpc.RpcError) as raised:
            next(call)
        assert (
            raised.value.code()
            == {
                "cancel": Code.CANCELLED,
                "deadline": Code.DEADLINE_EXCEEDED,
                "limit": Code.RESOURCE_EXHAUSTED,
                "stop": Code.UNAVAILABLE,
            }[ending]
        )
        eventually(lambda: not counting() and server.active_calls == 0)
        if ending != "stop":
            assert text(Stub(channel).Unpack(sent([word("a")]))).count("\n") == 3


@pytest.mark.parametrize("prepared", [False, True])
def test_work_that_swallows_its_stop_is_stopped_again(prepared):
    begun, stopped = threading.Event(), []

    def work():
        with suppress(BaseException):
            begun.set()
            eventually(check_cancelled)
        try:
            eventually(check_cancelled)
        except BaseException as error:
            stopped.append(type(error).__name__)

    async def abandon():
        owner = BackgroundResult(work) if prepared else CallThreads(PATIENCE)
        call = asyncio.ensure_future(owner.within(PATIENCE) if prepared else owner.long(work))
        await asyncio.to_thread(begun.wait)
        call.cancel()
        await asyncio.to_thread(owner.close)

    asyncio.run(abandon())
    assert stopped == ["WorkCancelled"]


def test_a_profiler_still_works_after_work_was_stopped():
    script = """if True:
        import asyncio, contextlib, cProfile, packedfmt
        from packedfmt.core.service.workers import CallThreads
        from packedfmt._base.cancellation import check_cancelled
        workers = CallThreads(0.1)
        with contextlib.suppress(packedfmt.PackedError):
            asyncio.run(workers.long(exec, "while True: check_cancelled()", globals()))
        workers.close()
        cProfile.run("(lambda: 1)()")"""
    assert b"function calls" in subprocess.check_output([sys.executable, "-c", script], timeout=60)


def test_a_hard_count_does_not_hold_up_an_easy_one(serve):
    hard = sent([star(8000)], range={"max_size": "7000", "skip": "9" * 2000})
    with grpc.insecure_channel(serve(PAPER).target) as channel:
        call = Stub(channel).Unpack(hard)
        eventually(counting)
        last = pb.StreamRulesRequest(range={"skip": "18"})
        assert text(Stub(channel).StreamRules(last, timeout=PATIENCE)).count("\n") == 1
        assert call.cancel()


def test_calls_past_the_limit_are_refused_but_health_is_answered(serve):
    server = serve([star(60)], limits=Limits(calls=1, stall_seconds=PATIENCE))
    with grpc.insecure_channel(server.target) as channel:
        stub = Stub(channel)
        next(call := stub.StreamRules(ALL))
        assert refusal(lambda: stub.StreamRules(ALL)) == (Code.UNAVAILABLE, "server-busy")
        assert list(stub.StreamPacks(pb.StreamPacksRequest(stop=0))) == []
        assert healthy(channel)
        call.cancel()
        eventually(lambda: server.active_calls == 0)
        assert stub.Describe(pb.DescribeRequest()).pack_count == 1


def test_the_room_for_callers_packs_is_shared_and_given_back(serve):
    server = serve([], limits=Limits(held_bytes=3_000_000, stall_seconds=PATIENCE))
    with grpc.insecure_channel(server.target) as channel:
        stub = Stub(channel)
        endless = packedfmt.Pack("p", star(60).source._replace(constraints=[(0, "r", 0, BIG)]))
        next(call := stub.Unpack(sent([endless])))
        assert refusal(lambda: stub.Unpack(sent([word("a", BIG)])))[1] == "server-limit"
        call.cancel()
        eventually(lambda: server.active_calls == 0)
        assert text(stub.Unpack(sent([word("a", BIG)]))).count("\n") == 3


def test_reflection_gives_the_schema_and_a_broken_request_is_named(serve):
    with grpc.insecure_channel(serve(PAPER).target) as channel:
        database = ProtoReflectionDescriptorDatabase(channel)
        assert SERVICE_NAME in database.get_services()
        assert database.FindFileContainingSymbol(SERVICE_NAME).name == pb.DESCRIPTOR.name
        describe = channel.unary_unary(f"/{SERVICE_NAME}/Describe")
        assert refusal(lambda: describe(b"\xff")) == (Code.INVALID_ARGUMENT, "malformed")


def test_tls_and_a_token(tmp_path):
    cert, key = certificate(tmp_path)
    (token := tmp_path / "token").write_bytes(b"\xef\xbb\xbfs3cret\r\n")
    with serve_command(PAPER, "--cert", cert, "--key", key, "--token-file", token) as (_, address):
        scheme, target = address.split("://")
        assert scheme == "grpcs"
        with grpc.secure_channel(
            target, grpc.ssl_channel_credentials(cert.read_bytes())
        ) as channel:
            stub = Stub(channel)
            assert healthy(channel)
            for value in (None, "Bearer s3cre", "s3cret", "Basic s3cret"):
                metadata = [("authorization", value)] if value else []
                found = refusal(lambda m=metadata: stub.StreamRules(ALL, metadata=m))
                assert found == (Code.UNAUTHENTICATED, "bad-token")
            metadata = [("authorization", "Bearer s3cret")]
            assert text(stub.StreamRules(ALL, metadata=metadata)).count("\n") == 19
        with grpc.insecure_channel(target) as channel, pytest.raises(grpc.RpcError):
            healthy(channel)


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_a_pipe_is_served_until_a_signal_ends_streams_as_unavailable(tmp_path, stop):
    packedfmt.write(path := tmp_path / "r.packed", [star(60)])
    reading, writing = os.pipe()
    os.write(writing, path.read_bytes())
    os.close(writing)
    default = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with (
        serve_command("-", stdin=reading, preexec_fn=default) as (process, address),
        grpc.insecure_channel(address.removeprefix("grpc://")) as channel,
    ):
        os.close(reading)
        assert address.startswith("grpc://127.0.0.1:")
        next(stalled := Stub(channel).StreamRules(ALL))
        next(flowing := Stub(channel).StreamRules(ALL))
        process.send_signal(stop)
        for call in (flowing, stalled):
            with pytest.raises(grpc.RpcError) as raised:
                text_size(call)
            assert raised.value.code() == Code.UNAVAILABLE
            assert process.wait(PATIENCE) == 0
        assert process.stderr.read() == ""


def test_what_keeps_a_server_from_starting(serve, cli):
    def message(*args, code=1, **options):
        return cli("serve", PAPER, "--port", port, *args, code=code, **options).stderr.decode()

    port = serve(PAPER).port
    assert f"127.0.0.1:{port}: address already in use" in message()
    assert "[bad-token]" in message(env={"PACKEDFMT_TOKEN": ""})
    assert "[bad-certificate]" in message("--cert", PAPER, "--key", PAPER)
    assert "go together" in message("--cert", PAPER, code=2)


def test_the_warning_says_what_is_unguarded():
    for host in ("127.0.0.1", "127.0.0.2", "::1"):
        assert listening.warning(host, tls=False, token=False) is None
    for host in ("0.0.0.0", "::", "192.0.2.1"):
        assert listening.warning(host, tls=True, token=True) is None
        for tls, token in [(False, False), (True, False), (False, True)]:
            warning = listening.warning(host, tls=tls, token=token)
            assert ("without TLS" in warning, "without a token" in warning) == (not tls, not token)


def test_a_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "grpc", None)
    with pytest.raises(PackedError, match=r"pip install .\.\[service\]"):
        require_grpc()
