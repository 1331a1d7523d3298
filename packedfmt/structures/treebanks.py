"""Analysed sentences from a file or a folder, and what a graph format has to offer for that."""

from __future__ import annotations

import os
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple, Protocol

from packedfmt._base.decoding import sniff_text
from packedfmt._base.errors import PackedError, errors_in, excerpt
from packedfmt._base.input import InputFile, open_input
from packedfmt._base.plugins import load, noting_failure

from .graph import Graph
from .id_check import SENT_ID
from .pairing import PairedSide
from .skipping import SkipCount, is_skippable

ENTRY_POINTS = "packedfmt.graph_readers"
_HEAD_BYTES = 2**16
# A row of ten columns and a blank line: whoever sent that sentence may be waiting for an answer.
_TABLE_END = re.compile(rb"(?:\t[^\t\n]*+){9}\n\r?\n")
_PROSE = re.compile(r"\W{0,3}\w[^\t]*")
# What editors, file managers and publishers leave beside the data.
_NOT_DATA = re.compile(
    r"\..*|.*~|#.*#|(readme|licen[cs]e)(\..*)?|thumbs\.db|desktop\.ini", re.IGNORECASE
)
_DIGITS = re.compile(r"([0-9]+)")
# The line of the passage that keeps the place of a folder's empty file.
_NO_LINE = 0


class Passage(NamedTuple):
    """One sentence as its file has it, not yet parsed.

    Attributes:
        line: The line on which it starts, from 1.
        text: Its text.
        path: Its file, if it comes from a folder.

    Examples:
        >>> with open_trees("examples/de.conllu") as trees:
        ...     next(trees.passages()).line
        1
    """

    line: int
    text: str
    path: str | None = None


class GraphReader(Protocol):
    """A module that an entry point of the group `packedfmt.graph_readers` names.

    Its errors carry a line. The caller adds the file. It may also have `identify(passage)`, which
    gives the sentence's `sent_id` and `parallel_id` by those keys, quickly and without raising.
    With `sentence_text(passage)`, which gives its words as a string, `induce` can keep those.
    With `add_forms(graph, passage)`, which sets the graph's `forms` and `text`, `train` learns
    to inflect.
    """

    def recognizes(self, head: str) -> bool:
        """Whether a file that starts with this text is in the format, even if broken."""

    def cut(self, file: InputFile) -> Iterator[Passage]:
        """The file's sentences. This is the one step that workers cannot share: do little."""

    def parse(self, passage: Passage, *, enhanced: bool) -> Graph:
        """One sentence, with its optional extra edges if `enhanced`."""


class Treebank(NamedTuple):
    """What is needed of some trees to parse their passages elsewhere. It pickles."""

    label: str
    parse: Callable[..., Graph]
    sentence_text: Callable[[Passage], str] | None = None
    add_forms: Callable[[Graph, Passage], None] | None = None

    def path_of(self, passage: Passage) -> str:
        """What messages call the file that holds `passage`."""
        return passage.path or self.label

    def graph(self, passage: Passage, enhanced: bool = False, forms: bool = False) -> Graph:
        if passage.line == _NO_LINE and not passage.text:
            raise PackedError("empty-sentence", "this file holds no sentence", path=passage.path)
        try:
            graph = self.parse(passage, enhanced=enhanced)
        except PackedError as error:
            raise error.locate(path=self.path_of(passage), line=passage.line) from None
        if forms and self.add_forms is not None:
            self.add_forms(graph, passage)
        return graph


