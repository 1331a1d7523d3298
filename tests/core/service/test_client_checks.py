"""What the client makes of bad addresses, and of servers that misbehave."""

import io
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import grpc
import pytest

import packedfmt
from packedfmt import Dep, Pack, PackedError, Side, TooTangledError
from packedfmt.core.service.methods import METHODS, SERVICE_NAME
from packedfmt.core.stream.messages import pack_to_message
from packedfmt.v1 import rules_pb2
from packedfmt.v1 import service_pb2 as pb
from serving import patient_probes
from waiting import PATIENCE

PACKS = [Pack(name, Side([Dep(0, [1])], [(0, "pred", 0, name)])) for name in "ab"]
A, B = map(pack_to_message, PACKS)
CYCLE = rules_pb2.PackedRule(id="c", source={"deps": [{"parent": 0, "optional": [0]}]})
LINE = b"rule([pred(n(0),a)],[]).\n"
Code = grpc.StatusCode


def described(**fields):
    usual = {"header": {"version": 1}, "pack_count": 2, "fingerprint": "f"}
    return [pb.DescribeResponse(**usual | fields)]


def parcels(*fields):
    return [pb.StreamPacksResponse(parcel=parcel) for parcel in fields]


def refusal(code, details):
    return lambda request, context: context.abort(code, details)


@pytest.fixture
def fake():
    """Open a server whose methods give these responses, or call these functions for them."""

    def handler(answer):
        def respond(requests, context):
            first, *_ = requests
            for response in answer(first, context) if callable(answer) else answer:
                yield response if isinstance(response, bytes) else response.SerializeToString()

        return respond

    def start(options=None, **answers):
        usual = {"Describe": described(), "StreamPacks": parcels({"packs": [A, B]})}
        handlers = {
            name: grpc.stream_stream_rpc_method_handler(
                handler(answer), METHODS[name].request.FromString
            )
            for name, answer in (usual | answers).items()
        }
        server = grpc.server(
            ThreadPoolExecutor(4), [grpc.method_handlers_generic_handler(SERVICE_NAME, handlers)]
        )
        port = server.add_insecure_port("127.0.0.1:0")
        server.start()
        stack.callback(server.stop, 0)
        return stack.enter_context(packedfmt.open(f"grpc://127.0.0.1:{port}", **options or {}))

    with ExitStack() as stack:
        yield start


def skipping(rules):
    rules.unpack(output := io.BytesIO(), skip=1, limit=2)
    return output.getvalue()


def lines(*chunks):
    return {
        "StreamRules": [pb.StreamRulesResponse(lines=chunk) for chunk in chunks],
        "CountRules": [pb.CountRulesResponse(count="4")],
    }


def got(position, *packs):
    return {"GetPack": [pb.GetPackResponse(position=position, parcel={"packs": packs})]}


COUNT, VERIFY = packedfmt.RuleSet.count, packedfmt.RuleSet.verify
PIECE = {"piece": B.SerializeToString(), "continued": True}


@pytest.mark.parametrize(
    ("answers", "use", "code"),
    [
        ({"Describe": described(header={"version": 2})}, len, "unsupported-version"),
        (
            {"Describe": described(header={"version": 1, "features": ["new"]})},
            len,
            "unsupported-feature",
        ),
        ({"Describe": described(fingerprint="")}, len, "malformed"),
        ({"Describe": []}, len, "malformed"),
        ({"Describe": [b"\xff"]}, len, "malformed"),
        ({"Describe": refusal(Code.UNIMPLEMENTED, "what?")}, len, "not-packedfmt"),
        ({"StreamPacks": parcels({"packs": [A]})}, list, "truncated"),
        ({"StreamPacks": parcels({"packs": [A, B, A]})}, list, "malformed"),
        ({"StreamPacks": parcels({"packs": [A, CYCLE]})}, list, "cycle"),
        ({"StreamPacks": parcels({"packs": [A]}, PIECE)}, list, "truncated"),
        ({"StreamPacks": parcels(PIECE, {"packs": [A]})}, list, "malformed"),
        ({"StreamPacks": refusal(Code.DATA_LOSS, "x [missing-file]")}, list, "missing-file"),
        ({"StreamPacks": refusal(Code.UNKNOWN, "oops")}, list, "server-error"),
        (got(0, A), lambda rules: rules[1], "malformed"),
        (got(0, A), lambda rules: rules["b"], "malformed"),
        (got(2, B), lambda rules: rules["b"], "malformed"),
        (got(0, A, B), lambda rules: rules[0], "malformed"),
        (got(0), lambda rules: rules[0], "truncated"),
        ({"CountRules": [pb.CountRulesResponse(count="-1")]}, COUNT, "malformed"),
        (lines(LINE), skipping, "truncated"),
        (lines(LINE, LINE[:5]), skipping, "truncated"),
        (lines(LINE * 3), skipping, "malformed"),
        (lines(LINE, b"rule(\x1b[2J).\n"), skipping, "malformed"),
        (lines(LINE, b"rule(\xff).\n"), skipping, "malformed"),
        ({"Verify": [pb.VerifyResponse(agreed=1)]}, VERIFY, "malformed"),
    ],
)
def test_a_wrong_answer_is_refused(fake, answers, use, code):
    with pytest.raises(PackedError) as caught:
        use(fake(**answers))
    assert caught.value.code == code
    assert str(caught.value).startswith("grpc://127.0.0.1:")


