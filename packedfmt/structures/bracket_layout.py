"""What is no part of a bracketed tree: comments, and the white space that only lays it out."""

from __future__ import annotations

import re
import warnings
from itertools import accumulate

from packedfmt._base.errors import PackedError, excerpt

#: A comment's sign that touches a tree may be a separator, so it may not hide a bracket.
LINE_COMMENT = re.compile(r"[#%;](?!(?<=\).).*\()|(?=//)(?!(?<=\)).*\()")
# The comments of CorpusSearch, which may have many lines.
_BLOCK_ENDS = {"/*": "*/", "/~*": "*~/", "<+": "+>"}
_BLOCK_START = re.compile("|".join(map(re.escape, _BLOCK_ENDS)))
_BLOCKS = "|".join(f"(?s:{re.escape(a)}.*?{re.escape(b)})" for a, b in _BLOCK_ENDS.items())
#: All that may stand before a file's first tree.
LEADING_COMMENTS = re.compile(rf"(?:\s|(?:{LINE_COMMENT.pattern})[^\r\n]*+|{_BLOCKS})*+")

_COMMENT_LINE = re.compile(r"\s*+(?:(?P<block>/~?\*(?!\S*\)))|[#%;]|//)")
_LAST_WORD = re.compile(r"[^\s()]++\s*+\)|[^\s()\[]++\s*+\[[^\]]*=")
_UNICODE_SPACE = re.compile("[\x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000]")
_SPACES = re.compile(r"(?P<category>\([^\s()]++)?(?P<run>\s++)")
_ASCII_SPACE = re.compile(r"\s", re.ASCII)
_ONLY_WORD = re.compile(r"[^\s()]++\)", re.ASCII)
# Web pages indent with no-break spaces, so a word neither starts nor ends with one of those.
_AT_WORD_EDGES = "".join(map(chr, [0x1680, *range(0x2000, 0x200B), 0x205F, 0x3000]))


class Comments:
    """Finds the comments of one text, line by line.

    Within a tree, a comment's sign may also be a word. Such a line draws a warning that says how
    it was read, if the text has a `label`.
    """

    def __init__(self, label: str | None) -> None:
        self._label = label
        self._warned: set[bool] = set()
        #: What will end the comment of several lines that is open, if one is.
        self.block_end = ""
        self._block_line = 0

    def line_start(self, line: str, number: int, previous: str | None) -> int:
        """Where to start reading. `previous` is the latest token of an open tree, if one is."""
        if self.block_end:
            return self._past_block(line, 0)
        if previous in (None, "(") or not (found := _COMMENT_LINE.match(line)):
            return 0
        if found["block"]:
            return self.past(line, number, found.start("block")) or 0
        text = line.strip()
        if (word := _LAST_WORD.match(text)) and (previous != ")" or word[0].endswith("=")):
            return 0
        depths = list(accumulate((c == "(") - (c == ")") for c in text))
        is_phrase = len(text.split()) > 1 or (previous == ")" and len(text) > 1)
        is_comment = is_phrase and depths[-1] == min(depths) == 0
        if self._label is not None and is_comment not in self._warned:
            self._warned.add(is_comment)
            how = "passed over as a comment" if is_comment else "read as part of it"
            cause = f"{excerpt(text, 30)} stands inside a tree, and is {how}, as are later lines "
            cause += "like it; put comments between trees, and no such word first on its line"
            warnings.warn(f"{self._label}:{number}: {cause}", stacklevel=1)
        return len(line) if is_comment else 0

    def past(self, line: str, number: int, start: int) -> int | None:
        """Where to read on, if a comment starts at `start`."""
        if block := _BLOCK_START.match(line, start):
            self.block_end, self._block_line = _BLOCK_ENDS[block[0]], number
            return self._past_block(line, block.end())
        return len(line) if LINE_COMMENT.match(line, start) else None

    def finish(self) -> None:
        """Refuse a text that ends within a comment."""
        if self.block_end:
            cause = f"the comment that starts here lacks its {self.block_end!r}"
            raise PackedError("bad-tree", cause, line=self._block_line)

    def _past_block(self, line: str, start: int) -> int:
        if (end := line.find(self.block_end, start)) < 0:
            return len(line)
        end, self.block_end = end + len(self.block_end), ""
        return end


def with_ascii_layout(line: str, opening: str = "(", closing: str = ")") -> str:
    """The line, with an ASCII space for each Unicode space that is no part of a word.

    Args:
        line: A line of trees.
        opening: The brackets before which a space is layout.
        closing: The brackets after which it is.
    """
    if line.isascii() or not _UNICODE_SPACE.search(line):
        return line

    def spaces(found: re.Match[str]) -> str:
        category, run, (start, end) = found["category"] or "", found["run"], found.span("run")
        before, after = line[max(start - 1, 0) : start], line[end : end + 1]
        lead = tail = 0
        # An end of the line gives "", which is in every string.
        if before not in f"({closing}" and after not in opening:
            if category and after == ")":
                return found[0]
            if _ASCII_SPACE.search(run):
                lead = 0 if category else len(run) - len(run.lstrip(_AT_WORD_EDGES))
                tail = 0 if after == ")" else len(run) - len(run.rstrip(_AT_WORD_EDGES))
            elif after == ")":
                lead = len(run) - len(run.lstrip(_AT_WORD_EDGES))
            elif not (category and _ONLY_WORD.match(line, end)):
                return found[0]
        return category + run[:lead].ljust(len(run) - tail) + run[len(run) - tail :]

    return _SPACES.sub(spaces, line)