class Trees:
    """The sentences of a file or a folder, in any graph format. They can be gone through once."""

    def __init__(self, file: InputFile, label: str, rereadable: bool) -> None:
        #: What messages call the input.
        self.label = label
        #: Whether opening the path again gives the same sentences.
        self.rereadable = rereadable
        self._file, self._reader = file, reader_for(file)
        optional = (getattr(self._reader, name, None) for name in ("sentence_text", "add_forms"))
        self.treebank = Treebank(label, self._reader.parse, *optional)

    def passages(self) -> Iterator[Passage]:
        """The sentences, unparsed. `treebank.graph` parses one."""
        return self._cut(self._file)

    def progress(self) -> tuple[int, int | None]:
        """How many raw bytes have been consumed, and of how many, if that is known."""
        return self._file.progress()

    def graphs(
        self, *, enhanced: bool = False, skip_bad: bool = False, forms: bool = False
    ) -> Iterator[Graph]:
        """The sentences, parsed as they are read.

        `enhanced` keeps the edges beyond the tree. With `skip_bad`, a sentence that cannot be
        parsed is left out with a warning, and only a treebank of nothing else is an error.
        `forms` fills in each graph's `forms` and `text`, if the file has them.
        """
        named = named_graphs(self, enhanced, skip_bad, forms)
        return (graph for _, graph in named if graph is not None)

    def _cut(self, file: InputFile) -> Iterator[Passage]:
        with errors_in(file.label):
            yield from self._reader.cut(file)


class _FolderTrees(Trees):
    def __init__(self, folder: str) -> None:
        self.paths = data_entries(folder)
        if not self.paths:
            raise PackedError("unknown-format", "this folder holds no files of trees", path=folder)
        if inner := next(filter(Path.is_dir, self.paths), None):
            cause = "is a folder, but a folder of trees may hold only files"
            raise PackedError("unknown-format", cause, path=str(inner))
        self._sizes = [path.stat().st_size for path in self.paths]
        self._total, self._done = sum(self._sizes), 0
        filled = (path for path, size in zip(self.paths, self._sizes, strict=True) if size)
        self._first = next(filled, self.paths[0])
        with open_input(self._first) as first:
            super().__init__(first, folder, rereadable=True)

    def passages(self) -> Iterator[Passage]:
        for path, size in zip(self.paths, self._sizes, strict=True):
            with open_input(path) as file:
                found = False
                for passage in self._cut_member(file):
                    found = True
                    yield passage._replace(path=file.label)
            # To pass over it would pair all later sentences with the wrong translation.
            if not found:
                yield Passage(_NO_LINE, "", file.label)
            self._done += size

    def progress(self) -> tuple[int, int | None]:
        return self._done, self._total

    def _cut_member(self, file: InputFile) -> Iterator[Passage]:
        head = sniff_text(file.head(_HEAD_BYTES))
        faults: list[str] = []
        with noting_failure(getattr(self._reader, "__name__", "of trees"), faults):
            if not head.strip() or self._reader.recognizes(head):
                return self._cut(file)
        cause = f"is not in the format of the folder's first file, {self._first}"
        raise PackedError("unknown-format", "; ".join([cause, *faults]), path=file.label, line=1)


@contextmanager
def open_trees(path: str | os.PathLike[str]) -> Iterator[Trees]:
    """Open a treebank in any graph format. Its content shows which.

    Args:
        path: A file, which may be compressed, `-` for standard input, or a folder. A folder's
            files are read in natural order, S2 before S10. Hidden files, backups, a README and a
            LICENSE are passed over; every other file must hold a sentence or more. A folder
            with a file `relations` is an [incr tsdb()] profile.

    Yields:
        The sentences, for a `with` block. Their method `graphs(enhanced=False, skip_bad=False)`
        gives each as a `Graph`, and `passages()` gives each unparsed. They can be gone through
        once. `skip_bad` leaves out, with a warning, those that cannot be parsed. With
        `forms=True`, a graph also has its words and its text as they are written.

    Raises:
        PackedError: The format is unknown or, while iterating, a sentence is invalid.
        OSError: A file cannot be read.

    Examples:
        >>> with open_trees("examples/en.conllu") as trees:
        ...     graph = next(trees.graphs())
        >>> graph.id, graph.predicates[graph.preorder[0]]
        ('s1', 'chase')
    """
    name = os.fspath(path)
    if (first := profile_schema(name)) is None and name not in ("-", "") and Path(name).is_dir():
        yield _FolderTrees(name)
    else:
        with open_input(first or name) as file:
            yield Trees(file, name if first else file.label, file.rereadable)


def profile_schema(name: str) -> str | None:
    """The file by which an [incr tsdb()] profile is read, if `name` is the folder of one."""
    schema = Path(name, "relations")
    return str(schema) if name not in ("-", "") and schema.is_file() else None


