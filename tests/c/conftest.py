import fcntl
import os
import shutil
import subprocess

import pytest

from places import ROOT

from .binding import CLibrary

FLAGS = {
    "plain": "-O2",
    "address": "-O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all",
    "thread": "-O1 -g -fsanitize=thread",
}


class CBuild:
    """What `make c` leaves, with one of FLAGS."""

    def __init__(self, folder, kind):
        self.folder, self.flags = folder, FLAGS[kind].split()
        self.program = str(folder / "packedfmt-c")
        settings = [f"BUILD={folder}", f"CFLAGS={FLAGS[kind]} -Werror"]
        with folder.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            subprocess.run(["make", "-s", "-C", ROOT, "c", *settings], check=True)

    def compile_static(self, source, output, *more):
        libraries = [self.folder / "lib/libpackedfmt.a", "-lzstd", "-pthread"]
        words = [*self.flags, f"-I{self.folder}/include", source, *libraries, *more, "-o", output]
        subprocess.run([os.environ.get("CC", "cc"), *words], check=True)
        return output


@pytest.fixture(scope="session")
def c_build(tmp_path_factory):
    if not shutil.which("pkg-config") or subprocess.call(["pkg-config", "--exists", "libzstd"]):
        pytest.skip("pkg-config or zstd's headers are not installed")
    # The workers of one run share their builds.
    base = tmp_path_factory.getbasetemp()
    base = base.parent if "PYTEST_XDIST_WORKER" in os.environ else base
    return lambda kind: CBuild(base / f"c-{kind}", kind)


@pytest.fixture(scope="session")
def c_library(c_build):
    return CLibrary(next((c_build("plain").folder / "lib").glob("libpackedfmt.*1*")))
