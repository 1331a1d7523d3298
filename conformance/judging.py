"""Whether a call ended as SPEC.md section 14 says. Nothing here knows how it was made."""

from __future__ import annotations

import hashlib
import re
import signal
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from .calling import Outcome, Program
from .difference import first_difference
from .statuses import STATUSES
from .verdicts import Failure, FailureKind

_NOT_A_RULE = re.compile(rb"^(?::-|%).*\n?", re.MULTILINE)
#: The facts of spec/features.md section 15.3, where they stand before the first rule.
_HEADER = re.compile(rb"\A(?:(?:packedfmt|type|table)\(.*\)\.\n)++")
_NAME = re.compile(rb"\[([a-z]+(?:-[a-z]+)*)\]")
#: The names of spec sections 11 and 13.2.
ERRORS = {
    *("bad-context", "bad-encoding", "bad-id", "bad-string", "checksum-mismatch", "cycle"),
    *("duplicate-dependent", "duplicate-statement", "empty-source", "label-outside-tree"),
    *("limit-exceeded", "malformed", "missing-file", "missing-value", "multiple-tops"),
    *("not-packedfmt", "root-not-shared", "syntax-error", "too-tangled", "trailing-data"),
    *("truncated", "unknown-property", "unknown-term", "unsupported-feature"),
    *("unsupported-version", "bad-hierarchy", "bad-weight", "bad-score", "cannot-join"),
    *STATUSES,
}
_SPARE_BYTES = 2**22
_MOST_BYTES = 2**28


@dataclass(frozen=True, slots=True, kw_only=True)
class Expected:
    #: The output of a success, or its digest. With neither, only a refusal is right.
    text: bytes | None = None
    sha256: str | None = None
    #: Gives the text behind `sha256`. It is trusted only if the digest fits, and only to explain.
    recover: Callable[[], bytes] | None = None
    errors: tuple[str, ...] = ()
    before: bytes = b""
    #: What a refusal must say besides the error's name.
    mentions: str | None = None
    #: Whether the output is rules, among which comments and directives may stand, after a header.
    rules: bool = True

    @property
    def may_succeed(self) -> bool:
        return self.text is not None or self.sha256 is not None

    @property
    def room(self) -> int:
        """Output past this many bytes is taken for endless."""
        return _MOST_BYTES if self.sha256 else 2 * len(self.text or self.before) + _SPARE_BYTES


def expect(program: Program, arguments: list[str], expected: Expected) -> Outcome:
    """Make one call, and raise `Failure` unless it ends as expected."""
    outcome = program(arguments, expected.room)
    with noting_arguments(arguments):
        judge(outcome, expected)
    return outcome


@contextmanager
def noting_arguments(arguments: list[str]) -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        failure.arguments = arguments
        raise


def rule_lines(output: bytes) -> bytes:
    """Enumerated text without its comments, directives and header."""
    return _HEADER.sub(b"", _NOT_A_RULE.sub(b"", output))


def judge(outcome: Outcome, expected: Expected) -> None:
    output = rule_lines(outcome.stdout) if expected.rules else outcome.stdout
    said = _stderr_excerpt(outcome.stderr)
    if outcome.overflowed:
        stopped = f"stopped after {len(outcome.stdout):,} bytes"
        raise Failure(FailureKind.ENDLESS, stopped, *_difference(output, expected))
    if outcome.code is None:
        stopped = f"stopped at the timeout, after {len(outcome.stdout):,} bytes of output"
        raise Failure(FailureKind.HANG, stopped, *said)
    if outcome.code == 1:
        _judge_refusal(output, outcome.stderr, expected)
    elif outcome.code != 0:
        raise Failure(FailureKind.CRASH, _ending(outcome.code), *said)
    elif not expected.may_succeed:
        raise Failure(FailureKind.ACCEPTED, f"expected {_names(expected.errors)}, but it succeeded")
    elif not _is_right(output, expected):
        raise Failure(FailureKind.WRONG_OUTPUT, *_difference(output, expected), *said)


def _judge_refusal(output: bytes, stderr: bytes, expected: Expected) -> None:
    names = tuple(dict.fromkeys(name.decode() for name in _NAME.findall(stderr)))
    said = _stderr_excerpt(stderr)
    if not names:
        wanted = _names(expected.errors) or "success"
        cause = f"expected {wanted}, but it failed and gave no [error-name], as a crash does"
        raise Failure(FailureKind.NO_ERROR, cause, *said)
    if not expected.errors:
        raise Failure(FailureKind.REFUSED, *said)
    # A message may quote a list such as [a], but must not try its luck with several errors.
    if not set(names) & set(expected.errors) or ERRORS.intersection(names) - {*expected.errors}:
        found = " and ".join(f"[{name}]" for name in names[-4:])
        cause = f"expected {_names(expected.errors)}, but found {found}"
        raise Failure(FailureKind.WRONG_ERROR, cause, *said)
    if expected.mentions and expected.mentions.encode() not in stderr:
        raise Failure(
            FailureKind.WRONG_ERROR, f"the message does not name {expected.mentions}", *said
        )
    if output and not expected.before.startswith(output):
        allowed = _whole(expected) if expected.may_succeed else expected.before
        if not allowed.startswith(output):
            raise Failure(
                FailureKind.WRONG_BEFORE, *first_difference(allowed, output, _noun(expected))
            )


def _is_right(output: bytes, expected: Expected) -> bool:
    if expected.text is not None:
        return output == expected.text
    return hashlib.sha256(output).hexdigest() == expected.sha256


def _whole(expected: Expected) -> bytes:
    if expected.text is not None:
        return expected.text
    if expected.recover and _is_right(text := expected.recover(), expected):
        return text
    return expected.before


def _difference(output: bytes, expected: Expected) -> list[str]:
    text = _whole(expected)
    if expected.sha256 and not _is_right(text, expected):
        found = hashlib.sha256(output).hexdigest()
        return [f"expected the SHA-256 {expected.sha256}", f"but found {found}"]
    return [] if text == output else first_difference(text, output, _noun(expected))


def _noun(expected: Expected) -> str:
    return "rule" if expected.rules else "line"


def _names(names: tuple[str, ...]) -> str:
    return " or ".join(f"[{name}]" for name in names)


def _ending(code: int) -> str:
    with suppress(ValueError):
        return f"killed by {signal.Signals(-code).name}"
    return f"exit code {code}, where success is 0 and a refusal is 1"


def _stderr_excerpt(stderr: bytes) -> list[str]:
    lines = [line for line in stderr.decode(errors="replace").splitlines() if line.strip()]
    if len(lines) > 8:  # Some languages put the cause first, and others last.
        lines[5:-3] = ["..."]
    return [
        f"stderr: {line if len(line) < 300 else f'{line[:200]}...{line[-90:]}'}" for line in lines
    ]
