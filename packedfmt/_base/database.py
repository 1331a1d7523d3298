"""A database for counts that may not fit in memory."""

from __future__ import annotations

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager

_CACHE_KIB = 16 * 2**10
_SETTINGS = f"""
    PRAGMA cache_size = -{_CACHE_KIB};
    PRAGMA journal_mode = OFF;
    PRAGMA temp_store = FILE;
"""


@contextmanager
def temporary_database(schema: str) -> Iterator[sqlite3.Connection]:
    """SQLite unlinks a nameless database at once, so a kill leaves nothing."""
    try:
        # A generator that holds the database may be resumed by any thread, one at a time.
        with closing(sqlite3.connect("", check_same_thread=False)) as database:
            database.executescript(_SETTINGS + schema)
            yield database
    except sqlite3.OperationalError as error:
        raise OSError(f"cannot keep the counts in a temporary file: {error}; set TMPDIR") from None
