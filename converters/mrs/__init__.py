"""MRSs in SimpleMRS, as a graph reader. `cut` and `recognizes` need no pydelphin."""

from __future__ import annotations

from packedfmt.structures.graph import Graph
from packedfmt.structures.treebanks import Passage

from .dependencies import to_graph
from .reading import cut, read, read_as_spelt, recognizes

__all__ = ["cut", "parse", "read_as_spelt", "recognizes"]


def parse(passage: Passage, *, enhanced: bool) -> Graph:
    """One MRS's dependencies. Its reentrancy is part of it, whatever `enhanced` says."""
    return to_graph(read(passage), passage.line)
