"""Several rule sets as one input of `write`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from itertools import groupby
from typing import NamedTuple

from packedfmt.core import formats
from packedfmt.core.model.header import Header
from packedfmt.core.model.merged_header import check_joinable, merged_header
from packedfmt.core.model.pack import Pack

from .ruleset import RuleSet

Opener = Callable[[], AbstractContextManager[RuleSet]]


class _JoinedSet(NamedTuple):
    header: Header
    is_archive: bool
    open: Opener


class Joined:
    """The packs of its parts in order. Each part is open only during its turn."""

    def __init__(self) -> None:
        self._parts: list[_JoinedSet] = []

    def add(self, rules: RuleSet, reopen: Opener) -> None:
        if self._parts:
            check_joinable(self._parts[0].header, rules.header, rules.label)
        self._parts.append(_JoinedSet(rules.header, has_segments(rules), reopen))

    @property
    def header(self) -> Header:
        return merged_header([part.header for part in self._parts])

    def options_of_parts(self) -> list[Mapping[str, str]]:
        return [part.header.options for part in self._parts]

    def __iter__(self) -> Iterator[Pack]:
        return _packs(self._parts)

    def stretches(self) -> Iterator[Iterable[Pack]]:
        """Each archive alone, and those between together, so that small files share segments."""
        for are_archives, group in groupby(self._parts, lambda part: part.is_archive):
            parts = list(group)
            if are_archives or len(parts) == 1:
                for part in parts:
                    with part.open() as rules:
                        yield rules
            else:
                yield _packs(parts)


def has_segments(rules: RuleSet) -> bool:
    return rules.format in (formats.ARCHIVE, formats.ZIP)


def _packs(parts: Iterable[_JoinedSet]) -> Iterator[Pack]:
    for part in parts:
        with part.open() as rules:
            yield from rules
