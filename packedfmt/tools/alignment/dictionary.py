"""Bilingual dictionaries: a table of words and translations, or Ding's or Apertium's format."""

from __future__ import annotations

import csv
import os
import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import chain, islice, product

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, errors_in, excerpt, over_limit
from packedfmt._base.input import InputFile, open_input
from packedfmt.converters import dix

from .quoted_cells import Line, whole_rows

#: Each headword of either language, and its translations.
Dictionary = Mapping[str, Sequence[str]]

MAX_LINE = 2**16
MAX_WORD_PAIRS = 5_000_000

_HEAD_BYTES = 4096
_LINES_TO_JUDGE = 100
_DING = "::"
# Of marks that are equally common, the first is the least likely within a cell.
_MARKS = (
    *("\t", _DING, "|||", " = ", " - ", " \N{EN DASH} ", " : "),
    *("->", "=>", "\N{RIGHTWARDS ARROW}", ": ", "=", ";", ",", "|"),
)
_NUMBER = re.compile(r"[-+]?[0-9]*[.,]?[0-9]+(e[-+]?[0-9]+)?")
_PART_OF_SPEECH = re.compile(
    r"(n|v|noun|verb|adj(ective)?|adv(erb)?|prep(osition)?|pron(oun)?|conj|det|adp|propn|num"
    # Genders, and the tags of the Penn Treebank and of STTS.
    r"|[mf]|nt|pl|masc|fem|neut|nn(p?s|p)?|ne|vb[dgnpz]?|vv(fin|inf|pp)?|jj|rb|adj[ad])\.?"
)
_BETWEEN_SYNONYMS = re.compile(r"[;|\N{IDEOGRAPHIC COMMA}]|(?<![0-9])[,/]|[,/](?![0-9])")
_SEPARATOR_HINT = re.compile(r'"?sep=.?"?[\t;,]*')
_NOTE = re.compile(r"\{[^{}]*\}|\[[^\[\]]*\]|\([^()]*\)|<[^<>]*>")
_NOTE_DEPTH = 4
_OBJECT = r"(?:etw|jdn|jdm|jds|jd|sth|sb)\.(?:['’]s)?"
# Abbreviations between slashes, the infinitive's marker, and stand-ins for a verb's objects.
_FILLER = re.compile(
    rf" /[^/ ][^/]*/(?!\S)|^\s*to (?=\s*\S)|(?<!\S)(?:{_OBJECT}(?:/{_OBJECT})*|sich(?= +\S))(?!\S)"
)


