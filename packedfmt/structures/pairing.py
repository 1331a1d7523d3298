"""Which sentence of one side goes with which of the other, and with which line of links."""

from __future__ import annotations

import pickle
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain, repeat, zip_longest
from pathlib import Path
from typing import TYPE_CHECKING, Generic, NamedTuple, Protocol, TypeVar

from packedfmt._base.errors import PackedError, UsageError, excerpt
from packedfmt._base.reporting import warn
from packedfmt._base.terminal import counted

from .id_check import ID_KINDS, IdCheck, PlacedIds, path_bytes, temporary_database, without_language

if TYPE_CHECKING:
    from sqlite3 import Connection

PAIR_BY = ("id", "position")
_FILE_NAME = "file name"
_SHIFTS = "SELECT 1 FROM pairs WHERE number != source"
_LINKED = "SELECT number FROM links WHERE line IS NOT NULL"
_SHIFTS_LINKS = f"{_SHIFTS} AND (number IN ({_LINKED}) OR source IN ({_LINKED}))"
_UNUSED_LINKS = f"{_LINKED} AND number NOT IN (SELECT source FROM pairs)"


class Placed(Protocol):
    """A sentence that knows where it starts. It pickles."""

    @property
    def path(self) -> str | None: ...
    @property
    def line(self) -> int: ...


Item = TypeVar("Item", bound=Placed)


class PairedSide(NamedTuple, Generic[Item]):
    """A side's sentences, and how to get the ids of one by kind."""

    label: str
    sentences: Iterable[Item]
    ids: Callable[[Item], Mapping[str, str]]

    def placed_ids(self, sentence: Item) -> PlacedIds:
        return PlacedIds(self.ids(sentence), sentence.path or self.label, sentence.line)


class LinkLines(NamedTuple):
    """A file that has a line for each pair."""

    label: str
    lines: Iterable[str]
    #: Gives the line of a pair beyond the last of `lines`, if the file's format has one.
    after_end: Callable[[], str | None] = lambda: None
    #: Whether it has one. That is known once `lines` has begun.
    may_end_early: Callable[[], bool] = lambda: False


def check_pair_by(pair_by: str | None) -> None:
    if pair_by is not None and pair_by not in PAIR_BY:
        raise UsageError(f"--pair-by takes id or position, not {excerpt(str(pair_by))}")


def paired(
    source: PairedSide[Item],
    target: PairedSide[Item],
    links: LinkLines | None = None,
    pair_by: str | None = None,
) -> Iterator[tuple[int, Item, Item, str]]:
    """Each pair's number, which is also its line in `links`, its sentences, and that line or "".

    Without `pair_by`, sentences go by position, unless their ids contradict that. As an id's
    partner may lie anywhere, the error can come after pairs that it concerns.
    """
    check_pair_by(pair_by)
    if pair_by == "id":
        return _by_id(source, target, links)
    return _by_position(source, target, links, checked=pair_by is None)


def _by_position(
    source: PairedSide[Item], target: PairedSide[Item], links: LinkLines | None, checked: bool
) -> Iterator[tuple[int, Item, Item, str]]:
    lines = repeat("") if links is None else iter(links.lines)
    padded = lines if links is None else chain(lines, iter(links.after_end, None))
    counts, paired_lines, alone, ids_agree = [0, 0], 0, None, False
    with IdCheck((source.label, target.label)) as check:
        try:
            rows = zip_longest(source.sentences, target.sentences)
            for number, (left, right) in enumerate(rows, 1):
                ours = theirs = None
                if left is not None:
                    counts[0], ours = number, source.placed_ids(left) if checked else None
                if right is not None:
                    counts[1], theirs = number, target.placed_ids(right) if checked else None
                check.add(number, ours, theirs)
                if number == 1 and ours and theirs:
                    ids_agree = not _keys(ours).isdisjoint(_keys(theirs))
                if left is None or right is None:
                    side, item = (target, right) if left is None else (source, left)
                    alone = alone or side.placed_ids(item)
                elif not check.has_failed and (line := next(padded, None)) is not None:
                    paired_lines = number
                    yield number, left, right, line
        except PackedError:
            if not check.has_failed:
                raise
        check.finish()
    sizes = [(source.label, counts[0], "sentence"), (target.label, counts[1], "sentence")]
    if links is not None:
        total = paired_lines
        for number, text in enumerate(lines, paired_lines + 1):
            # Empty lines after the last sentence's are an editor's doing.
            if text.strip() or number <= max(counts):
                total = number
        sizes.append((links.label, total, "line"))
    if len({size for _, size, _ in sizes}) > 1:
        raise _unequal(sizes, alone, ids_agree)


