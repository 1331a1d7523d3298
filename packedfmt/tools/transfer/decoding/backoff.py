"""Word-for-word pieces, and the target edges to expect, by a vote of the nearest examples."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeVar

from packedfmt._base.cancellation import check_cancelled
from packedfmt.structures.graph import NO_HEAD

from .chart import TOP, ChartPiece, Word, folded
from .examples import Example, Examples, Floats
from .lexicon import Lexicon
from .sentence import SourceTree

Key = TypeVar("Key")
Votes = Sequence[tuple[Example, float]]

_TRANSLATIONS = 4
_SHAPES = 3
_RELATIONS = 3
_LEAST_SHARE = 0.02
_LIKELY = 0.35
# A word goes without a translation only on good evidence.
_SILENT_EXAMPLES = 3
_SILENT_SHARE = 0.2
_OTHER_LEMMA = 0.3
_FEATURE_OF_KIND = {"word": "word_for_word", "copy": "copied", "silent": "silent"}


class ExampleVotes:
    """What the examples nearest to each word of one sentence say of its translation."""

    def __init__(
        self, source: SourceTree, examples: Examples, lexicon: Lexicon, similarities: Floats
    ) -> None:
        self._source, self._lexicon = source, lexicon
        self._known_relations = examples.relations
        self.pieces: list[ChartPiece] = []
        #: How often each (head, relation, dependent) is expected in the translation.
        self.edges: dict[tuple[str, ...], float] = defaultdict(float)
        #: The probability of each (source node, target relation).
        self.relations: dict[tuple[str, ...], float] = {}
        self._translations: dict[int, dict[str | None, float]] = {}
        for node, traits in source.traits().items():
            check_cancelled()
            self._count(node, examples.nearest(traits, similarities))

    def _count(self, node: int, votes: Votes) -> None:
        source = self._source
        lemma = source.lemmas[node]
        own = [(example, weight) for example, weight in votes if example.lemma == lemma]
        others = [(e, weight) for e, weight in votes if e.lemma != lemma and e.words]
        silent = [weight for example, weight in own if not example.words]
        silence = sum(silent) / sum(weight for _, weight in own) if silent else 0.0
        if len(silent) >= _SILENT_EXAMPLES and silence >= _SILENT_SHARE:
            self._add(node, "silent", (), silence)
        else:
            silence = 0.0
        # A node without a lemma is no translation of a word.
        translated = [(e, w) for e, w in own if e.words and (e.words[0].lemma or not lemma)]
        shares = _shares([(e.words[0].lemma, weight) for e, weight in translated], _TRANSLATIONS)
        guess = self._lexicon.likeliest.get(lemma or "")
        kind = "word" if shares or guess else "copy"
        shares = shares or {guess or lemma: 1.0}
        translations = {word: p * (1 - silence) for word, p in shares.items()}
        self._translations[node] = translations

        for word, share in translations.items():
            voters = [(e, weight) for e, weight in translated if e.words[0].lemma == word]
            copy = Word(NO_HEAD, "", word, source.graph.features[node])
            first = voters[0][0].words[0] if voters else copy
            voters += [
                (e, weight * (1 if e.words[0].lemma == word else _OTHER_LEMMA * share))
                for e, weight in others
            ]
            total = sum(weight for _, weight in voters)
            voters = [(e, weight / total) for e, weight in voters if weight > total / 500]
            self._expect_head(node, folded(word), share, voters)
            for rest in self._shapes(folded(word), share, voters):
                self._add(node, kind, (first, *rest), share)

        # Other words say nothing of a relation that none of them had.
        original = source.graph.relations[node]
        informed = translated + others if original in self._known_relations else translated
        named = [(e.relation, weight) for e, weight in informed if e.relation]
        for relation, p in (_shares(named, _RELATIONS) or {original: 1.0}).items():
            self.relations[str(node), relation] = p

    def _add(self, node: int, kind: str, words: tuple[Word, ...], share: float) -> None:
        lemmas = [word.lemma or "" for word in words]
        scores = self._lexicon.weights([self._source.lemmas[node] or ""], lemmas)
        scores |= {_FEATURE_OF_KIND[kind]: 1.0, "word_vote": math.log(max(share, _LEAST_SHARE))}
        loose = tuple(self._source.dependents[node])
        self.pieces.append(ChartPiece(node, kind, words, loose, scores))

    def _expect_head(self, node: int, word: str, share: float, voters: Votes) -> None:
        above = self._source.above(node)
        if not above:
            self.edges[(*TOP, word)] += share
            return
        lemmas = [self._source.lemmas[ancestor] for ancestor in above]
        places: dict[tuple[int, str], float] = defaultdict(float)
        for example, weight in voters:
            if example.head is not None:
                self.edges[folded(example.head), example.relation, word] += share * weight
            elif example.rise >= 0:
                rise = min(example.rise, len(above) - 1)
                if lemmas[rise] != example.governor and example.governor in lemmas:
                    rise = lemmas.index(example.governor)
                places[rise, example.relation] += share * weight
        for (rise, relation), weight in places.items():
            # What a silent ancestor cannot take goes to the next.
            for ancestor in above[rise:]:
                heads = self._translations[ancestor]
                for head, p in heads.items():
                    self.edges[folded(head), relation, word] += weight * p
                weight *= 1 - sum(heads.values())
                if weight < _LEAST_SHARE:
                    break

    def _shapes(self, word: str, share: float, voters: Votes) -> list[tuple[Word, ...]]:
        """The likely sets of words below `word`, such as its article and preposition."""
        singles: dict[tuple[str, str], float] = defaultdict(float)
        spelt: dict[tuple[str, str], Word] = {}
        shapes: dict[frozenset[object], tuple[Word, ...]] = {}
        votes = []
        for example, weight in voters:
            rest = example.words[1:]
            key: frozenset[object] = frozenset([below[:3] for below in rest])
            shapes.setdefault(key, rest)
            votes.append((key, weight))
            for below in rest:
                edge = below.relation, folded(below.lemma)
                head = folded(example.words[below.head].lemma) if below.head else word
                self.edges[(head, *edge)] += share * weight
                if not below.head:
                    singles[edge] += weight
                    spelt.setdefault(edge, below)
        likely = tuple(spelt[edge] for edge, p in singles.items() if p >= _LIKELY)
        found = {key: shapes[key] for key in _shares(votes, _SHAPES if share > 0.2 else 1)}
        return list(({frozenset([below[:3] for below in likely]): likely} | found).values())


def _shares(votes: Sequence[tuple[Key, float]], most: int) -> Mapping[Key, float]:
    """The leading choices, each with its share of all votes."""
    sums: dict[Key, float] = defaultdict(float)
    for choice, weight in votes:
        sums[choice] += weight
    total = sum(sums.values())
    ranked = sorted(sums.items(), key=lambda entry: -entry[1])[:most]
    least = min(total * _LEAST_SHARE, ranked[0][1]) if ranked else 0
    return {choice: weight / total for choice, weight in ranked if weight >= least}
