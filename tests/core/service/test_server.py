"""What each method of the service answers."""

import hashlib
import io
import shutil
from contextlib import ExitStack

import grpc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import packedfmt
from packedfmt import Dep, Pack, PackedError, Side
from packedfmt.core.blocks.compressing import compressed_parts
from packedfmt.core.kernel.batching import batches
from packedfmt.core.model.header import Header
from packedfmt.core.service import parcels
from packedfmt.core.service.claims import claim
from packedfmt.core.service.limits import Limits
from packedfmt.core.service.methods import Stub
from packedfmt.core.service.snapshot import Snapshot
from packedfmt.core.stream.messages import pack_from_message, pack_to_message
from packedfmt.v1 import rules_pb2
from packedfmt.v1 import service_pb2 as pb
from serving import serve  # noqa: F401
from strategies import chain, packs, star
from tests.core.model.test_unpacking import tangle

Code = grpc.StatusCode


def word(pack_id, atom="a"):
    return Pack(pack_id, Side([Dep(0, [1])], [(0, "pred", 0, atom), (1, "of", 1, 0)]))


SMALL = [word("a"), star(4), word("b", "é\n"), chain(5), word("a", "again"), star(3)]


@pytest.fixture
def connect(serve):  # noqa: F811
    with ExitStack() as stack:
        yield lambda *args, **options: Stub(
            stack.enter_context(grpc.insecure_channel(serve(*args, **options).target))
        )


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr("packedfmt.core.kernel.batching.BATCH_PACKS", 2)


def refusal(call):
    with pytest.raises(grpc.RpcError) as raised:
        list(call())
    error = raised.value
    name = dict(error.trailing_metadata())["packedfmt-error"]
    assert error.details().endswith(f" [{name}]")
    return error.code(), name


def received(responses):
    return list(map(pack_from_message, parcels.join(r.parcel for r in responses)))


def text(responses):
    return b"".join(response.lines for response in responses).decode()


def lines(some, max_size=None):
    return [f"{rule}\n" for pack in some for rule in pack.rules(max_size)]


def sent(some, **first):
    yield pb.UnpackRequest(**first)
    for parcel in parcels.split(pack_to_message(pack).SerializeToString() for pack in some):
        yield pb.UnpackRequest(parcel=parcel)


@settings(max_examples=40)
@given(st.lists(packs(), min_size=1, max_size=3), st.integers(0, 2))
def test_a_stored_range_is_serialized_as_its_packs_are(some, start):
    copy = Snapshot(Header(), compressed_parts(batches(some)), io.BytesIO())
    found = list(map(rules_pb2.PackedRule.FromString, copy.messages(start, 3)))
    assert found == list(map(pack_to_message, some[start:]))


@pytest.mark.parametrize("name", ["r.zarr", "r.zarr.zip", "r.packed", "r.pl.gz"])
def test_every_form_is_described_and_streamed_by_range(connect, tmp_path, small_blocks, name):
    packedfmt.write(tmp_path / name, SMALL)
    stub = connect(tmp_path / name)
    about = stub.Describe(pb.DescribeRequest())
    assert (about.header.version, about.pack_count) == (1, 6)
    assert about.rule_count == str(len(lines(SMALL)))
    for start, stop in [(0, None), (1, 4), (3, 3), (0, 0), (4, 2), (5, 2**64 - 1), (9, None)]:
        request = pb.StreamPacksRequest(start=start, stop=stop, fingerprint=about.fingerprint)
        assert received(stub.StreamPacks(request)) == SMALL[start:stop]


def test_a_set_may_be_empty(connect):
    stub = connect([])
    assert stub.Describe(pb.DescribeRequest()).rule_count == "0"
    assert received(stub.StreamPacks(pb.StreamPacksRequest())) == []
    assert stub.Verify(iter([])) == pb.VerifyResponse()


def test_a_pack_is_fetched_by_position_or_first_id(connect, small_blocks):
    stub = connect(SMALL)
    for key, position in [({"position": 0}, 0), ({"position": 4}, 4), ({"id": "a"}, 0)]:
        responses = list(stub.GetPack(pb.GetPackRequest(**key)))
        assert (received(responses), responses[0].position) == ([SMALL[position]], position)
    for key in ({"position": 6}, {"id": ""}, {"id": "\U0001f600" * 9999}):
        found = refusal(lambda key=key: stub.GetPack(pb.GetPackRequest(**key)))
        assert found == (Code.NOT_FOUND, "no-such-pack")
    assert refusal(lambda: stub.GetPack(pb.GetPackRequest()))[1] == "bad-request"


