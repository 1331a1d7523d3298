"""Word links in the Pharaoh format: `0-0 1-2`, from 0, source word first."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.memo import Memo

Link = tuple[int, int]

_LINK = re.compile(r"([0-9]{1,18})-([0-9]{1,18})")
# With fewer, a slip of the finger often looks like a habit.
_LINKS_TO_JUDGE_A_LINE = 3


def _link(text: str) -> Link:
    if match := _LINK.fullmatch(text):
        return int(match[1]), int(match[2])
    raise PackedError("bad-link", f"{excerpt(text)} is not a link such as 0-2")


_links = Memo(_link, len)


def parse_links(line: str) -> list[Link]:
    return list(map(_links.__getitem__, line.split()))


def format_links(links: Sequence[Link]) -> str:
    return " ".join([f"{i}-{j}" for i, j in links])


class Alignment(NamedTuple):
    """A sentence pair's links, beside the numbers of words that they may name."""

    links: Sequence[Link]
    source_words: int
    target_words: int

    def stray(self, base: int = 0, swapped: bool = False) -> Link | None:
        """The first link that names no word, if words count from `base`."""
        links, left, right = self
        if swapped:
            left, right = right, left
        for i, j in links:
            if not (0 <= i - base < left and 0 <= j - base < right):
                return i, j
        return None


def out_of_range(faulty: Alignment, stray: Link, nearby: Sequence[Alignment]) -> PackedError:
    """The error for a stray link, with the misreading that explains all links `nearby`, if any."""
    cause = (
        f"the link {stray[0]}-{stray[1]} is out of range: the source has {faulty.source_words:,} "
        f"words and the target {faulty.target_words:,}, counted from 0"
    )
    if look := _look(nearby):
        count = sum(len(alignment.links) for alignment in nearby)
        cause += f"; the links look {look}, judging by {count:,} of them"
    elif len(faulty.links) >= _LINKS_TO_JUDGE_A_LINE and (look := _look([faulty])):
        cause += f"; the links of this line look {look}, but not those around it"
    return PackedError("link-out-of-range", cause)


def _look(alignments: Sequence[Alignment]) -> str:
    def fits(base: int, swapped: bool) -> bool:
        return not any(alignment.stray(base, swapped) for alignment in alignments)

    one_based, swapped = "1-based", "swapped (target word first)"
    looks = [one_based] * fits(1, False) + [swapped] * fits(0, True)
    if not looks and fits(1, True):
        return f"both {one_based} and {swapped}"
    return " or ".join(looks)
