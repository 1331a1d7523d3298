"""The rules that fit some sentences."""

from __future__ import annotations

import os
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from heapq import heapify, heappop, heappush

from packedfmt.core.kernel.batch import Batch
from packedfmt.core.model.pack import Pack
from packedfmt.core.model.parts import Constraint, Dep, Side
from packedfmt.core.model.rule import Rule
from packedfmt.core.model.selections import Selection
from packedfmt.core.model.unpacking import check_max_size
from packedfmt.core.sets.ruleset import RuleSet
from packedfmt.structures.reading_options import ValueMerger, recorded_options
from packedfmt.structures.treebanks import named_graphs, open_trees

from .index import Index
from .index.facts import Array
from .matching import PackMatcher, Query
from .matching.compiled import BatchSearch, CompiledQuery
from .matching.query import query_of

_KEPT_MATCHERS = 2048
_CANDIDATES_A_ROUND = 2**20

#: Sentences, each with its candidates.
_Wanted = list[tuple[CompiledQuery, Array]]


class Lookup:
    """Finds the rules that fit a sentence, without unpacking the others.

    Args:
        rules: A rule set, which has to stay open. An archive in a folder keeps the index that is
            made for it; any other set is indexed in memory.

    Raises:
        PackedError: The set is invalid, or holds rewrite rules.

    Examples:
        >>> import packedfmt
        >>> from packedfmt.induction import induce
        >>> files = "examples/de.conllu", "examples/en.conllu", "examples/de-en.align"
        >>> _ = packedfmt.write("rules.packed", induce(*files), force=True)
        >>> with packedfmt.open("rules.packed") as rules:
        ...     query = dict(read_queries("examples/de.conllu", rules.options))["s1"]
        ...     lookup = Lookup(rules)
        ...     len(list(lookup.rules(query))), len(list(lookup.packs([query])))
        (6, 1)
    """

    def __init__(self, rules: RuleSet | Index) -> None:
        self.index = index = _index_of(rules) if isinstance(rules, RuleSet) else rules
        #: The plain-Python matcher of the pack at a position.
        self.matcher = lru_cache(_KEPT_MATCHERS)(lambda position: PackMatcher(index.pack(position)))

    def rules(self, query: Query, max_size: int | None = None) -> Iterator[Rule]:
        """List the rules that fit one sentence.

        Args:
            query: The sentence, from `read_queries`.
            max_size: Keep only the rules that join at most this many smallest rules.

        Yields:
            The rules in stored order, each once for each time that it is stored.

        Raises:
            ValueError: `max_size` is below 1.
        """
        for search in self._searches(query, max_size):
            yield from search.rules()

    def packs(self, queries: Iterable[Query], max_size: int | None = None) -> Iterator[Pack]:
        """Cut the packs down to what some sentences need, without listing a rule.

        Args:
            queries: The sentences, from `read_queries`.
            max_size: Keep only the rules that join at most this many smallest rules.

        Yields:
            Pieces of the packs, in which the same rules fit those sentences.

        Raises:
            ValueError: `max_size` is below 1.
        """
        check_max_size(max_size)
        usable: dict[int, dict[int, Selection]] = {}
        # The roots to which no sentence can add: those of common words soon are.
        whole: set[tuple[int, int]] = set()
        for wanted in self._rounds(queries):
            for start, batch, sentence, rows in self._by_batch(wanted):
                rows = rows[[(start + pack, root) not in whole for pack, root in rows.tolist()]]
                search = BatchSearch(batch, rows, sentence, max_size)
                for pack, root, possible, contexts in search.usable():
                    found = usable.setdefault(start + pack, {})
                    found[root] = contexts.union(found.get(root, ()))
                    if len(found[root]) == possible:
                        whole.add((start + pack, root))
        for position in sorted(usable):
            yield from _pieces(self.index.pack(position), usable.pop(position))

    def _searches(self, query: Query, max_size: int | None) -> Iterator[BatchSearch]:
        check_max_size(max_size)
        wanted = [(CompiledQuery(query), self.index.roots(query))]
        for _, batch, sentence, rows in self._by_batch(wanted):
            yield BatchSearch(batch, rows, sentence, max_size)

    def _rounds(self, queries: Iterable[Query]) -> Iterator[_Wanted]:
        """The candidates of many sentences at a time, for which each batch is read only once."""
        wanted: _Wanted = []
        count = 0
        for query in queries:
            if len(roots := self.index.roots(query)):
                wanted.append((CompiledQuery(query), roots))
                count += len(roots)
            if count >= _CANDIDATES_A_ROUND:
                yield wanted
                wanted, count = [], 0
        yield wanted

    def _by_batch(self, wanted: _Wanted) -> Iterator[tuple[int, Batch, CompiledQuery, Array]]:
        """A batch's position, the batch, a sentence, and its candidates within the batch."""
        waiting = [(roots.item(0), n, roots) for n, (_, roots) in enumerate(wanted) if len(roots)]
        heapify(waiting)
        start = end = 0
        while waiting:
            position, number, roots = heappop(waiting)
            if position >= end:
                start, batch = self.index.batch_at(position)
                end = start + len(batch)
            cut = bisect_left(roots[:, 0], end)
            yield start, batch, wanted[number][0], roots[:cut] - (start, 0)
            if cut < len(roots):
                heappush(waiting, (roots.item(cut, 0), number, roots[cut:]))