@pytest.mark.parametrize("max_size", [None, 2])
def test_every_skip_gives_the_rules_from_there(connect, small_blocks, max_size):
    stub, expected, size = connect(SMALL), lines(SMALL, max_size), str(max_size or "")
    assert stub.CountRules(pb.CountRulesRequest(max_size=size)).count == str(len(expected))
    for skip in range(len(expected) + 2):
        limit = [None, 0, 1, 7, 30][skip % 5]
        wanted = {"max_size": size, "skip": str(skip), "limit": "" if limit is None else str(limit)}
        part = "".join(expected[skip:][:limit])
        assert text(stub.StreamRules(pb.StreamRulesRequest(range=wanted))) == part
        assert text(stub.Unpack(sent(SMALL, range=wanted))) == part


def test_numbers_may_have_any_length(connect):
    huge = star(70)
    stub = connect([huge, word("last")])
    for size in ("", "9" * 10**6):
        assert stub.CountRules(pb.CountRulesRequest(max_size=size)).count == str(huge.count() + 3)
    assert stub.CountRules(pb.CountRulesRequest(max_size="60")).count == str(huge.count(60) + 3)
    for skip, expected in [
        ("0" * 5000 + str(2**69), f"{huge.rule(2**69)}\n"),
        (str(huge.count()), lines([word("last")])[0]),
        ("9" * 10**6, ""),
    ]:
        request = pb.StreamRulesRequest(range={"skip": skip, "limit": "1"})
        assert text(stub.StreamRules(request)) == expected


def test_other_numbers_are_refused(connect):
    stub = connect(SMALL)
    for wanted in [{"max_size": "0"}, {"limit": "-1"}, *({"skip": n} for n in ["٣", " 1", "1_0"])]:
        found = refusal(lambda w=wanted: stub.StreamRules(pb.StreamRulesRequest(range=w)))
        assert found == (Code.INVALID_ARGUMENT, "bad-request")


def test_a_pack_and_a_line_above_4_mib_reach_a_default_client(connect):
    some = [word("before"), word("big", "é" * 2_500_000), word("after")]
    stub = connect(some)
    assert received(stub.StreamPacks(pb.StreamPacksRequest())) == some
    assert received(stub.GetPack(pb.GetPackRequest(id="big"))) == some[1:2]
    assert text(stub.Unpack(sent(some))) == "".join(lines(some))
    responses = list(stub.StreamRules(pb.StreamRulesRequest()))
    assert text(responses) == "".join(lines(some))
    assert all(r.lines.endswith(b"\n") or b"\n" not in r.lines for r in responses)


def test_what_a_caller_sends_is_checked(connect):
    stub = connect([], limits=Limits(pack_bytes=100))
    piece = pb.UnpackRequest(parcel={"piece": b"\xff", "continued": True})
    whole = pb.UnpackRequest(parcel={"packs": [pack_to_message(word("a"))]})
    for name, requests in {
        "unsupported-version": [pb.UnpackRequest(header={"version": 2})],
        "unsupported-feature": [pb.UnpackRequest(header={"version": 1, "features": ["x"]})],
        "empty-source": [whole, pb.UnpackRequest(parcel={"packs": [{}]})],
        "truncated": [piece],
        "malformed": [piece, whole],
        "bad-request": [whole, pb.UnpackRequest(range={})],
    }.items():
        assert refusal(lambda r=requests: stub.Unpack(iter(r))) == (Code.INVALID_ARGUMENT, name)
    assert refusal(lambda: stub.Unpack(iter([piece] * 101)))[1] == "server-limit"


