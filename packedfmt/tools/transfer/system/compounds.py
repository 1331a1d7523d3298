"""Rare source words as known ones: another spelling of the lemma, or the parts of a compound."""

from __future__ import annotations

import json
import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import lru_cache
from os.path import commonprefix
from pathlib import Path
from typing import NamedTuple, Self

from packedfmt._base.errors import PackedError
from packedfmt.structures.graph import NO_HEAD, Graph

#: The relation of a compound's earlier part to the next.
PART_RELATION = "compound"
_FILE = "splitter.json"
#: A lemma that the treebank has this often is left as it is.
_FREQUENT = 5
_SHORTEST_PART, _LONGEST_WORD, _LONGEST_JOINT, _LONGEST_ENDING = 3, 60, 2, 3
#: A joint or an ending is learnt from at least so many words, and this share of all that have one.
_LEAST_WORDS, _LEAST_SHARE = 5, 0.02
#: Where fewer of a tag's rare words look like compounds, they do so by chance.
_COMPOUNDING = 0.1
#: A part as frequent as this neither helps a split nor harms it.
_PART_COST = 200.0
#: What is left of a split's score if its last part is only a known word with an ending.
_UNSEEN_FORM = 0.1
#: Where this share of a tag's occurrences is of rare words, both parts are seldom known...
_SPARSE = 1 / 3
#: ...so the last will do, if this share of the rare words ends in one, and both are this long.
_HEADED, _SHORTEST_GUESS = 0.06, 4

#: The letters that a word loses at its end, and those that it gains there.
_Change = tuple[str, str]


class KnownWord(NamedTuple):
    """What a spelling most often stands for, and how often the treebank has that lemma."""

    lemma: str
    tag: str
    occurrences: int


class _CompoundPart(NamedTuple):
    form: str
    word: KnownWord


