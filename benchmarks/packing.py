"""How well and how fast `convert` packs enumerated rules, beside zstd on the same lines.

Usage: python benchmarks/packing.py RULES
"""

import random
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import zstandard

COMMAND = [sys.executable, "-m", "packedfmt"]


def unpacked(rules, *options):
    done = subprocess.run([*COMMAND, "unpack", rules, *options], capture_output=True, check=True)
    return done.stdout.splitlines(keepends=True)[2:]


def cases(rules):
    lines = unpacked(rules)
    chance = random.Random(1)
    yield "in order", lines
    yield "shuffled", chance.sample(lines, len(lines))
    yield "10% dropped", [line for line in lines if chance.random() >= 0.1]
    for size in "23":
        yield f"up to size {size}", unpacked(rules, "--max-size", size)
    yield "twice over", lines * 2
    # Each copy gets a relation of its own, or the copies would be mere repeats.
    copies = [line.replace(b"pred(", b"pred%d(" % copy) for copy in range(10) for line in lines]
    yield "ten variants, shuffled", chance.sample(copies, len(copies))


def children_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def measure(lines, folder):
    text, source, archive = b"".join(lines), folder / "rules.pl", folder / "rules.zarr"
    source.write_bytes(text)
    start = children_seconds()
    command = [*COMMAND, "convert", source, "-o", archive, "--force"]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    seconds = children_seconds() - start
    if sorted(unpacked(archive)) != sorted(lines):
        sys.exit("the rules did not come back")
    start = time.process_time()
    compressed = len(zstandard.compress(text, 12))
    peer_seconds = time.process_time() - start
    packs = re.search("packs: ([0-9,]+)", report)[1]
    stored = sum(path.stat().st_size for path in archive.rglob("*") if path.is_file())
    sizes = f"{stored:,} | {stored / compressed:.2f}"
    return f"{len(lines):,} | {packs} | {sizes} | {seconds:.1f} | {seconds / peer_seconds:.0f}"


def main():
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print("| input | rules | packs | bytes | size ÷ zstd's | CPU seconds | time ÷ zstd's |")
    print("| --- " * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in cases(sys.argv[1]):
            print(f"| {name} | {measure(lines, Path(folder))} |", flush=True)


if __name__ == "__main__":
    main()
