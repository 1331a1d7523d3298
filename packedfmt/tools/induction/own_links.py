"""Batches with the built-in aligner's links. It learns as it goes, so workers only parse for it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from packedfmt._base.workers import WorkerPool
from packedfmt.structures.graph import Features, Graph
from packedfmt.structures.links import Link, format_links
from packedfmt.tools.alignment.aligner import align
from packedfmt.tools.alignment.dictionary import Dictionary

from .batches import WORTH_SHARING, Batch
from .options import Options

_Item = TypeVar("_Item")


class _Outline(NamedTuple):
    """What the aligner needs of a graph, which is much cheaper to send."""

    heads: Sequence[int]
    relations: Sequence[str]
    predicates: Sequence[str | None]
    features: Sequence[Features]
    names: Sequence[int]

    def link_names(self) -> Sequence[int]:
        return self.names


_Parsed = Sequence[tuple[Graph | _Outline, Graph | _Outline]]


def linked_batches(
    batches: Iterable[Batch],
    options: Options,
    dictionary: Dictionary | None,
    on_links: Callable[[list[Link]], object] | None,
    pool: WorkerPool,
) -> Iterator[Batch]:
    """The batches, as if the links had come from a file."""
    waiting, jobs = _twice(batches)
    work, locally = partial(_outlines, options), partial(_graphs, options)
    parsed, ahead = _twice(pool.map(work, jobs, locally=locally, worthwhile=WORTH_SHARING))
    aligned = align((pair for trees in ahead for pair in trees), dictionary)
    for trees, batch in zip(parsed, waiting, strict=True):
        pairs = []
        for (left, right, _), (source, target) in zip(batch.pairs, trees, strict=True):
            source_names, target_names = source.link_names(), target.link_names()
            links = [(source_names[i], target_names[j]) for i, j in next(aligned)]
            if on_links is not None:
                on_links(links)
            pairs.append((left, right, format_links(links)))
        graphs = [(s, t) for s, t in trees if isinstance(s, Graph) and isinstance(t, Graph)]
        yield batch._replace(pairs=pairs, graphs=graphs)
    next(aligned, None)  # The aligner has its say at the end.


def _twice(items: Iterable[_Item]) -> tuple[Iterator[_Item], Iterator[_Item]]:
    """As `tee`, which frees its items only some dozens at a time."""
    source = iter(items)

    def branch(own: deque[_Item], other: deque[_Item]) -> Iterator[_Item]:
        while True:
            while own:
                yield own.popleft()
            if (item := next(source, None)) is None:
                return
            own.append(item)
            other.append(item)

    first, second = deque[_Item](), deque[_Item]()
    return branch(first, second), branch(second, first)


def _graphs(options: Options, batch: Batch) -> list[tuple[Graph, Graph]]:
    return list(batch.parsed(options))


def _outlines(options: Options, batch: Batch) -> _Parsed:
    return [(_outline(source), _outline(target)) for source, target in batch.parsed(options)]


def _outline(graph: Graph) -> _Outline:
    names = graph.link_names()
    return _Outline(graph.heads, graph.relations, graph.predicates, graph.features, names)
