"""One pair's word links, as in the Pharaoh format: `0-0 1-2`, from 0, source word first."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from packedfmt._base.errors import PackedError, UsageError, excerpt
from packedfmt._base.memo import Memo

Link = tuple[int, int]

#: A number that no one would take for a word's.
FRACTION = r"[-+]?(?:[0-9]*[.,][0-9]+(?:[eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)"
SCORE = rf"(?:{FRACTION}|[-+]?[0-9]+)"
POSSIBLE = re.compile(r"[0-9](?:[pP?][0-9]|-[pP]\b)")

_PLAIN_LINK = re.compile(r"([0-9]{1,18})-([0-9]{1,18})")
_LINK = re.compile(
    rf"([0-9]{{1,18}})[-sSpP?]([0-9]{{1,18}})(?:-[sSpP])?(?:[:/]{SCORE}|-{FRACTION})?"
)
_LAST_SCORES = re.compile(
    rf"(?:(?:\t|\|\|\|) *+{SCORE} *+|(?:^|[ ;,]){FRACTION}|\t|\|\|\|){{1,8}}$"
)
_LONGEST_SCORES = 200
# With fewer, a slip of the finger often looks like a habit.
_LINKS_TO_JUDGE_A_LINE = 3
# A misreading is named if it leaves at most one in so many of the faulty lines unexplained.
_FAULTY_LINES_A_SLIP = 4


@dataclass(frozen=True)
class LinkOptions:
    """How the user says that a file of links is to be read. None leaves it to the format."""

    links_from: int | None = None
    swap_links: bool = False
    possible_links: str | None = None

    def __post_init__(self) -> None:
        if self.links_from not in (None, 0, 1):
            raise UsageError(f"links count from 0 or 1, not from {self.links_from!r}")
        if self.possible_links not in (None, "keep", "drop"):
            raise UsageError(f"possible links are to 'keep' or 'drop', not {self.possible_links!r}")

    def check_has_file(self, path: object, flag: str) -> None:
        if path is None and self != LinkOptions():
            raise UsageError(f"--links-from, --swap-links and --possible-links go with {flag}")


class Numbering(NamedTuple):
    """How a file's links name words: the first word's number, and whether the target is first."""

    base: int = 0
    swapped: bool = False

    def read(self, links: list[Link]) -> list[Link]:
        """The file's links as they are used: from 0, source word first."""
        if base := self.base:
            links = [(i - base, j - base) for i, j in links]
        return [(j, i) for i, j in links] if self.swapped else links

    def written(self, link: Link) -> Link:
        i, j = link[::-1] if self.swapped else link
        return i + self.base, j + self.base

    def others(self) -> list[Numbering]:
        """The three ways in which this one may be wrong, the simplest first."""
        base, swapped = 1 - self.base, not self.swapped
        return [
            Numbering(base, self.swapped),
            Numbering(self.base, swapped),
            Numbering(base, swapped),
        ]

    def against(self, assumed: Numbering) -> tuple[str, str]:
        """What links look like that have this numbering instead, and the flags that read them."""
        looks, flags = [], []
        if self.base != assumed.base:
            looks.append(f"{self.base}-based")
            flags.append(f"give --links-from {self.base}")
        if self.swapped != assumed.swapped:
            looks.append("swapped (target word first)" if self.swapped else "not swapped")
            flags.append("give --swap-links" if self.swapped else "leave out --swap-links")
        return "both " * (len(looks) > 1) + " and ".join(looks), " and ".join(flags)


def _plain_link(text: str) -> Link:
    if match := _PLAIN_LINK.fullmatch(text):
        return int(match[1]), int(match[2])
    raise PackedError("bad-link", f"{excerpt(text)} is not a link such as 0-2")


_plain_links = Memo(_plain_link, len)


def parse_links(line: str, keep_possible: bool = True) -> list[Link]:
    """A line's links as it numbers them, without their scores."""
    try:
        return list(map(_plain_links.__getitem__, line.split()))
    except PackedError:
        line = line.rstrip()
    if scores := _LAST_SCORES.search(line, max(0, len(line) - _LONGEST_SCORES)):
        line = line[: scores.start()]
    links = []
    for text in line.split():
        match = _LINK.fullmatch(text)
        link = (int(match[1]), int(match[2])) if match else _plain_link(text)
        if keep_possible or not POSSIBLE.search(text):
            links.append(link)
    return links


def format_links(links: Sequence[Link]) -> str:
    return " ".join([f"{i}-{j}" for i, j in links])


class Alignment(NamedTuple):
    """A sentence pair's links, from 0, beside the numbers of words that they may name."""

    links: Sequence[Link]
    source_words: int
    target_words: int
    numbering: Numbering = Numbering()

    def stray(self) -> Link | None:
        """The first link that names no word."""
        links, left, right, _ = self
        for i, j in links:
            if not (0 <= i < left and 0 <= j < right):
                return i, j
        return None

    def renumbered(self, numbering: Numbering) -> Alignment:
        """The same line of the file, read in another way."""
        links = numbering.read(list(map(self.numbering.written, self.links)))
        return self._replace(links=links, numbering=numbering)


def out_of_range(faulty: Alignment, stray: Link, nearby: Sequence[Alignment]) -> PackedError:
    """The error for a stray link, with the misreading that explains the links `nearby`, if any."""
    assumed = faulty.numbering
    i, j = assumed.written(stray)
    cause = (
        f"the link {i}-{j} is out of range: the source has {faulty.source_words:,} "
        f"words and the target {faulty.target_words:,}, counted from {assumed.base}"
    )
    if found := [numbering.against(assumed) for numbering in _fitting(nearby, assumed)]:
        looks, flags = (" or ".join(parts) for parts in zip(*found, strict=True))
        count = sum(len(alignment.links) for alignment in nearby)
        cause += f" (to change that, {flags}); the links look {looks}, judging by {count:,} of them"
    elif len(faulty.links) >= _LINKS_TO_JUDGE_A_LINE and (fitting := _fitting([faulty], assumed)):
        looks = " or ".join(numbering.against(assumed)[0] for numbering in fitting)
        cause += f"; the links of this line look {looks}, but not those around it"
    return PackedError("link-out-of-range", cause)


def _fitting(alignments: Sequence[Alignment], assumed: Numbering) -> list[Numbering]:
    def faulty(numbering: Numbering) -> int:
        return sum(bool(alignment.renumbered(numbering).stray()) for alignment in alignments)

    counts = {numbering: faulty(numbering) for numbering in assumed.others()}
    fewest, so_far = min(counts.values()), faulty(assumed)
    if not so_far or fewest * _FAULTY_LINES_A_SLIP > so_far:
        return []
    *simple, both = counts
    return [numbering for numbering in simple if counts[numbering] == fewest] or [both]
