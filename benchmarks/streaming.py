"""Time reading every pack over gRPC, beside reading them from a local stream file.

    python benchmarks/streaming.py RULES

The server is another process, on loopback. Its CPU time is measured on Linux only.
"""

from __future__ import annotations

import argparse
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import packedfmt


@contextmanager
def served(path: Path) -> Iterator[tuple[str, int]]:
    command = [sys.executable, "-m", "packedfmt", "serve", str(path), "--port", "0"]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as server:
        try:
            found = (re.search(r"grpc://[\d.]+:\d+", line) for line in server.stdout)
            address = next(filter(None, found), None) or sys.exit("the server did not start")
            yield address[0], server.pid
        finally:
            server.terminate()


def cpu_seconds(pid: int | None) -> float:
    stat = Path(f"/proc/{pid}/stat")
    if not stat.exists():
        return 0
    user, system = stat.read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def one_pass(place: str, pid: int | None, packs: int) -> list[float]:
    """Seconds on the clock, of our CPU and of the server's."""
    before = time.perf_counter(), time.process_time(), cpu_seconds(pid)
    with packedfmt.open(place) as rules:
        if sum(1 for _ in rules) != packs:
            sys.exit(f"{place} gave the wrong number of packs")
    after = time.perf_counter(), time.process_time(), cpu_seconds(pid)
    return [end - start for start, end in zip(before, after, strict=True)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("rules")
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder, ExitStack() as servers:
        stream, archive = Path(folder, "rules.packed"), Path(folder, "rules.zarr")
        with packedfmt.open(args.rules) as rules:
            packs = packedfmt.write(stream, rules)
            packedfmt.write(archive, rules)
        ways = {
            "local stream file": (str(stream), None),
            "gRPC, serving the stream": servers.enter_context(served(stream)),
            "gRPC, serving an archive": servers.enter_context(served(archive)),
        }
        # In turns, so that a change in the machine's load hits all alike.
        runs = [[one_pass(*way, packs) for way in ways.values()] for _ in range(args.runs)]
    medians = [
        [statistics.median(figures) for figures in zip(*passes, strict=True)]
        for passes in zip(*runs, strict=True)
    ]
    print("| read from | packs a second | of the local rate | client CPU s | server CPU s |")
    print("| --- | ---: | ---: | ---: | ---: |")
    for name, (clock, client, server) in zip(ways, medians, strict=True):
        rate = f"{packs / clock:,.0f} | {medians[0][0] / clock:.2f}"
        print(f"| {name} | {rate} | {client:.2f} | {f'{server:.2f}' if server else ''} |")


if __name__ == "__main__":
    main()
