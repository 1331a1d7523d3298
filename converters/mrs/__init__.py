"""SimpleMRS: its reader, its writer, and a graph reader. Only parsing needs pydelphin."""

from __future__ import annotations

from packedfmt.structures.graph import Graph
from packedfmt.structures.treebanks import Passage

from .dependencies import to_graph
from .reading import cut, decode, recognizes
from .writing import encode

__all__ = ["cut", "decode", "encode", "parse", "recognizes"]


def parse(passage: Passage, *, enhanced: bool) -> Graph:
    """One MRS's dependencies. Its reentrancy is part of it, whatever `enhanced` says."""
    return to_graph(decode(passage.text, passage.line), passage.line)
