"""What a graph format has to offer, and how the one for a file is found."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple, Protocol

from .._decoding import sniff_text
from .._errors import PackedError, excerpt
from .._input import InputFile
from .graph import Graph

ENTRY_POINTS = "packedfmt.graph_readers"
_HEAD_BYTES = 4096


class Passage(NamedTuple):
    """The unparsed text of one sentence, and the line on which it starts."""

    line: int
    text: str


class Parser(Protocol):
    def __call__(self, passage: Passage, *, enhanced: bool) -> Graph: ...


class GraphReader(Protocol):
    """A module that an entry point of the group `packedfmt.graph_readers` names.

    Its errors carry a line. The caller adds the file.
    """

    def recognizes(self, head: str) -> bool:
        """Whether a file that starts with this text is in the format, even if broken."""

    def cut(self, file: InputFile) -> Iterator[Passage]:
        """The file's sentences. This is the one step that workers cannot share: do little."""

    def parse(self, passage: Passage, *, enhanced: bool) -> Graph:
        """One sentence, with its extra edges if `enhanced`."""


def reader_for(file: InputFile) -> GraphReader:
    """The reader that recognises the file's content."""
    head = sniff_text(file.head(_HEAD_BYTES))
    for reader in _readers().values():
        if reader.recognizes(head):
            return reader
    known = ", ".join(_readers()) or "none is installed"
    start = excerpt(head.lstrip().partition("\n")[0], 30)
    cause = f"starts with {start}, which is in no known format of trees ({known})"
    raise PackedError("unknown-format", cause, path=file.label, line=1)


@cache
def _readers() -> dict[str, GraphReader]:
    from importlib.metadata import entry_points

    points = sorted(entry_points(group=ENTRY_POINTS), key=lambda point: point.name)
    return {point.name: point.load() for point in points}
