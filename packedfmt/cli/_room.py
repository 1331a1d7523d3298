"""Refusing to unpack more than the disk holds."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import packedfmt

from .. import RuleSet
from .._errors import PackedError, TooTangledError
from .._output import free_bytes, strip_compression
from ._progress import progress
from ._terminal import counted, rounded_bytes

# Well above what real rules reach, so that a file that would fit is not refused.
_BEST_COMPRESSION = 1000


def check_room(rules: RuleSet, args: argparse.Namespace) -> int | None:
    """Refuse a text that cannot fit in `args.output`. Return its rough size, if that is known."""
    try:
        with progress("counting", rules.progress):
            count, size = rules.estimate(args.max_size, skip=args.skip, limit=args.limit)
    except TooTangledError:
        return None  # Unpacking is never refused for that.
    compressed = strip_compression(args.output) != args.output
    free = free_bytes(args.output)
    if free is not None and size > free * (_BEST_COMPRESSION if compressed else 1):
        advice = "--max-size" if args.max_size is None else "a smaller --max-size"
        cause = (
            f"{counted(count, 'rule')} would take about {rounded_bytes(size)}"
            f"{' before compression' if compressed else ''}, but the disk has "
            f"{rounded_bytes(free)} free; keep fewer with {advice} or --limit"
        )
        raise PackedError("no-room", cause, path=args.output)
    return size


@contextmanager
def spooled(rules: RuleSet, engine: str) -> Iterator[RuleSet]:
    """A copy of a pipe's packs, which can be counted first and unpacked afterwards."""
    from tempfile import TemporaryDirectory

    with TemporaryDirectory(prefix="packedfmt-") as folder:
        path = Path(folder, "input.packed")
        with progress("reading", rules.progress):
            packedfmt.write(path, rules)
        with packedfmt.open(path, engine=engine) as copy:
            try:
                yield copy
            except PackedError as error:
                if error.path == copy.label:
                    error.path = rules.label
                raise
