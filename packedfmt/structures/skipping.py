"""Leaving out the sentences that cannot be used, and telling of them."""

from typing import NoReturn

from packedfmt._base.errors import PackedError
from packedfmt._base.refusals import MAX_NAMED
from packedfmt._base.reporting import warn
from packedfmt._base.terminal import counted

_NO_PARSE = ("empty-sentence", "failed-parse", "several-tops")
_ADVICE = " (--skip-bad leaves it out)"


def is_skippable(error: PackedError) -> bool:
    """Whether the fault lies in the sentence, and not in what is installed."""
    return error.code != "missing-extra"


def refuse(error: PackedError) -> NoReturn:
    """End the run at a bad sentence, and name the way past one that a parser failed on."""
    if error.code in _NO_PARSE and not error.cause.endswith(_ADVICE):
        error.cause += _ADVICE
    raise error from None


class SkipCount:
    """Counts the bad sentences of a run if `skip_bad`, and else ends the run at the first."""

    def __init__(self, skip_bad: bool, unit: str = "sentence") -> None:
        self._skip_bad, self._unit = skip_bad, unit
        self._skipped = 0
        self._first: PackedError | None = None

    def add(self, error: PackedError) -> None:
        if not (self._skip_bad and is_skippable(error)):
            refuse(error)
        self._first = self._first or error
        self._skipped += 1
        if self._skipped <= MAX_NAMED:
            warn(f"skipped a {self._unit}: {error}")

    def finish(self, total: int) -> None:
        """Give the count. `total` includes those that were skipped, and may not be just those."""
        if (first := self._first) is None:
            return
        share = f"skipped {self._skipped:,} of {counted(total, self._unit)}"
        if self._skipped == total:
            cause = f"{share}, so nothing is left; the first: {first.cause}"
            raise PackedError("all-skipped", cause, path=first.path, line=first.line)
        warn(share + f"; the first {MAX_NAMED} are named above" * (self._skipped > MAX_NAMED))
