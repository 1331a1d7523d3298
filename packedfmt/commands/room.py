"""Refusing to write more rules than the disk holds."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import packedfmt
from packedfmt import RuleSet
from packedfmt._base.errors import PackedError, TooTangledError
from packedfmt._base.output import free_bytes, strip_compression
from packedfmt._base.reporting import progress
from packedfmt._base.terminal import counted, rounded_bytes
from packedfmt.core.writing import WriteJob

# Well above what real rules reach, so that a file that would fit is not refused.
_BEST_COMPRESSION = 1000


def check_room(
    rules: RuleSet,
    output: str,
    advice: str,
    max_size: int | None = None,
    skip: int = 0,
    limit: int | None = None,
    *,
    compressed: bool = False,
) -> int | None:
    """Refuse a text that cannot fit in `output`. Return its rough size, if that is known."""
    try:
        with progress("counting", rules.progress):
            count, size = rules.estimate(max_size, skip=skip, limit=limit)
    except TooTangledError:
        return None  # Unpacking is never refused for that.
    compressed = compressed or strip_compression(output) != output
    free = free_bytes(output)
    if free is not None and size > free * (_BEST_COMPRESSION if compressed else 1):
        cause = (
            f"{counted(count, 'rule')} would take about {rounded_bytes(size)}"
            f"{' before compression' if compressed else ''}, but the disk has "
            f"{rounded_bytes(free)} free; {advice}"
        )
        raise PackedError("no-room", cause, path=output)
    return size


@contextmanager
def spooled(job: WriteJob, label: str | None, engine: str = "auto") -> Iterator[RuleSet]:
    """A copy of packs that come only once, to be counted first and unpacked afterwards.

    Errors in reading the copy bear `label`.
    """
    from tempfile import TemporaryDirectory  # Late, as it is slow to import.

    with TemporaryDirectory(prefix="packedfmt-") as folder:
        path = Path(folder, "input.packed")
        with progress("reading", job.progress):
            job.write(str(path), "stream", force=False, append=False)
        with packedfmt.open(path, engine=engine) as copy:
            try:
                yield copy
            except PackedError as error:
                if error.path == copy.label:
                    error.path = label
                raise
