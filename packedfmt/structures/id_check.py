"""Whether the ids of two sides contradict a pairing by position.

They do where an id stands on both sides, but at different places. Only the ids of pairs that
disagree are kept, and past a number of them, in a temporary file.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from typing import TYPE_CHECKING, NamedTuple

from packedfmt._base.errors import PackedError, excerpt

if TYPE_CHECKING:
    from sqlite3 import Connection

#: Where both sentences have the first kind, it decides.
ID_KINDS = PARALLEL_ID, SENT_ID = "parallel_id", "sent_id"
MAX_IDS_IN_MEMORY = 2**14

# Universal Dependencies marks one of several translations, or a part of one.
_VARIANT = re.compile(r"(?<=.)/(?:alt[0-9]+(?:part[0-9]+)?|part[0-9]+)$")
# UD's treebanks of one corpus differ only in this code: `fr_partut-ud-7`, `en_partut-ud-7`.
_LANGUAGE = re.compile(r"^[a-z]{2,3}(?=_[a-z0-9]+-ud-)")
_ADVICE = "--pair-by id pairs the sentences by their ids, and --pair-by position as they stand"
_FIRST_DISPLACED = """
    SELECT a.number, a.kind FROM ids a WHERE EXISTS
    (SELECT 1 FROM ids b WHERE b.kind = a.kind AND b.id = a.id AND b.side = 1 - a.side)
    ORDER BY a.number, a.kind LIMIT 1"""


class PlacedIds(NamedTuple):
    """A sentence's ids by kind, and where it starts."""

    ids: Mapping[str, str]
    path: str
    line: int


class OutOfStepError(PackedError):
    """The ids contradict the positions."""

    #: The first pair of which that is so, from 1.
    pair = 0


@contextmanager
def temporary_database() -> Iterator[Connection]:
    """A database that moves to a file as it grows, and leaves nothing behind."""
    import sqlite3  # Late, as most runs need none.

    try:
        with closing(sqlite3.connect("", check_same_thread=False)) as database:
            yield database
    except sqlite3.OperationalError as error:
        raise OSError(f"cannot keep sentences in a temporary file (see TMPDIR): {error}") from None


class IdCheck(ExitStack):
    """Is given each pair in turn, in a `with` block."""

    def __init__(self, labels: tuple[str, str]) -> None:
        super().__init__()
        #: Whether a contradiction is already certain. One that is far apart shows only at the end.
        self.has_failed = False
        self._labels = labels
        self._rows: list[tuple[str, str, int, int, str, int]] = []
        self._recent: set[tuple[str, str, int]] = set()
        self._database: Connection | None = None
        self._sides_with_ids: set[tuple[str, int]] = set()
        self._parallel_ids_agreed = False
        self._first_of_one_corpus: int | None = None

    def add(self, number: int, left: PlacedIds | None, right: PlacedIds | None) -> None:
        """A side that has ended gives None."""
        for kind in ID_KINDS:
            ours, theirs = left and left.ids.get(kind), right and right.ids.get(kind)
            if ours and theirs:
                if ours == theirs or (kind == PARALLEL_ID and _whole(ours) == _whole(theirs)):
                    self._parallel_ids_agreed |= kind == PARALLEL_ID
                    return
                if kind == PARALLEL_ID and ours.partition("/")[:2] == theirs.partition("/")[:2]:
                    self._first_of_one_corpus = self._first_of_one_corpus or number
            elif left and right and kind == PARALLEL_ID:
                continue
            if left and ours:
                self._keep(kind, ours, 0, number, left)
            if right and theirs:
                self._keep(kind, theirs, 1, number, right)

    def finish(self) -> None:
        """Raise the error for the first pair that is contradicted, if any is."""
        found = []
        # A parallel_id is meant to be shared, so here it is enough that two differ.
        if self._parallel_ids_agreed and self._first_of_one_corpus:
            found.append((self._first_of_one_corpus, PARALLEL_ID))
        on_both = any({(kind, 0), (kind, 1)} <= self._sides_with_ids for kind in ID_KINDS)
        if not (found or self.has_failed or (self._database and on_both)):
            return
        database = self._stored()
        database.execute("CREATE INDEX by_id ON ids (kind, id, side)")
        found += database.execute(_FIRST_DISPLACED).fetchall()
        if found:
            raise self._error(database, *min(found))

    def _keep(self, kind: str, name: str, side: int, number: int, place: PlacedIds) -> None:
        self.has_failed |= (kind, name, 1 - side) in self._recent
        self._recent.add((kind, name, side))
        self._sides_with_ids.add((kind, side))
        self._rows.append((kind, name, side, number, place.path, place.line))
        if len(self._rows) >= MAX_IDS_IN_MEMORY:
            self._stored()

    def _stored(self) -> Connection:
        if self._database is None:
            self._database = self.enter_context(temporary_database())
            self._database.execute("CREATE TABLE ids (kind, id, side, number, path, line)")
        rows = ((*row[:4], path_bytes(row[4]), row[5]) for row in self._rows)
        self._database.executemany("INSERT INTO ids VALUES (?, ?, ?, ?, ?, ?)", rows)
        self._rows.clear()
        self._recent.clear()
        return self._database

    def _error(self, database: Connection, number: int, kind: str) -> OutOfStepError:
        query = "SELECT id, side, path, line FROM ids WHERE number = ? AND kind = ? ORDER BY side"
        rows = database.execute(query, (number, kind)).fetchall()
        names, facts = ["none", "none"], []
        for name, side, _, _ in rows:
            query = "SELECT min(number) FROM ids WHERE kind = ? AND id = ? AND side = ?"
            (place,) = database.execute(query, (kind, name, 1 - side)).fetchone()
            where = f"is sentence {place:,} of" if place else "has no partner in"
            names[side] = excerpt(name)
            facts.append(f"{names[side]} {where} {self._labels[1 - side]}")
        cause = (
            f"the sides are out of step at pair {number:,}, where the {kind} is {names[0]} in "
            f"{self._labels[0]} but {names[1]} in {self._labels[1]}: {', and '.join(facts)}; "
        )
        path, line = rows[0][2].decode(errors="surrogatepass"), rows[0][3] or None
        error = OutOfStepError("out-of-step", cause + _ADVICE, path=path, line=line)
        error.pair = number
        return error


def path_bytes(path: str) -> bytes:
    """A file's name need not be text, which is all that a database takes as a string."""
    return path.encode(errors="surrogatepass")


def without_language(name: str) -> str:
    """An id, as it is compared in pairing by id."""
    return _LANGUAGE.sub("", name)


def _whole(parallel_id: str) -> str:
    return _VARIANT.sub("", parallel_id) if parallel_id.count("/") > 1 else parallel_id
