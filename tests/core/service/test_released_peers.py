"""Our client and server, each with its counterpart from the real release 1.0.0."""

import subprocess
import sys
import threading

import grpc
import pytest

import packedfmt
import release
from packedfmt.core.service.limits import Limits
from packedfmt.core.service.methods import Stub
from packedfmt.v1 import service_pb2 as pb
from serving import serve, serve_command  # noqa: F401
from tests.core.service.test_client import star, text
from waiting import PATIENCE

# ruff: noqa: F811

pytestmark = pytest.mark.slow
PACKS = [*(star(f"p{n}", n % 5, 200) for n in range(200)), star("large", 1, 3 * 2**20)]
ENDLESS = [star("wide", 60)]


@pytest.fixture(scope="module")
def old(tmp_path_factory):
    """The folder in which `python -m packedfmt` is the release."""
    return release.built(tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    packedfmt.write(path := tmp_path_factory.mktemp("served") / "r.zarr", PACKS)
    return path


def run(folder, *words):
    return subprocess.check_output([sys.executable, *map(str, words)], cwd=folder, timeout=PATIENCE)


def test_the_released_client_reads_our_server(old, archive, serve, tmp_path):
    def command(*words):
        return run(old, "-m", "packedfmt", *words)

    address = serve(archive).address
    command("convert", address, "-o", tmp_path / "copy.zarr")
    assert b"ok, 201 packs" in command("verify", address)
    with packedfmt.open(tmp_path / "copy.zarr") as copy:
        assert list(copy) == PACKS
        found = command("unpack", address, "--skip", 700, "--limit", 9)
        assert found[found.index(b"rule([") :] == text(copy, skip=700, limit=9)


def test_we_read_the_released_server(old, archive, tmp_path):
    with (
        serve_command(archive, cwd=old) as (_, address),
        packedfmt.open(address) as rules,
        packedfmt.open(archive) as local,
    ):
        with grpc.insecure_channel(address.removeprefix("grpc://")) as channel:
            assert not Stub(channel).Describe(pb.DescribeRequest()).offers_blocks
        assert (list(rules), rules[3:150], rules["p77"]) == (PACKS, PACKS[3:150], PACKS[77])
        assert next(rules.rules(skip=700)) == next(local.rules(skip=700))
        assert rules.verify() == packedfmt.write(tmp_path / "copy.zarr", rules) == len(PACKS)
    with packedfmt.open(tmp_path / "copy.zarr") as copy:
        assert list(copy) == PACKS


def test_we_wait_for_the_released_server_when_it_is_full(old, tmp_path):
    packedfmt.write(path := tmp_path / "r.packed", ENDLESS)
    with (
        serve_command(path, "--max-calls", 1, cwd=old) as (_, address),
        grpc.insecure_channel(address.removeprefix("grpc://")) as channel,
    ):
        next(call := Stub(channel).StreamRules(pb.StreamRulesRequest()))
        threading.Timer(1.3, call.cancel).start()
        with packedfmt.open(address, timeout=PATIENCE) as rules:
            assert rules.count() == ENDLESS[0].count()


def test_the_released_client_waits_for_our_server_once_it_has_opened_it(old, serve):
    server = serve(ENDLESS, limits=Limits(calls=1, stall_seconds=PATIENCE))
    script = f"""if True:
        import grpc, threading, packedfmt
        rules = packedfmt.open({server.address!r})
        channel = grpc.insecure_channel({server.target!r})
        next(call := channel.unary_stream("/packedfmt.v1.RuleService/StreamRules")(b""))
        threading.Timer(1, call.cancel).start()
        print(rules.count())"""
    assert int(run(old, "-c", script)) == ENDLESS[0].count()
