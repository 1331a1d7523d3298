"""XLE's f-structures in Prolog, as a graph reader.

`read` gives all of a sentence's reading, its c-structure too. `parse` gives what induction uses,
and `analyse` what fragment banks use.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from packedfmt._base.decoding import Cursor
from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.input import InputFile
from packedfmt.core.text.clauses import Clause, read_clauses, skip_layout
from packedfmt.core.text.tokens import LAYOUT
from packedfmt.structures.fstructure import Analysis
from packedfmt.structures.graph import Graph
from packedfmt.structures.treebanks import Passage

from .analysis import reading_analysis, reading_graph
from .reading import Reading, resolve

__all__ = ["analyse", "cut", "identify", "parse", "read", "recognizes"]

# A dot within a directive, as in a file's name, does not end it.
_DIRECTIVE = r""":-(?:'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+"|[^.]|\.(?![\s%]))*+\."""
_START = re.compile(rf"{LAYOUT}(?:{_DIRECTIVE}{LAYOUT})*+'?fstructure\b", re.DOTALL)
_SENTENCE_ID = re.compile(r"""\bsentence_id'?\(\s*(?:'([^'\\\n]+)'|(\w+))\s*\)""")
_PART_OF_A_PARSE = re.compile(r"\b(fstructure|cf|choice)\s*\(")


def recognizes(head: str) -> bool:
    return bool(_START.match(head))


def cut(file: InputFile) -> Iterator[Passage]:
    """Each term. Directives are passed over, and so is prose after the last: a web page's foot."""
    prose: PackedError | None = None
    for clause in read_clauses(file):
        start = skip_layout(clause.text)
        text = clause.text[start:]
        place = clause.cursor.after(clause.text[:start])
        holds_a_parse = bool(_PART_OF_A_PARSE.search(text))
        if prose is None and _starts_a_term(text):
            if "\n" not in text:
                text = text.replace("\r", "\n")
            # The padding keeps columns true, and the last character says whether the term ended.
            ending = "." if clause.closed else "\n"
            yield Passage(place.line, " " * (place.column - 1) + text + ending)
        elif holds_a_parse or not (clause.closed and text.startswith(":-")):
            found = excerpt(text.partition("\n")[0], 30)
            cause = f"expected fstructure(...), but found {found}"
            prose = prose or clause.locate(PackedError("unknown-term", cause))
            # A quote left open ends the clauses early, and more may stand behind it.
            if holds_a_parse or (not clause.closed and file.read(1)):
                raise prose


def identify(passage: Passage) -> dict[str, str]:
    """The sentence's `sentence_id`, as its `sent_id`. Only one with escapes needs a parse."""
    if "sentence_id" not in passage.text:
        return {}
    if found := _SENTENCE_ID.search(passage.text):
        return {"sent_id": found[1] or found[2]}
    try:
        name = read(passage).properties.get("sentence_id")
    except PackedError:
        return {}
    return {"sent_id": name} if name else {}


def read(passage: Passage) -> Reading:
    """One sentence's selected reading, or else its first."""
    text, ending = passage.text[:-1], passage.text[-1:]
    return Clause(text, Cursor(passage.line - 1), closed=ending == ".").interpret(resolve)


def parse(passage: Passage, *, enhanced: bool) -> Graph:
    """One sentence's f-structure. Its reentrancy is part of it, whatever `enhanced` says."""
    return reading_graph(read(passage), passage.line)


def analyse(passage: Passage) -> Analysis:
    """One sentence's c-structure and f-structure, and the mapping between them."""
    return reading_analysis(read(passage))


def _starts_a_term(text: str) -> bool:
    """Also where the file is cut short within the term's name."""
    return text.startswith(("fstructure", "'fstructure'")) or "fstructure".startswith(text.strip())
