"""A whole parallel treebank as packs."""

from __future__ import annotations

import os
from collections.abc import Iterator

from .._errors import PackedError
from .._input import open_input
from ..model.pack import Pack
from .batches import Batch, cut_batches, induce_batch
from .options import Options
from .readers import open_trees

_DEFAULTS = Options()


def induce(
    source: str | os.PathLike[str],
    target: str | os.PathLike[str],
    align: str | os.PathLike[str],
    *,
    options: Options = _DEFAULTS,
) -> Iterator[Pack]:
    """A pack for each sentence pair of two treebanks and their links, made as they are read.

    Files may be compressed, and one of them may be `-`, standard input.
    """
    if [os.fspath(path) for path in (source, target, align)].count("-") > 1:
        raise ValueError("only one of the inputs can be standard input")
    with open_trees(source) as left, open_trees(target) as right, open_input(align) as links:
        batches = cut_batches(left, right, links)
        for batch in batches:
            try:
                yield from induce_batch(batch, options)
            except PackedError as error:
                raise _root_cause(error, batches) from None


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
