"""Release 1.0.0 itself, taken from this repository's history."""

import io
import subprocess
import sys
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


def built(folder):
    """The folder, in which `python -m packedfmt` is then the release."""
    sources = list(check_out(folder).glob("packedfmt/**/*.c"))
    (kernel,) = {path.parent for path in sources}
    build = ["cc", "-std=c99", "-shared", "-fPIC", *sources, "-o", kernel / "_native.so"]
    subprocess.run(build, check=True)
    where = [sys.executable, "-c", "import packedfmt; print(packedfmt.__file__)"]
    assert str(folder) in subprocess.check_output(where, cwd=folder, text=True)
    return folder
