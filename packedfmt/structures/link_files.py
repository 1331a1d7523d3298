"""Files of links, pair by pair: the Pharaoh format, the NAACL format and GIZA++'s A3."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple, Self

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, errors_in, excerpt, over_limit
from packedfmt._base.input import InputFile

from .links import POSSIBLE, SCORE, Link, LinkOptions, Numbering, parse_links
from .pairing import LinkLines

#: A NAACL file has no line for a pair without links, so a wrong number could mean any number.
MAX_UNLINKED_PAIRS = 100_000

_Lines = Iterator[tuple[int, str]]
_N = r"([0-9]{1,18})"
_NUMBERED = re.compile(rf"\s*{_N}(?:[:.)]?(?:\s*\|\|\||\s|$)|[,;])")
_NAACL = re.compile(rf"\s*{_N}\s+{_N}\s+{_N}(?:\s+([SPsp]))?(?:\s+{SCORE})?\s*")
_A3_HEADER = re.compile(
    rf"#\s*Sentence\spair\s\({_N}\)\ssource\slength\s{_N}\starget\slength\s{_N}"
)
_A3_WORD = re.compile(r"\s*+(\S++)\s++\(\{((?:\s*+[0-9]{1,18}+(?![0-9]))*+)\s*+\}\)")
_NAMED = re.compile(r"[^\t]*[^\W\d_sSpP][^\t]*\t\s*[0-9]+[-?sSpP][0-9]")


class LinkLine(NamedTuple):
    """One pair's links, not yet parsed."""

    text: str
    #: Where it stands in its file.
    line: int | None = None
    numbering: Numbering = Numbering()
    keep_possible: bool = True
    #: The source and the target words that the aligner saw, if the file has them.
    words: tuple[list[str], list[str]] | None = None

    @classmethod
    def of(cls, entry: str, pair: int, options: LinkOptions) -> Self:
        """From what `LinkFile.entries` gave for the pair with this number."""
        keep, swapped = options.possible_links != "drop", options.swap_links
        if "\n" not in entry:
            return cls(entry, pair, Numbering(options.links_from or 0, swapped), keep)
        text, line, base, *sides = entry.split("\n")
        words = (sides[swapped].split(), sides[not swapped].split()) if sides else None
        return cls(text, int(line), Numbering(int(base), swapped), keep, words)

    def links(self) -> list[Link]:
        """The links, from 0 and source word first."""
        return self.numbering.read(parse_links(self.text, self.keep_possible))

    def check_lengths(self, source: int, target: int) -> None:
        """Refuse links that were made for sentences of other lengths."""
        if self.words is None or (seen := tuple(map(len, self.words))) == (source, target):
            return
        cause = (
            f"the aligner saw {seen[0]:,} source and {seen[1]:,} target words, "
            f"but the trees have {source:,} and {target:,}; "
        )
        if seen == (target, source):
            looks, flags = self.numbering.others()[1].against(self.numbering)
            cause += f"the links look {looks}, so {flags}"
        else:
            cause += "align the trees' own words, and not the surface tokens"
        raise PackedError("bad-link", cause)


class LinkFile:
    """The links of each pair in turn. The content shows the format."""

    def __init__(self, file: InputFile, options: LinkOptions) -> None:
        self.label, self.options = file.label, options
        self._file = file
        self._open_ended = self._is_padded = False

    def entries(self) -> Iterator[str]:
        """A string for each pair, which is cheap to store and send. `LinkLine.of` reads it."""
        unasked = self.options.possible_links is None
        with errors_in(self.label):
            for pair, entry in enumerate(self._entries(), 1):
                if unasked and ("p" in entry or "?" in entry or "P" in entry):
                    line = LinkLine.of(entry, pair, self.options)
                    if POSSIBLE.search(line.text):
                        unasked = False
                        self._warn_of_possible(line)
                yield entry

    def lines(self) -> LinkLines:
        """The entries, as pairing takes them."""
        return LinkLines(self.label, self.entries(), self.after_end, lambda: self._open_ended)

    def after_end(self) -> str | None:
        """The entry of a pair beyond the file's end, if its format omits pairs without links."""
        if self._open_ended and not self._is_padded:
            self._is_padded = True
            cause = "ends before the trees do, so the last pairs have no links"
            warnings.warn(f"{self.label}: {cause}", stacklevel=1)
        return "" if self._open_ended else None

    def _entries(self) -> Iterator[str]:
        lines: _Lines = enumerate(map(_unquoted, text_lines(self._file)), 1)
        number, first = 0, ""
        for number, first in lines:  # noqa: B007
            if first.strip():
                break
        blank = ((before, "") for before in range(1, number))
        lines = chain(blank, [(number, first)] if number else [], lines)
        base = self.options.links_from
        if _A3_HEADER.match(first):
            return _a3(lines)
        if _NAACL.fullmatch(first):
            self._open_ended = True
            return _naacl(lines, 1 if base is None else base)
        if _NUMBERED.match(first):
            return (_entry(text, number, base or 0) for number, text in _without_numbers(lines))
        if first.count("|||") > 1:
            # fast_align repeats the two sentences before their links.
            lines = ((number, text.split("|||", 2)[-1]) for number, text in lines)
        elif _NAMED.match(first):
            cause = f"{excerpt(first)} has a column before its links; keep them alone, by `cut -f2`"
            raise PackedError("bad-link", cause, line=number)
        return (text for _, text in lines)

    def _warn_of_possible(self, line: LinkLine) -> None:
        cause = "links marked as only possible are used like the sure ones"
        advice = "choose with --possible-links keep or --possible-links drop"
        warnings.warn(f"{self.label}:{line.line}: {cause}; {advice}", stacklevel=1)


