"""The options in which a set keeps its table's layout, as far as both formats look at them.

A decoder undoes no escape, so its input is spelt as its table is. A table that changes its format
therefore keeps its escapes, and goes on translating the same input.
"""

from __future__ import annotations

from collections.abc import Mapping

from packedfmt.core.model.merged_header import MIXED, option_values
from packedfmt.structures.string_rules import ALIGNMENT

from .words import GLUE, MARKUP_ESCAPES, MOSES_ESCAPES, TABLE_ESCAPES

MOSES_TABLE, PHRASES, RULES = "moses:table", "phrases", "rules"
#: How a variable is spelt in the source and in the target.
SCFG_VARIABLES = "scfg:variables"
MOSES_ESCAPES_USED, SCFG_ESCAPES_USED = "moses:escapes", "scfg:escapes"

#: Each is an option for the table's usual line, and a note where a line differs.
MOSES_END, SCFG_END = "moses:end", "scfg:end"
#: Notes, for the fields that the writer would spell in another way.
MOSES_SIDES, SCFG_SIDES, SCFG_FEATURES = "moses:sides", "scfg:sides", "scfg:features"
#: Both formats keep these notes, or lose nothing but a spelling without them.
SHARED_NOTES = {ALIGNMENT, GLUE, MOSES_END, SCFG_END, MOSES_SIDES, SCFG_SIDES, SCFG_FEATURES}


def moses_escapes(options: Mapping[str, str]) -> list[str]:
    return _union(_moses_habits(options))


def scfg_escapes(options: Mapping[str, str]) -> list[str]:
    return _union(_scfg_habits(options))


def is_bar_ambiguous(options: Mapping[str, str]) -> bool:
    """Whether `|` divides factors in one of the joined tables, and is a character in another."""
    return len({"&#124;" in escapes for escapes in _moses_habits(options)}) > 1


def has_mixed_escapes(options: Mapping[str, str]) -> bool:
    return any(MIXED + name in options for name in (MOSES_ESCAPES_USED, SCFG_ESCAPES_USED))


def _moses_habits(options: Mapping[str, str]) -> list[list[str]]:
    """The escapes of each of the tables that were joined in the set."""
    spelt = option_values(options, MOSES_ESCAPES_USED)
    if spelt == [None] and any(option_values(options, SCFG_VARIABLES)):
        used = _union(_own_scfg_habits(options))
        return [[*filter(MARKUP_ESCAPES.__contains__, used), *TABLE_ESCAPES]]
    return [list(MOSES_ESCAPES) if text is None else text.split() for text in spelt]


def _scfg_habits(options: Mapping[str, str]) -> list[list[str]]:
    is_from_moses = any(option_values(options, MOSES_TABLE))
    return _moses_habits(options) if is_from_moses else _own_scfg_habits(options)


def _own_scfg_habits(options: Mapping[str, str]) -> list[list[str]]:
    return [(text or "").split() for text in option_values(options, SCFG_ESCAPES_USED)]


def _union(habits: list[list[str]]) -> list[str]:
    return list(dict.fromkeys(escape for escapes in habits for escape in escapes))


def moses_escapes_option(usual: list[str], bare: set[str]) -> dict[str, str]:
    """None is needed for a table that has shown no character bare."""
    if not bare:
        return {}
    needed = [escape for escape, character in TABLE_ESCAPES.items() if character not in bare]
    return {MOSES_ESCAPES_USED: " ".join(usual or needed)}
