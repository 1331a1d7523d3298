"""The client against real servers, which get killed, and connections, which get cut."""

import io
import os
import random
import signal
import socket
import threading
import time
from contextlib import ExitStack, contextmanager, suppress
from itertools import islice, repeat, takewhile
from select import select

import pytest

import packedfmt
from packedfmt import Dep, Pack, PackedError, Side
from packedfmt.core.service import client
from serving import certificate, patient_probes, serve_command


def star(name, leaves, padding=0):
    """A pack of 2**leaves + leaves rules."""
    below = range(1, leaves + 1)
    noise = random.Random(name).randbytes(padding // 2).hex()
    constraints = [(0, "pred", 0, noise or name), *((0, "arg", 0, leaf) for leaf in below)]
    return Pack(name, Side([Dep(0, below)], constraints))


PACKS = [star(f"p{n}", n % 4, 10_000) for n in range(300)]
PACKS += [star("large", 1, 5 * 2**20), star("p1", 5), star("wide", 70), star("last", 2)]


@contextmanager
def server(path, *args, **options):
    with serve_command(path, *args, **options) as (process, url):
        process.url, process.port = url, int(url.rpartition(":")[2])
        yield process


class Relay:
    """Passes TCP on to a port. A connection is cut once it has brought its quota of bytes."""

    def __init__(self, port, quotas=()):
        self.received = self.connections = 0
        self.flowing = threading.Event()
        self.flowing.set()
        self._port, self._quotas = port, iter(quotas)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.url = f"grpc://127.0.0.1:{self.port}"

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *error):
        self.flowing.set()
        with self._listener, suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)

    def _accept(self):
        with suppress(OSError):
            while True:
                near = self._listener.accept()[0]
                self.connections += 1
                arguments = near, next(self._quotas, 2**60)
                threading.Thread(target=self._relay, args=arguments, daemon=True).start()

    def _relay(self, near, quota):
        with near, suppress(OSError), socket.create_connection(("127.0.0.1", self._port)) as far:
            while quota:
                source = select([near, far], [], [])[0][0]
                if not (data := source.recv(min(quota, 2**16))):
                    return
                if source is far:
                    quota -= len(data)
                    self.received += len(data)
                self.flowing.wait()
                (near if source is far else far).sendall(data)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("client") / "rules.packed"
    packedfmt.write(path, PACKS, options={"made": "here"})
    return path


@pytest.fixture(scope="module")
def served(path):
    with server(path) as process:
        yield process


@pytest.fixture(scope="module")
def local(path):
    with packedfmt.open(path) as rules:
        rules[0]  # Loads it.
        yield rules


def text(rules, *args, **options):
    written = rules.unpack(output := io.BytesIO(), *args, **options)
    assert written == output.getvalue().count(b"\n")
    return output.getvalue()


def test_a_served_set_reads_as_its_file(served, local):
    with packedfmt.open(served.url) as rules:
        assert list(rules) == PACKS
        assert (rules.format, dict(rules.options)) == ("grpc", {"made": "here"})
        assert rules["large"] == rules[300] == PACKS[300]
        assert rules[-3:] == PACKS[-3:]
        assert rules[9:2:-3] == PACKS[9:2:-3]
        assert "nobody" not in rules
        assert "\ud800" not in rules
        assert rules.summary() == local.summary()
        with pytest.raises(IndexError):
            rules[len(PACKS)]


@pytest.mark.parametrize(
    ("max_size", "skip", "limit"),
    [(None, 0, 9), (None, 7, 9), (2, 1300, None), (None, 2**70, 3), (9, 2**20_000, None)],
    ids=["start", "near", "sized", "far", "past"],
)
def test_ranges_are_those_of_the_file(served, local, max_size, skip, limit):
    with packedfmt.open(served.url) as rules:
        wanted = {"skip": skip, "limit": limit}
        assert text(rules, max_size, **wanted) == text(local, max_size, **wanted)


def test_small_questions_do_not_fetch_the_set(served, local):
    with Relay(served.port) as relay, packedfmt.open(relay.url) as rules:
        assert (len(rules), rules["p1"], rules[299]) == (len(PACKS), PACKS[1], PACKS[299])
        assert rules[5:7] == PACKS[5:7]
        assert (rules.count(), rules.count(2)) == (local.count(), local.count(2))
        skip = local.count() - 9
        assert text(rules, skip=skip) == text(local, skip=skip)
        assert rules.estimate(skip=skip) == (9, len(text(local, skip=skip)))
        assert relay.received < 100_000


