"""The work in pieces: three files cut into batches of raw text, and a batch made into packs."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, zip_longest
from typing import NamedTuple

from .._decoding import text_lines
from .._errors import PackedError
from .._input import InputFile
from ..model.pack import Pack
from .graph import Graph, named_nodes
from .links import Alignment, Link, out_of_range, parse_links
from .options import Options
from .pair import Packer
from .readers import Passage, Treebank, Trees

BATCH_CHARACTERS = 2**20


class Batch(NamedTuple):
    """Some consecutive sentence pairs, unparsed. It pickles, and stands on its own."""

    source: Treebank
    target: Treebank
    links_label: str
    # The first pair's number, from 1, which is also the line of its links.
    first: int
    pairs: list[tuple[Passage, Passage, str]]


class Pair(NamedTuple):
    """A parsed sentence pair, with its number from 1 and the place of its source sentence."""

    number: int
    path: str
    line: int
    source: Graph
    target: Graph

    def pack(self, packer: Packer, links: Sequence[Link]) -> Pack:
        pack_id = self.source.id or str(self.number)
        try:
            return packer.pack(pack_id, self.source, self.target, links)
        except PackedError as error:
            raise error.locate(path=self.path, line=self.line, pack_id=pack_id) from None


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


def induce_batch(batch: Batch, options: Options) -> Iterator[Pack]:
    """A pack for each of the batch's pairs."""
    packer = Packer(options)
    for number, (left, right, line) in enumerate(batch.pairs, batch.first):
        source = batch.source.graph(left, options.enhanced)
        target = batch.target.graph(right, options.enhanced)
        try:
            alignment = _alignment(source, target, line)
            if stray := alignment.stray():
                raise out_of_range(alignment, stray, _alignments(batch))
        except PackedError as error:
            raise error.locate(path=batch.links_label, line=number) from None
        pair = Pair(number, batch.source.path_of(left), left.line, source, target)
        yield pair.pack(packer, alignment.links)


def parsed_pairs(source: Trees, target: Trees, options: Options) -> Iterator[Pair]:
    """The sentence pairs of two treebanks that have no file of links."""
    sources, targets = source.passages(), target.passages()
    for number, (left, right) in enumerate(zip_longest(sources, targets), 1):
        if left is None or right is None:
            raise _unequal(
                (source, number - (left is None) + sum(1 for _ in sources)),
                (target, number - (right is None) + sum(1 for _ in targets)),
            )
        yield Pair(
            number,
            source.treebank.path_of(left),
            left.line,
            source.treebank.graph(left, options.enhanced),
            target.treebank.graph(right, options.enhanced),
        )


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
