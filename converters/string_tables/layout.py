"""The options in which a set keeps its table's layout, as far as both formats look at them.

A decoder undoes no escape, so its input is spelt as its table is. A table that changes its format
therefore keeps its escapes, and goes on translating the same input.
"""

from __future__ import annotations

from collections.abc import Mapping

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
    if MOSES_ESCAPES_USED in options:
        return options[MOSES_ESCAPES_USED].split()
    if SCFG_VARIABLES in options:
        used = options.get(SCFG_ESCAPES_USED, "").split()
        return [*filter(MARKUP_ESCAPES.__contains__, used), *TABLE_ESCAPES]
    return list(MOSES_ESCAPES)


def scfg_escapes(options: Mapping[str, str]) -> list[str]:
    if MOSES_TABLE in options:
        return moses_escapes(options)
    return options.get(SCFG_ESCAPES_USED, "").split()


def moses_escapes_option(usual: list[str], bare: set[str]) -> dict[str, str]:
    """None is needed for a table that has shown no character bare."""
    if not bare:
        return {}
    needed = [escape for escape, character in TABLE_ESCAPES.items() if character not in bare]
    return {MOSES_ESCAPES_USED: " ".join(usual or needed)}
