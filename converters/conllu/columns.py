"""Rows that are not in CoNLL-U's own layout: CoNLL-U Plus, CoNLL-X, and a spreadsheet's quotes."""

from __future__ import annotations

import re
from collections.abc import Sequence

from packedfmt._base.errors import PackedError, excerpt
from packedfmt.structures.treebanks import advice_on_plain_text

COLUMNS = ["ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"]
DECLARATION = "global.columns"

_DECLARED = re.compile(r"^#[^\S\n]*global\.columns[^\S\n]*=(.*)", re.MULTILINE)
_OLDER_NAMES = {"UPOSTAG": "UPOS", "CPOSTAG": "UPOS", "XPOSTAG": "XPOS", "POSTAG": "XPOS"}
# Parsers of CoNLL-X often leave out its last two columns, PHEAD and PDEPREL.
_SHORT = COLUMNS[:8]
_QUOTED = re.compile(r'"(?:[^"]|"")*+"')
_OPENING_QUOTE = re.compile(r'"(?<![^\t\n]")[^\t\n]')
_NEEDS_QUOTES = re.compile(r'[,;"]')


def declared_columns(text: str, line: int) -> list[str] | None:
    """The names in the last `global.columns` comment of `text`, which starts on `line`."""
    names = None
    for match in _DECLARED.finditer(text):
        names = [_OLDER_NAMES.get(name, name) for name in match[1].upper().split()]
        missing = [name for name in ("ID", "HEAD", "DEPREL") if name not in names]
        missing += ["FORM or LEMMA"] * {"FORM", "LEMMA"}.isdisjoint(names)
        faults = [f"lack {' and '.join(missing)}, which a tree needs"] * bool(missing)
        faults += [f"name {name} twice" for name in COLUMNS if names.count(name) > 1]
        if faults:
            cause = f"the columns {excerpt(match[1].strip())} {faults[0]}"
            raise PackedError("bad-columns", cause, line=line + text.count("\n", 0, match.start()))
    return names


def columns_of(text: str, line: int) -> Sequence[str]:
    """The names of a sentence's columns."""
    if declared := declared_columns(text, line):
        return declared
    rows = (row.rstrip() for row in text.split("\n") if row[0] != "#")
    return _SHORT if all(row.count("\t") == len(_SHORT) - 1 for row in rows) else COLUMNS


def ten_cells(row: str, columns: Sequence[str], line: int) -> list[str]:
    """A row's cells in CoNLL-U's order. It may have empty columns too many."""
    width = len(columns)
    cells = row.split("\t", width)
    if len(cells) < width or "".join(cells[width:]).strip():
        raise _wrong_width(row, columns).locate(line=line)
    if columns is COLUMNS:
        return cells[:width]
    named = dict(zip(columns, [*cells[: width - 1], cells[width - 1].rstrip()], strict=True))
    return [named.get(name, "_") for name in COLUMNS]


def _wrong_width(row: str, columns: Sequence[str]) -> PackedError:
    count = row.count("\t") + 1
    due = "CoNLL-U has 10" if columns is COLUMNS else f"{DECLARATION} names {len(columns):,}"
    cause = f"{count:,} columns, but {due}"
    if count == 1:
        cause = f"{excerpt(row, 30)} has no tab, but {due} columns with tabs between"
        cause += advice_on_plain_text(row)
    elif columns is COLUMNS:
        cause += (
            f"; other layouts need a first line such as '# {DECLARATION} = ID FORM HEAD DEPREL'"
        )
    return PackedError("bad-columns", cause)


def unquoted(text: str) -> str:
    """A sentence without the quotes that a spreadsheet put round its cells, if one did."""
    if not _OPENING_QUOTE.search(text):
        return text
    rows = [line.split("\t") for line in text.split("\n")]
    cells = [(at, cell) for row in rows if row[0][:1] != "#" for at, cell in enumerate(row)]
    quoted = [(at, cell) for at, cell in cells if _QUOTED.fullmatch(cell)]
    # A word may have quotes of its own. A spreadsheet would have left none of them single.
    if len(quoted) == sum('"' in cell for _, cell in cells):
        sure = any(at not in (1, 2) or _NEEDS_QUOTES.search(cell[1:-1]) for at, cell in quoted)
    else:
        sure = False
    lines = (
        "\t".join(
            cell[1:-1].replace('""', '"')
            if (sure or at not in (1, 2)) and _QUOTED.fullmatch(cell)
            else cell
            for at, cell in enumerate(row)
        )
        for row in rows
    )
    # An empty line would be no row at all.
    return "\n".join(line or '""' for line in lines)
