"""A sentence as it is written: its words' forms and its text."""

from __future__ import annotations

from collections.abc import Sequence
from sys import intern

from packedfmt.structures.graph import Graph
from packedfmt.structures.treebanks import Passage

from .columns import columns_of, ten_cells
from .reading import form_column, text_comment

_MISSING = ("_", "")


def add_forms(graph: Graph, passage: Passage) -> None:
    """Set `forms` and `text` of the graph that `parse` made of `passage`.

    A word without a form has its lemma. If no word has a form, `forms` stays None.
    """
    column = form_column(passage)
    graph.text = text_comment(passage)
    if any(form not in _MISSING for form in column):
        words = zip(column, graph.predicates, strict=True)
        graph.forms = [
            intern((lemma or "_") if form in _MISSING else form) for form, lemma in words
        ]
        graph.text = graph.text or _joined(graph.forms, passage)


def _joined(forms: Sequence[str], passage: Passage) -> str:
    """The tokens, with a space after each unless MISC denies it."""
    columns = columns_of(passage.text, passage.line)
    rows = (row for row in passage.text.split("\n") if row[0] != "#")
    pieces, words, covered = [], 0, 0
    for word_id, token, *_, misc in (ten_cells(row, columns, passage.line) for row in rows):
        _, is_range, last = word_id.partition("-")
        if is_range:
            if token in _MISSING or len(last) > len(str(len(forms))):
                continue
            covered = int(last)
        elif "." in word_id or (words := words + 1) <= covered:
            continue
        pieces.append(token if is_range else forms[words - 1])
        pieces.append("" if "SpaceAfter=No" in misc.strip().split("|") else " ")
    return "".join(pieces[:-1])