def _keys(sentence: PlacedIds) -> set[str]:
    return set(map(without_language, sentence.ids.values()))


class UnequalLengthsError(PackedError):
    """The files end at different places."""

    #: How many sentences each side has, and then how many lines the links have, if any.
    counts: tuple[int, ...] = ()
    #: The first sentence past the end of the other side.
    alone: PlacedIds | None = None
    #: The end of the cause, if ids show a way out.
    advice = ""


def _unequal(
    sizes: list[tuple[str, int, str]], alone: PlacedIds | None, ids_agree: bool
) -> PackedError:
    *others, last = (f"{label} has {counted(size, unit)}" for label, size, unit in sizes)
    advice = ""
    if ids_agree and alone and alone.ids:
        advice = f"; the first sentence past the end is {_described(alone)}"
        advice += ", and --pair-by id leaves out those without a partner"
    cause = f"ends too early: {', '.join(others)} and {last}{advice}"
    shortest = min(sizes, key=lambda size: size[1])[0]
    error = UnequalLengthsError("unequal-lengths", cause, path=shortest)
    error.counts = tuple(size for _, size, _ in sizes)
    error.alone, error.advice = alone, advice
    return error


def _described(sentence: PlacedIds) -> str:
    name = next((sentence.ids[kind] for kind in ID_KINDS if kind in sentence.ids), None)
    place = f"{sentence.path}:{sentence.line or 1}"
    return place if name is None else f"{excerpt(name)} at {place}"


def _by_id(
    source: PairedSide[Item], target: PairedSide[Item], links: LinkLines | None
) -> Iterator[tuple[int, Item, Item, str]]:
    """All is first copied to a temporary file, as an input may be a pipe, or larger than memory."""
    with temporary_database() as database:
        sources, targets = _store(database, "source", source), _store(database, "target", target)
        pairs = _match(database, source, target)
        if not pairs:
            cause = f"no sentence shares a parallel_id or a sent_id with one of {target.label}"
            cause += "; without --pair-by id, sentences are paired by position"
            raise PackedError("no-shared-ids", cause, path=source.label)
        for table, side, total in ("source", source, sources), ("target", target, targets):
            query = f"SELECT item FROM {table} WHERE number NOT IN (SELECT {table} FROM pairs)"
            if total > pairs:
                first = side.placed_ids(pickle.loads(database.execute(query).fetchone()[0]))
                warn(
                    f"{side.label}: left out {total - pairs:,} of {counted(total, 'sentence')} "
                    f"for want of a partner; the first is {_described(first)}"
                )
        database.execute("CREATE TABLE links (number INTEGER PRIMARY KEY, line)")
        key = "number" if links is None else _store_links(database, links, sources, pairs)
        for number, left, right, line in database.execute(f"""
            SELECT p.{key}, s.item, t.item, l.line FROM pairs p
            CROSS JOIN source s ON s.number = p.source CROSS JOIN target t ON t.number = p.target
            LEFT JOIN links l ON l.number = p.{key} ORDER BY p.number"""):
            yield number, pickle.loads(left), pickle.loads(right), line or ""


def _store(database: Connection, table: str, side: PairedSide[Item]) -> int:
    def row(sentence: Item) -> tuple[str | bytes | None, ...]:
        ids = side.ids(sentence)
        in_folder = sentence.path and sentence.path != side.label and not ids
        name = path_bytes(Path(sentence.path or "").name) if in_folder else None
        keys = (without_language(ids[kind]) if kind in ids else None for kind in ID_KINDS)
        return *keys, name, pickle.dumps(sentence)

    database.execute(f"CREATE TABLE {table} (number INTEGER PRIMARY KEY, id0, id1, id2, item)")
    insert = f"INSERT INTO {table} VALUES (NULL, ?, ?, ?, ?)"
    return database.executemany(insert, map(row, side.sentences)).rowcount


