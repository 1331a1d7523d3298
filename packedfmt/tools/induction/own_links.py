"""Batches with the built-in aligner's links. It learns as it goes, so workers only parse for it."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain
from typing import NamedTuple

from packedfmt._base.workers import WorkerPool
from packedfmt.structures.graph import Graph
from packedfmt.structures.links import Link, format_links
from packedfmt.tools.alignment.aligner import align
from packedfmt.tools.alignment.dictionary import Dictionary
from packedfmt.tools.alignment.grid import AlignerTree

from .batches import WORTH_SHARING, OnBad, PairBatch, SkippedPairs
from .options import Options


class _ParsedBatch(NamedTuple):
    """A batch's sound pairs, by their places in it, and the faults of the others."""

    places: list[int]
    trees: list[tuple[AlignerTree, AlignerTree]]
    graphs: Sequence[tuple[Graph, Graph]]
    skipped: SkippedPairs


def linked_batches(
    batches: Iterable[PairBatch],
    options: Options,
    dictionary: Dictionary | None,
    on_links: Callable[[list[Link]], object] | None,
    pool: WorkerPool,
    on_bad: OnBad | None = None,
) -> Iterator[PairBatch]:
    """The batches, as if the links had come from a file.

    With `on_bad`, a pair that cannot be parsed is left out. `on_links` gets no links for it, so
    that what it saves has a line for every pair.
    """
    # The workers and the aligner read ahead. What they have read waits here.
    unparsed, unlinked = deque[PairBatch](), deque[PairBatch]()
    last = reported = 0

    def sent() -> Iterator[PairBatch]:
        for batch in batches:
            unparsed.append(batch)
            yield batch

    def sound_pairs() -> Iterator[tuple[AlignerTree, AlignerTree]]:
        nonlocal last
        work, locally = (partial(_parse, options, bool(on_bad), keep) for keep in (False, True))
        for parsed in pool.map(work, sent(), locally=locally, worthwhile=WORTH_SHARING):
            batch = unparsed.popleft()
            last = batch.numbers[-1]
            if on_bad is not None:
                for error in parsed.skipped:
                    on_bad(error)
            if parsed.places:
                numbers = [batch.numbers[at] for at in parsed.places]
                pairs = [batch.pairs[at] for at in parsed.places]
                unlinked.append(batch._replace(numbers=numbers, pairs=pairs, graphs=parsed.graphs))
                yield from parsed.trees

    def report(number: int, links: list[Link]) -> None:
        nonlocal reported
        while on_links is not None and reported < number:
            reported += 1
            on_links(links if reported == number else [])

    aligned = align(sound_pairs(), dictionary)
    for first in aligned:
        batch, pairs = unlinked.popleft(), []
        rows = zip(batch.numbers, batch.pairs, chain([first], aligned), strict=False)
        for number, (left, right, _), links in rows:
            report(number, links)
            pairs.append((left, right, format_links(links)))
        yield batch._replace(pairs=pairs)
    report(last, [])


def _parse(options: Options, skip_bad: bool, keep_graphs: bool, batch: PairBatch) -> _ParsedBatch:
    skipped = SkippedPairs()
    sound = list(batch.parsed(options, skipped.on_bad(skip_bad)))
    graphs = [(source, target) for _, source, target in sound]
    trees = [(AlignerTree.of(source), AlignerTree.of(target)) for source, target in graphs]
    return _ParsedBatch([at for at, _, _ in sound], trees, graphs if keep_graphs else (), skipped)
