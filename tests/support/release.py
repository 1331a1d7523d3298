"""Release 1.0.0 itself, taken from this repository's history."""

import io
import subprocess
import tarfile

import pytest

from places import ROOT

COMMIT = "8788a36"


def check_out(folder):
    try:
        done = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        pytest.skip(f"commit {COMMIT} is not in this checkout's history")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder
