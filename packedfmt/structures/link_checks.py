"""Whether links would fit their trees better if they were read in another way.

Rightly linked nodes tend to have equal labels, and linked heads. Each link votes for the reading
under which more of that holds, so no knowledge of the languages is needed.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from math import sqrt
from operator import eq
from typing import NamedTuple, Self

from .graph import NO_HEAD, Graph
from .link_files import LinkLine
from .links import Link, Numbering

#: The most pairs that are looked at, and the most that are looked through to find them.
PAIRS_TO_JUDGE = 200
PAIRS_TO_SEARCH = 2_000

# A reading's lead is in standard deviations of as many tossed coins as it has votes.
_LEAD_TO_WARN = 2.5
_LEAD_TO_GIVE_UP = -6.0
_LINES_WITHOUT_FIRST_WORD = 10
_OUT_OF_RANGE_VOTES = 3
_SIDES = {"the source": (True, False), "the target": (False, True), "both sides": (True, True)}


class LinkedSide(NamedTuple):
    """What tells of a link's ends: each node's head and labels, and the multiword tokens."""

    heads: Sequence[int]
    labels: Sequence[Sequence[object]]
    multiwords: Sequence[range] = ()

    @classmethod
    def of(cls, graph: Graph, multiwords: Sequence[range] = ()) -> Self:
        tags = [dict(features).get("upos") for features in graph.features]
        # One stop is like another, and a shift by one word often leads from one to the next.
        labels = [
            () if tag == "PUNCT" else ((word or "").lower()[:4], tag or object(), relation)
            for word, tag, relation in zip(graph.predicates, tags, graph.relations, strict=True)
        ]
        return cls(graph.heads, labels, multiwords)

    def tokens(self, surface: bool) -> list[Sequence[int]]:
        """The nodes that each number names, if multiword tokens count as one or not."""
        spans = {span.start: span for span in self.multiwords if span} if surface else {}
        tokens: list[Sequence[int]] = []
        node, end = 0, len(self.heads)
        while node < end:
            tokens.append(spans.get(node, (node,))[: end - node])
            node += len(tokens[-1])
        return tokens


class _Interpretation(NamedTuple):
    numbering: Numbering
    #: The sides on which surface tokens are counted.
    surface: str | None = None


@dataclass
class _Votes:
    pro: int = 0
    contra: int = 0

    @property
    def lead(self) -> float:
        return (self.pro - self.contra) / sqrt(self.pro + self.contra or 1)


class LinkCheck:
    """Weighs the first pairs of a file. Readings that are clearly worse drop out, to save time.

    `base_is_given` says that the user has chosen the first word's number, and need not be asked.
    """

    def __init__(self, base_is_given: bool = False) -> None:
        self._base_is_given = base_is_given
        self._assumed: Numbering | None = None
        self._votes: dict[_Interpretation, _Votes] = {}
        self._pairs = self._naming_first = 0
        #: Whether a link that was seen is out of range.
        self.strays = False

    def wants(self, has_multiwords: bool) -> bool:
        """Whether a pair could still change the verdict."""
        if self._assumed is None:
            return True
        is_open = any(has_multiwords or not reading.surface for reading in self._votes)
        return is_open and self._pairs < PAIRS_TO_JUDGE

    def add(self, line: LinkLine, source: LinkedSide, target: LinkedSide) -> None:
        if not (links := line.links()):
            return
        if self._assumed is None:
            self._assumed = line.numbering
            readings = [_Interpretation(numbering) for numbering in line.numbering.others()]
            readings += [_Interpretation(line.numbering, sides) for sides in _SIDES]
            self._votes = {reading: _Votes() for reading in readings}
        self._pairs += 1
        self._naming_first += any(0 in link for link in links)
        written = list(map(line.numbering.written, links))
        usual = _fits(links, source, target, None)
        self.strays |= None in usual
        for reading, votes in list(self._votes.items()):
            if reading.surface and not (source.multiwords or target.multiwords):
                continue
            fits = _fits(reading.numbering.read(written), source, target, reading.surface)
            for old, new in zip(usual, fits, strict=True):
                if old is None or new is None:
                    votes.pro += _OUT_OF_RANGE_VOTES * (new is not None)
                    votes.contra += _OUT_OF_RANGE_VOTES * (old is not None)
                else:
                    votes.pro += new > old
                    votes.contra += new < old
            if line.words and reading.numbering == line.numbering.others()[1]:
                straight = _shared(line.words[0], source) + _shared(line.words[1], target)
                crossed = _shared(line.words[0], target) + _shared(line.words[1], source)
                votes.pro += 2 * max(crossed - straight, 0)
                votes.contra += 2 * max(straight - crossed, 0)
            if votes.lead < _LEAD_TO_GIVE_UP:
                del self._votes[reading]

    def verdict(self) -> str | None:
        """What seems wrong with the links and how to mend it, if anything does."""
        if (assumed := self._assumed) is None:
            return None
        leading = [r for r, votes in self._votes.items() if votes.lead >= _LEAD_TO_WARN]
        # A link that counts from 1 cannot name word 0, so one that does rules that out.
        shifted = _Interpretation(Numbering(1, assumed.swapped))
        skips_first = assumed.base == 0 and self._naming_first * 50 <= self._pairs
        if (
            skips_first
            and not self._base_is_given
            and self._pairs >= _LINES_WITHOUT_FIRST_WORD
            and shifted in self._votes
            and self._votes[shifted].lead >= 0
        ):
            leading.append(shifted)
        if not leading:
            return None
        best = max(
            leading, key=lambda reading: self._votes[reading].pro - self._votes[reading].contra
        )
        basis = f"judging by {self._pairs:,} pair{'s' * (self._pairs != 1)}"
        if best.surface:
            return (
                f"the links look counted over the surface tokens of {best.surface}, {basis}: they "
                "fit better if a multiword token is one word; align the treebank's own words"
            )
        looks, flags = best.numbering.against(assumed)
        why = ", in which they miss word 0" * (best == shifted and skips_first)
        return f"the links look {looks}, {basis}{why}; to read them so, {flags}"


def _shared(words: Iterable[str], side: LinkedSide) -> int:
    return len({word.lower()[:4] for word in words} & {each[0] for each in side.labels if each})


def _fits(
    links: Sequence[Link], source: LinkedSide, target: LinkedSide, surface: str | None
) -> list[int | None]:
    """For each link, how much its ends have in common, or None if it is out of range."""
    left, right = map(LinkedSide.tokens, (source, target), _SIDES.get(surface or "", (False,) * 2))
    meant = [
        [(a, b) for a in left[i] for b in right[j]]
        if 0 <= i < len(left) and 0 <= j < len(right)
        else []
        for i, j in links
    ]
    linked = {(NO_HEAD, NO_HEAD), *(link for each in meant for link in each)}

    def fit(link: Link) -> int:
        a, b = link
        if not (source.labels[a] and target.labels[b]):
            return 0
        alike = sum(map(eq, source.labels[a], target.labels[b]))
        return int(alike) + ((source.heads[a], target.heads[b]) in linked)

    return [max(map(fit, each), default=None) for each in meant]
