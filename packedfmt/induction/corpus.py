"""A whole parallel treebank as packs."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from functools import partial
from itertools import tee

from .._errors import PackedError
from .._input import open_input
from .._workers import Workers, pool_of
from ..model.pack import Pack
from .batches import Batch, cut_batches, induce_batch, parsed_pairs
from .links import Link
from .options import Options
from .pair import Packer
from .readers import open_parallel

_Path = str | os.PathLike[str]

_DEFAULTS = Options()


def induce(
    source: _Path,
    target: _Path,
    align: _Path | None = None,
    *,
    options: Options = _DEFAULTS,
    dictionary: _Path | None = None,
    on_links: Callable[[list[Link]], object] | None = None,
    workers: Workers = None,
) -> Iterator[Pack]:
    """A pack for each sentence pair of two treebanks, made as they are read.

    Without `align`, a file of links, the built-in aligner links the words. It can use a
    `dictionary` file, and calls `on_links` with each pair's links before its pack is given.
    Files may be compressed, and one of them may be `-`, standard input.
    """
    paths = [os.fspath(path) for path in (source, target, align, dictionary) if path is not None]
    if paths.count("-") > 1:
        raise ValueError("only one of the inputs can be standard input")
    if align is None:
        yield from _with_own_links(source, target, options, dictionary, on_links)
    elif dictionary is None and on_links is None:
        yield from _with_given_links(source, target, align, options, workers)
    else:
        raise ValueError("dictionary and on_links are for the built-in aligner; leave out align")


def _with_own_links(
    source: _Path,
    target: _Path,
    options: Options,
    dictionary: _Path | None,
    on_links: Callable[[list[Link]], object] | None,
) -> Iterator[Pack]:
    from ..alignment.aligner import align
    from ..alignment.dictionary import read_dictionary

    packer = Packer(options)
    with open_parallel(source, target) as (left, right):
        translations = None if dictionary is None else read_dictionary(dictionary)
        pairs, ahead = tee(parsed_pairs(left, right, options))
        aligned = align(((pair.source, pair.target) for pair in ahead), translations)
        for links, pair in zip(aligned, pairs, strict=True):
            pack = pair.pack(packer, links)
            if on_links is not None:
                left_names, right_names = pair.source.link_names(), pair.target.link_names()
                on_links([(left_names[i], right_names[j]) for i, j in links])
            yield pack


def _with_given_links(
    source: _Path, target: _Path, align: _Path, options: Options, workers: Workers
) -> Iterator[Pack]:
    with open_parallel(source, target) as (left, right), open_input(align) as links:
        batches = cut_batches(left, right, links)
        with pool_of(workers or 1) as pool:
            try:
                for packs in pool.map(partial(_packs, options), batches):
                    yield from packs
            except PackedError as error:
                raise _root_cause(error, batches) from None


def _packs(options: Options, batch: Batch) -> list[Pack]:
    return list(induce_batch(batch, options))


def _root_cause(error: PackedError, rest: Iterator[Batch]) -> PackedError:
    """A missing sentence first shows as a link out of range. Only the files' ends tell."""
    if error.code == "link-out-of-range":
        try:
            for _ in rest:
                pass
        except PackedError as later:
            if later.code == "unequal-lengths":
                cause = f"{later.cause}; links are first out of range on line {error.line}"
                return PackedError(later.code, cause, path=later.path)
    return error