class CompoundSplitter:
    """Rewrites the rare words of a source sentence, alike in training and in translation.

    Args:
        words: The known word for each form or lemma, in lower case.
        frequent: The lemmas that are never rewritten.
        endings: For each tag of an open class, the changes that turn a form into its lemma. Only
            such words are parts of compounds.
        joints: The changes that turn a compound's earlier part into a word, each with its share.
        compounding: The tags whose words are split.
        sparse: Those of them whose words are split even if only the last part is known.
    """

    def __init__(
        self,
        words: dict[str, KnownWord],
        frequent: Iterable[str],
        endings: dict[str, list[_Change]],
        joints: dict[_Change, float],
        compounding: Iterable[str],
        sparse: Iterable[str] = (),
    ) -> None:
        self._words, self._endings, self._joints = words, endings, joints
        self._frequent, self._compounding = frozenset(frequent), frozenset(compounding)
        self._sparse = frozenset(sparse)
        self._analysis = lru_cache(2**16)(self._analyse)

    @classmethod
    def learn(cls, graphs: Iterable[Graph]) -> Self:
        """The splitter for the language of a treebank."""
        seen = Counter(word for graph in graphs for word in _words_of(graph) if word[1])
        lemmas = Counter[str]()
        for (_, lemma, _), count in seen.items():
            lemmas[lemma] += count
        readings: dict[str, Counter[tuple[str, str]]] = defaultdict(Counter)
        for (form, lemma, tag), count in seen.items():
            for spelling in dict.fromkeys((form.lower(), lemma.lower())):
                readings[spelling][lemma, tag] += count
        words = {}
        for spelling, counts in readings.items():
            lemma, tag = counts.most_common(1)[0][0]
            words[spelling] = KnownWord(lemma, tag, lemmas[lemma])
        frequent = {lemma for lemma, count in lemmas.items() if count >= _FREQUENT}
        endings, joints = _learn_endings(seen), _learn_joints(words)

        trial = cls(words, frequent, endings, joints, ())
        rare, split, headed = Counter[str](), Counter[str](), Counter[str]()
        for form, lemma, tag in seen:
            if lemma not in frequent:
                rare[tag] += 1
                parts = trial._parts(form, tag, lemmas[lemma])
                split[tag] += bool(parts)
                headed[tag] += bool(parts or trial._known_head(form, tag, lemmas[lemma]))
        tags = [tag for tag in rare if split[tag] >= max(_LEAST_WORDS, _COMPOUNDING * rare[tag])]
        sparse = [
            tag
            for tag in _sparse_tags(seen, frequent)
            if headed[tag] >= max(_LEAST_WORDS, _HEADED * rare[tag])
        ]
        return cls(words, frequent, endings, joints, tags + sparse, sparse)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the splitter's one file into a folder that exists."""
        stored = {
            "words": self._words,
            "frequent": sorted(self._frequent),
            "endings": self._endings,
            "joints": [[*change, share] for change, share in self._joints.items()],
            "compounding": sorted(self._compounding),
            "sparse": sorted(self._sparse),
        }
        text = json.dumps(stored, sort_keys=True, separators=(",", ":"))
        Path(folder, _FILE).write_bytes(text.encode())

    @classmethod
    def load(cls, folder: str | os.PathLike[str]) -> Self:
        """The splitter that `save` wrote there."""
        path = Path(folder, _FILE)
        try:
            stored = json.loads(path.read_bytes())
            words, endings = stored["words"].items(), stored["endings"].items()
            return cls(
                {key: KnownWord(str(a), str(b), int(n)) for key, (a, b, n) in words},
                stored["frequent"],
                {tag: [(str(a), str(b)) for a, b in changes] for tag, changes in endings},
                {(str(a), str(b)): float(share) for a, b, share in stored["joints"]},
                stored["compounding"],
                stored.get("sparse", ()),
            )
        except (ValueError, TypeError, KeyError, AttributeError, OverflowError) as error:
            cause = f"this is not a splitter as training writes it ({error}); train again"
            raise PackedError("damaged-system", cause, path=str(path)) from error

    def split(self, graph: Graph) -> Graph:
        """The sentence with its rare words rewritten."""
        return self.split_with_origins(graph)[0]

    def split_with_origins(self, graph: Graph) -> tuple[Graph, list[int]]:
        """The same, and for each of its nodes the node of `graph` that it comes from.

        A compound's last part keeps its place in the tree and its features. Each other part
        depends on the next.
        """
        analyses = [
            self._analysis(*word) if word[1] and word[1] not in self._frequent else ()
            for word in _words_of(graph)
        ]
        origins = [node for node, parts in enumerate(analyses) for _ in range(len(parts) or 1)]
        if not any(analyses):
            return graph, origins
        last = {NO_HEAD: NO_HEAD} | {node: at for at, node in enumerate(origins)}
        heads = [last[graph.heads[node]] for node in origins]
        relations = [graph.relations[node] for node in origins]
        lemmas = [graph.predicates[node] for node in origins]
        features = [graph.features[node] for node in origins]
        forms = [graph.forms[node] for node in origins] if graph.forms else None
        for node, parts in enumerate(analyses):
            for at, (form, word) in enumerate(parts, last[node] + 1 - len(parts)):
                lemmas[at] = word.lemma
                if forms:
                    forms[at] = form
                if at < last[node]:
                    heads[at], relations[at] = at + 1, PART_RELATION
                    features[at] = (("upos", word.tag),) if word.tag else ()
        split = replace(
            graph,
            lines=[graph.lines[node] for node in origins],
            heads=heads,
            relations=relations,
            predicates=lemmas,
            features=features,
            forms=forms,
            extra_edges=[
                edge._replace(head=last[edge.head], dependent=last[edge.dependent])
                for edge in graph.extra_edges
            ],
            characters=None,
            names=None,
        )
        return split, origins

    def _analyse(self, form: str, lemma: str, tag: str) -> tuple[_CompoundPart, ...]:
        """What stands in for a rare word, or nothing if it stays."""
        own = self._words.get(lemma.lower())
        count = own.occurrences if own and own.lemma == lemma else 0
        whole = self._word(form.lower(), tag) or own
        if whole and (whole.occurrences <= count or (count and whole.tag != tag)):
            whole = None
        if whole:
            count = whole.occurrences
        if count < _FREQUENT and tag in self._compounding:
            parts = self._parts(form, tag, count)
            if not parts and tag in self._sparse:
                parts = self._known_head(form, tag, count)
            if parts:
                return parts
        return (_CompoundPart(form, whole),) if whole else ()

    def _word(self, spelling: str, tag: str) -> KnownWord | None:
        """The most frequent word that is spelt so, or is so with an ending of its tag."""
        best = self._words.get(spelling)
        if best and best.occurrences >= _FREQUENT:
            return best
        for change in self._endings.get(tag, ()):
            word = self._changed(spelling, change)
            if word and word.tag == tag and (not best or word.occurrences > best.occurrences):
                best = word
        return best

    def _changed(self, spelling: str, change: _Change) -> KnownWord | None:
        lost, gained = change
        kept = len(spelling) - len(lost)
        if kept < _SHORTEST_PART or not spelling.endswith(lost):
            return None
        return self._words.get(spelling[:kept] + gained)

    def _parts(self, form: str, tag: str, count: int) -> tuple[_CompoundPart, ...]:
        """The likeliest split whose last part is more frequent than the whole, if there is one."""
        if len(form) > _LONGEST_WORD:
            return ()
        # The best way to spell the form up to each letter with earlier parts.
        starts: dict[int, tuple[float, tuple[_CompoundPart, ...]]] = {0: (1.0, ())}
        best: tuple[float, tuple[_CompoundPart, ...]] = (0.0, ())
        for end in range(_SHORTEST_PART, len(form) - _SHORTEST_PART + 1):
            for start, (before, parts) in list(starts.items()):
                text = form[start:end]
                for share, word in self._earlier_parts(text.lower()):
                    score = before * share * _worth(text, word)
                    if score > starts.get(end, (0.0,))[0]:
                        starts[end] = score, (*parts, _CompoundPart(text.rstrip("-"), word))
            if end in starts and (last := self._word(form[end:].lower(), tag)):
                score = starts[end][0] * _worth(form[end:], last)
                if form[end:].lower() not in self._words:
                    score *= _UNSEEN_FORM
                fits = last.tag == tag or form[end - 1] == "-"
                if fits and last.occurrences > count and score > best[0]:
                    best = score, (*starts[end][1], _CompoundPart(form[end:], last))
        return best[1]

    def _known_head(self, form: str, tag: str, count: int) -> tuple[_CompoundPart, ...]:
        """A split before the longest last part that is more frequent than the whole, if any."""
        if len(form) > _LONGEST_WORD or not form.isalpha():
            return ()
        for cut in range(_SHORTEST_GUESS, len(form) - _SHORTEST_GUESS + 1):
            start, end = form[:cut], form[cut:]
            last = self._word(end.lower(), tag)
            if last and last.tag == tag and last.occurrences > count:
                first = self._words.get(start.lower()) or KnownWord(start, tag, 1)
                if len(last.lemma) >= _SHORTEST_GUESS:
                    return _CompoundPart(start, first), _CompoundPart(end, last)
        return ()

    def _earlier_parts(self, text: str) -> Iterator[tuple[float, KnownWord]]:
        if text.endswith("-"):
            # A hyphen marks the joint, so the part before it need not be known.
            yield 1.0, self._words.get(text[:-1]) or KnownWord(text[:-1], "", 1)
            return
        for change, share in self._joints.items():
            if (word := self._changed(text, change)) and word.tag in self._endings:
                yield share, word


