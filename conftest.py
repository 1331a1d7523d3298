"""The examples in docstrings run in a folder of their own, beside a copy of examples/."""

import shutil
from pathlib import Path

import pytest

# Looking for examples imports a module, and this one needs the extra `s3`. It has none.
collect_ignore = ["packedfmt/core/urls/s3.py"]


@pytest.fixture(autouse=True)
def _doctest_folder(request):
    if isinstance(request.node, pytest.DoctestItem):
        folder = request.getfixturevalue("tmp_path")
        shutil.copytree(Path(__file__).with_name("examples"), folder / "examples")
        request.getfixturevalue("monkeypatch").chdir(folder)
