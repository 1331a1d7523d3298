"""A bound on what one rule may do to one input, which does not depend on the machine."""

from __future__ import annotations

from packedfmt._base.errors import PackedError, excerpt

_STEPS_PER_MRS = 150
# Enough for one long MRS, however low the limit is.
_FREE_STEPS = 50_000


class WorkBudget:
    """Counts steps, each about the cost of looking at one EP. `limit` is a number of MRSs."""

    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._rule, self._steps = "", 0

    def start(self, rule: str) -> None:
        self._rule, self._steps = rule, 0

    def spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _FREE_STEPS + self._limit * _STEPS_PER_MRS:
            cause = (
                f"the rule {excerpt(self._rule)} runs away, or matches in too many ways: "
                f"it takes more work than the limit of {self._limit:,} MRSs allows"
            )
            raise PackedError("limit-exceeded", cause)