def _worth(text: str, word: KnownWord) -> float:
    """Below 1, so that fewer parts are better. The shortest words turn up in others by chance."""
    worth = word.occurrences / (word.occurrences + _PART_COST)
    return worth if len(text) > _SHORTEST_PART else worth / 10


def tags_of(graph: Graph) -> list[str]:
    """Each word's part of speech, which a reader that knows it gives first, or else ""."""
    return [f[0][1] if f and f[0][0] == "upos" else "" for f in graph.features]


def _words_of(graph: Graph) -> Iterator[tuple[str, str, str]]:
    """Each word's form, lemma and tag."""
    lemmas = [lemma or "" for lemma in graph.predicates]
    return zip(graph.forms or lemmas, lemmas, tags_of(graph), strict=True)


def _sparse_tags(seen: Counter[tuple[str, str, str]], frequent: set[str]) -> list[str]:
    rare, every = Counter[str](), Counter[str]()
    for (_, lemma, tag), count in seen.items():
        every[tag] += count
        rare[tag] += count * (lemma not in frequent)
    return [tag for tag in every if rare[tag] >= _SPARSE * every[tag]]


def _common(changes: Counter[_Change]) -> list[_Change]:
    least = max(_LEAST_WORDS, _LEAST_SHARE * changes.total())
    return sorted(change for change, count in changes.items() if count >= least)


def _learn_endings(seen: Iterable[tuple[str, str, str]]) -> dict[str, list[_Change]]:
    changes: dict[str, Counter[_Change]] = defaultdict(Counter)
    tags = Counter[str]()
    for form, lemma, tag in seen:
        tags[tag] += 1
        stem = len(commonprefix([form.lower(), lemma.lower()]))  # noqa: RUF071
        lost, gained = form.lower()[stem:], lemma.lower()[stem:]
        if stem >= _SHORTEST_PART and 0 < max(len(lost), len(gained)) <= _LONGEST_ENDING:
            changes[tag][lost, gained] += 1
    return {tag: _common(changes[tag]) for tag in tags if tags[tag] >= _LEAST_SHARE * tags.total()}


def _learn_joints(words: dict[str, KnownWord]) -> dict[_Change, float]:
    """What stands between two known words, or is missing from the first, where they spell one."""
    sure = {s for s, word in words.items() if len(s) > _SHORTEST_PART and word.occurrences > 1}
    last_letters: dict[str, list[str]] = defaultdict(list)
    for spelling in sorted(sure):
        last_letters[spelling[:-1]].append(spelling[-1])
    changes = Counter[_Change]()
    for spelling in words:
        for cut in range(_SHORTEST_PART + 1, min(len(spelling), _LONGEST_WORD)):
            if spelling[cut:] in sure and spelling[cut - 1] != "-":
                first = spelling[:cut]
                kept = [n for n in range(cut, cut - _LONGEST_JOINT - 1, -1) if first[:n] in sure]
                if kept:
                    changes[first[kept[0] :], ""] += 1
                else:
                    changes.update(("", letter) for letter in last_letters.get(first, ()))
    return {change: changes[change] / changes.total() for change in _common(changes)}
