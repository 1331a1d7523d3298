"""Plain trees and LFG analyses from files, and the banks that need nothing else."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from itertools import count
from pathlib import Path
from typing import NamedTuple

from packedfmt._base.decoding import text_lines
from packedfmt._base.errors import PackedError
from packedfmt._base.input import InputFile, open_input
from packedfmt.core.model import Pack
from packedfmt.structures.brackets import parse_trees
from packedfmt.structures.phrase import PhraseTree, tree_side
from packedfmt.structures.treebanks import data_entries, reader_for

from .lfg import lfg_packs
from .lfg_frontiers import MAX_EXACT_PACKS


class LocatedTree(NamedTuple):
    """A tree, and where it starts."""

    tree: PhraseTree
    path: str
    line: int


def tree_files(path: str | os.PathLike[str]) -> list[str]:
    """The path itself or, for a folder, the files at any depth, in natural order."""
    name = os.fspath(path)
    if name in ("-", "") or not Path(name).is_dir():
        return [name]
    ordered = data_entries(name)
    if not ordered:
        raise PackedError("unknown-format", "this folder holds no files of trees", path=name)
    return [file for entry in ordered for file in tree_files(entry)]


def opened(names: Iterable[str]) -> Iterator[InputFile]:
    """Each file, open until the next is asked for, as a pipe cannot be opened twice."""
    for name in names:
        with open_input(name) as file:
            yield file


def holds_analyses(file: InputFile) -> bool:
    try:
        return hasattr(reader_for(file), "analyse")
    except PackedError as error:
        if error.code != "unknown-format":
            raise
        return False


def read_trees(path: str | os.PathLike[str]) -> Iterator[LocatedTree]:
    """The trees of a file, a folder, or standard input for "-"."""
    for file in opened(tree_files(path)):
        yield from _file_trees(file)


def _file_trees(file: InputFile) -> Iterator[LocatedTree]:
    if holds_analyses(file):  # Equations would pass for words.
        cause = "this file holds LFG analyses, which cannot be linked, numbered or mixed with trees"
        raise PackedError("unknown-format", cause, path=file.label)
    found = False
    try:
        for tree in parse_trees(text_lines(file)):
            found = True
            yield LocatedTree(tree.nodes, file.label, tree.line)
    except PackedError as error:
        raise error.locate(path=file.label) from None
    if not found:
        raise PackedError("empty-sentence", "this file holds no tree", path=file.label)


def tree_packs(files: Iterable[InputFile]) -> Iterator[Pack]:
    """A pack of all Root and Frontier fragments for each tree. Its id is its number, from 1."""
    trees = (tree for file in files for tree in _file_trees(file))
    for number, (tree, path, line) in enumerate(trees, 1):
        try:
            yield Pack(str(number), tree_side(tree))
        except PackedError as error:
            raise error.locate(path=path, line=line) from None


def analysis_packs(files: Iterable[InputFile], *, discard: bool = False) -> Iterator[Pack]:
    """The packs of every sentence. One without an id goes by its number, from 1."""
    numbers, narrowed = count(1), 0
    for file in files:
        reader, line = reader_for(file), None
        try:
            if not hasattr(reader, "analyse"):
                raise PackedError("unknown-format", "this file holds no LFG analyses")
            for passage in reader.cut(file):
                line, number = passage.line, next(numbers)
                analysis = reader.analyse(passage)
                name = analysis.id or str(number)
                narrowed += yield from lfg_packs(analysis, name, discard=discard)
            if line is None:
                raise PackedError("empty-sentence", "this file holds no sentence")
        except PackedError as error:
            raise error.locate(path=file.label, line=line) from None
    if narrowed:
        warnings.warn(
            f"{narrowed:,} of {number:,} sentences got the narrower set of Discard fragments, "
            f"judged before Frontier: the full set may need over {MAX_EXACT_PACKS:,} packs each",
            stacklevel=2,
        )
