"""Build and install the package as users do, and use it outside the checkout."""

import os
import shutil
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

import pytest

from places import ROOT
from readme import run_examples

pytestmark = pytest.mark.slow

# These would lead Python, or git when a hook runs the tests, back to the checkout.
LEAKS = {"PYTHONPATH", "GIT_DIR", "GIT_INDEX_FILE", "GIT_WORK_TREE"}
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in LEAKS}
LOAD_KERNEL = """
import ctypes, pathlib, packedfmt
[library] = pathlib.Path(packedfmt.__file__).parent.glob("core/kernel/_native*")
ctypes.CDLL(str(library)).pk_decode
print(library)
"""


def run(*command, cwd=None, **variables):
    done = subprocess.run(
        command, cwd=cwd, env=ENVIRONMENT | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def repository(tmp_path):
    """A repository of the working tree as it is now, committed or not."""
    if not shutil.which("git"):
        pytest.skip("git is not installed")
    folder = tmp_path / "repository"
    run("git", "init", folder)
    git = ["git", "--git-dir", folder / ".git", "-c", "user.name=test", "-c", "user.email=test"]
    run(*git, "--work-tree", ROOT, "add", "--all", cwd=ROOT)
    run(*git, "commit", "--no-gpg-sign", "--no-verify", "--message", "Snapshot", cwd=folder)
    run(*git, "reset", "--hard", cwd=folder)
    return folder


def install_and_run_readme(requirement, tmp_path):
    environment = tmp_path / "environment"
    venv.create(environment, symlinks=True)
    python = environment / "bin" / "python"
    run(sys.executable, "-m", "pip", "--python", python, "install", "--no-compile", requirement)
    folder = tmp_path / "elsewhere"
    shutil.copytree(ROOT / "examples", folder / "examples")
    assert Path(run(python, "-c", LOAD_KERNEL, cwd=folder)).is_relative_to(environment)
    assert run_examples(ROOT / "README.md", folder, python.parent) > 0
    run(python, "-m", "packedfmt", "spec", "-o", "copy", cwd=folder)
    for name in "SPEC.md", "spec/archive.md", "proto/packedfmt/v1/rules.proto":
        assert (folder / "copy" / name).read_bytes() == (ROOT / name).read_bytes()


def test_a_wheel_built_from_the_sdist_is_whole_and_runs_the_readme(repository, tmp_path):
    added = ["packedfmt/new/__init__.py", "conformance/__init__.py", "conformance/new/a-1/b.json"]
    for name in added:
        (repository / name).parent.mkdir(parents=True, exist_ok=True)
        (repository / name).touch()
    tracked = run("git", "ls-files", "packedfmt", "converters", "conformance", cwd=repository)
    expected = {
        "packedfmt/" + name.removeprefix("packedfmt/")
        for name in [*tracked.splitlines(), *added]
        if not name.endswith((".c", ".h"))
    }
    specification = run("git", "ls-files", "SPEC.md", "spec", "proto", cwd=repository)
    expected |= {f"packedfmt/_specification/{name}" for name in specification.splitlines()}

    run(sys.executable, "-m", "build", "--outdir", tmp_path, repository, cwd=tmp_path)

    [wheel] = tmp_path.glob("*.whl")
    python, abi, platform = wheel.stem.split("-")[2:]
    assert (python, abi) == ("py3", "none")
    assert platform != "any"
    with zipfile.ZipFile(wheel) as archive:
        shipped = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert expected <= shipped
    compiled = {Path(name).parent for name in tracked.splitlines() if name.endswith(".c")}
    assert [Path(name).stem for name in shipped - expected] == ["_native"] * len(compiled)
    install_and_run_readme(wheel, tmp_path)


def test_an_install_from_git_without_a_compiler_runs_the_readme(repository, tmp_path, monkeypatch):
    monkeypatch.setitem(ENVIRONMENT, "CC", "no-such-compiler")
    install_and_run_readme(f"git+{repository.as_uri()}", tmp_path)
