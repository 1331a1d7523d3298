"""Counts and relative frequencies of distinct rules, gathered on disk."""

from __future__ import annotations

import sqlite3
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import NamedTuple

from packedfmt._base.database import temporary_database
from packedfmt._base.errors import PackedError, TooTangledError, errors_in
from packedfmt._base.reporting import progress
from packedfmt.core.sets.ruleset import RuleSet

from .identity import parse, rule_key
from .kind import refuse_rewrite_rules
from .scoring_conditions import Conditions, roots_or_sides, sides

MAX_RULES = 100_000_000

_HELD_BYTES = 4 * 2**20
_SCHEMA = """
    CREATE TABLE rules (rule BLOB UNIQUE, source BLOB, target BLOB, copies INTEGER, line BLOB);
    CREATE TABLE sources (source BLOB PRIMARY KEY, total INTEGER) WITHOUT ROWID;
    CREATE TABLE targets (target BLOB PRIMARY KEY, total INTEGER) WITHOUT ROWID;
"""
# The least spelling, and not the first, so that the order of packs makes no difference.
_ADD = """
    INSERT INTO rules VALUES (?, ?, ?, ?, ?) ON CONFLICT (rule)
    DO UPDATE SET copies = copies + excluded.copies, line = min(line, excluded.line)
"""
_TOTALS = """
    INSERT INTO sources SELECT source, sum(copies) FROM rules GROUP BY source;
    INSERT INTO targets SELECT target, sum(copies) FROM rules GROUP BY target;
"""
_SCORES = """
    SELECT copies, sources.total, targets.total, line
    FROM rules CROSS JOIN sources USING (source) CROSS JOIN targets USING (target)
    ORDER BY rules.source, copies DESC, line
"""


class Score(NamedTuple):
    """A distinct rule. `str(score)` is its line in the output of `packedfmt score`."""

    copies: int
    #: How many rules have its source side, and how many its target side. For a fragment, both
    #: are how many have its root category.
    source_total: int
    target_total: int
    #: Of the canonical lines that the set has for it, the first in byte order.
    rule: str

    @property
    def target_given_source(self) -> float:
        return self.copies / self.source_total

    @property
    def source_given_target(self) -> float:
        return self.copies / self.target_total

    def __str__(self) -> str:
        return f"{self.copies}\t{self.target_given_source}\t{self.source_given_target}\t{self.rule}"


def score(
    rules: RuleSet,
    max_size: int | None = None,
    *,
    max_rules: int = MAX_RULES,
    by_sides: bool = False,
) -> Generator[Score, None, None]:
    """Count each distinct rule, and give its two translation probabilities.

    Args:
        rules: An open rule set.
        max_size: Keep only the rules that join at most this many smallest rules.
        max_rules: The most rules to score, copies included.
        by_sides: Score fragments of trees as other rules are, and not by their root category.

    Yields:
        A row for each distinct rule: those of one source side together, the commonest first. A row
        has the `rule` as a line of text, its `copies`, `target_given_source` and
        `source_given_target`, and the `source_total` and `target_total` that those divide by.

    Raises:
        PackedError: The set is invalid, holds rewrite rules, or has more than `max_rules` rules.
        OSError: The temporary file of counts cannot be written.

    Examples:
        >>> import packedfmt
        >>> from packedfmt.induction import induce
        >>> files = "examples/de.conllu", "examples/en.conllu", "examples/de-en.align"
        >>> _ = packedfmt.write("rules.packed", induce(*files), force=True)
        >>> with packedfmt.open("rules.packed") as rules:
        ...     best = max(score(rules, max_size=1), key=lambda row: row.copies)
        >>> best.copies, best.target_given_source
        (2, 1.0)
    """
    with counted_rules(rules, max_size, max_rules, by_sides) as table:
        yield from table.scores()


@contextmanager
def counted_rules(
    rules: RuleSet, max_size: int | None, max_rules: int, by_sides: bool
) -> Iterator[RuleCounts]:
    """The filled table. Too many rules are refused before the work, if they can be read twice."""
    with progress("counting", rules.progress):
        total = _checked_count(rules, max_size, max_rules) if rules.rereadable else None
    with open_table(sides if by_sides else roots_or_sides) as table:
        with progress("scoring", lambda: (table.done, total), " rules"):
            table.fill(rules, max_size, max_rules)
        yield table


def _checked_count(rules: RuleSet, max_size: int | None, max_rules: int) -> int:
    refuse_rewrite_rules(rules.features, rules.label)
    try:
        count = exact = rules.count(max_size)
    except TooTangledError:  # Even listing is far quicker than scoring.
        count, exact = rules.unpack(_NullFile(), max_size, limit=max_rules + 1), None
    if count > max_rules:
        raise _too_many(rules, exact, max_rules)
    return count


def _too_many(rules: RuleSet, count: int | None, max_rules: int) -> PackedError:
    found = "too many" if count is None else f"{count:,}"
    cause = (
        f"{found} rules to score, as the limit is {max_rules:,}; "
        "keep fewer with --max-size, or raise --max-rules"
    )
    return PackedError("limit-exceeded", cause, path=rules.label)


class _NullFile:
    def write(self, lines: bytes | memoryview) -> int:
        return len(lines)


@contextmanager
def open_table(conditions: Conditions) -> Iterator[RuleCounts]:
    with temporary_database(_SCHEMA) as database:
        yield RuleCounts(database, conditions)


class RuleCounts:
    """Distinct rules with their counts, to be filled and then read once."""

    def __init__(self, database: sqlite3.Connection, conditions: Conditions) -> None:
        self._database = database
        self._conditions = conditions
        # Lines wait in memory for a while, so that the commonest are worked on less often.
        self._held: Counter[bytes] = Counter()
        self._held_bytes = 0
        self._unfinished = b""
        #: How many rules have been stored, with their copies.
        self.done = 0

    def fill(self, rules: RuleSet, max_size: int | None, max_rules: int) -> None:
        refuse_rewrite_rules(rules.features, rules.label)
        if rules.unpack(self, max_size, limit=max_rules + 1) > max_rules:
            raise _too_many(rules, None, max_rules)
        with errors_in(rules.label):
            self._store()

    def write(self, text: bytes | memoryview) -> int:
        """Take canonical lines, as a file would."""
        *lines, self._unfinished = (self._unfinished + text).split(b"\n")
        for line in lines:
            if line not in self._held:
                self._held_bytes += len(line) + 100  # With its place in the counter.
            self._held[line] += 1
            if self._held_bytes > _HELD_BYTES:
                self._store()
        return len(text)

    def scores(self) -> Iterator[Score]:
        self._database.executescript(_TOTALS)
        for copies, source_total, target_total, line in self._database.execute(_SCORES):
            yield Score(copies, source_total, target_total, line.decode())

    def _store(self) -> None:
        for line, copies in self._held.items():
            rule = parse(line.decode())
            self._database.execute(_ADD, (rule_key(rule), *self._conditions(rule), copies, line))
            self.done += copies
        self._held.clear()
        self._held_bytes = 0
