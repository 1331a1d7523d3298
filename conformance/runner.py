"""Applying checks to an implementation."""

from __future__ import annotations

import time
from collections.abc import Collection, Generator, Iterable
from contextlib import nullcontext
from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

from packedfmt._base.errors import PackedError, excerpt
from packedfmt._base.workers import WorkerPool, thread_pool

from .verdicts import Check, Failure, Inapplicable, Subject

# For each job, so that one slow check leaves no thread idle.
_CHECKS_AHEAD = 256


class Status(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    KNOWN = "known"
    STALE = "stale"
    SKIPPED = "skipped"


class CheckResult(NamedTuple):
    check: Check[Any]
    status: Status
    seconds: float
    failure: Failure | None = None
    #: Why it was skipped.
    reason: str = ""

    @property
    def bad(self) -> bool:
        return self.status in (Status.FAILED, Status.STALE)


def run(
    checks: Iterable[Check[Subject]],
    subject: Subject,
    *,
    jobs: int = 1,
    known: Collection[str] = (),
    fail_fast: bool = False,
) -> Generator[CheckResult, None, None]:
    """Each check's result, in order. One job runs them in the caller's thread."""

    def apply(check: Check[Subject]) -> CheckResult:
        start, listed = time.monotonic(), check.name in known
        try:
            check.test(subject)
        except Failure as failure:
            # A copy, as the traceback would keep all of the call's output alive.
            kept = Failure(failure.fault, *failure.details)
            kept.arguments = failure.arguments
            status = Status.KNOWN if listed else Status.FAILED
            return CheckResult(check, status, time.monotonic() - start, kept)
        except Inapplicable as why:
            return CheckResult(check, Status.SKIPPED, time.monotonic() - start, reason=str(why))
        return CheckResult(
            check, Status.STALE if listed else Status.PASSED, time.monotonic() - start
        )

    with thread_pool(jobs) if jobs > 1 else nullcontext(WorkerPool()) as pool:
        # Unnamed, so that a return drops it and cancels the checks that wait.
        for result in pool.map(apply, checks, window=_CHECKS_AHEAD * jobs):
            yield result
            if fail_fast and result.bad:
                return


def known_failures(path: str, names: Collection[str]) -> set[str]:
    """The names in a file of one to a line, where `#` starts a comment."""
    data = Path(path).read_bytes()
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    known = set()
    for number, line in enumerate(data.decode(encoding, "replace").splitlines(), start=1):
        if name := line.partition("#")[0].strip():
            if name not in names:
                cause = f"there is no case {excerpt(name, 200)}; --list shows the names"
                raise PackedError("no-such-case", cause, path=path, line=number)
            known.add(name)
    return known
