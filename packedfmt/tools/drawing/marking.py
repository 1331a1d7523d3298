"""Finding the rule that a picture marks, and the captions that go with it."""

from __future__ import annotations

import operator
from decimal import Decimal
from itertools import islice

from packedfmt._base.errors import TooTangledError
from packedfmt.core.model import Pack, Rule
from packedfmt.core.model.pack import naming, rule_at, unpacking

#: How far into a pack that cannot be counted a rule is still found, by listing.
MAX_LISTED_RULES = 10_000


class Marking:
    """A pack's count, which is None if it is refused, and its rule `k` if one is asked for."""

    def __init__(self, pack: Pack, k: int | None, max_size: int | None) -> None:
        self._rules = unpacking(pack, max_size)
        self._max_size = max_size
        self._k = None if k is None else operator.index(k)
        self._count: int | None = None
        with naming(pack):
            try:
                self._count = self._rules.count()
            except TooTangledError:
                if self._k is not None and not 0 <= self._k < MAX_LISTED_RULES:
                    raise
            self.rule = None if self._k is None else self._find(pack, self._k)

    def _find(self, pack: Pack, k: int) -> Rule:
        if self._count is None:
            place = next(islice(self._rules.places(), k, None), None)
            if place is None:
                raise IndexError(f"there is no rule {_number(k)}: the pack has fewer")
            return rule_at(pack, self._rules, place)
        if not -self._count <= k < self._count:
            numbering = ", numbered from 0" if self._count else ""
            raise IndexError(
                f"there is no rule {_number(k)}: the pack has {self.tally()}{numbering}"
            )
        self._k = k % self._count
        return rule_at(pack, self._rules, self._rules.place(self._k))

    def tally(self) -> str:
        if self._count is None:
            return "too tangled to count"
        bound = "" if self._max_size is None else f" up to size {_number(self._max_size)}"
        return f"{_number(self._count)} rule{'' if self._count == 1 else 's'}{bound}"

    def caption(self) -> str:
        if self.rule is None or self._k is None:
            return ""
        return f"rule {_number(self._k)}: root A{self.rule.root}, size {self.rule.size}"


def _number(number: int) -> str:
    return f"{number:,}" if abs(number) < 10**24 else f"about {Decimal(number):.2e}"
