"""Packs from a parallel treebank, with or without its word links."""

from packedfmt.structures.graph import Edge, Graph
from packedfmt.structures.treebanks import Passage, open_trees
from packedfmt.tools.induction.corpus import induce
from packedfmt.tools.induction.options import Options

__all__ = ["Edge", "Graph", "Options", "Passage", "induce", "open_trees"]