def fitting_lines(lookup: Lookup, query: Query, max_size: int | None) -> Iterator[bytes]:
    """The canonical lines of `lookup.rules`, some at a time. No `Rule` is made."""
    for search in lookup._searches(query, max_size):
        yield from search.lines()


def read_queries(
    path: str | os.PathLike[str],
    header: Mapping[str, str],
    *,
    ignore_features: bool = False,
    skip_bad: bool = False,
) -> Iterator[tuple[str, Query]]:
    """Read sentences in the way that a rule set's own sentences were read.

    Args:
        path: Source trees: a file or folder in any graph format, or `-` for standard input.
        header: The rule set's `options`, which say such things as what is punctuation.
        ignore_features: Have `Lookup` compare only predicates and edges.
        skip_bad: Leave out, with a warning, each sentence that cannot be parsed. The others
            keep their numbers.

    Yields:
        Each sentence's id, or else its number from 1, and its query for `Lookup`.

    Raises:
        PackedError: A sentence is invalid, or the options cannot be read.

    Examples:
        >>> [name for name, _ in read_queries("examples/de.conllu", {})][:2]
        ['s1', 's2']
    """
    queries = placed_queries(path, header, ignore_features, skip_bad)
    yield from ((name, query) for name, query in queries if query is not None)


def placed_queries(
    path: str | os.PathLike[str], header: Mapping[str, str], ignore_features: bool, skip_bad: bool
) -> Iterator[tuple[str, Query | None]]:
    """As `read_queries`, but None keeps the place of a sentence that is skipped."""
    options = recorded_options(header)
    merger = ValueMerger(options.merge_values)
    with open_trees(path) as trees:
        for name, graph in named_graphs(trees, options.enhanced, skip_bad):
            if graph is None:
                yield name, None
            else:
                yield name, query_of(merger.graph(graph), options.punctuation, ignore_features)


def _index_of(rules: RuleSet) -> Index:
    if rules.format != "grpc":
        return Index.of(rules)
    from .remote import RemoteIndex

    return RemoteIndex(rules)


def _pieces(pack: Pack, usable: Mapping[int, Selection]) -> Iterator[Pack]:
    """A piece is one tree a side, so a root outside the piece so far starts the next."""
    roots: list[int] = []
    contexts: Selection = frozenset()
    for root in sorted(root for root in usable if usable[root]):
        if roots and root not in contexts:
            yield _piece(pack, roots, contexts)
            roots, contexts = [], frozenset()
        roots.append(root)
        contexts |= usable[root]
    if roots:
        yield _piece(pack, roots, contexts)


def _piece(pack: Pack, roots: list[int], contexts: Selection) -> Pack:
    def cut(side: Side) -> Side:
        if not side.deps:
            return side
        deps = [
            Dep(parent, [context for context in optional if context in contexts], obligatory)
            for parent, optional, obligatory in side.deps
            if parent in contexts
        ]
        return Side(deps or [Dep(roots[0])], list(kept(side.constraints)))

    def kept(constraints: Iterable[Constraint]) -> Iterator[Constraint]:
        for constraint in constraints:
            if isinstance(label := constraint.label, int):
                if label in contexts:
                    yield constraint
            elif left := contexts.intersection(label):
                yield constraint._replace(label=tuple(left))

    return Pack(
        pack.id, cut(pack.source), cut(pack.target), roots, scores=pack.scores, notes=pack.notes
    )
