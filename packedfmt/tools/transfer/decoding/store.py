"""The rule store over packs in this process."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from packedfmt._base.cancellation import check_cancelled
from packedfmt.core.model.pack import Pack
from packedfmt.structures.graph import Graph
from packedfmt.structures.reading_options import ValueMerger, recorded_options
from packedfmt.tools.induction.factoring import unfactored
from packedfmt.tools.transfer.kind import refuse_rewrite_rules

from .backoff import Ballot
from .chart import EDGES, RELATIONS, Chart, Piece
from .examples import Examples, Pair, pair_of
from .fragments import Anatomy
from .lexicon import Lexicon
from .rules import RuleTable
from .sentence import source_of

_RULES_A_NODE = 12
_LEAST_EXPECTED = 0.01


class LocalStore:
    """Reads the packs once, and holds them and their statistics in memory.

    `options` are a header's; by default, those of a `RuleSet`. Threads may share a store.
    """

    def __init__(self, packs: Iterable[Pack], options: Mapping[str, str] | None = None) -> None:
        refuse_rewrite_rules(getattr(packs, "features", ()), getattr(packs, "label", None))
        recorded: Mapping[str, str] = getattr(packs, "options", {}) if options is None else options
        self._options = recorded_options(recorded)
        self._merger = ValueMerger(self._options.merge_values)
        # The smallest rules of a factored pack would give the target none of those features.
        self._packs = [unfactored(pack) for pack in packs]
        self._rules = RuleTable()
        pairs: list[Pair] = []
        for position, pack in enumerate(self._packs):
            check_cancelled()
            refuse_rewrite_rules(pack.features)
            if pack.target.deps:
                anatomy = Anatomy(pack)
                units = list(anatomy.units())
                for unit in units:
                    self._rules.add(len(pairs), position, unit)
                if units:
                    pairs.append(pair_of(*anatomy.whole(), anatomy.shared))
        self._lexicon = Lexicon([block for pair in pairs for block in pair.lemmas()])
        self._examples = Examples(pairs, self._lexicon)

    def charts(self, sentences: Sequence[Graph]) -> list[Chart]:
        return [self._chart(graph) for graph in sentences]

    def packs(self, positions: Sequence[int]) -> list[Pack]:
        return [self._packs[position] for position in positions]

    def _chart(self, graph: Graph) -> Chart:
        if not graph.heads:
            return Chart((), {})
        graph = self._merger.graph(graph)
        source = source_of(
            [
                (n, graph.heads[n], graph.relations[n], graph.predicates[n], graph.features[n])
                for n in graph.words(self._options.punctuation)
            ]
        )
        similarities = self._examples.similarities(source)
        ballot = Ballot(source, self._examples, self._lexicon, similarities)
        by_node: dict[int, list[Piece]] = {}
        for piece in self._rules.pieces(source, graph.extra_edges, self._lexicon, similarities):
            by_node.setdefault(piece.node, []).append(piece)
        rules = [p for found in by_node.values() for p in sorted(found, key=_rank)[:_RULES_A_NODE]]
        edges = {edge: p for edge, p in ballot.edges.items() if p >= _LEAST_EXPECTED}
        return Chart((*rules, *ballot.pieces), {EDGES: edges, RELATIONS: ballot.relations})


def _rank(piece: Piece) -> float:
    """A rough cost that needs no weights, so that one chart serves all of them."""
    scores = piece.scores
    gain = scores["forward"] + scores["covered"] + 2 * scores["similarity"]
    return scores["feature_misfits"] + len(piece.loose) - gain
