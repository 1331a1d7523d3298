"""Batches with the built-in aligner's links. It learns as it goes, so workers only parse for it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import TypeVar

from packedfmt._base.workers import WorkerPool
from packedfmt.structures.graph import Graph
from packedfmt.structures.links import Link, format_links
from packedfmt.tools.alignment.aligner import align
from packedfmt.tools.alignment.dictionary import Dictionary
from packedfmt.tools.alignment.grid import AlignerTree

from .batches import WORTH_SHARING, PairBatch
from .options import Options

_Item = TypeVar("_Item")
_Parsed = tuple[list[tuple[AlignerTree, AlignerTree]], Sequence[tuple[Graph, Graph]]]


def linked_batches(
    batches: Iterable[PairBatch],
    options: Options,
    dictionary: Dictionary | None,
    on_links: Callable[[list[Link]], object] | None,
    pool: WorkerPool,
) -> Iterator[PairBatch]:
    """The batches, as if the links had come from a file."""
    waiting, jobs = _tee(batches)
    work, locally = partial(_parse, options, False), partial(_parse, options, True)
    parsed, ahead = _tee(pool.map(work, jobs, locally=locally, worthwhile=WORTH_SHARING))
    aligned = align((pair for trees, _ in ahead for pair in trees), dictionary)
    for (_, graphs), batch in zip(parsed, waiting, strict=True):
        pairs = []
        for (left, right, _), links in zip(batch.pairs, aligned, strict=False):
            if on_links is not None:
                on_links(links)
            pairs.append((left, right, format_links(links)))
        yield batch._replace(pairs=pairs, graphs=graphs)
    next(aligned, None)  # The aligner warns at its end.


def _tee(items: Iterable[_Item]) -> tuple[Iterator[_Item], Iterator[_Item]]:
    """As `itertools.tee`, which frees its items only some dozens at a time."""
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


def _parse(options: Options, keep_graphs: bool, batch: PairBatch) -> _Parsed:
    graphs = list(batch.parsed(options))
    trees = [(AlignerTree.of(source), AlignerTree.of(target)) for source, target in graphs]
    return trees, graphs if keep_graphs else ()
