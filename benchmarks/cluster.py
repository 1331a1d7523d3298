"""CPU time, memory and disk of `induce --scheduler`, for each process of a cluster on loopback.

    python benchmarks/cluster.py CORPUS

CORPUS holds de.conllu, en.conllu and de-en.align, as benchmarks/generate.py writes them. Times are
those beyond a run on examples/, so that they leave out start-up.
"""

from __future__ import annotations

import argparse
import filecmp
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import psutil

ROOT = Path(__file__).resolve().parent.parent
FILES = ("de.conllu", "en.conllu", "de-en.align")


@contextmanager
def node(*args: str) -> Iterator[tuple[str, psutil.Process]]:
    command = [sys.executable, ROOT / "tests/dask_node.py", *args]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            yield process.stdout.readline().decode().strip(), psutil.Process(process.pid)
        finally:
            process.kill()


def induce(corpus: Path, output: Path, *flags: str) -> tuple[float, int]:
    """The command's CPU seconds and peak MB."""
    source, target, links = (corpus / name for name in FILES)
    arguments = ["induce", source, target, "--align", links, "-o", output, *flags]
    process = subprocess.Popen([sys.executable, "-m", "packedfmt", *arguments])
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("induce failed")
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss // 1024


def seconds(*processes: psutil.Process) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def measure(corpus: Path, folder: Path) -> None:
    here, there = folder / "here.zarr", folder / "there.zarr"
    with node() as (address, scheduler), node(address) as (_, one), node(address) as (_, two):
        start_up, _ = induce(ROOT / "examples", folder / "small.zarr", "--scheduler", address)
        before = seconds(scheduler), seconds(one, two)
        client, peak = induce(corpus, there, "--scheduler", address)
        times = {
            "client": client - start_up,
            "scheduler": seconds(scheduler) - before[0],
            "workers": seconds(one, two) - before[1],
        }
    times["one machine"], _ = induce(corpus, here)
    # The manifest holds the digests of everything else.
    if not filecmp.cmp(here / "zarr.json", there / "zarr.json", shallow=False):
        sys.exit("the archives differ")

    segments = json.loads((there / "zarr.json").read_bytes())["attributes"]["packedfmt"]["segments"]
    pairs = sum(segment["packs"] for segment in segments)
    files = [file.stat().st_size for file in there.rglob("*") if file.is_file()]
    read = sum((corpus / name).stat().st_size for name in FILES)
    for name, time in times.items():
        print(f"{name}: {time / pairs * 1e6:.0f} CPU microseconds a pair")
    print(f"client's peak memory: {peak} MB")
    print(f"bytes a pair: {read / pairs:.0f} in, {sum(files) / pairs:.0f} out")
    print(f"{len(files)} files; pairs in each segment: {[s['packs'] for s in segments]}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    with tempfile.TemporaryDirectory() as scratch:
        measure(parser.parse_args().corpus, Path(scratch))
