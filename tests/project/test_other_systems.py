"""Our C code as zig compiles it for other systems, and the conformance of the Arm build."""

import ast
import os
import platform
import shlex
import shutil
import subprocess
import sys
from contextlib import closing

import pytest
from packedfmt.conformance import checks, report, runner
from packedfmt.conformance.calling import Command

from places import ROOT

pytestmark = pytest.mark.slow

KERNEL = ROOT / "packedfmt/core/kernel"
ZIG = [sys.executable, "-m", "ziglang"]
ARM_LINUX = "aarch64-linux-gnu"
# Optimising would take most of the time. A warning is often all that shows a wrong assumption.
STRICT = ["-O0", "-g0", "-fno-sanitize=undefined", "-Wall", "-Wextra", "-Werror"]


def setting(name):
    """A constant of setup.py, which cannot be imported without running it."""
    for statement in ast.parse((ROOT / "setup.py").read_text("utf-8")).body:
        match statement:
            case ast.Assign([ast.Name(found)], value) | ast.AnnAssign(ast.Name(found), _, value):
                if found == name:
                    return ast.literal_eval(value)
    raise LookupError(name)


def libraries():
    """The sources of each library that setup.py builds."""
    return [
        [*sorted((ROOT / folder).glob("*.c")), *(KERNEL / name for name in from_kernel)]
        for folder, from_kernel in {KERNEL: [], **setting("TOOL_LIBRARIES")}.items()
    ]


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def compile_for(target, *words):
    run(*ZIG, "cc", "-target", target, *setting("FLAGS"), *STRICT, f"-I{KERNEL}", *words)


@pytest.mark.parametrize(
    ("target", "start"),
    [
        pytest.param(ARM_LINUX, b"\x7fELF", id="linux"),
        pytest.param("aarch64-macos", b"\xcf\xfa\xed\xfe", id="macos"),
    ],
)
def test_the_libraries_compile_and_link_for_arm(target, start, tmp_path):
    for number, sources in enumerate(libraries()):
        compile_for(target, *sources, "-o", library := tmp_path / f"{number}.library")
        assert library.read_bytes().startswith(start)


def test_the_libraries_compile_for_windows(tmp_path):
    """They are not linked, as zig would first take over a minute to build Windows' C runtime."""
    for number, source in enumerate(sorted(set().union(*libraries()))):
        compile_for("x86_64-windows-gnu", "-c", source, "-o", made := tmp_path / f"{number}.obj")
        assert made.read_bytes().startswith(b"\x64\x86")


def arm_packages(folder):
    """Unpack Debian's zstd and libc for arm64. The system's own packages stay as they are."""
    if not shutil.which("apt-get"):
        pytest.skip("apt-get, which fetches zstd for Arm, is not installed")
    (folder / "lists/partial").mkdir(parents=True)
    options = {
        "APT::Architecture": "arm64",
        "APT::Architectures": "arm64",
        "Acquire::Languages": "none",
        "Dir::Cache": folder,
        "Dir::State::Lists": folder / "lists",
        "Dir::State::Status": os.devnull,
    }
    apt = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in options.items())]
    run(*apt, "update")
    run(*apt, "download", "libc6", "libzstd-dev", cwd=folder)
    for package in folder.glob("*.deb"):
        run("dpkg-deb", "--extract", package, folder)
    return folder


def emulator(packages):
    if (sys.platform, platform.machine()) == ("linux", "aarch64"):
        return []
    qemu = shutil.which("qemu-aarch64") or pytest.skip("qemu-user is not installed")
    (loader,) = packages.glob("**/aarch64-linux-gnu/ld-linux-aarch64.so.1")
    return [qemu, str(loader), "--library-path", str(loader.parent)]


@pytest.fixture
def arm_program(tmp_path):
    """The words that start packedfmt-c, built for Arm Linux."""
    packages, program = arm_packages(tmp_path / "packages"), tmp_path / "packedfmt-c"
    words = emulator(packages)
    variables = {
        "BUILD": tmp_path,
        "CC": shlex.join([*ZIG, "cc", "-target", ARM_LINUX]),
        "AR": shlex.join([*ZIG, "ar"]),
        # The system's own knows no Arm objects, and only hides names.
        "OBJCOPY": "true",
        "CFLAGS": "-O2 -g0",
        "ZSTD_CFLAGS": f"-I{packages}/usr/include",
        "ZSTD_LIBS": packages / "usr/lib/aarch64-linux-gnu/libzstd.a",
    }
    run(
        "make", "-C", ROOT / "c", *(f"{name}={value}" for name, value in variables.items()), program
    )
    assert program.read_bytes()[18:20] == b"\xb7\x00"  # ELF's number for 64-bit Arm.
    return [*words, str(program)]


def test_the_arm_build_conforms(arm_program):
    with closing(Command(arm_program)) as program:
        results = list(runner.run(checks.for_program(["stream", "archive"]), program))
    failures = [line for r in results if r.bad for line in report.explanation(r, arm_program)]
    assert results
    assert not failures, "\n".join(failures)
