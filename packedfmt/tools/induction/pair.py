"""One sentence pair as a pack."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple

from packedfmt._base.errors import over_limit
from packedfmt._base.limits import MAX_CONSTRAINTS, MAX_CONTEXTS, MAX_STRING_BYTES
from packedfmt._base.memo import Memo
from packedfmt.core.model.pack import Pack, trusted_pack
from packedfmt.core.model.parts import Constraint, Dep, Side
from packedfmt.core.model.validation import check_id, check_size
from packedfmt.structures.graph import Features, Graph
from packedfmt.structures.links import Link
from packedfmt.structures.reading_options import ValueMerger

from .correspondence import counterparts
from .factoring import factored
from .options import Options

# Graphs with fewer characters than this cannot reach the limits on strings and constraints.
_SMALL = min(MAX_CONSTRAINTS, MAX_STRING_BYTES // 4) // 2

# Makes a named tuple in half the time that calling its class takes.
_new: Any = tuple.__new__


def _feature_constraints(key: tuple[int, Features]) -> tuple[Constraint, ...]:
    context, features = key
    return tuple([_new(Constraint, (context, name, context, value)) for name, value in features])


def _feature_length(key: tuple[int, Features]) -> int:
    return sum([16 + len(name) + len(value) for name, value in key[1]])


_features = Memo(_feature_constraints, _feature_length)


class SidePlan(NamedTuple):
    """How one graph becomes a side."""

    graph: Graph
    #: The context of each word that is kept, in preorder.
    contexts: dict[int, int]
    #: The words that are optional unless their relation is obligatory...
    separable: set[int]
    #: ...and those of them whose edge goes with them.
    vanishing: set[int]


class PackPlan(NamedTuple):
    """All that there is to decide about a pack, which is known to be within the limits."""

    id: str
    source: SidePlan
    target: SidePlan
    contexts: int


class Packer:
    """Makes packs under one set of options."""

    def __init__(self, options: Options) -> None:
        self._options = options
        self._is_obligatory = Memo(options.is_obligatory, len)
        self._merger = ValueMerger(options.merge_values)

    def pack(self, pack_id: str, source: Graph, target: Graph, links: Sequence[Link]) -> Pack:
        """The pack of two graphs, given links that are in range."""
        return self.pack_of(self.plan(pack_id, source, target, links))

    def pack_of(self, plan: PackPlan) -> Pack:
        pack = trusted_pack(plan.id, self._side(plan.source), self._side(plan.target))
        return factored(pack, self._options.factor) if self._options.factor else pack

    def plan(self, pack_id: str, source: Graph, target: Graph, links: Sequence[Link]) -> PackPlan:
        check_id(pack_id)
        source, target = self._merger.graph(source), self._merger.graph(target)
        punctuation = self._options.punctuation
        source_words, target_words = source.words(punctuation), target.words(punctuation)
        source_contexts = {word: context for context, word in enumerate(source_words)}
        kept = set(target_words)
        links = [link for link in links if link[0] in source_contexts and link[1] in kept]

        shared = counterparts(source, target, links)
        target_contexts = {}
        contexts = len(source_words)
        for word in target_words:
            if word in shared:
                target_contexts[word] = source_contexts[shared[word]]
            else:
                target_contexts[word] = contexts
                contexts += 1

        left = self._side_plan(source, source_contexts, set(shared.values()), (i for i, _ in links))
        right = self._side_plan(target, target_contexts, set(shared), (j for _, j in links))
        if contexts > MAX_CONTEXTS or not _surely_small(source, target):
            check_size(pack_id, self._side(left), self._side(right), contexts)
        if names := self._options.factor:
            _check_factored_size(left, right, contexts, names)
        return PackPlan(pack_id, left, right, contexts)

    def _side_plan(
        self, graph: Graph, contexts: dict[int, int], shared: set[int], linked: Iterable[int]
    ) -> SidePlan:
        if not self._options.optional_unaligned:
            return SidePlan(graph, contexts, shared, set())
        unaligned, vanishing = _unaligned(graph, set(linked))
        return SidePlan(graph, contexts, unaligned | shared, vanishing)

    def _side(self, plan: SidePlan) -> Side:
        graph, contexts, separable, vanishing = plan
        extra = _extra_constraints(graph, contexts) if graph.extra_edges else None

        predicates, features = graph.predicates, graph.features
        relations, dependents = graph.relations, graph.dependents
        is_obligatory = self._is_obligatory
        deps: list[Dep] = []
        constraints: list[Constraint] = []
        for word, context in contexts.items():
            if (predicate := predicates[word]) is not None:
                constraints.append(_new(Constraint, (context, "pred", context, predicate)))
            constraints += _features[context, features[word]]
            if dependents[word]:
                optional, obligatory = [], []
                for dependent in dependents[word]:
                    if dependent not in contexts:
                        continue
                    label, relation, value = context, relations[dependent], contexts[dependent]
                    if dependent in separable and not is_obligatory[relation]:
                        optional.append(value)
                        if dependent in vanishing:
                            label = value
                    else:
                        obligatory.append(value)
                    constraints.append(_new(Constraint, (label, relation, context, value)))
                if optional or obligatory:
                    optional.sort()
                    obligatory.sort()
                    deps.append(_new(Dep, (context, tuple(optional), tuple(obligatory))))
            if extra and word in extra:
                constraints += extra[word]
        deps.sort()
        return Side(tuple(deps) or (Dep(0),), tuple(constraints))


def _unaligned(graph: Graph, linked: set[int]) -> tuple[set[int], set[int]]:
    """The words that have no link, and those of them that have none below them either."""
    above_a_link = set(linked)
    for word in reversed(graph.preorder):
        if word in above_a_link:
            above_a_link.add(graph.heads[word])
    words = set(graph.preorder)
    return words - linked, words - above_a_link


def _extra_constraints(graph: Graph, contexts: dict[int, int]) -> dict[int, list[Constraint]]:
    """The extra edges by their head, whose context labels them as it does the tree's edges."""
    by_head: dict[int, list[Constraint]] = {}
    for head, relation, dependent in graph.extra_edges:
        if head in contexts and dependent in contexts:
            constraint = Constraint(contexts[head], relation, contexts[head], contexts[dependent])
            by_head.setdefault(head, []).append(constraint)
    return by_head


def _check_factored_size(
    source: SidePlan, target: SidePlan, words: int, names: Collection[str]
) -> None:
    features = {
        (context, name)
        for side in (source, target)
        for word, context in side.contexts.items()
        for name, _ in side.graph.features[word]
        if name in names
    }
    if (contexts := words + len(features)) > MAX_CONTEXTS:
        raise over_limit("contexts, with those of factored features", contexts, MAX_CONTEXTS)


def _surely_small(source: Graph, target: Graph) -> bool:
    if source.characters is None or target.characters is None:
        return False
    return source.characters + target.characters < _SMALL