def test_a_tangled_pack_is_listed_and_verified_but_not_counted(connect, monkeypatch):
    monkeypatch.setattr("packedfmt.core.model.tangled.MAX_COUNTING_STEPS", 1000)
    pack = tangle(40, 100)
    stub = connect([pack])
    assert stub.Describe(pb.DescribeRequest()).rule_count == ""
    far = pb.StreamRulesRequest(range={"skip": "9" * 9})
    for call in (lambda: stub.CountRules(pb.CountRulesRequest()), lambda: stub.StreamRules(far)):
        assert refusal(call) == (Code.RESOURCE_EXHAUSTED, "too-tangled")
    first = "".join(f"{rule}\n" for rule, _ in zip(pack.rules(), range(1024), strict=False))
    assert text(stub.StreamRules(pb.StreamRulesRequest(range={"limit": "1024"}))) == first
    made = pb.PackClaim(digest=hashlib.sha256(first.encode()).digest())
    assert stub.Verify(iter([pb.VerifyRequest(claims=[made])])) == pb.VerifyResponse(agreed=1)


@pytest.mark.parametrize("max_size", [None, 3])
def test_a_claim_is_as_the_spec_says(max_size):
    side = Side([Dep(0, range(1, 12))], [(n, "r", n, f"w{n}") for n in range(12)])
    pack = Pack("p", side)
    every = lines([pack], max_size)
    n = len(every)
    sample = every[:1024] + [every[i * (n - 1) // 16] for i in range(1, 17) if n > 1024]
    digest = hashlib.sha256("".join(sample).encode()).digest()
    assert claim(5, pack, max_size) == pb.PackClaim(position=5, count=str(n), digest=digest)


def test_verify_names_the_first_wrong_or_missing_claim(connect, small_blocks):
    stub = connect(SMALL)
    right = [claim(position, pack, 2) for position, pack in enumerate(SMALL)]

    def verify(claims):
        first = pb.VerifyRequest(max_size="2", claims=claims[:1])
        return stub.Verify(iter([first, pb.VerifyRequest(claims=claims[1:])]))

    assert verify(right) == pb.VerifyResponse(agreed=6)
    for rest, why in [
        ([], "no claim"),
        ([pb.PackClaim(position=2, count="9", digest=right[2].digest), *right[3:]], "not '9'"),
        ([pb.PackClaim(position=2, count=right[2].count), *right[3:]], "digest"),
    ]:
        verdict = verify(right[:2] + rest)
        assert (verdict.agreed, verdict.difference.id) == (2, "b")
        assert verdict.difference.expected == right[2]
        assert why in verdict.difference.message
    assert refusal(lambda: verify(right[1:]))[1] == "bad-request"
    assert refusal(lambda: verify([*right, pb.PackClaim(position=6)]))[1] == "no-such-pack"


def test_the_fingerprint_follows_the_packs_and_the_packs_stay_as_they_were(connect, tmp_path):
    path = tmp_path / "r.zarr"
    packedfmt.write(path, SMALL)
    first, second = connect(path), connect(path)
    shutil.rmtree(path)
    packedfmt.write(path, [word("a", "b"), *SMALL[1:]])
    other = connect(path)
    old, same, new = (s.Describe(pb.DescribeRequest()).fingerprint for s in (first, second, other))
    assert old == same != new
    assert received(first.StreamPacks(pb.StreamPacksRequest(fingerprint=old))) == SMALL
    for call in (
        lambda: other.StreamPacks(pb.StreamPacksRequest(fingerprint=old)),
        lambda: other.GetPack(pb.GetPackRequest(fingerprint=old, position=0)),
        lambda: other.CountRules(pb.CountRulesRequest(fingerprint=old)),
        lambda: other.StreamRules(pb.StreamRulesRequest(fingerprint=old)),
        lambda: other.Verify(iter([pb.VerifyRequest(fingerprint=old)])),
    ):
        assert refusal(call) == (Code.FAILED_PRECONDITION, "set-changed")


def test_damaged_files_are_not_served(connect, tmp_path):
    path = tmp_path / "r.packed"
    packedfmt.write(path, SMALL)
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(PackedError, match=r"r\.packed.*\[truncated\]"):
        connect(path)


def test_a_header_too_large_for_a_message_is_not_served(connect, tmp_path):
    packedfmt.write(tmp_path / "r.packed", SMALL, options={"note": "a" * 2**22})
    with pytest.raises(PackedError, match=r"served header.*\[limit-exceeded\]"):
        connect(tmp_path / "r.packed")
