"""Capital letters: those that a word has anywhere, and those that it owes to its place."""

from __future__ import annotations

from collections.abc import Sequence

from packedfmt.structures.graph import Features


def tag_of(features: Features) -> str:
    return next((value for name, value in features if name == "upos"), "")


def first_word(forms: Sequence[str]) -> int:
    """Where the first form with a letter or digit stands. It is past the end if none has."""
    return next((n for n, form in enumerate(forms) if any(map(str.isalnum, form))), len(forms))


def folded(word: str) -> str:
    """In lower case, letter for letter: `str.lower` makes two characters of a dotted capital I."""
    lower = word.lower()
    return lower if len(lower) == len(word) else "".join(letter.lower()[0] for letter in word)


def is_capital_of(capital: str, letter: str) -> bool:
    return capital != letter and (folded(capital) == letter or letter.upper() == capital)


def cased_like(form: str, lemma: str) -> str:
    """The form, with the lemma's case as far as the two are spelt alike."""
    shared = 0
    for ours, theirs in zip(form, lemma, strict=False):
        if ours != theirs and not is_capital_of(ours, theirs) and not is_capital_of(theirs, ours):
            break
        shared += 1
    return lemma[:shared] + form[shared:]
