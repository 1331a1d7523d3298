"""Finding the packs in a bare sequence of rules."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Iterator, Sequence

from packedfmt.core.kernel.unpack import LineBuffer
from packedfmt.core.model import Pack, Triple
from packedfmt.core.model.pack import trusted_pack

from .lines import line_of

__all__ = ["pack_rules"]

_log = logging.getLogger(__name__)


def pack_rules(rules: Iterable[tuple[Sequence[Triple], Sequence[Triple]]]) -> Iterator[Pack]:
    """Packs that unpack to exactly these rules, each as often, but perhaps in another order.

    A rule is its source and its target, and `Node(0)` is its root. All rules are read, into a
    temporary file, before the first pack comes. The packs' ids are their numbers, from 1.
    """
    return pack_lines(line_of(source, target) for source, target in rules)


def pack_lines(lines: Iterable[str]) -> Iterator[Pack]:
    """`pack_rules` for canonical lines, without their line feeds."""
    # Late, as every format is imported to recognise a file, and SQLite is slow to import.
    from .pending import open_pending
    from .search import grow

    rules = text_bytes = packs = lone = 0
    buffer = LineBuffer()
    with open_pending() as pending:
        for line in map(str.encode, lines):
            pending.add(line)
            rules += 1
            text_bytes += len(line) + 1
        for position, seed in pending.longest_first():
            pack, held = grow(seed, pending, buffer)
            copies = pending.exchange(held, pack, position)
            lone += copies if held.total() == 1 else 0
        for packs, pack in enumerate(pending.packs(), start=1):
            yield trusted_pack(str(packs), pack.source, pack.target, pack.roots)
    figures = (f"{figure:,}" for figure in (rules, text_bytes, packs, lone))
    _log.info("rules: %s (%s bytes as lines); packs: %s; packs of one rule: %s", *figures)
