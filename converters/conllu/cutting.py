"""A CoNLL-U file as sentences, still unparsed."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Sequence
from itertools import chain

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, over_limit
from packedfmt._base.input import InputFile
from packedfmt._base.limits import MAX_CONTEXTS, MAX_STRING_BYTES
from packedfmt.structures.treebanks import Passage

from .columns import COLUMNS, DECLARATION, declared_columns, unquoted

MAX_SENTENCE_CHARACTERS = MAX_STRING_BYTES
# Words, multiword tokens, empty nodes and comments.
MAX_SENTENCE_LINES = 8 * MAX_CONTEXTS

_WORD_LINE = re.compile(r"^[^#]", re.MULTILINE)
# A comment's kind is what stands before its number or value: `sentence` in `# sentence 12`.
_COMMENT_KIND = re.compile(r"^#[# \t]*+([^\n=:0-9]*)", re.MULTILINE)
_SENTENCE_COMMENT = re.compile(r"^#[ \t]*(sent_id|text|parallel_id)[ \t]*=", re.MULTILINE)
_OF_DOCUMENTS = ("newdoc", "newpar", "global.", "meta")
_MOST_WAITING = 16
_MULTIWORD = re.compile(r"\n([0-9]{1,9})-([0-9]{1,9})\t")
_UNLABELLED_WORD = re.compile(r"^[0-9]+\t(?:[^\t\n]*\t){5}[1-9][0-9]*\t_(?:\t|$)", re.MULTILINE)


def cut(file: InputFile) -> Iterator[Passage]:
    """The runs of lines between blank ones, but for comments that belong to no sentence.

    A sentence without words keeps its place: to pass over it would pair all later ones with the
    wrong translation.
    """
    previous = declaration = ""
    waiting: list[Passage] = []
    for block in _blocks(file):
        text = block.text
        if DECLARATION in text and (names := declared_columns(text, block.line)):
            declaration = "" if names == COLUMNS else f"\n# {DECLARATION} = {' '.join(names)}"
        if text.startswith("#", text.rfind("\n") + 1) and not _WORD_LINE.search(text):
            waiting.append(block)
            if len(waiting) > _MOST_WAITING:
                yield from _wordless([waiting.pop(0)], previous, "", file.label)
            continue
        if waiting:
            yield from _wordless(waiting, previous, text, file.label)
            waiting = []
        # Each passage is parsed on its own. At its end, the comment moves no line.
        yield block._replace(text=text + declaration) if declaration else block
        if not previous and not declaration:
            _check_labelled(block, file.label)
        previous = text
    yield from _wordless(waiting, previous, "", file.label)


def multiword_tokens(text: str) -> list[range]:
    """The nodes of each multiword token in a passage. One in another format has none."""
    return [range(int(first) - 1, int(last)) for first, last in _MULTIWORD.findall(f"\n{text}")]


def _blocks(file: InputFile) -> Iterator[Passage]:
    lines: list[str] = []
    characters = 0
    for number, line in enumerate(chain(text_lines(file), [""]), 1):
        if line and not line.isspace():
            lines.append(line)
            characters += len(line)
            if characters > MAX_SENTENCE_CHARACTERS or len(lines) > MAX_SENTENCE_LINES:
                raise _too_long(lines).locate(line=number + 1 - len(lines))
        elif lines:
            text = "\n".join(lines)
            yield Passage(number - len(lines), unquoted(text) if '"' in text else text)
            lines, characters = [], 0


def _too_long(lines: Sequence[str]) -> PackedError:
    if len(lines) > MAX_SENTENCE_LINES:
        return over_limit("lines in a sentence", None, MAX_SENTENCE_LINES)
    return over_limit("characters in a sentence", None, MAX_SENTENCE_CHARACTERS)


def _wordless(blocks: Sequence[Passage], before: str, after: str, path: str) -> Iterator[Passage]:
    """Those blocks of comments that stand for a sentence, judging by the sentences around."""
    usual = _comment_kinds(before) | _comment_kinds(after)
    for block in blocks:
        kinds = _comment_kinds(block.text)
        if _SENTENCE_COMMENT.search(block.text) or kinds & usual:
            yield block
        elif kinds and usual.isdisjoint(("sent_id", "text")) and (usual or (before and after)):
            cause = "these comments have no words and are not counted as a sentence"
            advice = "if they stand for one, all later sentences are out of step"
            warnings.warn(f"{path}:{block.line}: {cause}; {advice}", stacklevel=1)


def _comment_kinds(text: str) -> set[str]:
    kinds = {kind.strip() for kind in _COMMENT_KIND.findall(text)}
    return {kind for kind in kinds if not kind.startswith(_OF_DOCUMENTS)}


def _check_labelled(first: Passage, path: str) -> None:
    words = len(_WORD_LINE.findall(first.text)) - len(multiword_tokens(first.text))
    if words > 1 and len(_UNLABELLED_WORD.findall(first.text)) == words - 1:
        cause = "every DEPREL of the first sentence is '_', so the file looks unparsed"
        warnings.warn(f"{path}:{first.line}: {cause}", stacklevel=1)
