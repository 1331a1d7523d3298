"""Finding the packs in a bare sequence of rules."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Iterator, Sequence

from packedfmt.core.kernel.batch import Batch
from packedfmt.core.kernel.batching import batches
from packedfmt.core.model import Pack, Triple

from .lines import line_of

__all__ = ["pack_rules"]

_log = logging.getLogger(__name__)


def pack_rules(rules: Iterable[tuple[Sequence[Triple], Sequence[Triple]]]) -> Iterator[Pack]:
    """Packs that unpack to exactly these rules, each as often, but perhaps in another order.

    A rule is its source and its target, and `Node(0)` is its root. All rules are read, into
    temporary files, before the first pack comes. The packs' ids are their numbers, from 1.
    """
    return pack_lines(line_of(source, target) for source, target in rules)


def pack_lines(lines: Iterable[str]) -> Iterator[Pack]:
    """`pack_rules` for canonical lines, without their line feeds."""
    for batch in pack_texts(f"{line}\n".encode() for line in lines):
        yield from batch.packs()


def pack_texts(texts: Iterable[bytes]) -> Iterator[Batch]:
    """`pack_rules` for canonical lines, some at a time. Nothing checks that they are such."""
    # Late, as every format is imported to recognise a file, and SQLite is slow to import.
    from .found import open_found
    from .pending import open_pending
    from .search import find_packs

    rules = text_bytes = packs = lone = 0
    with open_found() as found:
        with open_pending() as pending:
            for text in texts:
                rules += pending.add(text)
                text_bytes += len(text)
            for pack in find_packs(pending):
                found.add(pack.position, pack.copies, pack.record)
                packs += pack.copies
                lone += pack.copies if pack.rules == 1 else 0
        yield from batches(found.packs())
    figures = (f"{figure:,}" for figure in (rules, text_bytes, packs, lone))
    _log.info("rules: %s (%s bytes as lines); packs: %s; packs of one rule: %s", *figures)
