"""Telling the formats of MRSs apart by their content."""

from __future__ import annotations

import re
from collections.abc import Iterator

from packedfmt._base.decoding import sniff_text
from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.input import InputFile, RawInput
from packedfmt.structures.mrs import Mrs
from packedfmt.structures.treebanks import Passage

from .items import FAILED, simplemrs_items, starts_simplemrs
from .markup import JSON, MRX, NULL, decode_markup, markup_items, starts_markup
from .profiles import profile_items, split_item_id, starts_profile
from .reading import decode

_HEAD_BYTES = 2**16
_UNDECIDED = re.compile(r"[\s\[]*+(?:nu?l?)?|\d++@?-?\d*+")
_JSON = re.compile(rf"[\s\[]*+(?:\{{|{NULL})")


def recognizes(head: str) -> bool:
    """Say whether a file holds MRSs, even if broken.

    Args:
        head: The start of its text.

    Returns:
        Whether it starts as SimpleMRS, ACE's output, MRS JSON, MRX or a part of a profile does.

    Examples:
        >>> recognizes("[ TOP: h1"), recognizes("SENT: It rains."), recognizes("(S")
        (True, True, False)
    """
    return starts_simplemrs(head) or starts_markup(head) or starts_profile(head)


def cut(file: InputFile) -> Iterator[Passage]:
    """Find the MRS of each sentence, in any format that `recognizes` knows.

    Args:
        file: A binary file.

    Yields:
        Each MRS's first line number and its text. A sentence without a parse keeps its place,
        with a passage that `parse` refuses.

    Raises:
        PackedError: The brackets do not match, other text stands between, or an MRS is too long.

    Examples:
        >>> from io import BytesIO
        >>> list(cut(BytesIO(b"; Empty.\\n[ RELS: < > ]")))
        [Passage(line=2, text='[ RELS: < > ]', path=None)]
    """
    if not isinstance(file, InputFile):
        file = InputFile(RawInput(file, owned=False), "<input>", rereadable=False)
    head = _head(file)
    if starts_profile(head):
        yield from profile_items(file)
    elif _JSON.match(head):
        yield from markup_items(file, JSON)
    elif head.lstrip().startswith("<"):
        yield from markup_items(file, MRX)
    else:
        yield from simplemrs_items(file)


def decode_passage(passage: Passage) -> Mrs:
    """The MRS of a passage that `cut` gave."""
    line, (text, _) = passage.line, split_item_id(passage.text)
    if text == NULL or text.startswith(FAILED):
        name = "this item" if text == NULL else excerpt(text.removeprefix(FAILED).strip())
        cause = f"expected an MRS, but {name} has none; the sentence failed to parse"
        raise PackedError("empty-sentence", cause, line=line)
    return decode_markup(text, line) if text.startswith(("{", "<")) else decode(text, line)


def _head(file: InputFile) -> str:
    """Of a pipe, no more than tells the format: its writer may wait for an answer."""
    size = _HEAD_BYTES if file.rereadable else 4
    while True:
        text = sniff_text(data := file.head(size))
        if len(data) < size or size >= _HEAD_BYTES or not _UNDECIDED.fullmatch(text):
            return text
        size += max(4, size // 8)
