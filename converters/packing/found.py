"""The packs that wait their turn, on disk, as records (see record.c)."""

from __future__ import annotations

import sqlite3
import struct
from array import array
from collections.abc import Iterator
from contextlib import closing, contextmanager

from packedfmt.core.kernel.batch import Batch, Symbols

from .native import no_room

_COUNTS = struct.Struct("3i")
_SCHEMA = """
    PRAGMA page_size = 16384;
    PRAGMA cache_size = -16384;
    PRAGMA journal_mode = OFF;
    PRAGMA temp_store = FILE;
    CREATE TABLE packs (position INTEGER, copies INTEGER, record BLOB);
    CREATE INDEX pack_order ON packs (position);
"""


@contextmanager
def open_found() -> Iterator[FoundPacks]:
    """None at first. SQLite unlinks its nameless database at once, so a kill leaves nothing."""
    try:
        # A generator that holds them may be resumed by any thread, one at a time.
        with closing(sqlite3.connect("", check_same_thread=False)) as database:
            database.executescript(_SCHEMA)
            yield FoundPacks(database)
    except sqlite3.OperationalError as error:
        raise no_room(error) from None


class FoundPacks:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._run = database.execute

    def add(self, position: int, copies: int, record: bytes) -> None:
        self._run("INSERT INTO packs VALUES (?, ?, ?)", (position, copies, record))

    def packs(self) -> Iterator[Batch]:
        """Every copy by its position, with its number from 1 as its id."""
        rows = self._run("SELECT copies, record FROM packs ORDER BY position, rowid")
        records = (record for copies, record in rows for _ in range(copies))
        for number, record in enumerate(records, start=1):
            yield _batch_of(record, str(number))


def _batch_of(record: bytes, pack_id: str) -> Batch:
    """A batch of one pack. Its symbols repeat, until a builder has taken it."""
    contexts, source, target = _COUNTS.unpack_from(record)
    rows = _COUNTS.size + 8 * contexts
    listed = rows + 16 * (source + target)
    symbols = listed + contexts
    return Batch(
        [pack_id],
        Symbols(record[symbols:]),
        array("i", (0, 0, source, contexts, source + target, source + target)),
        array("I", range(contexts)),
        array("i", record[_COUNTS.size : rows]),
        array("B", record[listed:symbols]),
        array("i", record[rows:listed]),
    )
