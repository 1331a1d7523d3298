"""Bilingual dictionaries: a table of two columns, or the Ding format."""

from __future__ import annotations

import csv
import os
import re
import sys
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice, product

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, errors_in, excerpt, over_limit
from packedfmt._base.input import open_input

#: Each headword of either language, and its translations.
Dictionary = Mapping[str, Sequence[str]]

MAX_LINE = 2**16
MAX_WORD_PAIRS = 5_000_000

_Line = tuple[int, str]
_LINES_TO_JUDGE = 100
_DING = "::"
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


def _entries(lines: Iterator[_Line]) -> Iterator[tuple[str, str]]:
    lines = (line for line in lines if not _is_remark(line[1]))
    start = list(islice(lines, _LINES_TO_JUDGE))
    # The mark that most lines have. Of equals, the first is the least likely within a word.
    mark = max(("\t", _DING, ";", ","), key=lambda m: sum(m in text for _, text in start))
    lines = chain(start, lines)
    return _ding(lines) if mark == _DING else _table(lines, mark)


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


def _table(lines: Iterator[_Line], mark: str) -> Iterator[tuple[str, str]]:
    begun = False
    title = None
    for number, text in lines:
        cells = [word for cell in _cells(text, mark) if (word := headword(cell))]
        if len(cells) == 2:
            begun = True
            yield cells[0], cells[1]
        elif len(cells) == 1 and mark in text:
            continue  # A word that is not translated yet.
        elif len(cells) == 1 and not begun and title is None:
            title = number, text
        else:
            raise _not_two_columns(*(title if title and not begun else (number, text)), mark)
    if title and not begun:
        raise _not_two_columns(*title, mark)


def _cells(text: str, mark: str) -> list[str]:
    if '"' in text:
        try:
            return next(csv.reader([text], delimiter=mark, strict=True, skipinitialspace=True))
        except csv.Error:
            pass  # Not a spreadsheet's quoting: the quote is a word, or part of one.
    return text.split(mark)


def _not_two_columns(number: int, text: str, mark: str) -> PackedError:
    between = "a tab" if mark == "\t" else repr(mark)
    cause = f"{excerpt(text)} is not two columns, a word and its translation with {between} between"
    if text.count(mark) > 1:
        cause += "; remove the other columns"
    return PackedError("bad-dictionary", cause, line=number)


def _ding(lines: Iterator[_Line]) -> Iterator[tuple[str, str]]:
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
    for _ in range(_NOTE_DEPTH):
        part, found = _NOTE.subn("", part)
        if not found:
            break
    return [word for text in part.split(";") if (word := " ".join(_FILLER.sub(" ", text).split()))]
