"""Compressed blocks between client and server, and what the server finds without a scan."""

import io

import grpc
import pytest

import packedfmt
from packedfmt import Pack, PackedError
from packedfmt.core.blocks import compressing
from packedfmt.core.kernel import batching
from packedfmt.core.service import positions, receiving, snapshot
from packedfmt.core.service.cache import SizedCache
from packedfmt.core.service.methods import Stub
from packedfmt.core.stream.messages import parse
from packedfmt.v1 import service_pb2 as pb
from packedfmt.v1.blocks_pb2 import Block
from serving import serve  # noqa: F401
from tests.core.service.test_client import Relay, star, text

# ruff: noqa: F811

PACKS = [star(f"p{n % 290}", n % 5, 200) for n in range(300)]


@pytest.fixture
def archive(tmp_path, monkeypatch):
    """30 blocks in 8 segments."""
    monkeypatch.setattr(batching, "BATCH_PACKS", 10)
    monkeypatch.setattr(compressing, "SEGMENT_BLOCKS", 4)
    packedfmt.write(path := tmp_path / "r.zarr", PACKS, options={"made": "here"})
    return path


@pytest.fixture
def decoded(monkeypatch):
    """The first position of each block that a server decodes for a call."""
    found, decode = [], snapshot.block_batch
    monkeypatch.setattr(snapshot, "block_batch", lambda *a: found.append(a[-1]) or decode(*a))
    monkeypatch.setattr(snapshot, "_DECODED_BYTES", 0)
    return found


def files(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.mark.parametrize("quotas", [[], [9_000, 10, 12_000, 15_000, 11_000]], ids=["whole", "cut"])
def test_a_copy_is_the_archive_and_the_server_decodes_nothing(
    archive, serve, decoded, tmp_path, quotas
):
    with Relay(serve(archive).port, quotas) as relay, packedfmt.open(relay.url) as rules:
        assert packedfmt.write(tmp_path / "copy.zarr", rules) == len(PACKS)
        assert relay.connections == len(quotas) + 1
        assert quotas or relay.received < sum(map(len, files(archive).values()))
    assert files(tmp_path / "copy.zarr") == files(archive)
    assert decoded == []


def test_a_stream_is_served_in_the_blocks_of_its_archive(archive, serve, tmp_path):
    with packedfmt.open(serve(PACKS).address) as rules:
        packedfmt.write(tmp_path / "copy.zarr", rules, options={"made": "here"})
    assert files(tmp_path / "copy.zarr") == files(archive)


@pytest.mark.parametrize("engine", ["kernel", "reference"])
def test_ranges_start_and_end_within_blocks(archive, serve, engine):
    with packedfmt.open(serve(archive).address, engine=engine) as rules:
        for start, stop in (0, 300), (3, 97), (40, 120), (119, 300), (8, 12), (299, 300):
            assert rules[start:stop] == PACKS[start:stop]


def test_the_reference_engine_reads_without_the_kernel(archive, serve, monkeypatch):
    monkeypatch.delattr(receiving, "BlockDecoder")
    monkeypatch.delattr(receiving, "parsed_batches")
    with packedfmt.open(serve(archive).address, engine="reference") as rules:
        assert list(rules) == PACKS


def test_one_pack_is_found_in_one_block(archive, serve, decoded):
    with packedfmt.open(serve(archive).address) as rules:
        assert (rules["p285"], rules[157], rules["p3"]) == (PACKS[285], PACKS[157], PACKS[3])
        assert "nobody" not in rules
    assert decoded == [280, 150, 0]


def test_ids_of_one_hash_are_told_apart(archive, serve, monkeypatch):
    monkeypatch.setattr(positions, "hash", len, raising=False)
    with packedfmt.open(serve(archive).address) as rules:
        assert (rules["p289"], rules["p7"]) == (PACKS[289], PACKS[7])
        assert "p299" not in rules


@pytest.mark.parametrize("max_size", [None, 2])
def test_a_skip_goes_straight_to_its_block(archive, serve, decoded, max_size):
    skip = sum(Pack.count(pack, max_size) for pack in PACKS[:255])
    with packedfmt.open(serve(archive).address) as rules, packedfmt.open(archive) as local:
        rules.count(max_size)  # Each maximum size is counted once.
        decoded.clear()
        wanted = {"skip": skip, "limit": 3}
        assert text(rules, max_size, **wanted) == text(local, max_size, **wanted)
    assert decoded == [250]


@pytest.mark.parametrize("max_size", [None, 2])
def test_a_rule_is_located_at_the_start_of_its_block(archive, serve, max_size):
    with grpc.insecure_channel(serve(archive).target) as channel:
        for position, more in (120, 0), (0, 0), (10, 1), (290, 5), (300, 0), (300, 2**70):
            before = sum(pack.count(max_size) for pack in PACKS[:position])
            request = pb.LocateRuleRequest(max_size=str(max_size or ""), skip=str(before + more))
            found = Stub(channel).LocateRule(request)
            assert (found.position, found.rules_before) == (position, str(before))


def test_a_client_that_skips_fetches_only_the_rest(archive, serve):
    skip = sum(pack.count() for pack in PACKS[:295]) + 1
    with Relay(serve(archive).port) as relay, packedfmt.open(relay.url) as rules:
        every = [rule for pack in PACKS for rule in pack.rules()]
        assert list(rules.rules(skip=skip)) == every[skip:]
        assert list(rules.rules(skip=len(every))) == []
        assert relay.received < 10_000
        assert list(rules.rules(skip=500)) == every[500:]


def test_a_damaged_block_is_not_copied(archive, serve, tmp_path, monkeypatch):
    def damaged(kind, data):
        message = parse(kind, data)
        if kind is Block:
            message.rows[2].frame = message.rows[3].frame
        return message

    monkeypatch.setattr(receiving, "parse", damaged)
    with packedfmt.open(serve(archive).address) as rules:
        with pytest.raises(PackedError, match=r"grpc://.*\[malformed\]"):
            packedfmt.write(tmp_path / "copy.zarr", rules)
        with pytest.raises(PackedError, match=r"\[malformed\]"):
            rules.unpack(io.BytesIO())
    assert not (tmp_path / "copy.zarr").exists()


@pytest.mark.parametrize(
    ("responses", "code"),
    [
        ([{"parcel": {"piece": b"x"}}], "malformed"),
        (
            [{"compressed": {"tables": b"", "continued": True}}, {"compressed": {"block": b""}}],
            "malformed",
        ),
        ([{"compressed": {"tables": bytes(60), "continued": True}}] * 2, "limit-exceeded"),
    ],
)
def test_pieces_out_of_place_or_without_end_are_refused(monkeypatch, responses, code):
    monkeypatch.setattr(receiving, "MAX_SENT_BLOCK_BYTES", 100)
    with pytest.raises(PackedError, match=rf"\[{code}\]"):
        list(receiving.joined_parts(pb.StreamPacksResponse(**fields) for fields in responses))


def test_the_cache_drops_what_was_used_longest_ago():
    cache, made = SizedCache(50), []
    for key in "abcdeafab":
        cache.get(key, lambda key=key: made.append(key), lambda _: 10)
    assert "".join(made) == "abcdefb"