def headword(text: str) -> str:
    """A word as it is looked up, whatever its case, spacing and Unicode form."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def read_dictionary(path: str | os.PathLike[str]) -> Dictionary:
    """The dictionary in a file, which may be compressed. Its content shows its format."""
    translations: dict[str, list[str]] = {}
    with open_input(path) as file, errors_in(file.label):
        if dix.sniff(file.head(_HEAD_BYTES)):
            entries = _apertium(file)
        else:
            entries = _entries(enumerate(text_lines(file, MAX_LINE), 1))
        for left, right in _word_pairs(islice(entries, MAX_WORD_PAIRS)):
            left, right = sys.intern(left), sys.intern(right)
            translations.setdefault(left, []).append(right)
            translations.setdefault(right, []).append(left)
        if next(entries, None):
            raise over_limit("pairs of words in a dictionary", None, MAX_WORD_PAIRS)
        if not translations:
            raise PackedError("bad-dictionary", "holds no pair of words")
    return translations


def _apertium(file: InputFile) -> Iterator[tuple[str, str]]:
    from packedfmt.converters.dix.reading import lemma_pairs

    # Entries that differ only in their tags are one translation.
    pairs = dict.fromkeys((headword(left), headword(right)) for left, right in lemma_pairs(file))
    return filter(all, pairs)


def _entries(lines: Iterator[Line]) -> Iterator[tuple[str, str]]:
    # The lines of a cell are synonyms.
    lines = (line for line in whole_rows(lines, " | ", MAX_LINE) if not _is_remark(line[1]))
    start = list(islice(lines, _LINES_TO_JUDGE))
    counts = {mark: sum(mark in text for _, text in start) for mark in _MARKS}
    mark = max(counts, key=counts.__getitem__)
    lines = chain(start, lines)
    if mark == _DING:
        return _ding(lines)
    if sum(len(_cells(text, " ")) == 2 for _, text in start) > counts[mark]:
        mark = " "
    return _table(lines, mark, _word_columns([_cells(text, mark) for _, text in start]))


def _word_columns(rows: Sequence[Sequence[str]]) -> Sequence[int]:
    """The first two columns that are in use, but for those of numbers or of parts of speech."""
    filled = Counter(at for row in rows for at, cell in enumerate(row) if cell)
    wordless = Counter(
        at
        for row in rows
        for at, cell in enumerate(row)
        if _NUMBER.fullmatch(cell) or _PART_OF_SPEECH.fullmatch(cell)
    )
    # A title may stand in a column of its own.
    used = [at for at in sorted(filled) if filled[at] > (len(rows) > 2)]
    worded = [at for at in used if 2 * wordless[at] <= filled[at]]
    return next((found[:2] for found in (worded, used, sorted(filled)) if len(found) > 1), (0, 1))


def _word_pairs(entries: Iterator[tuple[str, str]]) -> Iterator[tuple[str, str]]:
    for left, right in entries:
        # A compound often translates as two words. Longer phrases say little about any one.
        if " " in left and " " in right:
            continue
        yield left, right
        for word, phrase in (left, right), (right, left):
            if phrase.count(" ") == 1:
                yield from ((word, part) for part in phrase.split())


def _is_remark(text: str) -> bool:
    text = text.strip()
    return not text.strip('\t ;,"') or text[0] == "#" or bool(_SEPARATOR_HINT.fullmatch(text))


def _table(lines: Iterator[Line], mark: str, columns: Sequence[int]) -> Iterator[tuple[str, str]]:
    begun = False
    title = None
    for number, text in lines:
        cells = _cells(text, mark)
        # With spaces between the columns, nothing shows where a phrase would end.
        if len(cells) == 2 or (len(cells) > 2 and mark != " "):
            begun = True
            # A word that is not translated yet gives no pair.
            left, right = (_cell_words(cells[at]) if at < len(cells) else [] for at in columns)
            yield from product(left, right)
        elif not begun and title is None:
            title = number, text
        else:
            raise _not_two_columns(*(title if title and not begun else (number, text)), mark)
    if title and not begun:
        raise _not_two_columns(*title, mark)


def _cells(text: str, mark: str) -> list[str]:
    if mark == " ":
        text = re.sub(r"(?<=\w[,;]) ", "", headword(text.partition(" # ")[0]))
        words = text.split() if text.count(" ") == 1 else _without_notes(text).split()
        return words if len(words) == 2 else [w for w in words if not _NUMBER.fullmatch(w)]
    cells = text.split(mark)
    if '"' in text and len(mark) == 1:
        # If it is not a spreadsheet's quoting, the quote is a word, or part of one.
        with suppress(csv.Error):
            cells = next(csv.reader([text], delimiter=mark, strict=True, skipinitialspace=True))
    return list(map(headword, cells))


def _cell_words(cell: str) -> list[str]:
    if cell.isalpha() or not cell:
        return [cell] * bool(cell)
    parts = _BETWEEN_SYNONYMS.split(_FILLER.sub(" ", _without_notes(cell)))
    return [word for part in parts for word in _synonyms(part)] or [cell]


def _not_two_columns(number: int, text: str, mark: str) -> PackedError:
    between = {"\t": "a tab", " ": "a space"}.get(mark, repr(mark))
    cause = f"{excerpt(text)} is not two columns, a word and its translation with {between} between"
    if mark == " " and len(text.split()) > 2:
        cause += "; phrases need tabs between the columns"
    return PackedError("bad-dictionary", cause, line=number)


def _ding(lines: Iterator[Line]) -> Iterator[tuple[str, str]]:
    for number, text in lines:
        sides = headword(text).split(_DING)
        if len(sides) != 2:
            cause = f"{excerpt(text)} is not a Ding entry, which has '::' once, between its sides"
            raise PackedError("bad-dictionary", cause, line=number)
        left, right = (side.split("|") for side in sides)
        # Where the sides have unequal parts, only the first surely belong together.
        parts = len(left) if len(left) == len(right) else 1
        for first, second in zip(left[:parts], right, strict=False):
            yield from product(_synonyms(first), _synonyms(second))


def _synonyms(part: str) -> list[str]:
    texts = _without_notes(part).split(";")
    return [word for text in texts if (word := " ".join(_FILLER.sub(" ", text).split()))]


def _without_notes(text: str) -> str:
    for _ in range(_NOTE_DEPTH):
        text, found = _NOTE.subn("", text)
        if not found:
            break
    return text
