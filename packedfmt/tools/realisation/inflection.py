"""The forms of a lemma with given features."""

from __future__ import annotations

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any

from packedfmt.structures.graph import Features, Graph

from .casing import cased_like, first_word, folded, tag_of
from .edits import EndingEdits

RankedForms = tuple[tuple[str, float], ...]
#: The number of a feature set, a form, and how often the lemma had the two.
_Entry = tuple[int, str, int]

MOST_FORMS = 4
#: A form that is so much less likely than the best is not offered.
_LEAST_RATIO = 0.01
#: Guesses weigh as much as this many occurrences, and are not made for a word seen `_OFTEN`.
_GUESS_WEIGHT = 0.5
_OFTEN = 8
#: A guess is so much likelier if the lemma has that form with other features.
_ATTESTED = 8.0
#: What is left of a feature set's say for each feature that only it, or only the word, has.
_PER_DIFFERENCE = 0.2
_NEAREST_SETS = 3
#: A feature set with so many words is half trusted.
_FEW = 2
_CACHED = 2**16
_AS_LEMMA, _LOWER, _CAPITAL = "as lemma", "lower", "capital"


def learn_inflection(graphs: Iterable[Graph]) -> dict[str, Any]:
    """What `Inflector` takes, fit for JSON."""
    counts: Counter[tuple[str | None, Features, str]] = Counter()
    initial: Counter[tuple[str | None, Features, str]] = Counter()
    for graph in graphs:
        forms = graph.forms or ()
        words = list(zip(graph.predicates, graph.features, forms, strict=False))
        if (first := first_word(forms)) < len(words):
            initial[words.pop(first)] += 1
        counts.update(words)

    # A first word says nothing of its own case, so it takes that which it has elsewhere.
    spellings: dict[tuple[str | None, str], str] = {}
    # Where forms stand in for lemmas, the lemma has the first word's capital too.
    uninflected: dict[tuple[str, str], str] = {}
    votes: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for (lemma, features, form), _ in counts.most_common():
        spellings.setdefault((lemma, folded(form)), form)
        if lemma == form:
            uninflected.setdefault((tag_of(features), folded(form)), form)
        for case in (_AS_LEMMA, _LOWER, _CAPITAL) if lemma else ():
            votes[_case_class(lemma or "", features)][case] += (
                _cased(form, lemma or "", case) == form
            )
    cases = {name: own.most_common(1)[0][0] for name, own in sorted(votes.items())}
    for (lemma, features, form), count in initial.items():
        case = cases.get(_case_class(lemma or "", features), _AS_LEMMA)
        usual = spellings.get((lemma, folded(form))) or _cased(form, lemma or "", case)
        if lemma == form:
            usual = uninflected.get((tag_of(features), folded(form)), usual)
        counts[lemma, features, usual] += count

    numbers: dict[Features, int] = {}
    lexicon: defaultdict[str, list[_Entry]] = defaultdict(list)
    for (lemma, features, form), count in counts.most_common():
        if lemma and form:
            number = numbers.setdefault(tuple(sorted(features)), len(numbers))
            lexicon[lemma].append((number, form, count))
    return {"feature_sets": list(numbers), "lexicon": lexicon, "cases": cases}


