"""The phrase tables and rule tables of Moses."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import BinaryIO

from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model import Pack
from packedfmt.core.model.header import Header

from .string_tables.sniffing import MOSES, table_format

NAME = MOSES
SUFFIXES = (".moses", "phrase-table", "rule-table")
TAKES_MAX_SIZE = True
KEEPS = ("scores", "note:alignment", "note:glue")


def sniff(head: bytes) -> bool:
    return table_format(head) == NAME


def read(file: BinaryIO) -> tuple[Header, Iterator[Pack]]:
    """A pack for each line, with the line's scores, and its source as the id."""
    # Late, as every format is imported to recognise a file.
    from .string_tables.moses import MosesReader
    from .string_tables.reading import read_table, table_packs

    header, lines = read_table(file, MosesReader)
    return header, table_packs(lines)


def read_batches(file: BinaryIO) -> tuple[Header, Iterator[Pack | Batch]]:
    from .string_tables.moses import MosesReader
    from .string_tables.reading import read_table, table_batches

    header, lines = read_table(file, MosesReader)
    return header, table_batches(lines)


def write(
    file: BinaryIO, header: Header, packs: Iterable[Pack], *, max_size: int | None = None
) -> None:
    """A line for each pack, which must hold one string rule. Such a rule has the size 1."""
    from .string_tables.moses import MosesWriter
    from .string_tables.writing import write_table

    write_table(file, header, packs, MosesWriter, max_size)
