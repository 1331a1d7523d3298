"""Finding the programs that no package provides, and that have to be built by hand."""

import os
import shutil

import pytest


def unpackaged_program(name):
    """The path in the environment variable NAME, or on PATH. Without one, the test is skipped."""
    path = os.environ.get(name.upper()) or shutil.which(name)
    if not path:
        pytest.skip(f"{name} is not installed")  # .ci/check_skips.py knows these words.
    return path
