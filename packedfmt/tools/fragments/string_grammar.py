"""A bank of fragment pairs as a weighted synchronous grammar, gathered on disk."""

from __future__ import annotations

import json
import math
import sqlite3
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from packedfmt._base.database import temporary_database
from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.refusals import refuse
from packedfmt.core.model import Pack
from packedfmt.structures.string_rules import Nonterminal, StringRule, StringToken

from .flattening import flat_pair
from .unary_cycles import UnaryStep, closing_steps

PROBABILITIES = ("p(t|s)", "p(s|t)")
#: A rule's own count, and those that its two probabilities divide it by.
COUNTS = ("count", "count(s)", "count(t)")

_STORED = (COUNTS[0], *PROBABILITIES)
_HELD_RULES = 50_000
# Stored probabilities may have been rounded.
_MOST_PROBABILITY = 1.001
_SCHEMA = """
    CREATE TABLE rules (
        label TEXT, source TEXT, target TEXT, unlinked_target TEXT, copies REAL, stored REAL,
        PRIMARY KEY (label, source, target)
    ) WITHOUT ROWID;
"""
_ADD = """
    INSERT INTO rules VALUES (?, ?, ?, ?, ?, ?) ON CONFLICT (label, source, target)
    DO UPDATE SET copies = copies + excluded.copies, stored = stored + excluded.stored
"""
_ROWS = """
    SELECT label, source, target, copies, stored,
        sum(copies) OVER (PARTITION BY label, source),
        sum(copies) OVER (PARTITION BY label, unlinked_target)
    FROM rules ORDER BY label, source, copies DESC, target
"""


@contextmanager
def open_grammar(max_size: int | None, by_sides: bool) -> Iterator[StringGrammar]:
    with temporary_database(_SCHEMA) as database:
        yield StringGrammar(database, max_size, by_sides)


class StringGrammar:
    """Distinct string rules with their counts, to be filled and then read."""

    def __init__(self, database: sqlite3.Connection, max_size: int | None, by_sides: bool) -> None:
        self._database = database
        self._max_size = max_size
        self._by_sides = by_sides
        self._held: dict[StringRule, tuple[float, float]] = {}
        self._copies_by_label: dict[str, float] = {}
        self._stored_by_label: dict[str, float] = {}
        self._unary: dict[UnaryStep, float] = {}
        self._has_all_stored = True
        #: How many fragment pairs have been read.
        self.done = 0
        #: How many string rules were `"unary"`, and how many `"cyclic"` and so left out.
        self.tally: Counter[str] = Counter()

    def fill(self, packs: Iterable[Pack]) -> None:
        for pack in packs:
            try:
                copies, forward, backward = (_positive_score(pack, name) for name in _STORED)
            except PackedError as error:
                refuse(error.locate(pack_id=pack.id), pack.count(self._max_size))
                continue
            # Two columns that differ were conditioned on the sides, and cannot be added.
            self._by_sides |= backward not in (None, forward)
            self._add(pack, copies or 1.0, forward or 0.0)
        self._store()

    def scored_rules(self) -> Iterator[tuple[StringRule, dict[str, str]]]:
        """Each rule with its scores: those of a label together, and of a source within them."""
        closing = closing_steps(self._unary)
        # Banks that were scored apart and then joined have more probability than there is.
        most = max(self._stored_by_label.values(), default=0)
        as_stored = self._has_all_stored and most <= _MOST_PROBABILITY
        for label, source, target, copies, stored, *totals in self._database.execute(_ROWS):
            rule = StringRule(label, label, _tokens(source), _tokens(target))
            if step := _unary_step(rule):
                self.tally["cyclic" if step in closing else "unary"] += 1
                if step in closing:
                    continue
            if not self._by_sides:
                totals = [copies / stored if as_stored else self._copies_by_label[label]] * 2
            values = (*(copies / total for total in totals), copies, *totals)
            # Fewer digits than a double has, so that the order of adding does not show.
            spelt = (f"{value:.12g}" for value in values)
            yield rule, dict(zip(PROBABILITIES + COUNTS, spelt, strict=True))

    def _add(self, pack: Pack, copies: float, stored: float) -> None:
        self._has_all_stored &= stored > 0
        for each in pack.rules(self._max_size):
            try:
                rule, size = flat_pair(each)
            except PackedError as error:
                refuse(error.locate(pack_id=pack.id))
                continue
            self.done += 1
            # A pack that `score` stored is one rule of size 1, however large its fragments.
            if self._max_size is not None and size > self._max_size:
                self._has_all_stored = False
                continue
            held_copies, held_stored = self._held.get(rule, (0.0, 0.0))
            self._held[rule] = held_copies + copies, held_stored + stored
            if len(self._held) >= _HELD_RULES:
                self._store()

    def _store(self) -> None:
        for rule, (copies, stored) in self._held.items():
            label, _, source, target = rule
            unlinked = [token if isinstance(token, str) else [token.label] for token in target]
            sides = map(json.dumps, (source, target, unlinked))
            self._database.execute(_ADD, (label, *sides, copies, stored))
            self._copies_by_label[label] = self._copies_by_label.get(label, 0) + copies
            self._stored_by_label[label] = self._stored_by_label.get(label, 0) + stored
            if step := _unary_step(rule):
                self._unary[step] = self._unary.get(step, 0) + copies
        self._held.clear()


def _unary_step(rule: StringRule) -> UnaryStep | None:
    only = rule.source[0]
    is_unary = len(rule.source) == 1
    return (rule.source_label, only.label) if is_unary and not isinstance(only, str) else None


def _tokens(text: str) -> tuple[StringToken, ...]:
    return tuple(each if isinstance(each, str) else Nonterminal(*each) for each in json.loads(text))


def _positive_score(pack: Pack, name: str) -> float | None:
    if (spelt := pack.scores.get(name)) is None:
        return None
    if not 0 < float(spelt) < math.inf:
        raise PackedError("bad-score", f"{name} is {excerpt(spelt)}, but must be a number above 0")
    return float(spelt)
