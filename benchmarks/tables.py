"""Set a table's archive beside gzip and xz: size, and the time to store, load and look up.

Run: python benchmarks/tables.py TABLE... [--rules N] [--import-only]

A TABLE is in the format `moses` or `scfg`. With --rules it is cut to so many lines, or repeated
with other words and digits. Times are CPU seconds on one core.
"""

import argparse
import gzip
import lzma
import random
import re
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import count, islice
from pathlib import Path
from typing import Any

from packedfmt.converters.string_tables.phrases import phrase_packs

import packedfmt
from packedfmt import commands
from packedfmt._base.input import open_input

LOOKUPS = 9
PEERS: dict[str, tuple[Any, dict[str, int]]] = {
    "gzip -9": (gzip, {"compresslevel": 9}),
    "xz -6": (lzma, {"preset": 6}),
}
_WORD = re.compile(rb"(?<!\S)[^\s\[]\S*")


def grown(lines: list[bytes], source: int) -> Iterator[bytes]:
    """The lines, and copies without end. A copy's sources are new, and its scores shuffled."""
    yield from lines
    generator = random.Random(0)
    for copy in count(1):
        digits = bytes.maketrans(b"123456789", bytes(generator.sample(b"123456789", 9)))
        for line in lines:
            fields = line.split(b"|||")
            fields[source] = _WORD.sub(rb"\g<0>%d" % copy, fields[source])
            fields[source + 2] = re.sub(
                rb"\.[0-9]+", lambda found, to=digits: found[0].translate(to), fields[source + 2]
            )
            yield b"|||".join(fields)


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def store_text(name: str, table: Path, path: Path) -> None:
    module, level = PEERS[name]
    with module.open(path, "wb", **level) as file:
        file.write(table.read_bytes())


def load_text(name: str, path: Path, source: int) -> int:
    """Split each line into its fields' tokens, and count the rules with scores."""
    with PEERS[name][0].open(path, "rt", encoding="utf-8") as file:
        return sum(
            bool([field.split() for field in line.split("|||")][source + 2]) for line in file
        )


def load_archive(path: Path) -> int:
    with packedfmt.open(path, workers=1) as rules:
        return sum(bool(pack.scores) for pack in rules)


def look_in_text(name: str, path: Path, source: int, phrase: bytes) -> int:
    """A scan to the end, as nothing says that a table is sorted."""
    with PEERS[name][0].open(path) as file:
        return sum(phrase in line and line.split(b"|||")[source] == phrase for line in file)


def look_in_archive(path: Path, phrase: bytes, labelled: bool) -> int:
    words = phrase.decode().split()[: -1 if labelled else None]
    with packedfmt.open(path, workers=1) as rules:
        return sum(bool(pack.scores) for pack in phrase_packs(rules, [" ".join(words)]))


def compare(table: Path, source: int, labelled: bool) -> None:
    lines = table.read_bytes().splitlines()
    phrases = [line.split(b"|||")[source] for line in random.Random(0).choices(lines, k=LOOKUPS)]
    print("| form | bytes | store | load | one lookup |\n| --- | ---: | ---: | ---: | ---: |")
    for name in (*PEERS, "archive"):
        if name in PEERS:
            path = table.with_suffix(".compressed")
            store, load = partial(store_text, name, table, path), partial(load_text, name, path)
            load, look = partial(load, source), partial(look_in_text, name, path, source)
        else:
            path = table.with_suffix(".zarr")
            store = partial(commands.convert, table, path, workers=1)
            load = partial(load_archive, path)
            look = partial(look_in_archive, path, labelled=labelled)
        (storing, _), (loading, rules) = timed(store), timed(load)
        times, found = zip(*(timed(partial(look, phrase)) for phrase in phrases), strict=True)
        if rules != len(lines) or not all(found):
            sys.exit(f"{name} has lost rules")
        size = sum(file.stat().st_size for file in (path, *path.rglob("*")) if file.is_file())
        lookup = 1000 * statistics.median(times)
        print(f"| {name} | {size:,} | {storing:.2f} s | {loading:.2f} s | {lookup:.0f} ms |")


def measure_import(table: Path) -> None:
    command = [sys.executable, "-m", "packedfmt", "convert", table, "--workers", "1"]
    subprocess.run([*command, "-o", table.with_suffix(".zarr")], check=True)
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    seconds, megabytes = used.ru_utime + used.ru_stime, used.ru_maxrss * 1024 / 1e6
    print(f"imported in {seconds:.0f} s, with at most {megabytes:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", metavar="TABLE")
    parser.add_argument("--rules", type=int, metavar="N")
    parser.add_argument("--import-only", action="store_true", help="give its time and peak memory")
    args = parser.parse_args()
    for name in args.tables:
        with packedfmt.open(name) as rules:
            source = int(rules.format == "scfg")
            labelled = rules.options.get("moses:table") == "rules"
        with open_input(name) as file:
            lines = [line + b"\n" for line in file.read().splitlines()]
        with tempfile.TemporaryDirectory() as folder:
            table, total = Path(folder, "table"), args.rules or len(lines)
            with table.open("wb") as text:
                text.writelines(islice(grown(lines, source), total))
            print(f"\n{Path(name).name}: {total:,} rules in {table.stat().st_size:,} bytes\n")
            if args.import_only:
                measure_import(table)
            else:
                compare(table, source, labelled)


if __name__ == "__main__":
    main()
