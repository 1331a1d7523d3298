"""A whole parallel treebank as packs."""

from __future__ import annotations

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from packedfmt._base.errors import PackedError
from packedfmt._base.input import open_input
from packedfmt._base.reporting import warn
from packedfmt._base.workers import WorkerPool, Workers, pool_of
from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import BatchMaker
from packedfmt.core.model.pack import Pack
from packedfmt.structures.link_files import LinkFile
from packedfmt.structures.links import Link, LinkOptions
from packedfmt.structures.pairing import check_pair_by
from packedfmt.structures.skipping import SkipCount
from packedfmt.structures.treebanks import open_parallel
from packedfmt.tools.alignment.dictionary import read_dictionary

from .batches import (
    WORTH_SHARING,
    BatchesWithEnd,
    EncodedBatch,
    PairBatch,
    cut_batches,
    encode_batch,
    induce_batch,
)
from .checked_links import checked_batches
from .options import Options
from .unseen import UnseenFeatures

_Path = str | os.PathLike[str]

_DEFAULTS = Options()


def induce(
    source: _Path,
    target: _Path,
    align: _Path | None = None,
    *,
    options: Options = _DEFAULTS,
    links_from: int | None = None,
    swap_links: bool = False,
    possible_links: str | None = None,
    dictionary: _Path | None = None,
    on_links: Callable[[list[Link]], object] | None = None,
    pair_by: str | None = None,
    skip_bad: bool = False,
    workers: Workers = None,
) -> Iterator[Pack]:
    """Make a pack of each sentence pair of two treebanks, as they are read.

    Files may be compressed, and one of them may be `-`, standard input.

    Args:
        source: The source language's trees: a file or folder in any graph format.
        target: Their translations, in the same order.
        align: A file of word links, with a line for each pair. Without it, the built-in aligner
            links the words.
        options: How the pairs become packs.
        links_from: The number of the first word in `align`, 0 or 1. By default it is 0, but 1 in a
            NAACL file.
        swap_links: Read each link with the target first.
        possible_links: `"keep"` or `"drop"` the links marked as possible, such as `1p2`. By
            default they are kept, with a warning.
        dictionary: A file of translations for the built-in aligner.
        on_links: Called with the built-in aligner's links for each pair, before its pack is given.
            A pair that is skipped has none.
        pair_by: `"id"` pairs the sentences by `parallel_id` or `sent_id`, and leaves out those
            without a partner. `"position"` pairs them as they stand. By default they go by
            position, but ids that contradict it are an error.
        skip_bad: Leave out, with a warning, each pair that has a faulty sentence or link.
        workers: A number of processes, or an executor. By default a large input is shared among
            the cores. The packs are the same in any case.

    Returns:
        An iterator over the packs, in the order of the sentences.

    Raises:
        ValueError: Two inputs are `-`, or `align` comes with `dictionary` or `on_links`.
        PackedError: While iterating, if an input is invalid, the files are out of step, or
            every pair is skipped.

    Examples:
        >>> pack = next(induce("examples/de.conllu", "examples/en.conllu", "examples/de-en.align"))
        >>> pack.id, pack.count()
        ('s1', 6)
    """
    paths = [os.fspath(path) for path in (source, target, align, dictionary) if path is not None]
    if paths.count("-") > 1:
        raise ValueError("only one of the inputs can be standard input")
    if align is not None and (dictionary is not None or on_links is not None):
        raise ValueError("dictionary and on_links are for the built-in aligner; leave out align")
    check_pair_by(pair_by)
    link_options = LinkOptions(links_from, swap_links, possible_links)
    link_options.check_has_file(align, "--align")
    corpus = _Corpus(
        source, target, align, link_options, options, dictionary, on_links, pair_by, skip_bad
    )
    return _InducedPacks(corpus, workers)


@dataclass(frozen=True)
class _Corpus:
    source: _Path
    target: _Path
    align: _Path | None
    link_options: LinkOptions
    options: Options
    dictionary: _Path | None
    on_links: Callable[[list[Link]], object] | None
    pair_by: str | None
    skip_bad: bool

    def packs(self, workers: Workers) -> Generator[Pack, None, None]:
        unseen, skipped = UnseenFeatures(self.options), SkipCount(self.skip_bad, "pair")
        work: Callable[[PairBatch], Iterable[Pack]] = self._encoder()
        locally = partial(induce_batch, options=self.options, on_bad=skipped.add)
        with pool_of(workers) as pool, self._jobs(pool, skipped) as jobs:
            for packs in pool.map(work, jobs, locally=locally, worthwhile=WORTH_SHARING):
                for error in packs.skipped if isinstance(packs, EncodedBatch) else ():
                    skipped.add(error)
                yield from map(unseen.note_pack, packs) if unseen else packs
        unseen.warn()

    def batches(self, pool: WorkerPool) -> Iterator[Batch]:
        unseen, skipped = UnseenFeatures(self.options), SkipCount(self.skip_bad, "pair")
        with self._jobs(pool, skipped) as jobs:
            for encoded in pool.map(self._encoder(), jobs, worthwhile=WORTH_SHARING):
                for error in encoded.skipped:
                    skipped.add(error)
                if len(encoded.batch):
                    unseen.note_batch(encoded.batch)
                    yield encoded.batch
                if encoded.error is not None:
                    raise encoded.error
        unseen.warn()

    def _encoder(self) -> Callable[[PairBatch], EncodedBatch]:
        return partial(encode_batch, options=self.options, skip_bad=self.skip_bad)

    @contextmanager
    def _jobs(self, pool: WorkerPool, skipped: SkipCount) -> Iterator[Iterable[PairBatch]]:
        with open_parallel(self.source, self.target, self.pair_by) as (left, right):
            for trees in (left, right) if self.options.keep_sentences else ():
                if trees.treebank.sentence_text is None:
                    warn(f"{trees.label}: this format gives no text for --keep-sentences to keep")
            cut = partial(cut_batches, left, right, pair_by=self.pair_by, skip_bad=self.skip_bad)
            if self.align is None:
                # Late, as the aligner loads numpy.
                from .own_links import linked_batches

                words = None if self.dictionary is None else read_dictionary(self.dictionary)
                jobs, on_bad = BatchesWithEnd(cut(None)), skipped.add if self.skip_bad else None
                yield linked_batches(jobs, self.options, words, self.on_links, pool, on_bad)
            else:
                with open_input(self.align) as links:
                    batches = cut(LinkFile(links, self.link_options))
                    jobs = BatchesWithEnd(checked_batches(batches, self.skip_bad))
                    try:
                        yield jobs
                    except PackedError as error:
                        raise jobs.root_cause(error) from None
        skipped.finish(jobs.pairs)


class _InducedPacks(Iterator[Pack], BatchMaker):
    """Packs that a writer can take without their ever becoming objects."""

    def __init__(self, corpus: _Corpus, workers: Workers) -> None:
        self.workers = workers
        self._corpus = corpus
        self._packs = corpus.packs(workers)
        self._begun = False

    def __next__(self) -> Pack:
        self._begun = True
        return next(self._packs)

    def parts(self, pool: WorkerPool) -> Iterator[Pack | Batch]:
        if self._begun:
            return self._packs
        self.close()
        return self._corpus.batches(pool)

    def close(self) -> None:
        self._begun = True
        self._packs.close()
