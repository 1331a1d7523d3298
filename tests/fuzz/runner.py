"""Building a target, running it, and replaying what it found."""

import hashlib
import os
import re
import subprocess
from pathlib import Path
from typing import NamedTuple

from .replay import replay
from .seeds import MAX_BYTES, ROOT, seeds

HERE = Path(__file__).parent
KERNEL = ROOT / "packedfmt/core/kernel"
PACKING = ROOT / "converters/packing"
TARGETS = ("wire", "prolog", "enumerated", "block")
SANITIZERS = ["-fsanitize=fuzzer,address,undefined", "-fno-sanitize-recover=all"]
FLAGS = ["-std=c99", "-O1", "-g", *SANITIZERS, f"-I{KERNEL}", f"-I{PACKING}", f"-I{HERE}"]


class FuzzFailure(Exception):
    pass


class FuzzReport(NamedTuple):
    executions: int
    edges: int
    replayed: int
    accepted: int


def build(folder):
    """Compile each target to a program of its name."""
    objects = folder / "objects"
    objects.mkdir(parents=True, exist_ok=True)
    shared = [path for path in sorted(KERNEL.glob("*.c")) if path.name not in _included()]
    shared += [*sorted(PACKING.glob("*.c")), *sorted(HERE.glob("*.c"))]
    subprocess.run(["clang", *FLAGS, "-c", *shared], cwd=objects, check=True)
    for target in TARGETS:
        inputs = [HERE / f"targets/{target}.c", *(objects / f"{path.stem}.o" for path in shared)]
        # Every target needs pk_split, which lies beside the block decoder.
        inputs += [] if target == "block" else [KERNEL / "decode.c"]
        subprocess.run(["clang", *FLAGS, *inputs, "-o", folder / target], check=True)


def _included():
    sources = "".join(path.read_text() for path in HERE.rglob("*.c"))
    return re.findall(r'#include "(\w+\.c)"', sources)


def fuzz(folder, target, *options, seconds=None):
    """Run a built target with libFuzzer's options, for so much CPU time. Its corpus is kept."""
    corpus, samples, log = (folder / f"{target}-{name}" for name in ("corpus", "samples", "log"))
    corpus.mkdir(exist_ok=True)
    for seed in seeds(target):
        (corpus / _name(seed)).write_bytes(seed)
    samples.write_bytes(b"")
    command = [folder / target, corpus, f"-max_len={MAX_BYTES}", "-timeout=10", "-reload=0"]
    command += [f"-artifact_prefix={folder}/{target}-", "-print_final_stats=1", *options]
    # With more mutations at a time, few inputs stay valid.
    command.append("-mutate_depth=2")
    if target in ("prolog", "enumerated"):
        command.append(f"-dict={HERE / 'prolog.dict'}")
    environment = os.environ | {"FUZZ_SAMPLES": str(samples)}
    if seconds is not None:
        environment["FUZZ_CPU_SECONDS"] = str(seconds)
    # A program's peak memory starts at its parent's, which libFuzzer would hold against it.
    command = ["sh", "-c", '"$@"; exit', "sh", *command]
    with log.open("wb") as file:
        status = subprocess.run(command, stderr=file, env=environment, check=False).returncode
    said = log.read_text(errors="replace")
    if status or not (done := re.search(r"number_of_executed_units: (\d+)", said)):
        raise FuzzFailure(f"{said[-6000:]}\nThe target {target} failed. Its log is {log}")
    inputs = [*(path.read_bytes() for path in sorted(corpus.iterdir())), *_samples(samples)]
    accepted = sum(_replayed(folder, target, data) for data in inputs)
    samples.unlink()
    edges = re.findall(r" cov: (\d+)", said)[-1]
    return FuzzReport(int(done[1]), int(edges), len(inputs), accepted)


def _samples(path):
    with path.open("rb") as file:
        while size := file.read(4):
            yield file.read(int.from_bytes(size, "little"))


def _replayed(folder, target, data):
    try:
        return replay(target, data)
    except Exception as error:
        path = folder / f"{target}-differs-{_name(data)}"
        path.write_bytes(data)
        raise FuzzFailure(f"The engines differ on {path}: {error!r}") from error


def _name(data):
    return hashlib.sha1(data).hexdigest()
