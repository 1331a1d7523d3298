"""The work in pieces: three files cut into batches of raw text, and a batch made into packs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, zip_longest
from typing import NamedTuple

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError
from packedfmt._base.input import InputFile
from packedfmt.core.kernel import batch as kernel
from packedfmt.core.kernel.batching import BatchBuilder
from packedfmt.core.model.pack import Pack
from packedfmt.structures.graph import Graph, named_nodes
from packedfmt.structures.links import Alignment, out_of_range, parse_links
from packedfmt.structures.treebanks import Passage, Treebank, Trees

from .options import Options
from .pair import Packer, Plan

BATCH_CHARACTERS = 2**20
#: With fewer batches, starting processes takes longer than they save.
WORTH_SHARING = 12


class Batch(NamedTuple):
    """Some consecutive sentence pairs, unparsed. It pickles, and stands on its own."""

    source: Treebank
    target: Treebank
    links_label: str
    # The first pair's number, from 1, which is also the line of its links.
    first: int
    pairs: list[tuple[Passage, Passage, str]]
    # The pairs' graphs, if this process has parsed them already.
    graphs: Sequence[tuple[Graph, Graph]] = ()

    def parsed(self, options: Options) -> Iterator[tuple[Graph, Graph]]:
        return (
            iter(self.graphs)
            if self.graphs
            else (
                (
                    self.source.graph(left, options.enhanced),
                    self.target.graph(right, options.enhanced),
                )
                for left, right, _ in self.pairs
            )
        )


@dataclass(frozen=True)
class Encoded:
    """A batch's packs, up to its first fault."""

    batch: kernel.Batch
    error: PackedError | None

    def __iter__(self) -> Iterator[Pack]:
        yield from map(self.batch.pack, range(len(self.batch)))
        if self.error is not None:
            raise self.error


def cut_batches(source: Trees, target: Trees, links: InputFile) -> Iterator[Batch]:
    """The files' sentence pairs, some hundreds at a time."""
    sources, targets, lines = source.passages(), target.passages(), _lines(links)

    batch, characters = Batch(source.treebank, target.treebank, links.label, 1, []), 0
    while True:
        left, right, line = next(sources, None), next(targets, None), next(lines, None)
        if left is None or right is None or line is None:
            break
        if characters >= BATCH_CHARACTERS:
            yield batch
            batch, characters = batch._replace(first=line.line, pairs=[]), 0
        batch.pairs.append((left, right, line.text))
        characters += len(left.text) + len(right.text) + len(line.text)
    # Before the counts, as a fault with a line, such as a lost blank one, may explain them.
    if batch.pairs:
        yield batch

    pairs = batch.first - 1 + len(batch.pairs)
    source_count = pairs + (left is not None) + sum(1 for _ in sources)
    target_count = pairs + (right is not None) + sum(1 for _ in targets)
    line_count = pairs
    for number, text, _ in chain([line] if line else [], lines):
        # Empty lines after the last sentence's are an editor's doing.
        if text.strip() or number <= max(source_count, target_count):
            line_count = number
    if not source_count == target_count == line_count:
        raise _unequal((source, source_count), (target, target_count), (links, line_count))


def unlinked_batches(source: Trees, target: Trees) -> Iterator[Batch]:
    """The sentence pairs of two treebanks that have no file of links."""
    sources, targets = source.passages(), target.passages()
    batch, characters = Batch(source.treebank, target.treebank, "", 1, []), 0
    try:
        for number, (left, right) in enumerate(zip_longest(sources, targets), 1):
            if left is None or right is None:
                raise _unequal(
                    (source, number - (left is None) + sum(1 for _ in sources)),
                    (target, number - (right is None) + sum(1 for _ in targets)),
                )
            if characters >= BATCH_CHARACTERS:
                yield batch
                batch, characters = batch._replace(first=number, pairs=[]), 0
            batch.pairs.append((left, right, ""))
            characters += len(left.text) + len(right.text)
    except PackedError:
        # A fault in these comes first.
        yield batch
        raise
    if batch.pairs:
        yield batch


def induce_batch(batch: Batch, options: Options) -> Iterator[Pack]:
    """A pack for each of the batch's pairs."""
    packer = Packer(options)
    return map(packer.pack_of, _plans(batch, options, packer))


def encode_batch(batch: Batch, options: Options) -> Encoded:
    """The same packs as arrays, which are quicker to make and to send."""
    from .columns import Columns

    packer = Packer(options)
    # Columns know only the contexts of words.
    arrays = BatchBuilder() if options.factor else Columns(options)
    try:
        for plan in _plans(batch, options, packer):
            if isinstance(arrays, BatchBuilder):
                arrays.add(packer.pack_of(plan))
            else:
                arrays.add(plan)
    except PackedError as error:
        return Encoded(arrays.batch(), error)
    return Encoded(arrays.batch(), None)


def _plans(batch: Batch, options: Options, packer: Packer) -> Iterator[Plan]:
    pairs = zip(batch.pairs, batch.parsed(options), strict=True)
    for number, ((left, _, line), (source, target)) in enumerate(pairs, batch.first):
        try:
            alignment = _alignment(source, target, line)
            if stray := alignment.stray():
                raise out_of_range(alignment, stray, _alignments(batch))
        except PackedError as error:
            raise error.locate(path=batch.links_label, line=number) from None
        pack_id = source.id or str(number)
        try:
            plan = packer.plan(pack_id, source, target, alignment.links)
        except PackedError as error:
            path = batch.source.path_of(left)
            raise error.locate(path=path, line=left.line, pack_id=pack_id) from None
        yield plan


def _alignment(source: Graph, target: Graph, line: str) -> Alignment:
    links = parse_links(line)
    if source.names is not None or target.names is not None:
        links = [named_nodes(source, target, link) for link in links]
    return Alignment(links, len(source.heads), len(target.heads))


def _alignments(batch: Batch) -> list[Alignment]:
    """Those of the batch's alignments that can be read."""
    alignments = []
    for left, right, line in batch.pairs:
        with suppress(PackedError):
            alignments.append(_alignment(batch.source.graph(left), batch.target.graph(right), line))
    return alignments


def _lines(file: InputFile) -> Iterator[Passage]:
    try:
        for number, line in enumerate(text_lines(file), 1):
            yield Passage(number, line)
    except PackedError as error:
        raise error.locate(path=file.label) from None


def _unequal(*counts: tuple[Trees | InputFile, int]) -> PackedError:
    shortest, _ = min(counts, key=lambda item: item[1])
    *others, last = (
        f"{file.label} has {count:,} {unit}{'s' * (count != 1)}"
        for (file, count), unit in zip(counts, ("sentence", "sentence", "line"), strict=False)
    )
    cause = f"ends too early: {', '.join(others)} and {last}"
    return PackedError("unequal-lengths", cause, path=shortest.label)
