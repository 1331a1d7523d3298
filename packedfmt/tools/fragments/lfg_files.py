"""LFG analyses from files, through the graph readers that offer `analyse`."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import count

from packedfmt._base.errors import PackedError
from packedfmt._base.input import InputFile, open_input
from packedfmt.core.model import Pack
from packedfmt.structures.lfg_analysis import Analysis
from packedfmt.structures.treebanks import Passage, reader_for

from .lfg import lfg_packs
from .lfg_frontiers import MAX_EXACT_PACKS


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


def analysis_packs(files: Iterable[InputFile], *, discard: bool = False) -> Iterator[Pack]:
    """The packs of every sentence. One without an id goes by its number, from 1."""
    numbers, narrowed = count(1), 0
    for file in files:
        reader, line = reader_for(file), None
        analyse: Callable[[Passage], Analysis] | None = getattr(reader, "analyse", None)
        try:
            if analyse is None:
                raise PackedError("unknown-format", "this file holds no LFG analyses")
            for passage in reader.cut(file):
                line, number = passage.line, next(numbers)
                analysis = analyse(passage)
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
