"""Side columns: what a feature adds to the packs of a batch, as a record of numbers for each.

The C kernel sees only that of `or-labels`. An archive keeps each in an array of its own.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Protocol

from packedfmt.core.model.pack import Pack

from . import or_labels, rewrite

Record = tuple[int, ...]


class Extra(Protocol):
    """A side column: a module with these names."""

    #: The name of its array in an archive.
    ARRAY: str
    #: The record of a pack that does not use the feature. It is all zeros, as padding is.
    BLANK: Record

    def taken(
        self, items: Iterator[int], contexts: int, sources: int, fields: Sequence[int]
    ) -> Record | None:
        """The next record, or None if it is out of range. StopIteration if the items end.

        Its pack has so many contexts and source constraints, and four fields for each constraint.
        """

    def symbols(self, record: Record) -> Iterable[int]:
        """The symbols that a record uses."""

    def renumbered(self, record: Record, symbol: Callable[[int], int]) -> Record: ...

    def restored(
        self, record: Record, numbers: Sequence[int], strings: Mapping[int, str], plain: Pack
    ) -> Pack:
        """The pack itself, from what the kernel sees of it and the numbers of its contexts."""

    def check(self, record: Record, strings: Mapping[int, str]) -> None:
        """Refuse what the model would."""


#: By feature, in the order in which they are restored.
EXTRAS: Mapping[str, Extra] = {or_labels.FEATURE: or_labels, rewrite.FEATURE: rewrite}
