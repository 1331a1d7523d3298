"""Leaving out the sentences that cannot be used, and telling of them."""

from packedfmt._base.errors import PackedError
from packedfmt._base.reporting import warn
from packedfmt._base.terminal import counted

#: So many are named, and the rest only counted.
MAX_NAMED = 20
_NO_PARSE = ("empty-sentence", "failed-parse")


def is_skippable(error: PackedError) -> bool:
    """Whether the fault lies in the sentence, and not in what is installed."""
    return error.code != "missing-extra"


class SkipCount:
    """Counts the bad sentences of a run if `skip_bad`, and else ends the run at the first."""

    def __init__(self, skip_bad: bool, unit: str = "sentence") -> None:
        self._skip_bad, self._unit = skip_bad, unit
        self._skipped = 0
        self._first: PackedError | None = None

    def add(self, error: PackedError) -> None:
        if not (self._skip_bad and is_skippable(error)):
            if error.code in _NO_PARSE:
                error.cause += " (--skip-bad leaves it out)"
            raise error from None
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