def _match(database: Connection, source: PairedSide[Item], target: PairedSide[Item]) -> int:
    """Fill the table `pairs` in the source's order, and count them."""
    database.execute("CREATE TABLE pairs (number INTEGER PRIMARY KEY, source, target UNIQUE)")
    for columns in "id0", "id1, id0", "id2":
        database.execute(f"CREATE INDEX by_{columns[:3]} ON target ({columns})")

    def repeated(side: PairedSide[Item], kind: str, *numbers: int) -> PackedError:
        query = f"SELECT item FROM {'source' if side is source else 'target'} WHERE number = ?"
        first, second = (
            side.placed_ids(pickle.loads(database.execute(query, [number]).fetchone()[0]))
            for number in sorted(numbers)
        )
        what = f"{kind} {excerpt(second.ids[kind])}" if kind in second.ids else kind
        cause = f"the {what} is also that of the sentence at {first.path}:{first.line}"
        cause += ", so it cannot say which has the partner"
        return PackedError("repeated-id", cause, path=second.path, line=second.line)

    count = 0
    for number, *ids in database.execute("SELECT number, id0, id1, id2 FROM source ORDER BY 1"):
        for column, (kind, name) in enumerate(zip((*ID_KINDS, _FILE_NAME), ids, strict=True)):
            # Two sentences with different parallel_ids are no pair, whatever else they share.
            unless = " AND id0 IS NULL" if column and ids[0] else ""
            query = f"SELECT number FROM target WHERE id{column} = ?{unless} LIMIT 2"
            if name is None or not (found := [*chain(*database.execute(query, [name]))]):
                continue
            if len(found) > 1:
                raise repeated(target, kind, *found)
            for (other,) in database.execute("SELECT source FROM pairs WHERE target = ?", found):
                raise repeated(source, kind, other, number)
            count += 1
            database.execute("INSERT INTO pairs VALUES (?, ?, ?)", (count, number, *found))
            break
    return count


def _store_links(database: Connection, links: LinkLines, sources: int, pairs: int) -> str:
    """The column of `pairs` that numbers the lines: there is one for each source or each pair."""
    rows = ((line if line.strip() else None,) for line in links.lines)
    total = database.executemany("INSERT INTO links VALUES (NULL, ?)", rows).rowcount
    query = "SELECT coalesce(max(number), 0) FROM links WHERE line IS NOT NULL"
    (filled,) = database.execute(query).fetchone()
    if total < sources and links.may_end_early():
        return _numbering(database, links, total, sources, pairs)
    if not filled <= sources <= total:
        if filled <= pairs <= total:
            return "number"
        cause = (
            f"has {counted(total, 'line')}, but needs one for each of the source's "
            f"{counted(sources, 'sentence')} or for each of the {counted(pairs, 'pair')}"
        )
        raise PackedError("unequal-lengths", cause, path=links.label)
    # Empty lines at the end let a line for each pair pass for a line for each source.
    if filled <= pairs and all(
        database.execute(query).fetchone() for query in (_SHIFTS, _UNUSED_LINKS)
    ):
        cause = (
            "ends in empty lines, so it may have a line for each pair or for each source sentence; "
            "remove the spare lines, or empty those of the sentences without a partner"
        )
        raise PackedError("unequal-lengths", cause, path=links.label)
    return "source"


def _numbering(database: Connection, links: LinkLines, last: int, sources: int, pairs: int) -> str:
    """The same column, for a file that numbers its links and ends before the source does."""
    key = "source" if last > pairs else "number"
    # A sentence without a partner has no links, so a number that would give it some is a pair's.
    shifts, unused = (database.execute(q).fetchone() for q in (_SHIFTS_LINKS, _UNUSED_LINKS))
    if last <= pairs and shifts and not unused:
        cause = f"ends with number {last:,}, so it may number the {counted(pairs, 'pair')} "
        cause += f"or the source's {counted(sources, 'sentence')}; "
        if last < pairs:
            cause += "end it with a line for the last of them"
            raise PackedError("unequal-lengths", cause, path=links.label)
        warn(f"{links.label}: {cause}it is read as numbering the pairs")
    if database.execute(f"SELECT 1 FROM pairs WHERE {key} > ?", [last]).fetchone():
        links.after_end()
    return key
