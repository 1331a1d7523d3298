import os
import shutil
import socket
import subprocess
import sys
from contextlib import suppress
from importlib import import_module

import pytest
from hypothesis import HealthCheck, is_hypothesis_test, settings

from places import ROOT

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def pytest_collection_finish(session):
    """Hypothesis also draws the literals of our imported modules, so all are imported first.

    A test then gets the same examples whichever tests ran before it.
    """
    if not any(is_hypothesis_test(getattr(item, "obj", None)) for item in session.items):
        return
    for folder in ("packedfmt", "converters", "conformance"):
        for path in sorted((ROOT / folder).rglob("*.py")):
            if path.stem != "__main__" and "node_modules" not in path.parts:
                name = ".".join(path.relative_to(ROOT).with_suffix("").parts)
                name = name.removesuffix(".__init__").removeprefix("packedfmt").lstrip(".")
                with suppress(ImportError):  # It needs an extra.
                    import_module(f"packedfmt.{name}".rstrip("."))


@pytest.fixture
def port():
    """A port for a server that restarts. Meanwhile it refuses calls, and nobody else gets it."""
    with socket.socket() as holder:
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


@pytest.fixture(scope="session")
def shared():
    """The folder of real corpora and expected output that lies beside a checkout."""
    folder = ROOT.parent / "shared"
    if not folder.is_dir():
        pytest.skip("the real corpora are not in ../shared")
    return folder


@pytest.fixture(scope="session")
def swipl():
    return shutil.which("swipl") or pytest.skip("SWI-Prolog is not installed")


@pytest.fixture(scope="session")
def prolog(swipl):
    """The words that start SWI-Prolog, which loses output if it halts as a thread starts."""
    return [swipl, "--no-threads", "-f", "none"]


@pytest.fixture(scope="session")
def cli():
    """Run `packedfmt ARGS` as a process, check its exit code, and return it with bytes out."""

    def run(*args, code=0, stdin=b"", env=None, **options):
        done = subprocess.run(
            [sys.executable, "-m", "packedfmt", *map(str, args)],
            input=stdin,
            capture_output=True,
            env=os.environ | (env or {}),
            timeout=300,
            **options,
        )
        assert b"Traceback" not in done.stderr, done.stderr.decode()
        assert done.returncode == code, done.stderr.decode()
        return done

    return run