def _entry(links: str, line: int, base: int, *sentences: str) -> str:
    """An entry that says more than a line of the Pharaoh format does."""
    return "\n".join([links, str(line), str(base), *sentences]) if links.strip() else ""


def _unquoted(text: str) -> str:
    """A line without the quotes that a spreadsheet put round its cells."""
    if '"' in text and "({" not in text and any(map(str.isdigit, text)):
        return "\t".join(cell.strip('"') for cell in text.split("\t"))
    return text


def _without_numbers(lines: _Lines) -> _Lines:
    due = None
    for number, text in lines:
        if match := _NUMBERED.match(text):
            _check_order(int(match[1]), due, number)
            due, text = int(match[1]) + 1, text[match.end() :]
        elif text.strip():
            cause = f"{excerpt(text)} lacks the pair's number, which the lines before it have"
            raise PackedError("bad-link", cause, line=number)
        else:
            continue
        yield number, text


def _check_order(pair: int, due: int | None, line: int) -> None:
    if due is not None and pair != due:
        cause = f"these are the links of pair {pair}, where those of pair {due} are due"
        raise PackedError("bad-link", f"{cause}; every pair needs its entry, in order", line=line)


def _naacl(lines: _Lines, base: int) -> Iterator[str]:
    """A link a line, in any order: the pair, two words, S or P, and a confidence."""
    pairs: dict[int, tuple[int, list[str]]] = {}
    for number, text in lines:
        if match := _NAACL.fullmatch(text):
            _, links = pairs.setdefault(int(match[1]), (number, []))
            # Word 0 is NULL, which says that the other has no link.
            if min(int(match[2]), int(match[3])) >= base:
                links.append(f"{match[2]}{'p' if match[4] in ('P', 'p') else '-'}{match[3]}")
        elif text.strip():
            cause = f"{excerpt(text)} is not a link in the NAACL format, such as '1 2 3 S'"
            raise PackedError("bad-link", cause, line=number)
    last = max(pairs)
    if last - len(pairs) > MAX_UNLINKED_PAIRS:
        error = over_limit("pairs without a line", last - len(pairs), MAX_UNLINKED_PAIRS)
        raise error.locate(line=pairs[last][0])
    for pair in range(min(1, *pairs), last + 1):
        line, links = pairs.get(pair, (0, []))
        yield _entry(" ".join(links), line, base)


def _a3(lines: _Lines) -> Iterator[str]:
    """Three lines a pair: a header, the target words, and the source words with their links."""
    due = None
    for number, text in lines:
        if not text.strip():
            continue
        if not (header := _A3_HEADER.match(text)):
            cause = f"{excerpt(text)} is not the '# Sentence pair' line of GIZA++'s A3 format"
            raise PackedError("bad-link", cause, line=number)
        _check_order(int(header[1]), due, number)
        due = int(header[1]) + 1
        (_, target), (number, source) = next(lines, (number, "")), next(lines, (number, ""))
        entries = _a3_words(source)[1:]  # The first is NULL.
        words = [word for word, _ in entries], target.split()
        if (len(words[0]), len(words[1])) != (int(header[2]), int(header[3])):
            cause = (
                f"pair {header[1]} lacks the {header[2]} source words, each as in 'dog ({{ 2 }})'"
            )
            cause += f", or the {header[3]} target words that its first line promises"
            raise PackedError("bad-link", cause, line=number)
        links = (f"{i}-{j}" for i, (_, linked) in enumerate(entries, 1) for j in linked.split())
        yield _entry(" ".join(links), number, 1, " ".join(words[0]), target)


def _a3_words(text: str) -> list[tuple[str, str]]:
    words, at = [], 0
    while match := _A3_WORD.match(text, at):
        words.append((match[1], match[2]))
        at = match.end()
    return [] if text[at:].strip() else words
