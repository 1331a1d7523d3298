"""Servers on loopback for tests. Import the fixture by name: `from serving import serve`."""

import os
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from itertools import count

import pytest

import packedfmt
from packedfmt.core.service.client_connection import Connection
from packedfmt.core.service.server import RuleServer
from waiting import PATIENCE


@pytest.fixture
def serve(tmp_path):
    """`serve(path_or_packs, **options)` starts a `RuleServer` in this process, on a free port.

    It has `address`, `target`, `port` and `stop()`, and stops when the test ends.
    """
    numbers = count()

    def start(rules, **options):
        if not isinstance(rules, str | os.PathLike):
            packs, rules = rules, tmp_path / f"served{next(numbers)}.packed"
            packedfmt.write(rules, packs)
        with packedfmt.open(rules) as opened:
            return servers.enter_context(RuleServer(opened, **options))

    with ExitStack() as servers:
        yield start


@contextmanager
def serve_command(rules, *args, port=0, **options):
    """`packedfmt serve` as a process that is ready, and its address."""
    command = [sys.executable, "-m", "packedfmt", "serve", rules, "--port", port, *args]
    with subprocess.Popen(
        list(map(str, command)), stderr=subprocess.PIPE, text=True, **options
    ) as process:
        try:
            line = process.stderr.readline()
            assert line.startswith("serving "), line
            yield process, line.split()[-1]
        finally:
            process.kill()


@contextmanager
def patient_probes():
    """Whatever its timeout, a client does not take a starved server for a silent one."""
    start = Connection._start

    def patiently(self, channel, method, requests, timeout):
        return start(self, channel, method, requests, timeout and PATIENCE)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Connection, "_start", patiently)
        yield


def certificate(folder):
    """The paths of a new self-signed certificate for 127.0.0.1 and localhost, and of its key."""
    cert, key = folder / "cert.pem", folder / "key.pem"
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
    names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=IP:127.0.0.1,DNS:localhost"]
    try:
        files = ["-out", cert, "-keyout", key]
        subprocess.run([*command.split(), *names, *files], check=True, capture_output=True)
    except FileNotFoundError:
        pytest.skip("openssl is not installed")
    return cert, key
