"""Finding a sentence's words in its text, which may case, join and contract them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

MAX_CONTRACTED = 4
# A text that has little to do with the words is given up in linear time.
_STEPS_A_WORD = 50


class WrittenToken(NamedTuple):
    """A stretch of the text, and the words that it stands for."""

    text: str
    words: range
    space_after: bool


def written_tokens(forms: Sequence[str], text: str) -> list[WrittenToken]:
    """The tokens of `text`, with the fewest that are not spelt as their word is.

    Spaces must be single. If the text cannot be matched, each word is a token.

    >>> [(t.text, len(t.words)) for t in written_tokens(["zu", "dem", "Zoo", "!"], "Zum Zoo!")]
    [('Zum', 2), ('Zoo', 1), ('!', 1)]
    """
    # A place is a number of words and a number of characters. Of equally cheap ones, the
    # furthest comes first.
    waiting = [(0, 0, 0, (0, 0))]
    before: dict[tuple[int, int], tuple[int, int]] = {}
    while waiting and len(before) <= _STEPS_A_WORD * len(forms):
        cost, words, characters, previous = heappop(waiting)
        if (place := (-words, -characters)) in before:
            continue
        before[place] = previous
        if place == (len(forms), len(text)):
            return _tokens(text, before, place)
        for price, word, end in _steps(forms, text, *place):
            heappush(waiting, (cost + price, -word, -end - (text[end : end + 1] == " "), place))
    return [WrittenToken(form, range(at, at + 1), True) for at, form in enumerate(forms)]


def _steps(
    forms: Sequence[str], text: str, word: int, start: int
) -> Iterator[tuple[int, int, int]]:
    """What each possible next token costs, and the word and the character at which it ends."""
    if word == len(forms):
        return
    end = start + len(forms[word])
    if end <= len(text) and text[start:end].lower() == forms[word].lower() and text[end - 1] != " ":
        yield 0, word + 1, end
    if start and text[start - 1 : start + 1].isalnum():
        return
    limit = space if (space := text.find(" ", start)) >= 0 else len(text)
    ends = [end for end in range(start + 1, limit) if not text[end - 1 : end + 1].isalnum()]
    for end in [*ends[:MAX_CONTRACTED], limit] if limit > start else ():
        for count in range(1, min(MAX_CONTRACTED, len(forms) - word) + 1):
            yield MAX_CONTRACTED + count**2, word + count, end


def _tokens(
    text: str, before: dict[tuple[int, int], tuple[int, int]], place: tuple[int, int]
) -> list[WrittenToken]:
    tokens = []
    while place != (0, 0):
        (last, end), place = place, before[place]
        written = text[place[1] : end]
        spaced = written.endswith(" ") or end == len(text)
        tokens.append(WrittenToken(written.rstrip(" "), range(place[0], last), spaced))
    return tokens[::-1]
