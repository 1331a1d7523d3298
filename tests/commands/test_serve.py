"""`serve` serves what its command serves."""

import socket
import warnings
from pathlib import Path

import pytest

import packedfmt
from packedfmt import PackedError
from packedfmt.commands import UsageError, serve
from packedfmt.core.service import listening
from packedfmt.core.sets.ruleset import source_of
from packedfmt.induction import induce
from places import ROOT
from serving import certificate, serve_command

EXAMPLES = ROOT / "examples"
PAPER = EXAMPLES / "paper.pl"


def test_the_function_and_the_command_serve_the_same(tmp_path, cli, capfd):
    def answers(address):
        with packedfmt.open(address) as rules, source_of(rules) as source:
            served = source.fingerprint, list(rules), rules.count(3)
        return *served, cli("lookup", address, EXAMPLES / "de.conllu", "--max-size", 2).stdout

    packs = list(induce(*(EXAMPLES / name for name in ("de.conllu", "en.conllu", "de-en.align"))))
    packedfmt.write(path := tmp_path / "rules.packed", packs)
    with serve(path, port=0) as server, serve_command(path) as (_, address):
        assert (server.address, server.pack_count) == (f"grpc://127.0.0.1:{server.port}", 12)
        _, served, _, lines = found = answers(server.address)
        assert found == answers(address)
        assert served == packs
        assert lines
    assert tuple(capfd.readouterr()) == ("", "")


def test_a_stopped_server_gives_up_its_port(port):
    with serve(PAPER, port=port) as server:
        with pytest.raises(PackedError, match="already in use"):
            serve(PAPER, port=port)
        server.stop()
        with pytest.raises(ConnectionRefusedError):
            socket.create_connection(("127.0.0.1", port))


def test_a_token_file_overrides_the_variable(tmp_path, monkeypatch):
    cert, key = certificate(tmp_path)
    monkeypatch.setenv("PACKEDFMT_TOKEN", "other")
    Path(token := tmp_path / "token").write_text("s3cret\n")
    with serve(PAPER, port=0, cert=cert, key=key, token_file=token) as server:
        with packedfmt.open(server.address, token="s3cret", ca_file=cert) as rules:
            assert rules.count() == 19
        with pytest.raises(PackedError, match="bad-token"):
            packedfmt.open(server.address, ca_file=cert)
    token.write_text(" \n")
    with pytest.raises(PackedError, match="bad-token"):
        serve(PAPER, port=0, token_file=token)


def test_an_unguarded_host_is_warned_of(port, monkeypatch):
    monkeypatch.setattr(listening, "_is_loopback", lambda host: False)
    with warnings.catch_warnings(action="error"), pytest.raises(UserWarning):
        serve(PAPER, port=port)
    # The first server has not stayed behind on the port.
    with pytest.warns(UserWarning, match="without a token") as caught, serve(PAPER, port=port):
        assert caught[0].filename == __file__


@pytest.mark.parametrize(
    "options", [{"cert": PAPER}, {"key": PAPER}, {"port": -1}, {"port": 65536}, {"max_calls": 0}]
)
def test_bad_usage(options):
    with pytest.raises(UsageError):
        serve(PAPER, **{"port": 0} | options)
