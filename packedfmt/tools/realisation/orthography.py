"""From words to text: the first capital, contractions and spaces, as the treebank has them."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import Any

from packedfmt.converters.conllu.tokens import MAX_CONTRACTED, written_tokens
from packedfmt.structures.graph import Graph

from .casing import first_word, folded, is_capital_of, tag_of

#: A token in lower case, its tag, and whether it is a quotation mark that closes.
_Token = tuple[str, str, bool]
_LEVELS = 10
_CACHED = 2**16
_tag = lru_cache(_CACHED)(tag_of)


def learn_orthography(graphs: Sequence[Graph]) -> dict[str, Any]:
    """What `Orthography` takes, fit for JSON."""
    gaps: Counter[tuple[tuple[_Token, _Token], bool]] = Counter()
    contracted: Counter[tuple[str, str]] = Counter()
    for graph in graphs:
        if not (graph.forms and graph.text):
            continue
        tokens = written_tokens(graph.forms, " ".join(graph.text.split()))
        tags = list(map(_tag, graph.features))
        for text, words, _ in tokens:
            if len(words) > 1:
                for key in _contraction_keys(graph.forms, tags, words.start, words.stop):
                    contracted[key, folded(text)] += 1
        described = _described([t.text for t in tokens], [tags[t.words.start] for t in tokens])
        gaps.update(zip(pairwise(described), (not t.space_after for t in tokens), strict=False))
    return {
        "capitals": _learn_capitals(graphs),
        "contractions": _learn_contractions(graphs, contracted),
        "joins": _learn_joins(gaps),
    }


class Orthography:
    """Writes words, which have the case that they have inside a sentence, as a sentence."""

    def __init__(self, learnt: dict[str, Any]) -> None:
        self._capitals: dict[str, str] | None = learnt["capitals"]
        self._contractions: dict[str, str] = dict(learnt["contractions"])
        self._starts = {key.partition("\t")[0] for key in self._contractions}
        self._joins: list[dict[str, bool]] = list(map(dict, learnt["joins"]))
        self._joined = lru_cache(_CACHED)(self._is_joined)

    def capitalised(self, forms: Sequence[str]) -> list[str]:
        forms = list(forms)
        if self._capitals is not None and (first := first_word(forms)) < len(forms):
            letter, rest = forms[first][0], forms[first][1:]
            forms[first] = self._capitals.get(letter, letter.title()) + rest
        return forms

    def text(self, forms: Sequence[str], tags: Sequence[str]) -> str:
        tokens, own, word = [], [], 0
        while word < len(forms):
            token, words = self._token(forms, tags, word)
            tokens.append(token)
            own.append(tags[word])
            word += words
        joins = map(self._joined, pairwise(_described(tokens, own)))
        rest = (t if joined else f" {t}" for t, joined in zip(tokens[1:], joins, strict=True))
        return "".join([*tokens[:1], *rest])

    def _token(self, forms: Sequence[str], tags: Sequence[str], word: int) -> tuple[str, int]:
        form = forms[word]
        if self._starts and folded(form) in self._starts:
            for end in range(min(word + MAX_CONTRACTED, len(forms)), word + 1, -1):
                bare, tagged = _contraction_keys(forms, tags, word, end)
                if token := self._contractions.get(tagged, self._contractions.get(bare)):
                    return token[0].title() + token[1:] if form[0].isupper() else token, end - word
        return form, 1

    def _is_joined(self, pair: tuple[_Token, _Token]) -> bool:
        answers = list(map(dict.get, self._joins, _gap_contexts(*pair)))
        return next((answer for answer in reversed(answers) if answer is not None), False)


def _learn_capitals(graphs: Iterable[Graph]) -> dict[str, str] | None:
    """None if sentences start with no capital, or else the capitals that are not Unicode's."""
    pairs: Counter[tuple[str, str]] = Counter()
    for graph in graphs:
        forms = graph.forms or ()
        if (first := first_word(forms)) < len(forms):
            pairs[(graph.predicates[first] or forms[first])[0], forms[first][0]] += 1
    upper = sum(count for (_, letter), count in pairs.items() if letter.isupper())
    if upper <= sum(count for (_, letter), count in pairs.items() if letter.islower()):
        return None
    usual: dict[str, str] = {}
    for (letter, capital), _ in pairs.most_common():
        if is_capital_of(capital, letter):
            usual.setdefault(letter, capital)
    return {letter: capital for letter, capital in usual.items() if capital != letter.title()}


