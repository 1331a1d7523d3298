"""A rule set that is opened once, and read in forked processes."""

import multiprocessing
import os
import random
from contextlib import ExitStack

import pytest

import packedfmt
from packedfmt._base.input import open_input
from serving import serve  # noqa: F401
from strategies import star
from web import Web

pytestmark = [
    pytest.mark.skipif(not hasattr(os, "fork"), reason="this system cannot fork"),
    pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning"),
]


def in_fork(job):
    """What `job` returns in a forked process, or the code of its error."""
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()

    def report():
        try:
            theirs.send(job())
        except Exception as error:
            theirs.send(getattr(error, "code", repr(error)))

    process = context.Process(target=report)
    process.start()
    try:
        assert ours.poll(60)
        return ours.recv()
    finally:
        process.kill()
        process.join()


@pytest.mark.parametrize("remote", [False, True])
@pytest.mark.parametrize("name", ["a.zarr", "a.zarr.zip", "a.packed", "a.pl.gz"])
def test_every_process_reads_all_the_packs(tmp_path, name, remote):
    # Long ids make the file larger than what is read at opening.
    ids = [random.Random(n).randbytes(400).hex() for n in range(1500)]
    pack = star(2)
    packedfmt.write(tmp_path / name, [packedfmt.Pack(i, pack.source, pack.target) for i in ids])
    with ExitStack() as stack:
        place = stack.enter_context(Web(tmp_path)).url if remote else tmp_path
        rules = stack.enter_context(packedfmt.open(f"{place}/{name}"))

        def is_right():
            return [pack.id for pack in rules] == ids

        assert [in_fork(is_right), in_fork(is_right), is_right()] == [True] * 3


def test_a_pipe_is_refused_in_another_process():
    reading, writing = os.pipe()
    os.write(writing, b"text")
    with open_input(f"/dev/fd/{reading}") as file:
        assert in_fork(file.read) == "forked"
    os.close(reading)
    os.close(writing)


def test_a_server_is_refused_in_another_process(serve, tmp_path, monkeypatch):  # noqa: F811
    packedfmt.write(tmp_path / "a.packed", [star(2)])
    with packedfmt.open(serve(tmp_path / "a.packed").address) as rules:
        # A real fork would take the server's threads along.
        with monkeypatch.context() as patch:
            patch.setattr(os, "getpid", lambda: 0)
            with pytest.raises(packedfmt.PackedError, match="before a fork"):
                list(rules)
        assert list(rules) == [star(2)]
