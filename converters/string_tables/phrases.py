"""Finding the rules of a source phrase, which a table's packs have as their id."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping

from packedfmt._base.errors import UsageError
from packedfmt.core.model import Pack
from packedfmt.core.sets.finding import packs_with_ids
from packedfmt.core.sets.ruleset import RuleSet
from packedfmt.structures.string_rules import ID_VARIABLE, source_id

from . import layout
from .sniffing import MOSES, SCFG
from .words import JOSHUA_ESCAPES, MOSES_ESCAPES, WordSpelling, tokens_of

_MARKS = {MOSES: layout.MOSES_TABLE, SCFG: layout.SCFG_VARIABLES}


def is_table(options: Mapping[str, str]) -> bool:
    return any(name.endswith(tuple(_MARKS.values())) for name in options)


def table_form(rules: RuleSet) -> str:
    """The format from which the set, or a part of it, was read."""
    for form, mark in _MARKS.items():
        if any(name.endswith(mark) for name in rules.options):
            return form
    raise UsageError(f"{rules.label}: --phrase is for a set that was read from {MOSES} or {SCFG}")


def phrase_packs(rules: RuleSet, phrases: Iterable[str]) -> Iterator[Pack]:
    """The rules with one of these sources, in the set's order."""
    return packs_with_ids(rules, _ids(phrases))


def _ids(phrases: Iterable[str]) -> set[str]:
    """A phrase may be plain, or spelt as in a table, with its escapes and variables."""
    spelling = WordSpelling(JOSHUA_ESCAPES | MOSES_ESCAPES, (), bool)
    ids = set()
    for tokens in map(tokens_of, phrases):
        words = [ID_VARIABLE if re.fullmatch(r"\[.+\]", t) else spelling.word(t) for t in tokens]
        ids |= {source_id(tokens), source_id(words)}
    return ids
