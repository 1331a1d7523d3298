"""What streams, text and the service cost, each beside a peer. compare.py runs this part.

As a program, `forms.py JOB PATH SCRATCH` prints a job's CPU seconds, without start-up. It uses only
what release 1.0.0 offers, so another release's Python can run it.
"""

from __future__ import annotations

import os
import statistics
import struct
import sys
import time
import zlib
from collections.abc import Callable
from itertools import count
from pathlib import Path

from jobs import file_sizes, run
from loopback import relayed, served
from report import SIZE, TIME, Ratio

import packedfmt

ROUNDS = 3
PROLOG_READ = """current_prolog_flag(argv, [File]), open(File, read, In, [encoding(utf8)]),
statistics(cputime, Start), repeat, read(In, Term), Term == end_of_file, !,
statistics(cputime, End), Seconds is End - Start, print(Seconds), flush_output"""
_PACK_BATCH = 2


def bare_parse(path: str, scratch: Path) -> Callable[[], object]:
    """The least that any reader of a stream does: the CRC, and protobuf's parse of each batch."""
    from packedfmt.v1.rules_pb2 import PackBatch

    def job() -> None:
        with Path(path).open("rb") as file:
            crc = zlib.crc32(file.read(8))
            while start := file.read(9):
                kind, length = struct.unpack_from("<BI", start)
                payload, _ = file.read(length), file.read(4)
                crc = zlib.crc32(payload, zlib.crc32(start[:5], crc))
                if kind == _PACK_BATCH:
                    PackBatch.FromString(payload)

    return job


def reading(use: Callable[..., object], **options: object) -> Callable[[str, Path], object]:
    """A job that opens a set, and passes it and a new output's name to `use`."""

    def prepare(path: str, scratch: Path) -> Callable[[], object]:
        outputs = (scratch / f"{os.getpid()}-{number}.zarr" for number in count())

        def job() -> None:
            with packedfmt.open(path, workers=1, **options) as rules:
                use(rules, next(outputs))

        return job

    return prepare


def unpack(rules: packedfmt.RuleSet, _: Path) -> None:
    with Path(os.devnull).open("wb") as null:
        rules.unpack(null)


def copy(rules: packedfmt.RuleSet, output: Path) -> None:
    packedfmt.write(output, rules, workers=1)


def write_list(path: str, scratch: Path) -> Callable[[], object]:
    with packedfmt.open(path) as rules:
        packs = list(rules)
    outputs = (scratch / f"{os.getpid()}-{number}.zarr" for number in count())
    return lambda: packedfmt.write(next(outputs), packs, workers=1)


JOBS = {
    "parse": bare_parse,
    "verify": reading(lambda rules, _: rules.verify()),
    "unpack": reading(unpack),
    "copy": reading(copy),
    "repack": reading(copy, find_packs=True),
    "list": reading(lambda rules, _: list(rules)),
    "write": write_list,
}


def cpu_seconds(job: Callable[[], object]) -> float:
    """A quick job is run twice and the second counts, as the first loads its modules."""
    for _ in range(2):
        start = time.process_time()
        job()
        if (seconds := time.process_time() - start) > 2:
            break
    return seconds


def measure(archive: Path, bare: Path, baseline: str | None, scratch: Path) -> list[Ratio]:
    """`bare` holds the rules to pack again. `baseline` is a Python with another release."""
    import psutil

    def ours(job: str, path: object, python: str = sys.executable) -> Callable[[], float]:
        command = [python, __file__, job, path, scratch]
        return lambda: run(command, timed_inside=True).seconds

    def prolog(path: Path) -> Callable[[], float]:
        command = ["swipl", "-q", "-g", PROLOG_READ, "-t", "halt", "--", path]
        return lambda: run(command, timed_inside=True).seconds

    def timed(what: str, job: Callable[[], float], peer: str, its: Callable[[], float]) -> Ratio:
        # In turns, so that a change in the machine's load hits both alike.
        turns = [(job(), its()) for _ in range(ROUNDS)]
        own, other = map(statistics.median, zip(*turns, strict=True))
        return Ratio(what, own, peer, other, TIME)

    stream, compact, text, lines = (scratch / n for n in ("a.packed", "b.packed", "a.pl", "b.pl"))
    with packedfmt.open(archive) as rules:
        packedfmt.write(stream, rules)
        packedfmt.write(compact, rules, compact=True)
        packedfmt.write(text, rules)
    with packedfmt.open(bare) as rules, lines.open("wb") as file:
        rules.unpack(file)
    stored = sum(file_sizes(archive))
    verify, parse = ours("verify", archive), ours("parse", stream)
    ratios = [
        timed("`verify` of a stream", ours("verify", stream), "protobuf's parse and CRC", parse),
        timed(
            "`unpack` of a stream",
            ours("unpack", stream),
            "of the archive",
            ours("unpack", archive),
        ),
        timed("`verify` of a compact stream", ours("verify", compact), "of the archive", verify),
        Ratio("bytes of a stream", stream.stat().st_size, "of the archive", stored, SIZE),
        Ratio("bytes of a compact stream", compact.stat().st_size, "of the archive", stored, SIZE),
    ]
    with served(archive) as (address, pid):
        with relayed(address) as (relay, sizes):
            reading(copy)(relay, scratch)()
        moved = "bytes that copying a server's set moves"
        ratios.append(Ratio(moved, sum(sizes), "of the archive", stored, SIZE))

        served_list, local_list = ours("list", address), ours("list", archive)
        ratios.append(timed("`list(packs)` of a server", served_list, "of the archive", local_list))

        def copy_with_server() -> float:
            before = sum(psutil.Process(pid).cpu_times()[:2])
            client = ours("copy", address)()
            # The client copies twice, and its second time counts.
            return client + (sum(psutil.Process(pid).cpu_times()[:2]) - before) / 2

        ratios.append(
            timed(
                "that copy, client and server", copy_with_server, "`verify` of the archive", verify
            )
        )
    swi = "SWI-Prolog's `read/2`"
    ratios.append(timed("reading packed text", ours("verify", text), swi, prolog(text)))
    ratios.append(timed("packing enumerated text again", ours("repack", lines), swi, prolog(lines)))
    for job, what in (("list", "`list(packs)`"), ("write", "`write` of that list to an archive")):
        peer = (
            ("the baseline release", ours(job, archive, baseline))
            if baseline
            else ("protobuf's parse and CRC", parse)
        )
        ratios.append(timed(what, ours(job, archive), *peer))
    return ratios


if __name__ == "__main__":
    print(cpu_seconds(JOBS[sys.argv[1]](sys.argv[2], Path(sys.argv[3]))))
