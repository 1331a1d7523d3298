"""Telling a table from other text, and the two kinds of table apart."""

from __future__ import annotations

import re

from packedfmt._base.decoding import sniff_text

MOSES, SCFG = "moses", "scfg"

_LABEL_FIRST = r"[ \t]*\[([^ \t\[\]]+)\][ \t]+\|\|\|"
# A number after the second separator: a score or, in the oldest tables, an alignment.
_PHRASE_PAIR = (
    r"(?:(?!\|\|\|).)*\|\|\|(?:(?!\|\|\|).)*\|\|\|[ \t]*(?:[-+.(]*[0-9]|[-+]?(?i:inf|nan)|\||$)"
)
# A grammar has its features where this has an alignment, or nothing.
_SCORES_THIRD = r"(?:[^|]*\|\|\|){2}[-+.0-9eE \t]+(?:\|\|\|[ \t]*(?:[0-9]+-|\||$)|$)"
# A rule without features that translates to a number, or a phrase pair with one whole score.
_NUMBER_RULE = _LABEL_FIRST + r"[^|]*\|\|\|[ \t]*[0-9]+[ \t]*"


def table_format(head: bytes) -> str | None:
    """The format of a file that starts so, if it is a table."""
    text = sniff_text(head)
    if "|||" not in text:
        return None
    lines = [line for line in re.split("[\r\n]+", text) if line.strip()]
    rules = [line for line in lines if not line.startswith("#")]
    label = re.match(_LABEL_FIRST, rules[0]) if rules else None
    # In a phrase table without escapes, the first word may look like a label.
    if label and (label[1] == "X" or not _are_phrase_pairs(rules)):
        return SCFG
    if label and all(re.fullmatch(_NUMBER_RULE, line) for line in rules[:-1] or rules):
        return None
    return MOSES if re.match(_PHRASE_PAIR, lines[0]) else None


def _are_phrase_pairs(lines: list[str]) -> bool:
    whole = lines[:-1] or lines
    return all(re.match(_SCORES_THIRD, line) for line in whole)
