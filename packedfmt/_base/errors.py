"""The errors that bad input raises."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self


class PackedError(ValueError):
    """Input that cannot be used, with where and why.

    Each argument is also an attribute. Those of the place are None where they do not apply.

    Args:
        code: The fault's name, for programs to test. Those of the format are in spec/errors.md.
        cause: What is wrong, in words.
        path: The file or address.
        line: The line in it, from 1.
        column: The column in that line, from 1.
        position: The pack's position in its rule set, from 0.
        pack_id: The pack's id.

    Examples:
        >>> print(PackedError("cycle", "A1 is its own ancestor", path="rules.pl", line=3))
        rules.pl:3: A1 is its own ancestor [cycle]
    """

    def __init__(
        self,
        code: str,
        cause: str,
        *,
        path: str | None = None,
        line: int | None = None,
        column: int | None = None,
        position: int | None = None,
        pack_id: str | None = None,
    ) -> None:
        super().__init__(code, cause)
        self.code = code
        self.cause = cause
        self.path = path
        self.line = line
        self.column = column
        self.position = position
        self.pack_id = pack_id

    def locate(
        self,
        *,
        path: str | None = None,
        line: int | None = None,
        column: int | None = None,
        position: int | None = None,
        pack_id: str | None = None,
    ) -> Self:
        """Fill in what is not yet known of the place. The innermost caller knows best.

        Args:
            path: The file or address.
            line: The line in it.
            column: The column in that line.
            position: The pack's position.
            pack_id: The pack's id.

        Returns:
            This error, to be raised again.
        """
        self.path = path if self.path is None else self.path
        if self.line is None:
            self.line, self.column = line, column
        self.position = position if self.position is None else self.position
        self.pack_id = pack_id if self.pack_id is None else self.pack_id
        return self

    def __str__(self) -> str:
        place = ":".join(str(p) for p in (self.path, self.line, self.column) if p is not None)
        pack = "" if self.position is None else f" {self.position}"
        pack += "" if self.pack_id is None else f" {excerpt(self.pack_id)}"
        parts = [place, pack and f"pack{pack}", self.cause]
        return f"{': '.join(filter(None, parts))} [{self.code}]"


class UsageError(ValueError):
    """Arguments that make no sense, whatever the files hold. The exit code is 2."""


class TooTangledError(PackedError):
    """Counting a pack would take more work than the limit. Its rules can still be listed."""


@contextmanager
def errors_in(path: str) -> Iterator[None]:
    """Give `path` to each `PackedError` of the block that names no file yet."""
    try:
        yield
    except PackedError as error:
        raise error.locate(path=path) from None


def excerpt(text: str, length: int = 60) -> str:
    """Quote a user's text for a message: short, and with nothing that a terminal obeys."""
    return repr(text) if len(text) <= length else f"{text[:length]!r}..."


def over_limit(what: str, value: int | None, limit: int) -> PackedError:
    """The error for input past a limit. `value` is None where reading stopped at the limit."""
    if value is None:
        return PackedError("limit-exceeded", f"more than {limit:,} {what}, which is the limit")
    return PackedError("limit-exceeded", f"{value:,} {what}, but the limit is {limit:,}")
