"""Time a fetch by id and a skip, each from a cold open, as an archive grows tenfold.

The packs are tiny and alike but for their ids, 1,000 to a block as real sentence pairs are, so
that little but the search is measured. Run: python benchmarks/pack_index.py [PACKS]
"""

import io
import random
import resource
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from pathlib import Path

import packedfmt
from packedfmt import Dep, Header, Pack, RuleSet, Side
from packedfmt.core.archive.building import built_segments
from packedfmt.core.archive.writer import write_folder, write_zip
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batches

BLOCK = 1000
TRIES = 41
IDS: dict[str, Callable[[int], str]] = {
    "sequential": lambda n: f"train-{n}",
    "random": lambda n: f"{pow(n + 2, 5, 2**61 - 1) * 7919**4 % 2**64:016x}",
}
PACK = Pack("", Side([Dep(0, (1, 2)), Dep(1), Dep(2)], [(0, "pred", 0, "a")]))


def blocks(packs: int, name: Callable[[int], str]) -> Iterator[Batch]:
    [block] = batches([PACK] * BLOCK)
    for start in range(0, packs, BLOCK):
        yield replace(block, ids=list(map(name, range(start, start + BLOCK))))


def written(folder: Path, packs: int, kind: str) -> None:
    path = folder / f"{packs}.zarr"
    start = time.process_time()
    segments = list(built_segments(blocks(packs, IDS[kind])))
    write_folder(path, Header(), segments)
    each = (time.process_time() - start) / packs * 1e6
    with path.with_suffix(".zip").open("wb") as file:
        write_zip(file, Header(), segments)
    size = sum(file.stat().st_size for file in (path / "pack-index").iterdir())
    print(f"{packs:,} {kind} ids: {each:.1f} µs a pack to write, index of {size:,} bytes")


def milliseconds(path: Path, position: int, ask: Callable[[RuleSet, int], object]) -> float:
    start = time.process_time()
    with packedfmt.open(path, workers=1) as rules:
        ask(rules, position)
    return 1000 * (time.process_time() - start)


def compare(folder: Path, sizes: tuple[int, int], kind: str) -> None:
    name, each, generator = IDS[kind], PACK.count(2), random.Random(0)
    questions: dict[str, Callable[[RuleSet, int], object]] = {
        "by id": lambda rules, n: rules[name(n)],
        "no such id": lambda rules, n: name(n + len(rules)) in rules,
        "skip": lambda rules, n: rules.unpack(io.BytesIO(), 2, skip=n * each, limit=1),
    }
    for packs in sizes:
        written(folder, packs, kind)
    for form, (what, ask) in product(("zarr", "zip"), questions.items()):
        # The sizes take turns, so that a busy machine slows both alike.
        times = [
            [milliseconds(folder / f"{n}.{form}", generator.randrange(n), ask) for n in sizes]
            for _ in range(TRIES)
        ]
        small, large = map(statistics.median, zip(*times, strict=True))
        print(f"  {form}, {what}: {small:.2f} ms and {large:.2f} ms, {large / small:.2f} times")


def main(packs: int = 2_000_000) -> None:
    for kind in IDS:
        with tempfile.TemporaryDirectory() as folder:
            compare(Path(folder), (packs // 10, packs), kind)
    print(f"peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
