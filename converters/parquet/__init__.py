"""Parquet with a row for each pack, and Arrow tables with a row for each rule."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from typing import Any, BinaryIO

from packedfmt._base.extras import import_extra
from packedfmt.core import opening
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batches as _batches
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header, declared_packs
from packedfmt.core.sets.ruleset import RuleSet

__all__ = ["rule_table"]

NAME = "parquet"
SUFFIXES = (".parquet",)
KEEPS = ("options", "scores", "notes")


def require_pyarrow() -> None:
    """The other modules here import it, so each is imported late, after this check."""
    import_extra("pyarrow.parquet", "Parquet or Arrow", "parquet")


def sniff(head: bytes) -> bool:
    """Encrypted Parquet and Arrow's own files are claimed too, so that `read` can say why not."""
    # A rule table in text may start with these letters, but no control character follows them.
    if head.startswith((b"PAR1", b"PARE")):
        return any(byte < 0x09 or 0x0E <= byte < 0x20 for byte in head[4:64])
    return head.startswith(b"ARROW1\0\0")


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """As `read_batches`, in plain Python."""
    require_pyarrow()
    from .reading import read_parts

    header, parts = read_parts(file, use_kernel=False)
    return header, (part for part in parts if isinstance(part, Pack))


def read_batches(file: BinaryIO) -> tuple[Header, Iterator[Pack | Batch]]:
    require_pyarrow()
    from .reading import read_parts

    return read_parts(file, use_kernel=True)


def write(file: BinaryIO, header: Header, packs: Iterable[Pack]) -> None:
    write_batches(file, header, _batches(declared_packs(header, packs)))


def write_batches(file: BinaryIO, header: Header, batches: Iterable[Batch]) -> None:
    require_pyarrow()
    from .pack_rows import pack_rows
    from .writing import write_table

    write_table(file, *pack_rows(header, batches), NAME)


def rule_table(
    rules: RuleSet | str | os.PathLike[str],
    max_size: int | None = None,
    *,
    skip: int = 0,
    limit: int | None = None,
    batches: bool = False,
) -> Any:
    """List rules as an Arrow table, with typed columns and their packs' scores.

    Args:
        rules: An open rule set, or what `packedfmt.open` takes.
        max_size: Keep only the rules up to this size.
        skip: Pass over this many of those.
        limit: Stop after this many.
        batches: Give the rows some thousands at a time, for a table too large for memory.

    Returns:
        A `pyarrow.Table` with a row for each rule, in order. With `batches`, a
        `pyarrow.RecordBatchReader`, which makes the rows as they are read.

    Raises:
        PackedError: The extra `parquet` is not installed, the input is invalid, or the table is
            too large to be held whole.
        ValueError: `max_size` is less than 1, or `skip` or `limit` is negative.

    Examples:
        >>> from packedfmt.converters.parquet import rule_table
        >>> table = rule_table("examples/paper.pl", max_size=2)
        >>> table.num_rows, table["size"].to_pylist()[:3]
        (10, [1, 2, 2])
    """
    require_pyarrow()
    from .rule_rows import record_reader, whole_table

    with ExitStack() as stack:
        if not isinstance(rules, RuleSet):
            rules = stack.enter_context(opening.open(rules))
        if batches:
            return record_reader(rules, max_size, skip, limit, stack.pop_all())
        return whole_table(rules, max_size, skip, limit)
