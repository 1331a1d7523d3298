"""Batches with the built-in aligner's links. It learns as it goes, so workers only parse for it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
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
    # The aligner reads ahead. What it has read waits here for its links.
    waiting, parsed = deque[PairBatch](), deque[_Parsed]()
    work, locally = partial(_parse, options, False), partial(_parse, options, True)
    results = pool.map(work, _queued(batches, waiting), locally=locally, worthwhile=WORTH_SHARING)
    aligned = align((pair for trees, _ in _queued(results, parsed) for pair in trees), dictionary)
    for first in aligned:
        batch, pairs = waiting.popleft(), []
        for (left, right, _), links in zip(batch.pairs, chain([first], aligned), strict=False):
            if on_links is not None:
                on_links(links)
            pairs.append((left, right, format_links(links)))
        yield batch._replace(pairs=pairs, graphs=parsed.popleft()[1])


def _queued(items: Iterable[_Item], queue: deque[_Item]) -> Iterator[_Item]:
    """The items, each also put in `queue`. `tee` would free them only some dozens at a time."""
    for item in items:
        queue.append(item)
        yield item


def _parse(options: Options, keep_graphs: bool, batch: PairBatch) -> _Parsed:
    graphs = list(batch.parsed(options))
    trees = [(AlignerTree.of(source), AlignerTree.of(target)) for source, target in graphs]
    return trees, graphs if keep_graphs else ()
