"""Waiting for what other threads and processes do. The limit only keeps a failure from hanging."""

import time
from pathlib import Path

PATIENCE = 120


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def is_blocked(process):
    """Whether all its threads wait. Python misses a signal that comes just before it blocks."""
    try:
        states = [file.read_text() for file in Path(f"/proc/{process.pid}/task").glob("*/stat")]
    except OSError:  # A thread has just ended.
        return False
    return all(state.rpartition(")")[2].split()[0] == "S" for state in states)
