"""Time `packedfmt unpack` on the kernel, beside the reference and `zstd -d` of the same text.

    python benchmarks/unpack.py de.conllu en.conllu de-en.align

Each is a whole process that writes to the null device. Needs the `zstd` command.
"""

from __future__ import annotations

import argparse
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PACKEDFMT = [sys.executable, "-m", "packedfmt"]


def seconds(command: list[str], runs: int) -> float:
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def compress(unpack: list[str], path: Path) -> None:
    with subprocess.Popen(unpack, stdout=subprocess.PIPE) as text:
        zstd = ["zstd", "-q", "-12", "--long=27", "-T0", "-o", str(path)]
        subprocess.run(zstd, stdin=text.stdout, check=True)
    if text.returncode:
        sys.exit("unpacking failed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    for name in ("source", "target", "align"):
        parser.add_argument(name)
    parser.add_argument("--runs", type=int, default=5, help="the reference is run once")
    args = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        archive, text = Path(folder, "rules.zarr"), Path(folder, "rules.pl.zst")
        induce = ["induce", args.source, args.target, "--align", args.align, "-o", str(archive)]
        subprocess.run([*PACKEDFMT, *induce], check=True)
        stored = sum(file.stat().st_size for file in archive.rglob("*") if file.is_file())
        unpack = [*PACKEDFMT, "unpack", str(archive)]
        compress(unpack, text)
        peer = seconds(["zstd", "-q", "-d", "-c", "--long=27", str(text)], args.runs)
        rows = [
            ("`zstd -d`", text.stat().st_size, peer),
            ("kernel", stored, seconds(unpack, args.runs)),
            ("reference", stored, seconds([*unpack, "--engine", "reference"], 1)),
        ]
    print("| unpacker | bytes read | seconds | times `zstd -d` |\n| --- | ---: | ---: | ---: |")
    for name, size, taken in rows:
        print(f"| {name} | {size:,} | {taken:.2f} | {taken / peer:.2f} |")


if __name__ == "__main__":
    main()
