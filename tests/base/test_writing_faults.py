import errno
import json
import os
import shutil
import subprocess
import sys

import pytest

from places import ROOT

KINDS = ["create", "force", "append", "first-append", "zip", "stream"]
pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork and SIGKILL")


def attempts(fault, kind, place, within=()):
    """What each attempt left. The program checks every pack, and that nothing is left over."""
    (place / "disk").mkdir(exist_ok=True)
    program = ROOT / "tests/support/writing_faults.py"
    done = subprocess.run(
        [*within, sys.executable, program, fault, kind, place],
        capture_output=True,
        text=True,
        timeout=600,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout), done.stderr.splitlines()


def small_disk(folder):
    """What runs a command with a tmpfs that only it sees, or None where that is not allowed."""
    folder.mkdir()
    script = 'mount -t tmpfs -o size=512k tmpfs "$0" && exec "$@"'
    within = ["unshare", "-m" if os.geteuid() == 0 else "-rm", "sh", "-c", script, folder]
    if shutil.which("unshare") is None:
        return None
    return None if subprocess.run([*within, "true"], capture_output=True).returncode else within


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.slow
def test_a_kill_leaves_the_old_set_or_the_new(kind, tmp_path):
    outcomes, _ = attempts("kill", kind, tmp_path)
    assert set(outcomes) == {"old", "new"}
    assert len(outcomes) >= (20 if kind in KINDS[:4] else 6)


@pytest.mark.slow
def test_without_an_exchange_the_next_writer_puts_the_old_set_back(tmp_path):
    outcomes, _ = attempts("kill-without-exchange", "force", tmp_path)
    assert set(outcomes) == {"old", "aside", "new"}
    assert outcomes[outcomes.index("aside") + 1] == "old"


@pytest.mark.parametrize("kind", ["force", "append", "zip", "stream"])
def test_a_full_disk_is_named_and_loses_nothing(kind, tmp_path):
    within = small_disk(tmp_path / "disk")
    outcomes, messages = attempts("full" if within else "limit", kind, tmp_path, within or ())
    assert len(outcomes) > 1
    assert outcomes == ["old"] * len(messages) + ["new"]
    cause = os.strerror(errno.ENOSPC if within else errno.EFBIG).lower()
    for message in messages:
        assert f"{tmp_path}/disk/folder/out." in message
        assert cause in message.lower()


@pytest.mark.parametrize("kind", ["force", "append"])
def test_a_disk_that_fails_at_the_last_moment_leaves_a_whole_set(kind, tmp_path):
    outcomes, _ = attempts("late", kind, tmp_path)
    assert set(outcomes) == {"old", "new"}
