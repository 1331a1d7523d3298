"""What becomes of a word that the rules do not know: its cognate, or else a copy."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher, get_close_matches
from typing import NamedTuple, Self

from packedfmt.structures.graph import Features

from .columns import word_class
from .units import NO_WORD
from .vocabulary import InflectedWord, Vocabulary, tag_text

#: The words that are like unknown ones were seen no more often.
_RARE = 3
#: How alike two lemmas are, from 0 to 1, if they are cognates, and if one is taken for the other.
_COGNATE, _SAME = 0.65, 0.86
#: It takes more to replace a spelling that looks right as it is.
_SURELY_SAME = 0.88
_LETTERS, _ENDINGS = range(5, 41), range(6, 1, -1)
#: A change of spelling is learnt from at least so many words.
_LEAST_WORDS = 2
#: A respelt word is put out only if it looks like one of the target language.
_LEAST_ODDS, _UNSEEN_ODDS = 0.3, -1.0
#: An ending marks a cognate if at least this share of the rare words that have it are cognates.
_TELLING = 0.5
_NUMBER = re.compile(r"\d+(\W)(\d+)(?:\1\d{3})*")


class CopyingHabits(NamedTuple):
    """How the rare words of a corpus were translated."""

    #: For a source word's `tag_text`, its word class, or "", a target word with the usual features.
    features: dict[str, int]
    #: Whether a word that is kept tends to lose its inflection.
    keeps_lemma: bool
    #: For each word class whose words are seldom kept as they are, what its endings become.
    endings: dict[str, dict[str, str]]
    #: What a letter becomes, by itself and the next.
    letters: dict[str, str]
    #: For three letters in a row, the log odds that they are of the target language.
    trigrams: dict[str, float]
    #: For each word class, the `endings` that mostly cognates have.
    telling: dict[str, list[str]]
    #: By `_separator_key`, what a number's separator becomes in the form and in the lemma.
    separators: tuple[dict[str, str], dict[str, str]]

    @classmethod
    def learn(
        cls, words: Sequence[InflectedWord], anchors: Sequence[int], vocabulary: Vocabulary
    ) -> Self:
        """From each source word of a corpus, and the number of its anchor."""
        counts = Counter(word.lemma for word in words)
        tags: dict[str, Counter[int]] = defaultdict(Counter)
        spellings: dict[str, dict[tuple[str, str], None]] = defaultdict(dict)
        numbers: list[tuple[str, InflectedWord]] = []
        lead_of_lemma = 0
        for (form, lemma, features), anchor in zip(words, anchors, strict=True):
            if anchor == NO_WORD or lemma is None or counts[lemma] > _RARE:
                continue
            for key in dict.fromkeys(("", word_class(features), tag_text(features))):
                tags[key][vocabulary.tag[anchor]] += 1
            target = vocabulary.words[anchor]
            if _NUMBER.fullmatch(form):
                numbers.append((form, target))
            kept = target.form.lower()
            lead_of_lemma += (kept == lemma.lower()) - (kept == form.lower())
            spellings[word_class(features)][lemma.lower(), (target.lemma or "").lower()] = None
        cognates = {
            kind: [pair for pair in pairs if _are_cognates(*pair)]
            for kind, pairs in spellings.items()
            if 2 * sum(source == target for source, target in pairs) < len(pairs)
        }
        endings = {kind: _usual(_ending_changes(pairs)) for kind, pairs in cognates.items()}
        return cls(
            {"": 0} | {key: own.most_common(1)[0][0] for key, own in tags.items()},
            lead_of_lemma > 0,
            endings,
            _usual(_letter_changes(pair for pairs in cognates.values() for pair in pairs)),
            _trigram_odds([pair for kind in cognates for pair in spellings[kind]]),
            {kind: _telling(endings[kind], cognates[kind], spellings[kind]) for kind in endings},
            (
                _usual(_separator_changes((form, word.form) for form, word in numbers)),
                _usual(_separator_changes((form, word.lemma or "") for form, word in numbers)),
            ),
        )


def _are_cognates(source: str, target: str) -> bool:
    if len(source) not in _LETTERS or len(target) not in _LETTERS:
        return False
    return SequenceMatcher(None, source, target).ratio() >= _COGNATE


def _ending_changes(pairs: Iterable[tuple[str, str]]) -> Iterable[tuple[str, str]]:
    for source, target in pairs:
        # For each place that lies in or beside shared letters, the same place in the target.
        places = {
            left + n: right + n
            for left, right, size in SequenceMatcher(None, source, target).get_matching_blocks()[
                -2::-1
            ]
            for n in range(size + 1)
        }
        for length in _ENDINGS:
            if length < len(source) and (stem := len(source) - length) in places:
                yield source[stem:], target[places[stem] :]


def _telling(
    endings: Iterable[str], cognates: Iterable[tuple[str, str]], pairs: Iterable[tuple[str, str]]
) -> list[str]:
    alike, every = (
        Counter(source[-n:] for source, _ in some for n in _ENDINGS if n < len(source))
        for some in (cognates, pairs)
    )
    return [ending for ending in endings if alike[ending] >= _TELLING * every[ending]]


def _separator_key(number: re.Match[str]) -> str:
    """The separator, marked if three digits follow it, since it then groups thousands."""
    return number[1] + "000" * (len(number[2]) == 3)


def _separator_changes(pairs: Iterable[tuple[str, str]]) -> Iterable[tuple[str, str]]:
    for source, target in pairs:
        if number := _NUMBER.fullmatch(source):
            for new in ("", target[number.start(1) : number.end(1)]):
                if source.replace(number[1], new) == target:
                    yield _separator_key(number), new


def _letter_changes(pairs: Iterable[tuple[str, str]]) -> Iterable[tuple[str, str]]:
    for source, target in pairs:
        for _, first, end, start, stop in SequenceMatcher(None, source, target).get_opcodes():
            if end - first == stop - start:
                yield from (
                    (source[at : at + 2], target[at - first + start]) for at in range(first, end)
                )


def _usual(changes: Iterable[tuple[str, str]]) -> dict[str, str]:
    """What each key becomes more often than not."""
    counts = Counter(changes)
    totals = Counter(key for key, _ in counts.elements())
    return {
        key: new for (key, new), n in counts.items() if n >= _LEAST_WORDS and 2 * n > totals[key]
    }


def _trigrams(lemma: str) -> list[str]:
    return [f" {lemma} "[at : at + 3] for at in range(len(lemma))]


def _trigram_odds(pairs: list[tuple[str, str]]) -> dict[str, float]:
    source, target = (Counter(t for pair in pairs for t in _trigrams(pair[n])) for n in (0, 1))
    scale = source.total() / max(target.total(), 1)
    return {
        t: round(math.log((target[t] * scale + 1) / (source[t] + 1)), 2) for t in source | target
    }


class Copier:
    """Makes a target word of any source word."""

    def __init__(self, habits: CopyingHabits, vocabulary: Vocabulary) -> None:
        self._habits, self._vocabulary = habits, vocabulary
        #: By word class and first letters, each lemma's words.
        self._known: dict[tuple[str, str], dict[str, list[InflectedWord]]] = defaultdict(dict)
        for word in vocabulary.words if habits.endings else ():
            lemma = (word.lemma or "").lower()
            self._known[word_class(word.features), lemma[:2]].setdefault(lemma, []).append(word)

    def copy(self, source: InflectedWord) -> InflectedWord:
        """A cognate, or else the word itself, with the features that words like it get."""
        form, lemma, _ = source
        kind, usual = word_class(source.features), self._habits.features
        like = usual.get(tag_text(source.features), usual.get(kind, usual[""]))
        features = self._vocabulary.words[like].features
        if number := _NUMBER.fullmatch(form):
            key, old = _separator_key(number), number[1]
            if all(key in changes for changes in self._habits.separators):
                form, lemma = (form.replace(old, new[key]) for new in self._habits.separators)
                return InflectedWord(form, lemma, features)
        if lemma and lemma.isalpha() and len(lemma) in _LETTERS and kind in self._habits.endings:
            guesses = self._respellings(lemma.lower(), self._habits.endings[kind])
            guess = max(guesses, key=self._target_odds)
            is_likely = self._target_odds(guess) > _LEAST_ODDS
            if known := self._nearest(guess, features, _SURELY_SAME if is_likely else _SAME):
                return known
            is_cognate = lemma.lower().endswith(tuple(self._habits.telling.get(kind, ())))
            if is_cognate and is_likely and guess != lemma.lower():
                return InflectedWord(guess, guess, features)
        if lemma and self._habits.keeps_lemma and form.lower().startswith(lemma.lower()):
            form = form[: len(lemma)]
        return InflectedWord(form, lemma, features)

    def _respellings(self, lemma: str, endings: dict[str, str]) -> Iterator[str]:
        stems = [len(lemma) - n for n in _ENDINGS if n < len(lemma) and lemma[-n:] in endings]
        changed = "".join(
            self._habits.letters.get(lemma[n : n + 2], c) for n, c in enumerate(lemma)
        )
        for stem in stems or [len(lemma)]:
            yield from (word[:stem] + endings.get(lemma[stem:], "") for word in (lemma, changed))

    def _target_odds(self, spelling: str) -> float:
        """By letter. A trigram that neither language has is likelier made by a wrong change."""
        odds = [self._habits.trigrams.get(trigram, _UNSEEN_ODDS) for trigram in _trigrams(spelling)]
        return sum(odds) / len(odds)

    def _nearest(self, guess: str, features: Features, likeness: float) -> InflectedWord | None:
        """The known word of this class that is spelt almost so, and has most of these features."""
        known = self._known.get((word_class(features), guess[:2]), {})
        for lemma in get_close_matches(guess, known, 1, likeness):
            return max(
                known[lemma], key=lambda word: len(set(word.features).intersection(features))
            )
        return None
