"""The items of a text in SimpleMRS: each MRS or, in ACE's output, each sentence's first reading."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from packedfmt._base.decoding import sniff_text, text_lines
from packedfmt._base.errors import PackedError, excerpt, over_limit
from packedfmt._base.input import InputFile
from packedfmt.structures.treebanks import Passage

from .reading import MAX_CHARACTERS, OPENING, TOKEN, MrsToken

#: What starts the passage of an item without an MRS. The item's sentence or name follows.
FAILED = "SKIP:"

_SENTENCE = "SENT:"
_SKIPPED = re.compile(r"(?:\s|[#;][^\r\n]*+|(?:NOTE|WARNING|ERROR):[^\r\n]*+)*+")
# ACE ends each sentence with so many blank lines.
_GAP = 2
_LOOK_AHEAD_BYTES = 2**20
_HAS_GAP = re.compile(r"\n[ \t\r]*+\n[ \t\r]*+\n\s*+\S")
_FIRST_TAKEN = (
    "two blank lines end each group of MRSs, as in ACE's output, so only the first reading of "
    "each group is taken; to take every MRS, remove the blank lines"
)
_EACH_TAKEN = (
    "each MRS counts as a sentence, though two blank lines end a group of several here; "
    "if those are readings of one sentence, keep ACE's SENT: lines, or run it with -1"
)
_PLACE_LOST = "a sentence without a parse may be missing before this one; keep ACE's SKIP: lines"


class _OutputLine(NamedTuple):
    """An MRS or a line that names a sentence. With no text, it is the end of the file."""

    passage: Passage
    #: The blank lines since the entry before.
    gap: int


def starts_simplemrs(head: str) -> bool:
    start = _past_skipped(head, 0)
    return head.startswith((_SENTENCE, FAILED), start) or bool(OPENING.match(head, start))


def simplemrs_items(file: InputFile) -> Iterator[Passage]:
    """Each item, as soon as it has been read."""
    # A pipe's writer may wait for the answer to its first item.
    grouped = file.rereadable and _looks_grouped(file.head(_LOOK_AHEAD_BYTES))
    sentence: Passage | None = None
    named, readings, said = False, 0, set()

    def warn(line: int, cause: str) -> None:
        if cause not in said:
            said.add(cause)
            warnings.warn(f"{file.label}:{line}: {cause}", stacklevel=1)

    for passage, gap in _entries(text_lines(file, MAX_CHARACTERS)):
        line, text, _ = passage
        if not text.endswith("]") or text.startswith((_SENTENCE, FAILED)):
            if sentence and (gap or sentence.text != text):
                yield sentence
            sentence, named, readings = None, text.startswith(_SENTENCE), 0
            if named:
                sentence = Passage(line, FAILED + text.removeprefix(_SENTENCE))
            elif text:
                yield passage
            continue
        if gap >= _GAP and not sentence:
            if readings > 1 and not (named or grouped):
                warn(line, _EACH_TAKEN)
            if grouped and readings and gap >= 2 * _GAP:
                warn(line, _PLACE_LOST)
            named, readings = False, 0
        sentence, readings = None, readings + 1
        if readings == 1 or not (named or grouped):
            yield passage
        elif not named:
            warn(line, _FIRST_TAKEN)


def _looks_grouped(head: bytes) -> bool:
    """Whether the file is laid out as by ACE: no blank lines but those that end each sentence."""
    if not _HAS_GAP.search(text := sniff_text(head)):
        return False
    entries: list[_OutputLine] = []
    with suppress(PackedError):  # The head may end within an MRS, and a fault is reported later.
        entries += _entries(text.removesuffix("\n").split("\n"))
    gaps = {gap for passage, gap in entries[1:] if passage.text}
    ends_so = len(head) == _LOOK_AHEAD_BYTES or any(gap for _, gap in entries[-1:])
    return ends_so and _GAP in gaps and not any(gap % _GAP for gap in gaps)


def _entries(text: Iterable[str]) -> Iterator[_OutputLine]:
    lines: list[str] = []
    first = depth = size = gap = number = 0
    for number, line in enumerate(text, 1):
        names_sentence = line.lstrip().startswith((_SENTENCE, FAILED))
        if depth and (names_sentence or OPENING.match(line)):
            cause = f"this MRS lacks a ']' before the next one starts, on line {number}"
            raise PackedError("bad-mrs", cause, line=first)
        if names_sentence:
            yield _OutputLine(Passage(number, line.strip()), gap)
            gap = 0
            continue
        gap += not (depth or line.strip())
        start = at = 0
        while token := TOKEN.search(line, at if depth else _past_skipped(line, at)):
            at = token.end()
            if token[0] == '"':
                raise MrsToken('"', number, at).error("this string does not end on its line")
            if not depth:
                first, start, size = number, token.start(), 0
                if token[0] != "[":
                    cause = f"expected an MRS, but found {excerpt(line[start:], 30)}"
                    raise MrsToken(token[0], number, start + 1).error(cause)
            depth += (token[0] == "[") - (token[0] == "]")
            if not depth:
                # The padding keeps columns true.
                yield _OutputLine(
                    Passage(first, "\n".join([*lines, " " * start + line[start:at]])), gap
                )
                lines, gap = [], 0
        if depth:
            lines.append(" " * start + line[start:])
            size += len(line) + 1
            if size > MAX_CHARACTERS:
                raise over_limit("characters in an MRS", None, MAX_CHARACTERS).locate(line=first)
    if depth:
        raise PackedError("truncated", "the file ends within this MRS; it lacks a ']'", line=first)
    yield _OutputLine(Passage(number, ""), gap)


def _past_skipped(text: str, start: int) -> int:
    found = _SKIPPED.match(text, start)
    return found.end() if found else start
