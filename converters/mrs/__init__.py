"""MRSs in SimpleMRS, as a graph reader. Only `parse` needs pydelphin."""

from __future__ import annotations

from packedfmt.induction.graph import Graph
from packedfmt.induction.readers import Passage

from .dependencies import to_graph
from .reading import cut, read, recognizes

__all__ = ["cut", "parse", "recognizes"]


def parse(passage: Passage, *, enhanced: bool) -> Graph:
    """One MRS's dependencies. Its reentrancy is part of it, whatever `enhanced` says."""
    return to_graph(read(passage), passage.line)
