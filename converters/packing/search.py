"""Exchanging the pending rules for packs, from the longest rule down (see search.c)."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from typing import NamedTuple

from packedfmt._base.cancellation import check_cancelled

from .native import checked, closing_with, library
from .pending import PendingRules

#: A pack's claims are in memory while it grows, so it stops here.
MAX_RULES = 2**19


class FoundPack(NamedTuple):
    #: That of its longest rule among the input's distinct ones.
    position: int
    copies: int
    rules: int
    record: bytes


def find_packs(pending: PendingRules) -> Iterator[FoundPack]:
    """Packs that hold all the pending rules between them."""
    opened = library().pp_open_search(pending.address, MAX_RULES)
    with closing_with("pp_close_search", opened) as search:
        while position := checked(library().pp_grow(search)):
            check_cancelled()
            yield _exchange(search, pending, position)


def _exchange(search: int, pending: PendingRules, position: int) -> FoundPack:
    for record in _records(search):
        if copies := pending.exchange(record):
            return FoundPack(position, copies, pending.claim_count(), record)
    raise AssertionError(f"a pack does not unpack to the rules it was made from: rule {position}")


def _records(search: int) -> Iterator[bytes]:
    """Packs that may hold what was claimed: with each side's own tree, then with one for both."""
    start = ctypes.c_void_p()
    for own_trees in (True, False):
        if length := checked(library().pp_record(search, own_trees, ctypes.byref(start))):
            yield ctypes.string_at(start, length)
