"""`induce --scheduler` on a real Dask cluster, whose every node is a process on loopback."""

import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from packedfmt import PackedError
from packedfmt.cli import main
from packedfmt.tools.induction.batches import BATCH_CHARACTERS
from packedfmt.tools.induction.cluster import MIN_POOL_SIZE, cluster_pool
from places import ROOT

pytestmark = pytest.mark.slow

TESTS = ROOT / "tests/support"
EXAMPLES = ROOT / "examples"
COPIES = 24


@contextmanager
def node(folder, *args):
    """A process of the cluster. It runs in another folder, where the inputs' names mean nothing."""
    with subprocess.Popen(
        [sys.executable, TESTS / "dask_node.py", *args],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        cwd=folder,
        env=os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)},
    ) as process:
        try:
            process.address = process.stdout.readline().strip()
            assert process.address.startswith("tcp://127.0.0.1:")
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("cluster")


@pytest.fixture(scope="module")
def idle(home):
    """The address of a scheduler that has only the workers that a test gives it."""
    with node(home) as scheduler:
        yield scheduler.address


@pytest.fixture(scope="module")
def staffed(home):
    with node(home) as scheduler, node(home, scheduler.address, "threads"):
        yield scheduler.address


@pytest.fixture
def induce(tmp_path, monkeypatch, capfd):
    """Run the command on a corpus of many jobs, and return what it says."""
    monkeypatch.chdir(tmp_path)
    # Comments fill a job at little cost.
    padding = f"# note = {'x' * 1000}\n" * (BATCH_CHARACTERS // 1000)
    source, target, links = (
        (EXAMPLES / name).read_text(encoding="utf-8").rstrip("\n")
        for name in ("de.conllu", "en.conllu", "de-en.align")
    )
    copies = (source.replace("sent_id = ", f"sent_id = {n}-") for n in range(COPIES))
    Path("de").write_text("".join(f"{padding}{copy}\n\n" for copy in copies), encoding="utf-8")
    Path("en").write_text(f"{target}\n\n" * COPIES, encoding="utf-8")
    Path("links").write_text(f"{links}\n" * COPIES)

    def run(output, scheduler=None, *, code=0, flags=("--align", "links")):
        cluster = [] if scheduler is None else ["--scheduler", scheduler]
        status = main(["induce", "de", "en", *flags, "-o", output, *cluster])
        said = capfd.readouterr().err
        assert status == code, said
        assert Path(output).exists() == (code == 0)
        return said

    yield run
    Path("de").unlink()


def ask(address, function):
    from distributed import Client

    with Client(address, set_as_default=False) as client:
        return client.run_on_scheduler(function)


@pytest.mark.parametrize(
    ("suffix", "flags"),
    [
        (".zarr.zip", ["--align", "links"]),
        (".packed", ["--align", "links", "--optional-unaligned"]),
        (".pl", []),
    ],
)
def test_same_bytes_as_on_one_machine(induce, staffed, suffix, flags):
    induce(f"here{suffix}", flags=flags)
    assert induce(f"there{suffix}", staffed, flags=flags) == ""
    assert Path(f"there{suffix}").read_bytes() == Path(f"here{suffix}").read_bytes()


@pytest.mark.parametrize("links", [["--align", "links"], []])
def test_bad_pairs_are_skipped_as_on_one_machine(induce, staffed, links):
    text = Path("en").read_text(encoding="utf-8")
    Path("en").write_text(text.replace("\t0\troot", "\t99\troot", 30), encoding="utf-8")
    said = induce("here.packed", flags=[*links, "--skip-bad"])
    assert f"skipped 30 of {12 * COPIES} pairs" in said
    assert induce("there.packed", staffed, flags=[*links, "--skip-bad"]) == said
    assert Path("there.packed").read_bytes() == Path("here.packed").read_bytes()


def test_the_scheduler_holds_few_jobs_and_keeps_none(induce, staffed):
    induce("out.packed", staffed)
    # A finished job may linger while its release travels.
    assert 2 <= ask(staffed, lambda dask_scheduler: dask_scheduler.most_jobs) <= 4 * MIN_POOL_SIZE
    assert 4 * MIN_POOL_SIZE < COPIES
    assert ask(staffed, lambda dask_scheduler: len(dask_scheduler.tasks)) == 0


def test_a_worker_killed_midway_changes_nothing(induce, staffed, home):
    induce("here.zarr.zip")
    with node(home, staffed, "doomed") as doomed:
        assert induce("there.zarr.zip", staffed) == ""
        # It had finished two of our jobs, and names the one that it was starting.
        assert doomed.wait(10) == -signal.SIGKILL
        assert doomed.stdout.read().startswith("packedfmt-")
    assert Path("there.zarr.zip").read_bytes() == Path("here.zarr.zip").read_bytes()


def test_bad_input_keeps_its_file_and_line(induce, staffed):
    lines = Path("en").read_text(encoding="utf-8").split("\n")
    words = [n for n, line in enumerate(lines) if line.startswith("2\t")]
    for n in (words[100], words[130]):
        lines[n] = "2\tcut short"
    Path("en").write_text("\n".join(lines), encoding="utf-8")
    said = induce("out.zarr", staffed, code=1)
    assert said.startswith(f"packedfmt: en:{words[100] + 1}:")
    assert said == induce("out.zarr", code=1)


@pytest.mark.parametrize(
    ("quirk", "fault"), [("bare", "cannot load packedfmt"), ("old", "has packedfmt 0.0.1")]
)
def test_an_unfit_worker_is_named(induce, idle, home, quirk, fault):
    with node(home, idle, quirk) as worker:
        (said,) = induce("out.zarr", idle, code=1).splitlines()
    assert f"the worker {worker.address} {fault}" in said
    assert said.endswith("on every worker [unfit-worker]")


def test_no_workers(induce, idle, monkeypatch):
    monkeypatch.setenv("PACKEDFMT_TIMEOUT", "2")
    assert induce("out.zarr", idle, code=1).splitlines() == [
        f"packedfmt: {idle}: waiting up to 2 s for a worker",
        f"packedfmt: {idle}: the scheduler has had no workers for 2 s [no-workers]",
    ]


def test_a_late_worker_is_awaited_and_the_last_is_missed(idle, home, monkeypatch):
    monkeypatch.setenv("PACKEDFMT_TIMEOUT", "3")
    with ExitStack() as stack:
        workers = []

        def hire_once(message):
            if not workers:
                workers.append(stack.enter_context(node(home, idle)))

        pool = stack.enter_context(cluster_pool(idle, hire_once))
        assert list(pool.map(abs, [-1, -2])) == [1, 2]
        workers[0].kill()
        with pytest.raises(PackedError, match="no-workers"):
            list(pool.map(time.sleep, [1, 1]))


@pytest.mark.parametrize("blow", [signal.SIGKILL, signal.SIGSTOP])
def test_a_scheduler_lost_midway(home, monkeypatch, capfd, blow):
    monkeypatch.setenv("PACKEDFMT_TIMEOUT", "2")
    with (
        node(home) as scheduler,
        node(home, scheduler.address),
        cluster_pool(scheduler.address, print) as pool,
    ):
        results = pool.map(time.sleep, [0.1] * 100)
        next(results)
        scheduler.send_signal(blow)
        with pytest.raises(PackedError, match="the scheduler has gone"):
            list(results)
    assert capfd.readouterr().err == ""


@pytest.mark.parametrize("listening", [False, True])
def test_no_scheduler_answers(cli, tmp_path, listening):
    with socket.socket() as port:
        port.bind(("127.0.0.1", 0))
        if listening:
            port.listen()
        address = f"127.0.0.1:{port.getsockname()[1]}"
        inputs = [EXAMPLES / "de.conllu", EXAMPLES / "en.conllu"]
        flags = ["-o", tmp_path / "out.zarr", "--scheduler", address]
        done = cli("induce", *inputs, *flags, code=1, env={"PACKEDFMT_TIMEOUT": "1"})
    said = done.stderr.decode().splitlines()
    assert said == [f"packedfmt: {address}: no Dask scheduler answered within 1 s [unreachable]"]


@pytest.mark.parametrize("address", ["", "127.0.0.1", "127.0.0.1:99999", "http://127.0.0.1:1"])
def test_a_bad_address_is_refused_before_dask_sees_it(address, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(PackedError, match="bad-address"), cluster_pool(address, print):
        pass


def test_the_missing_extra_is_named(induce, idle, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install '.[dask]'" in induce("out.zarr", idle, code=1)
