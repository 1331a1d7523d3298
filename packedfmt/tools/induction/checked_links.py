"""A warning for given links that seem to be numbered in another way than they are read."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import suppress

from packedfmt._base.errors import PackedError
from packedfmt.converters.conllu.cutting import multiword_tokens
from packedfmt.structures.link_checks import PAIRS_TO_SEARCH, LinkCheck, LinkedSide

from .batches import PairBatch


def checked_batches(batches: Iterator[PairBatch], skip_bad: bool) -> Iterator[PairBatch]:
    """The batches. The warning comes after the first few, so that a long run can be stopped."""
    check, label, searched = None, "", 0
    for batch in batches:
        check = check or LinkCheck(base_is_given=batch.link_options.links_from is not None)
        _weigh(batch, check)
        label, searched = batch.links_label, searched + len(batch.pairs)
        yield batch
        if searched >= PAIRS_TO_SEARCH or not check.wants(has_multiwords=True):
            break
    # A link out of range ends the run with an error that has an explanation of its own.
    if check and (skip_bad or not check.strays) and (verdict := check.verdict()):
        warnings.warn(f"{label}: {verdict}", stacklevel=1)
    yield from batches


def _weigh(batch: PairBatch, check: LinkCheck) -> None:
    for at, (left, right, _) in enumerate(batch.pairs):
        if not check.wants(has_multiwords=True):
            return
        ours, theirs = multiword_tokens(left.text), multiword_tokens(right.text)
        if check.wants(bool(ours or theirs)):
            with suppress(PackedError):  # Whoever makes the pack tells of it.
                source, target = batch.source.graph(left), batch.target.graph(right)
                if source.names is not None or target.names is not None:
                    return  # Such links hold names, and not positions.
                sides = LinkedSide.of(source, ours), LinkedSide.of(target, theirs)
                check.add(batch.link_line(at), *sides)
