"""The ordered map, and the life and death of worker processes."""

import os
import queue
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from packedfmt._base import workers as _workers
from packedfmt._base.workers import WorkerPool, pool_of, thread_pool
from waiting import PATIENCE, eventually, is_blocked

linux = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")


def pid(_):
    return os.getpid()


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


def test_results_keep_the_order_of_the_jobs():
    def slowly(n):
        time.sleep((7 - n) / 500)
        return n

    with ThreadPoolExecutor(4) as executor, pool_of(executor) as pool:
        assert list(pool.map(slowly, range(8))) == list(range(8))


def test_only_a_window_of_jobs_is_read_ahead():
    jobs = iter(range(1000))
    with ThreadPoolExecutor(2) as executor:
        next(WorkerPool(executor.submit, 2).map(time.sleep, (0.05 for _ in jobs)))
    assert next(jobs) <= 4


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize(("last", "error"), [("2", KeyError), ("x", ValueError)])
def test_the_first_error_is_raised_after_the_results_before_it(workers, last, error):
    def jobs():
        yield from ("1", last)
        raise KeyError

    with pool_of(workers) as pool:
        results = pool.map(int, jobs())
        assert next(results) == 1
        with pytest.raises(error):
            list(results)


@linux
def test_by_default_only_many_jobs_start_processes(monkeypatch):
    monkeypatch.setattr(_workers, "usable_cores", lambda: 2)
    with pool_of(None) as pool:
        assert set(pool.map(pid, range(2), worthwhile=3)) == {os.getpid()}
        used = set(pool.map(pid, range(3), worthwhile=3))
        assert os.getpid() not in used
        assert all(map(is_running, used))
    assert not any(map(is_running, used))


def test_what_a_job_prints_is_not_its_result():
    with pool_of(2) as pool:
        assert list(pool.map(print, ["x" * 100_000])) == [None]


@pytest.mark.parametrize(
    ("end", "job", "message"),
    [(os._exit, 3, "ended with status 3"), (signal.raise_signal, 9, "killed by signal 9")],
)
def test_a_dead_worker_is_an_error(end, job, message):
    with pool_of(2) as pool, pytest.raises(ChildProcessError, match=message):
        list(pool.map(end, [job]))


@linux
@pytest.mark.parametrize("by", [signal.SIGKILL, signal.SIGINT])
def test_busy_workers_end_with_a_parent_that_is_a_script_on_stdin(by):
    script = """if True:
        import signal, sys
        from packedfmt._base.workers import pool_of
        signal.signal(signal.SIGINT, signal.default_int_handler)
        job = "import os, time; os.write(2, b'%d\\\\n' % os.getpid()); time.sleep(600)"
        with pool_of(2) as pool:
            list(pool.map(exec, [job, job]))
    """
    command = [sys.executable, "-"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as parent:
        parent.stdin.write(script.encode())
        parent.stdin.close()
        workers = [int(parent.stderr.readline()) for _ in range(2)]
        assert all(map(is_running, workers))
        eventually(lambda: is_blocked(parent))
        parent.send_signal(by)
        parent.wait(PATIENCE)
    eventually(lambda: not any(map(is_running, workers)))


@pytest.mark.parametrize("threads", [0, 3])
def test_a_fed_result_is_received_before_the_next_job_is_made(threads):
    received = queue.SimpleQueue()
    answers = []

    def jobs():
        for number in range(5):
            yield -number
            answers.append(received.get(timeout=30))

    with thread_pool(3) as pool:
        feeder = pool if threads else WorkerPool()
        feeder.feed(abs, jobs(), received.put, locally=abs, worthwhile=2)
    assert answers == [0, 1, 2, 3, 4]


def test_feeding_stops_at_the_first_failure_in_order():
    def jobs(*texts):
        yield from texts
        raise OSError("cut")

    for texts, error in (("12x45", ValueError), ("12", OSError)):
        received = []
        with thread_pool(3) as pool, pytest.raises(error):
            pool.feed(int, jobs(*texts), received.append, locally=int, worthwhile=0)
        assert received == [1, 2]