def test_dropped_connections_lose_and_repeat_nothing(served, local):
    # The last two cuts fall within the large pack.
    quotas = [300_000, 10, 1_000_000, 4_000_000, 2_500_000]
    with Relay(served.port, quotas) as relay, packedfmt.open(relay.url) as rules:
        assert list(rules) == PACKS
        assert relay.connections > len(quotas)
    with Relay(served.port, [1_500_000] * 2) as relay, packedfmt.open(relay.url) as rules:
        assert text(rules, skip=3, limit=900) == text(local, skip=3, limit=900)
        assert relay.connections == 3


@pytest.mark.parametrize("comeback", ["same", "changed", "never"])
@pytest.mark.slow
def test_a_killed_server(path, tmp_path, port, comeback):
    with patient_probes(), ExitStack() as stack:
        first = stack.enter_context(server(path, port=port))
        # While it lives, no connection gets through the large pack.
        quotas = takewhile(lambda _: first.returncode is None, repeat(2_000_000))
        relay = stack.enter_context(Relay(first.port, quotas))
        timeout = 1.5 if comeback == "never" else 60
        packs = iter(stack.enter_context(packedfmt.open(relay.url, timeout=timeout)))
        got = list(islice(packs, 3))
        first.send_signal(signal.SIGKILL)
        first.wait()
        if comeback == "changed":
            packedfmt.write(path := tmp_path / "other.packed", [*PACKS[:-1], star("last", 3)])
        if comeback != "never":
            # The client meanwhile finds nobody there.
            restart = threading.Thread(target=stack.enter_context, args=[server(path, port=port)])
            restart.start()
        try:
            got += packs
            outcome = "same"
        except PackedError as error:
            outcome = {"set-changed": "changed", "unavailable": "never"}.get(error.code, error)
        if comeback != "never":
            restart.join()
    assert outcome == comeback
    assert got == PACKS[: len(got)]
    assert (got == PACKS) == (comeback == "same")


@pytest.mark.slow
def test_silence_ends_but_a_slow_reader_does_not(served):
    with Relay(served.port) as relay, ExitStack() as stack:
        with patient_probes():
            rules = stack.enter_context(packedfmt.open(relay.url, timeout=1.5))
            packs = iter(rules)
            first = next(packs)
            time.sleep(1.6)
            assert [first, *packs] == PACKS
        assert relay.connections == 1
        relay.flowing.clear()
        with pytest.raises(PackedError, match=r"lost the server.*does not answer"):
            rules[7]
        relay.flowing.set()
        with patient_probes():
            assert rules[7] == PACKS[7]


def test_verify_names_the_pack_that_we_get_wrong(served, monkeypatch):
    right = client.claim
    monkeypatch.setattr(client, "claim", lambda n, pack: right(n, PACKS[0] if n == 270 else pack))
    with packedfmt.open(served.url) as rules, pytest.raises(PackedError) as caught:
        rules.verify()
    error = caught.value
    assert (error.code, error.position, error.pack_id) == ("rules-differ", 270, "p270")


def test_commands_take_an_address_and_pass_a_proxy_by(served, cli, path, tmp_path):
    with Relay(served.port, [0] * 99) as proxy:
        env = dict.fromkeys(["http_proxy", "grpc_proxy"], f"http://127.0.0.1:{proxy.port}")
        env |= {"no_proxy": "", "no_grpc_proxy": ""}
        said = cli("verify", served.url, env=env).stdout.decode()
        assert proxy.connections == 0
    assert said == f"{served.url}: ok, 304 packs, unpacked as the server does\n"
    cli("convert", served.url, "-o", tmp_path / "copy.packed")
    assert (tmp_path / "copy.packed").read_bytes() == path.read_bytes()


def test_tls_and_token(path, tmp_path, monkeypatch):
    cert, key = certificate(tmp_path)
    env = os.environ | {"PACKEDFMT_TOKEN": "s3cret"}
    with server(path, "--cert", cert, "--key", key, env=env) as secure:
        for url, options, code in [
            (secure.url, {"ca_file": cert}, "bad-token"),
            (secure.url, {"ca_file": cert, "token": "s3cret2"}, "bad-token"),
            (secure.url, {"token": "s3cret"}, "unavailable"),
            (secure.url.replace("grpcs", "grpc"), {}, "unavailable"),
        ]:
            with pytest.raises(PackedError, match=code) as caught:
                packedfmt.open(url, **options)
            assert "s3cret" not in str(caught.value)
        with packedfmt.open(secure.url, token="s3cret", ca_file=cert) as rules:
            assert rules[300] == PACKS[300]
        monkeypatch.setenv("PACKEDFMT_TOKEN", "s3cret")
        monkeypatch.setenv("PACKEDFMT_CA_FILE", str(cert))
        with packedfmt.open(secure.url) as rules:
            assert rules["last"] == PACKS[-1]
