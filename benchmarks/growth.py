"""How time and memory grow from a tenth of a generated corpus to all of it. compare.py runs this.

As a program, `growth.py JOB PATH PACKS RULES` prints the CPU seconds of opening a set and fetching.
"""

from __future__ import annotations

import statistics
import sys
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import forms
from jobs import PACKEDFMT, SHARES, Corpus, Cost, run, say
from report import Growth

import packedfmt


class _Job(NamedTuple):
    title: str
    command: list[object]
    #: Whether it handles every pair, and is timed as a whole process.
    is_whole: bool = True


def fetch_seconds(job: str, path: str, packs: int, rules: int) -> float:
    def by_id(share: float) -> None:
        wanted = f"g{1 + int(share * packs)}"
        with packedfmt.open(path) as opened:
            if opened[wanted].id != wanted:
                sys.exit(f"the wrong pack came back for {wanted}")

    def skip(share: float) -> None:
        with packedfmt.open(path) as opened:
            next(opened.rules(skip=int(share * rules)))

    fetch = by_id if job == "id" else skip
    return statistics.median(forms.cpu_seconds(partial(fetch, share)) for share in SHARES)


def _jobs(corpus: Corpus) -> Iterator[_Job]:
    archive = corpus.archive
    stream, compact = archive.with_name("plain.packed"), archive.with_name("compact.packed")
    yield _Job("`verify` the archive", [*PACKEDFMT, "verify", archive])
    yield _Job("`unpack` the archive", [*PACKEDFMT, "unpack", archive])
    yield _Job("`convert` it to a stream", [*PACKEDFMT, "convert", archive, "-o", stream])
    yield _Job("`verify` the stream", [*PACKEDFMT, "verify", stream])
    yield _Job(
        "`convert` that to a compact stream",
        [*PACKEDFMT, "convert", stream, "-o", compact, "--compact"],
    )
    stream.unlink()
    yield _Job("`verify` the compact stream", [*PACKEDFMT, "verify", compact])
    for job, title in (
        ("id", "open, and fetch a pack by id"),
        ("skip", "open, and skip to a rule"),
    ):
        yield _Job(
            title, [sys.executable, __file__, job, archive, corpus.pairs, corpus.rules], False
        )


def measure(tenth: Corpus, full: Corpus) -> list[Growth]:
    def growth(title: str, small: Cost, large: Cost, is_whole: bool) -> Growth:
        before, after = (cost.cpu_seconds if is_whole else cost.seconds for cost in (small, large))
        pairs = full.pairs / tenth.pairs if is_whole else 1
        return Growth(title, after, after / before / pairs, large.memory)

    found = [growth("`induce`", tenth.induce, full.induce, True)]
    for jobs in zip(_jobs(tenth), _jobs(full), strict=True):
        say(f"growth: {jobs[0].title}")
        small, large = (run(job.command, timed_inside=not job.is_whole) for job in jobs)
        found.append(growth(jobs[0].title, small, large, jobs[0].is_whole))
    return found


if __name__ == "__main__":
    print(fetch_seconds(sys.argv[1], sys.argv[2], int(sys.argv[3]), int(sys.argv[4])))
