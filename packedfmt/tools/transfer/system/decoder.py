"""Translating with a trained system."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import NamedTuple, Self

from packedfmt._base.cancellation import check_cancelled
from packedfmt._base.errors import PackedError
from packedfmt.structures.graph import Edge, Graph
from packedfmt.tools.learning.linear import Chooser
from packedfmt.tools.lm.table import NgramTable
from packedfmt.tools.transfer.decoding.decoder import Translation, UsedRule

from . import models
from .attaching import Attacher
from .chart import COPY, ChartMaker, OptionChart
from .features import FEATURES, weight_list
from .index import Place, TreeletIndex
from .search import Derivation, search
from .stored_rules import StoredRule, StoredRules
from .stretches import joined, stretches
from .treelets import MAX_SIZE
from .units import NO_WORD, DividedPair
from .vocabulary import InflectedWord

#: A batch ends once its sentences have so many words, times the translations asked of each.
_BATCH_WORDS = 1000
#: How many trees are made at once.
_TREE_BATCH = 32


class Candidate(NamedTuple):
    """A translation without its tree, which is all that tuning needs."""

    forms: list[str]
    #: In the order of `FEATURES`.
    features: list[float]


class _Stretch(NamedTuple):
    """A translation of a sentence, or of a part of a long one."""

    chart: OptionChart
    derivation: Derivation

    def options(self) -> list[int]:
        return [option for option, first, _ in self.derivation.steps if not first]


class SystemDecoder:
    """Translates source trees, already split, with the rules and models of `build_rules`.

    Threads may share one. Use it in a `with` statement, or `close` it.

    Args:
        folder: The system.
        max_size: Use only rules of up to so many source words.
        deep: Use the deep syntax model.
        string: Use the string models, of forms and of tags.

    Raises:
        PackedError: A file is damaged, or the archive has changed since the index was made.
    """

    def __init__(
        self, folder: Path, *, max_size: int | None = None, deep: bool = True, string: bool = True
    ) -> None:
        def choosers(names: Sequence[str]) -> list[Chooser]:
            return [Chooser.open(folder / name) for name in names]

        index = TreeletIndex(folder / models.INDEX)
        self._words = index.vocabulary.words
        self._inventory = inventory = models.Inventory.open(folder / models.INVENTORY)
        tables = [NgramTable.open(folder / n) for n in (models.STRING, models.TAGS, models.DEEP)]
        used = string, string, deep
        self._models = [table if use else None for table, use in zip(tables, used, strict=True)]
        scorers = choosers(models.WORD_CHOOSERS), choosers(models.ORDER_CHOOSERS)
        size = MAX_SIZE if max_size is None else min(max_size, MAX_SIZE)
        self._charts = ChartMaker(index, inventory, scorers, tables, size)
        self._attacher = Attacher(
            choosers(models.EDGE_CHOOSERS), inventory.relations, inventory.top
        )
        self._rules = StoredRules(folder / models.ARCHIVE)
        if self._rules.segments != index.segments:
            self.close()
            cause = "the rules have changed since the system's index and models were made from them"
            raise PackedError("bad-system", cause, path=str(folder / models.ARCHIVE))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Release the archive."""
        self._rules.close()

    def translate(
        self,
        graphs: Iterable[Graph],
        nbest: int = 1,
        weights: Mapping[str, float] | None = None,
        *,
        beam: int | None = None,
        with_trees: bool = True,
    ) -> Iterator[list[Translation]]:
        """Each sentence's best translations. A tree is in sentence order and has `forms`.

        Unless `with_trees`, a translation is a mere chain of words and names no rules, which
        saves reading the archive.
        """
        for batch in _batches(graphs, nbest):
            found = list(self._search(batch, nbest, weight_list(weights), beam))
            if not with_trees:
                yield from (list(map(self._words_only, sentence)) for sentence in found)
                continue
            parts = [part for sentence in found for whole in sentence for part in whole]
            places = (part.chart.options[n].place for part in parts for n in part.options())
            stored = self._rules.at(filter(None, places))
            trees = self._trees(parts, stored)
            for graph, sentence in zip(batch, found, strict=True):
                yield [self._translation(graph, whole, trees, stored) for whole in sentence]

    def candidates(
        self, graphs: Iterable[Graph], nbest: int, weights: Mapping[str, float] | None = None
    ) -> Iterator[list[Candidate]]:
        """As `translate`, but several times as fast for long lists."""
        for batch in _batches(graphs, 1):
            for sentence in self._search(batch, nbest, weight_list(weights)):
                yield [
                    Candidate(
                        [w.form for part in whole for w in self._output(part)], _features(whole)
                    )
                    for whole in sentence
                ]

    def _search(
        self, graphs: Sequence[Graph], nbest: int, weights: list[float], beam: int | None = None
    ) -> Iterator[list[list[_Stretch]]]:
        """For each sentence its translations, each in stretches. They differ in the first only."""
        divided = list(map(stretches, graphs))
        charts = self._charts.charts([part for parts in divided for part in parts])

        def best(chart: OptionChart, count: int) -> list[_Stretch]:
            check_cancelled()
            found = search(chart.problem, self._models, weights, count, beam)
            return [_Stretch(chart, derivation) for derivation in found]

        for parts in divided:
            firsts = best(next(charts), nbest)
            rest = [best(chart, 1)[0] for chart in islice(charts, len(parts) - 1)]
            yield [[first, *rest] for first in firsts]

    def _output(self, part: _Stretch) -> list[InflectedWord]:
        options, copies = part.chart.options, part.chart.copies
        return [
            copies[options[option].members[0]] if word == COPY else self._words[word]
            for option, first, end in part.derivation.steps
            for word, *_ in options[option].words[first:end]
        ]

    def _trees(self, parts: list[_Stretch], stored: Mapping[Place, StoredRule]) -> Iterator[Graph]:
        for start in range(0, len(parts), _TREE_BATCH):
            check_cancelled()
            some = [self._pair(part, stored) for part in parts[start : start + _TREE_BATCH]]
            yield from self._attacher.trees([pair for pair, _ in some], [own for _, own in some])

    def _pair(
        self, part: _Stretch, stored: Mapping[Place, StoredRule]
    ) -> tuple[DividedPair, list[Edge]]:
        """The source with the translation, which is still a chain, and the edges of its rules."""
        source, options = part.chart.source, part.chart.options
        owners: list[int] = []
        anchors = [NO_WORD] * len(source.heads)
        positions: dict[int, list[int]] = {option: [] for option in part.options()}
        for option, first, end in part.derivation.steps:
            for _, slot, is_anchor, _ in options[option].words[first:end]:
                owner = options[option].members[slot]
                if is_anchor:
                    anchors[owner] = len(owners)
                positions[option].append(len(owners))
                owners.append(owner)
        edges = [
            Edge(at[head], relation, at[word])
            for option, at in positions.items()
            if (place := options[option].place)
            for head, relation, word in stored[place].edges
        ]
        return DividedPair("", source, _chain(self._output(part)), owners, anchors), edges

    def _words_only(self, parts: list[_Stretch]) -> Translation:
        chain = _chain([word for part in parts for word in self._output(part)])
        features = dict(zip(FEATURES, _features(parts), strict=True))
        return Translation(chain, sum(part.derivation.score for part in parts), features, (), ())

    def _translation(
        self,
        source: Graph,
        parts: list[_Stretch],
        trees: Iterator[Graph],
        stored: Mapping[Place, StoredRule],
    ) -> Translation:
        rules, backed_off, first = [], [], 0
        for part in parts:
            for members, words, place, _ in map(part.chart.options.__getitem__, part.options()):
                nodes = [first + member for member in members]
                if place is None:
                    is_copy = any(word == COPY for word, *_ in words)
                    backed_off.append((nodes[0], "copy" if is_copy else "word"))
                    continue
                pack_id, rule, _, features = stored[place]
                asked = zip(features, nodes, strict=True)
                exact = all(set(own).issubset(source.features[node]) for own, node in asked)
                rules.append(UsedRule(place[0], pack_id, rule, nodes[0], exact))
            first += len(part.chart.source.heads)
        tree = joined(list(islice(trees, len(parts))), self._inventory.relations[0])
        return Translation(
            replace(tree, id=source.id),
            sum(part.derivation.score for part in parts),
            dict(zip(FEATURES, _features(parts), strict=True)),
            tuple(sorted(rules, key=lambda used: used.node)),
            tuple(sorted(backed_off)),
        )


def _chain(words: list[InflectedWord]) -> Graph:
    forms, lemmas, features = zip(*words, strict=True)
    chain = Graph.of(list(lemmas), range(-1, len(forms) - 1), [""] * len(forms), list(features))
    chain.forms = list(forms)
    return chain


def _features(parts: list[_Stretch]) -> list[float]:
    return list(map(sum, zip(*(part.derivation.features for part in parts), strict=True)))


def _batches(graphs: Iterable[Graph], nbest: int) -> Iterator[list[Graph]]:
    if nbest < 1:
        raise ValueError(f"cannot give {nbest} translations of a sentence")
    batch: list[Graph] = []
    words = 0
    for graph in graphs:
        batch.append(graph)
        words += len(graph.heads) * nbest
        if words >= _BATCH_WORDS:
            yield batch
            batch, words = [], 0
    if batch:
        yield batch
