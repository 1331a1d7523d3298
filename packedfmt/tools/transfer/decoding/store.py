"""The rule store over packs in this process."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from packedfmt._base.cancellation import check_cancelled
from packedfmt.converters.conllu.reading import with_enhanced_edges
from packedfmt.core.model.pack import Pack
from packedfmt.structures.graph import Graph
from packedfmt.structures.reading_options import ValueMerger, recorded_options
from packedfmt.tools.induction.factoring import unfactored
from packedfmt.tools.transfer.kind import refuse_rewrite_rules

from .backoff import ExampleVotes
from .chart import EDGES, RELATIONS, Chart, ChartPiece
from .examples import Examples, PackTrees
from .lexicon import Lexicon
from .rules import RuleTable
from .sentence import SourceTree
from .splitting import PackSplitter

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
        pairs: list[PackTrees] = []
        for position, pack in enumerate(self._packs):
            check_cancelled()
            refuse_rewrite_rules(pack.features)
            if pack.target.deps:
                splitter = PackSplitter(pack)
                smallest = list(splitter.smallest_rules())
                for rule in smallest:
                    self._rules.add(len(pairs), position, rule)
                if smallest:
                    pairs.append(PackTrees(*splitter.whole(), splitter.shared))
        blocks = [(s.values(), t.values()) for pair in pairs for s, t in pair.blocks]
        self._lexicon = Lexicon(blocks)
        self._examples = Examples(pairs, self._lexicon)

    def charts(self, sentences: Sequence[Graph]) -> list[Chart]:
        return [self._chart(graph) for graph in sentences]

    def packs(self, positions: Sequence[int]) -> list[Pack]:
        return [self._packs[position] for position in positions]

    def _chart(self, graph: Graph) -> Chart:
        if not graph.heads:
            return Chart((), {})
        graph = self._merger.graph(with_enhanced_edges(graph) if self._options.enhanced else graph)
        source = SourceTree(graph, graph.words(self._options.punctuation))
        similarities = self._examples.similarities(source)
        votes = ExampleVotes(source, self._examples, self._lexicon, similarities)
        by_node: dict[int, list[ChartPiece]] = {}
        for piece in self._rules.pieces(source, self._lexicon, similarities):
            by_node.setdefault(piece.node, []).append(piece)
        rules = [p for found in by_node.values() for p in sorted(found, key=_rank)[:_RULES_A_NODE]]
        edges = {edge: p for edge, p in votes.edges.items() if p >= _LEAST_EXPECTED}
        return Chart((*rules, *votes.pieces), {EDGES: edges, RELATIONS: votes.relations})


def _rank(piece: ChartPiece) -> float:
    """A rough cost that needs no weights, so that one chart serves all of them."""
    scores = piece.scores
    gain = scores["forward"] + scores["covered"] + 2 * scores["similarity"]
    return scores["feature_misfits"] + len(piece.loose) - gain