def _contraction_keys(
    forms: Sequence[str], tags: Sequence[str], start: int, end: int
) -> tuple[str, str]:
    bare = folded("\t".join(forms[start:end]))
    return bare, f"{bare}\n{' '.join(tags[start:end])}"


def _learn_contractions(
    graphs: Iterable[Graph], contracted: Counter[tuple[str, str]]
) -> dict[str, str]:
    """For words that were ever contracted, their usual token, or "" if they mostly stay apart."""
    starts = {key.partition("\t")[0] for key, _ in contracted}
    occurrences: Counter[str] = Counter()
    for graph in graphs if starts else ():
        forms, tags = graph.forms or (), list(map(_tag, graph.features))
        for word, form in enumerate(forms):
            if folded(form) in starts:
                for end in range(word + 2, min(word + MAX_CONTRACTED, len(forms)) + 1):
                    occurrences.update(_contraction_keys(forms, tags, word, end))
    usual: dict[str, str] = {}
    for (key, token), count in contracted.most_common():
        usual.setdefault(key, token if 2 * count > occurrences[key] else "")
    return usual | {
        key: "" for key in occurrences if key not in usual and usual.get(key.partition("\n")[0])
    }


def _learn_joins(gaps: Counter[tuple[tuple[_Token, _Token], bool]]) -> list[dict[str, bool]]:
    """For each kind of context, those in which the more general kinds are mostly wrong."""
    contexts = [_gap_contexts(*pair) for pair, _ in gaps]
    answers = [False] * len(gaps)
    levels = []
    for level in range(_LEVELS):
        gains: Counter[tuple[str, bool]] = Counter()
        for own, answer, ((_, joined), count) in zip(contexts, answers, gaps.items(), strict=True):
            gains[own[level], not answer] += count if joined != answer else -count
        rules = {
            context: joined for (context, joined), gain in gains.most_common()[::-1] if gain > 0
        }
        answers = [rules.get(own[level], old) for own, old in zip(contexts, answers, strict=True)]
        levels.append(rules)
    return levels


def _gap_contexts(left: _Token, right: _Token) -> tuple[str, ...]:
    """Ways to describe a gap, from the most general to the most specific."""
    before, after = _shape(left[0][-1:]), _shape(right[0][:1])
    first, second = f"{left[0]} {left[2]:d}", f"{right[0]} {right[2]:d}"
    return (
        "",
        after,
        f"{before}\t{after}",
        # A mark gets the credit before a word does, as it will be met beside other words.
        f"{before if left[0].isalnum() else first}\t{after}",
        f"{before}\t{after if right[0].isalnum() else second}",
        f"{before}\t{second}",
        f"{first}\t{after}",
        f"{before} {left[1]}\t{second} {right[1]}",
        f"{first} {left[1]}\t{after} {right[1]}",
        f"{first}\t{second}",
    )


def _shape(character: str) -> str:
    return unicodedata.category(character or " ")


def _described(tokens: Sequence[str], tags: Sequence[str]) -> Iterator[_Token]:
    """A mark that both opens and closes a quotation is told apart by counting."""
    opened: set[tuple[str, str]] = set()
    for token, tag in zip(tokens, tags, strict=True):
        closes = False
        if token in ('"', "'"):
            closes = (token, tag) in opened
            opened ^= {(token, tag)}
        yield token.lower(), tag, closes