class Inflector:
    """Looks a form up, or guesses it from like lemmas and like feature sets."""

    def __init__(self, learnt: dict[str, Any]) -> None:
        self._sets = [frozenset((n, v) for n, v in own) for own in learnt["feature_sets"]]
        self._names = {name for own in self._sets for name, _ in own}
        self._lexicon: dict[str, Sequence[_Entry]] = dict(learnt["lexicon"])
        self._cases: dict[str, str] = dict(learnt["cases"])
        self.forms = lru_cache(_CACHED)(self._forms)
        self.cased = lru_cache(_CACHED)(self._usual_case)
        self.known = lru_cache(_CACHED)(self._known)
        self._nearest = lru_cache(_CACHED)(self._nearest_sets)
        self._edits = lru_cache(None)(self._edits_of)

    def _known(self, features: Features) -> Features:
        """The features whose names the treebank has, sorted."""
        return tuple(sorted({feature for feature in features if feature[0] in self._names}))

    def _forms(self, lemma: str, features: Features) -> RankedForms:
        wanted = frozenset(self.known(features))
        weights: dict[str, float] = defaultdict(float)
        for number, form, count in self._entries(lemma):
            if self._sets[number] == wanted:
                weights[folded(form)] += count
        if sum(weights.values()) < _OFTEN:
            for form, probability in self._guesses(lemma, wanted).items():
                weights[form] += _GUESS_WEIGHT * probability
        total = sum(weights.values())
        best = heapq.nsmallest(MOST_FORMS, weights.items(), key=lambda item: (-item[1], item[0]))
        return tuple(
            (self.cased(form, lemma, features), math.log(weight / total))
            for form, weight in best
            if weight >= _LEAST_RATIO * best[0][1]
        )

    def _usual_case(self, form: str, lemma: str, features: Features) -> str:
        """The form as it is written inside a sentence."""
        lower, wanted = folded(form), frozenset(self.known(features))
        seen = [entry for entry in self._lexicon.get(lemma, ()) if folded(entry[1]) == lower]
        if seen:
            return max(seen, key=lambda entry: (self._sets[entry[0]] == wanted, entry[2]))[1]
        return _cased(form, lemma, self._cases.get(_case_class(lemma, features), _AS_LEMMA))

    def _entries(self, lemma: str) -> Sequence[_Entry]:
        spellings = (lemma, folded(lemma), lemma.capitalize())
        return next(filter(None, map(self._lexicon.get, spellings)), ())

    def _guesses(self, lemma: str, wanted: frozenset[tuple[str, str]]) -> dict[str, float]:
        lower = folded(lemma)
        found: dict[str, float] = defaultdict(float)
        found[lower] = 1e-4
        shares, doubt = self._nearest(wanted)
        for number, say in shares:
            for form, probability in self._edits(number).guesses(lower).items():
                found[form] += say * probability
        attested: dict[str, float] = {}
        for number, form, count in self._entries(lemma):
            say = _PER_DIFFERENCE ** len(self._sets[number] ^ wanted) * count / (count + 1)
            attested[folded(form)] = max(say, attested.get(folded(form), 0.0))
        for form, say in attested.items():
            found[form] = _ATTESTED * found[form] + doubt * say
        total = sum(found.values())
        return {form: weight / total for form, weight in found.items()}

    def _nearest_sets(
        self, wanted: frozenset[tuple[str, str]]
    ) -> tuple[list[tuple[int, float]], float]:
        """The sets whose edits are used, with their shares; and the share of all but `wanted`."""
        sizes = map(len, self._examples)
        says = [
            _PER_DIFFERENCE ** min(len(own ^ wanted), 100) * size / (size + _FEW)
            for own, size in zip(self._sets, sizes, strict=True)
        ]
        best = heapq.nlargest(_NEAREST_SETS, range(len(says)), key=says.__getitem__)
        doubt, shares = 1.0, []
        for number in [number for number in best if self._sets[number] == wanted]:
            best.remove(number)
            doubt = _FEW / (_FEW + len(self._examples[number]))
            shares.append((number, 1 - doubt))
        total = sum(says[number] for number in best)
        return shares + [(number, doubt * says[number] / total) for number in best], doubt

    @cached_property
    def _examples(self) -> list[list[tuple[str, str, int]]]:
        examples: list[list[tuple[str, str, int]]] = [[] for _ in self._sets]
        for lemma, entries in self._lexicon.items():
            for number, form, count in entries:
                examples[number].append((lemma, form, count))
        return examples

    def _edits_of(self, number: int) -> EndingEdits:
        # Each lemma has one vote, as an unseen word is more like the rare than the frequent.
        totals: Counter[str] = Counter()
        for lemma, _, count in self._examples[number]:
            totals[lemma] += count
        return EndingEdits(
            (folded(lemma), folded(form), count / totals[lemma])
            for lemma, form, count in self._examples[number]
        )


def _case_class(lemma: str, features: Features) -> str:
    return f"{tag_of(features)} {'lower' if lemma == lemma.lower() else 'upper'}"


def _cased(form: str, lemma: str, case: str) -> str:
    if case == _LOWER:
        return folded(form)
    form = cased_like(form, lemma)
    return form[:1].title() + form[1:] if case == _CAPITAL else form
