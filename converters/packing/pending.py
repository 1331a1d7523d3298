"""The rules that wait for a pack, on disk (see pending.c)."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from .native import checked, closing_with, library, no_room

#: The memory of each of the three files. A power of two.
CACHE_BYTES = 2**25
# /tmp is often held in memory.
_LARGE_FILES = "/var/tmp"


@contextmanager
def open_pending() -> Iterator[PendingRules]:
    """None at first. The files have no names, so a kill leaves nothing."""
    usual = os.environ.get("TMPDIR") or not os.access(_LARGE_FILES, os.W_OK | os.X_OK)
    folder = None if usual else _LARGE_FILES
    with ExitStack() as stack:
        try:
            files = [stack.enter_context(tempfile.TemporaryFile(dir=folder)) for _ in range(3)]
        except OSError as error:
            raise no_room(error) from None
        # It keeps an input from aiming at one slot of the table, and changes no result.
        salt = int.from_bytes(os.urandom(8))
        opened = library().pp_open_pending(*(file.fileno() for file in files), CACHE_BYTES, salt)
        yield PendingRules(stack.enter_context(closing_with("pp_close_pending", opened)))


class PendingRules:
    """A multiset of canonical lines, some of which the search has claimed for its next pack."""

    def __init__(self, address: int) -> None:
        self.address = address

    def add(self, text: bytes) -> int:
        """Add whole lines, and say how many."""
        return checked(library().pp_add(self.address, text, len(text)))

    def claim_count(self) -> int:
        return int(library().pp_claim_count(self.address))

    def exchange(self, record: bytes) -> int:
        """Remove the claimed lines, as often as they are all there, if the pack has just those.

        Returns how often, which is 0 for any other pack, and for one that cannot be counted.
        """
        return checked(library().pp_exchange(self.address, record, len(record)))
