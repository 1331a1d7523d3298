"""The work in pieces: three files cut into batches of raw text, and a batch made into packs."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, repeat
from typing import NamedTuple

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError, errors_in
from packedfmt._base.input import InputFile
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import new_builder
from packedfmt.core.kernel.builder import NativeBuilder
from packedfmt.core.model.pack import Pack
from packedfmt.structures.graph import Graph, named_nodes
from packedfmt.structures.links import Alignment, out_of_range, parse_links
from packedfmt.structures.treebanks import Passage, Treebank, Trees

from .options import Options
from .pair import Packer, PackPlan

BATCH_CHARACTERS = 2**20
#: With fewer batches, starting processes takes longer than they save.
WORTH_SHARING = 12


class PairBatch(NamedTuple):
    """Some consecutive sentence pairs, unparsed. It pickles, and stands on its own."""

    source: Treebank
    target: Treebank
    links_label: str
    # The first pair's number, from 1, which is also the line of its links.
    first: int
    pairs: list[tuple[Passage, Passage, str]]
    # The pairs' graphs, if this process has parsed them already.
    graphs: Sequence[tuple[Graph, Graph]] = ()

    @property
    def end(self) -> int:
        """The number of the pair after the last."""
        return self.first + len(self.pairs)

    def parsed(self, options: Options) -> Iterable[tuple[Graph, Graph]]:
        source, target, enhanced = self.source.graph, self.target.graph, options.enhanced
        return self.graphs or ((source(s, enhanced), target(t, enhanced)) for s, t, _ in self.pairs)


@dataclass(frozen=True)
class EncodedBatch:
    """A batch's packs, up to its first fault."""

    batch: Batch
    error: PackedError | None

    def __iter__(self) -> Iterator[Pack]:
        yield from map(self.batch.pack, range(len(self.batch)))
        if self.error is not None:
            raise self.error


def cut_batches(source: Trees, target: Trees, links: InputFile | None) -> Iterator[PairBatch]:
    """The files' sentence pairs, some hundreds at a time. Without `links`, their lines are ""."""
    sources, targets = source.passages(), target.passages()
    lines = repeat("") if links is None else _lines(links)
    label = "" if links is None else links.label
    batch, characters = PairBatch(source.treebank, target.treebank, label, 1, []), 0
    try:
        while True:
            left, right, line = next(sources, None), next(targets, None), next(lines, None)
            if left is None or right is None or line is None:
                break
            if characters >= BATCH_CHARACTERS:
                yield batch
                batch, characters = batch._replace(first=batch.end, pairs=[]), 0
            batch.pairs.append((left, right, line))
            characters += len(left.text) + len(right.text) + len(line)
    except PackedError:
        if links is None:  # A fault in these comes first.
            yield batch
        raise
    # Before the counts, as a fault with a line, such as a lost blank one, may explain them.
    if batch.pairs:
        yield batch

    counts: dict[Trees | InputFile, int] = {
        source: batch.end - (left is None) + sum(1 for _ in sources),
        target: batch.end - (right is None) + sum(1 for _ in targets),
    }
    if links is not None:
        sentences, counts[links] = max(counts.values()), batch.end - 1
        for number, text in enumerate(() if line is None else chain([line], lines), batch.end):
            # Empty lines after the last sentence's are an editor's doing.
            if text.strip() or number <= sentences:
                counts[links] = number
    if len(set(counts.values())) > 1:
        raise _unequal(counts)


def induce_batch(batch: PairBatch, options: Options) -> Iterator[Pack]:
    """A pack for each of the batch's pairs."""
    packer = Packer(options)
    return map(packer.pack_of, _plans(batch, options, packer))


def encode_batch(batch: PairBatch, options: Options) -> EncodedBatch:
    """The same packs as arrays, which are quicker to make and to send."""
    # Late, as a small input is done before numpy would have loaded.
    from .columns import PlanColumns

    packer = Packer(options)
    # The columns know only the contexts of words.
    arrays = new_builder() if options.factor else PlanColumns(options)
    try:
        for plan in _plans(batch, options, packer):
            if isinstance(arrays, NativeBuilder):
                arrays.add(packer.pack_of(plan))
            else:
                arrays.add(plan)
    except PackedError as error:
        return EncodedBatch(arrays.batch(), error)
    return EncodedBatch(arrays.batch(), None)


def _plans(batch: PairBatch, options: Options, packer: Packer) -> Iterator[PackPlan]:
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


def _alignments(batch: PairBatch) -> list[Alignment]:
    """Those of the batch's alignments that can be read."""
    alignments = []
    for left, right, line in batch.pairs:
        with suppress(PackedError):
            alignments.append(_alignment(batch.source.graph(left), batch.target.graph(right), line))
    return alignments


def _lines(file: InputFile) -> Iterator[str]:
    with errors_in(file.label):
        yield from text_lines(file)


def _unequal(counts: dict[Trees | InputFile, int]) -> PackedError:
    *others, last = (
        f"{file.label} has {count:,} {unit}{'s' * (count != 1)}"
        for (file, count), unit in zip(
            counts.items(), ("sentence", "sentence", "line"), strict=False
        )
    )
    cause = f"ends too early: {', '.join(others)} and {last}"
    return PackedError("unequal-lengths", cause, path=min(counts, key=counts.__getitem__).label)
