"""A parallel treebank's sentence pairs, with their forms and links, checked as for induction."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from typing import NamedTuple

from packedfmt._base.errors import PackedError
from packedfmt._base.input import open_input
from packedfmt._base.reporting import progress
from packedfmt.structures.graph import Graph
from packedfmt.structures.link_files import LinkFile
from packedfmt.structures.links import Link, LinkOptions
from packedfmt.structures.pairing import check_pair_by
from packedfmt.structures.skipping import SkipCount
from packedfmt.structures.treebanks import open_parallel

from .batches import BatchesWithEnd, OnBad, PairBatch, cut_batches, linked_pairs
from .checked_links import checked_batches
from .options import Options
from .pair import Packer

_Path = str | os.PathLike[str]

_DEFAULTS = Options()
_PLAIN_LINKS = LinkOptions()


class AlignedPair(NamedTuple):
    """A sentence and its translation, with `forms` and `text` where the files have them."""

    #: The source sentence's id, or else the pair's number from 1. It is fit to name a pack.
    id: str
    source: Graph
    target: Graph
    #: Pairs of a source node and a target node. None if no file of links was given.
    links: Sequence[Link] | None


def read_pairs(
    source: _Path,
    target: _Path,
    align: _Path | None = None,
    *,
    options: Options = _DEFAULTS,
    link_options: LinkOptions = _PLAIN_LINKS,
    pair_by: str | None = None,
    skip_bad: bool = False,
) -> Iterator[AlignedPair]:
    """The pairs of which `induce` would make packs, with the same errors and warnings.

    >>> pair = next(read_pairs("examples/de.conllu", "examples/en.conllu", "examples/de-en.align"))
    >>> pair.id, pair.target.forms[-1], pair.links[0]
    ('s1', '.', (0, 0))
    """
    check_pair_by(pair_by)
    link_options.check_has_file(align, "--align")
    skipped, packer = SkipCount(skip_bad, "pair"), Packer(options)
    with ExitStack() as stack:
        left, right = stack.enter_context(open_parallel(source, target, pair_by))
        links = None
        if align is not None:
            links = LinkFile(stack.enter_context(open_input(align)), link_options)
        cut = cut_batches(left, right, links, pair_by, skip_bad)
        batches = BatchesWithEnd(cut if links is None else checked_batches(cut, skip_bad))
        stack.enter_context(progress("reading", left.progress))
        try:
            for batch in batches:
                for pair in _sound_pairs(batch, options, packer, skipped.add):
                    yield pair._replace(links=None) if links is None else pair
        except PackedError as error:
            raise batches.root_cause(error) from None
    skipped.finish(batches.pairs)


def _sound_pairs(
    batch: PairBatch, options: Options, packer: Packer, on_bad: OnBad
) -> Iterator[AlignedPair]:
    for at, source, target, links in linked_pairs(batch, options, on_bad, forms=True):
        left, name = batch.pairs[at][0], source.id or str(batch.numbers[at])
        try:
            # A pair that is too large for a pack is refused here, where its line is known.
            packer.plan(name, source, target, links)
        except PackedError as error:
            on_bad(error.locate(path=batch.source.path_of(left), line=left.line, pack_id=name))
        else:
            yield AlignedPair(name, source, target, links)