@contextmanager
def open_parallel(
    source: str | os.PathLike[str], target: str | os.PathLike[str], pair_by: str | None = None
) -> Iterator[tuple[Trees, Trees]]:
    """Open two sides, with a warning if they are folders whose file names are out of step."""
    with open_trees(source) as left, open_trees(target) as right:
        if pair_by is None:
            warn_of_file_names(left, right)
        yield left, right


def warn_of_file_names(left: Trees, right: Trees) -> None:
    """Warn if two folders have a file name in common, but at different places."""
    if isinstance(left, _FolderTrees) and isinstance(right, _FolderTrees):
        places = {path.name: place for place, path in enumerate(right.paths)}
        for place, (path, partner) in enumerate(zip(left.paths, right.paths, strict=False)):
            if places.get(path.name, place) != place:
                warnings.warn(f"{path} is paired by position with {partner}", stacklevel=1)
                break


def named_graphs(
    trees: Trees, enhanced: bool, skip_bad: bool, forms: bool = False
) -> Iterator[tuple[str, Graph | None]]:
    """Each sentence's id or else its number, and its graph, which is None if it is skipped."""
    skipped, number, ids = SkipCount(skip_bad), 0, paired_side(trees).ids
    for number, passage in enumerate(trees.passages(), 1):
        try:
            graph = trees.treebank.graph(passage, enhanced, forms)
        except PackedError as error:
            skipped.add(error)
            yield ids(passage).get(SENT_ID) or str(number), None
        else:
            yield graph.id or str(number), graph
    skipped.finish(number)


def paired_side(trees: Trees, pair_by: str | None = None) -> PairedSide[Passage]:
    """The trees as one side of a pairing."""
    may_have_ids = True

    def parsed_ids(passage: Passage) -> Mapping[str, str]:
        nonlocal may_have_ids
        try:
            name = trees.treebank.graph(passage).id if may_have_ids else None
        except PackedError as error:
            if pair_by == "id" and not is_skippable(error):
                raise
            return {}
        # For a mere check, a format without ids is not parsed twice.
        may_have_ids = bool(name) or pair_by == "id"
        return {SENT_ID: name} if name else {}

    return PairedSide(trees.label, trees.passages(), getattr(trees._reader, "identify", parsed_ids))


def reader_for(file: InputFile) -> GraphReader:
    """The reader that recognises the file's content."""
    head = sniff_text(file.head(_HEAD_BYTES, _TABLE_END))
    faults: list[str] = []
    for name, module in _readers().items():
        with noting_failure(name, faults):
            reader: GraphReader = load(name, module, ("recognizes", "cut", "parse"))
            if reader.recognizes(head):
                return reader
    known = ", ".join(_readers()) or "none is installed"
    line = head.lstrip().partition("\n")[0]
    cause = f"starts with {excerpt(line, 30)}, which is in no known format of trees ({known})"
    cause += advice_on_plain_text(line)
    raise PackedError("unknown-format", "; ".join([cause, *faults]), path=file.label, line=1)


def advice_on_plain_text(line: str) -> str:
    """The end of a message on a line that cannot be read, if it may be a sentence."""
    if not (_PROSE.fullmatch(line) and line.strip().isprintable()):
        return ""
    return "; if this is plain text, parse it first, as the tutorial does with spaCy"


def data_entries(folder: str) -> list[Path]:
    """What a folder holds, in natural order, but for what lies beside the data."""
    entries = (path for path in Path(folder).iterdir() if not _NOT_DATA.fullmatch(path.name))
    return sorted(entries, key=lambda path: _natural(path.name))


def _natural(name: str) -> tuple[list[str | int], str]:
    parts = _DIGITS.split(name)
    return [int(part) if at % 2 else part.casefold() for at, part in enumerate(parts)], name


@cache
def _readers() -> dict[str, str]:
    from importlib.metadata import entry_points  # Late, as it slows the start.

    points = sorted(entry_points(group=ENTRY_POINTS), key=lambda point: point.name)
    return {point.name: point.module for point in points}
