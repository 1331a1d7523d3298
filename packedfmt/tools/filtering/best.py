"""The best rules of each source side, ranked on disk."""

from __future__ import annotations

import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from functools import lru_cache
from tempfile import TemporaryFile

from packedfmt.core.kernel import unpack
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batches
from packedfmt.core.model import Pack
from packedfmt.tools.transfer.identity import SpeltRule, parse, source_key

from .score_conditions import score_of

_SCHEMA = """
    PRAGMA cache_size = -16384;
    PRAGMA journal_mode = OFF;
    PRAGMA temp_store = FILE;
    CREATE TABLE rules (source BLOB, cost REAL);
"""
_BEST = """
    SELECT position FROM (
        SELECT rowid - 1 AS position,
            row_number() OVER (PARTITION BY source ORDER BY cost IS NULL, cost, rowid) AS rank
        FROM rules
    ) WHERE rank <= ? ORDER BY position
"""


def best_packs(packs: Iterable[Pack], best: int, name: str, lowest: bool) -> Iterator[Pack]:
    """Of packs of one rule each, the `best` for each source side, in the order they came in."""
    try:
        with (
            closing(sqlite3.connect("", check_same_thread=False)) as table,
            TemporaryFile() as file,
        ):
            table.executescript(_SCHEMA)
            for batch in batches(packs):
                pickle.dump(batch, file)
                rows = zip(_sources(batch), _costs(batch, name, lowest), strict=True)
                table.executemany("INSERT INTO rules VALUES (?, ?)", rows)
            file.seek(0)
            start = end = 0
            for (position,) in table.execute(_BEST, [min(best, 2**62)]):
                while position >= end:
                    batch = pickle.load(file)
                    start, end = end, end + len(batch)
                yield batch.pack(position - start)
    except sqlite3.OperationalError as error:
        raise OSError(f"cannot rank the rules in a temporary file: {error}; set TMPDIR") from None


def _costs(batch: Batch, name: str, lowest: bool) -> Iterator[float | None]:
    for pack in batch.packs():
        score = score_of(pack, name)
        yield score if score is None or lowest else -score


def _sources(batch: Batch) -> Iterator[bytes]:
    for _, text in unpack.lines(batch, None, 0, None, None, unpack.LineBuffer()):
        for line in str(text, "utf-8").split("\n")[:-1]:
            yield _source_key(tuple(parse(line).source))


@lru_cache(maxsize=1024)
def _source_key(side: tuple[tuple[str, str, str, str], ...]) -> bytes:
    return source_key(SpeltRule(list(side), [], ""))[:16]