def test_a_difference_names_the_pack(fake):
    found = {"id": "b", "expected": {"position": 1}, "message": "the count is 3"}
    with pytest.raises(PackedError, match=r"pack 1 'b': .*the count is 3 \[rules-differ\]"):
        fake(Verify=[pb.VerifyResponse(agreed=1, difference=found)]).verify()


def test_too_tangled_keeps_its_class(fake):
    with pytest.raises(TooTangledError):
        fake(CountRules=refusal(Code.RESOURCE_EXHAUSTED, "hard [too-tangled]")).count()


def test_what_is_past_the_servers_limit_is_done_here(fake):
    limited = refusal(Code.RESOURCE_EXHAUSTED, "no [server-limit]")
    rules = fake(CountRules=limited, StreamRules=limited)
    assert rules.count() == sum(pack.count() for pack in PACKS)
    assert skipping(rules).decode() == "".join(f"{PACKS[0].rule(k)}\n" for k in (1, 2))


def test_a_broken_line_is_asked_for_again(fake):
    asked = []

    def answer(request, context):
        asked.append((request.fingerprint, request.range.skip, request.range.limit))
        if len(asked) == 1:
            yield pb.StreamRulesResponse(lines=LINE + LINE[:9])
            context.abort(Code.UNAVAILABLE, "stopping")
        yield from lines(LINE[:3], LINE[3:])["StreamRules"]

    assert skipping(fake(StreamRules=answer)) == LINE * 2
    assert asked == [("f", "1", "2"), ("f", "2", "1")]


def test_a_servers_words_show_no_token_and_no_control_character(fake):
    rules = fake({"token": "s3cret"}, CountRules=refusal(Code.UNKNOWN, "\x1b[2J Bearer s3cret"))
    with pytest.raises(PackedError, match=r"\\x1b\[2J Bearer \*\*\*"):
        rules.count()


@pytest.mark.parametrize("close", [False, True])
def test_closing_or_abandoning_cancels_the_call(fake, close):
    ended = threading.Event()

    def answer(request, context):
        context.add_callback(ended.set)
        yield from parcels({"packs": [A]})
        ended.wait(2 * PATIENCE)

    rules = fake(StreamPacks=answer)
    packs = iter(rules)
    assert next(packs) == PACKS[0]
    assert not ended.is_set()
    if close:
        rules.close()
        with pytest.raises(ValueError, match="closed"):
            next(packs)
    else:
        del packs
    assert ended.wait(PATIENCE)


def test_a_working_server_is_waited_for_but_not_for_ever(fake, monkeypatch):
    seconds = [1.5, PATIENCE]

    def answer(request, context):
        context.add_callback((ended := threading.Event()).set)
        ended.wait(seconds.pop(0))
        yield pb.CountRulesResponse(count="7")

    with patient_probes():
        rules = fake({"timeout": 0.9}, CountRules=answer)
        assert rules.count() == 7
        monkeypatch.setattr("packedfmt.core.service.client_connection._WORKING_TIMEOUTS", 0.5)
        with pytest.raises(PackedError, match="timed-out"):
            rules.count()


@pytest.mark.parametrize(("listens", "cause"), [(False, "no server"), (True, "does not answer")])
def test_a_server_that_was_never_there(listens, cause):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        if listens:
            ours.listen()
        timeout = 0.6 if listens else PATIENCE
        with pytest.raises(PackedError, match=rf"cannot connect: .*{cause}.*\[unavailable\]"):
            packedfmt.open(f"grpc://127.0.0.1:{ours.getsockname()[1]}", timeout=timeout)


@pytest.mark.parametrize(
    ("address", "options", "code"),
    [
        ("grpc://", {}, "bad-address"),
        ("grpc://127.0.0.1", {}, "bad-address"),
        ("grpc://127.0.0.1:65536", {}, "bad-address"),
        ("grpc://me:s3cret@{}", {}, "bad-address"),
        ("grpc://me:s3cret#@{}", {}, "bad-address"),
        ("grpc://{}?token=s3cret", {}, "bad-address"),
        ("gopher://{}", {}, "bad-address"),
        ("grpc://{}", {"token": "s3cret\né"}, "bad-token"),
        ("grpc://{}", {"timeout": float("nan")}, "bad-timeout"),
        ("grpc://{}", {"format": "stream"}, "unknown-format"),
        ("grpcs://{}", {"ca_file": __file__ + "x"}, None),
        ("grpcs://{}", {"ca_file": packedfmt.__file__}, "bad-certificate"),
    ],
)
def test_bad_settings_are_refused_and_secrets_kept(address, options, code):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(PackedError if code else FileNotFoundError) as caught:
            packedfmt.open(address.format(f"127.0.0.1:{ours.getsockname()[1]}"), **options)
    assert getattr(caught.value, "code", None) == code
    assert "s3cret" not in str(caught.value)
