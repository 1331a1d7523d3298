"""The rules that wait for a pack, and the packs that wait their turn, on disk."""

from __future__ import annotations

import hashlib
import pickle
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager

import zstandard

from packedfmt.core.model import Pack

_CACHE_KIB = 32 * 2**10
_SCHEMA = f"""
    PRAGMA cache_size = -{_CACHE_KIB};
    PRAGMA journal_mode = OFF;
    PRAGMA temp_store = FILE;
    CREATE TABLE counts (digest BLOB PRIMARY KEY, copies INTEGER) WITHOUT ROWID;
    CREATE TABLE lines (position INTEGER PRIMARY KEY, length INTEGER, digest BLOB, line BLOB);
    CREATE TABLE packs (position INTEGER, copies INTEGER, pack BLOB);
    CREATE INDEX pack_order ON packs (position);
"""


def digest(line: bytes) -> bytes:
    return hashlib.sha256(line).digest()


@contextmanager
def open_pending() -> Iterator[PendingRules]:
    """None at first. SQLite unlinks its nameless database at once, so a kill leaves nothing."""
    try:
        # A generator that holds them may be resumed by any thread, one at a time.
        with closing(sqlite3.connect("", check_same_thread=False)) as database:
            database.executescript(_SCHEMA)
            yield PendingRules(database)
    except sqlite3.OperationalError as error:
        raise OSError(f"cannot keep the rules in a temporary file: {error}; set TMPDIR") from None


class PendingRules:
    """A multiset of lines, known by their digests."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._run = database.execute
        self._compress = zstandard.ZstdCompressor(level=1).compress
        self._decompress = zstandard.ZstdDecompressor().decompress

    def add(self, line: bytes) -> None:
        key = digest(line)
        if self._run("INSERT OR IGNORE INTO counts VALUES (?, 1)", (key,)).rowcount:
            # Brackets count constraints and selected nodes, so a rule has more than its parts.
            row = line.count(b"("), key, self._compress(line)
            self._run("INSERT INTO lines VALUES (NULL, ?, ?, ?)", row)
        else:
            self._run("UPDATE counts SET copies = copies + 1 WHERE digest = ?", (key,))

    def copies(self, key: bytes) -> int:
        row = self._run("SELECT copies FROM counts WHERE digest = ?", (key,)).fetchone()
        return int(row[0]) if row else 0

    def longest_first(self) -> Iterator[tuple[int, str]]:
        """A longest line that is still pending, and its position, until all have been taken."""
        order = "SELECT position, digest FROM lines ORDER BY length DESC, position"
        for position, key in self._run(order):
            while self.copies(key):
                row = self._run("SELECT line FROM lines WHERE position = ?", (position,)).fetchone()
                yield position, self._decompress(row[0]).decode()

    def exchange(self, rules: Counter[bytes], pack: Pack, position: int) -> int:
        """Put a pack in the place of its rules, as often as they are all there. Say how often."""
        copies = min(self.copies(key) // n for key, n in rules.items())
        for key, n in rules.items():
            self._run("UPDATE counts SET copies = copies - ? WHERE digest = ?", (n * copies, key))
        row = position, copies, self._compress(pickle.dumps(pack))
        self._run("INSERT INTO packs VALUES (?, ?, ?)", row)
        return copies

    def packs(self) -> Iterator[Pack]:
        for copies, stored in self._run("SELECT copies, pack FROM packs ORDER BY position, rowid"):
            pack = pickle.loads(self._decompress(stored))
            for _ in range(copies):
                yield pack
