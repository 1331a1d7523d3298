"""Packs from a parallel treebank, with or without its word links."""

from .corpus import induce
from .graph import Edge, Graph
from .options import Options
from .readers import Passage, open_trees

__all__ = ["Edge", "Graph", "Options", "Passage", "induce", "open_trees"]
